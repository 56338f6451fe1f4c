"""What a turbine passes and turns at each opening: from its chart, a drawn curve, or a model.

All values are over their rated ones. At a speed ω a point has ω times its flow, and ω² times its
head and its torque, so one curve for each opening, at the rated speed, says all.
"""

import math
from dataclasses import dataclass
from itertools import groupby
from typing import Annotated, Any, NamedTuple, Self

import numpy as np

from ..base import limits, units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..base.messages import Measure, Message
from .fields import Kind, Quantity, Site, Table, check_keys

_GATES = 7
_FINER = 3  # parts into which a chart's steps are cut, where they do not blend in straight lines
_SLOWEST = 0.15  # unit speed: at a standstill the head of a point would be endless
_PLAIN = Quantity(units.RATIO)
_BRAKE = 20.0  # the torque that a runner with no runaway loses for each unit of head that it lacks

SURE_SPECIFIC_SPEED = 200.0
"""The greatest rpm √kW / H^1.25 for which the estimate is used. It runs away at 226 % there.

Beyond it the estimate's runaway speed rises ever faster, and from about 270 it has none.
"""
FASTEST = 5.0
"""The speed, over the rated one at the rated head, at which a model with no runaway is held."""


def specific_speed(speed: float, power: float, head: float) -> float:
    """rpm √kW / H^1.25, from rad/s, W and m."""
    return speed * 30 / math.pi * math.sqrt(power / 1000) / head**1.25


class Runner(NamedTuple):
    gates: Floats
    """Rising from 0."""
    points: Floats
    """By gate, then along its curve, then flow, head and torque."""
    datum: float = 0.0
    """The part of the head that does not go with the speed."""
    braked: tuple[float, float] | None = None
    """If its own law would take it past `FASTEST`: the range of q/kω in which its torque is cut."""


class Model(Table):
    """Nielsen's: h = (q/k)|q/k| + σ(ω² - 1), at the opening k."""

    psi: Annotated[float, Quantity(units.RATIO, "not negative", plausible=(0, 3))]
    """How steeply the torque falls as the speed rises."""
    sigma: Annotated[float, Quantity(units.RATIO, plausible=(-2, 2))]
    """How much the runner throttles its own flow as the speed rises."""
    angle: Annotated[float, Quantity(units.ANGLE, "positive", usual="deg")]
    """Of the guide vanes at the rated opening."""

    @classmethod
    def estimated(
        cls, speed: float, power: float, head: float, most: float = SURE_SPECIFIC_SPEED
    ) -> Self:
        """For a Francis turbine, from its `specific_speed`, or from `most` if that is less.

        The rule is as recalled, and was not checked against Nielsen's paper of 2015.
        """
        specific = min(specific_speed(speed, power, head), most)
        rim = (0.31 + 0.0025 * specific) ** 2
        sigma = rim * ((0.4 + 94.5 / specific) ** 2 - 1)
        return cls.model_construct(psi=2 * rim, sigma=min(sigma, 1.0), angle=math.radians(12))

    def runner(self, widest: float, drawn: Floats | None = None) -> Runner:
        """Rows of flow and head that were `drawn` for the rated opening replace its own law."""
        flows = np.union1d(np.linspace(-0.5, 2, 251), np.geomspace(2, 40, 40))
        flows = np.append(-np.geomspace(10, 0.55, 16), flows).round(9)
        heads, datum = flows * np.abs(flows) + self.sigma, -self.sigma
        if drawn is not None:
            (flows, heads), datum = drawn.T, 0.0
        gates = np.linspace(0, widest, _GATES)[:, None]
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
    rows: tuple[tuple[float, ...], ...]
    """Opening, unit speed, flow and torque. Each opening's are in order along its curve."""
    diameter: float | None = None
    """With it they are n11, Q11 and T11 in rpm, m³/s and N m. Without, over the rated ones."""

    @property
    def widest(self) -> float:
        return self.rows[-1][0]

    def runner(self, speed: float, flow: float, head: float, torque: float) -> Runner:
        """For a machine of these rated values."""
        scales = np.ones(3)
        if size := self.diameter:
            rated = speed * 30 / math.pi * size, flow / size**2, torque / (size**3 * head**0.5)
            scales = np.array(rated) / head**0.5
        curves = {
            gate: np.array([row[1:] for row in rows]) / scales
            for gate, rows in groupby(self.rows, lambda row: row[0])
            if gate
        }
        count = min(_FINER * max(map(len, curves.values())), 300)
        stacked = np.array([_resampled(curve, count) for curve in curves.values()])
        stacked = np.concatenate((stacked[:1] * (1, 0, 0), stacked))
        gates = _between(np.array([0.0, *curves]), _FINER * len(curves) + 1)
        speeds, flows, torques = np.moveaxis(_between(stacked, len(gates)), 2, 0)
        points = np.stack((flows * speeds, np.ones(speeds.shape), torques), axis=2)
        points /= speeds[..., None] ** 2
        backwards = points[:, :1] - np.outer(np.abs(flows).max(axis=1), (0.5, 0, 0))[:, None]
        backwards[..., 1] = points[..., 1].min() - 0.5  # so that, past the chart, it resists
        return Runner(gates, _shut_without_folds(np.concatenate((backwards, points), axis=1)))


def _in_order(curve: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    """By speed, unless they follow one another round a curve that folds back."""
    _, speeds, flows, _ = np.transpose(curve)
    turning = np.diff(np.arctan2(flows / np.abs(flows).max(initial=1e-300), speeds / speeds.max()))
    folds = (turning > 0).all() or (turning < 0).all()
    return curve if folds else sorted(curve, key=lambda row: row[1])


def _between(rows: Floats, count: int) -> Floats:
    """So many, evenly spaced by their index."""
    places = np.linspace(0, len(rows) - 1, count)
    below = np.minimum(places.astype(int), len(rows) - 2)
    shares = (places - below).reshape(-1, *[1] * (rows.ndim - 1))
    return rows[below] + shares * (rows[below + 1] - rows[below])


def _resampled(curve: Floats, count: int) -> Floats:
    """From its fastest end to the slowest speed that is of use, or on to that at an even flow."""
    curve = curve if curve[0, 0] > curve[-1, 0] else curve[::-1]
    kept = curve[: max(np.flatnonzero(curve[:, 0] > _SLOWEST).max(initial=0) + 1, 2)]
    last = kept[-1] * (0, 1, 1) + (0.9 * _SLOWEST, 0, 0)
    return np.vstack((_between(kept, count), last))


def _shut_without_folds(points: Floats) -> Floats:
    """A shut gate passes nothing at any head, and so has one place for each."""
    points[0, :, 1] = np.maximum.accumulate(points[0, :, 1]) + 1e-6 * np.arange(points.shape[1])
    return points


@dataclass(frozen=True)
class UnitChartOf(Kind):
    """Reads `{ points = [[opening, speed, flow, torque], ...] }`, and perhaps a `diameter`."""

    def read(self, written: Any, site: Site) -> UnitChart:
        table = {"points": written} if isinstance(written, list) else written
        rows = table.get("points") if isinstance(table, dict) else None
        if not isinstance(rows, list) or not all(isinstance(r, list) and len(r) == 4 for r in rows):
            raise CaseError(Message("turbine_data.not_a_chart"))
        check_keys(table, ("points", "diameter"))
        if len(rows) > limits.POINTS:
            raise CaseError(Message("points.too_many", count=len(rows), most=limits.POINTS))
        read = sorted(
            (tuple(_PLAIN.read(v, site) for v in row) for row in rows), key=lambda r: r[0]
        )
        curves = [[*own] for gate, own in groupby(read, lambda row: row[0]) if gate]
        if not curves or read[0][0] < 0 or len(curves) > limits.CURVES:
            raise CaseError(Message("turbine_data.openings", most=limits.CURVES))
        for curve in curves:
            if len({row[1] for row in curve if row[1] > _SLOWEST}) < 2:
                raise CaseError(
                    Message("turbine_data.one_speed", opening=Measure(curve[0][0], digits=6))
                )
        read = [row for curve in curves for row in _in_order(curve)]
        size = table.get("diameter")
        diameter = None if size is None else Quantity(units.LENGTH, "positive").read(size, site)
        is_in_rpm = max(row[1] for row in read) > 5
        if is_in_rpm and not diameter:
            raise CaseError(Message("turbine_data.diameter_missing"))
        if diameter and not is_in_rpm:
            raise CaseError(Message("turbine_data.diameter_unwanted"))
        return UnitChart(tuple(read), diameter)
