import math
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..curves.characteristic import Characteristic, Motion, one_way_knots
from ..schema.fields import Bore, Head, Quantity, Site
from ..schema.schedule import FULL, Fraction
from .base import Device
from .equation import Equation, Law
from .nozzle import check_jet, jet_flow

_SHAPES = 129  # over a full stroke


class FlexibleValve(Device):
    """A nozzle whose area yields to pressure: area × (opening - deflection × p / rated head)."""

    may_fold = True

    kind: str = "flexible_valve"
    area: Annotated[float, Quantity(units.AREA, "positive", usual="cm2")]
    """Of the gap, when fully open and without pressure."""
    deflection: Annotated[float, Quantity(units.RATIO)]
    """The fraction of the area that the rated head closes. A negative one opens it."""
    rated_head: Annotated[float, Head(sign="positive")]
    """The pressure head at which the deflection is stated."""
    opening: Fraction = FULL
    """The fraction of the area that is open without pressure."""
    bore: Bore = None
    """Through which the water approaches. If empty, that of its pipe."""

    def bore_keys(self, site: Site) -> list[str]:
        return ["jet"] if site.area_in_doubt else []

    def check(self, site: Site) -> None:
        check_jet(self.area * self.opening.values.max(), site, "area")

    def characteristic(self, site: Site) -> Characteristic:
        def trace(positions: Floats, opening: float) -> tuple[Floats, Floats]:
            load = positions * np.where(positions > 0, positions, 1)
            gap = self.area * (opening - self.deflection * load)
            head = load * self.rated_head
            return jet_flow(gap, np.maximum(head, 0), site), head

        def knots(spacing: float) -> Floats:
            resting = self.opening.values[[0, -1]]
            shut = np.sqrt(resting / self.deflection) if self.deflection > 1e-4 else []
            return np.union1d(one_way_knots(spacing / 2), shut)

        # The bend changes with the opening, so no one curve can be scaled to serve for all.
        least, most = self.opening.values.min(), self.opening.values.max()
        openings = np.linspace(least, most, math.ceil(_SHAPES * (most - least) / (most or 1)) + 1)
        return Characteristic(
            trace,
            knots,
            lambda times: Motion(self.opening.at(times), head_shift=site.elevation),
            shapes=np.union1d(openings, self.opening.values[[0, -1]]),
        )

    def equation(self, site: Site) -> Equation:
        return Equation(
            Law.NOZZLE,
            self.opening.at,
            flow=site.area * math.sqrt(2 * site.gravity * self.rated_head),
            head=self.rated_head,
            datum=site.elevation,
            gap=self.area / site.area,
            deflection=self.deflection,
        )
