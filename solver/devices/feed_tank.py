from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Measure, Message, Role, units
from ..curves.characteristic import Characteristic, Motion, one_way_knots, stationary
from ..schema.fields import Bore, Head, Loss, Quantity, Site
from ..schema.prominence import SELDOM
from .dynamics import Dynamics, TankLevel
from .equation import SHUT_HEAD, Equation, TankEquation
from .history import DeviceHistory, Remark
from .parts import Storage
from .parts.limits import DeviceLimit
from .parts.supply import Service, Services, Stipulation, Supply, chosen
from .tank import OpenTank
from .throttle import DischargeCoefficient


class FeedTank(OpenTank):
    """A one-way tank, which feeds its node only while the head there is below its level.

    While it feeds a flow Q (m³/s), H = level - kQ² and area × d(level)/dt = -Q, by continuity. It
    is not refilled, and its water has no inertia.
    """

    kind: str = "feed_tank"
    level: Annotated[float, Head(level=True)]
    """The water level at the start, above the datum."""
    area: Annotated[float, Quantity(units.AREA, "positive")]
    """The area of the free surface."""
    bottom: Annotated[float | None, Head(level=True)] = None
    """The level at which the tank would drain. If empty, the node's elevation."""
    outflow_loss: Annotated[Loss, SELDOM] = 0.0
    """The coefficient k of the head loss kQ² in the outlet and its check valve."""
    outflow_diameter: Bore = None
    """The diameter of an orifice in the outlet, in place of the outflow loss."""
    discharge_coefficient: Annotated[DischargeCoefficient, SELDOM] = 0.61
    """The discharge coefficient of that orifice."""

    def check(self, site: Site) -> None:
        if self.level <= (floor := self.floor(site)):
            raise CaseError(Message("tank.level_too_low", bottom=Measure.head(floor)), ("level",))

    def characteristic(self, site: Site) -> Characteristic:
        """Positions below 0 are velocities in the pipe (m/s). Above 0, the outlet is shut."""

        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            flows = site.area * positions.clip(max=0)
            return flows, SHUT_HEAD * positions.clip(min=0) - self.outflow_loss * flows**2

        def knots(spacing: float) -> Floats:
            return -one_way_knots(spacing)[::-1] if self.outflow_loss else np.array([-1.0, 0, 1])

        return Characteristic(trace, knots, lambda _: Motion(head_shift=self.level))

    def equation(self, site: Site) -> Equation:
        return TankEquation(site.area, outflow_loss=self.outflow_loss, outflow_only=True)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        outlet = replace(self.characteristic(site), motion=stationary)
        position = outflow / site.area if outflow else (head - self.level) / SHUT_HEAD
        tank, emptying_time = TankLevel(self.area), site.impedance * self.area
        return Dynamics(tank, self.level, outlet, position, time_constant=emptying_time)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats | None:
        resistance = -2 * self.outflow_loss * outflow
        return np.array([[0, self.area], [1, resistance * self.area]]) if outflow else None

    @property
    def storage(self) -> Storage:
        return Storage(has_own_level=True)

    @property
    def limits(self) -> tuple[DeviceLimit, ...]:
        floor = "bottom", Role.HEAD, self.bottom
        return (DeviceLimit("drains", *floor, self._draining, is_floor=True),)

    def _final_values(self, reading: float | None) -> dict[str, object]:
        return {} if reading is None else {"level": reading}

    def summary(self, history: DeviceHistory) -> dict[str, float]:
        fed = self.area * float(self.level - history.readings.min())
        return super().summary(history) | {"water_fed": fed}

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        if history.outflows[0] < 0 and not self._draining(history):
            yield Remark("implausible", Message("tank.feeds_at_rest", device=self.name))

    def _draining(self, history: DeviceHistory) -> Remark | None:
        if onset := history.onset(history.readings < self.floor(history.site)):
            message = Message("tank.feed_drains", device=self.name, when=onset)
            return Remark("drains", message, onset.time)
        return None

    @property
    def supply(self) -> Supply:
        return Supply(Message("specification.feed_tank"), self._stipulations)

    def _stipulations(self, services: Services) -> Iterator[Stipulation]:
        def fed(run: Service) -> float:
            return run.device.summary(run.history)["water_fed"]

        yield from self.shaft_stipulations(services)
        yield from chosen("level", Message("specification.level"), Role.HEAD, self.level)
        yield services.most("water_fed", Message("specification.water_fed"), units.VOLUME, fed)
        yield from self.throat_stipulations()
        yield from (services.peak_outflow(), services.highest_pressure())
