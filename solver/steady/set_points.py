"""The steady setting of a regulator: that which holds its pressure, or else one of its stops."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ..base import CaseError, Message
from ..network.graph import NOWHERE
from ..network.model import Element
from ..schema.fields import Regulation
from .search import settled
from .state import SteadyState

_FIRST_STRIDE = 0.02
_TRIAL = 0.05  # the change in a setting that shows which way it moves the pressure
_HELD = 1e-3  # m
_AT_A_STOP = 1e-6


def at_set_point(state: SteadyState, index: int) -> SteadyState:
    """The nearest state in which one regulator is at rest. It is `state` itself if that is so."""
    element = state.network.elements[index]
    regulating = element.device.regulating
    assert regulating
    node, (least, most) = state.network.nodes.index(regulating.regulator.at), regulating.stops
    head = float(state.network.elevations[node]) + regulating.regulator.set_pressure
    known = element.site.regulation
    steady = known or Regulation(most, _direction(state, index, node, head), head, holds=False)
    states = {steady.setting: state}

    def shortfall(setting: float) -> float:
        """Positive if the regulator would raise the setting."""
        if setting not in states:
            near = states[min(states, key=lambda tried: abs(tried - setting))]
            moved = _with_regulation(near, index, steady._replace(setting=setting))
            states[setting] = settled(moved.network, near)
        return steady.direction * float(head - states[setting].heads[node])

    setting = steady.setting
    if abs(shortfall(setting)) > state.tolerance(1e-9):
        setting = rest_setting(shortfall, setting, least, most)
    holds = abs(shortfall(setting)) < _HELD and least < most
    if not (holds or setting in (least, most)):
        message = Message("control.no_setting", device=element.device.name)
        raise CaseError(message, ("device", index, "regulator", "set_pressure"))
    found = steady._replace(setting=setting, holds=holds)
    return state if found == known else _with_regulation(states[setting], index, found)


def rest_setting(
    shortfall: Callable[[float], float], start: float, least: float, most: float
) -> float:
    """Move a setting as its control would, until the shortfall is nil or a stop is reached."""
    from scipy.optimize import brentq

    sense, stride, here = (1 if shortfall(start) > 0 else -1), _FIRST_STRIDE * most, start
    while (there := min(max(here + sense * stride, least), most)) != here:
        try:
            has_crossed = sense * shortfall(there) <= 0
        except CaseError:  # no steady state lies so far off
            if (stride := abs(there - here) / 2) < _AT_A_STOP:
                raise
            continue
        if has_crossed:
            root = float(brentq(shortfall, here, there, xtol=1e-12))  # type: ignore
            return least if root - least < _AT_A_STOP and there == least else root
        here, stride = there, 2 * stride
    return here


def _direction(state: SteadyState, index: int, node: int, head: float) -> int:
    """1 if a higher setting raises the sensed head, and -1 if it lowers it.

    Where no water flows to show that, it follows from the side on which the node lies.
    """
    element, graph = state.network.elements[index], state.network.graph
    assert element.device.regulating
    if state.outflows[index]:
        lower = Regulation((1 - _TRIAL) * element.device.regulating.stops[1], 1, head, holds=False)
        with suppress(CaseError):
            trial = settled(_with_regulation(state, index, lower).network, state)
            if abs(rise := state.heads[node] - trial.heads[node]) > state.tolerance(1e-7):
                return 1 if rise > 0 else -1
    if element.other == NOWHERE:
        return 1 if element.device.pumping else -1
    sides = (element.node, element.other), (element.other, element.node)
    outlet, inlet = (graph.arrivals(*side).get(node, float("inf")) for side in sides)
    return 1 if outlet <= inlet else -1


def _with_regulation(state: SteadyState, index: int, regulation: Regulation) -> SteadyState:
    old = state.network.elements[index]
    new = Element(old.device, replace(old.site, regulation=regulation), old.node, old.other)
    return replace(state, network=state.network.with_element(index, new))
