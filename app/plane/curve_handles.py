"""The handles of a device's drawn curves."""

from collections.abc import Iterator

import numpy as np

from ...graphics.view.plane import Plane
from ...solver import Case
from ...solver.base import Floats, Place
from ...solver.case.draft import Draft
from ...solver.curves.characteristic import spline_knots
from ...solver.schema.curve import Curve, CurveOf
from ...solver.schema.fields import kind_of
from ..device_kinds import device_kind
from ..document.workspace import Selection
from .handles import EditableCurve, Grip


def editable_curves(
    case: Case, plane: Plane, index: int, inlet_head: float
) -> Iterator[EditableCurve]:
    for keys, curve in plane.network.elements[index].device.curves.items():
        yield _editable(case, plane, index, inlet_head, ("device", index, *keys), curve)


def axes_transform(
    case: Case, plane: Plane, index: int, inlet_head: float, place: Place
) -> tuple[Floats, Floats]:
    """The scale and the shift that take a curve's written numbers to the axes."""
    element = plane.network.elements[index]
    kind = kind_of(type(element.device), "curve")
    assert isinstance(kind, CurveOf)
    columns = zip(*kind.columns(case.draft.get(place)), strict=True)
    scale, offset = np.array([column.conversion(unit, element.site) for column, unit in columns]).T
    origin, unit = _to_axes(plane, index, inlet_head, np.array([offset, offset + scale]))
    return unit - origin, origin


def scale_grip(curve: EditableCurve, pixel: Floats) -> Grip:
    """A grip outside a curve's top right corner, which scales it about zero flow and head."""
    corner = curve.points.max(axis=0) + np.abs(pixel) * 14
    reach = corner - curve.shift

    def through(point: Floats) -> Draft | None:
        factors = np.round((point - curve.shift) / np.where(reach == 0, 1, reach), 3)
        return curve.with_numbers(curve.numbers * factors) if (factors > 0).all() else None

    return Grip(curve.owner, f"Scale {curve.name}", corner, through, "muted", shape="square")


def _editable(
    case: Case, plane: Plane, index: int, inlet_head: float, place: Place, curve: Curve
) -> EditableCurve:
    element = plane.network.elements[index]
    scale, shift = axes_transform(case, plane, index, inlet_head, place)
    points = _to_axes(plane, index, inlet_head, curve.array)
    knots = spline_knots(curve.spline.is_curved, 0.1)
    path = np.column_stack(curve.spline.at(knots[(knots >= 0) & (knots <= curve.spline.pieces)]))
    is_pump = bool(element.device.pumping)  # whose curve may be one duty point
    return EditableCurve(
        Selection("device", element.device.name),
        f"the curve of {element.device.name}",
        case.draft,
        (*place, "points"),
        (points - shift) / scale,
        scale,
        shift,
        _to_axes(plane, index, inlet_head, path),
        plane.colour(element.node),
        fewest=3 if curve.shape == "quadratic" else 2 - is_pump,
    )


def _to_axes(plane: Plane, index: int, inlet_head: float, points: Floats) -> Floats:
    element = plane.network.elements[index]
    states = device_kind(element.device).curve_on_plane(element.device, points, element.site)
    return plane.curve(index, states, inlet_head)
