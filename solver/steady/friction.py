"""Steady states of a line whose friction factors follow from roughness, and so from the flow."""

from dataclasses import replace
from functools import partial

import numpy as np

from ..base import CaseError, Message
from ..case.model import Case
from ..network.model import Network
from .closed_circuit import fill_heads, filled_states
from .newton import newton_from
from .regulated import regulated, with_air
from .search import is_only_state, steady_states
from .state import SteadyState, distinct

_NEAR = 0.05  # of a flow, within which its friction factor changes by under 1 %
_SAME = 1e-9
_NEGLIGIBLE = 1e-3  # m of loss, at which to stop if a trickle flips between laminar and turbulent
_PASSES = 100


def operating_points(case: Case) -> list[SteadyState]:
    """Every steady state, each with the friction factors of its own flows."""
    for node in case.nodes if case.medium.bare_end is None else ():
        if len(case.links_at(node.name)) == 1 and not case.devices_at(node.name):
            raise CaseError(Message("steady.end_not_held", node=node.name))
    return filled_states(Network.of(case), partial(_states, case))


def _states(case: Case, network: Network) -> list[SteadyState]:
    if all(pipe.friction_factor is not None for pipe in case.liquid_pipes):
        return distinct([with_air(regulated(state)) for state in steady_states(network)])
    duty = _with_own_friction(case, steady_states(network, every=False)[-1])
    if is_only_state(duty):
        return [with_air(duty)]
    states = (_with_own_friction(case, state) for state in steady_states(duty.network))
    return distinct([with_air(state) for state in states])


def nearby_state(case: Case, near: SteadyState, exactly: bool = False) -> SteadyState | None:
    """The steady state of a case that differs slightly from another. None unless it has just one.

    This is quick, since it keeps the friction factors of the other case's flows. So the state is
    `exactly` right only if those flows are the same.
    """
    if not _can_follow(network := Network.of(case), near.network):
        return None
    network = network.at_flows(case, near.flows)
    found = newton_from(near, network, in_haste=not exactly)
    if not (found and found[0].flows.all() and is_only_state(found[0])):
        return None
    slack = (_SAME if exactly else _NEAR) * np.abs(near.flows)
    is_near = (np.abs(found[0].flows - near.flows) <= slack).all()
    return with_air(regulated(found[0])) if is_near else None


def followed_state(case: Case, near: SteadyState) -> SteadyState | None:
    """The steady state to which a similar case's state leads, without a search for any others."""
    if not _can_follow(network := Network.of(case), near.network):
        return None
    found = newton_from(near, network.at_flows(case, near.flows))
    return with_air(_with_own_friction(case, found[0])) if found else None


def _can_follow(network: Network, before: Network) -> bool:
    """Whether Newton's method alone leads from a state of one network to that of the other."""
    if network.link_nodes != before.link_nodes or before.filled or fill_heads(network):
        return False
    return not (
        before.slack_flows or any(e.site.preset or e.site.regulation for e in before.elements)
    )


def _with_own_friction(case: Case, state: SteadyState) -> SteadyState:
    """Iterate until the friction factors are those of the state's flows.

    If the passes run out, the state records that, or else that its regulators had not settled.
    """
    least, change, unregulated = np.inf, np.zeros(0), ()
    for _ in range(_PASSES):
        state = regulated(state)
        network, unregulated = state.network.at_flows(case, state.flows), state.unconverged
        change = np.abs(network.losses(state.flows) - state.network.losses(state.flows))
        if change.max() < 1e-9 * state.scale or _NEGLIGIBLE > change.max() > 0.7 * least:
            return state
        least = min(least, change.max())
        found = newton_from(state, network)
        if not found and not is_only_state(state):
            break  # the curves only touch here, so keep the last state that exists
        state = (found or steady_states(network))[0]
    ends = [pipe.end for pipe in state.network.pipes]
    residuals = np.bincount(ends, change, len(state.heads))
    return replace(state, unconverged=unregulated).with_residuals(residuals)
