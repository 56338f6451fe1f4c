"""What comes after the end of a run: how long it must be, and the findings on what is left."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..base.errors import CaseError
from ..base.progress import Progress
from ..base.units import instant, show
from .cross_check import AGREEMENT
from .envelope import Spot
from .finding import Finding
from .findings import dated_cautions, failures
from .horizon import DOUBLINGS, EARLY, first_duration
from .last_state import ending
from .margins import pressure_text
from .runs import Runs
from .scouting import Scout, has_a_future, is_a_real_start, scout, spilt_at

_LONGEST, _MOST_STEPS = 256, 500_000  # of a full run: in first durations, and in a scout's steps
_MORE_AIR = 1.1  # times a run's greatest pocket, beyond which a later one is told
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


@dataclass(frozen=True)
class Outlook:
    """What is known of a line after its run has ended."""

    until: float
    """How far it was followed (s)."""
    findings: tuple[Finding, ...] = ()
    unchecked: tuple[str, ...] = ()


def needed_duration(result: Runs, found: Scout) -> float:
    """The duration that a result must have to hold the line's extremes and its failures.

    So too the greatest volumes of water and air. What comes too late for a full run to reach
    is left out, as are the extremes of single nodes if they would make the run very long.
    In a network a scout rounds the pipes too much to date those, and the run's own test stands.
    """
    first = first_duration(result.steady)
    never_ends = found.unrest and found.unrest.kind == "drifts"
    beyond = _beyond(result, found.runs)
    times = [own.time for own in beyond if own.is_a_failure or not never_ends]
    if not found.unrest:
        is_soon = found.last_extreme <= EARLY * 2**DOUBLINGS * first
        has_dates = is_soon and not result.steady.network.graph.is_network
        times.append(found.last_extreme if has_dates else found.last_volume)
    longest = min(_LONGEST * first, _MOST_STEPS * found.runs.runs[-1].grid.time_step)
    return max((time / EARLY for time in times if time / EARLY <= longest), default=0.0)


def outlook(result: Runs, progress: Progress, known: Scout | None = None) -> Outlook:
    """A scout that is `known` saves looking ahead again."""
    if not has_a_future(result):
        run, is_stable = result.runs[-1], is_a_real_start(result)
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
    slack, spilt = AGREEMENT * longer.leading.surge + result.tie, spilt_at(longer)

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
