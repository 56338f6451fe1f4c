"""Whether a run is long enough, by what a look ahead finds after its end."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..base import CaseError, Measure, Message, Progress
from ..criteria import CRITERIA
from ..criteria.criterion import Assessment
from ..network.history import History
from ..resonance.build_up import build_up
from ..results.cross_check import AGREEMENT
from ..results.finding import Finding
from ..results.runs import DurationCheck, Runs
from ..verdict.findings import dated_cautions
from .duration import DOUBLINGS, EARLY, first_duration
from .last_state import LastState, last_heads, last_state
from .look_ahead import (
    LookAhead,
    can_look_ahead,
    first_spill,
    has_a_real_start,
    look_ahead,
    ringing,
)
from .refusals import is_within_limits
from .steady_swing import still_building

_LONGEST = 256  # first durations, for a full run
_MOST_STEPS = 500_000  # time steps of the look ahead, for a full run
_MORE_SWING = 1.02  # times the surge of a forced run
_MORE_AIR = 1.1  # times a run's greatest pocket of air, beyond which a later one is reported
_LEAST_AIR = 1e-9  # m³: less is rounding


class _WorseLater(NamedTuple):
    """A new extreme or a new failure that comes after the end of a run."""

    message: Message
    time: float
    is_a_failure: bool = True


def needed_duration(runs: Runs, ahead: LookAhead) -> float:
    """The duration (s) that holds the line's extremes, its failures and its greatest volumes.

    What comes too late for a full run to reach is left out, as are the extremes of single nodes
    if they would make the run very long. In a network the look ahead rounds the pipes too much to
    date those, so the quick test of `duration.py` stands.
    """
    first = first_duration(runs.steady)
    parts_for_ever = _parts_for_ever(runs)
    kind = ahead.unsettled and ahead.unsettled.kind
    never_ends = parts_for_ever or kind in ("drifts", "builds")
    later = _worse_later(runs, ahead.runs)
    times = [worse.time for worse in later if worse.is_a_failure or not never_ends]
    if not (ahead.unsettled or parts_for_ever):
        is_soon = ahead.last_extreme <= EARLY * 2**DOUBLINGS * first
        is_dated = is_soon and not runs.steady.grids.is_rough
        times.append(ahead.last_extreme if is_dated else ahead.last_volume)
        times += _until_steady(runs, ahead)
    longest = min(_LONGEST * first, _MOST_STEPS * ahead.runs.runs[-1].grid.time_step)
    return max((time / EARLY for time in times if time / EARLY <= longest), default=0.0)


def _parts_for_ever(runs: Runs) -> bool:
    """Whether a pulsation alone parts the column. Some later collapse is then always worse."""
    network = runs.steady.network
    return bool(network.pulsations and not network.has_events and runs.collapse is not None)


def _until_steady(runs: Runs, ahead: LookAhead) -> Iterator[float]:
    """Times (s) that a forced run must hold: by the state that it ends in, and by its own swing."""
    network = runs.steady.network
    if network.pulsations and (last := ahead.last_state.state):
        yield EARLY * ahead.runs.runs[-1].last_operation + build_up(network, last).time
    if still_building(runs.runs[-1]):
        yield runs.duration


def check_duration(runs: Runs, progress: Progress, known: LookAhead | None = None) -> DurationCheck:
    """Look ahead, unless that is already `known`, and report what the run leaves out."""
    if not can_look_ahead(runs):
        is_real = has_a_real_start(runs)
        ending = last_state(runs.case, runs.steady, runs.runs[-1]) if is_real else LastState()
        return DurationCheck(runs.duration, last_state=ending.state)
    try:
        ahead = known or look_ahead(runs, progress)
    except CaseError:
        message = Message("duration.cannot_follow", duration=Measure.time(runs.duration))
        return DurationCheck(runs.duration, (Finding("too_short", message),))
    ending = ahead.last_state
    too_short = None if ending.is_unstable else _too_short(runs, ahead)
    findings = [Finding("too_short", too_short)] if too_short else []
    findings += _later_remarks(runs, ahead)
    unchecked = (Message("unchecked.last_state"),) if ending.is_missing else ()
    at_last = last_heads(runs.case, ahead.runs.runs[-1]), ringing(ahead.runs, progress)
    return DurationCheck(ahead.runs.duration, tuple(findings), ending.state, unchecked, *at_last)


def _too_short(runs: Runs, ahead: LookAhead) -> Message | None:
    is_endless = ahead.unsettled and ahead.unsettled.kind == "builds"
    if not is_endless and (worse := next(_worse_later(runs, ahead.runs), None)):
        given, needed = runs.case.run, worse.time / EARLY
        said = {"duration": Measure.time(runs.duration), "later": worse.message}
        if not is_within_limits(runs, needed, given.reaches):
            return Message("duration.past_the_limits", **said)
        longest = max(2 * needed, first_duration(runs.steady))
        if given.duration and is_within_limits(runs, longest, given.reaches):
            return Message("duration.given_too_short", **said)
        return Message("duration.too_short", **said, time=Measure.time(needed))
    match ahead.unsettled:
        case ("shuts", subject):
            motion = Message("duration.shuts", subject=subject)
        case ("drifts", subject):
            motion = Message("duration.drifts", subject=subject)
        case ("grows", subject):
            motion = Message("duration.grows", subject=subject)
        case ("builds", subject):
            time = Measure.time(ahead.runs.duration)
            return Message("duration.builds", subject=subject, time=time)
        case _:
            return _swing_cut_short(runs, ahead.runs)
    return Message("duration.not_done", time=Measure.time(ahead.runs.duration), motion=motion)


def _swing_cut_short(runs: Runs, longer: Runs) -> Message | None:
    """A forced swing that goes on growing, even if it never holds the line's own extremes."""
    is_cut = runs.case.run.duration and longer.leading.surge > _MORE_SWING * runs.leading.surge
    if not (is_cut and (subject := still_building(runs.runs[-1]))):
        return None
    later = Message(
        "duration.swing_grows", subject=subject, swing=Measure.head(longer.leading.surge, 2)
    )
    return Message("duration.given_too_short", duration=Measure.time(runs.duration), later=later)


def _later_remarks(runs: Runs, ahead: LookAhead) -> Iterator[Finding]:
    """The cautions and notes that only the look ahead comes to."""
    longer = ahead.runs
    if ahead.unsettled and ahead.unsettled.kind == "slams":
        subject, time = ahead.unsettled.subject, Measure.time(longer.duration)
        message = Message(
            "duration.beats" if runs.steady.network.pulsations else "duration.never_rests",
            subject=subject,
            time=time,
        )
        yield Finding("chatter", message)
    if longer.duration <= runs.duration:
        return
    for index, time in longer.leading.fired.items():
        if time <= runs.duration and not any(index in run.fired for run in runs.runs):
            name, at = longer.steady.network.elements[index].device.name, Measure.time(time)
            message = Message("control.fires_on_a_coarse_grid", device=name, time=at)
            yield Finding("near_miss", message, device=name)
    known = {(finding.code, finding.device) for finding in dated_cautions(runs)}
    for finding in dated_cautions(longer):
        is_later = finding.spot and finding.spot.time > runs.duration
        if is_later and (finding.code, finding.device) not in known:
            message = Message("duration.later", finding=finding.message)
            yield replace(finding, message=message, spot=None)
    for index in longer.leading.air_in_pipes:
        air = longer.leading.device_states[index]
        if air.max() > _MORE_AIR * runs.leading.device_states[index].max() + _LEAST_AIR:
            name = longer.steady.network.elements[index].device.name
            message = Message("duration.more_air", device=name, volume=Measure.volume(air.max(), 2))
            yield Finding("air", message, device=name)


def _worse_later(runs: Runs, longer: Runs) -> Iterator[_WorseLater]:
    """What triggers have yet to do, new extremes of the whole line, and then new failures."""
    if longer.duration <= runs.duration:
        return
    yield from _triggered_later(runs, longer.runs[-1])
    surge, spill = longer.leading.surge, first_spill(longer)
    by_chance = longer.hammering.spike if runs.hammering and longer.hammering else AGREEMENT
    now, then, is_liquid = runs.extremes, longer.extremes, runs.case.medium.is_liquid
    for sign, before, (head, spot) in (
        (1, now.max_pressure, then.max_pressure),
        (-1, now.min_pressure, then.min_pressure),
    ):
        slack = (by_chance if sign > 0 else AGREEMENT) * surge + runs.tie
        if sign * (head - before.head) > slack and runs.duration < spot.time <= spill:
            message = Message(
                ("duration.pressure_rises" if sign > 0 else "duration.pressure_falls")
                if is_liquid
                else ("duration.head_rises" if sign > 0 else "duration.head_falls"),
                reached=Measure.pressure(head, 4 if is_liquid else 3),
                place=spot,
            )
            yield _WorseLater(message, spot.time, is_a_failure=False)
    known = {(found.code, found.device) for each in _dated(runs) for found in each.findings}
    for assessment in _dated(longer):
        for finding in assessment.findings:
            is_new = finding.severity == "fail" and (finding.code, finding.device) not in known
            if is_new and finding.spot and runs.duration < finding.spot.time <= spill:
                yield _WorseLater(assessment.criterion.breach(finding), finding.spot.time)
    if longer.stopped:
        yield _WorseLater(Message("duration.runs_away"), float(longer.runs[-1].times[-1]))


def _triggered_later(runs: Runs, longer: History) -> Iterator[_WorseLater]:
    """A trigger that fires after the run's end, or what it starts, if that outlasts the run."""
    for index, time in longer.fired.items():
        name = longer.network.elements[index].device.name
        end = max((each.end for each in longer.operations(index)), default=0.0)
        if time > runs.duration and index not in runs.leading.fired:
            said = Message("control.fires_later", device=name, time=Measure.time(time))
            yield _WorseLater(said, max(time, end))
        elif end > runs.duration and index in runs.leading.fired:
            said = Message("control.still_operated", device=name, time=Measure.time(end))
            yield _WorseLater(said, end)


def _dated(runs: Runs) -> Iterator[Assessment]:
    return filter(None, (criterion.assess(runs) for criterion in CRITERIA if not criterion.adds_up))
