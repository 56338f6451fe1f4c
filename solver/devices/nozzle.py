import math
from collections.abc import Iterator

import numpy as np

from ..base.arrays import Floats
from ..base.errors import CaseError
from ..curves.characteristic import Characteristic, Motion, square_law
from ..curves.schedule import Schedule
from ..schema.fields import Bore, Diameter, Site
from ..schema.schedule import FULL, Fraction
from .base import Device, Duty, Handle, Starter
from .equation import WIDEST_GAP, Equation, Law

_UNIT_HEAD = 10.0  # the pressure head, in metres, at position 1 along the parabola


class Nozzle(Device):
    """A free jet: p = (1/φ² - 1) V²/2g, where φ is the jet's area over the pipe's."""

    is_outlet = True
    telling_key = 3, "diameter"

    kind: str = "nozzle"
    diameter: Diameter
    """Of the jet, when fully open."""
    opening: Fraction = FULL
    """The fraction of the jet's area that is open."""
    bore: Bore = None
    """Through which the water approaches. If empty, that of its pipe."""

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    def bore_keys(self, site: Site) -> list[str]:
        return ["jet"] if site.area_in_doubt else []

    def check(self, site: Site) -> None:
        check_jet(self.area * self.opening.values.max(), site, "diameter")

    def outlet_level(self, site: Site) -> float:
        return site.elevation

    def unit_flow(self, times: Floats, site: Site) -> Floats:
        return jet_flow(self.area * self.opening.at(times), 1.0, site)

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        return {"diameter": diameter_of(jet_area(duty.flow, duty.head, duty.site))}

    def handles(self, site: Site) -> Iterator[Handle]:
        def diameter(draw: float, head: float) -> float | None:
            return diameter_of(jet_area(draw, head, site) / shown_opening(self.opening)) or None

        yield Handle("Size", "diameter", diameter)

    def characteristic(self, site: Site) -> Characteristic:
        def motion(times: Floats) -> Motion:
            flow = jet_flow(self.area * self.opening.at(times), _UNIT_HEAD, site)
            return Motion(flow_scale=flow, head_shift=site.elevation)

        return square_law(_UNIT_HEAD, motion, two_way=False)

    def equation(self, site: Site) -> Equation:
        flow = site.area * math.sqrt(2 * site.gravity * _UNIT_HEAD)
        gap = self.area / site.area
        return Equation(Law.NOZZLE, self.opening.at, flow, _UNIT_HEAD, site.elevation, gap)


def jet_flow(area: Floats, pressure_head: Floats | float, site: Site) -> Floats:
    """Bernoulli's flow through a jet of some area, counting the velocity of approach."""
    area = np.minimum(np.maximum(area, 0), WIDEST_GAP * site.area)
    return area * np.sqrt(2 * site.gravity * pressure_head / (1 - (area / site.area) ** 2))


def jet_area(flow: float, head: float, site: Site) -> float:
    """The reverse, or 0 if no jet gives that flow."""
    if flow <= 0 or head <= site.elevation:
        return 0.0
    return flow / math.sqrt(2 * site.gravity * (head - site.elevation) + (flow / site.area) ** 2)


def diameter_of(area: float) -> float:
    return math.sqrt(4 * area / math.pi)


def shown_opening(opening: Schedule) -> float:
    """That whose curve is dragged: the first, unless it is shut."""
    return opening.first or opening.values.max() or 1.0


def check_jet(area: float, site: Site, key: str) -> None:
    if area > site.area * (1 + 1e-9):
        raise CaseError("the jet is wider than its pipe. Make it or its opening smaller.", (key,))
