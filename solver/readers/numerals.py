"""Numbers as they are written in cells, before the decimal mark is known."""

import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal, NamedTuple

from .cells import MOST_CELLS, Cell
from .headers import known_unit

Mark = Literal["point", "comma"]

_NUMERAL = re.compile(
    r"'?([-+]?)([.,]?\d(?:[\d.,' ]*\d)?\.?)([eE][-+]?\d{1,3})? ?(\D.*)?", re.ASCII
)
_WITH_POINT = re.compile(r"(?:\d*|[1-9]\d{0,2}([, '])\d{3}(?:\1\d{3})*)(?:\.\d*)?")
_STATION = re.compile(r"^(?:(?i:ch|sta|pk|km)\.? ?)?(-?\d{1,4}) ?\+ ?(?=\d{2,3}(?!\d))")
"""A surveyor's 1+250.00 is 1250 m, and 12+50.00 is 1250 ft."""
_SWAP_MARKS = str.maketrans(".,", ",.")
_SIGNS = str.maketrans("−–’", "--'")


class Numeral(NamedTuple):
    """A cell's value under each decimal mark that it allows."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    def value(self, mark: Mark | None) -> float | None:
        if mark is None:
            return self.comma if self.point is None else self.point
        return self.point if mark == "point" else self.comma


def numeral(cell: Cell) -> Numeral | None:
    """Read a cell that is a number, alone or with a unit. Any other gives None."""
    if not isinstance(cell, str):
        return Numeral(cell, cell)
    return _parse(cell) if 0 < len(cell) < 60 else None


def number_in(cell: Cell) -> float:
    """Read a cell quickly, taking a lone comma for the decimal mark. It is NaN if no number."""
    try:
        value = float(cell.replace(",", ".") if isinstance(cell, str) else cell)
    except ValueError:
        found = numeral(cell)
        value = found.value(None) if found else None
    return value if value is not None and math.isfinite(value) else math.nan


def proven_marks(numerals: Iterable[Numeral | None]) -> set[Mark]:
    """The marks that some number cannot do without: 0,5 and 1.234,5 prove the comma."""
    return {
        "comma" if found.point is None else "point"
        for found in numerals
        if found and None in (found.point, found.comma)
    }


@lru_cache(maxsize=MOST_CELLS // 4)
def _parse(text: str) -> Numeral | None:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    if station := _STATION.match(text):  # its only mark is the decimal one
        text = f"{station[1]}{text[station.end() :]}"
        text = re.sub(r"[.,]\d{3}(?!\d)", r"\g<0>0", text)
    if not (match := _NUMERAL.fullmatch(text)):
        return None
    sign, digits, exponent, suffix = match.groups("")
    unit = known_unit(suffix) if suffix else ""

    def value(digits: str) -> float | None:
        found = _WITH_POINT.fullmatch(digits)
        if not found or (found[1] and exponent):
            return None
        return float(sign + digits.replace(found[1] or " ", "") + exponent)

    point, comma = value(digits), value(digits.translate(_SWAP_MARKS))
    if unit is None or unit == "-" or (point is None and comma is None):
        return None
    return Numeral(point, comma, unit)
