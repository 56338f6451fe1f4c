"""Stability in the plane, and its map over two parameters."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ...solver.arrays import Floats
from ...solver.stability.analysis import Stability
from ...solver.stability.chart import Chart
from ...solver.stability.linear import NEUTRAL
from ...solver.stability.stretches import Stretches
from ...solver.steady import SteadyState
from ...solver.units import show
from ..figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen
from ..plane import Plane
from ..scales import Scale
from .characteristics import operating_point

VERDICT_COLOURS = {"stable": "good", "neutral": "caution", "unstable": "danger"}
_BAND = Pen("danger", 13, opacity=0.25)
_MOST_MARKED = 4  # limits or summits on one curve; more would bury it


def shading(plane: Plane, stability: Stability) -> Iterator[Line]:
    for stretches in _on_show(plane, stability):
        for low, high in stretches.unstable:
            positions = np.union1d(np.linspace(low, high, 60), np.arange(np.ceil(low), high))
            yield Line(_on_curve(plane, stretches, positions), _BAND)


def verdicts(
    plane: Plane, states: list[SteadyState], stability: Stability, always: bool = False
) -> Iterator[Mark]:
    """The verdict on each operating point, and the limits on each curve.

    Where all is stable, the words give way to the épure's own labels unless they are `always`
    wanted.
    """
    scales, unsettled = plane.scales, any(point.word != "stable" for point in stability.points)
    for rank, (state, verdict) in enumerate(zip(states, stability.points, strict=True)):
        point, colour = operating_point(plane, state), VERDICT_COLOURS[verdict.word]
        yield Dots(point, Pen(colour, 2.4 if verdict is stability.duty else 1.4), 13, filled=False)
        if verdict.word == "unstable":
            yield Dots(point, Pen(colour, 1.6), 8, "cross")
        period = f", {scales.time.text(verdict.period, 3)}" if verdict.period else ""
        text = f"{verdict.word}: ×{show(verdict.per_round_trip, 3)}{period}"
        yield Label(
            point,
            text,
            colour=colour,
            size=12.5,
            key=f"verdict {rank + 1}",
            required=always or unsettled,
        )
    for stretches in _on_show(plane, stability):
        true, lumped = (
            stretches.limits(stretches.unstable),
            stretches.limits(stretches.unstable_lumped),
        )
        marked = {"limit": true, "Schnyder's limit": lumped, "summit": stretches.summits}
        names: dict[float, list[str]] = {}
        for name, positions in marked.items():
            for position in positions[:_MOST_MARKED] if true or lumped else ():
                names.setdefault(
                    next((p for p in names if abs(p - position) < 1e-3), position), []
                ).append(name)
        for position, together in names.items():
            point, colour = (
                _on_curve(plane, stretches, [position]),
                "danger" if "limit" in together else "ink",
            )
            name = " and ".join(
                n for n in together if n != "Schnyder's limit" or "limit" not in together
            )
            yield Dots(point, Pen(colour, 1.4), 7, "diamond")
            where = scales.across.text(scales.across.si(point[0, 0]))
            yield Label(
                point,
                f"{name} {where}",
                colour=colour,
                size=12,
                required=always,
                key=f"{name} {position:.1f}",
            )


def stability_map(chart: Chart, across: Scale, up: Scale, present: tuple[float, float]) -> Figure:
    import contourpy

    x, y, solved = across.shown(chart.x), up.shown(chart.y), np.isfinite(chart.growth.T)
    origin, cell = np.array((x[0], y[0])), np.array((x[1] - x[0], y[1] - y[0]))

    def region(field: Floats, tolerance: float) -> Any:
        """Where a field is positive, in cells, without the steps of the grid."""
        rings: Any = contourpy.contour_generator(z=field, fill_type="OuterOffset").filled(0, np.inf)
        polygons = [np.split(points, offsets[1:-1]) for points, offsets in zip(*rings, strict=True)]
        whole = shapely.union_all(
            [shapely.Polygon(outer, holes).buffer(0) for outer, *holes in polygons]
        )
        return whole.simplify(tolerance)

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
    for area, pen in (
        (none, Pen("muted", 1.2, "dashed")),
        (unstable.difference(none), Pen("danger", 2)),
    ):
        edge = area.boundary.difference(frame.boundary.buffer(0.01)) if not area.is_empty else area
        edge = edge if area is none else edge.difference(none.buffer(0.05))
        lines = shapely.get_parts(shapely.line_merge(edge))
        marks += [Line(shapely.get_coordinates(line) * cell + origin, pen) for line in lines]
    here = np.array([(across.shown(present[0]), up.shown(present[1]))])
    marks += [Dots(here, Pen("ink"), 9), Label(here, "this case", size=14, required=True)]
    return Figure(Axis(across.title, (x[0], x[-1])), Axis(up.title, (y[0], y[-1])), marks)


def _on_show(plane: Plane, stability: Stability) -> list[Stretches]:
    return [stretches for name, stretches in stability.curves.items() if name not in plane.hidden]


def _on_curve(plane: Plane, stretches: Stretches, positions: Any) -> Floats:
    element = stretches.element
    points = plane.network.resting_curves[element](np.array(positions, dtype=float))
    return plane.curve(element, points, plane.beyond(element, stretches.state))


def _spread_into_gaps(field: Floats) -> Floats:
    """Give the places without a value that of a neighbour, so that no contour runs along them."""
    field = field.copy()
    for _ in range(2):
        padded = np.pad(field, 1, constant_values=np.nan)
        around = np.fmax.reduce(
            [padded[:-2, 1:-1], padded[2:, 1:-1], padded[1:-1, :-2], padded[1:-1, 2:]]
        )
        field = np.where(np.isnan(field), around, field)
    return np.nan_to_num(field, nan=-1)


def _keyholed(polygon: Any) -> Floats:
    """One outline that also goes round each hole."""
    rings = [shapely.get_coordinates(ring) for ring in (polygon.exterior, *polygon.interiors)]
    return np.vstack([part for ring in rings for part in (ring, rings[0][:1])])
