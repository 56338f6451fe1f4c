from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Message, Role, units
from ..schema.fields import Bore, Head, Loss, Quantity, Site
from ..schema.prominence import DEFINING, SELDOM
from .dynamics import Dynamics, TankLevel
from .equation import Equation, TankEquation
from .history import DeviceHistory, Remark
from .parts.limits import DeviceLimit
from .parts.supply import Services, Stipulation, Supply, chosen
from .tank import OpenTank
from .throttle import DischargeCoefficient


class SurgeTank(OpenTank):
    """An open shaft: area × dH/dt = inflow.

    That is continuity, for the level H (m) and the inflow Q (m³/s). The head at the node is the
    level plus the throat's loss k Q|Q|. It holds between the bottom and the top, for a shaft so
    short that its water has no inertia.
    """

    kind: str = "surge_tank"
    area: Annotated[float, Quantity(units.AREA, "positive")]
    """The area of the free surface."""
    inflow_loss: Annotated[Loss, SELDOM] = 0.0
    """The coefficient k of the head loss kQ² in the throat, as the tank fills."""
    outflow_loss: Annotated[Loss, SELDOM] = 0.0
    """The coefficient k of the head loss kQ² in the throat, as the tank empties."""
    inflow_diameter: Bore = None
    """The diameter of an orifice in the throat, in place of the inflow loss."""
    outflow_diameter: Bore = None
    """The diameter of an orifice in the throat, in place of the outflow loss."""
    discharge_coefficient: Annotated[DischargeCoefficient, SELDOM] = 0.61
    """The discharge coefficient of the orifices in the throat."""
    top: Annotated[float | None, Head(level=True), DEFINING] = None
    """The level at which the tank would overflow."""
    bottom: Annotated[float | None, Head(level=True), DEFINING] = None
    """The level at which the tank would drain. If empty, the node's elevation."""

    def check(self, site: Site) -> None:
        if self.top is not None and self.top <= self.floor(site):
            raise CaseError(Message("tank.top_too_low"), ("top",))

    def equation(self, site: Site) -> Equation:
        return TankEquation(site.area, self.inflow_loss, self.outflow_loss)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        filling_time = site.impedance * self.area
        return Dynamics(TankLevel(self.area), head, self.throat(site), time_constant=filling_time)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats:
        return np.array([[0, self.area], [1, 0]])

    @property
    def limits(self) -> tuple[DeviceLimit, ...]:
        unchecked = Message("tank.overflow_unchecked", device=self.name)
        return (
            DeviceLimit("overflows", "top", Role.HEAD, self.top, self._overflowing, unchecked),
            DeviceLimit("drains", "bottom", Role.HEAD, self.bottom, self._draining, is_floor=True),
        )

    def _overflowing(self, history: DeviceHistory) -> Remark | None:
        if self.top is not None and (onset := history.onset(history.readings > self.top)):
            advice = Message("tank.wider_or_taller" if onset.time else "tank.taller")
            message = Message("tank.overflows", device=self.name, when=onset, advice=advice)
            return Remark("overflows", message, onset.time)
        return None

    def _draining(self, history: DeviceHistory) -> Remark | None:
        if onset := history.onset(history.readings < self.floor(history.site)):
            advice = Message("tank.wider_or_deeper" if onset.time else "tank.deeper")
            message = Message("tank.drains", device=self.name, when=onset, advice=advice)
            return Remark("drains", message, onset.time)
        return None

    @property
    def supply(self) -> Supply:
        return Supply(Message("specification.surge_tank"), self._stipulations)

    def _stipulations(self, services: Services) -> Iterator[Stipulation]:
        yield from self.shaft_stipulations(services)
        title = Message("specification.max_level")
        yield services.most("max_level", title, Role.HEAD, lambda run: run.history.readings.max())
        yield from chosen("top", Message("specification.top"), Role.HEAD, self.top)
        yield from self.throat_stipulations()
        yield from (services.peak_inflow(), services.peak_outflow())
