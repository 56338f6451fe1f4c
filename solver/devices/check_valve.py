from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..curves.blend import Blend
from ..curves.characteristic import Characteristic, Motion, from_blend
from ..curves.schedule import Schedule
from ..curves.spline import Spline
from ..schema.fields import Bore, ClosingVelocity, Head, Quantity, Site
from .base import Duty, Record, Remark, Starter
from .dynamics import Dynamics
from .equation import Equation, Law
from .lagging import KEYS, ClosingCurve, ClosingTime, Lagging


class CheckValve(Lagging):
    """Lets flow pass one way: from its inlet, or at a node, from a level into the line."""

    fits_in_line = True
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

    def bore_keys(self, site: Site) -> list[str]:
        keys = (*self.lag_keys, "loss_coefficient") if site.area_in_doubt else ()
        return [key for key in keys if getattr(self, key)]

    def idle_keys(self) -> set[str]:
        return super().idle_keys() | (set(KEYS) - set(self.lag_keys) if self.lag_keys else set())

    def check(self, site: Site) -> None:
        self.check_suction(self.suction_head)
        self.check_lag()

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {} if duty.in_line else {"suction_head": duty.head - 0.8 * duty.pressure_head}

    def characteristic(self, site: Site) -> Characteristic:
        motion = Motion(flow_scale=-1, head_shift=self.suction_head or 0)
        return from_blend(self._blend(site), lambda _: motion)

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        return self.lag(site, -draw)

    def remarks(self, record: Record) -> Iterator[Remark]:
        return self.lag_remarks(record)

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.CURVE, flow=-1, datum=self.suction_head or 0, curves=self._blend(site).coefficients
        )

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
