"""The modes of the linearised line: the zeros of its characteristic function.

In a tree, gathering a disturbance exp(st) from the far ends to the root leaves a flow that nothing
supplies, unless s is a mode. With loops, the function is a determinant: see `loops`.
"""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.compiled import Kernel, compiled
from .loops import Loops, log_determinant
from .pieces import Link, Seat, carry, respond


class Tree(NamedTuple):
    links: Sequence[Link]
    """Children before their parents."""
    seats: Sequence[Seat]
    root: int
    travel_time: float
    gathered: Complexes
    """Room for a complex flow and head at each node."""
    terms: Floats


@Kernel
def find_modes(
    tree: Tree,
    loops: Loops,
    responses: Floats,
    resistances: Floats,
    friction: int,
    seeds: Complexes,
    roots: Complexes,
) -> None:
    """For each linearised state and each seed, the zero that the secant method reaches, or NaN."""
    scale, level = 1 / tree.travel_time, 0.0
    precision = 1e-8 if len(loops.entries) else 1e-10
    for state in range(len(roots)):
        for index in range(len(seeds)):
            roots[state, index] = np.nan
            here, step, last = seeds[index], 1e-3 * min(scale, abs(seeds[index])) + 0j, 0j
            for iteration in range(60):
                if len(loops.entries):
                    log = log_determinant(
                        loops, responses[state], resistances[state], friction, here
                    )
                    level = level if iteration else log.real
                    value = cmath.exp(log - level)
                else:
                    value = unbalanced(tree, responses[state], resistances[state], friction, here)
                if iteration:
                    if value == last or here.real < -14 * scale:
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
def unbalanced(
    tree: Tree, responses: Floats, resistances: Floats, friction: int, s: complex
) -> complex:
    gathered = tree.gathered
    for node in range(len(gathered)):
        gathered[node, 0], gathered[node, 1] = 0, 1
    for index in range(len(tree.seats)):
        if not tree.seats[index].in_line:
            node = tree.seats[index].node
            flow, head = respond(responses[index], s)
            gathered[node, 0], gathered[node, 1] = add(
                gathered[node, 0], gathered[node, 1], flow, head
            )
    for link in tree.links:
        flow, head = gathered[link.node, 0], gathered[link.node, 1]
        if link.pipe >= 0:
            flow, head = carry(link, tree.terms, resistances[link.pipe], friction, s, flow, head)
        else:
            passed, drop, piloted = 0j, 1 + 0j, 0j
            for index in range(len(tree.seats)):
                if tree.seats[index].in_line and tree.seats[index].node == link.node:
                    own_flow, own_drop = respond(responses[index], s)
                    pilot = responses[index, 2, 0]
                    piloted = piloted * own_drop + pilot * drop
                    passed, drop = add(passed, drop, own_flow, own_drop)
            if piloted == 0:
                head, flow = add(head, flow, drop, passed)
            elif link.outlet_is_node:
                head, flow = (passed + piloted) * head + drop * flow, passed * flow
            else:
                head, flow = passed * head + drop * flow, (passed + piloted) * flow
        node = link.parent
        gathered[node, 0], gathered[node, 1] = add(gathered[node, 0], gathered[node, 1], flow, head)
    return gathered[tree.root, 0]


@compiled
def add(
    top: complex, bottom: complex, other_top: complex, other_bottom: complex
) -> tuple[complex, complex]:
    """The sum of two fractions, either of which may be infinite."""
    if bottom == 0 and other_bottom == 0:
        return top * other_top, 0j
    return top * other_bottom + other_top * bottom, bottom * other_bottom
