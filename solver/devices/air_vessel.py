from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..schema.fields import Loss, Quantity, Site
from .base import Duty, Reading, Record, Remark, Starter
from .dynamics import Constants, Dynamics, Memory
from .equation import Equation, Law
from .storage import Storage

WATER_RESERVE = 0.2
"""The share of a sized vessel that is still water when its gas is at its largest."""


class AirVessel(Storage):
    """A cushion of gas: absolute pressure × volume^exponent is constant."""

    size_key, shell_key = "gas_volume", "total_volume"

    kind: str = "air_vessel"
    gas_volume: Annotated[float, Quantity(units.VOLUME, "positive")]
    """In the starting state."""
    exponent: Annotated[float, Quantity(units.RATIO, "positive")] = 1.2
    """1 if the gas keeps its temperature, 1.4 if it keeps its heat."""
    inflow_loss: Loss = 0.0
    """k of the loss kQ² in its throat, as water enters."""
    outflow_loss: Loss = 0.0
    """The same as water leaves."""
    total_volume: Annotated[float | None, Quantity(units.VOLUME, "positive")] = None
    """Of gas and water together, to be warned if it drains."""

    @property
    def reading(self) -> Reading:
        return Reading("gas_volume", units.VOLUME)

    def check(self, site: Site) -> None:
        if not 1 <= self.exponent <= 1.7:
            raise CaseError("it must lie from 1 to 1.7.", ("exponent",))
        if self.total_volume is not None and self.total_volume <= self.gas_volume:
            raise CaseError("it must be more than the gas volume. Raise it.", ("total_volume",))

    def swing_time(self, inertance: float, flow: float, static: float, running: float) -> float:
        compliance = self.gas_volume / (self.exponent * running) if running > 0 else 0.0
        return 2 * np.pi * (inertance * compliance) ** 0.5

    def reading_limits(self) -> dict[str, float | None]:
        return {"drains": self.total_volume}

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {"gas_volume": 20 * duty.line_flow * duty.crossing}

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        vacuum = site.elevation - site.atmosphere
        gas = self._pressure(site, head) * self.gas_volume**self.exponent
        constants = Constants(Memory.GAS, datum=vacuum, gas=gas, exponent=self.exponent)
        filling = site.impedance * self._compliance(site, head)
        return Dynamics(constants, self.gas_volume, self.throat(site), time_constant=filling)

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.VESSEL, flow=site.area, inward=self.inflow_loss, outward=self.outflow_loss
        )

    def response(self, site: Site, draw: float, head: float) -> Floats:
        return np.array([[0, self._compliance(site, head)], [1, 0]])

    def shell(self, record: Record) -> float:
        return float(record.readings.max()) / (1 - WATER_RESERVE)

    def remarks(self, record: Record) -> Iterator[Remark]:
        if self.total_volume and (drained := record.readings > self.total_volume).any():
            yield Remark(
                "drains",
                f'"{self.name}" drains {record.when(drained)}, and would let its gas into the '
                f"pipe. Its total volume must be over {units.show(record.readings.max(), 3)} m³.",
                record.first(drained),
            )

    def _pressure(self, site: Site, head: float) -> float:
        if (pressure := head - site.elevation + site.atmosphere) <= 0:
            raise CaseError(
                f'device "{self.name}": its steady pressure is below a vacuum. Lower its node.'
            )
        return pressure

    def _compliance(self, site: Site, head: float) -> float:
        return self.gas_volume / (self.exponent * self._pressure(site, head))
