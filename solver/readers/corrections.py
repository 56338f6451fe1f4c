"""Corrections to a column's numbers: absolute pressure, stored percentages, suction and epoch."""

import re
from collections.abc import Iterator

import numpy as np

from ..base import CaseError, Floats, Measure, Message, units
from .choices import TableReading
from .columns import unit_of
from .headers import split_header
from .points import Points
from .roles import PUMP_CURVE, ColumnRole
from .tables import Column, SheetTable

_ABSOLUTE = re.compile(r"\b(abs|absolute?|absolue)\b")
_OUTLET = re.compile(r"\b(discharge|outlet|delivery|refoulement|druckseit\w*|austritt\w*)\b")
_INLET = re.compile(r"\b(suction|inlet|aspiration|saug\w*|eintritt\w*)\b")
_EPOCH = 1e8  # seconds, beyond which a time counts from some day long past


def correct(reading: TableReading, table: SheetTable, numbers: Floats) -> Iterator[Message]:
    """Correct the numbers in place, and yield a warning of each correction."""
    roles, choices = reading.wanted.roles, reading.choices
    for values, role in zip(numbers.T, roles, strict=True):
        if role.name not in choices.units:
            yield from as_percentages(values, table, reading.columns[role.name], role)
    if reading.wanted is PUMP_CURVE and is_an_outlet(reading.columns["head"]):
        yield _subtract_suction(reading, table, numbers[:, 1])
    if not reading.wanted.is_log:
        return
    times, heads = numbers.T
    if abs(times[0]) * (units.size_of(reading.units["time"].unit, units.TIME) or 0) > _EPOCH:
        times -= times[0]
    stated_words, _ = split_header(choices.units.get("head", ""))
    if _ABSOLUTE.search(f"{reading.columns['head'].words} {stated_words}"):
        if not (size := units.size_of(reading.units["head"].unit, units.PRESSURE)):
            raise CaseError(Message("table.absolute_head"))
        heads -= choices.atmosphere / size
        atmosphere = Measure(choices.atmosphere, units.PRESSURE, unit="kPa")
        yield Message("table.absolute", atmosphere=atmosphere)


def is_an_outlet(column: Column) -> bool:
    return _OUTLET.search(column.words) is not None


def is_an_inlet(column: Column) -> bool:
    """Whether a column is the pump's inlet pressure, which NPSH is not."""
    return _INLET.search(column.words) is not None and "positive" not in column.words


def as_percentages(
    values: Floats, table: SheetTable, column: Column, role: ColumnRole
) -> Iterator[Message]:
    """Turn fractions into percentages: a spreadsheet stores a cell that shows 50 % as 0.5."""
    is_stored = not table.sheet.delimiter and column.unit == "%"
    most = min(meaning.implied_up_to for meaning in role.meanings)
    if is_stored and 0 < np.abs(values).max() <= most < np.inf:
        yield Message("table.fractions", role=role.name)
        values *= 100


def _subtract_suction(reading: TableReading, table: SheetTable, heads: Floats) -> Message:
    """Take the suction pressure off the delivery pressure, to give the pump's head."""
    flow, outlet = reading.columns["flow"], reading.columns["head"]
    role, unit = PUMP_CURVE.roles[1], reading.units["head"].unit
    inlets = [c for c in table.columns if is_an_inlet(c) and role.measured_in(unit_of(table, c))]
    if not inlets:
        return Message("table.no_suction", outlet=table.label(outlet))
    meaning, inlet = role.measured_in(unit)[0], inlets[0]
    size, points = meaning.size_of(unit_of(table, inlet)), Points(table, [flow, inlet])
    names = table.label(outlet), table.label(inlet)
    is_alike = bool(_ABSOLUTE.search(inlet.words)) == bool(_ABSOLUTE.search(outlet.words))
    if not size or not is_alike or inlets[1:] or points.rows != reading.rows:
        raise CaseError(Message("table.suction_differs", outlet=names[0], inlet=names[1]))
    heads -= points.numbers(reading.choices.decimal)[:, 1] * size / (meaning.size_of(unit) or 1)
    return Message("table.less_suction", outlet=names[0], inlet=names[1])
