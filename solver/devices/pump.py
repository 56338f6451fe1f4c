from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Annotated

import numpy as np

from .. import units
from ..arrays import Floats
from ..blend import Blend
from ..case.curve import Curve, CurveOf, Later, LaterOf
from ..case.fields import ClosingVelocity, Flag, Head, Site, TableOf
from ..case.schedule import FULL, Fraction, Schedule
from ..case.trip import PowerCurveOf, QuadrantsOf, Trip
from ..characteristic import Characteristic, Motion, from_blend
from ..dynamics import Constants, Dynamics, Memory
from ..equation import LEAST_SPEED, Equation, Law
from ..errors import CaseError
from ..rotor import LOCKED_LOSS, Quadrants, Rotor, estimated_inertia
from ..spline import Spline
from .base import Reading, Record
from .drawn import Drawn

_rotor = lru_cache(maxsize=16)(Rotor)


class Pump(Drawn):
    """A pump that delivers into the line: H = suction head + speed² curve(Q / speed)."""

    fits_in_line = True

    kind: str = "pump"
    suction_head: Annotated[float | None, Head(level=True)] = None
    """The level from which it draws. A pump in the line has none."""
    check_valve: Annotated[bool, Flag()] = False
    """Whether a check valve stops reverse flow."""
    closing_velocity: ClosingVelocity = 0.0
    """The reverse velocity at which that valve slams shut. 0 is an ideal valve."""
    speed: Fraction = FULL
    """As a fraction of the speed at which the curve holds."""
    curve: Annotated[Curve, CurveOf(Head())]
    """The head that it adds, against its delivery."""
    later: Annotated[Later, LaterOf(CurveOf(Head()))] = ()
    """The curve at later instants. It is blended from each to the next."""
    trip: Annotated[Trip | None, TableOf(Trip)] = None
    """A power failure, after which it runs down by its own inertia."""
    power: Annotated[Curve | None, PowerCurveOf()] = None
    """Shaft power against delivery, for a trip. Estimated if there is none."""
    quadrants: Annotated[Quadrants | None, QuadrantsOf()] = None
    """Suter's table, for reverse flow and reverse rotation without a check valve."""

    @property
    def reverses(self) -> bool:
        """Whether it is followed through all four quadrants."""
        return not self.check_valve and bool(self.trip or self.quadrants)

    @property
    def is_operated(self) -> bool:
        return bool(self.trip) or super().is_operated

    @property
    def reading(self) -> Reading | None:
        return Reading("speed", units.RATIO) if self.trip else None

    @property
    def can_be_a_curve(self) -> bool:
        return not (self.trip or self.closing_velocity or self.quadrants)

    @cached_property
    def blend(self) -> Blend:
        """Its second shape, if it has one of its own, is backwards or with its check valve open."""
        if self.reverses:
            return Blend(self.rotor().both_ways, Schedule.constant(0))
        if not self.closing_velocity:
            return super().blend
        shut, (flow, head, _) = super().blend.splines[0], self.rotor().rated
        pieces = shut.coefficients.copy()
        pieces[0] = [0, flow, 0, 0], [pieces[0, 1, 0], 0, LOCKED_LOSS * head, 0]
        return Blend((shut, replace(shut, coefficients=pieces)), Schedule.constant(0))

    def as_fitted(self, spline: Spline) -> Spline:
        return spline.without_reverse_flow() if self.check_valve else spline

    def rotor(self, weight: float = 1.0) -> Rotor:
        """The liquid's weight matters only to an estimated power."""
        return _rotor(self.curve.spline, self.power and self.power.spline, self.quadrants, weight)

    def inertia(self, site: Site) -> float:
        assert self.trip
        return self.trip.inertia or estimated_inertia(
            self.rotor(site.weight).rated[2], self.trip.rated_speed
        )

    def check(self, site: Site) -> None:
        self.check_suction(self.suction_head)
        if self.closing_velocity and not self.check_valve:
            raise CaseError(
                "the pump has no check valve. Give it one, or remove this.", ("closing_velocity",)
            )
        if self.later and (self.trip or self.closing_velocity or self.quadrants):
            raise CaseError(
                "later curves do not go with a trip or a slamming valve. Remove them.", ("later",)
            )
        if self.trip and self.trip.rated_speed > 700 and self.trip.rated_speed.is_integer():
            raise CaseError(
                'a bare number is in rad/s. Write it like "1480 rpm".', ("trip", "rated_speed")
            )
        for key, build in (
            ("curve", lambda: self.blend),
            ("power", lambda: self.dynamics(site, 0, 0)),
        ):
            try:
                build()
            except ValueError as error:
                raise CaseError(str(error), (key if getattr(self, key) else "curve",)) from None

    def characteristic(self, site: Site) -> Characteristic:
        def motion(times: Floats) -> Motion:
            speed = np.maximum(self.speed.at(times), LEAST_SPEED)
            return Motion(flow_scale=-speed, head_scale=speed**2, head_shift=self.suction_head or 0)

        return from_blend(self.blend, motion)

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        slam_flow = self.closing_velocity * site.area
        if not self.trip:
            return Dynamics(Constants(slam_flow=slam_flow))
        rotor = self.rotor(site.weight)
        run_down = self.inertia(site) * self.trip.rated_speed**2 / rotor.rated[2]
        constants = Constants(
            Memory.SPEED,
            inertia=run_down,
            rated_flow=rotor.rated[0],
            trip_time=self.trip.time,
            slam_flow=slam_flow,
        )
        return Dynamics(
            constants,
            self.speed.first,
            torques=rotor.torques(self.reverses),
            reverses=self.reverses,
            time_constant=run_down / 10,
        )

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.CURVE,
            self.speed.at,
            flow=-1,
            datum=self.suction_head or 0,
            curves=self.blend.coefficients,
            shape=self.blend.shape.at,
        )

    def cautions(self, record: Record) -> Iterator[str]:
        if not self.trip:
            return
        flow, _, power = self.rotor(record.site.weight).rated
        if not self.power:
            yield (
                f'The power of "{self.name}" is an ESTIMATE: {units.show(power / 1000, 3)} kW at '
                f"{units.show(flow * 1000, 3)} L/s, by Anderson's rule. Give its power curve."
            )
        if not self.trip.inertia:
            yield (
                f'The inertia of "{self.name}" is an ESTIMATE: '
                f"{units.show(self.inertia(record.site), 3)} kg m², "
                "by Thorley's rule, which may be off by a factor of two. Give the maker's figure."
            )

    def beyond_its_curve(self, when: str) -> str | None:
        if not self.reverses:
            return super().beyond_its_curve(when)
        if self.quadrants:
            return None
        return (
            f'"{self.name}" leaves its drawn curve {when}, and goes on by the analytic extension '
            "of a radial pump. That is within 9 % of the rated head and 19 % of the rated torque "
            "of one tested pump, and yours may differ far more. Import its four-quadrant table."
        )
