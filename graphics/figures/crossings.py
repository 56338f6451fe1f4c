"""The way of one observer through the plane, from the point that he leaves to the next."""

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np

from ...solver.base.arrays import Floats
from ..view.chain import Chain, Leg
from ..view.plane import Plane

if TYPE_CHECKING:
    from ...solver import construction

Vertex = tuple[float, float]
"""A flow along the line, and a head."""

_BEND = [(n / 8, n / 8 * (0.6 + 0.05 * n)) for n in range(9)]  # shares of the change, and the loss
_PARTED = 0.12  # of the surge: a line that is moved further than this has met a cavity


def paths(plane: Plane, chain: Chain, legs: Iterable[Leg]) -> list[Floats]:
    """In the units shown."""
    if not (ways := [_way(plane, chain, leg) for leg in legs]):
        return []
    points = plane.points(*np.array([vertex for way in ways for vertex in way]).T)
    ends = accumulate(map(len, ways), initial=0)
    return [points[first:last] for first, last in pairwise(ends)]


def _way(plane: Plane, chain: Chain, leg: Leg) -> list[Vertex]:
    """It has a piece for each run of like pipes."""
    pipes, runs = chain.construction.network.pipes, []
    for line in chain.lines(leg):
        if runs and math.isclose(pipes[line.pipe].impedance, pipes[runs[-1][0].pipe].impedance):
            runs[-1].append(line)
        else:
            runs.append([line])
    return [vertex for lines in runs for vertex in _piece(plane, chain.construction, lines)]


def _piece(
    plane: Plane, run: "construction.Construction", lines: list["construction.Line"]
) -> list[Vertex]:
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
        return [(flow, head), (end_flow, end_head)]
    if off > _PARTED * run.surge and (level := _cavity_met(run, lines)) is not None:
        turns = flow + (level - head) / slope, end_flow + (level - end_head) / slope
        return [(flow, head), *((turn, level) for turn in turns), (end_flow, end_head)]
    change = end_flow - flow
    return [(flow + on * change, head + on * slope * change + lost * off) for on, lost in _BEND]


def _cavity_met(run: "construction.Construction", lines: list["construction.Line"]) -> float | None:
    """The head in the largest cavity or pocket that is open while these lines are crossed."""
    if run.cavities is None and not run.pockets:
        return None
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
