"""The steady state in which a run ends."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Floats
from ..case.model import Case
from ..modes.point_stability import grows
from ..network.history import History
from ..steady import SteadyState, operating_points
from ..steady.device_polyline import outline_of


class LastState(NamedTuple):
    state: SteadyState | None = None
    """None if no device could hunt there, or if it was not found."""
    is_missing: bool = False
    """Whether a device could hunt, and no steady state was found in which to tell."""

    @property
    def is_unstable(self) -> bool:
        return bool(self.state and grows(self.state))


def last_state(case: Case, start: SteadyState, run: History) -> LastState:
    """Find the operating point that is nearest to the flows at the end of a run."""
    ended = as_it_ends(case, run)
    if not _could_hunt(ended, start):
        return LastState()
    flows, impedances = _last_quarter(run.flows).mean(axis=(1, 2)), run.network.impedances
    try:
        states = operating_points(ended)
        nearest = min(states, key=lambda state: float(np.abs(state.flows - flows) @ impedances))
        return LastState(_kept_shut(nearest, run))
    except CaseError:
        return LastState(is_missing=True)


def as_it_ends(case: Case, run: History | None = None) -> Case:
    """The case with each device as its last operation leaves it, and with the run's last levels."""
    devices = tuple(
        device.in_final_state(
            None if run is None else float(_last_quarter(run.device_states[index]).mean())
        )
        for index, device in enumerate(case.devices)
    )
    return replace(case, devices=devices)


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
