"""The characteristic of each moving device, as it stood when it fixed each point on show."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ...solver.base import Floats
from ...solver.network.graph import NOWHERE
from ..drawing.figure import Label, Line, Mark, Pen, Range
from ..drawing.geometry import clipped, spread
from ..view.chain import Chain
from ..view.plane import Plane

_CLEAR = 0.04  # of the axes: how far from any other curve a time must stand
_AROUND = -0.02, -0.02, 1.02, 1.02  # of the axes: what is kept of a curve
_FINE = 2e-4  # of the axes: how far a curve may be simplified
_STUB = 0.035  # of the width: how much shows of a tank's curve, so that many do not crowd it

Visits = dict[tuple[int, int], float]
"""The horizontal coordinate of each point, by its node and its step."""


@dataclass(frozen=True, eq=False, kw_only=True)
class TimedCurve(Line):
    """The thin curve of an element at one step, which the window lets the user drag."""

    element: int
    step: int


def moving_curves(
    plane: Plane, chain: Chain, visits: Visits, x: Range, y: Range, timed: bool, is_moving: bool
) -> Iterator[Mark]:
    """Draw the curves, with their times if `timed`. Protection shows as stubs, except in a drag."""
    run, network = chain.construction, chain.construction.network
    for index, element in enumerate(network.elements):
        together = network.elements_at(element.node) if element.other == NOWHERE else [index]
        if index != together[0] or element.device.name in plane.hidden:
            continue
        devices = [network.elements[each].device for each in together]
        is_protected = any(device.is_protection for device in devices)
        moves = index in run.poses or any(d.is_operated or d.controlled for d in devices)
        if not (moves or is_protected or together[1:]) or element.node not in chain.nodes:
            continue
        if is_protected and is_moving:
            continue
        places = {step: across for (node, step), across in visits.items() if node == element.node}
        curves = _curves(plane, chain, together, list(places))
        pen = Pen(plane.colour(element.node), 1, opacity=0.8)
        if is_protected:
            for step, curve in curves.items():
                outflow = sum(run.at(run.outflows[each], step) for each in together)
                reach = _STUB * (x[1] - x[0])
                middle = places[step]  # at an inner node, plus what flows on
                curve[:, 0] += middle - plane.curve(index, np.array([(outflow, 0)]))[0, 0]
                stub = clipped(curve, (middle - reach, y[0], middle + reach, y[1]))
                yield from (Line(part, pen) for part in stub)
        elif timed:
            curves.setdefault(0, _extended(plane.curve(index, run.curve(index, 0))))
            yield from _labelled_with_times(plane, chain, index, curves, pen, x, y)
        else:
            yield from (Line(curve, pen) for step, curve in curves.items() if step)


def _labelled_with_times(
    plane: Plane, chain: Chain, index: int, curves: dict[int, Floats], pen: Pen, x: Range, y: Range
) -> Iterator[Mark]:
    """Each curve after step 0, with its time wherever no other curve could be meant."""
    origin, size = np.array((x[0], y[0])), np.array((x[1] - x[0], y[1] - y[0]))
    in_view = {step: clipped((c - origin) / size, _AROUND, _FINE) for step, c in curves.items()}
    seen = {step: parts for step, parts in in_view.items() if parts}
    outlines = {step: shapely.MultiLineString(parts) for step, parts in seen.items()}
    for step in filter(None, seen):
        spots, others = spread(seen[step], 14), [outlines[each] for each in seen if each != step]
        crowded = shapely.dwithin(np.asarray(shapely.points(spots))[:, None], others, _CLEAR)
        clear = ~crowded.any(axis=1) & (np.abs(spots - 0.5).max(axis=1) < 0.48)
        time = plane.scales.time.text(chain.time(step), 3)
        for part in seen[step]:
            yield TimedCurve(part * size + origin, pen, element=index, step=step)
        yield Label(spots[clear] * size + origin, time, colour=pen.colour, size=11)


def _curves(plane: Plane, chain: Chain, together: list[int], steps: list[int]) -> dict[int, Floats]:
    """The distinct curves by step. Several devices at one node show as their sum."""
    run, first = chain.construction, together[0]
    element, curves = run.network.elements[first], {}
    devices = [run.network.elements[each].device for each in together]
    is_alone = len(devices) == 1 and not devices[0].is_protection
    is_bold_at_rest = is_alone or all(device.pumping for device in devices)
    seen = [[run.pose(each, 0) for each in together]] if is_bold_at_rest else []
    for step in steps:
        if (poses := [run.pose(each, step) for each in together]) in seen:
            continue
        seen.append(poses)
        posed = [run.drawings[i].posed(*pose) for i, pose in zip(together, poses, strict=True)]
        vertices = _sum([_extended(curve) for curve in posed]) if posed[1:] else posed[0]
        if vertices is not None:
            beyond = 0.0 if element.other == NOWHERE else run.at(run.heads[element.other], step)
            curves[step] = _extended(plane.curve(first, vertices, beyond))
    return curves


def _sum(polylines: list[Floats]) -> Floats | None:
    """Flows added at equal head. None if a curve folds or runs level, and so has no single flow."""
    rising = [line if line[-1, 1] > line[0, 1] else line[::-1] for line in polylines]
    if any((np.diff(line[:, 1]) < 0).any() or line[0, 1] == line[-1, 1] for line in rising):
        return None
    heads = np.unique(np.concatenate([line[:, 1] for line in rising]))
    low, high = max(line[0, 1] for line in rising), min(line[-1, 1] for line in rising)
    heads = heads[(low <= heads) & (heads <= high)]
    flows = np.sum([np.interp(heads, line[:, 1], line[:, 0]) for line in rising], axis=0)
    return np.column_stack((flows, heads)) if len(heads) > 1 else None


def _extended(polyline: Floats) -> Floats:
    ends, inner = polyline[[0, -1]], polyline[[1, -2]]
    far = ends + 1e5 * (ends - inner)
    return np.concatenate((far[:1], polyline, far[1:]))
