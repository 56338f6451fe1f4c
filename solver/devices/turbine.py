from collections.abc import Callable, Collection, Iterator
from functools import lru_cache
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError, Place
from ..curves.characteristic import Characteristic, Motion
from ..curves.spline import Spline
from ..schema.curve import Curve, CurveOf
from ..schema.fields import Doubt, Head, Quantity, Site, TableOf
from ..schema.runner import (
    SURE_SPECIFIC_SPEED,
    Model,
    Runner,
    UnitChart,
    UnitChartOf,
    specific_speed,
)
from ..schema.schedule import FULL, INSTANT, Fraction
from .base import Cure, Device, Duty, Handle, Operation, Reading, Record, Remark, Starter
from .dynamics import Constants, Dynamics, Memory
from .equation import Equation, Law

_DRAWN_POINTS = 200
_UNREAL = 3.0  # times the rated speed, which no Francis runner reaches


class Turbine(Device):
    """A reaction turbine. Its characteristic moves with its gate, and once free, with its speed."""

    fits_in_line = may_fold = True

    kind: str = "turbine"
    rated_head: Annotated[float, Head(sign="positive")]
    """The head across it at the rated point."""
    rated_flow: Annotated[float, Quantity(units.FLOW, "positive")]
    """What it then passes."""
    rated_speed: Annotated[
        float, Quantity(units.ROTATION, "positive", usual="rpm", plausible=(3, 400))
    ]
    """At which the grid holds it."""
    efficiency: Annotated[float, Quantity(units.RATIO, "positive", usual="%")] = 0.9
    """At the rated point."""
    inertia: Annotated[float, Quantity(units.INERTIA, "positive")]
    """Of all that turns, with any flywheel. Name a GD², as in 800 t m2 GD2."""
    opening: Fraction = FULL
    """Of its gate: as its chart counts it, or else 1 at the rated point."""
    outlet_head: Annotated[float | None, Head(level=True)] = None
    """The tailwater level. If empty, the node's elevation. In the line, it has a tailrace."""
    rejection: Annotated[float | None, INSTANT] = None
    """When the load is lost. If empty, the speed holds."""
    speed_limit: Annotated[float | None, Quantity(units.RATIO, "positive", usual="%")] = None
    """The greatest allowed, over the rated speed, such as 145 %."""
    chart: Annotated[UnitChart | None, UnitChartOf()] = None
    """The maker's unit speed, flow and torque at each opening."""
    curve: Annotated[Curve | None, CurveOf(Head())] = None
    """Or its head against its flow at the rated opening and speed. The torque is the model's."""
    model: Annotated[Model | None, TableOf(Model)] = None
    """Or Nielsen's three constants. With none of these, they are estimated."""

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        for key in ("model", "curve") if self.chart else ():
            if getattr(self, key):
                raise CaseError('it does not go with "chart". Remove one of them.', (key,))
        if self.efficiency > 1:
            raise CaseError('it is over 1. Write a percentage like "90 %".', ("efficiency",))
        if self.speed_limit and not 1 < self.speed_limit < 5:
            raise CaseError('it counts from a standstill. Write it like "145 %".', ("speed_limit",))
        if self.model and self.model.angle >= np.pi / 2:
            raise CaseError('a bare number is in radians. Write "12 deg".', ("model", "angle"))
        if self.rated_speed > 200 and self.rated_speed.is_integer():
            raise CaseError('a bare number is in rad/s. Write it like "500 rpm".', ("rated_speed",))
        if self.chart and self.opening.values.max() > self.chart.widest * (1 + 1e-9):
            message = f"its chart ends at {self.chart.widest:g}. Open it no further."
            raise CaseError(message, ("opening",))
        return self

    @classmethod
    def rivals(cls, key: str, given: Collection[str]) -> set[str]:
        if key == "chart":
            return {"model", "curve"}
        return {"chart"} if key in ("model", "curve") else set()

    def check(self, site: Site) -> None:
        if self.in_line and self.outlet_head is not None:
            raise CaseError("in the line, it has a node behind it. Remove this.", ("outlet_head",))

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if not 1 < (time := self.starting_time(site)) < 60:
            yield Doubt(
                "inertia",
                f"it makes the mechanical starting time {units.show(time, 2)} s, where 4 to 15 s "
                "are usual. Is its unit right?",
            )
        if self.races and _runner(self, site).braked:
            yield Doubt("curve" if self.curve else "model", f"it has {self._lacks_a_runaway()}")

    def _lacks_a_runaway(self) -> str:
        remedy = "Draw more head at low flows" if self.curve else "Raise its sigma or its psi"
        return (
            "no bounded runaway speed: it still gives torque at five times the rated speed. "
            f"{remedy}, or import the maker's chart."
        )

    def idle_keys(self) -> set[str]:
        return super().idle_keys() | ({"model", "curve"} if self.chart else set())

    def estimate(self, keys: Place, site: Site) -> float | None:
        return getattr(self._constants(site), str(keys[1])) if keys[:-1] == ("model",) else None

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        """A Francis turbine of the usual specific speed, and a starting time of 8 s."""
        head = duty.pressure_head * (0.5 if duty.in_line else 1)
        power = 0.9 * duty.site.weight * duty.flow * head
        speed = min(2000 * head**0.7 / (power / 1000) ** 0.5, 1500) * np.pi / 30
        rated = {"rated_head": head, "rated_flow": duty.flow, "rated_speed": speed}
        return {**rated, "inertia": 8 * power / speed**2}

    def held(self) -> Self:
        return super().held().model_copy(update={"rejection": None})

    @property
    def is_operated(self) -> bool:
        return self.rejection is not None or super().is_operated

    @property
    def operations(self) -> list[Operation]:
        times = [] if self.rejection is None else [self.rejection]
        return [*super().operations, *(Operation("rejection", time, time) for time in times)]

    @property
    def cure(self) -> Cure:
        return Cure("opening")

    @property
    def trip_time(self) -> float | None:
        return self.rejection

    @property
    def races(self) -> bool:
        return self.rejection is not None

    @property
    def size_key(self) -> str:
        return "inertia"

    @property
    def reading(self) -> Reading:
        return Reading("speed", units.RATIO)

    @property
    def can_be_a_curve(self) -> bool:
        return False

    @property
    def curves(self) -> dict[Place, Curve]:
        return {("curve",): self.curve} if self.curve else {}

    def flow_sign(self, site: Site) -> int:
        return -1 if self.in_line else 1

    def placed(self, points: Floats, site: Site) -> Floats:
        scaled = self.flow_sign(site) * points * (self.opening.first or 1, 1)
        return scaled + np.array((0, self._tailwater(site)))

    def reading_limits(self) -> dict[str, float | None]:
        return {"overspeed": self.speed_limit}

    def unchecked(self) -> Iterator[str]:
        if self.races and self.speed_limit is None:
            yield f'the speed of "{self.name}", for want of a limit'

    def figures(self, record: Record) -> dict[str, float]:
        return super().figures(record) | {
            "max_rpm": float(record.readings.max()) * self.rated_speed * 30 / np.pi
        }

    def power(self, site: Site) -> float:
        return self.efficiency * site.weight * self.rated_flow * self.rated_head

    def starting_time(self, site: Site) -> float:
        """In which the rated torque would bring it from rest to its rated speed."""
        return self.inertia * self.rated_speed**2 / self.power(site)

    def handles(self, site: Site) -> Iterator[Handle]:
        def rated_flow(draw: float, head: float) -> float | None:
            flows, heads = self.characteristic(site).at(0.0)(np.arange(400.0)).T * self.flow_sign(
                site
            )
            now = np.interp(head * self.flow_sign(site), np.maximum.accumulate(heads), flows)
            return (
                self.rated_flow * abs(draw) / now
                if min(now, draw * self.flow_sign(site)) > 0
                else None
            )

        if not (self.curve or (self.chart and self.chart.diameter)):
            yield Handle("Size", "rated_flow", rated_flow)

    def characteristic(self, site: Site) -> Characteristic:
        shapes, datum = _shapes(self, site), self._datum(site)
        last = shapes.shape[1] - 3

        def trace(positions: Floats, shape: float) -> tuple[Floats, Floats]:
            whole = min(int(shape), len(shapes) - 2)
            blended = shapes[whole] + (shape - whole) * (shapes[whole + 1] - shapes[whole])
            return Spline(blended, (0, last)).at(positions)

        return Characteristic(
            trace,
            lambda _: np.arange(-1.0, last + 3),
            lambda times: Motion(self._shape(times, site), head_shift=datum),
            shapes=np.arange(len(shapes), dtype=float),
            drawn=(0, last + 1) if self.curve else (-np.inf, np.inf),
        )

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.CURVE,
            datum=self._datum(site),
            curves=_shapes(self, site),
            shape=lambda times: self._shape(times, site),
        )

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        constants = Constants(
            Memory.RUNNER,
            inertia=self.starting_time(site),
            trip_time=np.inf if self.rejection is None else self.rejection,
            gates=len(_shapes(self, site)) // 2,
        )
        return Dynamics(constants, 1.0, time_constant=self.starting_time(site) / 50)

    def own_flows(self, draws: Floats) -> Floats:
        return 0.0 - draws if self.in_line else draws

    def excess(self, record: Record) -> float:
        return (float(record.readings.max()) - (self.speed_limit or np.inf)) * self.rated_head

    def remarks(self, record: Record) -> Iterator[Remark]:
        name, speeds = f'"{self.name}"', record.readings
        fastest = f"{units.show(100 * speeds.max(), 4)} % of its rated speed"
        if (is_racing := self._is_racing_away(record)).any():
            yield Remark(
                "overspeed",
                f"{name} races without bound {record.when(is_racing)}. The run holds it back, so "
                "neither its speed nor the pressures are reliable from then on. Its "
                f"{'curve' if self.curve else 'model'} has {self._lacks_a_runaway()}",
                record.first(is_racing),
            )
        elif self.speed_limit and (is_over := speeds > self.speed_limit).any():
            yield Remark(
                "overspeed",
                f"{name} reaches {fastest}, past its limit of "
                f"{units.show(100 * self.speed_limit)} %. Shut it sooner, or add inertia.",
                record.first(is_over),
            )
        if not (self.chart or self.model):
            specific = specific_speed(self.rated_speed, self.power(record.site), self.rated_head)
            held = ""
            if specific > SURE_SPECIFIC_SPEED and not self.curve:
                held = (
                    f" Its specific speed of {units.show(specific, 3)} is past the range of that "
                    f"estimate, so it is taken as {SURE_SPECIFIC_SPEED:g}, and it may run away "
                    "faster."
                )
            yield Remark(
                "typical",
                f"The characteristic of {name} is an ESTIMATE from its rated values, and can be on "
                "the UNSAFE side: a real runner may throttle its flow more as it speeds up, which "
                f"raises the pressure.{held} Import the maker's chart before you rely on it.",
            )
        if self.chart and (is_past := self._is_past_its_chart(record)).any():
            yield Remark(
                "off_curve",
                f"{name} runs past the end of its chart {record.when(is_past)}, and the result "
                "rests on an extension of it. Give the chart further into the brake.",
                record.first(is_past),
            )

    def _is_racing_away(self, record: Record) -> Floats:
        """Whether a runner with no bounded runaway is held back, or is past any real speed."""
        if self.rejection is None or not (braked := _runner(self, record.site).braked):
            return np.zeros(len(record.times), dtype=bool)
        opening, flows = self.opening.at(record.times), self.own_flows(record.draws)
        low, high = np.outer(braked, self.rated_flow * opening * record.readings)
        is_free = (record.times > self.rejection) & (opening > 0.05)
        return (is_free & (low < flows) & (flows < high)) | (record.readings > _UNREAL)

    def _is_past_its_chart(self, record: Record) -> Floats:
        (gates, points, *_), opening = _runner(self, record.site), self.opening.at(record.times)
        least = self.rated_flow * np.interp(opening, gates, points[:, 1:, 0].min(axis=1))
        is_open = opening > 0.05 * gates[-1]
        return is_open & (self.own_flows(record.draws) < least * record.readings)

    def _tailwater(self, site: Site) -> float:
        if self.in_line:
            return 0.0
        return site.elevation if self.outlet_head is None else self.outlet_head

    def _datum(self, site: Site) -> float:
        own = self.flow_sign(site) * self.rated_head * _runner(self, site).datum
        return self._tailwater(site) + own

    def _shape(self, times: Floats, site: Site) -> Floats:
        gates = _runner(self, site).gates
        return np.interp(self.opening.at(times), gates, np.arange(len(gates)))

    def _constants(self, site: Site) -> Model:
        """A drawn curve replaces σ, and so bounds the runaway itself."""
        most = np.inf if self.curve else SURE_SPECIFIC_SPEED
        return self.model or Model.estimated(
            self.rated_speed, self.power(site), self.rated_head, most
        )


def _runner_of(turbine: Turbine, site: Site) -> Runner:
    flow, head, speed = turbine.rated_flow, turbine.rated_head, turbine.rated_speed
    if turbine.chart:
        return turbine.chart.runner(speed, flow, head, turbine.power(site) / speed)
    drawn = None
    if curve := turbine.curve:
        parts = -(-_DRAWN_POINTS // curve.spline.pieces)
        places = np.arange(curve.spline.pieces * parts + 1) / parts
        drawn = np.column_stack(curve.spline.at(places)) / (flow, head)
    return turbine._constants(site).runner(max(turbine.opening.values.max(), 1), drawn)


def _shapes_of(turbine: Turbine, site: Site) -> Floats:
    """The coefficients of its curve at each gate, the widest twice, and then of its torque."""
    points = _runner(turbine, site).points
    points = np.concatenate((points, points[-1:]))
    scales = turbine.flow_sign(site) * np.array((turbine.rated_flow, turbine.rated_head))
    curves = np.concatenate((points[..., :2] * scales, points[..., ::2]))
    return np.array([Spline.linear(curve).coefficients for curve in curves])


_runner: Callable[..., Runner] = lru_cache(maxsize=32)(_runner_of)
_shapes: Callable[..., Floats] = lru_cache(maxsize=32)(_shapes_of)
