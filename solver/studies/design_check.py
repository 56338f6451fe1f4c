"""The check of a design: all the scenarios of a case, solved, and the verdict on them together."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from ..base import CaseError, Progress, ShownInNotebooks, silent
from ..base.parallel import in_parallel
from ..case.model import Case
from ..case.scenarios import design_names, in_scenario, scenario_names
from ..devices.history import DeviceHistory
from ..schema.scenario import BASE
from ..solving import Plan, solve
from ..verdict.judgement import Word
from ..verdict.result import Result
from .range_study import RangeStudy, require_usable_ranges, study_ranges
from .scenario_outcome import Outcome
from .specification import Specification
from .whole_design import WholeDesign


@dataclass(frozen=True, eq=False)
class DesignCheck(ShownInNotebooks):
    case: Case
    outcomes: list[Outcome]
    """One for each scenario, the base first."""
    ranges: RangeStudy | None = None
    """None until the ranges of the uncertain inputs have been tried."""

    @property
    def results(self) -> dict[str, Result]:
        return {outcome.name: outcome.result for outcome in self.outcomes if outcome.result}

    @cached_property
    def design(self) -> WholeDesign:
        return WholeDesign(self.outcomes, self.ranges)

    @cached_property
    def specification(self) -> Specification:
        return Specification(self.design)

    @property
    def governing(self) -> Outcome:
        return self.design.governing

    @property
    def verdict(self) -> Word:
        return self.design.word

    def judged_as(self, case: Case) -> "DesignCheck":
        """These runs for a case that differs only in the limits that it sets."""
        outcomes = [
            own._replace(result=own.result and own.result.judged_as(in_scenario(case, own.name)))
            for own in self.outcomes
        ]
        judged = DesignCheck(case, outcomes)
        return replace(judged, ranges=self.ranges and self.ranges.judged_as(judged.results))

    def without_epures(self) -> "DesignCheck":
        """This check in far less memory, for one that is kept for its verdict and its envelopes."""
        outcomes = [o._replace(result=o.result and o.result.without_epure()) for o in self.outcomes]
        light = DesignCheck(self.case, outcomes)
        return replace(light, ranges=self.ranges and self.ranges.shown_as(light.results))

    def to_dict(self) -> dict[str, object]:
        """What `bergeron check --json` prints."""
        scenarios = [outcome.to_dict() for outcome in self.outcomes]
        return {
            **self.design.to_dict(),
            "governing": self.governing.name,
            "scenarios": scenarios,
            "specification": self.specification.to_dict(),
        }


def check_design(
    case: Case,
    progress: Progress = silent,
    known: Sequence[Result | DesignCheck] = (),
    names: Sequence[str] | None = None,
) -> DesignCheck:
    """Solve the scenarios, and then try the ranges in those that must pass.

    What a `known` result or check has of the same physics is not solved again.
    """
    require_usable_ranges(case)
    outcomes = solve_scenarios(case, progress, known, names).outcomes
    earlier = [each.ranges for each in known if isinstance(each, DesignCheck) and each.ranges]
    check = DesignCheck(case, outcomes, study_ranges(outcomes, progress, earlier))
    _ = check.design.is_unqualified  # judged on this thread, so that the window need not wait
    return check


def solve_scenarios(
    case: Case,
    progress: Progress = silent,
    known: Iterable[Result | DesignCheck] = (),
    names: Sequence[str] | None = None,
) -> DesignCheck:
    """Solve each scenario as entered. A `known` result of the same physics is not solved again.

    Raises `CaseError` only if the base cannot be solved.
    """
    names, designs = names or scenario_names(case), design_names(case)
    results = results_in(known)

    def outcome(name: str, report: Progress) -> Outcome:
        is_design = name in designs
        try:
            varied = in_scenario(case, name)
            same = next(
                (result for result in results if result.case.physics == varied.physics), None
            )
            return Outcome(name, is_design, solve(varied, Plan.full(earlier=same), report))
        except CaseError as error:
            if name == BASE:
                raise
            return Outcome(name, is_design, None, error.message, error.wording or case.wording)

    if len(names) == 1:
        return DesignCheck(case, [outcome(names[0], progress)])
    jobs = [partial(outcome, name) for name in names]
    return DesignCheck(case, in_parallel(jobs, progress, "Scenarios", lambda n: n / len(jobs)))


def results_in(known: Iterable[Result | DesignCheck]) -> list[Result]:
    return [r for k in known for r in (k.results.values() if isinstance(k, DesignCheck) else [k])]


def histories_of(device: str, results: Iterable[Result]) -> Iterator[DeviceHistory]:
    """A device's history in each run of each result that has that device."""
    for result in results:
        names = [element.device.name for element in result.steady.network.elements]
        if device in names:
            yield from (run.record(names.index(device)) for run in result.runs)
