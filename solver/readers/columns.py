"""Which column of a table plays which role."""

import re

import numpy as np

from ..base import CaseError, Message, first_of
from .cells import letters
from .headers import known_unit
from .numerals import numeral
from .roles import ColumnRole, TableKind
from .tables import Column, SheetTable

_SUSPECT = re.compile(
    r"loss\w*|drop|pertes?|\w*verlust\w*|set|setpoint|soll\w*|consigne|limit|alarm|atm\w*|baro\w*"
)
_SAME = 0.005  # of the largest value: what rounding may put between two units of one quantity


def candidates(table: SheetTable, role: ColumnRole, wanted: TableKind) -> list[Column]:
    """The columns whose header names the role.

    Unless a header does so plainly, columns whose unit suits this role alone count too. In a
    logger's file they always do, since any sensor may be wanted.
    """
    named: list[Column] = []
    for column in table.columns:
        follows = bool(named) and named[-1].index + 1 == column.index < table.header_width
        shares_header = follows and not column.words[:1].isalpha()  # as under a merged cell
        if shares_header or role.named_by(column.words):
            named.append(column)
    named = [column for column in named if not _misfits(table, role, column)]
    is_plain = any(not m.qualifiers(c.words) for c in named for m in role.named_by(c.words))
    if is_plain and not (wanted.is_log and role is wanted.roles[-1]):
        return named
    others = [other for other in wanted.roles if other is not role]

    def has_its_unit(column: Column) -> bool:
        words, unit = column.words, unit_of(table, column)
        suits_role = bool(role.measured_in(unit)) and not role.is_foreign(words)
        return suits_role and not any(o.named_by(words) or o.measured_in(unit) for o in others)

    return [column for column in table.columns if column in named or has_its_unit(column)]


def _misfits(table: SheetTable, role: ColumnRole, column: Column) -> bool:
    unit = unit_of(table, column)
    return known_unit(unit) not in (None, "-") and not role.measured_in(unit)


def _is_suspect(role: ColumnRole, column: Column) -> bool:
    """Whether a column has the right quantity but is probably not meant, such as a head loss."""
    return any(map(_SUSPECT.fullmatch, role.meanings[-1].qualifiers(column.words)))


def _refuse_unfilled(table: SheetTable, role: ColumnRole, found: list[Column]) -> None:
    """Refuse a table whose column for the role is empty, so that no other stands in for it."""
    unfilled = [column for column in table.unfilled if role.named_by(column.words)]
    if unfilled and not any(role.named_by(column.words) for column in found):
        label = table.label(unfilled[0])
        raise CaseError(Message("table.empty_column", role=role.name, column=label))


def unit_of(table: SheetTable, column: Column) -> str:
    """A column's unit: from its header, or else from beside its first number."""
    numerals = (numeral(table.sheet.cell(row, column.index)) for row in table.rows)
    return column.unit or next((found.unit for found in numerals if found), "")


def assign(
    table: SheetTable, wanted: TableKind, chosen: dict[str, int | str]
) -> dict[str, list[Column]]:
    """The columns that each role may still have. A role with exactly one is settled."""
    found = {role.name: candidates(table, role, wanted) for role in wanted.roles}
    fixed = {role: _find(table, role, name) for role, name in chosen.items()}
    if len(set(fixed.values())) < len(fixed):
        raise CaseError(Message("table.column_chosen_twice", roles=list(fixed)))
    options: dict[str, list[Column]] = {}
    for role in wanted.roles:
        free = [column for column in found[role.name] if column not in fixed.values()]
        for other, column in fixed.items():  # curves side by side: the n-th head has the n-th flow
            if column in found[other] and _alternate(found[other], free):
                free = [free[found[other].index(column)]]
        if role.name in fixed:
            free = [fixed[role.name]]
        else:
            _refuse_unfilled(table, role, free)
            free = [] if len(free) == 1 and _is_suspect(role, free[0]) else free
        options[role.name] = free[:1] if repeat_each_other(table, role, free) else free
    settled = [columns[0] for columns in options.values() if len(columns) == 1]
    if len(set(settled)) < len(settled):
        return {role: [fixed[role]] if role in fixed else [] for role in options}
    left = [column for column in table.columns if column not in settled]
    if wanted.in_order and len(left) == len(options) and not any(c.words for c in left):
        return {role: [column] for role, column in zip(options, left, strict=True)}
    if len(left) == 1 and len(settled) == len(options) - 1:  # the last column for the last role
        last, column = next(role for role in wanted.roles if len(options[role.name]) != 1), left[0]
        is_unfit = last.is_foreign(column.words) or _misfits(table, last, column)
        if not (is_unfit or _is_suspect(last, column)):
            return {role: columns or left for role, columns in options.items()}
    return options


def _find(table: SheetTable, role: str, name: int | str) -> Column:
    """Find a column by its index, or by the header, letter or number that the user gives."""
    if isinstance(name, int):
        found = [column for column in table.columns if column.index == name]
    else:
        key = name.strip().casefold()
        headed = [c for c in table.columns if key in (c.header.casefold(), c.words)]
        placed = [c for c in table.columns if key in (letters(c.index).lower(), str(c.index + 1))]
        found = headed or placed
    if len(found) != 1:
        known = listed(table, found or table.columns)
        raise CaseError(Message("table.no_such_column", role=role, name=name, columns=known))
    return found[0]


def listed(table: SheetTable, columns: list[Column]) -> Message:
    return first_of([table.label(column) for column in columns])


def _alternate(first: list[Column], second: list[Column]) -> bool:
    """Whether two lists of columns take turns, as do the flows and heads of curves side by side."""
    if not len(first) == len(second) > 1:
        return False
    gaps = {a.index - b.index for a, b in zip(first, second, strict=True)}
    return len(gaps) == 1 and abs(gaps.pop()) < abs(first[0].index - first[1].index)


def repeat_each_other(table: SheetTable, role: ColumnRole, columns: list[Column]) -> bool:
    """Whether the columns hold one quantity in different units, as in radians and in degrees."""
    if len(columns) < 2 or len({column.unit for column in columns}) < len(columns):
        return False
    for meaning in role.meanings:
        sizes = [meaning.size_of(column.unit) if column.unit else None for column in columns]
        if None in sizes:
            continue
        cells = ([numeral(table.sheet.cell(row, c.index)) for c in columns] for row in table.rows)
        rows = [[found.value(None) for found in row if found] for row in cells if all(row)]
        with np.errstate(all="ignore"):
            values = np.array(rows).reshape(-1, len(columns)) * np.array(sizes)
            return bool(rows) and np.ptp(values, axis=1).max() <= _SAME * np.abs(values).max()
    return False
