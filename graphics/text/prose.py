"""Text and tables as plain data, for a terminal, a panel, a page or a spreadsheet to set."""

from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from ...solver.base import Measure, Scale, Wording
from ...solver.base.units import show, typeset

PLAIN = Scale("", "")
PERCENT = Scale("", "%", 0.01)


@dataclass(frozen=True)
class Number:
    """A number in a table. A spreadsheet takes its `shown` value, and other outputs print it.

    >>> flow = Number(0.123456, Scale("Flow", "L/s", 0.001), with_unit=True)
    >>> str(flow), round(flow.shown, 6)
    ('123.5 L/s', 123.456)
    """

    value: float
    """The value, in SI units."""
    scale: Scale = PLAIN
    digits: int = 4
    """How many significant digits are printed."""
    _: KW_ONLY
    with_unit: bool = False
    """Whether the unit is printed too, because the column's heading does not give it."""
    decimals: int | None = None
    """A fixed number of decimals to print, instead of `digits`."""
    is_exact: bool = False
    """Whether even a tiny value is meant, as in an input. Otherwise it is round-off: 0."""
    prefix: str = ""
    """Printed before the number, such as "±", or the lower end of a range."""
    suffix: str = ""
    """Printed last, such as " (worst)"."""

    @property
    def shown(self) -> float:
        """The value in the unit of its scale, unrounded."""
        return self.scale.shown(float(self.value)) + 0.0

    @property
    def unit(self) -> str:
        return typeset(self.scale.unit)

    def __str__(self) -> str:
        if self.decimals is not None:
            number = f"{self.shown:z.{self.decimals}f}"
        elif self.is_exact:
            number = show(self.shown, self.digits)
        else:
            number = self.scale.number(self.value, self.digits)
        unit = f" {self.unit}" if self.with_unit and self.unit else ""
        return f"{self.prefix}{number}{unit}{self.suffix}"


def number_of(measure: Measure, wording: Wording) -> Number:
    """A measure as a cell, in the unit in which a sentence would give it."""
    scale = wording.scale_for(measure)
    value = scale.to_side(measure.value, measure.digits, measure.side)
    return Number(value, scale, measure.digits, with_unit=True)


Row = list[str | Number]
Rows = list[Row]
"""A table. The first row is its heading."""


class Heading(NamedTuple):
    text: str


class Paragraph(NamedTuple):
    text: str
    colour: str = "ink"


Block = Heading | Paragraph | Rows


def sentence(text: str) -> str:
    """Start a text with a capital letter."""
    return text[:1].upper() + text[1:]
