"""The characteristic function of a line with loops: the determinant of its nodes' admittances.

Each admittance is a fraction. Multiplied by all their denominators the determinant has no poles,
and keeps the modes that no node feels, such as water swinging round twin mains.
"""

import cmath
import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats, Integers
from ..base.compiled import compiled
from .pieces import Link, carry, respond

_LEAST = 1e-7  # of a device's impedance over a pipe's, where it holds a head or loses none


@dataclass
class Stamp:
    """The two nodes of a pipe or a device, and the entries that tie each to the other."""

    node: int
    other: int
    there: int
    back: int


class Loops(NamedTuple):
    pipes: Sequence[Link]
    stamps: Sequence[Stamp]
    """Of the pipes, and then of the devices."""
    eliminations: Integers
    """Rows of four entries: the first loses the second times the third, over the fourth."""
    entries: Complexes
    """Room for the sparse matrix, its diagonal first. A tree has none."""
    nodes: int
    impedance: float
    terms: Floats


def plan(nodes: int, ends: Sequence[tuple[int, int]]) -> tuple[list[Stamp], Integers, int]:
    """Gauss's elimination, the node of fewest neighbours first, and how many entries it fills."""
    places = {(node, node): node for node in range(nodes)}
    beside: list[set[int]] = [set() for _ in range(nodes)]

    def entry(row: int, column: int) -> int:
        if row != column:
            beside[row].add(column)
        return places.setdefault((row, column), len(places))

    stamps = [Stamp(a, b, *((entry(a, b), entry(b, a)) if b >= 0 else (a, a))) for a, b in ends]
    waiting, rows, done = sorted((len(own), node) for node, own in enumerate(beside)), [], set()
    while waiting:
        degree, pivot = heapq.heappop(waiting)
        if pivot in done or degree != len(beside[pivot]):
            continue
        done.add(pivot)
        around = sorted(beside[pivot])
        for row in around:
            rows += [(entry(row, c), places[row, pivot], places[pivot, c], pivot) for c in around]
            beside[row].remove(pivot)
            heapq.heappush(waiting, (len(beside[row]), row))
    return stamps, np.array(rows, dtype=np.int64).reshape(-1, 4), len(places)


@compiled
def log_determinant(
    loops: Loops, responses: Floats, resistances: Floats, friction: int, s: complex
) -> complex:
    entries, log = loops.entries, 0j
    entries[:] = 0
    for link in loops.pipes:
        stamp, resistance = loops.stamps[link.pipe], resistances[link.pipe]
        at_parent, series = carry(link, loops.terms, resistance, friction, s, 1 + 0j, 0j)
        _, at_node = carry(link, loops.terms, resistance, friction, s, 0j, 1 + 0j)
        series = series / loops.impedance + 1e-100
        across = cmath.exp(-link.travel_time * s) / series
        entries[link.node] += at_node / series
        entries[link.parent] += at_parent / series
        entries[stamp.there] -= across
        entries[stamp.back] -= across
        log += cmath.log(series)
    for index in range(len(responses)):
        stamp = loops.stamps[len(loops.pipes) + index]
        flow, head = respond(responses[index], s)
        flow *= loops.impedance
        head = head if head != 0 else _LEAST * flow + 1e-100
        own, by_difference = (flow + responses[index, 2, 0] * loops.impedance) / head, flow / head
        entries[stamp.node] += own
        if stamp.other >= 0:
            entries[stamp.there] -= by_difference
            entries[stamp.back] -= own
            entries[stamp.other] += by_difference
        log += cmath.log(head)
    for row in loops.eliminations:
        entries[row[0]] -= entries[row[1]] * entries[row[2]] / (entries[row[3]] + 1e-100)
    for node in range(loops.nodes):
        log += cmath.log(entries[node] + 1e-100)
    return log
