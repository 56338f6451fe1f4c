from collections.abc import Callable, Collection, Iterator
from functools import lru_cache, partial
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ..base import CaseError, Floats, Key, Measure, Message, Place, Role, units
from ..curves.characteristic import Characteristic, Motion
from ..curves.schedule import Schedule
from ..curves.spline import Spline
from ..schema.controls import Governor
from ..schema.curve import Curve, CurveOf
from ..schema.fields import Doubt, Head, Quantity, Site, TableOf
from ..schema.guess import Guess
from ..schema.prominence import CONTROLS, DEFINING, SELDOM
from ..schema.schedule import FULL, INSTANT, Fraction
from ..schema.turbine_curves import (
    SURE_SPECIFIC_SPEED,
    Model,
    Runner,
    UnitChart,
    UnitChartOf,
    specific_speed,
)
from .device import Device, HuntingRemedy, Operation
from .dynamics import Actuator, ControlLaw, Dynamics, TurbineRunner
from .equation import CurveEquation, Equation
from .governing import RunnerPoint, governed_response
from .history import DeviceHistory, Remark
from .mounting import Mounting, check_outlet
from .parts import Generating, Sizable
from .parts.control import Control
from .parts.limits import DeviceLimit
from .parts.reading import OPENING, SPEED, Reading

_DRAWN_POINTS = 200
_UNREAL_SPEED = 3.0  # times the rated speed: no Francis runner reaches it
_STALLED = 0.5  # times the rated speed
_USUAL_WIDEST = 1.2  # times the rated opening
_NO_POWER = 1e-3  # of the rated power
_NUDGE = 1e-3  # of a segment of a curve, or of the step from one gate to the next


class Turbine(Device):
    """A reaction turbine. Its characteristic moves with its gate, and once free, with its speed.

    Without its load, I dω/dt = torque. Head and torque come from the maker's chart, or from
    Nielsen's model (2015, as recalled): h = (q/k)|q/k| + σ(ω² - 1), with head, flow and speed over
    their rated values and the opening k. The estimated model is for Francis runners up to a
    specific speed of 200. The runner does not turn backwards.
    """

    mounting = Mounting(in_line=True)
    may_be_multivalued = True

    kind: str = "turbine"
    rated_head: Annotated[float, Head(sign="positive")]
    """The net head at the rated point."""
    rated_flow: Annotated[float, Quantity(units.FLOW, "positive")]
    """The flow at the rated point."""
    rated_speed: Annotated[
        float, Quantity(units.ROTATION, "positive", usual="rpm", plausible=(3, 400))
    ]
    """The speed at which the grid holds the turbine."""
    efficiency: Annotated[float, Quantity(units.RATIO, "positive", usual="%")] = 0.9
    """The efficiency at the rated point."""
    inertia: Annotated[float, Quantity(units.INERTIA, "positive")]
    """The moment of inertia of all that turns, with any flywheel. Write a GD² as 800 t m2 GD2."""
    opening: Fraction = FULL
    """The gate opening: as the chart counts it, or else 1 at the rated point."""
    outlet_head: Annotated[float | None, Head(level=True)] = None
    """The tailwater level. If empty, the node's elevation. In the line, a tailrace sets it."""
    rejection: Annotated[float | None, INSTANT, DEFINING] = None
    """The time at which the load is lost. If empty, the speed holds."""
    load: Fraction = FULL
    """The power that is taken, over that at the start. Once it changes, the speed is free."""
    governor: Annotated[Governor | None, TableOf(Governor), CONTROLS] = None
    """It moves the gate to hold the speed, from the opening at the start."""
    speed_limit: Annotated[float | None, Quantity(units.RATIO, "positive", usual="%")] = None
    """The greatest speed allowed, over the rated speed, such as 145 %."""
    chart: Annotated[UnitChart | None, UnitChartOf()] = None
    """The maker's unit speed, flow and torque at each opening."""
    curve: Annotated[Curve | None, CurveOf(Head()), SELDOM] = None
    """In place of a chart, head against flow at the rated opening and speed. Torque is modelled."""
    model: Annotated[Model | None, TableOf(Model), SELDOM] = None
    """In place of a chart, Nielsen's three constants. If empty, they are estimated."""

    @model_validator(mode="after")
    def _check_values(self) -> Self:
        for key in ("model", "curve") if self.chart else ():
            if getattr(self, key):
                raise CaseError(Message("value.excluded_by", other=Key("chart")), (key,))
        if self.efficiency > 1:
            raise CaseError(Message("turbine.efficiency_over_one"), ("efficiency",))
        if self.speed_limit and not 1 < self.speed_limit < 5:
            raise CaseError(Message("turbine.speed_limit_range"), ("speed_limit",))
        if self.model and self.model.angle >= np.pi / 2:
            raise CaseError(Message("turbine.bare_angle"), ("model", "angle"))
        if self.rated_speed > 200 and self.rated_speed.is_integer():
            raise CaseError(Message("turbine.bare_speed"), ("rated_speed",))
        if self.chart and self.opening.values.max() > self.chart.widest * (1 + 1e-9):
            widest = Measure(self.chart.widest, digits=6)
            raise CaseError(Message("turbine.past_widest_gate", opening=widest), ("opening",))
        if self.governor and (most := self.governor.max_opening):
            place = "governor", "max_opening"
            if most < self.opening.first:
                raise CaseError(Message("turbine.starts_past_widest"), place)
            if self.chart and most > self.chart.widest * (1 + 1e-9):
                widest = Measure(self.chart.widest, digits=6)
                raise CaseError(Message("turbine.past_widest_gate", opening=widest), place)
        return self

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        if key == "chart":
            return {"model", "curve"}
        return {"chart"} if key in ("model", "curve") else set()

    def power(self, site: Site) -> float:
        """The shaft power at the rated point (W)."""
        return self.efficiency * site.weight * self.rated_flow * self.rated_head

    def starting_time(self, site: Site) -> float:
        """The time Iω²/P (s) in which the rated torque would bring the runner up from rest."""
        return self.inertia * self.rated_speed**2 / self.power(site)

    @property
    def gate(self) -> Schedule:
        """The opening as scheduled, or under a governor, as at the start."""
        return Schedule.constant(self.opening.first) if self.governor else self.opening

    @property
    def widest(self) -> float:
        """The widest opening that the gate may come to."""
        if not self.governor:
            return max(float(self.opening.values.max()), 1.0)
        usual = self.chart.widest if self.chart else max(self.opening.first, _USUAL_WIDEST)
        return self.governor.max_opening or usual

    def loads(self, times: Floats) -> Floats:
        """The power that is taken, over that at the start. Until 0 s it is 1."""
        loads = np.where(times > 0, self.load.at(times.clip(min=0)), 1.0)
        return loads if self.rejection is None else np.where(times > self.rejection, 0.0, loads)

    def tailwater(self, site: Site) -> float:
        if self.in_line:
            return 0.0
        return site.elevation if self.outlet_head is None else self.outlet_head

    def check(self, site: Site) -> None:
        check_outlet(self, self.outlet_head)

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if not 1 < (time := self.starting_time(site)) < 60:
            message = Message("turbine.implausible_inertia", time=Measure.time(time, 2))
            yield Doubt("inertia", message)
        if self.generating.loses_load and _runner(self, site).braked:
            key, remedy = self._runaway_remedy
            yield Doubt(key, Message("turbine.no_runaway", remedy=remedy))

    def unused_keys(self) -> set[str]:
        return super().unused_keys() | ({"model", "curve"} if self.chart else set())

    def guesses(self) -> Iterator[Guess]:
        if not (self.chart or self.model):
            yield Guess("model", "estimated", Message("guess.turbine_model"))
        if self.generating.loses_load and "efficiency" not in self.model_fields_set:
            yield Guess("efficiency", "assumed", Message("guess.turbine_efficiency"), (0.85, 0.95))
        if self.governor and not (self.governor.max_opening or self.chart):
            takes_more = self.load.values.max() > 1
            usual = (max(self.opening.first, 1.1), self.widest + 0.1) if takes_more else None
            yield Guess("governor.max_opening", "assumed", Message("guess.max_opening"), usual)

    def estimate(self, keys: Place, site: Site) -> float | None:
        if keys == ("governor", "max_opening"):
            return self.widest
        return getattr(self._nielsen_model(site), str(keys[1])) if keys[:-1] == ("model",) else None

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
        shape = partial(self._shape, site=site)
        return CurveEquation(_shapes(self, site), datum=self._datum(site), shape=shape)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        """Where the turbine has a `control`, that turns the runner."""
        is_plain = self.rejection is not None and not self._is_steered
        runner = TurbineRunner(
            starting_time=self.starting_time(site),
            rejection_time=self.rejection or 0.0 if is_plain else np.inf,
            gate_count=len(_shapes(self, site)) // 2,
        )
        return Dynamics(runner, 1.0, time_constant=runner.starting_time / 50)

    def control(self, site: Site, position: float) -> Control | None:
        if not self._is_steered:
            return None
        at, along, by_gate = self._linearised(site, position)
        if not (governor := self.governor):
            freed = min((each.start for each in self._load_changes), default=np.inf)
            law = ControlLaw(Actuator.LOAD, power=at.torque)
            return Control(law, lambda times: np.where(times > freed, self.loads(times), np.nan))
        stroke, gates = self.chart.widest if self.chart else 1.0, _runner(self, site).gates
        law = ControlLaw(
            Actuator.GATE,
            setting=self.opening.first,
            most=self.widest,
            gain=stroke / governor.transient_droop,
            reset_time=governor.reset_time,
            rising_rate=stroke / governor.opening_time if governor.opening_time else np.inf,
            falling_rate=stroke / governor.closing_time if governor.closing_time else np.inf,
            droop=governor.droop / stroke,
            power=at.torque,
        )
        starting_time = self.starting_time(site)
        return Control(
            law,
            self.loads,
            np.array([gates, np.arange(len(gates))]),
            time_constant=min(governor.transient_droop * starting_time, law.reset_time) / 10,
            settling_time=3 * law.reset_time + (governor.closing_time or 0),
            response=governed_response(law, starting_time, at, along, by_gate)
            if law.setting
            else None,
        )

    def _linearised(self, site: Site, position: float) -> list[RunnerPoint]:
        """The steady point, and its slopes along the curve and against the gate opening."""
        curve, gates = self.characteristic(site), _runner(self, site).gates
        count, shape = len(curve.shapes) // 2, self._shape(np.zeros(1), site).item()
        positions = position + np.array([0, -_NUDGE, _NUDGE])

        def points(shape: float) -> Floats:
            _, torques = curve.trace(positions, shape + count)
            return np.column_stack((*curve.trace(positions, shape), torques))

        around = np.clip([shape - _NUDGE, shape + _NUDGE], 0, len(gates) - 1)
        (here, before, after), (narrower, wider) = points(shape), (points(s)[0] for s in around)
        by_gate = (wider - narrower) / np.ptp(np.interp(around, np.arange(len(gates)), gates))
        return [RunnerPoint(*row) for row in (here, (after - before) / (2 * _NUDGE), by_gate)]

    def flow_sign(self, site: Site) -> int:
        return -1 if self.in_line else 1

    @property
    def curves(self) -> dict[Place, Curve]:
        return {("curve",): self.curve} if self.curve else {}

    @property
    def hunting_remedy(self) -> HuntingRemedy:
        if not self.governor:
            return HuntingRemedy("opening")
        return HuntingRemedy("governor.transient_droop", self.governor.transient_droop)

    @property
    def controlled(self) -> Reading | None:
        return OPENING if self.governor else None

    @property
    def generating(self) -> Generating:
        physics = self.starting_time, self.tailwater, bool(self._load_changes)
        return Generating(self.rejection, self.speed_limit, self.in_line, *physics)

    @property
    def sizing(self) -> Sizable:
        return Sizable("inertia")

    @property
    def reading(self) -> Reading:
        return SPEED

    @property
    def limits(self) -> tuple[DeviceLimit, ...]:
        unchecked = Message("turbine.speed_unchecked", device=self.name)
        if_missing = unchecked if self.generating.loses_load else None
        limit = DeviceLimit(
            "overspeed", "speed_limit", Role.PERCENT, self.speed_limit, self._overspeed
        )
        return (limit._replace(if_missing=if_missing, head_per_unit=self.rated_head),)

    @property
    def operations(self) -> list[Operation]:
        return [*(Operation("opening", *span) for span in self.gate.spans), *self._load_changes]

    @property
    def _is_steered(self) -> bool:
        return bool(self.governor or (self.load.values != 1).any())

    @property
    def _load_changes(self) -> list[Operation]:
        """A load that does not begin at 1 steps at 0 s. After a rejection none is left."""
        load, lost = self.load, np.inf if self.rejection is None else self.rejection
        spans = [(0.0, 0.0)] * (load.first != 1) + load.spans
        changes = [Operation("load", start, min(end, lost)) for start, end in spans if start < lost]
        return changes + [Operation("rejection", lost, lost)] * (lost < np.inf)

    def _final_values(self, reading: float | None) -> dict[str, object]:
        """A governor's gate goes roughly with the load. `steady/last_loads.py` is exact."""
        last = super()._final_values(reading)
        if self.governor:
            opening = min(self.opening.first * self.loads(np.array([1e300])).item(), self.widest)
            last["opening"] = Schedule.constant(opening)
        return last

    def summary(self, history: DeviceHistory) -> dict[str, float]:
        fastest = float(history.readings.max()) * self.rated_speed * 30 / np.pi
        return super().summary(history) | {"max_rpm": fastest}

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        if not (self.chart or self.model):
            specific = specific_speed(self.rated_speed, self.power(history.site), self.rated_head)
            capped = None
            if specific > SURE_SPECIFIC_SPEED and not self.curve:
                found, cap = Measure(specific, digits=3), Measure(SURE_SPECIFIC_SPEED)
                capped = Message("turbine.specific_speed_capped", specific_speed=found, cap=cap)
            yield Remark("typical", Message("turbine.estimated", device=self.name, capped=capped))
        if self.chart and (onset := history.onset(self._is_past_its_chart(history))):
            message = Message("turbine.off_chart", device=self.name, when=onset)
            yield Remark("off_curve", message, onset.time)
        if self.governor and self.opening.moves:
            yield Remark("ignored", Message("turbine.opening_ignored", device=self.name))
        if self.load.values.max() > 1 and self.opening.first < _NO_POWER:
            yield Remark("ignored", Message("turbine.no_starting_power", device=self.name))
        if onset := history.onset(history.readings < _STALLED):
            remedy = Message("turbine.open_wider" if self.governor else "turbine.add_a_governor")
            message = Message("turbine.stalls", device=self.name, when=onset, remedy=remedy)
            yield Remark("stalls", message, onset.time)

    @property
    def _runaway_remedy(self) -> tuple[str, Message]:
        """The key to change, and how, if the runner has no bounded runaway speed."""
        if self.curve:
            return "curve", Message("turbine.redraw_curve")
        return "model", Message("turbine.raise_constants")

    def _overspeed(self, history: DeviceHistory) -> Remark | None:
        name, speeds = self.name, history.readings
        if onset := history.onset(self._is_racing_away(history)):
            key, remedy = self._runaway_remedy
            message = Message("turbine.races_away", device=name, when=onset, key=key, remedy=remedy)
            return Remark("overspeed", message, onset.time, spoils_pressures=True)
        if self.speed_limit and (onset := history.onset(speeds > self.speed_limit)):
            reached, limit = Measure.percent(speeds.max(), 4), Measure.percent(self.speed_limit, 4)
            message = Message("turbine.overspeed", device=name, reached=reached, limit=limit)
            return Remark("overspeed", message, onset.time)
        return None

    def _is_racing_away(self, history: DeviceHistory) -> Floats:
        """Per instant: whether a runner with no bounded runaway is held back, or unreally fast."""
        if not (self._load_changes and (braked := _runner(self, history.site).braked)):
            return np.zeros(len(history.times), dtype=bool)
        opening, flows = self._openings(history), self.generating.flows(history.outflows)
        low, high = np.outer(braked, self.rated_flow * opening * history.readings)
        freed = history.origin + self._load_changes[0].start
        is_free = (history.times > freed) & (opening > 0.05)
        return (is_free & (low < flows) & (flows < high)) | (history.readings > _UNREAL_SPEED)

    def _is_past_its_chart(self, history: DeviceHistory) -> Floats:
        (gates, points, *_), opening = _runner(self, history.site), self._openings(history)
        least = self.rated_flow * np.interp(opening, gates, points[:, 1:, 0].min(axis=1))
        is_open = opening > 0.05 * gates[-1]
        return is_open & (self.generating.flows(history.outflows) < least * history.readings)

    def _openings(self, history: DeviceHistory) -> Floats:
        if history.settings is not None:
            return history.settings
        return self.opening.at((history.times - history.origin).clip(min=0))

    def _datum(self, site: Site) -> float:
        """The head (m above datum) from which the runner's curves count."""
        offset = self.flow_sign(site) * self.rated_head * _runner(self, site).datum
        return self.tailwater(site) + offset

    def _shape(self, times: Floats, site: Site) -> Floats:
        """The gate opening at some times, as a fractional index into the runner's curves."""
        gates = _runner(self, site).gates
        return np.interp(self.gate.at(times), gates, np.arange(len(gates)))

    def _nielsen_model(self, site: Site) -> Model:
        """Nielsen's constants. A drawn curve replaces σ, and so bounds the runaway itself."""
        power, most = self.power(site), np.inf if self.curve else SURE_SPECIFIC_SPEED
        return self.model or Model.estimated(self.rated_speed, power, self.rated_head, most)


def _runner_of(turbine: Turbine, site: Site) -> Runner:
    flow, head, speed = turbine.rated_flow, turbine.rated_head, turbine.rated_speed
    if turbine.chart:
        return turbine.chart.runner(speed, flow, head, turbine.power(site) / speed)
    drawn = None
    if curve := turbine.curve:
        cuts = -(-_DRAWN_POINTS // curve.spline.pieces)
        places = np.arange(curve.spline.pieces * cuts + 1) / cuts
        drawn = np.column_stack(curve.spline.at(places)) / (flow, head)
    return turbine._nielsen_model(site).runner(turbine.widest, drawn, finely=bool(turbine.governor))


def _shapes_of(turbine: Turbine, site: Site) -> Floats:
    """Spline coefficients of the head at each gate, the widest twice, and then of the torque."""
    points = _runner(turbine, site).points
    points = np.concatenate((points, points[-1:]))
    scales = turbine.flow_sign(site) * np.array((turbine.rated_flow, turbine.rated_head))
    curves = np.concatenate((points[..., :2] * scales, points[..., ::2]))
    return np.array([Spline.linear(curve).coefficients for curve in curves])


_runner: Callable[..., Runner] = lru_cache(maxsize=32)(_runner_of)
_shapes: Callable[..., Floats] = lru_cache(maxsize=32)(_shapes_of)
