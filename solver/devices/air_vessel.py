from collections.abc import Collection, Iterator
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Key, Measure, Message, Role, units
from ..schema.fields import Bore, Head, Loss, Quantity, Site
from ..schema.guess import Guess
from ..schema.prominence import SELDOM
from .dynamics import Dynamics, GasVolume
from .equation import SHUT_HEAD, Equation, VesselEquation
from .history import DeviceHistory, Remark
from .parts import Sizable, Storage
from .parts.limits import DeviceLimit
from .parts.reading import GAS_VOLUME, Reading
from .parts.supply import Services, Stipulation, Supply, chosen
from .parts.vessel_duty import vessel_pressures, vessel_volumes
from .tank import Tank
from .throttle import DischargeCoefficient


class AirVessel(Tank):
    """A cushion of gas: absolute pressure × volume^exponent is constant.

    That is the polytropic law, for exponents from 1 to 1.7. The water stands at the node's
    elevation and has no inertia. Michaud (1878) gives the example that it is tested against.
    """

    kind: str = "air_vessel"
    gas_volume: Annotated[float | None, Quantity(units.VOLUME, "positive")] = None
    """The gas volume at the start. For a bladder, give the precharge and total volume instead."""
    total_volume: Annotated[float | None, Quantity(units.VOLUME, "positive")] = None
    """The volume of gas and water together. The case fails if the vessel drains."""
    precharge: Annotated[float | None, Head(sign="not negative", usual="bar")] = None
    """The gauge pressure in a bladder while it fills the whole vessel."""
    fill_pressure: Annotated[float | None, Head(sign="not negative", usual="bar"), SELDOM] = None
    """The steady gauge pressure at the node, in a closed circuit, where nothing else sets it."""
    exponent: Annotated[float, Quantity(units.RATIO, "positive")] = 1.2
    """The polytropic exponent: 1 for isothermal gas, 1.4 for adiabatic air."""
    inflow_loss: Annotated[Loss, SELDOM] = 0.0
    """The coefficient k of the head loss kQ² in the throat, as water enters."""
    outflow_loss: Annotated[Loss, SELDOM] = 0.0
    """The coefficient k of the head loss kQ² in the throat, as water leaves."""
    inflow_diameter: Bore = None
    """The diameter of an orifice in the throat, in place of the inflow loss."""
    outflow_diameter: Bore = None
    """The diameter of an orifice in the throat, in place of the outflow loss."""
    discharge_coefficient: Annotated[DischargeCoefficient, SELDOM] = 0.61
    """The discharge coefficient of the orifices in the throat."""

    @classmethod
    def alternative_keys(cls, key: str, given: Collection[str]) -> set[str]:
        return {"gas_volume": {"precharge"}, "precharge": {"gas_volume"}}.get(key, set())

    @property
    def is_bladder(self) -> bool:
        return self.precharge is not None

    def starting_gas(self, pressure: float, site: Site) -> tuple[float, float]:
        """The gas's absolute pressure head (m) and volume (m³), at an absolute head in the line.

        A bladder has been compressed slowly, and so at constant temperature.
        """
        if self.precharge is None or self.total_volume is None:
            return pressure, self.gas_volume or 0.0
        charge = self.precharge + site.atmosphere
        return max(pressure, charge), self.total_volume * min(charge / pressure, 1)

    def check(self, site: Site) -> None:
        if not 1 <= self.exponent <= 1.7:
            raise CaseError(Message("vessel.exponent_range"), ("exponent",))
        if self.is_bladder and self.gas_volume:
            raise CaseError(Message("value.excluded_by", other=Key("precharge")), ("gas_volume",))
        if getattr(self, self.sizing.key) is None:
            raise CaseError(Message("value.missing"), (self.sizing.key,))
        if self.total_volume and self.gas_volume and self.total_volume <= self.gas_volume:
            raise CaseError(Message("vessel.total_too_small"), ("total_volume",))

    def guesses(self) -> Iterator[Guess]:
        if "exponent" not in self.model_fields_set:
            yield Guess("exponent", "assumed", Message("guess.exponent"), values=(1.0, 1.4))
        yield from super().guesses()

    def equation(self, site: Site) -> Equation:
        return VesselEquation(site.area, self.inflow_loss, self.outflow_loss)

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        in_pipe = self._absolute_head(site, head)
        pressure, volume = self.starting_gas(in_pipe, site)
        gas = GasVolume(
            vacuum_head=site.elevation - site.atmosphere,
            gas_constant=pressure * volume**self.exponent,
            exponent=self.exponent,
            shell_volume=self.total_volume if self.is_bladder and self.total_volume else np.inf,
        )
        filling_time = site.impedance * volume / (self.exponent * pressure)
        throat, shut_by = self.throat(site, self.is_bladder), (in_pipe - pressure) / SHUT_HEAD
        return Dynamics(gas, volume, throat, shut_by, time_constant=filling_time)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats | None:
        pressure, volume = self.starting_gas(in_pipe := self._absolute_head(site, head), site)
        compliance = volume / (self.exponent * pressure)
        return None if pressure > in_pipe else np.array([[0, compliance], [1, 0]])

    @property
    def storage(self) -> Storage:
        return Storage(can_be_filled=True, fill_pressure=self.fill_pressure)

    @property
    def sizing(self) -> Sizable:
        return Sizable("total_volume") if self.is_bladder else Sizable("gas_volume", "total_volume")

    @property
    def reading(self) -> Reading:
        return GAS_VOLUME._replace(history=self._gas_volumes) if self.is_bladder else GAS_VOLUME

    @property
    def limits(self) -> tuple[DeviceLimit, ...]:
        breach = self._running_empty if self.is_bladder else self._draining
        unchecked = Message("vessel.draining_unchecked", device=self.name)
        shell = "total_volume", units.VOLUME, self.total_volume
        return (DeviceLimit("drains", *shell, breach, unchecked),)

    def _final_values(self, reading: float | None) -> dict[str, object]:
        """A bladder's gas volume follows from the pressure alone."""
        return {} if self.is_bladder or reading is None else {"gas_volume": reading}

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        starts_empty = self.is_bladder and history.readings[0] >= (self.total_volume or 0)
        if starts_empty and not self._running_empty(history):
            yield Remark("implausible", Message("vessel.starts_empty", device=self.name))

    def _gas_volumes(self, site: Site, states: Floats, outflows: Floats, heads: Floats) -> Floats:
        """The step in which a bladder empties takes a trace more water than there is."""
        return states.clip(max=self.total_volume or np.inf)

    def _draining(self, history: DeviceHistory) -> Remark | None:
        if onset := history.onset(history.readings > (self.total_volume or np.inf)):
            most = Measure.volume(history.readings.max())
            message = Message("vessel.drains", device=self.name, when=onset, volume=most)
            return Remark("drains", message, onset.time)
        return None

    def _running_empty(self, history: DeviceHistory) -> Remark | None:
        """A bladder runs empty only if it has held water before."""
        is_empty = history.readings >= (self.total_volume or 0)
        if onset := history.onset(is_empty & np.logical_or.accumulate(~is_empty)):
            message = Message("vessel.runs_empty", device=self.name, when=onset)
            return Remark("drains", message, onset.time)
        return None

    def _absolute_head(self, site: Site, head: float) -> float:
        """The absolute pressure head (m) at the node."""
        if (pressure := head - site.elevation + site.atmosphere) <= 0:
            raise CaseError(Message("vessel.below_vacuum", device=self.name))
        return pressure

    @property
    def supply(self) -> Supply:
        title = Message(
            "specification.bladder_vessel" if self.is_bladder else "specification.air_vessel"
        )
        return Supply(title, self._stipulations)

    def _stipulations(self, services: Services) -> Iterator[Stipulation]:
        title = Message("specification.total_volume")
        yield from chosen("total_volume", title, units.VOLUME, self.total_volume)
        title = Message("specification.precharge")
        yield from chosen("precharge", title, Role.PRESSURE_HEAD, self.precharge)
        yield from vessel_volumes(services, self.total_volume, self.is_bladder)
        yield from self.throat_stipulations()
        yield from (services.peak_inflow(), services.peak_outflow())
        yield from vessel_pressures(services)
