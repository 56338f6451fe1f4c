"""The steady state in which a run ends, and the finding on a state that is unstable."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import CaseError
from ..base.units import instant
from ..case.model import Case
from ..modes.hunting import Hunter, hunters
from ..modes.verdict import is_unstable
from ..network.history import History
from ..schema.fields import Head, kind_of
from ..steady import SteadyState, operating_points
from ..steady.outline import outline_of
from .finding import Finding
from .margins import rough_pressure_text

_ADVICE = {
    "speed": "raise its speed or lower the lift, so that it works where its curve falls",
    "curve": "move the operating point to a stable stretch of its curve",
    "opening": "keep it from the openings at which its chart folds back",
    "deflection": "make it stiffer, with less deflection",
}


class Ending(NamedTuple):
    hunting: Finding | None = None
    is_judged: bool = True
    """False if a device could hunt, and no steady state was found in which to tell."""


def ending(case: Case, start: SteadyState, run: History) -> Ending:
    last = as_it_ends(case, run)
    if not _could_hunt(last, start):
        return Ending()
    try:
        state = _kept_shut(nearest_to_the_end(operating_points(last), run), run)
    except CaseError:
        return Ending(is_judged=False)
    if not is_unstable(state):
        return Ending()
    opening = (
        "The line ends in an unstable state, in which any disturbance grows for as long as it is "
        "left so."
    )
    return Ending(unstable(case, state, opening))


def as_it_ends(case: Case, run: History | None = None) -> Case:
    """With each device held as its last operation leaves it, and as some run leaves its water."""
    devices = tuple(
        device.at_the_end(None if run is None else float(_lately(run.kept[index]).mean()))
        for index, device in enumerate(case.devices)
    )
    return replace(case, devices=devices)


def nearest_to_the_end(states: list[SteadyState], run: History) -> SteadyState:
    flows, impedances = _last_flows(run), run.network.impedances
    return min(states, key=lambda state: float(np.abs(state.flows - flows) @ impedances))


def _kept_shut(state: SteadyState, run: History) -> SteadyState:
    """The steady search leaves a device that traps a head on the point of opening.

    One that the run shows to stay shut is moved from that corner to its shut side.
    """
    positions, tolerance = state.positions.copy(), state.tolerance(1e-7) / state.network.impedance
    for index, element in enumerate(state.network.elements):
        if max(abs(state.draws[index]), np.abs(_lately(run.draws[index])).max()) < tolerance:
            beside = positions[index] + np.array([-0.01, 0.01])
            draws = np.abs(element.resting_curve(beside)[:, 0])
            if draws.min() < tolerance:
                positions[index] = beside[draws.argmin()]
    return replace(state, positions=positions)


def unstable(case: Case, state: SteadyState, opening: str) -> Finding:
    """It names the devices that hunt, and the key of each that cures it."""
    found, elements = hunters(state), state.network.elements
    remedies = (_remedy(case, state, hunter) for hunter in found[:3])
    text = " ".join([opening, *remedies])
    return Finding(
        "unstable", text, device=elements[found[0].element].device.name if found else None
    )


def _remedy(case: Case, state: SteadyState, hunter: Hunter) -> str:
    device = state.network.elements[hunter.element].device
    advice = _ADVICE.get(hunter.key, f"raise its {hunter.key}")
    if hunter.value and device.cure and device.cure.value:
        if isinstance(kind_of(type(device), hunter.key), Head):
            now, cured = (rough_pressure_text(case, h) for h in (device.cure.value, hunter.value))
            advice += f" from {now} to {cured}"
        else:
            advice += f" to {instant(hunter.value)}"
    return f'"{device.name}" hunts: {advice}.'


def _could_hunt(last: Case, start: SteadyState) -> bool:
    """A line whose devices all resist a change of flow is stable wherever it rests."""
    if not any(device.cure for device in last.devices):
        return False
    network = start.network
    for element, device in zip(network.elements, last.devices, strict=True):
        ended = replace(element, device=device)
        if (cure := device.cure) and (
            cure.value or outline_of(ended, network.impedance, network.starts_unloaded).folds
        ):
            return True
    return False


def _last_flows(run: History) -> Floats:
    return _lately(run.flows).mean(axis=(1, 2))


def _lately(histories: Floats) -> Floats:
    return histories[..., -(histories.shape[-1] // 4 + 1) :]
