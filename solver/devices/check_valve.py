from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..curves.blend import Blend
from ..curves.characteristic import Characteristic, Motion, from_blend
from ..curves.schedule import Schedule
from ..curves.spline import Spline
from ..schema.fields import Bore, ClosingVelocity, Doubt, Head, Quantity, Site
from ..schema.prominence import SELDOM
from .equation import CurveEquation, Equation
from .mounting import Mounting, unsure_bore
from .with_check_valve import CLOSING_KEYS, ClosingCurve, ClosingTime, WithCheckValve


class CheckValve(WithCheckValve):
    """Lets flow pass one way: from its inlet, or at a node, from a level into the line.

    While open it loses K V²/2g of head. It shuts as the flow reverses, or later by its
    `ClosingLaw`.
    """

    mounting = Mounting(in_line=True)
    is_protection = True

    kind: str = "check_valve"
    suction_head: Annotated[float | None, Head(level=True)] = None
    """The level from which the valve feeds the line. A valve in the line has none."""
    loss_coefficient: Annotated[float, Quantity(units.RATIO, "not negative")] = 0.0
    """The loss K of the open valve, in velocity heads."""
    closing_velocity: ClosingVelocity = 0.0
    """The reverse velocity at which the valve slams shut. 0 is an ideal valve."""
    closing_time: Annotated[ClosingTime, SELDOM] = 0.0
    """In place of that velocity, the time that the valve takes to shut once the flow reverses."""
    closing_curve: Annotated[ClosingCurve, SELDOM] = None
    """In place of either, the maker's curve of reverse velocity against deceleration."""
    bore: Annotated[Bore, SELDOM] = None
    """The bore to which the loss and the closing velocity refer. If empty, that of the pipe."""

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if site.area_is_ambiguous and (self.closing_keys or self.loss_coefficient):
            yield unsure_bore(self.closing_keys[0] if self.closing_keys else "loss_coefficient")

    def unused_keys(self) -> set[str]:
        others = set(CLOSING_KEYS) - set(self.closing_keys) if self.closing_keys else set()
        return super().unused_keys() | others

    def characteristic(self, site: Site) -> Characteristic:
        motion = Motion(flow_scale=-1, head_shift=self.suction_head or 0)
        return from_blend(self._blend(site), lambda _: motion)

    def equation(self, site: Site) -> Equation:
        return CurveEquation(self._blend(site).coefficients, sense=-1, datum=self.suction_head or 0)

    def _blend(self, site: Site) -> Blend:
        """Two shapes: shut against reverse flow, and open to it. Positions are velocities (m/s)."""
        area, loss = self.valve_area(site), self.loss_coefficient / (2 * site.gravity)
        forward = [
            [[0, area, 0, 0], [0, 0, -loss, 0]],
            [[area, area, 0, 0], [-loss, -2 * loss, -loss, 0]],
        ]
        backward = [[0, 0, 0, 0], [0, -100, 0, 0]], [[0, area, 0, 0], [0, 0, loss, 0]]
        shapes = (np.array([back, *forward], dtype=float) for back in backward)
        splines = (Spline(shape, (-np.inf, np.inf)) for shape in shapes)
        return Blend(tuple(splines), Schedule.constant(0))
