"""Corrections to a column's numbers: absolute pressure, stored percentages, suction and epoch."""

import re
from collections.abc import Iterator

import numpy as np

from ..base import CaseError, Floats, Measure, Message, units
from .columns import unit_of
from .numerals import Mark
from .points import Points
from .roles import ColumnRole
from .tables import Column, SheetTable

_ABSOLUTE = re.compile(r"\b(abs|absolute?|absolue)\b")
_OUTLET = re.compile(r"\b(discharge|outlet|delivery|refoulement|druckseit\w*|austritt\w*)\b")
_INLET = re.compile(r"\b(suction|inlet|aspiration|saug\w*|eintritt\w*)\b")
_EPOCH = 1e8  # seconds, beyond which a time counts from some day long past


def is_absolute(words: str) -> bool:
    return _ABSOLUTE.search(words) is not None


def is_an_outlet(column: Column) -> bool:
    return _OUTLET.search(column.words) is not None


def is_an_inlet(column: Column) -> bool:
    """Whether a column is the pump's inlet pressure, which NPSH is not."""
    return _INLET.search(column.words) is not None and "positive" not in column.words


def less_the_atmosphere(values: Floats, unit: str, atmosphere: float) -> Iterator[Message]:
    if not (size := units.size_of(unit, units.PRESSURE)):
        raise CaseError(Message("table.absolute_head"))
    values -= atmosphere / size
    yield Message("table.absolute", atmosphere=Measure(atmosphere, units.PRESSURE, unit="kPa"))


def from_its_start(times: Floats, unit: str) -> None:
    if abs(times[0]) * (units.size_of(unit, units.TIME) or 0) > _EPOCH:
        times -= times[0]


def as_percentages(
    values: Floats, table: SheetTable, column: Column, role: ColumnRole
) -> Iterator[Message]:
    """Turn fractions into percentages: a spreadsheet stores a cell that shows 50 % as 0.5."""
    is_stored = not table.sheet.delimiter and column.unit == "%"
    most = min(meaning.implied_up_to for meaning in role.meanings)
    if is_stored and 0 < np.abs(values).max() <= most < np.inf:
        yield Message("table.fractions", role=role.name)
        values *= 100


def less_the_suction(
    values: Floats,
    table: SheetTable,
    columns: list[Column],
    role: ColumnRole,
    unit: str,
    mark: Mark | None,
) -> Iterator[Message]:
    """Take the suction pressure off the delivery pressure, to give the pump's head."""
    flow, outlet = columns
    if not is_an_outlet(outlet):
        return
    named = filter(is_an_inlet, table.columns)
    if not (own := [column for column in named if role.measured_in(unit_of(table, column))]):
        yield Message("table.no_suction", outlet=table.label(outlet))
        return
    (meaning, *_), inlet = role.measured_in(unit), own[0]
    size, points = meaning.size_of(unit_of(table, inlet)), Points(table, [flow, inlet])
    names = table.label(outlet), table.label(inlet)
    is_alike = size and is_absolute(inlet.words) == is_absolute(outlet.words) and not own[1:]
    if not (size and is_alike) or points.rows != Points(table, columns).rows:
        raise CaseError(Message("table.suction_differs", outlet=names[0], inlet=names[1]))
    values -= points.numbers(mark)[:, 1] * size / (meaning.size_of(unit) or 1)
    yield Message("table.less_suction", outlet=names[0], inlet=names[1])
