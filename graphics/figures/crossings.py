"""The way of one observer through the plane, from the point that he leaves to the next."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from ...solver.base.arrays import Floats
from ..view.chain import Chain, Leg
from ..view.plane import Plane

if TYPE_CHECKING:
    from ...solver import construction

_SHARES = np.linspace(0, 1, 9)
_BEND = _SHARES * (0.6 + 0.4 * _SHARES)  # the share of the loss, against that of the change in flow
_PARTED = 0.12  # of the surge: a line that is moved further than this has met a cavity


def paths(plane: Plane, chain: Chain, legs: Iterable[Leg]) -> list[Floats]:
    return [np.vstack(_pieces(plane, chain, leg)) for leg in legs]


def _pieces(plane: Plane, chain: Chain, leg: Leg) -> list[Floats]:
    """One for each run of like pipes."""
    pipes, runs = chain.construction.network.pipes, []
    for line in chain.lines(leg):
        if runs and math.isclose(pipes[line.pipe].impedance, pipes[runs[-1][0].pipe].impedance):
            runs[-1].append(line)
        else:
            runs.append([line])
    return [_piece(plane, chain.construction, lines) for lines in runs]


def _piece(
    plane: Plane, run: "construction.Construction", lines: list["construction.Line"]
) -> Floats:
    """It has the slope of the pipe's impedance, and friction bends it to its point.

    A cavity on the way takes it along the vapour line instead.
    """
    first, last = lines[0], lines[-1]
    conduit, sign = run.network.pipes[first.pipe], plane.pipe_signs[first.pipe]
    slope = conduit.impedance * sign * (-1 if first.target.node == conduit.end else 1)
    flow, head = sign * first.origin.flow, first.origin.head
    end_flow, end_head = plane.pipe_signs[last.pipe] * last.target.flow, last.target.head
    off = end_head - head - slope * (end_flow - flow)
    if abs(off) < 1e-4 * abs(end_head - head):
        return plane.points(np.array((flow, end_flow)), np.array((head, end_head)))
    if off > _PARTED * run.surge and (level := _cavity_met(run, lines)) is not None:
        turns = flow + (level - head) / slope, end_flow + (level - end_head) / slope
        flows, heads = (flow, *turns, end_flow), (head, level, level, end_head)
        return plane.points(np.array(flows), np.array(heads))
    change = _SHARES * (end_flow - flow)
    return plane.points(flow + change, head + slope * change + off * _BEND)


def _cavity_met(run: "construction.Construction", lines: list["construction.Line"]) -> float | None:
    """The head in the largest cavity or pocket that is open while these lines are crossed."""
    network, found = run.network, [(0.0, 0.0)]
    during = slice(
        max(lines[0].origin.step, 0) // run.stride, lines[-1].target.step // run.stride + 1
    )
    passed = {line.origin.node for line in lines[1:]}
    for index, air in run.pockets.items():
        if (node := network.elements[index].node) in passed:
            found.append((air[during].max(), network.elevations[node]))
    if run.cavities is not None:
        found += [
            (run.cavities[n][during].max(), network.floors[n]) for n in passed & {*run.cavities}
        ]
        for line in lines:
            extent, floors = run.extents[line.pipe], run.floors[line.pipe]
            deepest = 1 + int(np.argmin((extent.lowest - floors)[1:-1])) if len(floors) > 2 else 0
            found.append((run.voids[line.pipe, during].max(), floors[deepest]))
    volume, head = max(found)
    return float(head) if volume else None
