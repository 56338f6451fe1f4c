from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Annotated, Self

import numpy as np
from pydantic import model_validator

from ..base import Argument, CaseError, Floats, Key, Measure, Message, Place, errors_at, units
from ..curves.blend import Blend, on_common_pieces
from ..curves.characteristic import Characteristic, Motion, from_blend
from ..curves.periodic import Periodic
from ..curves.schedule import Schedule
from ..curves.spline import Spline
from ..schema.controls import Regulator
from ..schema.curve import Curve, CurveOf, LaterCurves, LaterOf
from ..schema.fields import (
    Bore,
    Choice,
    ClosingVelocity,
    Count,
    Doubt,
    Flag,
    Head,
    Quantity,
    Site,
    TableOf,
)
from ..schema.guess import INERTIA_FACTORS, Guess
from ..schema.prominence import CONTROLS, DEFINING, SELDOM, Titled
from ..schema.pump_quadrants import FAMILIES, Quadrants, Rotor, estimated_inertia
from ..schema.pump_trip import SHAFT_SPEED, EfficiencyOf, NpshOf, PowerCurveOf, QuadrantsOf, Trip
from ..schema.schedule import FULL, Fraction
from .device import HuntingRemedy, Operation
from .dynamics import Actuator, Dynamics, PumpRundown
from .equation import LEAST_SPEED, CurveEquation, Equation
from .history import DeviceHistory, Remark
from .mounting import Mounting, unsure_bore
from .parts import Pumping, Sizable
from .parts.closing_law import NonReturn
from .parts.reading import SPEED, Reading
from .parts.shaft import LeastSpeed, Shaft
from .parts.supply import Services, Stipulation, Supply, chosen
from .with_check_valve import CLOSING_KEYS, ClosingCurve, ClosingTime, WithCheckValve
from .with_drawn_curve import WithDrawnCurve
from .with_regulator import WithRegulator

_rotor = lru_cache(maxsize=256)(Rotor)
_EFFICIENCY = Guess("efficiency", "estimated", Message("guess.efficiency"), factors=(0.85, 1.05))
_EFFICIENCY_WITHIN_INERTIA = Guess(
    "efficiency", "estimated", Message("guess.efficiency_within_inertia")
)
_WITH_FLYWHEEL = 1.5  # times the estimated inertia


class Pump(WithDrawnCurve, WithCheckValve, WithRegulator):
    """A pump that delivers into the line: H = suction head + speed² curve(Q / speed).

    Those are the affinity laws, with H in m and Q in m³/s. After a trip, I dω/dt = -torque. The
    drawn curves hold over their own range. Beyond it the pump follows Suter's four-quadrant table,
    or that of a typical pump: see `docs/protection.md` for the sources and the errors.
    """

    mounting = Mounting(in_line=True, faces_outlet=True)

    kind: str = "pump"
    suction_head: Annotated[float | None, Head(level=True)] = None
    """The level from which the pump draws. A pump in the line has none."""
    count: Annotated[int, Count(100), Titled("Duty pumps")] = 1
    """The number of identical pumps in parallel, each with these curves and this inertia."""
    check_valve: Annotated[bool, Flag()] = False
    """Whether a check valve stops reverse flow."""
    closing_velocity: ClosingVelocity = 0.0
    """The reverse velocity at which the check valve slams shut. 0 is an ideal valve."""
    closing_time: Annotated[ClosingTime, SELDOM] = 0.0
    """In place of that velocity, the time that the valve takes to shut once the flow reverses."""
    closing_curve: Annotated[ClosingCurve, SELDOM] = None
    """In place of either, the maker's curve of reverse velocity against deceleration."""
    bore: Annotated[Bore, SELDOM] = None
    """The bore of the check valve. If empty, the pumps that feed a pipe share its area."""
    speed: Fraction = FULL
    """The speed, as a fraction of that at which the curve holds."""
    curve: Annotated[Curve, CurveOf(Head(), takes_a_point=True)]
    """The head that the pump adds, against its delivery. From one duty point, it is estimated."""
    shut_off_ratio: Annotated[float, Quantity(units.RATIO, plausible=(1.02, 3))] = 4 / 3
    """For a curve of one duty point: the head at no flow, over the head of that point."""
    later: Annotated[LaterCurves, LaterOf(CurveOf(Head())), SELDOM] = ()
    """The curve at later instants. Each is blended into the next."""
    trip: Annotated[Trip | None, TableOf(Trip), DEFINING] = None
    """A power failure, after which the pump runs down by its own inertia."""
    power: Annotated[Curve | None, PowerCurveOf()] = None
    """Shaft power against delivery, for a trip. Estimated if there is none."""
    efficiency: Annotated[Curve | float | None, EfficiencyOf()] = None
    """In place of the power: the best efficiency, or its curve against delivery."""
    npsh: Annotated[Curve | float | None, NpshOf(), SELDOM] = None
    """The NPSH that the pump requires: one value, or its curve against delivery."""
    quadrants: Annotated[Quadrants | None, QuadrantsOf(), SELDOM] = None
    """Suter's four-quadrant table, for wherever the pump leaves its curves."""
    family: Annotated[str | None, Choice(FAMILIES), SELDOM] = None
    """The typical pump that stands in for that table. If empty, it follows the specific speed."""
    rated_speed: Annotated[float | None, SHAFT_SPEED, SELDOM] = None
    """The speed at which the curve holds, for the Campbell diagram. If empty, that of the trip."""
    vanes: Annotated[int | None, Count(30), SELDOM] = None
    """The number of the impeller's vanes, each of which sends a pulse into the line."""
    min_speed: Annotated[LeastSpeed, SELDOM] = None
    """The least fraction of the rated speed at which a variable drive may run it for long."""
    regulator: Annotated[Regulator | None, TableOf(Regulator), CONTROLS] = None
    """It holds a pressure by the speed. A speed that is scheduled to move is then a ceiling."""

    @model_validator(mode="after")
    def _shape_a_duty_point(self) -> Self:
        if self.shut_off_ratio <= 1:
            raise CaseError(Message("pump.shut_off_too_low"), ("shut_off_ratio",))
        vars(self)["curve"] = replace(self.curve, shut_off_ratio=self.shut_off_ratio)
        return self

    @cached_property
    def has_quadrants(self) -> bool:
        """Whether the curve is extended into four quadrants. At full speed, only if asked for."""
        if self.trip or self.quadrants or self.family:
            return True
        if self.speed.values.min() >= 1 and not self.regulator:
            return False
        flows, heads = self.curve.spline.at(np.linspace(0, self.curve.spline.pieces, 400))
        return bool(((flows > 0) & (heads > 0)).any())

    @property
    def reverses(self) -> bool:
        """Whether reverse flow may turn the rotor backwards."""
        return bool(self.trip) and not self.check_valve

    @property
    def full_speed(self) -> float:
        """The speed to which a restart brings the pump: 1, unless it ran faster at its trip."""
        if self.regulating:
            return self.regulating.most
        return max(float(self.speed.at(np.array([self.pumping.trip_time or 0.0]))[0]), 1.0)

    @cached_property
    def blend(self) -> Blend:
        """The curve of all the parallel pumps together."""
        one, wider = self._blend_of_one(), np.array([[self.count], [1]])
        splines = (replace(each, coefficients=each.coefficients * wider) for each in one.splines)
        return one if self.count == 1 else replace(one, splines=tuple(splines))

    def some(self, count: int) -> Self:
        """Some of these parallel pumps, as a device of their own."""
        some = self.model_copy(update={"count": count})
        vars(some).pop("blend", None)  # a copy keeps what is cached
        return some

    def as_fitted(self, splines: Sequence[Spline]) -> Sequence[Spline]:
        if self.has_quadrants:
            splines = [self.rotor().extended(spline) for spline in on_common_pieces(splines)]
        return [each.without_reverse_flow() for each in splines] if self.check_valve else splines

    def rotor(self, weight: float = 1.0) -> Rotor:
        """The pump's head and torque. The liquid's weight (N/m³) matters only to the power."""
        power, speed = self.power and self.power.spline, self.trip and self.trip.rated_speed
        typical = self.quadrants, self.family, speed
        return _rotor(self.curve.spline, power, self.efficiency, *typical, weight)

    @property
    def non_return(self) -> NonReturn | None:
        return super().non_return if self.check_valve else None

    @property
    def supply(self) -> Supply | None:
        """An inertia that is only estimated is nothing to order by."""
        is_given = self.trip and self.trip.inertia
        return Supply(Message("specification.rotating_parts"), self._rotating) if is_given else None

    def _rotating(self, services: Services) -> Iterator[Stipulation]:
        """There is taken to be a flywheel, if the inertia is well above that of a usual pump."""
        assert self.trip
        site, speed = services.runs[0].history.site, self.trip.rated_speed
        total, power = self.inertia(site), self.rotor(site.weight).rated.power
        yield from chosen("inertia", Message("specification.inertia"), units.INERTIA, total)
        yield from chosen(
            "rated_speed", Message("specification.rated_speed"), units.ROTATION, speed
        )
        if total > _WITH_FLYWHEEL * (own := estimated_inertia(power, speed)):
            rule = Message("specification.by_own_inertia", own=Measure(own, units.INERTIA, 2))
            added = Measure(total - own, units.INERTIA, 2, side=1)
            yield Stipulation("flywheel", Message("specification.flywheel"), added, rule=rule)
            time = Measure(total * speed**2 / power, units.TIME, 2, side=1)
            title, rule = (
                Message("specification.starting_time"),
                Message("specification.by_starting_time"),
            )
            yield Stipulation("starting_time", title, time, rule=rule)

    def _shut_off_head(self) -> float:
        """A curve that starts at some flow is continued to none, in a straight line."""
        flows, heads = self.curve.spline.at(np.linspace(0, self.curve.spline.pieces, 400))
        slope = (heads[1] - heads[0]) / ((flows[1] - flows[0]) or np.inf)
        greatest = heads[flows >= 0].max(initial=heads[0] - slope * flows[0] if flows[0] > 0 else 0)
        return float(greatest * max(self.speed.values.max(), self.full_speed) ** 2)

    def valve_area(self, site: Site) -> float:
        """The area (m²) of all the pumps' check valves together."""
        return site.area * self.count if self.bore else super().valve_area(site)

    def inertia(self, site: Site) -> float:
        """The moment of inertia (kg m²) as given, or else by Thorley's rule."""
        assert self.trip
        speed = self.trip.rated_speed
        return self.trip.inertia or estimated_inertia(self.rotor(site.weight).rated.power, speed)

    def check(self, site: Site) -> None:
        WithCheckValve.check(self, site)
        if self.closing_keys and not self.check_valve:
            raise CaseError(Message("pump.no_check_valve"), (self.closing_keys[0],))
        if self.power and self.efficiency:
            raise CaseError(Message("value.excluded_by", other=Key("power")), ("efficiency",))
        if self.later and (self.trip or self.closing_keys or self.quadrants):
            raise CaseError(Message("pump.later_curves_conflict"), ("later",))
        if self.trip and self.trip.rated_speed > 700 and self.trip.rated_speed.is_integer():
            raise CaseError(Message("pump.bare_speed"), ("trip", "rated_speed"))
        if self.rated_speed and self.rated_speed > 700 and self.rated_speed.is_integer():
            raise CaseError(Message("pump.bare_speed"), ("rated_speed",))
        if (self.vanes or self.min_speed) and not (self.rated_speed or self.trip):
            key = "vanes" if self.vanes else "min_speed"
            raise CaseError(Message("pump.needs_rated_speed"), (key,))
        with errors_at("power" if self.power else "curve"):
            self.dynamics(site, 0, 0)
        WithDrawnCurve.check(self, site)

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if site.area_is_ambiguous and self.closing_keys:
            yield unsure_bore(self.closing_keys[0])
        else:
            yield from super().doubts(site)
        if self.power and self.trip and not 0.1 < (best := self.rotor(site.weight).efficiency) <= 1:
            message = Message("pump.implausible_power", efficiency=Measure.percent(best))
            yield Doubt("power", message)
        speeds = self.rated_speed or 0, self.trip.rated_speed if self.trip else 0
        if 0 < min(speeds) < 0.99 * max(speeds):
            own, of_trip = (Measure(speed, units.ROTATION) for speed in speeds)
            yield Doubt("rated_speed", Message("pump.two_rated_speeds", own=own, of_trip=of_trip))

    def unused_keys(self) -> set[str]:
        applies = {
            **dict.fromkeys(CLOSING_KEYS, self.check_valve and not self.closing_keys),
            "bore": self.closing_keys or self.curve.by_velocity,
            "later": not self.trip,
            "rated_speed": not self.trip,
            **dict.fromkeys(("vanes", "min_speed"), self.trip or self.rated_speed),
            "power": self.trip and not self.efficiency,
            "efficiency": self.trip and not self.power,
            "quadrants": self.has_quadrants,
            "family": not self.quadrants,
        }
        idle = {key for key, is_used in applies.items() if not (is_used or getattr(self, key))}
        idle |= {"shut_off_ratio"} if len(self.curve.points) > 1 else set()
        return super().unused_keys() | idle

    def guesses(self) -> Iterator[Guess]:
        if not self.speed.values.any() and not (self.trip and self.trip.restart):
            return  # a standby pump is only a loss
        yield from self.regulator_guesses()
        trip = self.trip
        if trip and not trip.inertia:
            yield Guess(
                "trip.inertia", "estimated", Message("guess.inertia"), None, INERTIA_FACTORS
            )
        if trip and not (self.power or self.efficiency):
            yield _EFFICIENCY if trip.inertia else _EFFICIENCY_WITHIN_INERTIA
        if trip and trip.restart and "run_up" not in trip.model_fields_set:
            yield Guess("trip.run_up", "assumed", Message("guess.run_up"), values=(1, 5))
        if len(self.curve.points) == 1 and "shut_off_ratio" not in self.model_fields_set:
            yield Guess("shut_off_ratio", "assumed", Message("guess.shut_off_ratio"), (1.1, 1.6))
        if self.has_quadrants and not self.quadrants:
            yield Guess("family", "estimated", Message("guess.family"))
        if self.check_valve:
            yield from super().guesses()

    def estimate(self, keys: Place, site: Site) -> float | str | None:
        if keys == ("trip", "inertia") and self.trip:
            return self.inertia(site)
        if keys == ("efficiency",) and self.trip:
            return self.rotor(site.weight).efficiency
        if keys[-1] in QuadrantsOf.RATED and self.has_quadrants:
            return getattr(self.rotor(site.weight).rated, str(keys[-1]).removeprefix("rated_"))
        return self.rotor().family if keys == ("family",) and self.has_quadrants else None

    def characteristic(self, site: Site) -> Characteristic:
        driven = self.driven(self.speed, site)

        def motion(times: Floats) -> Motion:
            speed = np.maximum(driven.at(times), LEAST_SPEED)
            return Motion(flow_scale=-speed, head_scale=speed**2, head_shift=self.suction_head or 0)

        return from_blend(self.blend, motion)

    def equation(self, site: Site) -> Equation:
        blend, datum = self.blend, self.suction_head or 0
        speed = self.driven(self.speed, site)
        return CurveEquation(blend.coefficients, -1, datum, speed.at, blend.shape.at)

    def actuator(self, site: Site) -> tuple[Actuator, Floats]:
        return Actuator.SPEED, np.zeros((2, 0))

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        valve = super().dynamics(site, outflow, head)
        if not self.trip:
            return valve
        rotor = self.rotor(site.weight)
        rundown = PumpRundown(
            rundown_time=self.inertia(site) * self.trip.rated_speed**2 / rotor.rated.power,
            rated_flow=rotor.rated.flow * self.count,
            torques=rotor.torques,
            reverses=self.reverses,
            trip_time=self.trip.time,
            restart_time=self.trip.restart or np.inf,
            run_up_time=self.trip.run_up,
            full_speed=self.full_speed,
        )
        run_up = self.trip.run_up / 2 if self.trip.restart else np.inf
        quickest = min(rundown.rundown_time / 10, run_up, valve.time_constant)
        speed = self.driven(self.speed, site).first
        return Dynamics(rundown, speed, time_constant=quickest, closure=valve.closure)

    def flow_sign(self, site: Site) -> int:
        return -1

    @property
    def hunting_remedy(self) -> HuntingRemedy | None:
        return self.regulator_remedy or HuntingRemedy("speed") if self.speed.values.any() else None

    @property
    def controlled(self) -> Reading | None:
        return SPEED if self.regulator else None

    @property
    def pumping(self) -> Pumping:
        limits = self._shut_off_head, self.npsh
        return Pumping(self.count, self.speed, self.trip, self.suction_head, *limits)

    @property
    def shaft(self) -> Shaft | None:
        """It runs for long at its first speed and its last, and at any that a drive allows."""
        rated = self.rated_speed or (self.trip and self.trip.rated_speed)
        if not (rated and (speeds := [s for s in self.speed.values[[0, -1]].tolist() if s])):
            return None
        speeds += [self.min_speed, 1.0] if self.min_speed else []
        is_stated = bool(self.rated_speed or self.vanes or self.min_speed)
        return Shaft(rated, speeds[0], (min(speeds), max(speeds)), self.vanes, is_stated)

    @property
    def pulsations(self) -> dict[str, Periodic]:
        """A trip ends any swing of the speed."""
        return {} if self.trip else super().pulsations

    @property
    def sizing(self) -> Sizable:
        return Sizable("trip.inertia")

    @property
    def reading(self) -> Reading | None:
        return SPEED if self.trip else None

    @property
    def operations(self) -> list[Operation]:
        """A tripped pump no longer follows its `speed`."""
        if not (trip := self.trip):
            return super().operations
        obeyed = (each for each in super().operations if each.start < trip.time)
        operations = [each._replace(end=min(each.end, trip.time)) for each in obeyed]
        operations.append(Operation("trip", trip.time, trip.time))
        if trip.restart:
            operations.append(Operation("trip.restart", trip.restart, trip.restart + trip.run_up))
        return operations

    def _final_values(self, reading: float | None) -> dict[str, object]:
        """A pump that has tripped for good stands still, and resists the flow as a locked rotor."""
        last = super()._final_values(reading)
        if self.has_quadrants:
            last["family"] = self.rotor().family
        if self.trip:
            last["speed"] = Schedule.constant(self.full_speed if self.trip.restart else 0.0)
        return last

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        yield from super().remarks_on(history)
        yield from self.regulator_remarks(history)
        name, site = self.name, history.site
        if len(self.curve.points) == 1:
            yield Remark("estimate", Message("pump.curve_estimated", device=name))
        if not self.trip or history.origin == np.inf:
            return
        if self.speed.moves_after(self.trip.time):
            time = history.origin + self.trip.time
            message = Message("pump.speed_ignored", device=name, time=Measure.time(time))
            yield Remark("ignored", message, time)
        if not (self.power or self.efficiency):
            rated = self.rotor(site.weight).rated
            power, flow = Measure(rated.power, units.POWER, 3), Measure.flow(rated.flow, 3)
            message = Message("pump.power_estimated", device=name, power=power, flow=flow)
            yield Remark("estimate", message)
        if not self.trip.inertia:
            inertia = Measure(self.inertia(site), units.INERTIA, 3)
            message = Message("pump.inertia_estimated", device=name, inertia=inertia)
            yield Remark("estimate", message)

    def off_curve_message(self, when: Argument) -> Message | None:
        """A pump that never turns is only a loss, and a maker's four quadrants need no caution."""
        if self.quadrants or not self.speed.values.any():
            return None
        if not self.has_quadrants:
            return Message("pump.off_curve", remark=super().off_curve_message(when))
        family = self.rotor().family
        return Message("pump.follows_typical", device=self.name, when=when, family=family)

    def _blend_of_one(self) -> Blend:
        """One pump's curve. A second shape is for reverse rotation, or for an open check valve."""
        if self.reverses:
            both_ways = (self.rotor().extended(self.curve.spline, sense) for sense in (1, -1))
            return Blend(tuple(both_ways), Schedule.constant(0))
        if not self.closing_keys:
            return self.drawn_blend()
        shut, rotor = self.drawn_blend().splines[0], self.rotor()
        pieces = shut.coefficients.copy()
        pieces[0] = [0, rotor.rated.flow, 0, 0], [pieces[0, 1, 0], 0, rotor.locked_loss, 0]
        return Blend((shut, replace(shut, coefficients=pieces)), Schedule.constant(0))
