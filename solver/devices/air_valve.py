import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..curves.characteristic import Characteristic, Motion, spreading, straight
from ..schema.fields import Diameter, Quantity, Site
from .base import Device, Duty, Reading, Record, Remark, Starter
from .dynamics import CHOKING, Constants, Dynamics, Memory
from .equation import Equation, Law
from .nozzle import diameter_of

_AIR = 287.05 * 293.15  # RT at 20 °C, in m²/s²


class AirValve(Device):
    """Lets air in below atmospheric pressure, and out again through another orifice."""

    is_protection = admits_air = True

    kind: str = "air_valve"
    inflow_diameter: Diameter
    """Of the orifice through which air enters."""
    outflow_diameter: Annotated[
        float, Quantity(units.LENGTH, "not negative", usual="mm", plausible=(0, 2))
    ]
    """Of that through which it leaves. 0 traps the air."""
    discharge_coefficient: Annotated[float, Quantity(units.RATIO, "positive", plausible=(0, 1))] = (
        0.6
    )
    """Of both."""

    @property
    def reading(self) -> Reading:
        return Reading("air_volume", units.VOLUME)

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        bore = diameter_of(duty.site.area)
        return {"inflow_diameter": bore / 6, "outflow_diameter": bore / 60}

    def characteristic(self, site: Site) -> Characteristic:
        return straight(0, 1, lambda _: Motion())

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        """The position s stands for the absolute pressure r = exp(s|s|), in atmospheres.

        With free air M in the pocket and F(r) coming in, the pocket draws V/dt - (F + M/dt)/r. So
        the first shape is -F/r, and blending M/dt of the way to the second gives the rest.
        """
        ratio = 1 + (head - site.elevation) / site.atmosphere
        if ratio < 1 - 1e-9:
            raise CaseError(
                f'device "{self.name}": the steady pressure there is below atmospheric, so it '
                "would let air in for ever. Lower its node, or raise the head."
            )

        def trace(positions: Floats, shape: float) -> tuple[Floats, Floats]:
            ratios = np.exp(positions * np.abs(positions))
            return -(self._free_air(ratios) + shape) / ratios, ratios * site.atmosphere

        def knots(spacing: float) -> Floats:
            side = 0.05 * spreading(spacing, 60)
            return np.concatenate((-side[:0:-1], side))

        vacuum = site.elevation - site.atmosphere
        curve = Characteristic(
            trace, knots, lambda _: Motion(head_shift=vacuum), np.array([0.0, 1.0]), ceiling=0
        )
        constants = Constants(Memory.POCKET, datum=vacuum, atmosphere=site.atmosphere)
        return Dynamics(constants, 0.0, curve, math.sqrt(math.log(max(ratio, 1))))

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.POCKET,
            inward=self._capacity(self.inflow_diameter),
            outward=self._capacity(self.outflow_diameter),
        )

    def remarks(self, record: Record) -> Iterator[Remark]:
        if (open_ := record.readings > 0).any():
            yield Remark(
                "air",
                f'"{self.name}" lets in air {record.when(open_)}, up to '
                f"{units.show(record.readings.max(), 3)} m³. The air is taken to stay at the "
                "valve, so the slam as the last of it leaves is less certain.",
                record.first(open_),
            )

    def _capacity(self, diameter: float) -> float:
        return self.discharge_coefficient * math.pi * diameter**2 / 4 * math.sqrt(7 * _AIR)

    def _free_air(self, ratios: Floats) -> Floats:
        """Saint-Venant and Wantzel's flow of air inwards, in m³/s at one atmosphere."""
        across = np.minimum(ratios, 1 / ratios).clip(CHOKING)
        passing = np.sqrt((across ** (10 / 7) - across ** (12 / 7)).clip(0))
        inward = self._capacity(self.inflow_diameter)
        outward = self._capacity(self.outflow_diameter)
        return passing * np.where(ratios < 1, inward, -outward * ratios)
