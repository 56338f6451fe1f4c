from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Measure, Message
from ..curves.characteristic import Characteristic, Motion, straight
from ..curves.schedule import Schedule
from ..schema.fields import Doubt, Head, Site
from ..schema.prominence import DEFINING
from .device import Device
from .dynamics import Dynamics, Recession
from .equation import Equation, OutfallEquation
from .history import DeviceHistory, Remark
from .parts.reading import AIR_VOLUME, Reading

_ROUNDING = 1e-6  # m
_AT_THE_LIP = 0.5  # m of pipe: water that recedes less is not worth a note
_TALL_RISER = 10.0  # m


class Outfall(Device):
    """A free outfall or a bellmouth. Water leaves over its crest, and none comes back.

    While it spills, H = crest. When the flow turns, air enters at atmospheric pressure, and the
    water recedes: first down an upright riser of the pipe's bore, whose water has no inertia, and
    then along the pipe. It must fill both again before it spills.
    """

    holds_head = spills = True

    kind: str = "outfall"
    crest: Annotated[float | None, Head(level=True), DEFINING] = None
    """The level over which the water spills, above the datum. If empty, the node's elevation."""

    def check(self, site: Site) -> None:
        if self.crest is not None and self.crest < site.elevation - _ROUNDING:
            message = Message("outfall.crest_too_low", elevation=Measure.head(site.elevation))
            raise CaseError(message, ("crest",))

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if (height := self._crest(site) - site.elevation) > _TALL_RISER:
            yield Doubt("crest", Message("outfall.tall_riser", height=Measure.length(height, 3)))

    def held_level(self, site: Site) -> Schedule:
        return Schedule.constant(self._crest(site))

    def characteristic(self, site: Site) -> Characteristic:
        """At rest it holds the crest, unless its site's `preset` says that water stands lower."""
        if site.preset:
            return super().characteristic(site)
        return straight(1, 0, lambda _: Motion(head_shift=self._crest(site)))

    def equation(self, site: Site) -> Equation:
        return OutfallEquation()

    def dynamics(self, site: Site, outflow: float, head: float) -> Dynamics:
        """The curve is the head against the volume that spills in a step, or less the air left."""
        crest = self._crest(site)
        riser = site.area * (crest - site.elevation)

        def trace(volumes: Floats, _: float) -> tuple[Floats, Floats]:
            return volumes, volumes.clip(-riser, 0) / site.area

        knots = np.unique([-riser - 1, -riser, 0, 1])
        curve = Characteristic(trace, lambda _: knots, lambda _: Motion(head_shift=crest))
        air = site.preset and site.preset + site.area * max(crest - head, 0.0)
        return Dynamics(Recession(crest, site.area, riser), air, curve)

    def transfer_function(self, site: Site, outflow: float, head: float) -> Floats | None:
        """Water that stands below the crest has a free surface, which a quick wave cannot move."""
        return np.array([[0, site.area], [1, 0]]) if site.preset else None

    def set_point(self, site: Site) -> float:
        return site.elevation

    @property
    def reading(self) -> Reading:
        return AIR_VOLUME

    def summary(self, history: DeviceHistory) -> dict[str, float]:
        arrived = np.trapezoid(history.outflows, history.times)
        spilt = float(arrived + history.readings[-1] - history.readings[0])
        return super().summary(history) | {"water_spilt": max(spilt, 0.0)}

    def remarks_on(self, history: DeviceHistory) -> Iterator[Remark]:
        site, air = history.site, history.readings
        lengths = air / site.area - (self._crest(site) - site.elevation)
        if air[0]:
            crest = Measure.head(self._crest(site))
            yield Remark(
                "implausible", Message("outfall.not_reached", device=self.name, crest=crest)
            )
        elif onset := history.onset(lengths > _AT_THE_LIP):
            far = Measure.length(lengths.max(), 2)
            message = Message("outfall.recedes", device=self.name, when=onset, length=far)
            yield Remark("air", message, onset.time)

    def _crest(self, site: Site) -> float:
        if self.crest is None or self.crest < site.elevation + _ROUNDING:
            return site.elevation
        return self.crest
