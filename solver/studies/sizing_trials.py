"""The trials of a sizing: one case, run with many values of a parameter on all cores."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from ..base import CaseError, Message, Progress
from ..base.parallel import in_parallel
from ..base.units import rounded
from ..case.corners import AS_ENTERED, Corner, at_corner
from ..case.draft import Draft
from ..case.model import Case
from ..case.scenarios import design_names, in_scenario
from ..case.validation import validate
from ..criteria import CRITERIA, over_scenarios
from ..criteria.criterion import Assessment
from ..criteria.device_limit import DeviceCriterion
from ..criteria.reserve import reserve_use
from ..results.envelope import steady_envelopes
from ..results.extremes import line_extremes
from ..results.margins import lowest_against
from ..schema.scenario import BASE
from ..solving import Plan, solve, steady_state
from ..steady import SteadyState
from ..verdict.result import Result
from .sizing_bounds import Bounds, HeadRange

TASK = "Sizing"
Corners = Mapping[str, Sequence[Corner]]
"""The corners of the ranges at which each scenario, by its name, must pass."""

_EXPECTED_TRIALS = 60
COARSE_EFFORT = 0.2
_COARSE_ERROR = 0.025  # the share of its surge by which a coarse run may be off
_NOT_OF_THE_SIZE = "ignored", "disagree"  # reasons for an unsure verdict that no size would remove


@dataclass(frozen=True)
class Trial:
    """One value of the parameter. All its figures but `reach` are those of its worst scenario."""

    value: float
    draft: Draft = field(repr=False)
    """The very case that was run."""
    reach: HeadRange | None = None
    """The extremes over all the scenarios that were run. None if the worst has no complete run."""
    excesses: tuple[float, float] = (math.inf, math.inf)
    """How far (m) the line goes over its upper limits of pressure, and under its lower ones."""
    steady_excesses: tuple[float, float] | None = None
    other: Assessment | None = None
    """The criterion with the greatest excess, leaving out the limits on pressure."""
    fault: Message | None = None
    """A reason why the value will not do, of a kind that has no excess to steer by."""
    is_finished: bool = True
    shares: tuple[Assessment, ...] = field(default=(), repr=False)
    """The criteria that add up over the scenarios."""

    @property
    def excess(self) -> float:
        return max(*self.excesses, self.other.excess if self.other else -math.inf)

    @property
    def passes(self) -> bool:
        return self.excess <= 0 and not self.fault


def try_draft(
    value: float,
    draft: Draft,
    bounds: Bounds,
    progress: Progress,
    near: SteadyState | None = None,
    corners: Corners | None = None,
) -> Trial:
    """Try the base, and if that passes, every design scenario. The worst speaks for all.

    Each is tried at its `corners` of the ranges, or else as entered.
    Most protection leaves the steady state alone, so a state `near` it saves the search.
    """
    draft = draft.set(("run", "disturbance"), None)
    try:
        whole = validate(draft)
        cases = {name: in_scenario(whole, name) for name in design_names(whole)}
    except CaseError as error:
        return Trial(value, draft, fault=error.message)
    trials: dict[tuple[str, Corner], Trial] = {}
    for name, case in cases.items():
        for corner in (corners or {}).get(name) or [AS_ENTERED]:
            trials[name, corner] = _try_one(value, case, corner, bounds, progress, near)
        if name == BASE and not all(trial.passes for trial in trials.values()):
            break
    name, corner = max(trials, key=lambda key: (not trials[key].passes, trials[key].excess))
    worst = replace(trials[name, corner], draft=next(iter(trials.values())).draft)
    if worst.fault and corner:
        worst = replace(worst, fault=Message("sizing.at_corner", corner=corner, fault=worst.fault))
    if reaches := [trial.reach for trial in trials.values() if trial.reach and worst.reach]:
        highest, lowest = zip(*reaches, strict=True)
        worst = replace(worst, reach=HeadRange(max(highest), min(lowest)))
    for total in _totals(trials):
        if not worst.other or total.excess > worst.other.excess:
            worst = replace(worst, other=total)
    return in_its_scenario(worst, name)


def _totals(trials: Mapping[tuple[str, Corner], Trial]) -> list[Assessment]:
    """The criteria that add up, over all scenarios, each at its worst corner."""
    shares = ((own, name) for (name, _), trial in trials.items() for own in trial.shares)
    rising = sorted(shares, key=lambda pair: pair[0].demand)
    worst = {(own.name, name): (own, name) for own, name in rising}
    return [total for total, _ in over_scenarios(worst.values())]


def in_its_scenario(trial: Trial, name: str) -> Trial:
    if not trial.fault or name == BASE:
        return trial
    return replace(trial, fault=Message("sizing.in_scenario", scenario=name, fault=trial.fault))


def _try_one(
    value: float,
    entered: Case,
    corner: Corner,
    bounds: Bounds,
    progress: Progress,
    near: SteadyState | None,
) -> Trial:
    """Run the MOC for as long as this value needs, and at least as long as the case says.

    A coarse run will do for a value that is far from every limit. Only a trial that would pass is
    followed to its end: a longer run cannot mend a failure.
    """
    draft, given = entered.draft, entered.run.duration or 0.0
    try:
        there = at_corner(entered, corner).draft if corner else draft
        case = validate(there.set(("run", "duration"), None))
        steady = solve(case, Plan.steady(near, given))
        for effort in (COARSE_EFFORT, 1.0):
            result = solve(case, Plan.trial(steady, effort), progress)
            trial = judged(result, bounds)
            if trial.passes and (effort == 1 or is_clear(trial, result)):
                result = solve(case, Plan.trial(result, effort, look_ahead=True), progress)
                trial = judged(result, bounds)
            if is_clear(trial, result):
                break
    except CaseError as error:
        return Trial(value, draft, fault=error.message)
    if given and result.duration > given:
        draft = draft.set(("run", "duration"), f"{rounded(result.duration)} s")
    if trial.passes and result.collapse is not None:
        trial = judged(solve(case, Plan.trial(result, other_grids=True), progress), bounds)
    return replace(trial, value=value, draft=draft)


def is_clear(trial: Trial, result: Result) -> bool:
    """Whether a trial is so far from the limits that a finer run would say the same."""
    if not trial.reach or result.case.run.reaches:
        return False
    error = _COARSE_ERROR * result.leading.surge
    if result.collapse is not None:  # the peak may be far off, but not the fact of separation
        return trial.excesses[1] > error
    return trial.excess > error or (trial.excess < -error and not trial.fault)


def judged(result: Result, bounds: Bounds) -> Trial:
    """Hold a result to the bounds and to every criterion. The caller gives the trial its value.

    Under heads alone, the only criteria that count are the limits of the devices themselves.
    """
    blank = partial(Trial, math.nan, result.case.draft)
    if result.stopped:
        return blank(fault=result.stopped)
    if bounds.must_pass:
        criteria, findings = result.criteria, result.findings
    else:  # a full verdict would cost time, and count for nothing
        assessed = (each.assess(result) for each in CRITERIA if isinstance(each, DeviceCriterion))
        criteria = [assessment for assessment in assessed if assessment]
        findings = result.duration_check.findings if result.duration_check else ()

    steady, reach = steady_envelopes(result.case, result.steady), bounds.reach(result.extremes)
    if bounds.lower and bounds.lower.is_pressure:
        reach = reach._replace(lowest=lowest_against(result, bounds.lower.head).head)
    over, under = bounds.excesses(reach)
    steady_over, steady_under = bounds.excesses(bounds.reach(line_extremes(steady, result.tie)))
    for each in criteria:
        at_rest = max((own.excess(steady) for own in each.bounds), default=-math.inf) - result.tie
        use = reserve_use(result, each)
        excess = max(each.excess, use.shortfall - result.tie) if use else each.excess
        if each.bound and each.bound.side == "max":
            over, steady_over = max(over, excess), max(steady_over, at_rest)
        elif each.bound:
            under, steady_under = max(under, excess), max(steady_under, at_rest)
    other = max((each for each in criteria if not each.bound), key=lambda a: a.excess, default=None)

    unmeasured = (finding for each in criteria if each.excess <= 0 for finding in each.findings)
    faults = [finding for finding in unmeasured if finding.severity == "fail"]
    if bounds.must_pass:
        faults += [f for f in findings if f.severity == "unsure" and f.code not in _NOT_OF_THE_SIZE]
    fault = faults[0].message if faults else None
    is_finished = all(finding.code != "too_short" for finding in findings)
    shares = tuple(each for each in criteria if each.criterion.adds_up)
    excesses = (over, under), (steady_over, steady_under)
    return blank(reach, *excesses, other, fault, is_finished, shares)


class Trials:
    """The trials of one search, in which each value is run once."""

    def __init__(
        self, draft_of: Callable[[float], Draft], bounds: Bounds, progress: Progress
    ) -> None:
        self.corners: Corners = {}
        self._draft_of, self._bounds, self._progress = draft_of, bounds, progress
        self._made: dict[float, Trial] = {}
        self._near: SteadyState | None = None

    @property
    def curve(self) -> list[Trial]:
        return [self._made[value] for value in sorted(self._made)]

    def put(self, trial: Trial) -> None:
        self._made[trial.value] = trial

    def forget(self, low: float, high: float) -> None:
        """Drop the trials between two values, so that none of them is taken for the answer."""
        self._made = {value: own for value, own in self._made.items() if not low < value < high}

    def add_corners(self, corners: Corners, again: Iterable[Trial]) -> bool:
        """Make later trials at more corners, and some trials `again`. False if none is new."""
        known = self.corners
        if all({*more} <= {*known.get(name, [AS_ENTERED])} for name, more in corners.items()):
            return False
        self.corners = {n: [*dict.fromkeys((*known.get(n, ()), *corners[n]))] for n in corners}
        self.run([self._made.pop(trial.value).value for trial in again])
        return True

    def run(self, values: Iterable[float]) -> None:
        new = sorted(set(values) - set(self._made))
        if new and not self._near:
            with suppress(CaseError):
                self._near = steady_state(validate(self._draft_of(new[0])))
        attempt = partial(try_draft, near=self._near, corners=self.corners)
        jobs = [partial(attempt, value, self._draft_of(value), self._bounds) for value in new]

        def share_done(finished: int) -> float:
            """A search that outlasts what was expected comes ever nearer its end."""
            count = len(self._made) + finished
            return count / max(_EXPECTED_TRIALS, count + 8)

        self._made |= zip(new, in_parallel(jobs, self._progress, TASK, share_done), strict=True)
