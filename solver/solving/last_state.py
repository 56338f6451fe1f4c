"""The steady state in which a run ends."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Floats
from ..case.allowed_pressures import steady_allowed
from ..case.model import Case
from ..curves.schedule import Schedule
from ..devices import Device
from ..devices.dynamics import Actuator
from ..modes.point_stability import grows
from ..network.history import History
from ..steady import SteadyState, operating_points
from ..steady.device_polyline import outline_of
from ..steady.last_loads import at_powers

_OF_THE_SWING, _OF_THE_SURGE = 0.05, 0.01  # by which a run's last heads may miss their middle
_NO_FLOW = 1e-6  # as the Joukowsky head (m) that stopping it would raise
_EVER = 1e300  # s


class LastState(NamedTuple):
    state: SteadyState | None = None
    """None if nothing could hunt or resonate there, or if it was not found."""
    is_missing: bool = False
    """Whether a device could hunt, and no steady state was found in which to tell."""

    @property
    def is_unstable(self) -> bool:
        return bool(self.state and grows(self.state))


def last_state(case: Case, start: SteadyState, run: History) -> LastState:
    """Find the operating point that is nearest to the flows at the end of a run."""
    ended = as_it_ends(case, run)
    could_hunt, network = _could_hunt(ended, start), start.network
    if not (could_hunt or (network.pulsations and network.has_events)):
        return LastState()
    try:
        state = at_powers(_nearest_the_end(ended, run), _last_powers(start, run))
        return LastState(_kept_shut(state, run))
    except CaseError:
        return LastState(is_missing=could_hunt)


def last_heads(case: Case, run: History) -> Floats | None:
    """The head at which each node settles, if some pipe bears less for good than in a surge.

    The steady search is exact, but cannot know a head that shut valves have trapped. So it counts
    only where it agrees with the middle of the run's last swings.
    """
    if not any(steady_allowed(case, pipe) for pipe in case.liquid_pipes):
        return None
    first = min(int(run.times.searchsorted(run.last_operation)), len(run.times) - 1)
    late = run.heads[:, (first + len(run.times)) // 2 :]
    lows, highs = (pick(late[:, late.shape[1] // 2 :], axis=1) for pick in (np.min, np.max))
    middle = np.average(late, 1, np.hanning(late.shape[1] + 2)[1:-1]).clip(lows, highs)
    with suppress(CaseError):
        exact = _nearest_the_end(as_it_ends(case, run), run).heads
        agrees = (
            np.abs(exact - middle) <= _OF_THE_SWING * (highs - lows) + _OF_THE_SURGE * run.surge
        )
        return np.where(agrees, exact, middle)
    return middle


def _nearest_the_end(ended: Case, run: History) -> SteadyState:
    flows, impedances = _last_quarter(run.flows).mean(axis=(1, 2)), run.network.impedances
    states = operating_points(ended)
    return min(states, key=lambda state: float(np.abs(state.flows - flows) @ impedances))


def as_it_ends(case: Case, run: History | None = None) -> Case:
    """The case with each device as its last operation leaves it, and with the run's last levels."""
    devices = tuple(_as_left(device, index, run) for index, device in enumerate(case.devices))
    return replace(case, devices=devices)


def _as_left(device: Device, index: int, run: History | None) -> Device:
    """A device whose trigger has not fired stays as it was.

    A regulator that has cut its device off stays so, since no steady search knows a trapped head.
    """
    if device.when and not (run and index in run.fired):
        ended = device.held_steady()
    else:
        reading = None if run is None else float(_last_quarter(run.device_states[index]).mean())
        ended = device.in_final_state(reading)
    if run and ended.regulating and ended.controlled:
        late_flow = np.abs(_last_quarter(run.outflows[index])).max()
        if late_flow * run.network.impedance < _NO_FLOW:
            setting = Schedule.constant(max(float(run.settings[index][-1]), 0.0))
            return ended.model_copy(update={"regulator": None, ended.controlled.name: setting})
    return ended


def _last_powers(start: SteadyState, run: History) -> dict[int, float]:
    """The power that each governor must give in the end, over its turbine's rated power."""
    return {
        index: control.law.power * control.command(np.array([_EVER - run.origin(index)])).item()
        for index, control in start.controls.items()
        if control.law.actuator == Actuator.GATE
    }


def _kept_shut(state: SteadyState, run: History) -> SteadyState:
    """Move each device that the run shows to stay shut onto the shut side of its curve.

    The steady search leaves a device that traps a head at the corner where it is about to open.
    """
    positions, tolerance = state.positions.copy(), state.tolerance(1e-7) / state.network.impedance
    for index, element in enumerate(state.network.elements):
        late_flow = np.abs(_last_quarter(run.outflows[index])).max()
        if max(abs(state.outflows[index]), late_flow) < tolerance:
            beside = positions[index] + np.array([-0.01, 0.01])
            outflows = np.abs(element.resting_curve(beside)[:, 0])
            if outflows.min() < tolerance:
                positions[index] = beside[outflows.argmin()]
    return replace(state, positions=positions)


def _could_hunt(last: Case, start: SteadyState) -> bool:
    """A line whose devices all resist a change of flow is stable wherever it rests."""
    network = start.network
    for element, device in zip(network.elements, last.devices, strict=True):
        if remedy := device.hunting_remedy:
            ended = replace(element, device=device)
            if remedy.value or outline_of(ended, network.impedance, network.starts_unloaded).folds:
                return True
    return False


def _last_quarter(histories: Floats) -> Floats:
    return histories[..., -(histories.shape[-1] // 4 + 1) :]
