"""What a verdict must say of a case's excitations."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from ..base import Key, Measure, Message, units
from ..case.model import Case
from ..devices import Device
from ..modes.point_stability import grows
from ..network.time_step import Grid
from ..results.finding import Finding
from ..results.runs import Runs
from ..steady import SteadyState
from .crossings import Crossing, crossings, margin_of
from .excitations import Excitation, main_harmonics, of_impeller, scheduled, steady_swings
from .linear_line import LinearLine, linear_line
from .response import beyond_plane_waves

_COARSE = 4  # times the resolving step, at which a crest may be missed by 3 %
_OUT_OF_TUNE = 0.05  # of the surge, that the rounding of the pipes may take from the swing
_PRESSURES = ("max_pressure", "min_pressure", "separation", "buckling", "fatigue")


def is_excited(case: Case) -> bool:
    """Whether a case states some excitation. The rated speed of a trip is not meant as one."""
    return any(device.pulsations or _states_its_impeller(device) for device in case.devices)


def findings_on_pulsations(runs: Runs) -> Iterator[Finding]:
    if runs.case.run.disturbance is not None or not is_excited(runs.case):
        return
    last = runs.duration_check and runs.duration_check.last_state
    states = [state for state in (runs.steady, last) if state and grows(state) is False]
    yield from resonance_cautions(runs.case, runs.steady, states)
    if runs.steady.network.pulsations:
        yield from _unresolved(runs, states[-1:])


def resonance_cautions(
    case: Case, start: SteadyState, states: list[SteadyState] | None = None
) -> Iterator[Finding]:
    """For each device its gravest crossing, in the starting state or in any of some `states`."""
    found, margin = list[Crossing](), margin_of(case)
    for line in map(linear_line, [start] if states is None else states):
        for excitation in _stated(start, line):
            found += (each for each in crossings(excitation, line, margin) if each.is_a_warning)
    found.sort(key=lambda crossing: crossing.excitation.element)
    for index, own in groupby(found, lambda crossing: crossing.excitation.element):
        device = start.network.elements[index].device
        message = _message(max(own, key=lambda each: each.gravity), device, start, margin)
        yield Finding("resonance", message, device=device.name)


def _states_its_impeller(device: Device) -> bool:
    return bool(device.pumping and device.shaft and device.shaft.is_stated)


def _stated(start: SteadyState, line: LinearLine) -> Iterator[Excitation]:
    yield from main_harmonics(start.network, line)
    for index, element in enumerate(start.network.elements):
        yield from of_impeller(index, line) if _states_its_impeller(element.device) else ()


def _message(crossing: Crossing, device: Device, start: SteadyState, margin: float) -> Message:
    excitation, mode = crossing.excitation, Measure.frequency(crossing.frequency)
    said = {"excitation": excitation.title, "mode": mode}
    if excitation.band[0] < excitation.band[1]:
        speed = Measure(math.tau * crossing.frequency / excitation.order, units.ROTATION, 3)
        meeting = Message("resonance.meets_at_speed", **said, speed=speed)
    else:
        said["frequency"] = Measure.frequency(excitation.frequency)
        gap = Measure.percent(round(crossing.separation, 3), 2)
        meeting = Message("resonance.is_near", **said, gap=gap)
        meeting = meeting if crossing.separation >= 0.005 else Message("resonance.is_on", **said)
    times = Measure(float(f"{crossing.magnification:.2g}"))
    if math.isinf(crossing.swing):
        effect = Message("resonance.without_bound")
    elif excitation.is_simulated:
        swing = Measure.head(float(f"{crossing.swing:.2g}"))
        effect = Message("resonance.swings", times=times, swing=swing)
    else:
        effect = Message("resonance.magnifies", times=times)
    is_dense = linear_line(start).spacing < 2 * margin * crossing.frequency
    remedy = Message("resonance.keep_clear", margin=Measure.percent(margin))
    if is_dense and excitation.is_simulated:
        remedy = Message("resonance.cannot_keep_clear")
    return Message("resonance.caution", meeting=meeting, effect=effect, remedy=remedy)


def _unresolved(runs: Runs, states: list[SteadyState]) -> Iterator[Finding]:
    """What the runs cannot follow: waves that are not plane, and a grid that is too coarse."""
    network, run = runs.steady.network, runs.runs[-1]
    for index, schedule in network.pulsations:
        name = network.elements[index].device.name
        strongest = max(schedule.harmonics, key=lambda harmonic: harmonic.amplitude)
        for message in beyond_plane_waves(runs.case, strongest.frequency):
            yield Finding("assumed", message, device=name, undermines=_PRESSURES)
        if run.grid.time_step > _COARSE * schedule.resolving_step:
            step, key = Measure.time(run.grid.time_step), Key("reaches")
            message = Message("resonance.coarse", device=name, step=step, key=key)
            yield Finding("coarse", message, device=name, undermines=_PRESSURES)
    for state in states if run.grid.pipe_rounding > 1e-9 else ():
        excitations = scheduled(network, line := linear_line(state))
        lines = line, LinearLine(_as_rounded(state, run.grid))
        true, ran = (float(steady_swings(excitations, each).sum()) for each in lines)
        shortfall = true / ran - 1 if ran else 0.0
        if shortfall * min(ran, run.surge) > _OUT_OF_TUNE * run.surge + runs.tie:
            message = Message("resonance.out_of_tune", share=Measure.percent(round(shortfall, 2)))
            yield Finding("coarse", message, undermines=_PRESSURES)


def _as_rounded(state: SteadyState, grid: Grid) -> SteadyState:
    """The state on a line whose pipes have the travel times of a grid."""
    pairs = zip(state.network.pipes, (grid.delays * grid.time_step).tolist(), strict=True)
    pipes = tuple(pipe._replace(travel_time=time) for pipe, time in pairs)
    return replace(state, network=replace(state.network, pipes=pipes))
