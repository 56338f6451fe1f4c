"""The findings that no criterion gives: why a run is unsure, and the cautions and notes."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..base import Key, Measure, Message
from ..criteria.criterion import Assessment
from ..criteria.reserve import rooms
from ..criteria.separation import ColumnSeparation
from ..curves.periodic import Periodic
from ..network.model import Element
from ..resonance.cautions import findings_on_pulsations
from ..results.envelope import Spot
from ..results.finding import Finding
from ..results.peak_range import known_digits
from ..results.runs import Runs
from .assumptions import assumptions
from .ignored import ignored
from .plausibility import implausible_values
from .repeated_slams import repeated_slams
from .short_pipes import ringing_near_a_limit
from .slam_doubts import slam_doubts
from .triggers import trigger_findings
from .water_balance import unbalanced

_FEW_REACHES = 20


def other_findings(runs: Runs, criteria: Sequence[Assessment]) -> Iterator[Finding]:
    if not runs.runs:
        return
    yield from _unreliable(runs)
    yield from ignored(runs)
    yield from trigger_findings(runs)
    yield from max(([*unbalanced(runs.steady, run)] for run in runs.runs[::-1]), key=len)
    doubts = implausible_values(runs.case, runs.steady)
    yield from (Finding("implausible", doubt) for doubt in doubts)
    yield from _device_remarks(runs)
    yield from _off_curves(runs)
    yield from _held_friction(runs)
    yield from _coarse_grid(runs)
    yield from _between_grid_points(runs, criteria)
    yield from ringing_near_a_limit(runs, criteria)
    yield from repeated_slams(runs)
    yield from _collapse(runs)
    yield from assumptions(runs)
    yield from findings_on_pulsations(runs)
    yield from runs.duration_check.findings if runs.duration_check else ()


def dated_cautions(runs: Runs) -> Iterator[Finding]:
    """The cautions that arise at some instant, and which a shorter run may therefore lack."""
    found = (*_device_remarks(runs), *_off_curves(runs), *slam_doubts(runs))
    return (finding for finding in found if finding.severity != "note" and finding.spot)


def beyond_the_model(runs: Runs) -> tuple[Message, ...]:
    """Warnings of column separation, and of a device that leaves its curve or jumps on it."""
    separation = ColumnSeparation().assess(runs)
    found = *(separation.findings if separation else ()), *_off_curves(runs)
    return tuple(finding.message for finding in found)


def _unreliable(runs: Runs) -> Iterator[Finding]:
    if runs.stopped:
        yield Finding("stopped", runs.stopped)
    if runs.case.run.disturbance is not None:
        yield Finding("disturbed", Message("finding.disturbed"))
    if misses := runs.steady.unconverged:
        worst = max(misses, key=lambda miss: miss.residual)
        error = Measure.head(worst.residual, 2)
        message = Message("finding.steady_unconverged", node=worst.node, error=error)
        yield Finding("unconverged", message, Spot.at_node(worst.node, 0.0))
    if misses := [miss for run in (*runs.runs, *runs.other_grids) for miss in run.unconverged]:
        worst = max(misses, key=lambda miss: miss.residual)
        spot, error = Spot.at_node(worst.node, worst.time), Measure.head(worst.residual, 2)
        message = Message("finding.unconverged", place=spot, count=worst.steps, error=error)
        yield Finding("unconverged", message, spot)


def _collapse(runs: Runs) -> Iterator[Finding]:
    if runs.collapse is None:
        return
    ends = runs.extremes.peak_range
    scale = runs.case.wording.scale_for(Measure.pressure(ends[1]))
    low, high = map(Measure.pressure, ends, known_digits(*map(scale.shown, ends)))
    if scale.number(low.value) != scale.number(high.value):
        message = Message(
            "finding.collapse" if runs.peak_is_a_range else "finding.collapse_below_the_peak",
            time=Measure.time(runs.collapse),
            low=low,
            high=high,
        )
        if (valve := runs.hammering) and runs.extremes.max_pressure.spot.time >= valve.time:
            said = {"device": valve.device, "time": Measure.time(valve.time)}
            message = Message("finding.hammering", **said, low=low, high=high)
        yield Finding("collapse", message, runs.extremes.max_pressure.spot)


def _device_remarks(runs: Runs) -> Iterator[Finding]:
    """Each device's remarks, from whichever run gives it the most."""
    for index, element in enumerate(runs.steady.network.elements):
        each = (list(element.device.remarks_on(run.record(index))) for run in reversed(runs.runs))
        for remark in max(each, key=len):
            yield _at_device(element, remark.code, remark.message, remark.time)


def _at_device(element: Element, code: str, message: Message, time: float | None) -> Finding:
    spot = None if time is None else Spot.at_node(element.device.node, time)
    return Finding(code, message, spot, element.device.name)


def _held_friction(runs: Runs) -> Iterator[Finding]:
    """A friction factor that is held from a small steady flow may be far off for a large flow."""
    run, case = runs.runs[0], runs.case
    is_given = all(pipe.friction_factor is not None for pipe in case.liquid_pipes)
    if is_given or case.run.friction != "steady" or run.surge <= runs.tie:
        return
    at_largest = run.network.at_flows(case, run.largest_flows)
    held, true = run.network.losses(run.largest_flows), at_largest.losses(run.largest_flows)
    is_far_off = np.abs(held - true) > np.fmax(0.1 * true, 0.02 * run.surge + 1e-6)
    for index in np.flatnonzero(is_far_off)[:1]:
        pipe = run.network.pipes[index]
        message = Message(
            "finding.friction_laminar" if pipe.viscous_resistance else "finding.friction_held",
            pipe=pipe.name,
            held=Measure(pipe.friction_factor, digits=3),
            true=Measure(at_largest.pipes[index].friction_factor, digits=3),
        )
        yield Finding("friction", message)


def _off_curves(runs: Runs) -> Iterator[Finding]:
    """Devices that leave the drawn range of their curves, or jump to another branch."""
    for index, element in enumerate(runs.steady.network.elements):
        device, (low, high) = element.device, element.characteristic.drawn
        events = [run.events[index] for run in runs.runs]
        left = [event.left_range for event in events if event.left_range is not None]
        if left and not device.is_shut_from(min(left)):
            at_rest = not low - 1e-6 <= runs.steady.positions[index] <= high + 1e-6
            when = Message(
                "device.in_the_steady_state" if at_rest else "device.after",
                time=Measure.time(min(left)),
            )
            if message := device.off_curve_message(when):
                yield _at_device(element, "off_curve", message, min(left))
        jumps = [event.first_jump for event in events if event.first_jump is not None]
        if jumps and device.may_be_multivalued:
            count, time = max(event.jumps for event in events), Measure.time(min(jumps))
            message = Message("finding.jump", device=device.name, time=time, count=count)
            yield _at_device(element, "jump", message, min(jumps))


def _coarse_grid(runs: Runs) -> Iterator[Finding]:
    """A grid that changes the travel times, or whose time step misses a pulse of a schedule."""
    reaches = runs.case.run.reaches
    if runs.moc and reaches and (rounding := runs.moc.grid.pipe_rounding) > 0.01:
        share = Measure.percent(round(rounding, 3), 4)
        yield Finding("coarse", Message("finding.few_reaches", reaches=reaches, share=share))
    for device in runs.case.devices:
        for key, schedule in device.movements.items():
            has_pulses = len(schedule.rows) > 2 and not isinstance(schedule, Periodic)
            for run in runs.runs if has_pulses else ():
                during, time_step = schedule.times < run.times[-1], run.grid.time_step
                steps = np.floor(schedule.times[during] / time_step)
                seen = np.ptp(schedule.at(np.concatenate(([0], steps, steps + 1)) * time_step))
                if during.any() and seen < 0.9 * np.ptp(schedule.values[during]):
                    step = Measure.time(time_step)
                    message = Message("finding.pulse", key=Key(key), device=device.name, step=step)
                    yield Finding("coarse", message)
                    break


def _between_grid_points(runs: Runs, criteria: Sequence[Assessment]) -> Iterator[Finding]:
    """With few reaches, the extremes within a pipe are interpolated, which no cross-check tests.

    Between two points, the true envelope may be as far out as it is at the worse of them.
    """
    if not (runs.moc and 0 < (reaches := runs.case.run.reaches or 0) < _FEW_REACHES):
        return
    for each in criteria:
        if not each.bound or each.status == "not_met":
            continue
        rows = zip(runs.moc.extents, runs.envelopes, rooms(runs, each.bound), strict=False)
        for extent, envelope, room in rows:
            is_upper = each.bound.side == "max"
            heads, drawn = (
                (extent.highest, envelope.highest)
                if is_upper
                else (-extent.lowest, -envelope.lowest)
            )
            reach = extent.places.searchsorted(envelope.places).clip(1, len(heads) - 1)
            doubt = np.maximum(heads[reach - 1], heads[reach]) - drawn
            if (doubt > room + runs.tie).any():
                message = Message("finding.between_points", reaches=reaches, title=each.title)
                yield Finding("coarse", message, undermines=(each.name,))
                break
