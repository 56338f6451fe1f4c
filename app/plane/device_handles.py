"""The handles on the plane: those of a device's curves and keys, and of a pipe's wave speed."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...graphics.drawing.layout import Frame
from ...graphics.figures.characteristics import along, resting_curve
from ...graphics.figures.wave_paths import paths
from ...graphics.view.chain import Chain
from ...graphics.view.plane import Plane
from ...solver.base import Floats, Place, units
from ...solver.case.draft import Draft
from ...solver.curves.characteristic import spline_knots
from ...solver.schema.curve import CurveOf
from ...solver.schema.fields import Quantity, Site, kind_of
from ...solver.schema.schedule import ScheduleOf
from ...solver.schema.written_values import with_values
from ...solver.steady import SteadyState
from ..device_kinds import Handle, device_kind
from ..document.workspace import Selection
from ..editing.pipes import with_pipe_key
from .handles import EditableCurve, Grip


def editable_curves(plane: Plane, index: int, inlet_head: float) -> Iterator[EditableCurve]:
    element = plane.network.elements[index]
    is_pump = bool(element.device.pumping)  # whose curve may be one duty point
    for keys, curve in element.device.curves.items():
        place, spline = ("device", index, *keys), curve.spline
        scale, shift = axes_transform(plane, index, inlet_head, place)
        points = _to_axes(plane, index, inlet_head, curve.array)
        knots = spline_knots(spline.is_curved, 0.1)
        path = np.column_stack(spline.at(knots[(knots >= 0) & (knots <= spline.pieces)]))
        yield EditableCurve(
            Selection("device", element.device.name),
            f"the curve of {element.device.name}",
            plane.scales.case.draft,
            (*place, "points"),
            (points - shift) / scale,
            scale,
            shift,
            _to_axes(plane, index, inlet_head, path),
            plane.colour(element.node),
            fewest=3 if curve.shape == "quadratic" else 2 - is_pump,
        )


def axes_transform(
    plane: Plane, index: int, inlet_head: float, place: Place
) -> tuple[Floats, Floats]:
    """The scale and the shift that take a curve's written numbers to the axes."""
    element = plane.network.elements[index]
    kind = kind_of(type(element.device), "curve")
    assert isinstance(kind, CurveOf)
    columns = zip(*kind.columns(plane.scales.case.draft.get(place)), strict=True)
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


def _to_axes(plane: Plane, index: int, inlet_head: float, points: Floats) -> Floats:
    element = plane.network.elements[index]
    states = device_kind(element.device).curve_on_plane(element.device, points, element.site)
    return plane.curve(index, states, inlet_head)


def device_grips(
    plane: Plane, index: int, steady: SteadyState | None, frame: Frame
) -> Iterator[Grip]:
    element, case = plane.network.elements[index], plane.scales.case
    owner, site = Selection("device", element.device.name), element.site
    sign = plane.outflow_sign(element.node, element.other)
    inlet_head = plane.inlet_head(index, steady)

    def through(handle: Handle, point: Floats) -> Draft | None:
        outflow = sign * plane.scales.across.si(point[0])
        head = plane.scales.up.si(point[1]) - inlet_head
        if (new := handle.solve(outflow, head)) is None:
            return None
        place, kind = ("device", index, handle.key), kind_of(type(element.device), handle.key)
        old = case.draft.get(place)
        if callable(new):
            assert isinstance(kind, ScheduleOf)
            return case.draft.set(place, with_values(old, kind.quantity, site, new))
        assert isinstance(kind, Quantity)
        return case.draft.set(place, kind.write(new, old, site, digits=4))

    for handle in device_kind(element.device).handles(element.device, site):
        path = resting_curve(plane, index, steady)[0]
        label = case.wording.fill(handle.label, name=owner.name)
        for point in along(path, frame.x, frame.y, 21)[round(20 * handle.position) :][:1]:
            colour, grabbed = plane.colour(element.node), path if handle.drags_anywhere else None
            yield Grip(owner, label, point, partial(through, handle), colour, grabbed)


def wave_speed_grips(plane: Plane, chain: Chain, pixel: Floats) -> Iterator[Grip]:
    """A grip on each pipe's longest line in the épure. Turning the line sets the wave speed."""
    if len(plane.network.pipes) > 4:
        return
    legs = [leg for leg in chain.legs_in_full if len(leg.route) == 1]
    lines = paths(plane, chain, legs)
    lengths = (round(math.hypot(*((line[-1] - line[0]) / pixel).tolist())) for line in lines)
    by_length = sorted(zip(lengths, range(len(legs)), strict=True))
    longest = {legs[i].route[0][0]: lines[i] for length, i in by_length if length > 60}
    for index, path in longest.items():
        owner = Selection("pipe", plane.network.pipes[index].whole)
        point = path[6] if len(path) > 6 else path[0] + 0.78 * (path[1] - path[0])
        through = partial(_with_turned_line, plane, index, path[0], point)
        yield Grip(owner, f"Set the wave speed of {owner.name}", point, through, "muted")


def _with_turned_line(
    plane: Plane, index: int, origin: Floats, held: Floats, point: Floats
) -> Draft | None:
    """The draft in which a pipe's line is turned about `origin`, from `held` to `point`."""
    case = plane.scales.case
    across, up = np.abs(point - origin) * np.abs(held - origin)[::-1]
    if not across or not up:
        return None
    speed = np.clip(up / across * case.pipes[index].wave_speed, 20, 6000)
    index = case.written_index(case.pipes[index])
    old = case.draft.get(("pipe", index, "wave_speed"))
    written = Quantity(units.VELOCITY).write(speed, old, Site(), 3)
    return with_pipe_key(case, case.draft, index, "wave_speed", written)
