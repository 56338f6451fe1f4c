"""How one quantity is shown: its name, its unit, and how many decimals mean anything."""

import math
from dataclasses import dataclass
from typing import TypeVar

from . import units
from .arrays import Floats

Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True)
class Scale:
    """One quantity in one unit."""

    name: str
    unit: str
    size: float = 1.0
    """One unit, in SI."""
    zero: float = 0.0
    """The SI value that is shown as 0."""
    decimals: int = 30
    """The most decimals that mean anything."""

    @property
    def title(self) -> str:
        return f"{self.name} ({units.typeset(self.unit)})" if self.unit else self.name

    def shown(self, value: Value) -> Value:
        return (value - self.zero) / self.size

    def si(self, shown: Value) -> Value:
        return shown * self.size + self.zero

    def to_side(self, value: float, digits: int, side: int) -> float:
        """Round an SI value up (1) or down (-1) in this unit. With 0 it is left as it is.

        >>> Scale("", "kPa", 1000).to_side(12_010, 2, 1)
        13000.0
        """
        shown = self.shown(float(value))
        if not (side and abs(shown) > 1e-9 and math.isfinite(shown)):
            return value
        decimals = min(digits - 1 - math.floor(math.log10(abs(shown))), self.decimals)
        return self.si(side * math.ceil(side * shown * 10**decimals - 1e-6) / 10**decimals)

    def text(self, value: float, digits: int = 4) -> str:
        return f"{self.number(value, digits)} {units.typeset(self.unit)}".strip()

    def number(self, value: float, digits: int = 4) -> str:
        number = round(self.shown(float(value)), self.decimals)
        return units.show(0 if abs(number) <= 1e-9 else number, digits)
