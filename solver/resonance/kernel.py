"""The heads that a flow exp(st), fed in at one place, forces throughout the linearised line."""

import cmath
import math

from ..base.arrays import Complexes, Floats, Integers
from ..base.compiled import Kernel, compiled
from ..modes.loops import NodalMatrix, log_determinant
from ..modes.transfer import DISTRIBUTED, through_pipe


@Kernel
def force_line(
    matrix: NodalMatrix,
    substitutions: Integers,
    responses: Floats,
    resistances: Floats,
    node: int,
    other: int,
    rates: Complexes,
    heads: Complexes,
    at_node: Complexes,
    greatest: Floats,
) -> None:
    """For each s in `rates`, feed a unit flow into `node`, out of `other` unless that is negative.

    It finds the head `at_node`, and if `greatest` has room, the greatest amplitude anywhere.
    The determinant leaves the matrix factorised. Each of the `substitutions` is a row, its entries
    below and above the diagonal, and their pivot. `heads` is working space.
    """
    entries = matrix.entries
    for index in range(len(rates)):
        s = rates[index]
        log_determinant(matrix, responses, resistances, DISTRIBUTED, s)
        heads[:] = 0
        heads[node] = matrix.impedance
        if other >= 0:
            heads[other] = -matrix.impedance
        for step in range(len(substitutions)):
            row, below, pivot = (
                substitutions[step, 0],
                substitutions[step, 1],
                substitutions[step, 3],
            )
            heads[row] -= entries[below] * heads[pivot] / (entries[pivot] + 1e-100)
        for step in range(len(substitutions) - 1, -1, -1):
            row, above, pivot = (
                substitutions[step, 0],
                substitutions[step, 2],
                substitutions[step, 3],
            )
            heads[pivot] -= entries[above] * heads[row] / (entries[row] + 1e-100)
        for row in range(len(heads)):
            heads[row] /= entries[row] + 1e-100
        at_node[index] = heads[node]
        if len(greatest):
            greatest[index] = greatest_head(matrix, resistances, s, heads)


@compiled
def greatest_head(matrix: NodalMatrix, resistances: Floats, s: complex, heads: Complexes) -> float:
    """The greatest amplitude at the end of a pipe, or at an antinode within one.

    From the head h and the inflow q at an end, the waves that leave and arrive are (h ± Bq)/2. They
    add up at the first place where they are in phase, if the pipe is that long.
    """
    most = 0.0
    for pipe in matrix.pipes:
        resistance = resistances[pipe.pipe]
        own, series = through_pipe(pipe, matrix.terms, resistance, DISTRIBUTED, s, 1 + 0j, 0j)
        delay = cmath.exp(-pipe.travel_time * s)
        for near, far in ((pipe.node, pipe.parent), (pipe.parent, pipe.node)):
            inflow = (own * heads[near] - delay * heads[far]) / (series + 1e-100)
            leaving = (heads[near] + pipe.impedance * inflow) / 2
            arriving = heads[near] - leaving
            angle = (cmath.phase(leaving) - cmath.phase(arriving)) / 2 % math.pi
            has_antinode = angle < abs(s.imag) * pipe.travel_time
            most = max(most, abs(leaving) + abs(arriving) if has_antinode else abs(heads[near]))
    return most
