"""Sizes that can be bought, in the units of a case, and how they are written into it."""

import math

from ..base import Dimension, Measure, Role, Wording
from ..base.units import rounded

_DECADE = 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 4.5, 5, 6, 7, 8, 9
_MILLIMETRES = 2, 3, 4, 5, 6, 8, 10, 15, 20, 25, 32, 40, 50, 65, 80, 100, 125, 150, 200, 250, 300
_INCHES = 0.125, 0.25, 0.375, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12
_ROUND_OFF = 1 - 1e-9


class Stock:
    """All values are in SI. Each is a round figure in the unit in which the case shows it."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording

    def between(self, low: float, high: float, kind: Role | Dimension) -> list[float]:
        """The round figures from `low` up to the first that reaches `high`: fifteen a decade."""
        unit = self._wording.scale(kind).size
        powers = range(math.floor(math.log10(low / unit)), math.floor(math.log10(high / unit)) + 2)
        figures = [unit * step * 10.0**power for power in powers for step in _DECADE]
        last = next(figure for figure in figures if figure >= _ROUND_OFF * max(high, low))
        return [figure for figure in figures if _ROUND_OFF * low <= figure <= last]

    def at_least(self, value: float, kind: Role | Dimension) -> float:
        return self.between(value, value, kind)[0]

    @property
    def bores(self) -> list[float]:
        """Nominal bores (m), rising."""
        if self._wording.system == "US":
            return [0.0254 * inches for inches in (*_INCHES, *range(14, 120, 2))]
        return [millimetres / 1000 for millimetres in (*_MILLIMETRES, *range(350, 3000, 50))]

    def bore_near(self, diameter: float) -> float:
        return min(self.bores, key=lambda bore: abs(math.log(bore / diameter)))

    def round_length(self, length: float, decimals: int = 0) -> float:
        """A length (m) to some decimals of a metre, or of a foot."""
        unit = 0.3048 if self._wording.system == "US" else 1.0
        return round(length / unit, decimals) * unit

    def written(self, value: float, kind: Role | Dimension, digits: int = 6) -> str:
        """A value with its unit, as a case file has it."""
        scale = self._wording.scale_for(Measure(value, kind))
        return f"{rounded(scale.shown(value), digits):.12g} {scale.unit}"
