"""A maker's curve of one quantity against another."""

from dataclasses import dataclass
from itertools import pairwise

from ..base import CaseError, Key, Message
from .fields import Kind, Quantity, Site, check_keys
from .point_lists import read_pairs, units_of_columns

Chart = tuple[tuple[float, float], ...]
"""Points in SI units, sorted by their first value."""


@dataclass(frozen=True)
class ChartOf(Kind):
    """Reads `{ ACROSS = "unit", UP = "unit", points = [[x, y], ...] }`."""

    names: tuple[str, str]
    quantities: tuple[Quantity, Quantity]
    example: Chart
    """Points for a new chart to start with, in the quantities' usual units."""
    either_sign: bool = False
    """Whether the curve may be plotted in the negative quadrant, as suction often is."""

    def units_of(self, written: dict[str, object]) -> tuple[str, str]:
        return units_of_columns(written, *self.names)

    def read(self, written: object, site: Site) -> Chart:
        if not isinstance(written, dict):
            across, up = (quantity.usual or quantity.dimension.si for quantity in self.quantities)
            keys = {"across_key": Key(self.names[0]), "up_key": Key(self.names[1])}
            raise CaseError(Message("points.not_a_chart", **keys, across=across, up=up))
        check_keys(written, (*self.names, "points"))
        rows = read_pairs(written.get("points"), self.quantities, self.units_of(written), site)
        rows = sorted((abs(x), abs(y)) if self.either_sign else (x, y) for x, y in rows)
        if any(a[0] == b[0] for a, b in pairwise(rows)):
            raise CaseError(Message("points.repeated", column=Key(self.names[0])))
        if not any(x and y for x, y in rows):
            raise CaseError(Message("points.all_on_axes"))
        return tuple(rows)
