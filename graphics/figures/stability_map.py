"""The map of stability over two parameters."""

from typing import Any

import numpy as np
import shapely

from ...solver.base import Floats
from ...solver.modes.linearised import NEUTRAL
from ...solver.stability.stability_map import StabilityMap
from ..drawing.figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen
from ..view.scales import Scale


def stability_map(
    chart: StabilityMap, across: Scale, up: Scale, present: tuple[float, float]
) -> Figure:
    import contourpy

    x, y, solved = across.shown(chart.x), up.shown(chart.y), np.isfinite(chart.growth.T)
    origin, cell = np.array((x[0], y[0])), np.array((x[1] - x[0], y[1] - y[0]))

    def region(field: Floats, tolerance: float) -> Any:
        """Where a field is positive, in cells, without the steps of the grid."""
        rings: Any = contourpy.contour_generator(z=field, fill_type="OuterOffset").filled(0, np.inf)
        polygons = [np.split(points, offsets[1:-1]) for points, offsets in zip(*rings, strict=True)]
        parts = [shapely.Polygon(outer, holes).buffer(0) for outer, *holes in polygons]
        return shapely.union_all(parts).simplify(tolerance)

    excess = np.tanh(chart.growth.T - NEUTRAL)
    none = region(np.where(solved, -1.0, 1.0), 0.8)
    unstable = region(_spread_into_gaps(excess), 0.08).difference(none)
    frame = shapely.box(0, 0, len(x) - 1, len(y) - 1)
    areas = (
        ("stable", frame.difference(unstable).difference(none), Pen("good", opacity=0.1)),
        ("unstable", unstable, Pen("danger", opacity=0.28)),
        ("no steady state", none, Pen("muted", opacity=0.16)),
    )
    marks: list[Mark] = []
    for name, area, pen in areas:
        parts = [part for part in shapely.get_parts(area) if part.area > 0.2]
        marks += [Area(_keyholed(part) * cell + origin, pen) for part in parts]
        if parts:
            widest = max(parts, key=lambda part: part.area)
            inside = shapely.get_coordinates(widest.point_on_surface()) * cell + origin
            marks.append(Label(inside, name, colour=pen.colour, required=True))
    outlined = (none, Pen("muted", 1.2, "dashed")), (unstable.difference(none), Pen("danger", 2))
    for area, pen in outlined:
        edge = area.boundary.difference(frame.boundary.buffer(0.01)) if not area.is_empty else area
        edge = edge if area is none else edge.difference(none.buffer(0.05))
        lines = shapely.get_parts(shapely.line_merge(edge))
        marks += [Line(shapely.get_coordinates(line) * cell + origin, pen) for line in lines]
    here = np.array([(across.shown(present[0]), up.shown(present[1]))])
    marks += [Dots(here, Pen("ink"), 9), Label(here, "this case", size=14, required=True)]
    return Figure(Axis(across.title, (x[0], x[-1])), Axis(up.title, (y[0], y[-1])), marks)


def _spread_into_gaps(field: Floats) -> Floats:
    """Give the cells without a value that of a neighbour, so that no contour runs along them."""
    field = field.copy()
    for _ in range(2):
        padded = np.pad(field, 1, constant_values=np.nan)
        neighbours = [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
        field = np.where(np.isnan(field), np.fmax.reduce(neighbours), field)
    return np.nan_to_num(field, nan=-1)


def _keyholed(polygon: Any) -> Floats:
    """One outline of a polygon that also goes round each of its holes."""
    rings = [shapely.get_coordinates(ring) for ring in (polygon.exterior, *polygon.interiors)]
    return np.vstack([part for ring in rings for part in (ring, rings[0][:1])])
