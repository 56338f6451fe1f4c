"""A pump beyond its datasheet: in all four quadrants, and with its unknown figures estimated.

With α the speed and v the flow, each over its rated value, Suter writes the head and the torque as
WH(x) (α² + v²) and WB(x) (α² + v²), where x = π + atan2(v, α).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arrays import Floats
from .dynamics import TORQUES
from .spline import Spline

Quadrants = tuple[tuple[float, float, float], ...]
"""Rows of x, WH and WB."""

# Head and torque are each A α² + B |αv| + C v². A depends on the sign of α, C on that of v, and B
# on the quadrant. The numbers are a least-squares fit to a radial pump.
_BY_SPEED = {True: (1.26, 0.36), False: (0.68, -0.54)}
_BY_FLOW = {True: (-0.48, -0.37), False: (0.70, 0.84)}
_CROSS = {
    (True, True): (0.22, 1.01),
    (True, False): (0.07, -0.11),
    (False, False): (-0.35, 0.25),
    (False, True): (-1.16, -2.43),
}
LOCKED_LOSS = _BY_FLOW[False][0]
"""The head that drives the rated flow backwards through a pump at rest, over its rated head."""
_FADE = math.pi / 4  # the angle over which a typical curve is bent to meet the user's
_STEP = math.radians(3)


def radial_pump(x: Floats) -> Floats:
    """The analytic extension: columns of WH and WB."""
    speed, flow = np.cos(x - np.pi), np.sin(x - np.pi)
    found = np.zeros((len(x), 2))
    for (forwards, delivering), cross in _CROSS.items():
        here = ((speed >= 0) == forwards) & ((flow >= 0) == delivering)
        terms = np.column_stack((speed**2, np.abs(speed * flow), flow**2))[here]
        found[here] = terms @ np.array((_BY_SPEED[forwards], cross, _BY_FLOW[delivering]))
    return found


def estimated_efficiency(flow: float) -> float:
    """Anderson's mean of many pumps, η = 0.94 - (13.2 Q)^-0.32 with Q in L/s, but at least 0.3."""
    return max(0.94 - (13.2 * 1000 * flow) ** -0.32, 0.3)


def estimated_inertia(power: float, speed: float) -> float:
    """Thorley's pump and motor: 1.5e7 (P/N³)^0.9556 + 118 (P/N)^1.48 kg m², in kW and rpm."""
    kilowatts, rpm = power / 1000, speed * 30 / math.pi
    return 1.5e7 * (kilowatts / rpm**3) ** 0.9556 + 118 * (kilowatts / rpm) ** 1.48


@dataclass(frozen=True, eq=False)
class Rotor:
    """What is known of a pump, at the speed for which its curves are drawn."""

    head: Spline
    power: Spline | None
    quadrants: Quadrants | None
    weight: float

    @cached_property
    def rated(self) -> tuple[float, float, float]:
        """Flow, head and power where the efficiency is best, or else where most work is done."""
        flows, heads = self.head.at(np.linspace(0, self.head.pieces, 400))
        work = (self.weight * flows * heads).clip(0) * (flows > 0)
        if self.power:
            powers = _as_function(self.power)(flows)
            best = np.divide(work, powers, out=np.zeros(len(work)), where=powers > 0).argmax()
            power = powers[best]
        else:  # a radial pump is best at about 0.85 of that flow
            best = np.abs(flows - 0.85 * flows[work.argmax()]).argmin()
            power = work[best] / estimated_efficiency(float(flows[best])) if work[best] else 0
        if work[best] <= 0 or power <= 0:
            raise ValueError(
                "the pump must give some head, and take some power, at a positive flow."
            )
        return float(flows[best]), float(heads[best]), float(power)

    def torques(self, reversing: bool) -> Floats:
        """WB at even steps of x. Behind a check valve, a power curve goes on past its ends."""
        x = np.linspace(0, 2 * np.pi, TORQUES)
        if not self.power:
            return self._typical(x, 1)
        flow, _, power = self.rated
        drawn = _as_function(self.power)
        if not reversing:
            return self._own(drawn, power, x.clip(np.pi / 2 + 1e-6, 3 * np.pi / 2 - 1e-6))
        ends = self.power.at(np.array([0.0, self.power.pieces]))[0]
        return self._joined(x, 1, drawn, power, np.pi + np.arctan(ends / flow))

    @cached_property
    def both_ways(self) -> tuple[Spline, Spline]:
        """Head against flow at full speed forwards, and backwards. The drawn part is kept."""
        flow, head, _ = self.rated
        parts = math.ceil(12 / self.head.pieces)
        drawn = self.head.cut(np.arange(self.head.pieces * parts + 1) / parts)
        ends = np.arctan(drawn[[1, -1], 0, 0] / flow)
        edge = np.pi / 2 - _STEP / 6
        before, after = (
            flow * np.tan(np.linspace(a, b, max(math.ceil((b - a) / _STEP), 1) + 1))
            for a, b in ((-edge, ends[0]), (ends[1], edge))
        )
        flows = np.concatenate((_straight(before), drawn[1:-1, 0], _straight(after)))
        flows = np.concatenate(([flows[0]], flows, [(after[-1], flows[-1, 1], 0, 0)]))
        nodes = np.vander(np.linspace(0, 1, 4), increasing=True)
        ratios = flows @ nodes.T / flow

        splines = []
        for speed in (1, -1):
            x = (np.pi + np.arctan2(ratios, speed)).ravel()
            suter = self._joined(x, 0, _as_function(self.head), head, np.pi + ends).reshape(-1, 4)
            suter[[0, -1]] = suter[[0, -1], :1]  # the endless pieces are parabolas
            heads = np.linalg.solve(nodes, (head * suter * (1 + ratios**2)).T).T
            heads[[0, -1], 3] = 0
            if speed == 1:
                heads[len(before) : len(before) + len(drawn) - 2] = drawn[1:-1, 1]
            first = len(before) - 1
            splines.append(
                Spline(np.stack((flows, heads), axis=1), (first, first + len(drawn) - 2))
            )
        return splines[0], splines[1]

    def _typical(self, x: Floats, column: int) -> Floats:
        if not self.quadrants:
            return radial_pump(x)[:, column]
        table = np.array(self.quadrants)
        return np.interp(x, table[:, 0], table[:, column + 1], period=2 * np.pi)

    def _own(self, drawn: Callable[[Floats], Floats], rated: float, x: Floats) -> Floats:
        ratios = np.tan(x - np.pi)
        return drawn(ratios * self.rated[0]) / rated / (1 + ratios**2)

    def _joined(
        self, x: Floats, column: int, drawn: Callable[[Floats], Floats], rated: float, ends: Floats
    ) -> Floats:
        """The user's curve between the angles `ends`, and beyond, a typical one bent to fit."""
        nearest = x.clip(*ends)
        gaps = self._own(drawn, rated, nearest) - self._typical(nearest, column)
        return self._typical(x, column) + gaps * (1 - np.abs(x - nearest) / _FADE).clip(0)


def _straight(flows: Floats) -> Floats:
    """The coefficients of pieces that run evenly from each flow to the next."""
    return np.column_stack((flows[:-1], np.diff(flows), np.zeros((len(flows) - 1, 2))))


def _as_function(spline: Spline) -> Callable[[Floats], Floats]:
    """Of flow, for a curve whose flow only rises."""
    positions = np.concatenate(
        ([-1e9], np.linspace(0, spline.pieces, 16 * spline.pieces + 1), [1e9])
    )
    flows = spline.at(positions)[0]
    if (np.diff(flows) <= 0).any():
        raise ValueError("the flow of each point must be greater than that of the one before.")
    return lambda wanted: spline.at(np.interp(wanted, flows, positions))[1]
