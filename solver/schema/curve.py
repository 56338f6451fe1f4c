"""A curve of head against flow, as the user drew it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from operator import ne
from typing import Any

import numpy as np

from ..base import CaseError, Floats, Key, Message, limits, units
from ..base.quantities import require_size
from ..curves.spline import Spline
from .fields import Choice, FlowRate, Head, Kind, Quantity, Site, check_keys, is_list_of_tables
from .point_lists import read_pairs, units_of_columns
from .schedule import INSTANT

SHAPES = Choice(("linear", "smooth", "quadratic"))


@dataclass(frozen=True)
class Curve:
    """Points of flow and head in drawing order, and the shape that joins them."""

    points: tuple[tuple[float, float], ...]
    shape: str = "linear"
    by_velocity: bool = False
    """Whether the flows were written as velocities, and so depend on a bore."""
    shut_off_ratio: float = 4 / 3
    """For a pump's single duty point: the head at no flow, over the head of that point."""

    @cached_property
    def array(self) -> Floats:
        return np.fromiter(chain.from_iterable(self.points), float).reshape(-1, 2)

    @cached_property
    def spline(self) -> Spline:
        """The curve as a spline that starts at the end of lower flow, however it was drawn."""
        if len(self.points) == 1:  # a parabola through a pump's duty point
            ratio = self.shut_off_ratio
            run_out = round((ratio / (ratio - 1)) ** 0.5, 12)
            return Spline.quadratic(self.array * [(0, ratio), (1, 1), (run_out, 0)])
        if self.shape == "quadratic":
            return Spline.quadratic(self.array)
        points = self.array[[True, *map(ne, self.points, self.points[1:])]]
        points = points if self.points[0] <= self.points[-1] else points[::-1]
        return Spline.smooth(points) if self.shape == "smooth" else Spline.linear(points)


class FlowAsVelocity(Quantity):
    """A flow, written as the velocity in the pipe."""

    def conversion(self, unit: str, site: Site) -> tuple[float, float]:
        return super().conversion(unit, site)[0] * site.area, 0.0


@dataclass(frozen=True)
class CurveOf(Kind):
    """Reads `{ flow = "L/s", head = "m", shape = "linear", points = [[q, h], ...] }`."""

    head: Head
    takes_a_point: bool = False
    """Whether a single point is accepted, as a pump's duty point."""

    @property
    def keys(self) -> tuple[str, ...]:
        return "flow", "velocity", "head", "pressure", "shape", "points"

    def columns(self, written: dict[str, Any]) -> tuple[tuple[Quantity, Quantity], tuple[str, str]]:
        """The quantities and the units of the two numbers in a point."""
        for key, other in (("flow", "velocity"), ("head", "pressure")):
            if key in written and other in written:
                raise CaseError(Message("points.two_units", key=Key(key), other=Key(other)))
        across = FlowAsVelocity(units.VELOCITY) if "velocity" in written else FlowRate()
        across_key = "velocity" if "velocity" in written else "flow"
        up_key = "pressure" if "pressure" in written else "head"
        across_unit, up_unit = units_of_columns(written, across_key, up_key)
        if "pressure" in written:
            require_size(up_unit, units.PRESSURE)
        return (across, self.head), (across_unit, up_unit)

    def read(self, written: object, site: Site) -> Curve:
        if not isinstance(written, dict):
            flow = FlowRate().at(site)
            example = {"flow": flow.usual or flow.dimension.si, "head": site.head.si}
            raise CaseError(Message("points.not_a_curve", **example))
        check_keys(written, self.keys)
        shape = SHAPES.read(written.get("shape", "linear"), site)
        points = read_pairs(written.get("points"), *self.columns(written), site)
        if self.takes_a_point and len(points) == 1:
            if min(points[0]) <= 0:
                raise CaseError(Message("points.bad_duty_point"))
        elif len(set(points)) < 2:
            raise CaseError(Message("points.curve_needs_two"))
        elif shape == "quadratic" and len({flow for flow, _ in points}) < 3:
            raise CaseError(Message("points.quadratic_needs_three"))
        return Curve(points, shape, "velocity" in written)


LaterCurves = tuple[tuple[float, Curve], ...]
"""Curves that hold at later instants, each with its time (s)."""


@dataclass(frozen=True)
class LaterOf(Kind):
    """Reads a list of curves, each with a `time` beside its other keys."""

    curve: CurveOf

    def read(self, written: object, site: Site) -> LaterCurves:
        if not is_list_of_tables(written) or not all("time" in table for table in written):
            raise CaseError(Message("points.not_timed_curves"))
        if (count := len(written)) > limits.CURVES:
            raise CaseError(Message("points.too_many_curves", count=count, most=limits.CURVES))
        later: list[tuple[float, Curve]] = []
        for index, table in enumerate(written):
            try:
                time = INSTANT.read(table["time"], site)
                if later and time < later[-1][0]:
                    raise CaseError(Message("points.curve_back_in_time"))
                curve = {key: value for key, value in table.items() if key != "time"}
                later.append((time, self.curve.read(curve, site)))
            except CaseError as error:
                message = Message("points.within_curve", number=index + 1, cause=error.message)
                raise CaseError(message) from None
        return tuple(later)
