"""The check of a design: all the scenarios of a case, solved, and the verdict on them together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from ..base.errors import CaseError
from ..base.notebook import ShownInNotebooks
from ..base.parallel import in_parallel
from ..base.progress import Progress, silent
from ..case.model import Case
from ..case.scenarios import design_names, in_scenario, names_of
from ..devices.history import DeviceHistory
from ..schema.scenario import BASE
from ..solving import Plan, solve
from ..verdict.judgement import Word
from ..verdict.result import Result
from .outcome import Outcome
from .whole_design import WholeDesign


@dataclass(frozen=True, eq=False)
class Study(ShownInNotebooks):
    case: Case
    outcomes: list[Outcome]
    """One for each scenario, the base first."""

    @property
    def results(self) -> dict[str, Result]:
        return {outcome.name: outcome.result for outcome in self.outcomes if outcome.result}

    @cached_property
    def design(self) -> WholeDesign:
        return WholeDesign(self.outcomes)

    @property
    def governing(self) -> Outcome:
        return self.design.governing

    @property
    def verdict(self) -> Word:
        return self.design.word

    def to_dict(self) -> dict[str, object]:
        """What `bergeron check --json` prints."""
        scenarios = [outcome.to_dict() for outcome in self.outcomes]
        return {**self.design.to_dict(), "governing": self.governing.name, "scenarios": scenarios}


def solve_scenarios(
    case: Case,
    progress: Progress = silent,
    known: Iterable[Result] = (),
    names: Sequence[str] | None = None,
) -> Study:
    """Solve each scenario in full. A `known` result of the same physics is not solved again.

    Raises `CaseError` only if the base cannot be solved.
    """
    names, known, designs = names or names_of(case), list(known), design_names(case)

    def outcome(name: str, heed: Progress) -> Outcome:
        try:
            own = in_scenario(case, name)
            same = next((result for result in known if result.case.physics == own.physics), None)
            return Outcome(name, name in designs, solve(own, Plan.full(earlier=same), heed))
        except CaseError as error:
            if name == BASE:
                raise
            return Outcome(
                name, name in designs, None, error.message, error.wording or case.wording
            )

    if len(names) == 1:
        return Study(case, [outcome(names[0], progress)])
    jobs = [partial(outcome, name) for name in names]
    return Study(case, in_parallel(jobs, progress, "Scenarios", lambda done: done / len(jobs)))


def records_of(device: str, results: Iterable[Result]) -> Iterator[DeviceHistory]:
    """A device's history in each run of each result that has that device."""
    for result in results:
        names = [element.device.name for element in result.steady.network.elements]
        if device in names:
            yield from (run.record(names.index(device)) for run in result.runs)
