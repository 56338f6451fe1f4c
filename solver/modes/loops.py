"""The characteristic function of a line with loops: the determinant of its nodes' admittances.

Each admittance is a fraction. Multiplied by all their denominators the determinant has no poles,
and keeps the modes that no node feels, such as water swinging round twin mains. A regulator
ties its device to the node that it senses, which makes a loop of any line.
"""

import cmath
import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.arrays import Complexes, Floats, Integers
from ..base.compiled import compiled
from .transfer import TreeBranch, device_response, sensed_response, through_pipe

_LEAST = 1e-7  # times a pipe's impedance, for a device that holds a head or loses none


@dataclass
class Coupling:
    """The two nodes of a pipe or a device, and the matrix entries that tie each to the other."""

    node: int
    other: int
    there: int
    back: int


class NodalMatrix(NamedTuple):
    pipes: Sequence[TreeBranch]
    couplings: Sequence[Coupling]
    """One for each pipe, and then one for each device."""
    sensings: Integers
    """For each device, the entries that tie its node, and its other node, to the one it senses."""
    eliminations: Integers
    """Rows of four entries: the first loses the second times the third, over the fourth."""
    entries: Complexes
    """Working space for the sparse matrix, its diagonal first. It is empty for a tree."""
    nodes: int
    impedance: float
    terms: Floats


def elimination_order(
    nodes: int, ends: Sequence[tuple[int, int]]
) -> tuple[list[Coupling], Integers, int]:
    """Plan Gauss's elimination, taking first the node with the fewest neighbours.

    Gives the couplings, the steps of the elimination, and how many entries they fill.
    """
    places = {(node, node): node for node in range(nodes)}
    neighbours: list[set[int]] = [set() for _ in range(nodes)]

    def entry(row: int, column: int) -> int:
        if row != column:
            neighbours[row].add(column)
        return places.setdefault((row, column), len(places))

    couplings = [
        Coupling(a, b, *((entry(a, b), entry(b, a)) if min(a, b) >= 0 else (a, a))) for a, b in ends
    ]
    waiting, rows, done = sorted((len(own), node) for node, own in enumerate(neighbours)), [], set()
    while waiting:
        degree, pivot = heapq.heappop(waiting)
        if pivot in done or degree != len(neighbours[pivot]):
            continue
        done.add(pivot)
        around = sorted(neighbours[pivot])
        for row in around:
            rows += [(entry(row, c), places[row, pivot], places[pivot, c], pivot) for c in around]
            neighbours[row].remove(pivot)
            heapq.heappush(waiting, (len(neighbours[row]), row))
    return couplings, np.array(rows, dtype=np.int64).reshape(-1, 4), len(places)


@compiled
def log_determinant(
    matrix: NodalMatrix, responses: Floats, resistances: Floats, friction: int, s: complex
) -> complex:
    """The logarithm of the characteristic function, which itself would overflow."""
    entries, log = matrix.entries, 0j
    entries[:] = 0
    for pipe in matrix.pipes:
        coupling, resistance = matrix.couplings[pipe.pipe], resistances[pipe.pipe]
        at_parent, series = through_pipe(pipe, matrix.terms, resistance, friction, s, 1 + 0j, 0j)
        _, at_node = through_pipe(pipe, matrix.terms, resistance, friction, s, 0j, 1 + 0j)
        series = series / matrix.impedance + 1e-100
        across = cmath.exp(-pipe.travel_time * s) / series
        entries[pipe.node] += at_node / series
        entries[pipe.parent] += at_parent / series
        entries[coupling.there] -= across
        entries[coupling.back] -= across
        log += cmath.log(series)
    for index in range(len(responses)):
        coupling = matrix.couplings[len(matrix.pipes) + index]
        flow, head = device_response(responses[index], s)
        flow *= matrix.impedance
        head = head if head != 0 else _LEAST * flow + 1e-100
        admittance = flow / head
        steered = sensed_response(responses[index], s) * matrix.impedance / head
        entries[coupling.node] += admittance
        entries[matrix.sensings[index, 0]] += steered
        if coupling.other >= 0:
            entries[coupling.there] -= admittance
            entries[coupling.back] -= admittance
            entries[coupling.other] += admittance
            entries[matrix.sensings[index, 1]] -= steered
        log += cmath.log(head)
    for row in matrix.eliminations:
        entries[row[0]] -= entries[row[1]] * entries[row[2]] / (entries[row[3]] + 1e-100)
    for node in range(matrix.nodes):
        log += cmath.log(entries[node] + 1e-100)
    return log
