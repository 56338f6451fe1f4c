"""Coarse runs that go on past the end of a result's run, until the line is done."""

import math
from contextlib import suppress
from typing import NamedTuple

from ..base import CaseError, Progress
from ..criteria import CRITERIA
from ..modes.point_stability import grows
from ..network.history import History
from ..resonance.build_up import build_up
from ..results.cross_check import AGREEMENT
from ..results.ringing import decay, is_quiet
from ..results.runs import Runs, is_at_rest
from ..verdict.water_balance import overfilled
from .block_histories import BlockHistories
from .duration import first_duration
from .last_state import LastState, last_state
from .settling import Unsettled, what_is_unsettled
from .steady_swing import still_building

_EFFORT = 0.25
_FIRST = 4  # first durations, for the first look ahead
_FARTHER = 3  # times as long as the look ahead before
_FARTHEST = 10_000  # first durations
_MOST_WORK = 1.5e9  # updates of one reach
_RECURRENT = 10  # first durations, after which a swing that does not die counts as done
_GIVEN_UP = {"swings": 100, "slams": 30, "builds": 300}
"""First durations: for beats, a valve that never rests, and a resonance that nothing damps."""
_RUNG_OUT = 0.2  # of its amplitude, which a dying wave loses in the last quarter of a run
_LONGEST_RINGING = 100  # first durations
_LEAST_GAIN = 0.005  # of the surge. A later extreme that gains less does not count


class LookAhead(NamedTuple):
    """The longest run that was made, and what it shows."""

    runs: Runs
    unsettled: Unsettled | None = None
    """None if the line is done."""
    last_state: LastState = LastState()
    last_extreme: float = 0.0
    """When the last extreme of any history comes (s)."""
    last_volume: float = 0.0
    """When the last extreme of the water in a tank, or of a pocket of air, comes (s)."""


def can_look_ahead(runs: Runs) -> bool:
    """Whether there is anything to learn from a longer run."""
    return has_a_real_start(runs) and not runs.stopped and first_spill(runs) == math.inf


def has_a_real_start(runs: Runs) -> bool:
    """Whether the runs start from a state in which the line could have been running."""
    return not (runs.steady.disturbance or grows(runs.steady))


def first_spill(runs: Runs) -> float:
    """When a tank or a vessel first overflows or drains (s). What follows is not reliable."""
    spills = filter(None, (criterion.assess(runs) for criterion in CRITERIA if criterion.is_spill))
    spots = (finding.spot for spill in spills for finding in spill.findings)
    return min((spot.time for spot in spots if spot), default=math.inf)


def look_ahead(runs: Runs, progress: Progress, known: LookAhead | None = None) -> LookAhead:
    """Follow the line until it is done, or as far as a few seconds' work allows.

    Raises `CaseError` if no longer run can be made.
    """
    if known and known.runs.duration >= 2 * runs.duration:
        return known
    first, operated = first_duration(runs.steady), runs.runs[-1].last_operation
    if runs.duration >= (operated if is_at_rest(runs.runs[-1]) else _FIRST * first):
        ahead = _read(runs, first)
    else:
        ahead = _read(_coarse(runs, max(_FIRST * first, 2 * runs.duration), progress), first)
    with suppress(CaseError):
        while _is_worth_following(ahead, runs, first):
            ahead = _read(_coarse(runs, _FARTHER * ahead.runs.duration, progress), first)
    return ahead


def ringing(runs: Runs, progress: Progress) -> History | None:
    """Follow a line on until its waves are clearly dying away, if they could tire a pipe."""
    pipes = [index for index, pipe in enumerate(runs.case.liquid_pipes) if pipe.can_tire]
    if pipes and runs.steady.network.pulsations:  # they never die, and the swing is steady by now
        return runs.runs[-1]
    if not (pipes and runs.case.run.events_per_day):
        return None
    since, first = runs.runs[-1].last_operation, first_duration(runs.steady)

    def is_followed_enough(run: History) -> bool:
        if run.times[-1] >= _LONGEST_RINGING * first or _FARTHER * run.work > _MOST_WORK:
            return True
        return all(is_quiet(run, n, since) or decay(run, n, since) >= _RUNG_OUT for n in pipes)

    with suppress(CaseError):
        while not (runs.stopped or is_followed_enough(runs.runs[-1])):
            runs = _coarse(runs, _FARTHER * runs.duration, progress)
    return runs.runs[-1]


def _coarse(runs: Runs, duration: float, progress: Progress) -> Runs:
    """A coarse run by an engine that has already run, and so need not compile."""
    start = runs.steady
    bare = runs.case, runs.operating_points, start, duration
    if runs.moc:
        from ..moc import simulate

        return Runs(*bare, moc=simulate(start, duration, None, progress, _EFFORT))
    from ..construction import construct

    return Runs(*bare, construction=construct(start, duration, None, progress, _EFFORT))


def _read(runs: Runs, first: float) -> LookAhead:
    """Test whether the line is done. A swing that has long only repeated counts as done."""
    run = runs.runs[-1]
    if is_at_rest(run) or run.stopped:
        return LookAhead(runs)
    histories = BlockHistories(run)
    network, is_forced = run.network, bool(run.network.pulsations)
    least_gain = AGREEMENT if runs.steady.grids.is_rough or is_forced else _LEAST_GAIN
    last = histories.last_extreme(runs.hammering.spike if runs.hammering else least_gain)
    unsettled = what_is_unsettled(histories, run.last_operation)
    is_waited_for = (
        is_forced and not network.has_events and build_up(network, runs.steady).is_complete
    )
    only_repeats = runs.duration >= max(_RECURRENT * first * (not is_waited_for), _FARTHER * last)
    if unsettled and unsettled.kind == "swings" and only_repeats:
        unsettled = None
    if (not unsettled or unsettled.kind in ("swings", "grows")) and (device := still_building(run)):
        unsettled = Unsettled("builds", device)
    ending = last_state(runs.case, runs.steady, run)
    return LookAhead(runs, unsettled, ending, last, histories.last_volume(_LEAST_GAIN))


def _is_worth_following(ahead: LookAhead, runs: Runs, first: float) -> bool:
    run = ahead.runs.runs[-1]
    if not ahead.unsettled or ahead.last_state.is_unstable or any(overfilled(run)):
        return False
    if first_spill(ahead.runs) < math.inf:
        return False
    if ahead.runs.duration >= _GIVEN_UP.get(ahead.unsettled.kind, _FARTHEST) * first:
        return False
    return ahead.runs is runs or _FARTHER * run.work <= _MOST_WORK
