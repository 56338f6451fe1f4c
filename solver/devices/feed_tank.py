from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..curves.characteristic import Characteristic, Motion, one_way_knots
from ..schema.fields import Bore, Head, Loss, Quantity, Site
from .base import Duty, Reading, Record, Remark, Starter
from .dynamics import Constants, Dynamics, Memory
from .equation import SHUT_HEAD, Equation, Law
from .storage import Storage, ThroatCoefficient


class FeedTank(Storage):
    """A one-way tank, which feeds its node only while the head there is below its level."""

    has_own_level = True

    kind: str = "feed_tank"
    level: Annotated[float, Head(level=True)]
    """Of its water at the start, above the datum."""
    area: Annotated[float, Quantity(units.AREA, "positive")]
    """Of its free surface."""
    bottom: Annotated[float | None, Head(level=True)] = None
    """The level at which it would drain. If empty, the node's elevation."""
    outflow_loss: Loss = 0.0
    """k of the loss kQ² in its outlet and check valve."""
    outflow_diameter: Bore = None
    """Of an orifice there, in place of that loss."""
    discharge_coefficient: ThroatCoefficient = 0.61
    """Of that orifice."""

    @property
    def size_key(self) -> str:
        return "area"

    @property
    def is_classical_guard(self) -> bool:
        return False

    @property
    def reading(self) -> Reading:
        return Reading("level", units.LENGTH)

    def check(self, site: Site) -> None:
        if self.level <= (floor := self._floor(site)):
            raise CaseError(
                f"it counts from the datum, and must be above the bottom at {units.show(floor)} m.",
                ("level",),
            )

    def reading_limits(self) -> dict[str, float | None]:
        return {"drains": self.bottom}

    def last_values(self, reading: float | None) -> dict[str, object]:
        return {} if reading is None else {"level": reading}

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        depth = min(3.0, duty.pressure_head / 2)
        volume = 10 * duty.line_flow * duty.crossing
        return {"level": duty.site.elevation + depth, "area": volume / depth}

    def characteristic(self, site: Site) -> Characteristic:
        """Positions below 0 are velocities in the pipe. Above, it is shut."""

        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            flows = site.area * positions.clip(max=0)
            return flows, SHUT_HEAD * positions.clip(min=0) - self.outflow_loss * flows**2

        def knots(spacing: float) -> Floats:
            return -one_way_knots(spacing)[::-1] if self.outflow_loss else np.array([-1.0, 0, 1])

        return Characteristic(trace, knots, lambda _: Motion(head_shift=self.level))

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        outlet = replace(self.characteristic(site), motion=lambda _: Motion())
        position = draw / site.area if draw else (head - self.level) / SHUT_HEAD
        constants = Constants(Memory.LEVEL, area=self.area)
        return Dynamics(
            constants, self.level, outlet, position, time_constant=site.impedance * self.area
        )

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.TANK, flow=site.area, outward=self.outflow_loss, barred=1, shape=np.ones_like
        )

    def response(self, site: Site, draw: float, head: float) -> Floats | None:
        resistance = -2 * self.outflow_loss * draw
        return np.array([[0, self.area], [1, resistance * self.area]]) if draw else None

    def figures(self, record: Record) -> dict[str, float]:
        fed = self.area * float(self.level - record.readings.min())
        return super().figures(record) | {"water_fed": fed}

    def remarks(self, record: Record) -> Iterator[Remark]:
        if (drained := record.readings < self._floor(record.site)).any():
            yield Remark(
                "drains",
                f'"{self.name}" drains {record.when(drained)}, and would let air into the pipe. '
                "Make it wider.",
                record.first(drained),
            )
        elif record.draws[0] < 0:
            yield Remark(
                "implausible",
                f'Check device "{self.name}", level: it is above the steady head, so the tank '
                "feeds the line from the start.",
            )

    def _floor(self, site: Site) -> float:
        return site.elevation if self.bottom is None else self.bottom
