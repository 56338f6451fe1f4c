import math
from collections.abc import Iterator
from typing import Annotated

from ..base import CaseError, Floats, Message
from ..schema.fields import Bore, Diameter, Doubt, Head, Site
from ..schema.guess import DISCHARGE_COEFFICIENT, Guess
from ..schema.prominence import SELDOM
from ..schema.schedule import FULL, Fraction
from .mounting import unsure_bore
from .throttle import DischargeCoefficient, Throttle


class Orifice(Throttle):
    """A sharp-edged hole: Q = Cd a √(2g ΔH). In the line, the jet regains some head as it spreads.

    Here a is the hole's area (m²) and ΔH the head across it (m). The law holds for turbulent flow
    without cavitation, and in the line for a jet that is narrower than its pipe.
    """

    kind: str = "orifice"
    diameter: Diameter
    """The diameter of the hole."""
    discharge_coefficient: Annotated[DischargeCoefficient, SELDOM] = 0.61
    """The jet's area over the hole's."""
    outlet_head: Annotated[float | None, Head(level=True)] = None
    """The level downstream. If empty, the orifice discharges to air and admits nothing."""
    opening: Fraction = FULL
    """The fraction of the hole that is open."""
    bore: Annotated[Bore, SELDOM] = None
    """The bore into which the jet spreads, in the line. If empty, that of the pipe."""

    @property
    def jet_area(self) -> float:
        return self.discharge_coefficient * math.pi * self.diameter**2 / 4

    def passing(self, times: Floats, site: Site) -> Floats:
        """In the line, the loss is Borda and Carnot's (V_jet - V_pipe)² / 2g."""
        jet = self.jet_area * self.opening.at(times)
        area = jet / (1 - jet / site.area) if self.in_line else jet
        return area * math.sqrt(2 * site.gravity * self.head)

    def check(self, site: Site) -> None:
        super().check(site)
        if self.in_line and self.jet_area * self.opening.values.max() >= site.area:
            raise CaseError(Message("valve.hole_too_wide"), ("diameter",))

    def guesses(self) -> Iterator[Guess]:
        if "discharge_coefficient" not in self.model_fields_set:
            yield DISCHARGE_COEFFICIENT

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if self.in_line and (site.area_is_ambiguous or site.parallel_count > 1):
            yield unsure_bore(Message("device.loss"))
