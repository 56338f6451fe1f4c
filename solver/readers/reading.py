"""Reading the points from sheets, as far as the file and the user's choices settle them."""

import re
from collections.abc import Sequence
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
    reading = TableReading(wanted, choices or Choices())
    try:
        logs = {log.opening: log for log in map(Log.of, sheets)} if wanted.is_log else {}
        if not logs and any(sheet.is_long for sheet in sheets):
            raise CaseError(TOO_LARGE)
        if table := _settle_table(reading, list(logs or sheets)):
            _settle_points(reading, table, logs.get(table.sheet))
    except CaseError as error:
        reading.fault = error.message
    return reading


def _settle_points(reading: TableReading, table: SheetTable, log: Log | None) -> None:
    roles, clock = reading.wanted.roles, log.clock if log else None
    _settle_columns(reading, table, {"time": clock.column} if clock else {})
    if clock and (time := reading.columns.get("time")) and time.index == clock.column:
        reading.choices = replace(reading.choices, units=reading.choices.units | {"time": "s"})
    if len(reading.columns) == len(roles) and (one_curve := _settle_rows(reading, table, log)):
        table = one_curve
        _settle_numbers(reading, table)
    for role in roles:
        _settle_unit(reading, table, role)
    if reading.numbers is not None:
        if len(reading.units) == len(roles):
            reading.warnings += corrections.correct(reading, table, reading.numbers)
        _settle_order(reading, reading.numbers)
        if reading.wanted is PUMP_CURVE and reading.is_settled:
            datasheets.read_the_rest(reading, table)


def is_headed_as(sheets: Sequence[Sheet], wanted: TableKind) -> bool:
    """Whether some table's headers name all that is wanted."""
    return any(
        all(any(role.named_by(column.words) for column in table.columns) for role in wanted.roles)
        for sheet in sheets
        if not sheet.is_long
        for table in find_tables(sheet, wanted)
    )


def _settle_table(reading: TableReading, sheets: Sequence[Sheet]) -> SheetTable | None:
    wanted, choices = reading.wanted, reading.choices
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
    upright = [table for table in find_tables(sheet, wanted) if len(table.columns) > 1]
    is_large = len(sheet.rows) * sheet.width > MOST_CELLS // 10
    if is_large or any(_has_all_roles(table, wanted) for table in upright):
        return upright
    sideways = find_tables(sheet.turned(), wanted)
    return [table for table in sideways if _has_all_roles(table, wanted)] or upright


def _has_all_roles(table: SheetTable, wanted: TableKind) -> bool:
    return all(candidates(table, role, wanted) for role in wanted.roles)


def _likeliest(tables: list[SheetTable], wanted: TableKind) -> list[SheetTable]:
    """The tables that name every role, if any does. One row of figures is no rival to a curve."""
    merits = [(table.size > 1, _has_all_roles(table, wanted)) for table in tables]
    return [table for table, merit in zip(tables, merits, strict=True) if merit == max(merits)]


def _settle_columns(reading: TableReading, table: SheetTable, known: dict[str, int]) -> None:
    choices = reading.choices
    for role, columns in assign(table, reading.wanted, {**known, **choices.columns}).items():
        if choices.member and columns[1:]:  # a family may stand side by side
            named = re.compile(rf"(?<![\d.]){re.escape(choices.member)}(?!\d)", re.I)
            columns = [column for column in columns if named.search(column.header)] or columns
        if len(columns) == 1:
            reading.columns[role] = columns[0]
        else:
            offered = listed(table, columns or table.columns)
            text = Message("table.which_column", role=role, columns=offered)
            reading.questions.append(Question(text, f"--{role}-column"))


def _settle_rows(reading: TableReading, table: SheetTable, log: Log | None) -> SheetTable | None:
    """The table with only the rows of one curve."""
    across, up, *_ = (reading.columns[role.name] for role in reading.wanted.roles)
    reading.family = curve_families.members(table, across, up)
    name, member = reading.choices.member, None
    if reading.family and name is None:
        text = Message("table.which_curve", curves=curve_families.listed(reading.family))
        reading.questions.append(Question(text, "--member"))
        return None
    if reading.family and name and name != curve_families.WHOLE:
        member = curve_families.member_named(reading.family, name)
    if not log:
        return replace(table, rows=member.rows) if member else table
    table, warnings = log.thinned(table, up, member)
    reading.sheet = table.sheet
    reading.warnings += warnings
    return table


def _settle_numbers(reading: TableReading, table: SheetTable) -> None:
    roles, sheet, mark = reading.wanted.roles, table.sheet, reading.choices.decimal
    points = Points(table, [reading.columns[role.name] for role in roles])
    reading.rows = points.rows
    if not mark and (doubt := points.doubt()):
        text = Message("table.which_mark", doubt=doubt)
        reading.questions.append(Question(text, "--decimal point or --decimal comma"))
        return
    numbers = points.numbers(mark)
    if (numbers == numbers[0]).all():
        raise CaseError(Message("table.one_point"))
    reading.numbers = numbers
    if left_out := points.left_out:
        names = sheet.rows_named(left_out)
        if sheet.is_turned:
            reading.warnings.append(Message("table.columns_left_out", names=names))
        else:
            reading.warnings.append(Message("table.rows_left_out", names=names))


def _settle_order(reading: TableReading, numbers: Floats) -> None:
    if np.sign(np.diff(numbers[:, 0])).sum() < 0:  # most steps fall, whatever a stray end does
        numbers = numbers[::-1]
    if reading.choices.sort:
        numbers = numbers[np.argsort(numbers[:, 0], kind="stable")]
    reading.numbers, kind = numbers, reading.wanted
    if (np.diff(numbers[:, 0]) < 0).any():
        reading.warnings.append(Message("table.folds", role=kind.roles[0].name, wanted=kind.title))


def _settle_unit(reading: TableReading, table: SheetTable, role: ColumnRole) -> None:
    column, choices = reading.columns.get(role.name), reading.choices
    named = role.named_by(column.words) if column else []
    usual = _usual_units(role)
    if role.name in choices.units:
        stated = choices.units[role.name]
        for meaning in role.meanings:  # a Kv, a Cv and a K are chosen by their names
            if meaning.implied is not None and stated.casefold() == meaning.name.casefold():
                reading.units[role.name] = ColumnUnit(meaning, meaning.implied)
                return
        words, bare = split_header(stated)
        unit = bare if words == "absolute" and reading.wanted.is_log else stated
        unit = known_unit(unit) or unit or "-"
        if not role.measured_in(unit):
            raise CaseError(Message("table.wrong_unit", role=role.name, unit=unit, usual=usual))
    elif column:
        unit = unit_of(table, column)
        if unit == "-" and len(named) == 1 and named[0].implied:  # a Kv, whose unit is left unsaid
            unit = ""
        elif not unit and (unit := choices.assumed_unit):
            reading.warnings.append(Message("table.assumed_unit", role=role.name, unit=unit))
    else:
        return
    fitting = role.measured_in(unit)
    if role.name in choices.meanings:
        fitting = [meaning for meaning in fitting if meaning.name == choices.meanings[role.name]]
    else:
        fitting = [meaning for meaning in fitting if meaning in named] or fitting
    meant = named or role.meanings
    if len(fitting) == 1:
        reading.units[role.name] = ColumnUnit(fitting[0], "" if unit == "-" else unit)
    elif unit in ("", "-") and len(meant) == 1 and _goes_without_saying(reading, role, meant[0]):
        reading.units[role.name] = ColumnUnit(meant[0], meant[0].implied or "")
    else:
        values = {"role": role.name, "unit": unit, "usual": usual}
        text = Message("table.unknown_unit" if unit else "table.no_unit", **values)
        reading.questions.append(Question(text, f"--{role.name}-unit"))


def _goes_without_saying(reading: TableReading, role: ColumnRole, meaning: Meaning) -> bool:
    at = reading.wanted.roles.index(role)
    largest = 0 if reading.numbers is None else np.abs(reading.numbers[:, at]).max()
    return meaning.implied is not None and largest <= meaning.implied_up_to


def _usual_units(role: ColumnRole) -> list[Argument]:
    if any(meaning.implied for meaning in role.meanings):
        return [meaning.name for meaning in role.meanings]
    each = 4 if len(role.meanings) == 1 else 3
    usual = (unit for meaning in role.meanings for unit in meaning.usual_units[:each])
    return [unit or Message("table.fraction") for unit in usual]
