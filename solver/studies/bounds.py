"""The heads between which a whole line must stay."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..case.model import Case
from ..results.envelope import Envelope
from ..schema.fields import Head
from ..schema.rewriting import unit_of

_ROUNDING = 1e-7  # m: a reservoir that stands at the very limit keeps to it


class Limit(NamedTuple):
    head: float
    is_pressure: bool = False
    """Whether it counts from the pipe's axis at each point, and not from the datum."""

    @classmethod
    def read(cls, written: str, case: Case, name: str, unit: str = "") -> "Limit":
        """A head or a gauge pressure. A bare number is in `unit`."""
        try:
            head = Head().read(written, case.site(), unit)
        except ValueError as error:
            raise CaseError(f"{name}: {error}") from None
        own = units.canonical(unit_of(written) or unit or "m")
        return cls(head, own in units.PRESSURE.units or not units.size_of(own, units.LENGTH))


class Reach(NamedTuple):
    """The highest and the lowest head of a line, each measured as its limit is."""

    highest: float
    lowest: float


@dataclass(frozen=True)
class Bounds:
    upper: Limit | None = None
    lower: Limit | None = None

    def __post_init__(self) -> None:
        upper, lower = self.upper, self.lower
        if not upper and not lower:
            raise CaseError("give the highest head that the line may bear, the lowest, or both.")
        if upper and lower and upper.is_pressure == lower.is_pressure and upper <= lower:
            raise CaseError("the highest head must be above the lowest. Change one of them.")

    @property
    def are_pressures(self) -> tuple[bool, bool]:
        """For the highest and the lowest head. One without a limit is measured like the other."""
        upper, lower = self.upper or self.lower, self.lower or self.upper
        assert upper
        assert lower
        return upper.is_pressure, lower.is_pressure

    def reach(self, highest: Floats, lowest: Floats, elevations: Floats) -> Reach:
        """From the piezometric heads at some points."""
        above, below = (elevations * is_pressure for is_pressure in self.are_pressures)
        return Reach(float((highest - above).max()), float((lowest - below).min()))

    def reach_along(self, envelopes: list[Envelope]) -> Reach:
        points = [
            (envelope.highest, envelope.lowest, envelope.elevations) for envelope in envelopes
        ]
        return self.reach(*np.hstack(points))

    def excesses(self, reach: Reach) -> tuple[float, float]:
        """How far it goes over the upper limit and under the lower. Not positive if it keeps in."""
        over = reach.highest - self.upper.head - _ROUNDING if self.upper else -np.inf
        under = self.lower.head - reach.lowest - _ROUNDING if self.lower else -np.inf
        return over, under

    def excess(self, reach: Reach) -> float:
        return max(self.excesses(reach))
