"""All the scenarios of a case, solved, with the verdict on them together."""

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
from ..results.result import Result, run_engines
from ..results.verdict import Word
from ..schema.scenario import BASE
from .outcome import Outcome
from .shim import both
from .whole_design import WholeDesign


@dataclass(frozen=True, eq=False)
class Study(ShownInNotebooks):
    case: Case
    outcomes: list[Outcome]
    """That of the base comes first."""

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
    """Finished results that are `known` save solving the same again.

    Raises `CaseError` only if the base cannot be solved.
    """
    names, known, designs = names or names_of(case), list(known), design_names(case)

    def outcome(name: str, heed: Progress) -> Outcome:
        try:
            own = in_scenario(case, name)
            same = (result.shown_as(own) for result in known if result.case.physics == own.physics)
            result = next(same, None) or run_engines(own, None, heed)
            result.examine(heed)
        except CaseError as error:
            if name == BASE:
                raise
            return Outcome(name, name in designs, None, both(error))
        return Outcome(name, name in designs, result)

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
