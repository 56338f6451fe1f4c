"""The modes of the linearised line: the zeros of its characteristic function.

A disturbance that goes as exp(st) is carried through a pipe of impedance B and travel time τ by

    h' = cosh γ h + Bτ (s + r) (sinh γ / γ) q        γ = τ √(s (s + r))
    q' = cosh γ q + (τ s / B) (sinh γ / γ) h         r = 2R|Q| / Bτ

Gathering (q, h) from the far ends to the root leaves a flow that nothing supplies, unless s is a
mode.
"""

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats
from ..base.compiled import Kernel, compiled

DISTRIBUTED, HIGH_FREQUENCY, LUMPED = 0, 1, 2
"""How friction acts. At high frequencies it only attenuates each crossing, by exp(-rτ/2)."""


@dataclass
class Link:
    """From a node to its parent: a pipe, or with a negative `pipe`, the devices between them."""

    node: int
    parent: int
    pipe: int
    travel_time: float
    impedance: float
    outlet_is_node: bool


@dataclass
class Seat:
    """Where a device sits: at a node, or in the link from that node."""

    node: int
    in_line: bool


class Tree(NamedTuple):
    links: Sequence[Link]
    """Children before their parents."""
    seats: Sequence[Seat]
    root: int
    travel_time: float
    gathered: Complexes
    """Room for a complex flow and head at each node."""


@Kernel
def find_modes(
    tree: Tree,
    responses: Floats,
    resistances: Floats,
    friction: int,
    seeds: Complexes,
    roots: Complexes,
) -> None:
    """For each linearised state and each seed, the zero that the secant method reaches, or NaN."""
    scale = 1 / tree.travel_time
    for state in range(len(roots)):
        for index in range(len(seeds)):
            roots[state, index] = np.nan
            here, step, last = seeds[index], 1e-3 * min(scale, abs(seeds[index])) + 0j, 0j
            for iteration in range(60):
                value = unbalanced(tree, responses[state], resistances[state], friction, here)
                if iteration:
                    if value == last or here.real < -14 * scale:
                        break
                    step *= value / (last - value)
                    size, most = abs(step), max(0.6 * scale, 0.5 * here.real)
                    if size > most:
                        step *= most / size
                    elif size < 1e-10 * (scale + abs(here)) and abs(value) <= abs(last):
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
            flow, head = carry(link, resistances[link.pipe], friction, s, flow, head)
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


@compiled
def respond(response: Floats, s: complex) -> tuple[complex, complex]:
    flow = head = 0j
    for power in range(response.shape[1] - 1, -1, -1):
        flow, head = flow * s + response[0, power], head * s + response[1, power]
    return flow, head


@compiled
def carry(
    link: Link, resistance: float, friction: int, s: complex, flow: complex, head: complex
) -> tuple[complex, complex]:
    """Through a pipe, less a factor exp(τs) that would overflow and has no zero."""
    delay, loss = link.travel_time * s, resistance / link.impedance
    if friction == DISTRIBUTED:
        inertia, elasticity = delay + loss, delay
    else:
        inertia = elasticity = delay + (loss / 2 if friction == HIGH_FREQUENCY else 0)
    spread = cmath.sqrt(inertia * elasticity)
    rising, falling = cmath.exp(spread - delay), cmath.exp(-spread - delay)
    even = (rising + falling) / 2
    odd = (rising - falling) / (2 * spread) if abs(spread) > 1e-5 else even
    if friction == LUMPED and link.outlet_is_node:
        head += resistance * flow
    flow, head = (
        even * flow + elasticity * odd * head / link.impedance,
        even * head + inertia * odd * flow * link.impedance,
    )
    if friction == LUMPED and not link.outlet_is_node:
        head += resistance * flow
    return flow, head
