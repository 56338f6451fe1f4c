"""The map of stability over two parameters."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ...solver.base import Floats, Message, Wording
from ...solver.stability.regions import MapRegion
from ...solver.stability.stability_map import StabilityMap
from ..drawing.figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen
from ..view.scales import Scale

REGION_NAMES = {
    MapRegion.STABLE: Message("stability.region_stable"),
    MapRegion.MARGINAL: Message("stability.region_marginal"),
    MapRegion.UNSTABLE: Message("stability.region_unstable"),
    MapRegion.NO_DELIVERY: Message("stability.region_no_delivery"),
    MapRegion.UNSOLVED: Message("stability.region_unsolved"),
}
_TINTS = {
    MapRegion.STABLE: Pen("good", 11, opacity=0.09),
    MapRegion.MARGINAL: Pen("caution", 11, opacity=0.47),
    MapRegion.UNSTABLE: Pen("danger", 11, opacity=0.62),
    MapRegion.NO_DELIVERY: Pen("muted", 11, opacity=0.25),
    MapRegion.UNSOLVED: Pen("muted", 11, opacity=0.16),
}
"""In grey, each is clearly darker or lighter than its neighbours."""
_EDGES = {
    MapRegion.MARGINAL: Pen("caution", 1.2, "dashed"),
    MapRegion.UNSTABLE: Pen("danger", 2),
    MapRegion.NO_DELIVERY: Pen("muted", 1.2),
    MapRegion.UNSOLVED: Pen("muted", 1.2, "dotted"),
}
_HAIR = 1e-5  # of the map's side
_ROOM = 0.05  # of the map's side: a name goes only where its region is twice as wide


def stability_map(
    chart: StabilityMap, across: Scale, up: Scale, present: tuple[float, float], wording: Wording
) -> Figure:
    def shown(shape: Any) -> Floats:
        points = shape if isinstance(shape, np.ndarray) else shapely.get_coordinates(shape)
        x, y = chart.values(points).T
        return np.column_stack((across.shown(x), up.shown(y)))

    marks: list[Mark] = []
    names = {region: wording.say(REGION_NAMES[region]) for region in chart.regions}
    for region, name in names.items():
        parts = [part for part in shapely.get_parts(chart.area(region)) if part.area]
        marks += [Area(shown(_keyholed(part)), _TINTS[region]) for part in parts]
        if (inner := chart.area(region).buffer(-_ROOM)).area:
            marks.append(Label(shown(inner.point_on_surface()), name, required=True))
    marks += [Line(shown(line), _EDGES[region]) for region, line in _boundaries(chart)]
    here = np.array([(across.shown(present[0]), up.shown(present[1]))])
    marks += [Dots(here, Pen("paper"), 13), Dots(here, Pen("ink"), 9)]
    marks.append(Label(here, wording.say(Message("stability.duty_point")), size=14, required=True))
    x, y = map(tuple, shown(np.array([(0, 0), (1, 1)])).T.tolist())
    legend = [(name, _TINTS[region]) for region, name in names.items()]
    return Figure(Axis(across.title, x), Axis(up.title, y), marks, legend)


def _boundaries(chart: StabilityMap) -> Iterator[tuple[MapRegion, Any]]:
    """Where each region begins. The limit of stability comes last, so that it is never hidden."""
    frame = shapely.box(0, 0, 1, 1).boundary.buffer(_HAIR)
    for region in sorted(chart.regions, key=lambda region: region == MapRegion.UNSTABLE):
        if region in _EDGES:
            edge = chart.reaching[region].boundary.difference(frame)
            edge = edge.intersection(chart.area(region).buffer(_HAIR))
            lines = shapely.get_parts(shapely.line_merge(edge))
            yield from ((region, line) for line in lines if line.length > 10 * _HAIR)


def _keyholed(polygon: Any) -> Floats:
    """One outline of a polygon that also goes round each of its holes."""
    rings = [shapely.get_coordinates(ring) for ring in (polygon.exterior, *polygon.interiors)]
    return np.vstack([part for ring in rings for part in (ring, rings[0][:1])])
