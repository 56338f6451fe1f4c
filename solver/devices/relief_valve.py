import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Message, Role, units
from ..curves.characteristic import Characteristic, Motion, graded_positions, square_law
from ..schema.fields import Choice, Head, Quantity, Site
from ..schema.guess import Guess
from ..schema.prominence import SELDOM
from .device import Device, HuntingRemedy
from .dynamics import STATIC, Dynamics, ValveLift, ValveLoad
from .equation import Equation, OrificeEquation, ReliefEquation
from .history import DeviceHistory, Remark
from .parts import Sizable
from .parts.reading import LIFT, Reading
from .parts.supply import Service, Services, Stipulation, Supply, chosen

_Millimetres = Annotated[float | None, Quantity(units.LENGTH, "positive", usual="mm")]


class ReliefValve(Device):
    """Lifts from the set head on: Q = lift × rated flow × √(p / full head).

    Here p is the gauge pressure head (m), and the lift runs from 0 to 1. With a mass or a dashpot
    the disc follows `ValveLift`, and stops dead at its seat and at full lift. The three loadings
    are those of Michaud (1878).
    """

    is_protection = True

    kind: str = "relief_valve"
    set_head: Annotated[float, Head(sign="positive")]
    """The pressure head at which the valve starts to lift."""
    full_head: Annotated[float, Head(sign="positive")]
    """The pressure head at which it is fully open. A weight needs no more than the set head."""
    rated_flow: Annotated[float, Quantity(units.FLOW, "positive", usual="L/s")]
    """The flow through the fully open valve under the full head."""
    loading: Annotated[str, Choice(("spring", "weight", "air_spring"))] = "spring"
    """With the lift, a spring's load rises evenly, air's by Boyle's law, a weight's not at all."""
    stroke: Annotated[_Millimetres, SELDOM] = None
    """The full lift. It is needed with a weight or a mass."""
    mass: Annotated[float | None, Quantity(units.MASS, "positive"), SELDOM] = None
    """The moving mass, besides a weight. If empty, the lift follows the pressure at once."""
    seat_diameter: Annotated[_Millimetres, SELDOM] = None
    """The diameter on which the pressure acts. It is needed with a mass."""
    damping_time: Annotated[float, Quantity(units.TIME, "not negative"), SELDOM] = 0.0
    """The time for a full stroke against the dashpot alone, under twice the set head."""

    def check(self, site: Site) -> None:
        if self.full_head < self.set_head:
            raise CaseError(Message("valve.full_head_too_low"), ("full_head",))
        needed = {"stroke": self.mass or self.loading == "weight", "seat_diameter": self.mass}
        for key, is_needed in needed.items():
            if is_needed and getattr(self, key) is None:
                raise CaseError(Message("valve.needed_for_inertia"), (key,))

    def characteristic(self, site: Site) -> Characteristic:
        """Positions from 0 to 1 are the lift. Below 0 the valve is shut, and above 1 fully open."""
        load = self._load(site)

        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            lift = positions.clip(0, 1)
            beyond = np.maximum(positions, 1) ** 2 - 1 + np.minimum(positions, 0)
            spring = load.stiffness * lift / (1 - load.compression * lift)
            pressure = load.preload + spring + beyond * self.full_head
            return lift * self.rated_flow * np.sqrt(pressure.clip(0) / self.full_head), pressure

        def knots(spacing: float) -> Floats:
            lifting = np.linspace(0, 1, int(1 / spacing))
            return np.concatenate(([-1], lifting, 1 + graded_positions(spacing)[1:]))

        return Characteristic(trace, knots, lambda _: Motion(head_shift=site.elevation))

    def guesses(self) -> Iterator[Guess]:
        if self.loading != "weight" and self.model_fields_set.isdisjoint(("mass", "damping_time")):
            yield Guess("mass", "assumed", Message("guess.ideal_relief_valve"))

    def equation(self, site: Site) -> Equation:
        if self._disc(site):
            return OrificeEquation(self.rated_flow, self.full_head, site.elevation)
        return ReliefEquation(self.rated_flow, self.full_head, site.elevation, self._load(site))

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        if not (disc := self._disc(site)):
            return STATIC
        outlet = Motion(head_shift=site.elevation)
        seat = square_law(self.full_head, lambda _: outlet, two_way=False)
        pressure = head - site.elevation
        root = math.sqrt(pressure / self.full_head) if pressure > 0 else pressure / self.full_head
        stiffness = disc.load.stiffness + site.impedance * self.rated_flow
        quickest = max(math.sqrt(disc.inertia / stiffness), disc.damping / stiffness)
        lift = outflow / (self.rated_flow * root) if root > 0 else 0.0
        return Dynamics(disc, lift, seat, root, time_constant=quickest)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats | None:
        """Part open, the disc is an oscillator: dQ = (Q/2p + (Q/lift) / (Is² + cs + k)) dH."""
        disc, lift = self._disc(site), self.dynamics(site, outflow, head).initial_state
        if not disc or not 1e-9 < lift < 1 - 1e-9:
            return None
        stiffness = disc.load.stiffness / (1 - disc.load.compression * lift) ** 2
        spring = np.array([stiffness, disc.damping, disc.inertia])
        orifice = spring * outflow / (2 * (head - site.elevation))
        return np.array([orifice + np.array([outflow / lift, 0, 0]), spring])

    @property
    def hunting_remedy(self) -> HuntingRemedy | None:
        has_inertia = self.mass or self.loading == "weight"
        return HuntingRemedy("damping_time", self.damping_time or 0.01) if has_inertia else None

    @property
    def sizing(self) -> Sizable:
        return Sizable("rated_flow")

    @property
    def reading(self) -> Reading:
        return LIFT._replace(history=self._lifts)

    def summary(self, history: DeviceHistory) -> dict[str, float]:
        """Three closings within a second, or a round trip if that is longer, are chatter."""
        is_open = history.readings > 1e-6
        closings = history.times[1:][is_open[:-1] & ~is_open[1:]]
        quick = closings[2:] - closings[:-2] < max(1, 1.01 * history.round_trip)
        lost = float(np.trapezoid(history.outflows, history.times))
        figures = {"water_lost": lost, "closings": len(closings), "chatters": bool(quick.any())}
        return super().summary(history) | figures

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        if (figures := self.summary(history))["chatters"]:
            message = Message("valve.chatters", device=self.name, count=int(figures["closings"]))
            yield Remark("chatter", message)

    def _lifts(self, site: Site, states: Floats, outflows: Floats, heads: Floats) -> Floats:
        """A valve without mass or damping has no state, so its lift is worked out from its flow."""
        if self._disc(site):
            return states
        pressures = (heads - site.elevation).clip(self.set_head)
        return (outflows / (self.rated_flow * np.sqrt(pressures / self.full_head))).clip(0, 1)

    def _load(self, site: Site) -> ValveLoad:
        rise = 0.0 if self.loading == "weight" else self.full_head - self.set_head
        is_air = self.loading == "air_spring"
        compression = rise / (self.full_head + site.atmosphere) if is_air else 0.0
        return ValveLoad(self.set_head, rise * (1 - compression), compression)

    def _disc(self, site: Site) -> ValveLift | None:
        """The disc's law of motion. None without mass or damping, when the lift follows at once."""
        column = self.set_head if self.loading == "weight" else 0.0  # m of liquid, as heavy
        if self.mass and self.seat_diameter:
            column += self.mass * site.gravity / (site.weight * math.pi * self.seat_diameter**2 / 4)
        inertia = column * (self.stroke or 0) / site.gravity
        damping = self.set_head * self.damping_time
        if not (inertia or damping):
            return None
        return ValveLift(site.elevation, self._load(site), inertia, damping, self.rated_flow)

    @property
    def supply(self) -> Supply:
        return Supply(Message("specification.relief_valve"), self._stipulations)

    def _stipulations(self, services: Services) -> Iterator[Stipulation]:
        def lost(run: Service) -> float:
            return run.device.summary(run.history)["water_lost"]

        gauge = Role.PRESSURE_HEAD
        yield from chosen(
            "set_pressure", Message("specification.set_pressure"), gauge, self.set_head
        )
        yield from chosen(
            "full_pressure", Message("specification.full_pressure"), gauge, self.full_head
        )
        yield from chosen(
            "rated_flow", Message("specification.rated_flow"), Role.FLOW, self.rated_flow
        )
        yield services.peak_inflow()._replace(
            key="peak_flow", title=Message("specification.peak_flow")
        )
        title = Message("specification.max_lift")
        yield services.most("max_lift", title, Role.PERCENT, lambda run: run.history.readings.max())
        yield services.most("water_lost", Message("specification.water_lost"), units.VOLUME, lost)
        yield services.highest_pressure()
