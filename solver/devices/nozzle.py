import math
from collections.abc import Iterator
from typing import Annotated

import numpy as np

from ..base import CaseError, Floats, Message
from ..schema.fields import Bore, Diameter, Doubt, Site
from ..schema.prominence import SELDOM
from ..schema.schedule import FULL, Fraction
from .equation import WIDEST_GAP, Equation, NozzleEquation
from .mounting import Mounting, unsure_bore
from .throttle import Throttle


class Nozzle(Throttle):
    """A free jet: p = (1/φ² - 1) V²/2g, where φ is the jet's area over the pipe's.

    That is Bernoulli's law without loss, for the gauge pressure head p (m) and the velocity V (m/s)
    in the pipe. It holds for φ below 1. Under suction nothing flows.
    """

    mounting = Mounting()

    kind: str = "nozzle"
    diameter: Diameter
    """The diameter of the jet, when fully open."""
    opening: Fraction = FULL
    """The fraction of the jet's area that is open."""
    bore: Annotated[Bore, SELDOM] = None
    """The bore through which the water approaches. If empty, that of the pipe."""

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    def passing(self, times: Floats, site: Site) -> Floats:
        return jet_flow(self.area * self.opening.at(times), self.head, site)

    def check(self, site: Site) -> None:
        check_jet(self.area * self.opening.values.max(), site, "diameter")

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if site.area_is_ambiguous:
            yield unsure_bore(Message("device.jet"))

    def equation(self, site: Site) -> Equation:
        flow = site.area * math.sqrt(2 * site.gravity * self.head)
        return NozzleEquation(
            self.opening.at, flow, self.head, site.elevation, self.area / site.area
        )


def jet_flow(area: Floats, pressure_head: Floats | float, site: Site) -> Floats:
    """Bernoulli's flow (m³/s) through a jet of some area (m²), with the velocity of approach."""
    area = np.minimum(np.maximum(area, 0), WIDEST_GAP * site.area)
    return area * np.sqrt(2 * site.gravity * pressure_head / (1 - (area / site.area) ** 2))


def check_jet(area: float, site: Site, key: str) -> None:
    if area > site.area * (1 + 1e-9):
        raise CaseError(Message("valve.jet_too_wide"), (key,))
