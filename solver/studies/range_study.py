"""The ranges of a design's uncertain inputs, tried in every design scenario, with bounded work."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..base import CaseError, Message, Progress, silent
from ..base.messages import first_of
from ..case.corners import Corner, at_corner, require_valid_ends
from ..case.model import Case
from ..case.scenarios import design_names, in_scenario
from ..case.uncertain_inputs import UncertainInput, given_inputs, uncertain_inputs
from ..schema.scenario import BASE
from ..verdict.result import Result
from .corner_search import TASK, ScenarioRanges, Thoroughness, search_corners
from .scenario_outcome import Outcome

_MOST_WORK = 4e10  # updates of one reach, for all scenarios together: some 30 s of one core
_IF_IT_FAILS = 0.3  # of that work, where the usual ranges can no longer change the verdict
_SET_UP = 1e6  # the work of setting one pipe up for a run
_BRIEF_WORK = 2e7  # of a run that costs little more than its setting up
_COARSE_EFFORT = 0.5
_WORST_CORNERS = 3
_BY_BOTH, _BY_THE_MOC = 4, 2  # the work of a full solution, over that of the MOC's run alone


class CornerResult(NamedTuple):
    """The full result of one design scenario at one corner, or as entered."""

    scenario: str
    corner: Corner
    result: Result


@dataclass(frozen=True, eq=False)
class RangeStudy:
    scenarios: dict[str, ScenarioRanges]
    """One for each design scenario that could be solved, in the case's order."""
    left_out: dict[str, list[UncertainInput]]
    """By scenario, the inputs that there was no time to vary."""

    @property
    def runs(self) -> int:
        return sum(ranges.runs for ranges in self.scenarios.values())

    @property
    def is_complete(self) -> bool:
        """Whether every input was varied, and every corner that was tried could be solved."""
        outcomes = (own for ranges in self.scenarios.values() for own in ranges.solved.values())
        return not any(self.left_out.values()) and all(own.result for own in outcomes)

    @cached_property
    def results(self) -> list[CornerResult]:
        return [
            CornerResult(name, corner, result)
            for name, ranges in self.scenarios.items()
            for corner, result in ranges.results.items()
        ]

    @cached_property
    def inputs(self) -> list[UncertainInput]:
        """Each input once, as the first scenario that has it knows it. Fixed ones are there too."""
        found: dict[str, UncertainInput] = {}
        for ranges in self.scenarios.values():
            for each in uncertain_inputs(ranges.entered.case):
                found.setdefault(each.key, each)
        return list(found.values())

    def shown_as(self, results: Mapping[str, Result]) -> "RangeStudy":
        """This study for results of the same physics, which may have other units or titles."""
        shown = {name: replace(own, entered=results[name]) for name, own in self.scenarios.items()}
        return replace(self, scenarios=shown)

    def judged_as(self, results: Mapping[str, Result]) -> "RangeStudy":
        """This study for results that differ only in their limits. Raises `CaseError`.

        A scenario is left out, to be searched again, if a corner of it needed a longer run.
        """
        kept = {}
        for name, own in self.scenarios.items():
            entered, solved = results[name], dict(own.solved)
            for corner, result in ((c, r) for c, r in own.results.items() if c):
                judged = result.judged_as(at_corner(entered.case, corner))
                solved[corner] = solved[corner]._replace(result=judged)
            if all(result.case.run == entered.case.run for result in own.results.values()):
                kept[name] = replace(own, entered=entered, solved=solved)
        return replace(self, scenarios=kept)

    def omissions(self) -> Iterator[tuple[Message, str]]:
        """What the bound on the work has left out, and in which scenario."""
        for name, ranges in self.scenarios.items():
            if inputs := self.left_out.get(name):
                titles = first_of([each.title for each in inputs], 3)
                yield Message("ranges.left_out", inputs=titles), name
            if ranges.is_cut_short:
                yield Message("ranges.cut_short"), name
            if ranges.solved and not ranges.thoroughness.has_both_engines:
                yield Message("ranges.one_engine"), name


def study_ranges(
    outcomes: Sequence[Outcome], progress: Progress = silent, earlier: Iterable[RangeStudy] = ()
) -> RangeStudy:
    """Search the corners of each design scenario, the most severe first.

    A scenario that an `earlier` study has searched is not searched again.
    """
    solved = {own.name: own.result for own in outcomes if own.design and own.result}
    ranked = sorted((own for own in outcomes if own.name in solved), key=lambda own: own.severity)
    names = [outcome.name for outcome in reversed(ranked)]
    known = [ranges for study in earlier for ranges in study.scenarios.values()]
    inputs = {name: _inputs_to_vary(solved[name].case) for name in names}
    needs = {name: _work(solved[name], len(inputs[name]), Thoroughness()) for name in names}
    found, left_out, work_left = dict[str, ScenarioRanges](), {}, _MOST_WORK
    if ranked[-1].verdict == "fail" and not solved[BASE].case.uncertainty:
        work_left *= _IF_IT_FAILS
    for done, name in enumerate(names):
        result, later = solved[name], sum(needs[other] for other in names[done + 1 :])
        share = work_left - min(later, work_left / 2)
        count, thoroughness = _affordable(result, len(inputs[name]), share)
        work_left -= _work(result, count, thoroughness)
        varied, left_out[name] = inputs[name][:count], inputs[name][count:]
        if same := next((own for own in known if _is_search_of(own, result, varied)), None):
            found[name] = replace(same, name=name, entered=result)
        else:
            report = _as_share(progress, done, len(names))
            found[name] = search_corners(name, result, varied, thoroughness, report)
        known.append(found[name])
    return RangeStudy({name: found[name] for name in solved}, left_out)


def require_usable_ranges(case: Case) -> None:
    """Refuse a given range that no design scenario has a number for, or that makes one invalid."""
    if not (table := case.uncertainty):
        return
    used = set()
    for name in design_names(case):
        try:
            scenario = in_scenario(case, name)
        except CaseError:  # its outcome will say why
            used |= {*table.values, *table.factors}
            continue
        for given in given_inputs(scenario):
            require_valid_ends(scenario, given)
            used.add(given.key)
    for part, ranges in (("range", table.values), ("scale", table.factors)):
        for key in (key for key in ranges if key not in used):
            message = Message("ranges.no_number", key=key)
            raise CaseError(message, ("uncertainty", part, key), case.wording)


def _inputs_to_vary(case: Case) -> list[UncertainInput]:
    return [each.named_within(case) for each in uncertain_inputs(case) if each.ends_to_try]


def _is_search_of(known: ScenarioRanges, result: Result, inputs: list[UncertainInput]) -> bool:
    old, new = known.entered.case, result.case
    holds_reserve_alike = bool(old.uncertainty) == bool(new.uncertainty) or not new.limits.reserve
    return old.physics == new.physics and known.inputs == inputs and holds_reserve_alike


def _affordable(result: Result, inputs: int, work: float) -> tuple[int, Thoroughness]:
    """How many inputs so much work can vary, and how thoroughly. The last inputs go first."""
    ways = Thoroughness(), Thoroughness(_COARSE_EFFORT), Thoroughness(_COARSE_EFFORT, False)
    if inputs and result.runs[-1].work > _BRIEF_WORK and not result.steady.network.graph.is_network:
        ways = ways[1:]  # a line's corners rank alike on half the grid
    choices = [*((inputs, way) for way in ways), *((n, ways[-1]) for n in range(inputs, 0, -1))]
    for count, way in choices:
        if (spare := work - _work(result, count, way)) >= 0:
            return count, way._replace(spare_runs=int(spare / 2 / _run_work(result, way.effort)))
    return 0, Thoroughness()


def _work(result: Result, inputs: int, way: Thoroughness) -> float:
    """About what a search costs, in updates of one reach, unless it has to climb."""
    full = _run_work(result, 1) * (_BY_BOTH if way.has_both_engines else _BY_THE_MOC)
    corners = min(_WORST_CORNERS, 2 * inputs)
    return 2 * inputs * _run_work(result, way.effort) + corners * full


def _run_work(result: Result, effort: float) -> float:
    return result.runs[-1].work * effort**1.5 + _SET_UP * len(result.case.pipes)


def _as_share(progress: Progress, done: int, count: int) -> Progress:
    return lambda task, share: progress(task, (done + share) / count if task == TASK else share)
