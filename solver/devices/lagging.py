"""A check valve that lets some flow back before it shuts, on its own or at a pump."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..schema.chart import Chart, ChartOf
from ..schema.fields import Quantity, Site
from .base import Device, Record, Remark
from .dynamics import STATIC, Dynamics, chart_of

KEYS = ("closing_velocity", "closing_time", "closing_curve")
ClosingTime = Annotated[float, Quantity(units.TIME, "not negative", plausible=(0, 600))]
ClosingCurve = Annotated[
    Chart | None,
    ChartOf(
        ("deceleration", "velocity"),
        (Quantity(units.ACCELERATION, "not negative"), Quantity(units.VELOCITY, "not negative")),
        example=((2, 0.1), (10, 0.5)),
    ),
]
_FAR = 1e4  # times its last deceleration, to which a maker's curve is carried on


class Lagging(Device):
    if TYPE_CHECKING:  # each kind has these keys, at its own place in its form
        closing_velocity: float
        closing_time: float
        closing_curve: Chart | None

    @property
    def lag_keys(self) -> list[str]:
        return [key for key in KEYS if getattr(self, key)]

    @property
    def closing_points(self) -> Floats:
        """The closing curve as rows of deceleration and reverse velocity, from zero on."""
        return np.array(sorted({0.0: 0.0, **dict(self.closing_curve or ())}.items()))

    def check_lag(self) -> None:
        if len(keys := self.lag_keys) > 1:
            raise CaseError(f'it does not go with "{keys[0]}". Remove one of them.', (keys[1],))

    def backflows(self, draws: Floats) -> Floats:
        return draws.clip(min=0) if self.lag_keys else super().backflows(draws)

    def valve_area(self, site: Site) -> float:
        return site.area / site.abreast

    def lag(self, site: Site, forward: float) -> Dynamics:
        """A valve is fully open at its steady flow, or if that is next to none, at 1 m/s."""
        if not self.lag_keys:
            return STATIC
        area, velocity = self.valve_area(site), self.closing_velocity
        opening = forward if forward >= (velocity or 0.1) * area else max(velocity, 1.0) * area
        law = replace(STATIC.constants, opening_flow=opening, slam_flow=velocity * area)
        if self.closing_time:
            seat = 1 / (2 * site.gravity * area**2)
            law = replace(law, closing_time=self.closing_time, seat=seat)
            return Dynamics(law, time_constant=self.closing_time / 4)
        if not self.closing_curve:
            return Dynamics(law)
        points = self.closing_points
        step = (points[-1] - points[-2]).clip(min=0)
        points = np.vstack((points, points[-1] + step * _FAR * points[-1, 0] / step[0]))
        return Dynamics(replace(law, slam_flow=1.0, has_chart=True), chart=chart_of(points * area))

    def lag_remarks(self, record: Record) -> Iterator[Remark]:
        if self.closing_curve:
            most = self.closing_curve[-1][1] * self.valve_area(record.site)
            if (past := record.draws > 1.01 * most).any():
                yield Remark(
                    "off_curve",
                    f'The flow at "{self.name}" slows faster than its closing curve reaches '
                    f"{record.when(past)}. The curve is carried straight on: extend it.",
                    record.first(past),
                )
