"""The steady setting of a regulator: that which holds its pressure, or else one of its stops."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from ..base import CaseError, Message
from ..network.graph import NOWHERE
from ..network.model import Network
from ..schema.fields import Regulation
from .search import settled
from .state import SteadyState

_FIRST_STRIDE = 0.02
_TRIAL = 0.05  # the change in a setting that shows which way it moves the pressure
_HELD = 1e-3  # m
_AT_A_STOP = 1e-6


def regulator_groups(network: Network) -> list[list[int]]:
    """The regulated elements. Like devices that hold one pressure at one node move together."""
    groups: dict[object, list[int]] = {}
    for index, element in enumerate(network.elements):
        if regulating := element.device.regulating:
            duty = regulating.regulator.at, regulating.regulator.set_pressure
            key = element.device.kind, duty, regulating.stops, _side(network, index)
            groups.setdefault(key, []).append(index)
    return list(groups.values())


def at_set_point(state: SteadyState, group: Sequence[int]) -> SteadyState:
    """The nearest state in which a group of regulators is at rest. That may be `state` itself."""
    network, element = state.network, state.network.elements[group[0]]
    regulating, node = element.device.regulating, network.sensed_node(group[0])
    assert regulating
    head = float(network.elevations[node]) + regulating.regulator.set_pressure
    (least, most), known = regulating.stops, element.site.regulation
    steady = known or Regulation(most, _direction(state, group, most), head, holds=False)
    states = {steady.setting: state}

    def shortfall(setting: float) -> float:
        """Positive if the regulator would raise the setting."""
        if setting not in states:
            near = states[min(states, key=lambda tried: abs(tried - setting))]
            states[setting] = settled(_with(near, group, steady._replace(setting=setting)), near)
        return steady.direction * float(head - states[setting].heads[node])

    setting = steady.setting
    if abs(shortfall(setting)) > state.tolerance(1e-9):
        setting = rest_setting(shortfall, setting, least, most)
    holds = abs(shortfall(setting)) < _HELD and least < most
    if not (holds or setting in (least, most)):
        message = Message("control.no_setting", device=element.device.name)
        raise CaseError(message, ("device", group[0], "regulator", "set_pressure"))
    if (found := steady._replace(setting=setting, holds=holds)) == known:
        return state
    return replace(states[setting], network=_with(states[setting], group, found))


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


def _direction(state: SteadyState, group: Sequence[int], most: float) -> int:
    """1 if a higher setting raises the sensed head, and -1 if it lowers it."""
    node, lower = state.network.sensed_node(group[0]), (1 - _TRIAL) * most
    if state.outflows[group[0]]:
        with suppress(CaseError):
            trial = settled(_with(state, group, Regulation(lower, 1, 0.0, holds=False)), state)
            if abs(rise := state.heads[node] - trial.heads[node]) > state.tolerance(1e-7):
                return 1 if rise > 0 else -1
    return _side(state.network, group[0])


def _side(network: Network, index: int) -> int:
    """1 if the sensed node lies after a device, and -1 if before. It serves where nothing flows."""
    element, node = network.elements[index], network.sensed_node(index)
    if element.other == NOWHERE:
        return 1 if element.device.pumping else -1
    sides = (element.node, element.other), (element.other, element.node)
    outlet, inlet = (network.graph.arrivals(*side).get(node, math.inf) for side in sides)
    return 1 if outlet <= inlet else -1


def _with(state: SteadyState, group: Sequence[int], regulation: Regulation) -> Network:
    network = state.network
    for index in group:
        old = network.elements[index]
        new = replace(old, site=replace(old.site, regulation=regulation))
        network = network.with_element(index, new)
    return network
