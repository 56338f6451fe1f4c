"""Coarse runs that go on past the end of a result's own, until its line is shown to be done."""

import math
from contextlib import suppress
from dataclasses import dataclass, field

from ..base.errors import CaseError
from ..base.progress import Progress
from ..modes.verdict import is_unstable
from .course import Course
from .cross_check import AGREEMENT
from .finding import SPILLS
from .findings import failures
from .horizon import first_duration, is_at_rest, last_operation
from .last_state import Ending, ending
from .runs import Runs
from .settling import Unrest, unrest_of
from .water_balance import overfilled

_EFFORT = 0.25  # of a run that only looks ahead
_FIRST, _FARTHER = 4, 3  # times as long as the first duration, and then as the scout before
_FARTHEST, _MOST_WORK = 10_000, 1.5e9  # times the first duration; updates of one reach
_RECURRENT = 10  # times the first duration, for a swing that does not die
_GIVEN_UP = {"swings": 100, "slams": 30}  # the same for beats, and for a valve that never rests
_NEWS = 0.005  # of the surge. A later extreme that gains less does not count


@dataclass(frozen=True, eq=False)
class Scout:
    """The longest run that was made, by an engine that has already run."""

    runs: Runs
    unrest: Unrest | None = None
    ending: Ending = field(default_factory=Ending)
    last_extreme: float = 0.0
    last_volume: float = 0.0
    """When the last of any history's extremes comes, and the last of a tank's or a pocket's (s)."""


def has_a_future(result: Runs) -> bool:
    """Whether there is anything to learn from a longer run."""
    return is_a_real_start(result) and not result.stopped and spilt_at(result) == math.inf


def is_a_real_start(result: Runs) -> bool:
    """Whether it starts from a state in which the line could have been running."""
    return not (result.steady.disturbance or is_unstable(result.steady))


def spilt_at(runs: Runs) -> float:
    """When a tank or a vessel first overflows or drains. What follows that is not reliable."""
    spills = (own.spot for own in failures(runs) if own.code in SPILLS)
    return min((spot.time for spot in spills if spot), default=math.inf)


def scout(result: Runs, progress: Progress, known: Scout | None = None) -> Scout:
    """Go on until the line is done, or as far as a few seconds' work allows.

    Raises `CaseError` if no longer run can be made.
    """
    if known and known.runs.duration >= 2 * result.duration:
        return known
    start, own = result.steady, result.runs[-1]
    first, since = first_duration(start), last_operation(start.network)
    if result.duration >= (since if is_at_rest(own) else _FIRST * first):
        found = _judged(result, first)
        duration = _FARTHER * result.duration
    else:
        duration = max(_FIRST * first, 2 * result.duration)
        found = _judged(_coarse(result, duration, progress), first)
        duration *= _FARTHER
    with suppress(CaseError):
        while _is_worth_following(found, result, first):
            found = _judged(_coarse(result, duration, progress), first)
            duration *= _FARTHER
    return found


def _coarse(result: Runs, duration: float, progress: Progress) -> Runs:
    start = result.steady
    bare = result.case, result.operating_points, start, duration
    if result.moc:
        from ..moc import simulate

        return Runs(*bare, moc=simulate(start, duration, None, progress, _EFFORT))
    from ..construction import construct

    return Runs(*bare, construction=construct(start, duration, None, progress, _EFFORT))


def _judged(runs: Runs, first: float) -> Scout:
    """With little friction a swing outlasts any run. It is done once it has long only repeated."""
    run = runs.runs[-1]
    if is_at_rest(run) or run.stopped:
        return Scout(runs)
    course = Course.of(run)
    last = course.last_extreme(AGREEMENT if run.network.graph.is_network else _NEWS)
    unrest = unrest_of(course, last_operation(run.network))
    only_repeats = runs.duration >= max(_RECURRENT * first, _FARTHER * last)
    if unrest and unrest.kind == "swings" and only_repeats:
        unrest = None
    return Scout(runs, unrest, ending(runs.case, runs.steady, run), last, course.last_volume(_NEWS))


def _is_worth_following(found: Scout, result: Runs, first: float) -> bool:
    run = found.runs.runs[-1]
    if not found.unrest or found.ending.hunting or any(overfilled(run)):
        return False
    if spilt_at(found.runs) < math.inf:
        return False
    if found.runs.duration >= _GIVEN_UP.get(found.unrest.kind, _FARTHEST) * first:
        return False
    return found.runs is result or _FARTHER * run.work <= _MOST_WORK
