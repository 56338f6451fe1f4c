"""The handles of drawn curves."""

from collections.abc import Iterator

import numpy as np

from ...graphics.view.plane import Plane
from ...solver import Case
from ...solver.base.arrays import Floats
from ...solver.base.errors import Place
from ...solver.case.draft import Draft
from ...solver.curves.characteristic import spline_knots
from ...solver.schema.curve import Curve, CurveOf
from ...solver.schema.fields import kind_of
from ..device_kinds import device_kind
from ..document.workspace import Selection
from .handles import Grip, Strand


def curve_strands(case: Case, plane: Plane, index: int, beyond: float) -> Iterator[Strand]:
    for keys, curve in plane.network.elements[index].device.curves.items():
        yield _strand(case, plane, index, beyond, ("device", index, *keys), curve)


def placing(
    case: Case, plane: Plane, index: int, beyond: float, place: Place
) -> tuple[Floats, Floats]:
    """The scale and the shift that take a curve's written numbers to the axes."""
    element = plane.network.elements[index]
    kind = kind_of(type(element.device), "curve")
    assert isinstance(kind, CurveOf)
    columns = zip(*kind.columns(case.draft.get(place)), strict=True)
    scale, offset = np.array([column.conversion(unit, element.site) for column, unit in columns]).T
    origin, unit = _to_axes(plane, index, beyond, np.array([offset, offset + scale]))
    return unit - origin, origin


def scale_grip(strand: Strand, pixel: Floats) -> Grip:
    """A handle outside a curve's top right corner, which stretches it from zero flow and head."""
    corner = strand.points.max(axis=0) + np.abs(pixel) * 14
    reach = corner - strand.shift

    def through(point: Floats) -> Draft | None:
        factors = np.round((point - strand.shift) / np.where(reach == 0, 1, reach), 3)
        return strand.with_numbers(strand.numbers * factors) if (factors > 0).all() else None

    return Grip(strand.owner, f"Scale {strand.name}", corner, through, "muted", shape="square")


def _strand(
    case: Case, plane: Plane, index: int, beyond: float, place: Place, curve: Curve
) -> Strand:
    element = plane.network.elements[index]
    scale, shift = placing(case, plane, index, beyond, place)
    points = _to_axes(plane, index, beyond, curve.array)
    knots = spline_knots(curve.spline.bent, 0.1)
    path = np.column_stack(curve.spline.at(knots[(knots >= 0) & (knots <= curve.spline.pieces)]))
    return Strand(
        Selection("device", element.device.name),
        f"the curve of {element.device.name}",
        case.draft,
        (*place, "points"),
        (points - shift) / scale,
        scale,
        shift,
        _to_axes(plane, index, beyond, path),
        plane.colour(element.node),
        fewest=3 if curve.shape == "quadratic" else 2 - element.device.delivers,
    )


def _to_axes(plane: Plane, index: int, beyond: float, points: Floats) -> Floats:
    element = plane.network.elements[index]
    states = device_kind(element.device).curve_on_plane(element.device, points, element.site)
    return plane.curve(index, states, beyond)
