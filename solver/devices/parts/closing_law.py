from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...base import Floats
from ...schema.chart import Chart
from ...schema.fields import Site
from ..dynamics import CheckValveClosure, Dynamics, MakersCurve

_FAR = 1e4  # a maker's curve is extrapolated to so many times its last deceleration


class ClosingLaw(NamedTuple):
    """How a check valve shuts, if it first lets some flow back.

    Exactly one of `velocity`, `time` and `curve` is given. An ideal valve has no closing law.
    """

    velocity: float
    """The reverse velocity (m/s) at which the valve slams shut."""
    time: float
    """The time (s) in which the valve shuts, once the flow has reversed."""
    curve: Chart | None
    """The maker's curve of that reverse velocity against the deceleration (m/s²)."""
    area: Callable[[Site], float]
    """The area (m²) to which those velocities refer."""

    def slam_velocity(self, deceleration: float) -> float:
        """The reverse velocity (m/s) at closure, in a flow that slows at some m/s².

        It is 0 for a valve with a closing time, whose reverse flow a run always resolves.
        """
        return float(np.interp(deceleration, *self._points.T)) if self.curve else self.velocity

    def dynamics(self, site: Site, forward: float) -> Dynamics:
        """The valve is fully open at its steady `forward` flow, or if that is slight, at 1 m/s."""
        area, velocity = self.area(site), self.velocity
        opening = forward if _opens_fully(forward / area, velocity) else max(velocity, 1.0) * area
        if self.time:
            seat_loss = 1 / (2 * site.gravity * area**2)
            closure = CheckValveClosure(opening, closing_time=self.time, seat_loss=seat_loss)
            return Dynamics(closure=closure, time_constant=self.time / 4)
        if not self.curve:
            return Dynamics(closure=CheckValveClosure(opening, slam_flow=velocity * area))
        points = self._points
        step = (points[-1] - points[-2]).clip(min=0)
        points = np.vstack((points, points[-1] + step * _FAR * points[-1, 0] / step[0]))
        curve = MakersCurve.through(points * area)
        return Dynamics(closure=CheckValveClosure(opening, slam_curve=curve))

    @property
    def _points(self) -> Floats:
        """The curve as rows of deceleration and reverse velocity, from zero on."""
        return np.array(sorted({0.0: 0.0, **dict(self.curve or ())}.items()))


class NonReturn(NamedTuple):
    """What a check valve does, alone or at a pump: it stops the flow from turning."""

    area: Callable[[Site], float]
    """The area (m²) of its bore, or of the bores of all its pumps' valves."""
    law: ClosingLaw | None
    """None for an ideal valve, which shuts just as the flow turns."""

    def opening_velocity(self, steady: float) -> float:
        """The forward velocity (m/s) at which it is fully open, from that in the steady state."""
        closing = self.law.velocity if self.law else 0.0
        return steady if _opens_fully(steady, closing) else max(closing, 1.0)


def _opens_fully(steady: float, closing_velocity: float) -> bool:
    return steady >= (closing_velocity or 0.1)
