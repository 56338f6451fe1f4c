"""Looking past the end of a run: a coarser one goes on until the line is shown to be done."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from ..base.errors import CaseError
from ..base.progress import Progress
from ..base.units import instant, show
from ..modes.verdict import is_unstable
from .cross_check import AGREEMENT
from .envelope import Spot
from .finding import SPILLS, Finding
from .findings import dated_cautions, failures
from .horizon import DOUBLINGS, EARLY, first_duration, is_at_rest, last_operation
from .last_state import Ending, ending
from .margins import pressure_text
from .runs import Runs
from .settling import Course, Unrest
from .water_balance import overfilled

_EFFORT = 0.25  # of a run that only looks ahead
_FIRST, _FARTHER = 4, 3  # times as long as the run, and then as the scout before
_FARTHEST, _MOST_WORK = 10_000, 1.5e9  # times the first duration; updates of one reach
_RECURRENT = 10  # times the first duration, for a swing that does not die
_GIVEN_UP = {"swings": 100, "slams": 30}  # the same for beats, and for a valve that never rests
_LONGEST, _MOST_STEPS = 256, 500_000  # of a full run: in first durations, and in a scout's steps
_NEWS = 0.005  # of the surge. A later extreme that gains less does not lengthen the run
_MORE_AIR = 1.1
_UNREST = {
    "shuts": "has yet to shut",
    "drifts": "is still on its way",
    "grows": "swings ever wider",
}


class Beyond(NamedTuple):
    """Something worse that comes after the end of a run."""

    text: str
    time: float
    is_a_failure: bool = True


@dataclass(frozen=True, eq=False)
class Scout:
    """The longest run that was made, by an engine that has already run."""

    runs: Runs
    unrest: Unrest | None = None
    ending: Ending = field(default_factory=Ending)
    last_extreme: float = 0.0
    last_volume: float = 0.0
    """When the last of any history's extremes comes, and the last of a tank's or a pocket's (s)."""

    def needed(self, result: Runs) -> float:
        """The duration that a result must have to hold the line's extremes and its failures.

        So too the greatest volumes of water and air. What comes too late for a full run to reach
        is left out, as are the extremes of single nodes if they would make the run very long.
        """
        first = first_duration(result.steady)
        never_ends = self.unrest and self.unrest.kind == "drifts"
        beyond = _beyond(result, self.runs)
        times = [own.time for own in beyond if own.is_a_failure or not never_ends]
        if not self.unrest:
            is_soon = self.last_extreme <= EARLY * 2**DOUBLINGS * first
            times.append(self.last_extreme if is_soon else self.last_volume)
        longest = min(_LONGEST * first, _MOST_STEPS * self.runs.runs[-1].grid.time_step)
        return max((time / EARLY for time in times if time / EARLY <= longest), default=0.0)


@dataclass(frozen=True)
class Outlook:
    """What is known of a line after its run has ended."""

    until: float
    """How far it was followed (s)."""
    findings: tuple[Finding, ...] = ()
    unchecked: tuple[str, ...] = ()


def has_a_future(result: Runs) -> bool:
    """Whether there is anything to learn from a longer run."""
    return _is_a_real_start(result) and not result.stopped and _spilt_at(result) == math.inf


def _is_a_real_start(result: Runs) -> bool:
    return not (result.steady.disturbance or is_unstable(result.steady))


def _spilt_at(runs: Runs) -> float:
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


def outlook(result: Runs, progress: Progress, known: Scout | None = None) -> Outlook:
    if not has_a_future(result):
        run, is_stable = result.runs[-1], _is_a_real_start(result)
        hunts = ending(result.case, result.steady, run).hunting if is_stable else None
        return Outlook(result.duration, (hunts,) if hunts else ())
    try:
        found = known or scout(result, progress)
    except CaseError:
        text = (
            f"The run ends at {instant(result.duration)}, and its extremes may come later. A run "
            "in full would be too long to make."
        )
        return Outlook(result.duration, (Finding("too_short", text),))
    hunts, is_judged = found.ending
    findings = [hunts] if hunts else [*_too_short(result, found)][:1]
    findings += _later_remarks(result, found)
    unchecked = () if is_judged else ("the stability of the last state, which was not found",)
    return Outlook(found.runs.duration, tuple(findings), unchecked)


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
    unrest = course.unrest(last_operation(run.network))
    only_repeats = runs.duration >= max(_RECURRENT * first, _FARTHER * last)
    if unrest and unrest.kind == "swings" and only_repeats:
        unrest = None
    return Scout(runs, unrest, ending(runs.case, runs.steady, run), last, course.last_volume(_NEWS))


def _is_worth_following(found: Scout, result: Runs, first: float) -> bool:
    run = found.runs.runs[-1]
    if not found.unrest or found.ending.hunting or any(overfilled(run)):
        return False
    if _spilt_at(found.runs) < math.inf:
        return False
    if found.runs.duration >= _GIVEN_UP.get(found.unrest.kind, _FARTHEST) * first:
        return False
    return found.runs is result or _FARTHER * run.work <= _MOST_WORK


def _too_short(result: Runs, found: Scout) -> Iterator[Finding]:
    is_given, unrest = result.case.run.duration is not None, found.unrest
    for text, time, _ in _beyond(result, found.runs):
        remedy = f"To see it, give a duration of over {instant(time)}."
        if is_given:
            remedy = "Leave the duration out, and the run lasts as long as it must."
        yield Finding(
            "too_short", f"The run of {instant(result.duration)} is too short: {text}. {remedy}"
        )
    if unrest and unrest.kind in _UNREST:
        yield Finding(
            "too_short",
            f"The line is not done even after {instant(found.runs.duration)}: {unrest.subject} "
            f"{_UNREST[unrest.kind]}, so something worse may follow. Check that the line has "
            "friction, and that its last operation leaves it a state to come to.",
        )


def _later_remarks(result: Runs, found: Scout) -> Iterator[Finding]:
    """What the look ahead has to add, short of something worse."""
    longer = found.runs
    if found.unrest and found.unrest.kind == "slams":
        yield Finding(
            "chatter",
            f"{found.unrest.subject} never comes to rest: each slam draws it open again, as in a "
            f"hydraulic ram, and it still slams after {instant(longer.duration)}. Choose a valve "
            "that shuts sooner, or much more slowly.",
        )
    if longer.duration <= result.duration:
        return
    known = {(finding.code, finding.device) for finding in dated_cautions(result)}
    for finding in dated_cautions(longer):
        is_later = finding.spot and finding.spot.time > result.duration
        if is_later and (finding.code, finding.device) not in known:
            yield finding._replace(text=f"After the run's end: {finding.text}", spot=None)
    for index, air in longer.leading.pockets.items():
        if air.max() > _MORE_AIR * result.leading.kept[index].max():
            name = longer.steady.network.elements[index].device.name
            text = f'the air at "{name}" grows to about {show(air.max(), 2)} m³'
            yield Finding("air", f"After the run's end, {text}.", device=name)


def _beyond(result: Runs, longer: Runs) -> Iterator[Beyond]:
    """New extremes of the whole line, and then new failures."""
    if longer.duration <= result.duration:
        return
    case, end, now, then = result.case, result.duration, result.extremes, longer.extremes
    slack, spilt = AGREEMENT * longer.leading.surge + result.tie, _spilt_at(longer)

    def passing(sign: int, own: float, head: float, spot: Spot) -> Iterator[Beyond]:
        if sign * (head - own) > slack and end < spot.time <= spilt:
            verb = "rises" if sign > 0 else "falls"
            text = f"the head {verb} to about {show(head, 3)} {case.medium.head.si}"
            if case.medium.is_liquid:
                text = f"the pressure {verb} to about {pressure_text(case, head)}"
            yield Beyond(f"{text} {spot}", spot.time, is_a_failure=False)

    yield from passing(1, now.max_pressure.head, *then.max_pressure)
    yield from passing(-1, now.min_pressure.head, *then.min_pressure)
    known = {(finding.code, finding.device) for finding in failures(result)}
    for code, _, spot, device in failures(longer):
        if (code, device) not in known and spot and end < spot.time <= spilt:
            what = f'"{device}" {code}' if device else "the pressure passes a limit"
            yield Beyond(
                f"{'the liquid parts' if code == 'separation' else what} {spot}", spot.time
            )
    if longer.stopped:
        yield Beyond("the state runs away after it", float(longer.runs[-1].times[-1]))
