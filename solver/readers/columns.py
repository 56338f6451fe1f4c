"""Which column of a table plays which role."""

import numpy as np

from ..base.errors import CaseError
from .cells import letters
from .headers import known_unit
from .numerals import numeral
from .roles import Role, Wanted
from .tables import Column, Table

_SAME = 0.005  # of the largest value: what rounding may put between two units of one quantity


def candidates(table: Table, role: Role, wanted: Wanted) -> list[Column]:
    """The columns whose header names the role; failing that, those whose unit suits it alone."""
    named: list[Column] = []
    for column in table.columns:
        follows = bool(named) and named[-1].index + 1 == column.index < table.header_width
        shares_header = follows and not column.words[:1].isalpha()  # as under a merged cell
        if shares_header or role.named_by(column.words):
            named.append(column)
    if named:
        foreign = [c for c in named if known_unit(c.unit) and not role.measured_in(c.unit)]
        return [column for column in named if column not in foreign] or named
    others = [other for other in wanted.roles if other is not role]
    return [
        column
        for column in table.columns
        if role.measured_in(unit := unit_of(table, column))
        and not role.is_foreign(column.words)
        and not any(other.named_by(column.words) or other.measured_in(unit) for other in others)
    ]


def unit_of(table: Table, column: Column) -> str:
    """From its header, or else from beside its first number."""
    numerals = (numeral(table.sheet.cell(row, column.index)) for row in table.rows)
    return column.unit or next((found.unit for found in numerals if found), "")


def assign(table: Table, wanted: Wanted, chosen: dict[str, int | str]) -> dict[str, list[Column]]:
    """The columns that each role may still have. A role with exactly one is settled."""
    found = {role.name: candidates(table, role, wanted) for role in wanted.roles}
    fixed = {role: _find(table, role, name) for role, name in chosen.items()}
    if len(set(fixed.values())) < len(fixed):
        raise CaseError(f"one column is chosen for {' and '.join(fixed)}. Choose one for each.")
    options: dict[str, list[Column]] = {}
    for role in wanted.roles:
        free = [column for column in found[role.name] if column not in fixed.values()]
        for other, column in fixed.items():  # curves side by side: the n-th head has the n-th flow
            if column in found[other] and _alternate(found[other], free):
                free = [free[found[other].index(column)]]
        if role.name in fixed:
            free = [fixed[role.name]]
        options[role.name] = free[:1] if _repeat_each_other(table, role, free) else free
    settled = [columns[0] for columns in options.values() if len(columns) == 1]
    if len(set(settled)) < len(settled):
        return {role: [fixed[role]] if role in fixed else [] for role in options}
    left = [column for column in table.columns if column not in settled]
    is_last = len(left) == 1 and len(settled) == len(options) - 1
    if wanted.in_order and len(left) == len(options) and not any(c.words for c in left):
        return {role: [column] for role, column in zip(options, left, strict=True)}
    open_roles = [role for role in wanted.roles if len(options[role.name]) != 1]
    if is_last and not open_roles[0].is_foreign(left[0].words):
        return {role: columns or left for role, columns in options.items()}
    return options


def _find(table: Table, role: str, name: int | str) -> Column:
    """A column by its index; or as the user names it, by its header, letter or number."""
    if isinstance(name, int):
        found = [column for column in table.columns if column.index == name]
    else:
        key = name.strip().casefold()
        found = [c for c in table.columns if key in (c.header.casefold(), c.words)] or [
            c for c in table.columns if key in (letters(c.index).lower(), str(c.index + 1))
        ]
    if len(found) != 1:
        raise CaseError(
            f'--{role}-column "{name}" is not one column of numbers. '
            f"Use one of: {listed(table, found or table.columns)}."
        )
    return found[0]


def listed(table: Table, columns: list[Column]) -> str:
    more = f" and {len(columns) - 8} more" if len(columns) > 8 else ""
    return ", ".join(map(table.label, columns[:8])) + more


def _alternate(first: list[Column], second: list[Column]) -> bool:
    if not len(first) == len(second) > 1:
        return False
    return len({a.index - b.index for a, b in zip(first, second, strict=True)}) == 1 and abs(
        first[0].index - second[0].index
    ) < abs(first[0].index - first[1].index)


def _repeat_each_other(table: Table, role: Role, columns: list[Column]) -> bool:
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
