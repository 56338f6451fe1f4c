"""The modes of the linearised line: the zeros of its characteristic function.

In a tree, gathering a disturbance exp(st) from the far ends to the root leaves a flow that nothing
supplies, unless s is a mode. With loops, the function is a determinant: see `loops.py`.
"""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.compiled import Kernel, compiled
from .loops import NodalMatrix, log_determinant
from .transfer import DeviceNode, TreeBranch, device_response, through_pipe

DECAYS = complex(-np.inf, 0.0)
_FASTEST_DECAY = 14  # as an exponent, in the travel time of all pipes
_ITERATIONS = 60


class NodeTree(NamedTuple):
    branches: Sequence[TreeBranch]
    """Children before their parents."""
    devices: Sequence[DeviceNode]
    root: int
    travel_time: float
    admittances: Complexes
    """Working space: the flow and the head whose ratio is the admittance beyond each node."""
    terms: Floats


@Kernel
def find_modes(
    tree: NodeTree,
    matrix: NodalMatrix,
    responses: Floats,
    resistances: Floats,
    friction: int,
    seeds: Complexes,
    roots: Complexes,
) -> None:
    """For each linearised state and each seed, find a zero by the secant method.

    The root is `DECAYS` if the search shows that nothing near can grow: it runs off to a fast
    decay, or the function is flat, as at an end that reflects nothing. It is NaN if the search does
    not converge.
    """
    scale, level = 1 / tree.travel_time, 0.0
    precision = 1e-8 if len(matrix.entries) else 1e-10
    for state in range(len(roots)):
        for index in range(len(seeds)):
            roots[state, index] = np.nan
            here, step, last = seeds[index], 1e-3 * min(scale, abs(seeds[index])) + 0j, 0j
            for iteration in range(_ITERATIONS):
                if len(matrix.entries):
                    log = log_determinant(
                        matrix, responses[state], resistances[state], friction, here
                    )
                    level = level if iteration else log.real
                    value = cmath.exp(log - level)
                else:
                    value = flow_at_root(tree, responses[state], resistances[state], friction, here)
                if iteration:
                    if value == last or here.real < -_FASTEST_DECAY * scale:
                        if value != 0 or last != 0:
                            roots[state, index] = DECAYS
                        break
                    step *= value / (last - value)
                    size, most = abs(step), max(0.6 * scale, 0.5 * here.real)
                    if size > most:
                        step *= most / size
                    elif size < precision * (scale + abs(here)) and abs(value) <= abs(last):
                        roots[state, index] = here + step
                        break
                here, last = here + step, value


@compiled
def flow_at_root(
    tree: NodeTree, responses: Floats, resistances: Floats, friction: int, s: complex
) -> complex:
    """The characteristic function of a tree: the flow at its root that nothing supplies."""
    sums = tree.admittances
    for node in range(len(sums)):
        sums[node, 0], sums[node, 1] = 0, 1
    for index in range(len(tree.devices)):
        if not tree.devices[index].in_line:
            node = tree.devices[index].node
            flow, head = device_response(responses[index], s)
            sums[node, 0], sums[node, 1] = add_ratios(sums[node, 0], sums[node, 1], flow, head)
    for branch in tree.branches:
        flow, head = sums[branch.node, 0], sums[branch.node, 1]
        if branch.pipe >= 0:
            flow, head = through_pipe(
                branch, tree.terms, resistances[branch.pipe], friction, s, flow, head
            )
        else:
            passed, drop, piloted = 0j, 1 + 0j, 0j
            for index in range(len(tree.devices)):
                if tree.devices[index].in_line and tree.devices[index].node == branch.node:
                    own_flow, own_drop = device_response(responses[index], s)
                    pilot = responses[index, 2, 0]
                    piloted = piloted * own_drop + pilot * drop
                    passed, drop = add_ratios(passed, drop, own_flow, own_drop)
            if piloted == 0:
                head, flow = add_ratios(head, flow, drop, passed)
            elif branch.outlet_is_node:
                head, flow = (passed + piloted) * head + drop * flow, passed * flow
            else:
                head, flow = passed * head + drop * flow, (passed + piloted) * flow
        node = branch.parent
        sums[node, 0], sums[node, 1] = add_ratios(sums[node, 0], sums[node, 1], flow, head)
    return sums[tree.root, 0]


@compiled
def add_ratios(
    top: complex, bottom: complex, other_top: complex, other_bottom: complex
) -> tuple[complex, complex]:
    """The sum of two ratios, either of which may be infinite."""
    if bottom == 0 and other_bottom == 0:
        return top * other_top, 0j
    return top * other_bottom + other_top * bottom, bottom * other_bottom
