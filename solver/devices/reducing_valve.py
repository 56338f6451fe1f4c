import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import Place
from ..curves.characteristic import Characteristic, Motion, square_law
from ..schema.fields import Head, Quantity, Site
from .base import Cure, Device, Duty, Reading, Record, Remark, Starter
from .dynamics import Constants, Dynamics, Memory
from .equation import Equation, Law


class ReducingValve(Device):
    """Throttles to hold the pressure behind it, and lets nothing back."""

    title = "Pressure-reducing valve"
    fits_in_line, fits_at_a_node = True, False

    kind: str = "reducing_valve"
    set_pressure: Annotated[float, Head(sign="not negative", usual="bar")]
    """The gauge pressure that it holds at its outlet."""
    rated_flow: Annotated[float, Quantity(units.FLOW, "positive", usual="L/s")]
    """What it passes when wide open under the rated head."""
    rated_head: Annotated[float, Head(sign="positive")]
    """The loss across it then."""
    stroke_time: Annotated[float, Quantity(units.TIME, "positive")] = 10.0
    """The least in which it goes from wide open to shut."""
    band: Annotated[float | None, Head(sign="positive", usual="bar")] = None
    """The error at which it moves that fast. If empty, a tenth of the set pressure, or 2 m."""

    @property
    def reading(self) -> Reading:
        return Reading("opening", units.RATIO)

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {
            "set_pressure": units.rounded(0.8 * duty.pressure_head, 2),
            "rated_flow": duty.line_flow,
            "rated_head": duty.pressure_head / 50,
        }

    def estimate(self, keys: Place, site: Site) -> float | None:
        return self._band if keys == ("band",) else None

    @property
    def cure(self) -> Cure:
        return Cure("band", self._band)

    def set_point(self, site: Site) -> float:
        return site.elevation + self.set_pressure

    def characteristic(self, site: Site) -> Characteristic:
        """At rest it is wide open, behind the head that it is found to break."""
        return self._seat(Motion(flow_scale=-self.rated_flow, head_shift=-site.preset))

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        opening, drop = self._state(site, draw)
        constants = Constants(
            Memory.PILOT,
            datum=self.set_point(site),
            inertia=self.stroke_time,
            stiffness=self._band,
            rated_flow=-self.rated_flow,
        )
        settling = self.stroke_time * min(self._band * max(opening, 0.05) / (2 * drop + 1e-9), 1)
        position = math.sqrt(drop / self.rated_head)
        return Dynamics(constants, opening, self._seat(Motion()), position, time_constant=settling)

    def equation(self, site: Site) -> Equation:
        return Equation(Law.OUTFALL, flow=-self.rated_flow, head=-self.rated_head)

    def response(self, site: Site, draw: float, head: float) -> Floats | None:
        """With Q = u c √ΔH: dQ = Q/2ΔH dΔH + Q/u du, and s du = -dH / (band × stroke time)."""
        opening, drop = self._state(site, draw)
        if not 0 < opening < 1:
            return None
        pilot = -draw / (opening * self._band * self.stroke_time)
        return np.array([[0, -draw / (2 * drop)], [0, 1], [pilot, 0]])

    def remarks(self, record: Record) -> Iterator[Remark]:
        if record.readings[0] >= 1:
            yield Remark(
                "estimate",
                f'"{self.name}" starts wide open: the pressure behind it is below its setting.',
            )

    @property
    def _band(self) -> float:
        return self.band or max(0.1 * self.set_pressure, 2.0)

    def _seat(self, motion: Motion) -> Characteristic:
        return square_law(-self.rated_head, lambda _: motion, two_way=False)

    def _state(self, site: Site, draw: float) -> tuple[float, float]:
        """Its opening, and the head that it loses."""
        loss = self.rated_head * (draw / self.rated_flow) ** 2
        return math.sqrt(loss / (loss + site.preset)) if site.preset else 1.0, loss + site.preset
