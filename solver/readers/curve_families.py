"""Several curves in one table, told apart by a column of speeds, impellers or sensors."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Message, first_of
from .cells import Cell, shown
from .numerals import number_in, numeral
from .tables import Column, SheetTable

WHOLE = "all"
"""The member that stands for the table as one curve."""


class Member(NamedTuple):
    name: str
    column: int
    rows: list[int]

    def has(self, row: Sequence[Cell]) -> bool:
        return self.column < len(row) and shown(row[self.column]) == self.name


def members(table: SheetTable, across: Column, up: Column) -> list[Member]:
    """The curves of a table that doubles back, if some column splits it into curves that do not."""
    sheet = table.sheet
    places = {row: number_in(sheet.cell(row, across.index)) for row in table.rows}
    rows = [row for row in table.rows if np.isfinite(places[row])]

    def runs_one_way(curve: list[int]) -> bool:
        signs = set(np.sign(np.diff([places[row] for row in curve])).tolist())
        return signs in ({1}, {-1})

    if runs_one_way(rows):
        return []
    for column in sorted({*range(sheet.width)} - {across.index, up.index}):
        groups, name = defaultdict[str, list[int]](list), ""
        for row in rows:
            name = shown(sheet.cell(row, column)) or name  # a merged cell fills only its first row
            groups[name].append(row)
        if len(groups) > 1 and "" not in groups and all(map(runs_one_way, groups.values())):
            return [Member(name, column, curve) for name, curve in groups.items()]
    return []


def member_named(family: list[Member], name: str) -> Member:
    """Find a curve by its name or its value, or else by its number from 1."""
    wanted = numeral(name.strip())
    for member in family:
        number = numeral(member.name)
        is_equal = number and wanted and number.value(None) == wanted.value(None)
        if is_equal or member.name.casefold() == name.strip().casefold():
            return member
    if name.isdecimal() and 1 <= int(name) <= len(family):
        return family[int(name) - 1]
    raise CaseError(Message("table.no_such_curve", name=name, curves=listed(family)))


def listed(family: list[Member]) -> Message:
    return first_of([member.name for member in family], 12)
