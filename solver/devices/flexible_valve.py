import math
from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np

from ..base import Floats, Message, units
from ..curves.characteristic import Characteristic, Motion, one_way_knots
from ..schema.fields import Bore, Doubt, Head, Quantity, Site
from ..schema.prominence import SELDOM
from ..schema.schedule import FULL, Fraction
from .device import Device, HuntingRemedy
from .equation import Equation, NozzleEquation
from .mounting import unsure_bore
from .nozzle import check_jet, jet_flow

_SHAPES = 129  # curves that are traced over a full stroke


class FlexibleValve(Device):
    """A nozzle whose area yields to pressure: area × (opening - deflection × p / rated head).

    The jet follows Bernoulli's law, as in `Nozzle`, for the gauge pressure head p (m). The gap
    follows the pressure at once, without mass or damping, and is never less than shut.
    """

    may_be_multivalued = True

    kind: str = "flexible_valve"
    area: Annotated[float, Quantity(units.AREA, "positive", usual="cm2")]
    """The area of the gap, when fully open and without pressure."""
    deflection: Annotated[float, Quantity(units.RATIO)]
    """The fraction of the area that the rated head closes. A negative one opens the gap."""
    rated_head: Annotated[float, Head(sign="positive")]
    """The pressure head at which the deflection is stated."""
    opening: Fraction = FULL
    """The fraction of the area that is open without pressure."""
    bore: Annotated[Bore, SELDOM] = None
    """The bore through which the water approaches. If empty, that of the pipe."""

    def shutting_deflection(self, head: float, site: Site) -> float | None:
        """The deflection at which some head (m above datum) would just shut the valve."""
        pressure = head - site.elevation
        return self.opening.first * self.rated_head / pressure if pressure > 0 else None

    def check(self, site: Site) -> None:
        check_jet(self.area * self.opening.values.max(), site, "area")

    def doubts(self, site: Site) -> Iterator[Doubt]:
        if site.area_is_ambiguous:
            yield unsure_bore(Message("device.jet"))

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

        # The shape changes with the opening, so no one curve can be scaled to serve for all.
        least, most = self.opening.values.min(), self.opening.values.max()
        openings = np.linspace(least, most, math.ceil(_SHAPES * (most - least) / (most or 1)) + 1)
        return Characteristic(
            trace,
            knots,
            lambda times: Motion(self.opening.at(times), head_shift=site.elevation),
            shapes=np.union1d(openings, self.opening.values[[0, -1]]),
        )

    def equation(self, site: Site) -> Equation:
        return NozzleEquation(
            self.opening.at,
            pipe_flow=site.area * math.sqrt(2 * site.gravity * self.rated_head),
            rated_head=self.rated_head,
            datum=site.elevation,
            area_ratio=self.area / site.area,
            deflection=self.deflection,
        )

    @property
    def rigid(self) -> Self:
        return self.model_copy(update={"deflection": 0.0})

    @property
    def hunting_remedy(self) -> HuntingRemedy:
        return HuntingRemedy("deflection")
