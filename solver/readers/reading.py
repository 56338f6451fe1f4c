"""Reading the points from sheets, as far as the file and the user's choices settle them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..base import Argument, CaseError, Floats, Message, suggest
from . import corrections, curve_families, datasheets
from .cells import MOST_CELLS, TOO_LARGE, Sheet
from .choices import Choices, ColumnUnit, Question, TableReading
from .columns import assign, candidates, listed, unit_of
from .headers import known_unit, split_header
from .logger_files import Log
from .points import Points
from .roles import PUMP_CURVE, ColumnRole, Meaning, TableKind
from .tables import SheetTable, find_tables


def interpret(
    sheets: Sequence[Sheet], wanted: TableKind, choices: Choices | None = None
) -> TableReading:
    reading, choices = TableReading(wanted), choices or Choices()
    try:
        logs = {log.opening: log for log in map(Log.of, sheets)} if wanted.is_log else {}
        if not logs and any(sheet.is_long for sheet in sheets):
            raise CaseError(TOO_LARGE)
        if table := _settle_table(reading, list(logs or sheets), choices):
            _settle_points(reading, table, choices, logs.get(table.sheet))
    except CaseError as error:
        reading.fault = error.message
    return reading


def _settle_points(
    reading: TableReading, table: SheetTable, choices: Choices, log: Log | None
) -> None:
    roles = reading.wanted.roles
    if log and log.clock:
        choices = replace(choices, columns={"time": log.clock.column} | choices.columns)
    _settle_columns(reading, table, choices)
    if log and log.clock and (own := reading.columns.get("time")) and own.index == log.clock.column:
        choices = replace(choices, units=choices.units | {"time": "s"})
    if len(reading.columns) == len(roles) and (
        chosen := _settle_rows(reading, table, choices, log)
    ):
        _settle_numbers(reading, table := chosen, choices)
    for role in roles:
        _settle_unit(reading, table, role, choices)
    if reading.numbers is not None:
        if len(reading.units) == len(roles):
            reading.warnings += _corrections(reading, reading.numbers, table, choices)
        _settle_order(reading, reading.numbers, choices.sort)
        if reading.wanted is PUMP_CURVE and reading.is_settled:
            datasheets.read_the_rest(reading, table, choices)


def is_headed_as(sheets: Sequence[Sheet], wanted: TableKind) -> bool:
    """Whether some table's headers name all that is wanted."""
    return any(
        all(any(role.named_by(column.words) for column in table.columns) for role in wanted.roles)
        for sheet in sheets
        if not sheet.is_long
        for table in find_tables(sheet, wanted)
    )


def _settle_table(
    reading: TableReading, sheets: Sequence[Sheet], choices: Choices
) -> SheetTable | None:
    wanted = reading.wanted
    if choices.sheet is not None:
        sheets = [_sheet_named(sheets, choices.sheet)]
    reading.sheet = sheets[0] if len(sheets) == 1 else None
    found = [tables for sheet in sheets if (tables := _tables_in(sheet, wanted))]
    if not found:
        raise CaseError(Message("table.none", roles=[role.name for role in wanted.roles]))
    likely = _likeliest([table for tables in found for table in tables], wanted)
    if len(names := dict.fromkeys(table.sheet.name for table in likely)) > 1:
        text = Message("table.which_sheet", wanted=wanted.title, sheets=list(names))
        reading.questions.append(Question(text, "--sheet"))
        return None
    reading.sheet = sheet = likely[0].sheet
    reading.tables = tables = next(tables for tables in found if likely[0] in tables)
    if choices.table is not None:
        if not 1 <= choices.table <= len(tables):
            raise CaseError(Message("table.no_such_table", number=choices.table, count=len(tables)))
        likely = [tables[choices.table - 1]]
    if len(likely) > 1:
        starts = [
            Message("table.from_row", number=tables.index(t) + 1, row=sheet.row_name(t.rows[0]))
            for t in likely
        ]
        text = Message("table.which_table", wanted=wanted.title, tables=starts)
        reading.questions.append(Question(text, "--table"))
        return None
    reading.table = likely[0]
    return reading.table


def _sheet_named(sheets: Sequence[Sheet], name: str) -> Sheet:
    numbered = {str(number): sheet for number, sheet in enumerate(sheets, start=1)}
    known = numbered | {sheet.name.casefold(): sheet for sheet in sheets}
    if name.casefold() not in known:
        names = [sheet.name for sheet in sheets if sheet.name]
        remedy = suggest(name, names) if names else Message("table.no_sheets")
        raise CaseError(Message("table.no_such_sheet", name=name, remedy=remedy))
    return known[name.casefold()]


def _tables_in(sheet: Sheet, wanted: TableKind) -> list[SheetTable]:
    """Find a sheet's tables, also sideways: a datasheet may give its flows in a row."""

    def complete(tables: list[SheetTable]) -> list[SheetTable]:
        return [table for table in tables if _roles_found(table, wanted) == len(wanted.roles)]

    upright = [table for table in find_tables(sheet, wanted) if len(table.columns) > 1]
    if complete(upright) or len(sheet.rows) * sheet.width > MOST_CELLS // 10:
        return upright
    return complete(find_tables(sheet.turned(), wanted)) or upright


def _roles_found(table: SheetTable, wanted: TableKind) -> int:
    return sum(bool(candidates(table, role, wanted)) for role in wanted.roles)


def _likeliest(tables: list[SheetTable], wanted: TableKind) -> list[SheetTable]:
    """The tables that name every role, if any does. One row of figures is no rival to a curve."""
    merits = [(t.size > 1, _roles_found(t, wanted) == len(wanted.roles)) for t in tables]
    return [table for table, merit in zip(tables, merits, strict=True) if merit == max(merits)]


def _settle_columns(reading: TableReading, table: SheetTable, choices: Choices) -> None:
    for role, columns in assign(table, reading.wanted, choices.columns).items():
        if choices.member and columns[1:]:  # a family may stand side by side
            named = re.compile(rf"(?<![\d.]){re.escape(choices.member)}(?!\d)", re.I)
            columns = [column for column in columns if named.search(column.header)] or columns
        if len(columns) == 1:
            reading.columns[role] = columns[0]
        else:
            text = Message(
                "table.which_column", role=role, columns=listed(table, columns or table.columns)
            )
            reading.questions.append(Question(text, f"--{role}-column"))


def _settle_rows(
    reading: TableReading, table: SheetTable, choices: Choices, log: Log | None
) -> SheetTable | None:
    """The table with only the rows of one curve."""
    across, up, *_ = (reading.columns[role.name] for role in reading.wanted.roles)
    reading.family, member = curve_families.members(table, across, up), None
    if reading.family and choices.member is None:
        text = Message("table.which_curve", curves=curve_families.listed(reading.family))
        reading.questions.append(Question(text, "--member"))
        return None
    if reading.family and choices.member and choices.member != curve_families.WHOLE:
        member = curve_families.member_named(reading.family, choices.member)
    if not log:
        return replace(table, rows=member.rows) if member else table
    table, warnings = log.thinned(table, up, member)
    reading.sheet = table.sheet
    reading.warnings += warnings
    return table


def _corrections(
    reading: TableReading, numbers: Floats, table: SheetTable, choices: Choices
) -> Iterator[Message]:
    roles = reading.wanted.roles
    columns = [reading.columns[role.name] for role in roles]
    units = [reading.units[role.name].unit for role in roles]
    for values, column, role in zip(numbers.T, columns, roles, strict=True):
        if role.name not in choices.units:
            yield from corrections.as_percentages(values, table, column, role)
    if reading.wanted is PUMP_CURVE:
        yield from corrections.less_the_suction(
            numbers[:, 1], table, columns, roles[1], units[1], choices.decimal
        )
    if reading.wanted.is_log:
        corrections.from_its_start(numbers[:, 0], units[0])
        stated = choices.units.get(roles[1].name)
        if corrections.is_absolute(f"{columns[1].words} {split_header(stated or '')[0]}"):
            yield from corrections.less_the_atmosphere(numbers[:, 1], units[1], choices.atmosphere)


def _settle_numbers(reading: TableReading, table: SheetTable, choices: Choices) -> None:
    roles, sheet = reading.wanted.roles, table.sheet
    points = Points(table, [reading.columns[role.name] for role in roles])
    reading.rows = points.rows
    if not choices.decimal and (doubt := points.doubt()):
        text = Message("table.which_mark", doubt=doubt)
        reading.questions.append(Question(text, "--decimal point or --decimal comma"))
        return
    numbers = points.numbers(choices.decimal)
    if (numbers == numbers[0]).all():
        raise CaseError(Message("table.one_point"))
    reading.numbers = numbers
    if left_out := points.left_out:
        names = sheet.rows_named(left_out)
        reading.warnings.append(
            Message(
                "table.columns_left_out" if sheet.is_turned else "table.rows_left_out", names=names
            )
        )


def _settle_order(reading: TableReading, numbers: Floats, sort: bool) -> None:
    if np.sign(np.diff(numbers[:, 0])).sum() < 0:  # most steps fall, whatever a stray end does
        numbers = numbers[::-1]
    if sort:
        numbers = numbers[np.argsort(numbers[:, 0], kind="stable")]
    reading.numbers, roles = numbers, reading.wanted.roles
    if (np.diff(numbers[:, 0]) < 0).any():
        reading.warnings.append(
            Message("table.folds", role=roles[0].name, wanted=reading.wanted.title)
        )


def _settle_unit(
    reading: TableReading, table: SheetTable, role: ColumnRole, choices: Choices
) -> None:
    column = reading.columns.get(role.name)
    named = role.named_by(column.words) if column else []
    if role.name in choices.units:
        stated = choices.units[role.name]
        for meaning in role.meanings:  # a Kv, a Cv and a K are told by their names
            if meaning.implied is not None and stated.casefold() == meaning.name.casefold():
                reading.units[role.name] = ColumnUnit(meaning, meaning.implied)
                return
        words, bare = split_header(stated)
        unit = bare if words == "absolute" and reading.wanted.is_log else stated
        unit = known_unit(unit) or unit or "-"
        if not role.measured_in(unit):
            raise CaseError(
                Message("table.wrong_unit", role=role.name, unit=unit, usual=_usual_units(role))
            )
    elif column:
        unit = unit_of(table, column)
        if unit == "-" and len(named) == 1 and named[0].implied:  # a Kv, whose unit is left unsaid
            unit = ""
        elif not unit and (unit := choices.assumed_unit):
            reading.warnings.append(Message("table.assumed_unit", role=role.name, unit=unit))
    else:
        return
    if role.name in choices.meanings:
        fitting = [m for m in role.measured_in(unit) if m.name == choices.meanings[role.name]]
    else:
        fitting = role.measured_in(unit)
        fitting = [meaning for meaning in fitting if meaning in named] or fitting
    meant = named or role.meanings
    if len(fitting) == 1:
        reading.units[role.name] = ColumnUnit(fitting[0], "" if unit == "-" else unit)
    elif unit in ("", "-") and len(meant) == 1 and _goes_without_saying(reading, role, meant[0]):
        reading.units[role.name] = ColumnUnit(meant[0], meant[0].implied or "")
    else:
        text = Message(
            "table.unknown_unit" if unit else "table.no_unit",
            role=role.name,
            unit=unit,
            usual=_usual_units(role),
        )
        reading.questions.append(Question(text, f"--{role.name}-unit"))


def _goes_without_saying(reading: TableReading, role: ColumnRole, meaning: Meaning) -> bool:
    at = reading.wanted.roles.index(role)
    largest = 0 if reading.numbers is None else np.abs(reading.numbers[:, at]).max()
    return meaning.implied is not None and largest <= meaning.implied_up_to


def offered_units(role: ColumnRole) -> list[ColumnUnit]:
    """The usual answers to the question of a role's unit."""
    return [ColumnUnit(meaning, unit) for meaning in role.meanings for unit in meaning.usual_units]


def _usual_units(role: ColumnRole) -> list[Argument]:
    if any(meaning.implied for meaning in role.meanings):
        return [meaning.name for meaning in role.meanings]
    each = 4 if len(role.meanings) == 1 else 3
    usual = (unit for meaning in role.meanings for unit in meaning.usual_units[:each])
    return [unit or Message("table.fraction") for unit in usual]
