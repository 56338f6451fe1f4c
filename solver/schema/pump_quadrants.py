"""A pump's head and torque in all four quadrants, with estimates for what its datasheet lacks.

With α the speed and v the flow, each over its rated value, Suter writes the head and the torque as
WH(x) (α² + v²) and WB(x) (α² + v²), where x = π + atan2(v, α).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from ... import resources
from ..base import CaseError, Floats, Message
from ..curves.spline import Spline
from .curve import Curve

FAMILIES = ("radial", "mixed", "axial")
HEAD, TORQUE = 0, 1
TORQUES = 1441  # angles at which the engines are given the torque
_ANGLES = np.linspace(0, 2 * np.pi, TORQUES)
_CUBIC_SAMPLES = np.vander(np.linspace(0, 1, 4), increasing=True)  # at four even places
_CUBIC_FIT = np.linalg.inv(_CUBIC_SAMPLES)
_BLEND_ANGLE = math.pi / 4  # the angle over which a typical curve is bent to meet the user's
_LAST_ANGLE = math.radians(89.5)  # from zero flow. Beyond it the pump is all but at rest
_PIECES = 30, 16  # of the extension to reverse flow, and to more than the drawn flow


class Rated(NamedTuple):
    flow: float
    head: float
    power: float


@dataclass(frozen=True)
class Quadrants:
    """The user's table of a pump's Suter curves, and any rated values that are stated with it."""

    rows: tuple[tuple[float, float, float], ...]
    """Rows of the angle x (rad), WH and WB."""
    rated_flow: float | None = None
    rated_head: float | None = None
    rated_power: float | None = None


def typical_pump(family: str, x: Floats, column: int) -> Floats:
    """Suter's WH or WB of a typical pump at the angles x (rad), from a Fourier series."""
    return np.polyval(_series(family, column), np.exp(1j * x)).real


@cache
def _series(family: str, column: int) -> np.ndarray:
    """The complex Fourier coefficients of exp(ikx), by falling k."""
    series = resources.table("pumps")[family][("head", "torque")[column]]
    return (np.array(series["cos"]) - 1j * np.array([0, *series["sin"]]))[::-1]


@cache
def _typical_torques(family: str) -> Floats:
    return typical_pump(family, _ANGLES, TORQUE)


def family_of(speed: float, flow: float, head: float) -> str:
    """A pump's family, by its specific speed N √Q / H^¾, in rpm, m³/s and m.

    >>> family_of(1450 * math.pi / 30, 0.05, 35), family_of(590 * math.pi / 30, 3, 4)
    ('radial', 'axial')
    """
    specific_speed = speed * 30 / math.pi * flow**0.5 / head**0.75
    typical = resources.table("pumps")
    return next(name for name in FAMILIES if specific_speed <= typical[name]["up_to"])


def estimated_efficiency(flow: float) -> float:
    """Anderson's mean pump efficiency, η = 0.94 - (13.2 Q)^-0.32 with Q in L/s, at least 0.3."""
    return max(0.94 - (13.2 * 1000 * flow) ** -0.32, 0.3)


def estimated_inertia(power: float, speed: float) -> float:
    """Thorley's moment of inertia (kg m²) of a pump and its motor.

    I = 1.5e7 (P/N³)^0.9556 + 118 (P/N)^1.48, for P in kW and N in rpm. The arguments are SI.
    """
    kilowatts, rpm = power / 1000, speed * 30 / math.pi
    return 1.5e7 * (kilowatts / rpm**3) ** 0.9556 + 118 * (kilowatts / rpm) ** 1.48


@dataclass(frozen=True, eq=False)
class Rotor:
    """A pump's curves and rated values, at the speed for which the curves are given."""

    head: Spline
    stated_power: Spline | None
    efficiencies: Curve | float | None
    """The curve of efficiency against flow, or only the best efficiency."""
    quadrants: Quadrants | None
    stated_family: str | None
    speed: float | None
    weight: float

    @cached_property
    def power(self) -> Spline | None:
        """The shaft power (W) against flow: as stated, or else ρ g Q H / η wherever η > 0.1."""
        if not isinstance(self.efficiencies, Curve):
            return self.stated_power
        flows, efficiencies = np.unique(self.efficiencies.array, axis=0).T
        useful = self.weight * flows * _as_function(self.head)(flows)
        kept = (useful > 0) & (efficiencies > 0.1)
        if kept.sum() < 2:
            return None
        return Spline.smooth(np.column_stack((flows[kept], useful[kept] / efficiencies[kept])))

    @cached_property
    def rated(self) -> Rated:
        """The rated point: as stated, or at the best efficiency, or near the greatest ρ g Q H."""
        stated = self.quadrants or Quadrants(())
        flows, heads = self.head.at(np.linspace(0, self.head.pieces, 400))
        if stated.rated_flow:
            flows = np.array([stated.rated_flow])
            heads = _as_function(self.head)(flows)
        useful = (self.weight * flows * heads).clip(0) * (flows > 0)
        if self.power:
            powers = _as_function(self.power)(flows)
            best = np.divide(useful, powers, out=np.zeros(len(useful)), where=powers > 0).argmax()
            power = powers[best]
        else:  # a radial pump is best at about 0.85 of the flow of greatest hydraulic power
            best = np.abs(flows - 0.85 * flows[useful.argmax()]).argmin()
            efficiency = self.efficiencies
            if isinstance(efficiency, Curve):
                flow, efficiency = max(efficiency.points, key=lambda point: point[1])
                best = np.abs(flows - flow).argmin()
            flow, hydraulic = float(flows[best]), useful[best]
            power = hydraulic and hydraulic / (efficiency or estimated_efficiency(flow))
        if useful[best] <= 0 or power <= 0:
            raise CaseError(Message("pump_data.no_duty"))
        head = stated.rated_head or float(heads[best])
        return Rated(float(flows[best]), head, stated.rated_power or float(power))

    @property
    def efficiency(self) -> float:
        return self.weight * self.rated.flow * self.rated.head / self.rated.power

    @property
    def family(self) -> str:
        """The pump's family. Without a speed it is taken to be radial, as most pumps are."""
        estimate = family_of(self.speed, *self.rated[:2]) if self.speed else "radial"
        return self.stated_family or estimate

    @property
    def locked_loss(self) -> float:
        """The head (m) that drives the rated flow backwards through the pump at rest."""
        return self.rated.head * float(self._typical(np.array(np.pi / 2), HEAD))

    @cached_property
    def torques(self) -> Floats:
        """Suter's WB at even steps of x, from 0 to 2π."""
        if not self.power:
            if self.quadrants:
                return self._typical(_ANGLES, TORQUE)
            return _typical_torques(self.family)
        flow, _, power = self.rated
        ends = np.pi + np.arctan(self.power.at(np.array([0.0, self.power.pieces]))[0] / flow)
        ratios = np.tan(_ANGLES.clip(*ends) - np.pi)
        given = _as_function(self.power)(ratios * flow) / power / (1 + ratios**2)
        return self._joined(_ANGLES, TORQUE, ends, given)

    def extended(self, curve: Spline, direction: int = 1) -> Spline:
        """Extend a head curve to all flows, for forward (+1) or reverse (-1) rotation."""
        flow, head, _ = self.rated
        parts = math.ceil(12 / curve.pieces)
        drawn = curve.cut(np.arange(curve.pieces * parts + 1) / parts)
        end_ratios, end_heads = drawn[[1, -1], :, 0].T / [[flow], [head]]
        ends = np.arctan(end_ratios)
        edge = max(_LAST_ANGLE, (np.abs(ends).max() + np.pi / 2) / 2)
        before = flow * np.tan(np.linspace(-edge, ends[0], _PIECES[0] + 1))
        after = flow * np.tan(np.linspace(ends[1], edge, _PIECES[1] + 1))
        before[-1], after[0] = drawn[[1, -1], 0, 0]
        flows = np.concatenate((_straight(before), drawn[1:-1, 0], _straight(after)))
        flows = np.concatenate(([flows[0]], flows, [(after[-1], flows[-1, 1], 0, 0)]))

        ratios = flows @ _CUBIC_SAMPLES.T / flow
        given = (end_heads / (1 + end_ratios**2))[(np.arange(len(flows)) > len(before)).astype(int)]
        angles = np.pi + np.arctan2(ratios, direction)
        suter = self._joined(angles, HEAD, np.pi + ends, given[:, None])
        suter[[0, -1]] = suter[[0, -1], :1]  # the two extensions are parabolas
        heads = (head * suter * (1 + ratios**2)) @ _CUBIC_FIT.T
        heads[[0, -1], 3] = 0
        first, last = _PIECES[0], _PIECES[0] + len(drawn) - 2
        if direction == 1:
            heads[first + 1 : last + 1] = drawn[1:-1, 1]
        return Spline(np.stack((flows, heads), axis=1), (first, last))

    def _typical(self, x: Floats, column: int) -> Floats:
        if not self.quadrants:
            return typical_pump(self.family, x, column)
        table = np.array(self.quadrants.rows)
        return np.interp(x, table[:, 0], table[:, column + 1], period=2 * np.pi)

    def _joined(self, x: Floats, column: int, ends: Floats, given: Floats) -> Floats:
        """A typical Suter curve, shifted to meet the user's, which lies between the angles `ends`.

        `given` is the user's value at the drawn angle nearest to each x. The shift fades out before
        the pump is at rest, so that it then resists the flow whatever was drawn.
        """
        nearest = x.clip(*ends)
        to_rest = np.where(x < nearest, nearest - np.pi / 2, 3 * np.pi / 2 - nearest)
        fade = (1 - np.abs(x - nearest) / np.minimum(to_rest, _BLEND_ANGLE)).clip(0)
        here, there = self._typical(np.array((x, nearest)), column)
        return here + fade * (given - there)


def _straight(flows: Floats) -> Floats:
    """The coefficients of pieces that run evenly from each flow to the next."""
    pieces = np.zeros((len(flows) - 1, 4))
    pieces[:, 0], pieces[:, 1] = flows[:-1], flows[1:] - flows[:-1]
    return pieces


def _as_function(spline: Spline) -> Callable[[Floats], Floats]:
    """A spline's ordinate as a function of flow. The flow must rise all along the spline."""
    positions = np.hstack((-1e9, np.linspace(0, spline.pieces, 16 * spline.pieces + 1), 1e9))
    flows = spline.at(positions)[0]
    if (np.diff(flows) <= 0).any():
        raise CaseError(Message("pump_data.flows_not_rising"))
    return lambda wanted: spline.at(np.interp(wanted, flows, positions))[1]
