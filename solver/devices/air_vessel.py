from collections.abc import Collection, Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..schema.fields import Bore, Head, Loss, Quantity, Site
from .base import Duty, Reading, Record, Remark, Starter
from .dynamics import Constants, Dynamics, Memory
from .equation import SHUT_HEAD, Equation, Law
from .storage import Storage, ThroatCoefficient

WATER_RESERVE = 0.2
"""The share of a sized vessel that is still water when its gas is at its largest."""


class AirVessel(Storage):
    """A cushion of gas: absolute pressure × volume^exponent is constant."""

    can_be_filled = True

    kind: str = "air_vessel"
    gas_volume: Annotated[float | None, Quantity(units.VOLUME, "positive")] = None
    """In the starting state. Or for a bladder, give its precharge and its total volume."""
    total_volume: Annotated[float | None, Quantity(units.VOLUME, "positive")] = None
    """Of gas and water together. It fails if it drains."""
    precharge: Annotated[float | None, Head(sign="not negative", usual="bar")] = None
    """The gauge pressure in a bladder while it fills the whole vessel."""
    fill_pressure: Annotated[float | None, Head(sign="not negative", usual="bar")] = None
    """The steady gauge pressure at its node, in a closed circuit, where nothing else sets it."""
    exponent: Annotated[float, Quantity(units.RATIO, "positive")] = 1.2
    """1 if the gas keeps its temperature, 1.4 if it keeps its heat."""
    inflow_loss: Loss = 0.0
    """k of the loss kQ² in its throat, as water enters."""
    outflow_loss: Loss = 0.0
    """The same as water leaves."""
    inflow_diameter: Bore = None
    """Of an orifice in its throat, in place of the loss as water enters."""
    outflow_diameter: Bore = None
    """The same as water leaves."""
    discharge_coefficient: ThroatCoefficient = 0.61
    """Of those orifices."""

    @classmethod
    def rivals(cls, key: str, given: Collection[str]) -> set[str]:
        return {"gas_volume": {"precharge"}, "precharge": {"gas_volume"}}.get(key, set())

    @property
    def is_bladder(self) -> bool:
        return self.precharge is not None

    @property
    def size_key(self) -> str:
        return "total_volume" if self.is_bladder else "gas_volume"

    @property
    def is_classical_guard(self) -> bool:
        return not self.is_bladder

    @property
    def shell_key(self) -> str:
        return "" if self.is_bladder else "total_volume"

    @property
    def reading(self) -> Reading:
        return Reading("gas_volume", units.VOLUME)

    def check(self, site: Site) -> None:
        if not 1 <= self.exponent <= 1.7:
            raise CaseError("it must lie from 1 to 1.7.", ("exponent",))
        if self.is_bladder and self.gas_volume:
            raise CaseError('it does not go with "precharge". Remove one of them.', ("gas_volume",))
        if getattr(self, self.size_key) is None:
            raise CaseError("it is missing. Give it a value.", (self.size_key,))
        if self.total_volume and self.gas_volume and self.total_volume <= self.gas_volume:
            raise CaseError("it must be more than the gas volume. Raise it.", ("total_volume",))

    def fill_head(self, site: Site) -> float | None:
        return None if self.fill_pressure is None else site.elevation + self.fill_pressure

    def starting_gas(self, pressure: float, site: Site) -> tuple[float, float]:
        """Its absolute pressure and its volume, beside a line at some absolute pressure.

        A bladder has been compressed slowly, and so at constant temperature.
        """
        if self.precharge is None or self.total_volume is None:
            return pressure, self.gas_volume or 0.0
        charge = self.precharge + site.atmosphere
        return max(pressure, charge), self.total_volume * min(charge / pressure, 1)

    def swing_time(self, inertance: float, flow: float, static: float, running: float) -> float:
        volume = self.gas_volume or 0.0
        compliance = volume / (self.exponent * running) if running > 0 else 0.0
        return 2 * np.pi * (inertance * compliance) ** 0.5

    def reading_limits(self) -> dict[str, float | None]:
        return {"drains": self.total_volume}

    def unchecked(self) -> Iterator[str]:
        if not self.total_volume:
            yield f'the draining of "{self.name}", for want of its total volume'

    def last_values(self, reading: float | None) -> dict[str, object]:
        """A bladder's gas follows from the pressure alone."""
        return {} if self.is_bladder or reading is None else {"gas_volume": reading}

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {"gas_volume": 20 * duty.line_flow * duty.crossing}

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        outside = self._pressure(site, head)
        pressure, volume = self.starting_gas(outside, site)
        constants = Constants(
            Memory.GAS,
            datum=site.elevation - site.atmosphere,
            gas=pressure * volume**self.exponent,
            exponent=self.exponent,
            shell=self.total_volume if self.is_bladder and self.total_volume else np.inf,
        )
        filling = site.impedance * volume / (self.exponent * pressure)
        throat, shut_by = self.throat(site, self.is_bladder), (outside - pressure) / SHUT_HEAD
        return Dynamics(constants, volume, throat, shut_by, time_constant=filling)

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.VESSEL,
            flow=site.area,
            inward=self.inflow_loss,
            outward=self.outflow_loss,
            barred=-1,
        )

    def response(self, site: Site, draw: float, head: float) -> Floats | None:
        pressure, volume = self.starting_gas(outside := self._pressure(site, head), site)
        compliance = volume / (self.exponent * pressure)
        return None if pressure > outside else np.array([[0, compliance], [1, 0]])

    def readings(self, site: Site, kept: Floats, draws: Floats, heads: Floats) -> Floats:
        """The step in which a bladder empties takes a trace more than there is."""
        return kept.clip(max=self.total_volume) if self.is_bladder and self.total_volume else kept

    def shell(self, record: Record) -> float:
        return float(record.readings.max()) / (1 - WATER_RESERVE)

    def remarks(self, record: Record) -> Iterator[Remark]:
        if self.is_bladder:
            yield from self._bladder_remarks(record)
        elif self.total_volume and (drained := record.readings > self.total_volume).any():
            yield Remark(
                "drains",
                f'"{self.name}" drains {record.when(drained)}, and would let its gas into the '
                f"pipe. Its total volume must be over {units.show(record.readings.max(), 3)} m³.",
                record.first(drained),
            )

    def _bladder_remarks(self, record: Record) -> Iterator[Remark]:
        is_empty = record.readings >= (self.total_volume or 0)
        if (emptied := is_empty & np.logical_or.accumulate(~is_empty)).any():
            yield Remark(
                "drains",
                f'"{self.name}" runs empty {record.when(emptied)}, and then protects nothing. '
                "Choose a larger one, or lower its precharge.",
                record.first(emptied),
            )
        elif is_empty[0]:
            yield Remark(
                "implausible",
                f'Check device "{self.name}", precharge: it is above the steady pressure, so the '
                "vessel starts with no water.",
            )

    def _pressure(self, site: Site, head: float) -> float:
        if (pressure := head - site.elevation + site.atmosphere) <= 0:
            raise CaseError(
                f'device "{self.name}": its steady pressure is below a vacuum. Lower its node.'
            )
        return pressure
