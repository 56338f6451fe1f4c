import math
from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..curves.characteristic import Characteristic, Motion, one_way_knots
from ..schema.fields import Bore, Head, Quantity, Site
from ..schema.schedule import FULL, Fraction
from .base import Cure, Device, Duty, Handle, Starter
from .equation import Equation, Law
from .nozzle import check_jet, jet_area, jet_flow

_SHAPES = 129  # over a full stroke


class FlexibleValve(Device):
    """A nozzle whose area yields to pressure: area × (opening - deflection × p / rated head)."""

    is_outlet = True
    telling_key = 0, "deflection"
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

    @property
    def cure(self) -> Cure:
        return Cure("deflection")

    @property
    def rigid(self) -> Self:
        return self.model_copy(update={"deflection": 0.0})

    @property
    def opens_evenly(self) -> bool:
        return not self.deflection

    @property
    def shuts_tight(self) -> bool:
        return self.deflection >= 0

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        area = min(jet_area(duty.flow, duty.head, duty.site) / 0.8, 0.9 * duty.site.area)
        return {"area": area, "deflection": 0.2, "rated_head": duty.pressure_head}

    def handles(self, site: Site) -> Iterator[Handle]:
        def bend(draw: float, head: float) -> float | None:
            closed = self.opening.first - jet_area(draw, head, site) / self.area
            return (
                closed * self.rated_head / (head - site.elevation)
                if head > site.elevation
                else None
            )

        def size(draw: float, head: float) -> float | None:
            gap = self.opening.first - self.deflection * (head - site.elevation) / self.rated_head
            return jet_area(draw, head, site) / gap or None if gap > 0 else None

        yield Handle("Size", "area", size, 0.8)
        yield Handle("Bend", "deflection", bend, 0.2, whole=False)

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
