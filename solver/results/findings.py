"""Gathering the findings of a solved case."""

from collections.abc import Iterator

import numpy as np

from ..base.units import instant, show
from ..modes.verdict import is_unstable
from ..network.model import Element
from .assumptions import assumptions
from .doubts import doubts
from .envelope import Spot
from .finding import Finding
from .hidden_slam import hidden_slams
from .ignored import ignored
from .last_state import unstable
from .margins import lower_margin, pressure_text, upper_margins
from .repeated_slams import repeated_slams
from .runs import Runs
from .water_balance import unbalanced


def findings(result: Runs) -> Iterator[Finding]:
    """All but those of the outlook, which take a longer run to tell."""
    yield from failures(result)
    if result.stopped:
        yield Finding("stopped", result.stopped)
    if (check := result.cross_check) and not check.agrees:
        text = f"The {check.verdict}. Likely cause: {check.cause}."
        time = result.leading.nodes[check.node].max_time
        yield Finding("disagree", text, Spot(None, 0.0, check.node, time))
    if result.case.run.disturbance is not None:
        yield Finding(
            "disturbed",
            "This run only tests stability: every manoeuvre is held, and the line starts "
            "disturbed. Remove the run's disturbance to see the surge.",
        )
    if is_unstable(result.steady):
        opening = (
            "The starting point is unstable: any disturbance grows, so the extremes may depend on "
            "how long the run lasts."
        )
        yield unstable(result.case, result.steady, opening)
    yield from ignored(result)
    yield from max(([*unbalanced(result.steady, run)] for run in result.runs[::-1]), key=len)
    yield from (Finding("implausible", text) for text in doubts(result.case, result.steady))
    yield from (finding for finding in _of_devices(result) if finding.severity != "fail")
    yield from _curves(result)
    yield from (Finding("friction", text) for text in _friction(result))
    yield from (Finding("coarse", text) for text in _sampling(result))
    yield from repeated_slams(result)
    yield from _collapse(result)
    yield from assumptions(result)


def failures(result: Runs) -> Iterator[Finding]:
    """Those that the run itself comes to."""
    yield from _pressures(result)
    yield from _separation(result)
    yield from (finding for finding in _of_devices(result) if finding.severity == "fail")


def dated_cautions(result: Runs) -> Iterator[Finding]:
    """Those that come at some instant of a run, and which a shorter one may therefore lack."""
    found = (*_of_devices(result), *_curves(result), *hidden_slams(result))
    return (finding for finding in found if finding.severity == "caution" and finding.spot)


def beyond_the_model(result: Runs) -> Iterator[Finding]:
    yield from _separation(result)
    yield from _curves(result)


def _pressures(result: Runs) -> Iterator[Finding]:
    case = result.case
    margins = upper_margins(case, result.line_envelopes, result.tie)
    if over := [margin for margin in margins if margin.room < -result.tie]:
        _, limit, (head, spot), is_rating = over[0]
        what = f'the rating of "{spot.pipe}"' if is_rating else "the limit"
        others = len({margin.reached.spot.pipe for margin in over}) - 1
        more = f" So it does in {others} more of the pipes." * bool(others)
        yield Finding(
            "over_pressure",
            f"The pressure reaches {pressure_text(case, head)} {spot}, and exceeds {what}, "
            f"{pressure_text(case, limit)}.{more} Slow the manoeuvre, add protection, or choose a "
            "stronger pipe.",
            spot,
        )
    if (under := lower_margin(result)) and under.room < -result.tie:
        head, spot = under.reached
        remedy = "Add or enlarge a vessel, a flywheel or air valves, or slow the manoeuvre."
        yield Finding(
            "under_pressure",
            f"The pressure falls to {pressure_text(case, head)} {spot}, below the limit of "
            f"{pressure_text(case, under.limit)}. "
            + (remedy if spot.time else "No protection helps: lower the pipe, or raise the head."),
            spot,
        )


def _separation(result: Runs) -> Iterator[Finding]:
    if not (cavities := result.cavities):
        return
    largest, others = cavities[0], len({cavity.spot.place for cavity in cavities}) - 1
    if largest.volume:
        volume = largest.volume
        size = f"{show(volume, 2)} m³" if volume >= 0.1 else f"{show(1000 * volume, 2)} L"
        outcome = (
            f"The liquid parts, by up to {size}. Add a vessel or a flywheel, or air valves at the "
            "high points."
        )
    elif result.case.run.cavitation and not result.steady.can_part:
        outcome = "The line cannot run full even at rest, so no result is reliable."
    else:
        outcome = "The liquid would part there, so the heads that follow are not reliable."
    more = f", and in {others} more place{'s' * (others > 1)}" * bool(others)
    text = f"The pressure falls to vapour pressure {largest.spot}{more}. {outcome}"
    yield Finding("separation", text, largest.spot)


def _collapse(result: Runs) -> Iterator[Finding]:
    if result.collapse is None:
        return
    low, high = (pressure_text(result.case, head) for head in result.extremes.peak_range)
    outcome = f"It lies from {low} to {high}, and is judged by the top."
    if not result.peak_is_a_range:
        outcome = f"It is {low} or more, but on no grid passes the {high} that comes before."
    if low != high:
        yield Finding(
            "collapse",
            f"Parted columns collide after {instant(result.collapse)}, and the peak that follows "
            f"depends on the grid. {outcome}",
            result.extremes.max_pressure.spot,
        )


def _of_devices(result: Runs) -> Iterator[Finding]:
    for index, element in enumerate(result.steady.network.elements):
        said = (list(element.device.remarks(run.record(index))) for run in reversed(result.runs))
        for code, text, time in max(said, key=len):
            yield _of(element, code, text, time)


def _of(element: Element, code: str, text: str, time: float | None) -> Finding:
    spot = None if time is None else Spot(None, 0.0, element.device.node, time)
    return Finding(code, text, spot, element.device.name)


def _friction(result: Runs) -> Iterator[str]:
    """The friction of a trickle may be far from that of a large flow."""
    run, case = result.runs[0], result.case
    is_given = all(pipe.friction_factor is not None for pipe in case.liquid_pipes)
    if is_given or case.run.friction != "steady" or run.surge <= result.tie:
        return
    own = run.network.at_flows(case, run.largest_flows)
    held, true = run.network.losses(run.largest_flows), own.losses(run.largest_flows)
    for index in np.flatnonzero(np.abs(held - true) > np.fmax(0.1 * true, 0.02 * run.surge + 1e-6))[
        :1
    ]:
        pipe = run.network.pipes[index]
        factor = "laminar" if pipe.viscous_resistance else f"at {show(pipe.friction_factor, 3)}"
        yield (
            f'The friction factor of "{pipe.name}" is held {factor}, while its largest flow would '
            f"have {show(own.pipes[index].friction_factor, 3)}. Set the run's friction to "
            '"quasi-steady", so that it follows the flow.'
        )


def _curves(result: Runs) -> Iterator[Finding]:
    for index, element in enumerate(result.steady.network.elements):
        name, (low, high) = element.device.name, element.characteristic.drawn
        events = [run.events[index] for run in result.runs]
        left = [event.left_range for event in events if event.left_range is not None]
        if left:
            at_rest = not low - 1e-6 <= result.steady.positions[index] <= high + 1e-6
            when = "already in the steady state" if at_rest else f"after {instant(min(left))}"
            if text := element.device.beyond_its_curve(when):
                yield _of(element, "off_curve", text, min(left))
        jumps = [event.first_jump for event in events if event.first_jump is not None]
        if jumps and element.device.may_fold:
            count = max(event.jumps for event in events)
            yield _of(
                element,
                "jump",
                f'The state of "{name}" jumps to another branch of its curve after '
                f"{instant(min(jumps))}{f' ({count} times in all)' if count > 1 else ''}. "
                "A real device takes time over that, so the sharpest peaks are uncertain.",
                min(jumps),
            )


def _sampling(result: Runs) -> Iterator[str]:
    if result.moc and result.case.run.reaches and result.moc.grid.pipe_rounding > 0.01:
        yield (
            f"With {result.case.run.reaches} reaches the MOC changes a pipe's travel time by "
            f"{result.moc.grid.pipe_rounding * 100:.1f} %. Give more, or leave the key out."
        )
    for device in result.case.devices:
        for key, schedule in device.movements.items():
            for run in result.runs if len(schedule.rows) > 2 else ():
                during = schedule.times < run.times[-1]
                steps = schedule.times[during] / run.grid.time_step
                around = np.concatenate(([0], np.floor(steps), np.floor(steps) + 1))
                seen = np.ptp(schedule.at(around * run.grid.time_step))
                if during.any() and seen < 0.9 * np.ptp(schedule.values[during]):
                    yield (
                        f'The {key} of "{device.name}" has a pulse too brief for the time step of '
                        f"{instant(run.grid.time_step)}. Shorten the run, or give more reaches."
                    )
                    break
