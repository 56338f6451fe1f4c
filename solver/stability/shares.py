"""Where the water goes when one device draws a little more. Pumps and protections take none."""

import numpy as np

from ..base.arrays import Floats
from ..modes.verdict import linearise
from ..network.graph import NOWHERE
from ..steady import SteadyState
from ..steady.balance import Balance

_LEAK = 1e-7


def shares_of(state: SteadyState, element: int) -> tuple[Floats, Floats]:
    """What each device draws, and each pipe carries, of one more unit drawn by this device."""
    return (_round_loops if state.network.graph.loops else _in_a_tree)(state, element)


def _round_loops(state: SteadyState, element: int) -> tuple[Floats, Floats]:
    """The water divides as the slopes of the losses have it."""
    network, pipes = state.network, len(state.flows)
    balance, own = Balance.of(network), network.elements[element]
    slopes = np.abs(linearise(state).slopes[0]) * (network.impedance, 1)
    slopes[[e.device.delivers or e.device.is_protection for e in network.elements]] = 0, 1
    resisting = network.loss_slopes(state.flows) / network.impedance
    slopes = np.vstack((np.column_stack((np.ones(pipes), resisting)), slopes))
    slopes = slopes / np.hypot(*slopes.T).clip(1e-300)[:, None] + _LEAK
    slopes[pipes + element] = 0, 1
    spills = np.zeros((1, len(network.nodes)))
    spills[0, own.node] = 1
    spills[0, own.other] -= own.other != NOWHERE
    across, up = slopes.T[:, None]
    _, along = balance.step(across, up, spills, np.zeros((1, len(slopes))))
    flows = np.nan_to_num(along[0] * slopes[:, 0]).round(4)
    flows[pipes + element] = 1
    return flows[pipes:], flows[:pipes]


def _in_a_tree(state: SteadyState, element: int) -> tuple[Floats, Floats]:
    """The ends on each side of it take their parts as they now do."""
    network = state.network
    own = network.elements[element]
    draws, flows = np.zeros(len(network.elements)), np.zeros(len(network.pipes))
    draws[element] = 1
    for node, behind, wanted in ((own.node, own.other, -1), (own.other, own.node, 1)):
        if node == NOWHERE:
            continue
        side = network.graph.tree(node, behind)
        takers = [i for n in (node, *(b.node for b in side)) for i in network.elements_at(n)]
        takers = [
            index
            for index in takers
            if index != element and not network.elements[index].device.is_protection
        ]
        weights = (wanted * state.draws[takers] * np.sign(state.draws[element])).clip(0)
        weights = weights if weights.any() else np.ones(len(takers))
        draws[takers] = wanted * weights / weights.sum()
        drawn = {n: draws[network.elements_at(n)].sum() for n in range(len(network.nodes))}
        for branch in reversed(side):
            through = drawn[branch.node]
            drawn[branch.parent] += through
            if branch.pipe is not None:
                flows[branch.pipe] = (
                    through if network.pipes[branch.pipe].end == branch.node else -through
                )
            for index in branch.elements:
                sign = 1 if network.elements[index].node == branch.parent else -1
                draws[index] = sign * through / len(branch.elements)
    return draws, flows
