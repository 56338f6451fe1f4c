"""Reading rows of two quantities: the points of a curve, a schedule or a trace."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import chain
from operator import eq
from typing import Any, TypeGuard

import numpy as np

from ..base import CaseError, Message, limits, units
from .fields import Head, Kind, Quantity, Site, Text, check_keys


class TraceOf(Kind):
    """Reads `{ time = "s", head = "m", points = [[t, h], ...] }`, or the same in pressure."""

    def read(self, written: object, site: Site) -> tuple[tuple[float, float], ...]:
        if not isinstance(written, dict):
            raise CaseError(Message("points.not_a_trace", head=site.head.si))
        check_keys(written, ("time", "head", "points"))
        column_units = units_of_columns(written, "time", "head")
        columns = Quantity(units.TIME), Head(level=True)
        return tuple(sorted(read_pairs(written.get("points"), columns, column_units, site)))


def units_of_columns(written: dict[str, Any], across: str, up: str) -> tuple[str, str]:
    """The units that an inline table gives under two keys. A missing one is SI."""
    return Text().read(written.get(across, ""), Site()), Text().read(written.get(up, ""), Site())


def are_rows(written: object, width: int) -> TypeGuard[list[list[Any]]]:
    return isinstance(written, list) and all(
        isinstance(row, list) and len(row) == width for row in written
    )


def read_pairs(
    rows: object, columns: tuple[Quantity, Quantity], column_units: tuple[str, str], site: Site
) -> tuple[tuple[float, float], ...]:
    """Read rows of two quantities into SI units. Bare numbers are in the columns' units."""
    if not isinstance(rows, list) or not rows:
        raise CaseError(Message("points.none"))
    if len(rows) > limits.POINTS:
        raise CaseError(Message("points.too_many", count=len(rows), most=limits.POINTS))
    (first, second), (first_unit, second_unit) = columns, column_units
    # A wrong unit is the table's fault, not its first point's.
    conversions = first.conversion(first_unit, site), second.conversion(second_unit, site)
    scales, offsets = zip(*conversions, strict=True)

    def read(row: object, number: int) -> tuple[float, float]:
        if not isinstance(row, list) or len(row) != 2:
            raise CaseError(Message("points.not_a_pair", number=number))
        try:
            return first.read(row[0], site, first_unit), second.read(row[1], site, second_unit)
        except CaseError as error:
            raise CaseError(Message("points.within", number=number, cause=error.message)) from None

    if cells := bare_cells(rows):
        with suppress(CaseError):  # if each column's extremes are valid, all of its values are
            for extreme in (min, max):
                read([extreme(cells[::2]), extreme(cells[1::2])], 0)
            numbers = np.array(cells, dtype=float).reshape(-1, 2) * scales + offsets
            return tuple(zip(*numbers.T.tolist(), strict=True))
    return tuple(read(row, number) for number, row in enumerate(rows, start=1))


def bare_cells(rows: Sequence[Any]) -> list[float]:
    """All the cells, if the rows are pairs of plain numbers, which can be read much faster."""
    if set(map(type, rows)) != {list} or set(map(len, rows)) != {2}:
        return []
    cells = list(chain.from_iterable(rows))
    are_numbers = set(map(type, cells)) <= {int, float} and all(map(eq, cells, cells))  # no NaN
    return cells if are_numbers else []
