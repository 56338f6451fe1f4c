"""Runs of one case with many values of a parameter, side by side on all cores."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from ..base.errors import CaseError
from ..base.messages import Message
from ..base.parallel import in_parallel
from ..base.progress import Progress
from ..base.units import rounded
from ..case.draft import Draft
from ..case.scenarios import design_names, in_scenario
from ..case.validation import validate
from ..results.envelope import Envelope, steady_envelopes
from ..results.extremes import LineExtremes, line_extremes
from ..results.finding import SPILLS
from ..results.margins import upper_margins
from ..results.result import Result, at_rest, to_the_end, with_moc, with_range
from ..schema.scenario import BASE
from ..steady import SteadyState
from .bounds import Bounds, Reach
from .shim import both

TASK = "Sizing"

_ROUGH, _DOUBT = 0.2, 0.025  # a coarse run's effort, and the share of its surge that it may be off
_FAULTS = (*SPILLS, "unstable", "too_short", "unbalanced")


@dataclass(frozen=True)
class Trial:
    value: float
    draft: Draft = field(repr=False)
    """The very case that was run."""
    reach: Reach | None = None
    """Over all the scenarios that were run. None if the worst has no complete run."""
    excesses: tuple[float, float] = (math.inf, math.inf)
    """How far it goes over its upper limits, and under its lower ones."""
    at_rest: tuple[float, float] | None = None
    """The same before anything moves."""
    fault: Message | None = None
    """Why it will not do, whatever its heads."""
    is_finished: bool = True
    scenario: str = BASE
    """The worst, of which these are the other figures."""
    strain: float = -math.inf
    """How far a device passes a limit of its own, such as a turbine's speed."""

    @property
    def excess(self) -> float:
        return max(*self.excesses, self.strain)

    @property
    def passes(self) -> bool:
        return self.excess <= 0 and not self.fault


def try_draft(
    value: float, draft: Draft, bounds: Bounds, progress: Progress, near: SteadyState | None = None
) -> Trial:
    """In the base, and if that passes, in every design scenario. The worst speaks for all.

    Most protection leaves the steady state alone, so that one `near` it saves the search.
    """
    draft = draft.set(("run", "disturbance"), None)
    try:
        whole = validate(draft)
        cases = {name: in_scenario(whole, name) for name in design_names(whole)}
    except CaseError as error:
        return Trial(value, draft, fault=both(error))
    trials = {BASE: _try_one(value, cases.pop(BASE).draft, bounds, progress, near)}
    if trials[BASE].passes:
        trials |= {
            name: _try_one(value, own.draft, bounds, progress, near) for name, own in cases.items()
        }
    name = max(trials, key=lambda name: (not trials[name].passes, trials[name].excess))
    worst = replace(trials[name], draft=trials[BASE].draft)
    if reaches := [trial.reach for trial in trials.values() if trial.reach and worst.reach]:
        highest, lowest = zip(*reaches, strict=True)
        worst = replace(worst, reach=Reach(max(highest), min(lowest)))
    return in_its_scenario(worst, name)


def in_its_scenario(trial: Trial, name: str) -> Trial:
    fault = trial.fault
    if fault and name != BASE:
        fault = both(Message("sizing.in_scenario", scenario=name, fault=fault))
    return replace(trial, scenario=name, fault=fault)


def _try_one(
    value: float, draft: Draft, bounds: Bounds, progress: Progress, near: SteadyState | None
) -> Trial:
    """By the MOC, in a run that is long enough for this value, and as long as the case says.

    A coarse run will do for a value that is far from every limit.
    """
    try:
        given = validate(draft).run.duration
        resting = at_rest(validate(draft.set(("run", "duration"), None)), near, exactly=True)
        resting = replace(resting, duration=given or 0)
        result = _followed(value, draft, resting, bounds, progress)
    except CaseError as error:
        return Trial(value, draft, fault=both(error))
    if given and result.duration > given:
        draft = draft.set(("run", "duration"), f"{rounded(result.duration)} s")
    trial = judged(value, draft, result, bounds)
    if trial.passes and result.collapse is not None:
        return judged(value, draft, with_range(result, progress), bounds)
    return trial


def _followed(
    value: float, draft: Draft, resting: Result, bounds: Bounds, progress: Progress
) -> Result:
    """Only a trial that would pass is followed to its end: a longer run cannot mend a failure."""
    result = resting
    for effort in (_ROUGH, 1.0):
        result = with_moc(resting, progress, ranged=False, effort=effort, foresee=False)
        trial = judged(value, draft, result, bounds)
        if effort == 1 or _is_plain(trial, result):
            result = to_the_end(result, progress, effort) if trial.passes else result
            if not trial.passes or _is_plain(judged(value, draft, result, bounds), result):
                break
    return result


def _is_plain(trial: Trial, result: Result) -> bool:
    """Whether its heads are so far from the limits that a finer run would say the same."""
    if not trial.reach or result.case.run.reaches:
        return False
    doubt = _DOUBT * result.leading.surge
    if result.collapse is not None:  # its peak may be far off, but not the fact that it parts
        return trial.excesses[1] > doubt
    return trial.excess > doubt or (trial.excess < -doubt and not trial.fault)


def judged(value: float, draft: Draft, result: Result, bounds: Bounds) -> Trial:
    if result.stopped:
        return Trial(value, draft, fault=both(result.stopped))
    resting = line_extremes(steady := steady_envelopes(result.case, result.steady), result.tie)
    faults = _FAULTS if bounds.must_pass else SPILLS
    findings = [*result.first_findings, *(result.foreseen.findings if result.foreseen else ())]
    fault = next((both(finding) for finding in findings if finding.code in faults), None)
    is_finished = all(finding.code != "too_short" for finding in findings)

    def excesses(extremes: LineExtremes, envelopes: list[Envelope]) -> tuple[float, float]:
        over, under = bounds.excesses(bounds.reach(extremes))
        if bounds.must_pass:
            own = Bounds.of(result.case)
            under = max(under, own.excesses(own.reach(extremes))[1])
            margins = upper_margins(result.case, envelopes, result.tie)
            over = max([over, *(-margin.room - result.tie for margin in margins)])
        return over, under

    reached, reach = excesses(result.extremes, result.line_envelopes), bounds.reach(result.extremes)
    devices = [
        (n, e.device) for n, e in enumerate(result.steady.network.elements) if e.device.reading
    ]
    strains = (device.excess(run.record(n)) for n, device in devices for run in result.runs)
    trial = Trial(value, draft, reach, reached, excesses(resting, steady), fault, is_finished)
    return replace(trial, strain=max(strains, default=-math.inf))


class Trials:
    """Each value is run once."""

    def __init__(
        self, draft_of: Callable[[float], Draft], bounds: Bounds, expected: int, progress: Progress
    ) -> None:
        self._draft_of, self._bounds = draft_of, bounds
        self._expected, self._progress = expected, progress
        self._made: dict[float, Trial] = {}
        self._near: SteadyState | None = None

    @property
    def curve(self) -> list[Trial]:
        """By rising value."""
        return [self._made[value] for value in sorted(self._made)]

    def put(self, trial: Trial) -> None:
        self._made[trial.value] = trial

    def run(self, values: Iterable[float]) -> None:
        new = sorted(set(values) - set(self._made))
        if new and not self._near:
            with suppress(CaseError):
                self._near = at_rest(validate(self._draft_of(new[0]))).steady
        jobs = [
            partial(try_draft, v, self._draft_of(v), self._bounds, near=self._near) for v in new
        ]

        def share_done(finished: int) -> float:
            """A search that outlasts what was expected draws ever nearer its end."""
            count = len(self._made) + finished
            return count / max(self._expected, count + 8)

        self._made |= zip(new, in_parallel(jobs, self._progress, TASK, share_done), strict=True)
