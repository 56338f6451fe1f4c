import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Annotated, Self

from ..base import CaseError, Message, units
from ..curves.characteristic import Characteristic, Motion, straight
from ..curves.periodic import PlungerFlow
from ..curves.schedule import Schedule
from ..schema.fields import Choice, Count, Quantity, Site
from ..schema.guess import Guess
from ..schema.prominence import SELDOM
from ..schema.pump_trip import SHAFT_SPEED
from .device import Device
from .equation import Equation, FlowEquation
from .parts.shaft import LeastSpeed, Shaft

_plunger_flow = lru_cache(maxsize=64)(PlungerFlow.of)


class PistonPump(Device):
    """A reciprocating pump, which imposes the pulsating flow of its plungers whatever the head.

    The plungers are single-acting, on evenly spaced cranks. Their pulses come at multiples of the
    number of plungers times the speed: see `docs/resonance.md`.
    """

    imposes_flow = True

    kind: str = "piston_pump"
    flow: Annotated[float, Quantity(units.FLOW, "positive", usual="L/s")]
    """The mean flow at the rated speed."""
    rated_speed: Annotated[float, SHAFT_SPEED]
    """The speed of the crankshaft at which the pump gives that flow."""
    plungers: Annotated[int, Count(15)]
    """The number of single-acting plungers."""
    rod_ratio: Annotated[
        float, Quantity(units.RATIO, "not negative", plausible=(0, 0.4)), SELDOM
    ] = 0.2
    """The length of the crank over that of its connecting rod. 0 is pure sine motion."""
    speed: Annotated[float, Quantity(units.RATIO, "not negative", plausible=(0, 3))] = 1.0
    """The speed, as a fraction of the rated one. The flow goes with it."""
    min_speed: LeastSpeed = None
    """The least fraction of the rated speed at which a variable drive may run it for long."""
    side: Annotated[str, Choice(("delivery", "suction"))] = "delivery"
    """Whether the pump delivers into the line, or draws from it."""

    @property
    def pumped(self) -> Schedule:
        """The flow through the pump. Without plungers, as in a steady state, it is the mean."""
        mean, turns = self.flow * self.speed, self.rated_speed * self.speed / math.tau
        if not (self.plungers and mean):
            return Schedule.constant(mean)
        return _plunger_flow(mean, turns, self.plungers, -self._sense * self.rod_ratio)

    @property
    def _sense(self) -> int:
        return 1 if self.side == "suction" else -1

    def check(self, site: Site) -> None:
        if self.when:
            raise CaseError(Message("pump.plungers_cannot_wait"), ("when",))
        if self.rod_ratio >= 1:
            raise CaseError(Message("pump.rod_too_short"), ("rod_ratio",))
        if self.rated_speed > 200 and self.rated_speed.is_integer():
            raise CaseError(Message("pump.bare_speed"), ("rated_speed",))

    def guesses(self) -> Iterator[Guess]:
        """A drive may run it at any speed in its range, so the ranges try them."""
        if self.min_speed and (shaft := self.shaft):
            yield Guess("speed", "assumed", Message("guess.speed_range"), shaft.speed_range)

    def characteristic(self, site: Site) -> Characteristic:
        flow = self.pumped
        return straight(0, 1, lambda times: Motion(flow_shift=self._sense * flow.at(times)))

    def equation(self, site: Site) -> Equation:
        return FlowEquation(self.pumped.at, self._sense)

    def flow_sign(self, site: Site) -> int:
        return self._sense

    @property
    def shaft(self) -> Shaft | None:
        speeds = self.speed, self.min_speed or self.speed, 1.0 if self.min_speed else self.speed
        return (
            Shaft(self.rated_speed, self.speed, (min(speeds), max(speeds))) if self.speed else None
        )

    @property
    def movements(self) -> dict[str, Schedule]:
        return {"flow": self.pumped}

    def held_steady(self) -> Self:
        return self.model_copy(update={"plungers": 0})
