from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..curves.blend import Blend
from ..curves.characteristic import Characteristic, Motion, from_blend
from ..curves.schedule import Schedule
from ..curves.spline import Spline
from ..schema.fields import Bore, ClosingVelocity, Doubt, Head, Quantity, Site
from .equation import (
    CurveEquation,
    Equation,
)
from .mounting import Mounting, check_suction, unsure_bore
from .slamming import CLOSING_KEYS, ClosingCurve, ClosingTime, Slamming


class CheckValve(Slamming):
    """Lets flow pass one way: from its inlet, or at a node, from a level into the line."""

    mounting = Mounting(in_line=True)
    is_protection = True

    kind: str = "check_valve"
    suction_head: Annotated[float | None, Head(level=True)] = None
    """The level from which it feeds the line. One in the line has none."""
    loss_coefficient: Annotated[float, Quantity(units.RATIO, "not negative")] = 0.0
    """K, in velocity heads of its pipe, while it is open."""
    closing_velocity: ClosingVelocity = 0.0
    """The reverse velocity at which it slams shut. 0 is an ideal valve."""
    closing_time: ClosingTime = 0.0
    """Or the time in which it shuts, once the flow has turned."""
    closing_curve: ClosingCurve = None
    """Or its maker's curve of that velocity against the deceleration."""
    bore: Bore = None
    """To which its loss and its closing velocity refer. If empty, that of its pipe."""

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if site.area_in_doubt and (self.lag_keys or self.loss_coefficient):
            yield unsure_bore(self.lag_keys[0] if self.lag_keys else "loss_coefficient")

    def idle_keys(self) -> set[str]:
        return super().idle_keys() | (
            set(CLOSING_KEYS) - set(self.lag_keys) if self.lag_keys else set()
        )

    def check(self, site: Site) -> None:
        check_suction(self, self.suction_head)
        self.check_lag()

    def characteristic(self, site: Site) -> Characteristic:
        motion = Motion(flow_scale=-1, head_shift=self.suction_head or 0)
        return from_blend(self._blend(site), lambda _: motion)

    def equation(self, site: Site) -> Equation:
        return CurveEquation(self._blend(site).coefficients, sense=-1, datum=self.suction_head or 0)

    def _blend(self, site: Site) -> Blend:
        """Shut against reverse flow, and open to it. Positions are velocities."""
        area, loss = self.valve_area(site), self.loss_coefficient / (2 * site.gravity)
        forward = [
            [[0, area, 0, 0], [0, 0, -loss, 0]],
            [[area, area, 0, 0], [-loss, -2 * loss, -loss, 0]],
        ]
        backward = [[0, 0, 0, 0], [0, -100, 0, 0]], [[0, area, 0, 0], [0, 0, loss, 0]]
        splines = (
            Spline(np.array([back, *forward], dtype=float), (-np.inf, np.inf)) for back in backward
        )
        return Blend(tuple(splines), Schedule.constant(0))
