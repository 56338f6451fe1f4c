"""The path of one observer through the plane, from the point that he leaves to the next."""

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np

from ...solver.base import Floats
from ..view.chain import Chain, ChainLeg
from ..view.plane import Plane

if TYPE_CHECKING:
    from ...solver.construction import Construction, WaveLine

Vertex = tuple[float, float]
"""A flow along the line, and a head."""

_BEND = [(n / 8, n / 8 * (0.6 + 0.05 * n)) for n in range(9)]  # shares of ΔQ and of the loss
_CAVITY_OFFSET = 0.12  # of the surge: a line that is moved further than this has met a cavity


def paths(plane: Plane, chain: Chain, legs: Iterable[ChainLeg]) -> list[Floats]:
    """The path of each leg, in the units shown."""
    if not (vertices := [_leg_path(plane, chain, leg) for leg in legs]):
        return []
    points = plane.points(*np.array([vertex for path in vertices for vertex in path]).T)
    ends = accumulate(map(len, vertices), initial=0)
    return [points[first:last] for first, last in pairwise(ends)]


def _leg_path(plane: Plane, chain: Chain, leg: ChainLeg) -> list[Vertex]:
    """A leg's path, with one piece for each run of pipes of equal impedance."""
    pipes, runs = chain.construction.network.pipes, []
    for line in chain.lines(leg):
        if runs and math.isclose(pipes[line.pipe].impedance, pipes[runs[-1][0].pipe].impedance):
            runs[-1].append(line)
        else:
            runs.append([line])
    return [vertex for lines in runs for vertex in _piece(plane, chain.construction, lines)]


def _piece(plane: Plane, run: "Construction", lines: list["WaveLine"]) -> list[Vertex]:
    """A line of slope ΔH/ΔQ = ±a/gA, which friction bends to its end point.

    If it meets a cavity, it runs along the vapour head for a part of the way instead.
    """
    first, last = lines[0], lines[-1]
    conduit, sign = run.network.pipes[first.pipe], plane.pipe_signs[first.pipe]
    slope = conduit.impedance * sign * (-1 if first.target.node == conduit.end else 1)
    flow, head = sign * first.origin.flow, first.origin.head
    end_flow, end_head = plane.pipe_signs[last.pipe] * last.target.flow, last.target.head
    offset = end_head - head - slope * (end_flow - flow)
    if abs(offset) < 1e-4 * abs(end_head - head):
        return [(flow, head), (end_flow, end_head)]
    if offset > _CAVITY_OFFSET * run.surge and (level := _cavity_met(run, lines)) is not None:
        turns = flow + (level - head) / slope, end_flow + (level - end_head) / slope
        return [(flow, head), *((turn, level) for turn in turns), (end_flow, end_head)]
    change = end_flow - flow
    return [(flow + on * change, head + on * slope * change + lost * offset) for on, lost in _BEND]


def _cavity_met(run: "Construction", lines: list["WaveLine"]) -> float | None:
    """The head in the largest cavity or air pocket that is open while these lines are crossed."""
    if not (run.parts or run.pockets):
        return None
    network, found = run.network, [(0.0, 0.0)]
    first, last = max(lines[0].origin.step, 0), lines[-1].target.step
    during = slice(first // run.stride, last // run.stride + 1)
    passed = {line.origin.node for line in lines[1:]}
    for index, air in run.pockets.items():
        if (node := network.elements[index].node) in passed:
            found.append((air[during].max(), network.elevations[node]))
    if run.cavities is not None:
        for node in passed & {*run.cavities}:
            found.append((run.cavities[node][during].max(), network.vapour_heads[node]))
        for line in lines:
            extent, vapour_heads = run.extents[line.pipe], run.vapour_heads[line.pipe]
            margins = (extent.lowest - vapour_heads)[1:-1]
            deepest = 1 + int(margins.argmin()) if len(margins) else 0
            found.append((run.inner_cavities[line.pipe, during].max(), vapour_heads[deepest]))
    volume, head = max(found)
    return float(head) if volume else None
