import math
from collections.abc import Iterator

import numpy as np

from ..base import CaseError, Floats, Message
from ..curves.characteristic import Characteristic, Motion, square_law
from ..schema.fields import Bore, Diameter, Doubt, Site
from ..schema.schedule import FULL, Fraction
from .device import Device
from .equation import WIDEST_GAP, Equation, NozzleEquation
from .mounting import unsure_bore
from .parts import OrificeLaw

_UNIT_HEAD = 10.0  # the pressure head, in metres, at position 1 along the parabola


class Nozzle(Device):
    """A free jet: p = (1/φ² - 1) V²/2g, where φ is the jet's area over the pipe's.

    That is Bernoulli's law without loss, for the gauge pressure head p (m) and the velocity V (m/s)
    in the pipe. It holds for φ below 1. Under suction nothing flows.
    """

    kind: str = "nozzle"
    diameter: Diameter
    """The diameter of the jet, when fully open."""
    opening: Fraction = FULL
    """The fraction of the jet's area that is open."""
    bore: Bore = None
    """The bore through which the water approaches. If empty, that of the pipe."""

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    def outlet_level(self, site: Site) -> float:
        return site.elevation

    def unit_flow(self, times: Floats, site: Site) -> Floats:
        return jet_flow(self.area * self.opening.at(times), 1.0, site)

    def check(self, site: Site) -> None:
        check_jet(self.area * self.opening.values.max(), site, "diameter")

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if site.area_is_ambiguous:
            yield unsure_bore(Message("device.jet"))

    def characteristic(self, site: Site) -> Characteristic:
        def motion(times: Floats) -> Motion:
            flow = jet_flow(self.area * self.opening.at(times), _UNIT_HEAD, site)
            return Motion(flow_scale=flow, head_shift=site.elevation)

        return square_law(_UNIT_HEAD, motion, two_way=False)

    def equation(self, site: Site) -> Equation:
        flow = site.area * math.sqrt(2 * site.gravity * _UNIT_HEAD)
        area_ratio = self.area / site.area
        return NozzleEquation(self.opening.at, flow, _UNIT_HEAD, site.elevation, area_ratio)

    @property
    def orifice_law(self) -> OrificeLaw:
        return OrificeLaw(self.outlet_level, self.unit_flow)


def jet_flow(area: Floats, pressure_head: Floats | float, site: Site) -> Floats:
    """Bernoulli's flow (m³/s) through a jet of some area (m²), with the velocity of approach."""
    area = np.minimum(np.maximum(area, 0), WIDEST_GAP * site.area)
    return area * np.sqrt(2 * site.gravity * pressure_head / (1 - (area / site.area) ** 2))


def check_jet(area: float, site: Site, key: str) -> None:
    if area > site.area * (1 + 1e-9):
        raise CaseError(Message("valve.jet_too_wide"), (key,))
