"""The steady state in which governed turbines carry their last loads."""

from dataclasses import replace

from ..curves.schedule import Schedule
from .search import settled
from .set_points import rest_setting
from .state import SteadyState

_SWEEPS = 8  # over all turbines, which change each other's head only a little


def at_powers(state: SteadyState, powers: dict[int, float]) -> SteadyState:
    """Move some turbines' gates until each gives a power, over its rated one, or is wide open.

    The speed is taken as the rated one, which a permanent droop changes by a few per cent at most.
    """
    for _ in range(_SWEEPS if len(powers) > 1 else 1):
        for index, power in powers.items():
            state = _at_power(state, index, power)
    return state


def _at_power(state: SteadyState, index: int, power: float) -> SteadyState:
    element, law = state.network.elements[index], state.controls[index].law
    states = {law.setting: state}

    def shortfall(gate: float) -> float:
        if gate not in states:
            device = element.device.model_copy(update={"opening": Schedule.constant(gate)})
            network = state.network.with_element(index, replace(element, device=device))
            states[gate] = settled(network, state)
        return power - states[gate].controls[index].law.power

    shortfall(gate := rest_setting(shortfall, law.setting, law.least, law.most))
    return states[gate]
