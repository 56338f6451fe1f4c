"""How every steady flow changes when one device takes a little more water from the line."""

import numpy as np

from ..base import Floats
from ..modes.point_stability import linearise
from ..network.graph import NOWHERE
from ..steady import SteadyState
from ..steady.equations import Balance

_LEAK = 1e-7  # added to each slope, so that the linear system is never singular


def flow_sensitivity(state: SteadyState, element: int) -> tuple[Floats, Floats]:
    """The change in each device's outflow and each pipe's flow, per unit of this one's outflow."""
    return (_with_loops if state.network.graph.loops else _in_a_tree)(state, element)


def _with_loops(state: SteadyState, element: int) -> tuple[Floats, Floats]:
    """The change divides by the slopes of the losses. Other pumps and protection take none."""
    network, pipes = state.network, len(state.flows)
    balance, moved = Balance.of(network), network.elements[element]
    slopes = np.abs(linearise(state).slopes[0]) * (network.impedance, 1)
    slopes[[bool(e.device.pumping) or e.device.is_protection for e in network.elements]] = 0, 1
    resisting = network.loss_slopes(state.flows) / network.impedance
    slopes = np.vstack((np.column_stack((np.ones(pipes), resisting)), slopes))
    slopes = slopes / np.hypot(*slopes.T).clip(1e-300)[:, None] + _LEAK
    slopes[pipes + element] = 0, 1
    outflows = np.zeros((1, len(network.nodes)))
    outflows[0, moved.node] = 1
    outflows[0, moved.other] -= moved.other != NOWHERE
    across, up = slopes.T[:, None]
    _, along = balance.step(across, up, outflows, np.zeros((1, len(slopes))))
    flows = np.nan_to_num(along[0] * slopes[:, 0]).round(4)
    flows[pipes + element] = 1
    return flows[pipes:], flows[:pipes]


def _in_a_tree(state: SteadyState, element: int) -> tuple[Floats, Floats]:
    """The devices on each side share the change as they share the flow. Protection takes none."""
    network = state.network
    moved = network.elements[element]
    outflows, flows = np.zeros(len(network.elements)), np.zeros(len(network.pipes))
    outflows[element] = 1
    for node, behind, wanted in ((moved.node, moved.other, -1), (moved.other, moved.node, 1)):
        if node == NOWHERE:
            continue
        side = network.graph.tree(node, behind)
        devices = (i for n in (node, *(b.node for b in side)) for i in network.elements_at(n))
        others = (i for i in devices if i != element)
        takers = [i for i in others if not network.elements[i].device.is_protection]
        weights = (wanted * state.outflows[takers] * np.sign(state.outflows[element])).clip(0)
        weights = weights if weights.any() else np.ones(len(takers))
        outflows[takers] = wanted * weights / weights.sum()
        taken = {n: outflows[network.elements_at(n)].sum() for n in range(len(network.nodes))}
        for branch in reversed(side):
            through = taken[branch.node]
            taken[branch.parent] += through
            if branch.pipe is not None:
                is_forward = network.pipes[branch.pipe].end == branch.node
                flows[branch.pipe] = through if is_forward else -through
            for index in branch.elements:
                sign = 1 if network.elements[index].node == branch.parent else -1
                outflows[index] = sign * through / len(branch.elements)
    return outflows, flows
