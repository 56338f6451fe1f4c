"""The further columns of a pump's datasheet: its power or efficiency, its NPSH, and the rest."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..base import CaseError, Measure, Message, units
from . import corrections
from .choices import Imported, TableReading
from .columns import candidates, listed, repeat_each_other, unit_of
from .numerals import numeral
from .points import Points
from .roles import EFFICIENCY_CURVE, NPSH_CURVE, POWER_CURVE, PUMP_CURVE, ColumnRole
from .tables import Column, SheetTable

_FLOW, _HEAD = PUMP_CURVE.roles
_POWER, _EFFICIENCY = POWER_CURVE.roles[1], EFFICIENCY_CURVE.roles[1]
_NPSH = NPSH_CURVE.roles[1]
_NOT_THE_SHAFT = re.compile(
    r"\b(p1|pel|input|motor\w*|moteur|electri\w*|elektr\w*|hydraulic|water|whp|overall|wire"
    r"|global|gesamt\w*|\w*aufnahme|aggregat\w*|factor)\b"
)
_WEIGHT = 9790.0  # N/m³ of cold water, with which pumps are tested
_LEAST_EFFICIENCY = 0.1


def read_the_rest(reading: TableReading, table: SheetTable) -> None:
    """Add the power, or failing that the efficiency, and the NPSH to a reading of flows and heads.

    A pump takes one of the two, and only the power says what holds it back at no flow.
    """
    is_headed = any(role.named_by(reading.columns[role.name].words) for role in PUMP_CURVE.roles)
    if len(reading.choices.columns) > 1 and not is_headed:
        return  # it is no datasheet: the user picked two columns from some other table
    warned_of = set[Column]()
    for role in (_POWER, _EFFICIENCY, _NPSH):
        is_wanted = role is _NPSH or not reading.companion
        if not (is_wanted and (columns := _columns_of(role, reading, table))):
            continue
        try:
            column = _one_of(columns, role, reading, table)
            found = _read(column, role, reading, table)
        except CaseError as error:
            warned_of |= {*columns}
            warning = Message("datasheet.left_out", role=_title(role), cause=error.message)
            reading.warnings.append(warning)
            continue
        if role is _NPSH:
            reading.npsh = found
        else:
            reading.companion = found
        reading.companion_columns[role.name] = column
        reading.warnings += found.warnings
        reading.notes.append(
            Message("datasheet.taken", role=_title(role), column=table.label(column))
        )
    used = warned_of | {*reading.columns.values(), *reading.companion_columns.values()}
    reading.notes += _left_out(reading, table, used)


def _title(role: ColumnRole) -> Message | str:
    return Message("npsh.title") if role is _NPSH else role.name


def _columns_of(role: ColumnRole, reading: TableReading, table: SheetTable) -> list[Column]:
    """The columns that give a role at the pump's shaft. An efficiency must be named as one."""

    def holds_it(column: Column) -> bool:
        unit = unit_of(table, column)
        if role is _NPSH:
            return bool(role.named_by(column.words))
        if role is _POWER and role.measured_in(unit):
            return not role.is_foreign(column.words)
        return bool(role.named_by(column.words)) and not _HEAD.measured_in(unit)

    free = (column for column in table.columns if column not in reading.columns.values())
    return [c for c in free if holds_it(c) and not _NOT_THE_SHAFT.search(c.words)]


def _one_of(
    columns: list[Column], role: ColumnRole, reading: TableReading, table: SheetTable
) -> Column:
    """Choose among several columns. Of curves side by side, the n-th power has the n-th head."""
    head = reading.columns["head"]
    heads = [c for c in candidates(table, _HEAD, PUMP_CURVE) if c.unit == head.unit]
    if heads[1:] and head in heads:
        if len(heads) == len(columns):
            return columns[heads.index(head)]
    elif not columns[1:] or repeat_each_other(table, role, columns):
        return columns[0]
    raise CaseError(Message("datasheet.which_column", columns=listed(table, columns)))


def _read(column: Column, role: ColumnRole, reading: TableReading, table: SheetTable) -> Imported:
    """Read a further curve, skipping blank cells such as the efficiency at no flow."""
    flow, flow_unit = _flow_beside(column, reading, table)
    cells = ((row, [table.sheet.cell(row, c.index) for c in (flow, column)]) for row in table.rows)
    filled = [row for row, pair in cells if all(map(numeral, pair))]
    if len(filled) < 2:
        raise CaseError(Message("datasheet.too_few", column=table.label(column)))
    points = Points(replace(table, rows=filled), [flow, column])
    if not reading.choices.decimal and (doubt := points.doubt()):
        raise CaseError(Message("datasheet.which_mark", doubt=doubt))
    numbers = points.numbers(reading.choices.decimal)
    numbers = numbers[numbers[:, 0].argsort(kind="stable")]
    warnings = list(corrections.as_percentages(numbers[:, 1], table, column, role))
    if gaps := [row for row in reading.rows if row not in filled]:
        names = table.sheet.rows_named(gaps)
        if table.sheet.is_turned:
            reading.notes.append(
                Message("datasheet.columns_without", role=_title(role), names=names)
            )
        else:
            reading.notes.append(Message("datasheet.rows_without", role=_title(role), names=names))
    unit = unit_of(table, column)
    if role is _EFFICIENCY and unit in ("", "-"):
        unit = "%" if numbers[:, 1].max() > 1 else ""
    elif not role.measured_in(unit):
        raise CaseError(Message("datasheet.no_unit", column=table.label(column)))
    found = Imported(numbers, (flow_unit, unit), ("flow", role.name), tuple(warnings))
    if (
        role is not _NPSH
        and not _LEAST_EFFICIENCY < (best := _best_efficiency(found, role, reading)) <= 1
    ):
        label, efficiency = table.label(column), Measure.percent(best)
        raise CaseError(Message("datasheet.implausible", column=label, efficiency=efficiency))
    return found


def _flow_beside(column: Column, reading: TableReading, table: SheetTable) -> tuple[Column, str]:
    """The flow column and its unit: that of the heads, unless another stands just before."""
    usual, flows = reading.columns["flow"], candidates(table, _FLOW, PUMP_CURVE)
    between = [c for c in flows if reading.columns["head"].index < c.index < column.index]
    if not between or between[-1] == usual or column.index - between[-1].index > 2:
        return usual, reading.units["flow"].unit
    if not _FLOW.measured_in(unit := unit_of(table, between[-1])):
        raise CaseError(Message("datasheet.no_flow_unit", column=table.label(between[-1])))
    return between[-1], unit


def _best_efficiency(found: Imported, role: ColumnRole, reading: TableReading) -> float:
    """The greatest efficiency. For a power curve, that is the greatest ρ g Q H / P."""
    assert reading.numbers is not None
    values = found.numbers[:, 1] * (role.meanings[0].size_of(found.units[1]) or 1)
    if role is _EFFICIENCY:
        return float(values.max())
    flow, head = reading.units["flow"], reading.units["head"]
    flows, heads = reading.numbers[reading.numbers[:, 0].argsort()].T
    power_flows = found.numbers[:, 0] * (flow.meaning.size_of(found.units[0]) or 1)
    heads = np.interp(power_flows, flows * (flow.meaning.size_of(flow.unit) or 1), heads)
    pressures = heads * (head.meaning.size_of(head.unit) or 1)
    pressures *= 1 if head.meaning.dimension is units.PRESSURE else _WEIGHT
    driven = values > 0
    return float(((power_flows * pressures)[driven] / values[driven]).max(initial=0))


def _left_out(reading: TableReading, table: SheetTable, used: set[Column]) -> Iterator[Message]:
    """Name every other column with a heading, and any power or efficiency in another table."""
    family = {member.column for member in reading.family}
    is_a_test = corrections.is_an_outlet(reading.columns["head"])
    others = [
        column
        for column in sorted((*table.columns, *table.sparse), key=lambda column: column.index)
        if column.header and column not in used and column.index not in family
        if not (is_a_test and corrections.is_an_inlet(column))
    ]
    if others:
        yield Message("datasheet.not_used", columns=listed(table, others))
    for other in reading.tables if not reading.companion else ():
        named = (c for c in other.columns for r in (_POWER, _EFFICIENCY) if r.named_by(c.words))
        if other is not reading.table and (column := next(named, None)):
            row = other.sheet.row_name(other.rows[0])
            yield Message("datasheet.other_table", column=other.label(column), row=row)
