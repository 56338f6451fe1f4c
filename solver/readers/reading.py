"""From sheets to points, as far as the file and the user's choices settle it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.errors import CaseError, suggest
from .cells import MOST_CELLS, Sheet
from .columns import assign, candidates, listed, unit_of
from .headers import known_unit
from .numerals import Mark
from .points import Points
from .roles import Meaning, Role, Wanted
from .tables import Column, Table, find_tables


@dataclass
class Choices:
    """What the user has said, which overrides the file. The keys are the names of roles."""

    sheet: str | None = None
    table: int | None = None
    """Within the sheet, from 1."""
    columns: dict[str, int | str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    meanings: dict[str, str] = field(default_factory=dict)
    decimal: Mark | None = None
    sort: bool = False
    """Whether to sort the points, which would undo a curve that folds back."""
    assumed_unit: str = ""
    """To offer, with a warning, for columns that state none."""


@dataclass(frozen=True, eq=False)
class Imported:
    numbers: Floats
    """A row for each point and a column for each role, in the file's units."""
    units: tuple[str, ...]
    """That of a plain number is empty."""
    names: tuple[str, ...]
    """The meaning that each role has, such as "head" or "pressure"."""
    warnings: tuple[str, ...] = ()


class Question(NamedTuple):
    text: str
    option: str
    """What answers it on the command line."""


class Measure(NamedTuple):
    meaning: Meaning
    unit: str


@dataclass
class Reading:
    """What is settled so far, and what stands in the way of the rest."""

    wanted: Wanted
    sheet: Sheet | None = None
    tables: list[Table] = field(default_factory=list)
    table: Table | None = None
    columns: dict[str, Column] = field(default_factory=dict)
    measures: dict[str, Measure] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)
    numbers: Floats | None = None
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    fault: str | None = None

    @property
    def is_settled(self) -> bool:
        return not self.questions and not self.fault

    def imported(self) -> Imported:
        """The points, or an error that names the options which are still needed."""
        if self.fault:
            raise CaseError(self.fault)
        if self.questions or self.numbers is None:
            raise CaseError(" ".join(f"{text} Give {option}." for text, option in self.questions))
        measures = [self.measures[role.name] for role in self.wanted.roles]
        return Imported(
            self.numbers,
            tuple(measure.unit for measure in measures),
            tuple(measure.meaning.name for measure in measures),
            tuple(self.warnings),
        )


def interpret(sheets: Sequence[Sheet], wanted: Wanted, choices: Choices | None = None) -> Reading:
    reading, choices = Reading(wanted), choices or Choices()
    try:
        if table := _settle_table(reading, sheets, choices):
            _settle_columns(reading, table, choices)
            if len(reading.columns) == len(wanted.roles):
                _settle_numbers(reading, table, choices)
            for role in wanted.roles:
                _settle_unit(reading, table, role, choices)
    except CaseError as error:
        reading.fault = str(error)
    return reading


def is_headed_as(sheets: Sequence[Sheet], wanted: Wanted) -> bool:
    """Whether some table's headers name all that is wanted."""
    return any(
        all(any(role.named_by(column.words) for column in table.columns) for role in wanted.roles)
        for sheet in sheets
        for table in find_tables(sheet, wanted)
    )


def _settle_table(reading: Reading, sheets: Sequence[Sheet], choices: Choices) -> Table | None:
    wanted = reading.wanted
    if choices.sheet is not None:
        sheets = [_sheet_named(sheets, choices.sheet)]
    reading.sheet = sheets[0] if len(sheets) == 1 else None
    found = [tables for sheet in sheets if (tables := _tables_in(sheet, wanted))]
    if not found:
        names = " and ".join(role.name for role in wanted.roles)
        raise CaseError(f"holds no table of numbers. It needs columns of {names}, a point a row.")
    likely = _likeliest([table for tables in found for table in tables], wanted)
    if len(names := dict.fromkeys(f'"{table.sheet.name}"' for table in likely)) > 1:
        text = f"Which sheet holds the {wanted.title}: {', '.join(names)}?"
        reading.questions.append(Question(text, "--sheet"))
        return None
    reading.sheet = sheet = likely[0].sheet
    reading.tables = tables = next(tables for tables in found if likely[0] in tables)
    if choices.table is not None:
        if not 1 <= choices.table <= len(tables):
            raise CaseError(f"has no table {choices.table}. Give --table from 1 to {len(tables)}.")
        likely = [tables[choices.table - 1]]
    if len(likely) > 1:
        starts = (f"{tables.index(t) + 1} (from row {sheet.row_name(t.rows[0])})" for t in likely)
        text = f"Which table holds the {wanted.title}: {', '.join(starts)}?"
        reading.questions.append(Question(text, "--table"))
        return None
    reading.table = likely[0]
    return reading.table


def _sheet_named(sheets: Sequence[Sheet], name: str) -> Sheet:
    numbered = {str(number): sheet for number, sheet in enumerate(sheets, start=1)}
    known = numbered | {sheet.name.casefold(): sheet for sheet in sheets}
    if name.casefold() not in known:
        names = [sheet.name for sheet in sheets if sheet.name]
        remedy = suggest(name, names) if names else "Leave out --sheet."
        raise CaseError(f'has no sheet "{name}". {remedy}')
    return known[name.casefold()]


def _tables_in(sheet: Sheet, wanted: Wanted) -> list[Table]:
    """A datasheet may give the flows in one row and the heads in the next."""

    def complete(tables: list[Table]) -> list[Table]:
        return [table for table in tables if _roles_found(table, wanted) == len(wanted.roles)]

    upright = [table for table in find_tables(sheet, wanted) if len(table.columns) > 1]
    if complete(upright) or len(sheet.rows) * sheet.width > MOST_CELLS // 10:
        return upright
    return complete(find_tables(sheet.turned(), wanted)) or upright


def _roles_found(table: Table, wanted: Wanted) -> int:
    return sum(bool(candidates(table, role, wanted)) for role in wanted.roles)


def _likeliest(tables: list[Table], wanted: Wanted) -> list[Table]:
    """Those that name every role, if any does. A lone row of figures is no rival to a curve."""
    merits = [(t.size > 1, _roles_found(t, wanted) == len(wanted.roles)) for t in tables]
    return [table for table, merit in zip(tables, merits, strict=True) if merit == max(merits)]


def _settle_columns(reading: Reading, table: Table, choices: Choices) -> None:
    for role, columns in assign(table, reading.wanted, choices.columns).items():
        if len(columns) == 1:
            reading.columns[role] = columns[0]
        else:
            text = f"Which column holds the {role}: {listed(table, columns or table.columns)}?"
            reading.questions.append(Question(text, f"--{role}-column"))


def _settle_numbers(reading: Reading, table: Table, choices: Choices) -> None:
    roles, sheet = reading.wanted.roles, table.sheet
    points = Points(table, [reading.columns[role.name] for role in roles])
    reading.rows = points.rows
    if not choices.decimal and (doubt := points.doubt()):
        text = f"In {doubt}. Which is the decimal mark?"
        reading.questions.append(Question(text, "--decimal point or --decimal comma"))
        return
    numbers = points.numbers(choices.decimal)
    if (numbers == numbers[0]).all():
        raise CaseError("has the same point in every row. Add a different one.")
    if np.sign(np.diff(numbers[:, 0])).sum() < 0:  # most steps fall, whatever a stray end does
        numbers = numbers[::-1]
    if choices.sort:
        numbers = numbers[np.argsort(numbers[:, 0], kind="stable")]
    reading.numbers = numbers
    if left_out := points.left_out:
        names = ", ".join(map(sheet.row_name, left_out[:8])) + (" ..." if left_out[8:] else "")
        lines = "columns" if sheet.is_turned else "rows"
        reading.warnings.append(f"These {lines} hold no point, and are left out: {names}.")
    if (np.diff(numbers[:, 0]) < 0).any():
        reading.warnings.append(
            f"The {roles[0].name} both rises and falls. The points keep the file's order: "
            f"sort them (--sort) unless the {reading.wanted.title} folds back."
        )


def _settle_unit(reading: Reading, table: Table, role: Role, choices: Choices) -> None:
    column = reading.columns.get(role.name)
    named = role.named_by(column.words) if column else []
    if role.name in choices.units:
        unit = known_unit(choices.units[role.name]) or choices.units[role.name] or "-"
        if not role.measured_in(unit):
            raise CaseError(f'--{role.name}-unit "{unit}" does not fit. Use {_usual_units(role)}.')
    elif column:
        unit = unit_of(table, column)
        if not unit and (unit := choices.assumed_unit):
            reading.warnings.append(f"The {role.name} has no unit, and is taken to be in {unit}.")
    else:
        return
    if role.name in choices.meanings:
        fitting = [m for m in role.measured_in(unit) if m.name == choices.meanings[role.name]]
    else:
        fitting = role.measured_in(unit)
        fitting = [meaning for meaning in fitting if meaning in named] or fitting
    meant = named or role.meanings
    if len(fitting) == 1:
        reading.measures[role.name] = Measure(fitting[0], "" if unit == "-" else unit)
    elif unit in ("", "-") and len(meant) == 1 and _goes_without_saying(reading, role, meant[0]):
        reading.measures[role.name] = Measure(meant[0], meant[0].implied or "")
    else:
        doubt = f'"{unit}" does not tell' if unit else "The file does not give"
        text = f"{doubt} the unit of the {role.name}: is it {_usual_units(role)}?"
        reading.questions.append(Question(text, f"--{role.name}-unit"))


def _goes_without_saying(reading: Reading, role: Role, meaning: Meaning) -> bool:
    at = reading.wanted.roles.index(role)
    largest = 0 if reading.numbers is None else np.abs(reading.numbers[:, at]).max()
    return meaning.implied is not None and largest <= meaning.implied_up_to


def offered_measures(role: Role) -> list[Measure]:
    """The usual answers to the question of a role's unit."""
    return [Measure(meaning, unit) for meaning in role.meanings for unit in meaning.usual_units]


def _usual_units(role: Role) -> str:
    if any(meaning.implied for meaning in role.meanings):
        names = [meaning.name for meaning in role.meanings]
    else:
        each = 4 if len(role.meanings) == 1 else 3
        names = [unit or "a fraction" for m in role.meanings for unit in m.usual_units[:each]]
    return f"{', '.join(names)} or another"
