"""Reading a pasted table of bends, or of the points of a route in plan."""

import re
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Dimension, Floats, Message, units
from ..base.quantities import require_size
from .cells import Sheet, shown
from .headers import split_header
from .numerals import Mark, numeral, proven_marks

_HEADERS = {
    "chainage": r"chainage|ch|station|sta|distance|pk|abscisse|stationierung",
    "angle": r"angle|deflection|winkel",
    "easting": r"easting|east|e|x|rechtswert",
    "northing": r"northing|north|n|y|hochwert",
    "level": r"level|elevation|elev|z|invert|height|altitude|cote|hohe",
    "pipe": r"pipe|on",
    "name": r"name|bend|id|tag|point|no|nom",
}
_UNHEADED = {2: ("chainage", "angle"), 3: ("easting", "northing", "level")}


class ListedBend(NamedTuple):
    name: str
    pipe: str
    """Either is empty if the table has no such column."""
    chainage: float
    angle: float


def read_bends(sheet: Sheet, length_unit: str, mark: Mark) -> list[ListedBend] | Floats:
    """The bends that a table lists, or else its rows of easting, northing and perhaps level (m).

    Without headers, two columns of numbers are chainage and angle, and three are a route. Angles
    are in degrees, and lengths in `length_unit`, unless a header or a cell says otherwise. `mark`
    is the decimal mark, unless the numbers prove another.
    """
    rows = [number for number, row in enumerate(sheet.rows) if any(row)]
    columns, rows = _columns(sheet, rows) if rows else ({}, rows)
    numerals = (numeral(sheet.cell(row, column)) for row in rows for column, _ in columns.values())
    mark = proven.pop() if len(proven := proven_marks(numerals)) == 1 else mark

    def numbers(role: str, dimension: Dimension, usual: str) -> list[float]:
        column, unit = columns[role]
        return [_number(sheet, row, column, dimension, unit or usual, mark) for row in rows]

    def texts(role: str) -> list[str]:
        return [str(sheet.cell(row, columns[role][0])) if role in columns else "" for row in rows]

    if rows and {"chainage", "angle"} <= columns.keys():
        places = numbers("chainage", units.LENGTH, length_unit)
        angles = map(abs, numbers("angle", units.ANGLE, "deg"))  # a sign tells left from right
        return list(map(ListedBend, texts("name"), texts("pipe"), places, angles))
    if rows[1:] and {"easting", "northing"} <= columns.keys():
        roles = (role for role in _UNHEADED[3] if role in columns)
        return np.transpose([numbers(role, units.LENGTH, length_unit) for role in roles])
    raise CaseError(Message("forces.not_a_table"))


def _columns(sheet: Sheet, rows: list[int]) -> tuple[dict[str, tuple[int, str]], list[int]]:
    """The column and the unit of each role, and the rows below any headers."""
    first, columns = sheet.rows[rows[0]], dict[str, tuple[int, str]]()
    if numeric := [column for column, cell in enumerate(first) if numeral(cell)]:
        roles = zip(_UNHEADED.get(len(numeric), ()), numeric, strict=False)
        columns = {role: (column, "") for role, column in roles}
        return columns | ({"name": (0, "")} if numeric[0] else {}), rows
    for column, cell in enumerate(first):
        words, unit = split_header(str(cell))
        roles = (role for role, known in _HEADERS.items() if re.search(rf"\b({known})\b", words))
        columns.setdefault(next(roles, ""), (column, unit))
    return columns, rows[1:]


def _number(
    sheet: Sheet, row: int, column: int, dimension: Dimension, unit: str, mark: Mark
) -> float:
    found = numeral(cell := sheet.cell(row, column))
    if not found or (value := found.value(mark)) is None or not np.isfinite(value):
        raise CaseError(
            Message("forces.bad_cell", place=sheet.place(row, column), text=shown(cell))
        )
    return value * require_size(found.unit or unit, dimension)
