from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..schema.fields import Bore, Head, Loss, Quantity, Site
from .base import Duty, Reading, Record, Remark, Starter
from .dynamics import Constants, Dynamics, Memory
from .equation import Equation, Law
from .storage import Storage, ThroatCoefficient


class SurgeTank(Storage):
    """An open shaft: area × dH/dt = inflow."""

    kind: str = "surge_tank"
    area: Annotated[float, Quantity(units.AREA, "positive")]
    """Of its free surface."""
    inflow_loss: Loss = 0.0
    """k of the loss kQ² in its throat, as it fills."""
    outflow_loss: Loss = 0.0
    """The same as it empties."""
    inflow_diameter: Bore = None
    """Of an orifice in its throat, in place of the loss as water enters."""
    outflow_diameter: Bore = None
    """The same as water leaves."""
    discharge_coefficient: ThroatCoefficient = 0.61
    """Of those orifices."""
    top: Annotated[float | None, Head(level=True)] = None
    """The level at which it would overflow."""
    bottom: Annotated[float | None, Head(level=True)] = None
    """The level at which it would drain. If empty, the node's elevation."""

    @property
    def size_key(self) -> str:
        return "area"

    @property
    def reading(self) -> Reading:
        return Reading("level", units.LENGTH)

    def check(self, site: Site) -> None:
        if self.top is not None and self.top <= self._floor(site):
            raise CaseError("it must be above the bottom. Raise it.", ("top",))

    def reading_limits(self) -> dict[str, float | None]:
        return {"overflows": self.top, "drains": self.bottom}

    def unchecked(self) -> Iterator[str]:
        if self.top is None:
            yield f'the overflow of "{self.name}", for want of its top'

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {"area": 10 * duty.site.area}

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        constants = Constants(Memory.LEVEL, area=self.area)
        return Dynamics(
            constants, head, self.throat(site), time_constant=site.impedance * self.area
        )

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.TANK, flow=site.area, inward=self.inflow_loss, outward=self.outflow_loss
        )

    def response(self, site: Site, draw: float, head: float) -> Floats:
        return np.array([[0, self.area], [1, 0]])

    def remarks(self, record: Record) -> Iterator[Remark]:
        for word, past in (
            ("overflows", record.readings > (np.inf if self.top is None else self.top)),
            ("drains", record.readings < self._floor(record.site)),
        ):
            if past.any():
                yield Remark(
                    word,
                    f'"{self.name}" {word} {record.when(past)}. The run goes on as if its walls '
                    "went on, so what follows is not reliable. Make it wider or taller.",
                    record.first(past),
                )

    def _floor(self, site: Site) -> float:
        return site.elevation if self.bottom is None else self.bottom
