"""Dragging a curve to work its device: a pump's for its speed, and a thin one for its law."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ...graphics.drawing.figure import Mark
from ...graphics.drawing.layout import Frame
from ...graphics.figures.moving_curves import TimedCurve
from ...graphics.view.chain import Chain
from ...graphics.view.plane import Plane
from ...solver import Case
from ...solver.base import Floats, units
from ...solver.case.draft import Draft
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device
from ...solver.network.graph import NOWHERE
from ...solver.schema.fields import Quantity, kind_of
from ...solver.schema.schedule import ScheduleOf
from ...solver.schema.written_values import with_values
from ..device_kinds import device_kind
from ..document.workspace import Selection
from ..editing.schedules import passing_through
from .handles import EditableCurve, Grip

_SPEEDS = 0.31, 2.0  # between which a pump's curve can be dragged
_TRIALS = 201  # values of a law, among which a drag chooses


def speed_grip(case: Case, index: int, curve: EditableCurve) -> Grip:
    """Sets the speed at which a pump's curve passes through the pointer, by the affinity laws."""
    pump, place = case.devices[index], ("device", index, "speed")
    law, quantity = pump.schedules["speed"], _quantity(pump, "speed")
    is_running = device_kind(pump).is_drawn_as_it_starts(pump)
    on_show = law.first if is_running else 1.0

    def running(speeds: Schedule) -> float:
        return speeds.first if is_running else float(speeds.values.max())

    def through(point: Floats) -> Draft | None:
        path = curve.path - curve.shift
        size = np.abs(path).max(axis=0)
        if not (size.all() and running(law)):
            return None
        # Against Q², homologous points lie on a ray, as far out as the square of the speed.
        fine = shapely.get_coordinates(shapely.LineString(path / size).segmentize(0.01))
        flows, heads = np.vstack((fine, (point - curve.shift) / size)).T
        squares = flows * np.abs(flows) * np.sign(flows[:-1].sum())
        angles, radii = np.arctan2(heads, squares), np.hypot(heads, squares)
        order = np.argsort(angles[:-1])
        ratio = radii[-1] / max(np.interp(angles[-1], angles[order], radii[order]), 1e-9)
        factor = round(float(np.clip(on_show * ratio**0.5, *_SPEEDS)), 3) / running(law)
        written, site = case.draft.get(place, 1), case.site_of(pump)
        return case.draft.set(place, with_values(written, quantity, site, lambda n: n * factor))

    def value(now: Case) -> str:
        pumping = now.devices[index].pumping
        assert pumping
        speed, trip = running(pumping.speed), pumping.trip
        rpm = f", {speed * trip.rated_speed * 30 / np.pi:.0f} rpm" if trip else ""
        return f"speed {units.show(100 * speed)} %{rpm}"

    middle = curve.path[len(curve.path) // 2]
    label = f"Change the speed of {pump.name}"
    return Grip(curve.owner, label, middle, through, curve.colour, value=value)


def law_grips(plane: Plane, chain: Chain, marks: Iterable[Mark], frame: Frame) -> Iterator[Grip]:
    """A grip along each thin curve that one schedule alone puts where it is."""
    network = plane.network
    for mark in (mark for mark in marks if isinstance(mark, TimedCurve)):
        element = network.elements[mark.element]
        device = element.device
        keys = [key for key, schedule in device.schedules.items() if schedule.moves]
        is_manoeuvre = len(keys) == 1 and device.schedules[keys[0]].moving_rows  # and no sine
        is_alone = device.in_line or len(network.elements_at(element.node)) == 1
        if is_manoeuvre and is_alone and not device.reading:
            law = _LawAtAnInstant(plane, chain, mark, keys[0], frame)
            label = f"Change the {plane.scales.case.wording.term(keys[0])} of {device.name}"
            owner, start = Selection("device", device.name), mark.points[0]
            yield Grip(owner, label, start, law.through, "", mark.points, None, law.value)


@dataclass(eq=False)
class _LawAtAnInstant:
    """The value that a schedule has at the instant of one thin curve."""

    plane: Plane
    chain: Chain
    curve: TimedCurve
    key: str
    frame: Frame

    def through(self, point: Floats) -> Draft:
        gaps = shapely.distance(self._curves, shapely.points(self.frame.to_pixels(point)))
        value = float(self._values[np.argmin(gaps)])
        case, index = self.plane.scales.case, self.curve.element
        return passing_through(case, index, self.key, self._time, value)

    def value(self, now: Case) -> str:
        device, scales = now.devices[self.curve.element], self.plane.scales
        value = float(device.schedules[self.key].at(np.array([self._time + 1e-9]))[0])
        dimension = _quantity(device, self.key).at(now.site_of(device)).dimension
        is_share = dimension is units.RATIO
        text = (
            f"{units.show(100 * value, 3)} %" if is_share else scales.of("", dimension).text(value)
        )
        return f"{now.wording.term(self.key)} {text} at {scales.time.text(self._time, 3)}"

    @property
    def _time(self) -> float:
        return units.rounded(self.chain.time(self.curve.step), 4)

    @cached_property
    def _values(self) -> Floats:
        element = self.plane.network.elements[self.curve.element]
        values = element.device.schedules[self.key].values
        if _quantity(element.device, self.key).dimension is units.RATIO:
            return np.linspace(0, max(values.max(), 1), _TRIALS)
        return np.linspace(values.min(), values.max(), _TRIALS) * 2 - values[[0, -1]].mean()

    @cached_property
    def _curves(self) -> list[shapely.LineString]:
        """The device's curve at each of those values, in pixels."""
        index, run = self.curve.element, self.chain.construction
        element = self.plane.network.elements[index]
        instants = self._time + 1e-9 * max(self._time, 1) * np.arange(_TRIALS)
        sweep = Schedule(tuple(zip(instants.tolist(), self._values.tolist(), strict=True)))
        swept = element.device.model_copy(update={self.key: sweep}).characteristic(element.site)
        knots = swept.knots(0.05)
        knots = np.r_[knots[0] - 1e4, knots, knots[-1] + 1e4]
        other = element.other
        beyond = 0.0 if other == NOWHERE else run.at(run.heads[other], self.curve.step)
        curves = (self.plane.curve(index, swept.at(time)(knots), beyond) for time in instants)
        return [shapely.LineString(self.frame.to_pixels(curve)) for curve in curves]


def _quantity(device: Device, key: str) -> Quantity:
    kind = kind_of(type(device), key)
    assert isinstance(kind, ScheduleOf)
    return kind.quantity
