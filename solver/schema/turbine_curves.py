"""A turbine's flow, head and torque at each opening: from its chart, a drawn curve, or a model.

All values are divided by their rated ones. By the affinity laws, at a speed ω a point has ω times
its flow and ω² times its head and torque, so one curve for each opening is enough.
"""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Annotated, Any, NamedTuple, Self

import numpy as np

from ..base import CaseError, Floats, Measure, Message, limits, units
from .fields import PLAIN, Kind, Quantity, Site, Table, check_keys
from .point_lists import are_rows

_OPENINGS, _FINE_OPENINGS = 7, 25
_SUBDIVISIONS = 3  # of each step of a chart, since the curves between are not linear
_SLOWEST = 0.15  # unit speed: at a standstill the head of a point would be infinite
_BRAKE = 20.0  # torque lost per unit of head, to hold a model with no runaway speed at FASTEST

SURE_SPECIFIC_SPEED = 200.0
"""The greatest specific speed for which the model is estimated. Runaway is at 226 % there.

Beyond it the estimate's runaway speed rises ever faster, and from about 270 it has none.
"""
FASTEST = 5.0
"""The speed ratio, at the rated head, at which a model with no runaway speed is held."""


def specific_speed(speed: float, power: float, head: float) -> float:
    """A turbine's specific speed N √P / H^1.25 in rpm, kW and m. The arguments are SI."""
    return speed * 30 / math.pi * math.sqrt(power / 1000) / head**1.25


class Runner(NamedTuple):
    """A turbine's curves at the rated speed, one for each opening of its guide vanes."""

    gates: Floats
    """The openings, rising from 0."""
    points: Floats
    """Indexed by opening, point of the curve, and quantity (flow, head, torque)."""
    datum: float = 0.0
    """The part of the head that does not scale with the speed."""
    braked: tuple[float, float] | None = None
    """The range of q/kω in which the torque is cut, if the model would run past `FASTEST`."""


class Model(Table):
    """Nielsen's turbine model, h = (q/k)|q/k| + σ(ω² - 1) at the opening k, as recalled."""

    psi: Annotated[float, Quantity(units.RATIO, "not negative", plausible=(0, 3))]
    """Nielsen's ψ: how steeply the torque falls as the speed rises."""
    sigma: Annotated[float, Quantity(units.RATIO, plausible=(-2, 2))]
    """Nielsen's σ: how much the runner throttles the flow as the speed rises."""
    angle: Annotated[float, Quantity(units.ANGLE, "positive", usual="deg")]
    """The angle of the guide vanes at the rated opening."""

    @classmethod
    def estimated(
        cls, speed: float, power: float, head: float, most: float = SURE_SPECIFIC_SPEED
    ) -> Self:
        """Estimate a Francis turbine's model from its specific speed, capped at `most`.

        The rule is as recalled, and was not checked against Nielsen's paper of 2015.
        """
        specific = min(specific_speed(speed, power, head), most)
        rim = (0.31 + 0.0025 * specific) ** 2
        sigma = rim * ((0.4 + 94.5 / specific) ** 2 - 1)
        return cls.model_construct(psi=2 * rim, sigma=min(sigma, 1.0), angle=math.radians(12))

    def runner(self, widest: float, drawn: Floats | None = None, finely: bool = False) -> Runner:
        """The model's curves. `drawn` flows and heads at the rated opening replace its law.

        A governor's stability rests on the slope of the torque, for which the gates lie `finely`.
        """
        flows = np.union1d(np.linspace(-0.5, 2, 251), np.geomspace(2, 40, 40))
        flows = np.append(-np.geomspace(10, 0.55, 16), flows).round(9)
        heads, datum = flows * np.abs(flows) + self.sigma, -self.sigma
        if drawn is not None:
            (flows, heads), datum = drawn.T, 0.0
        gates = np.linspace(0, widest, _FINE_OPENINGS if finely else _OPENINGS)[:, None]
        vanes = np.arcsin((gates * math.sin(self.angle)).clip(max=1))
        swirl = (1 + self.psi) * flows * np.cos(vanes - self.angle) - self.psi
        torques = gates * np.abs(flows) * swirl
        # Under the rated head a point has the speed ω for which ω² × its head = 1 - datum.
        spare = heads * math.copysign(1, 1 - datum) - abs(1 - datum) / FASTEST**2
        braked = None
        if ((torques > 0) & (spare < 0)).any():
            is_cut = (torques > 0) & (_BRAKE * spare < torques)
            torques = np.where(is_cut, np.maximum(_BRAKE * spare, -torques), torques)
            reached = flows[np.convolve(is_cut.any(axis=0), np.ones(3), "same") > 0]
            braked = float(reached.min()), float(reached.max())
        points = np.stack(np.broadcast_arrays(gates * flows, heads, torques), axis=2)
        return Runner(gates[:, 0], _shut_without_folds(points), datum, braked)


@dataclass(frozen=True)
class UnitChart:
    """A maker's hill chart, in unit values."""

    rows: tuple[tuple[float, ...], ...]
    """Rows of opening, unit speed, flow and torque, in order along each opening's curve."""
    diameter: float | None = None
    """The runner's diameter (m), if the rows are n11, Q11 and T11 and not ratios to rated values.
    """

    @property
    def widest(self) -> float:
        return self.rows[-1][0]

    def runner(self, speed: float, flow: float, head: float, torque: float) -> Runner:
        """The curves of a machine with these rated values, in SI units."""
        scales = np.ones(3)
        if size := self.diameter:
            rated = speed * 30 / math.pi * size, flow / size**2, torque / (size**3 * head**0.5)
            scales = np.array(rated) / head**0.5
        curves = {
            gate: np.array([row[1:] for row in rows]) / scales
            for gate, rows in groupby(self.rows, lambda row: row[0])
            if gate
        }
        count = min(_SUBDIVISIONS * max(map(len, curves.values())), 300)
        stacked = np.array([_resampled(curve, count) for curve in curves.values()])
        stacked = np.concatenate((stacked[:1] * (1, 0, 0), stacked))
        gates = _interpolated(np.array([0.0, *curves]), _SUBDIVISIONS * len(curves) + 1)
        speeds, flows, torques = np.moveaxis(_interpolated(stacked, len(gates)), 2, 0)
        points = np.stack((flows * speeds, np.ones(speeds.shape), torques), axis=2)
        points /= speeds[..., None] ** 2
        backwards = points[:, :1] - np.outer(np.abs(flows).max(axis=1), (0.5, 0, 0))[:, None]
        backwards[..., 1] = points[..., 1].min() - 0.5  # so that, past the chart, it resists
        return Runner(gates, _shut_without_folds(np.concatenate((backwards, points), axis=1)))


def _in_order(curve: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    """Sort one opening's rows by speed, unless they already follow a curve that folds back."""
    _, speeds, flows, _ = np.transpose(curve)
    turning = np.diff(np.arctan2(flows / np.abs(flows).max(initial=1e-300), speeds / speeds.max()))
    folds = (turning > 0).all() or (turning < 0).all()
    return curve if folds else sorted(curve, key=lambda row: row[1])


def _interpolated(rows: Floats, count: int) -> Floats:
    """Interpolate `count` rows, evenly spaced by index."""
    places = np.linspace(0, len(rows) - 1, count)
    below = np.minimum(places.astype(int), len(rows) - 2)
    fractions = (places - below).reshape(-1, *[1] * (rows.ndim - 1))
    return rows[below] + fractions * (rows[below + 1] - rows[below])


def _resampled(curve: Floats, count: int) -> Floats:
    """Resample a curve from its fastest end, and extend it at constant flow to a low speed."""
    curve = curve if curve[0, 0] > curve[-1, 0] else curve[::-1]
    kept = curve[: max(np.flatnonzero(curve[:, 0] > _SLOWEST).max(initial=0) + 1, 2)]
    last = kept[-1] * (0, 1, 1) + (0.9 * _SLOWEST, 0, 0)
    return np.vstack((_interpolated(kept, count), last))


def _shut_without_folds(points: Floats) -> Floats:
    """Make the heads of the shut opening rise strictly, so that each head has one point."""
    points[0, :, 1] = np.maximum.accumulate(points[0, :, 1]) + 1e-6 * np.arange(points.shape[1])
    return points


class UnitChartOf(Kind):
    """Reads `{ points = [[opening, speed, flow, torque], ...] }`, and perhaps a `diameter`."""

    def read(self, written: Any, site: Site) -> UnitChart:
        table = {"points": written} if isinstance(written, list) else written
        rows = table.get("points") if isinstance(table, dict) else None
        if not are_rows(rows, 4):
            raise CaseError(Message("turbine_data.not_a_chart"))
        check_keys(table, ("points", "diameter"))
        if len(rows) > limits.POINTS:
            raise CaseError(Message("points.too_many", count=len(rows), most=limits.POINTS))
        read = [tuple(PLAIN.read(value, site) for value in row) for row in rows]
        read.sort(key=lambda row: row[0])
        curves = [[*group] for gate, group in groupby(read, lambda row: row[0]) if gate]
        if not curves or read[0][0] < 0 or len(curves) > limits.CURVES:
            raise CaseError(Message("turbine_data.openings", most=limits.CURVES))
        for curve in curves:
            if len({row[1] for row in curve if row[1] > _SLOWEST}) < 2:
                opening = Measure(curve[0][0], digits=6)
                raise CaseError(Message("turbine_data.one_speed", opening=opening))
        read = [row for curve in curves for row in _in_order(curve)]
        size = table.get("diameter")
        diameter = None if size is None else Quantity(units.LENGTH, "positive").read(size, site)
        is_in_rpm = max(row[1] for row in read) > 5
        if is_in_rpm and not diameter:
            raise CaseError(Message("turbine_data.diameter_missing"))
        if diameter and not is_in_rpm:
            raise CaseError(Message("turbine_data.diameter_unwanted"))
        return UnitChart(tuple(read), diameter)
