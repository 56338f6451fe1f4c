"""Finding the tables in a sheet: blocks of numbers, each with the headers above it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..base import CaseError, Message
from .cells import Cell, Sheet, shown
from .headers import known_unit, split_header
from .numerals import numeral
from .roles import TableKind

_COMMENT = re.compile(r"#(?!N/?A|NV|[A-Z/0]+[!?]|#+$)|//|[%!*] ")
_HEADER_ROWS = 3
_MOST_TABLES = 100
_MOST_COLUMNS = 500


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    words: str
    unit: str


@dataclass(frozen=True, eq=False)
class SheetTable:
    sheet: Sheet
    rows: list[int]
    """The rows from below the headers to the next table, without blanks and comments."""
    columns: list[Column]
    """The columns that hold numbers."""
    header_width: int
    size: int
    """How many of its rows hold several numbers."""
    unfilled: list[Column]
    """The columns that have a header and no numbers."""
    sparse: list[Column]
    """The columns with a single number, such as the efficiency at the duty point alone."""

    def label(self, column: Column) -> str:
        name = self.sheet.column_name(column.index)
        return f'{name} "{shown(column.header)}"' if column.header else name


def find_tables(sheet: Sheet, wanted: TableKind) -> list[SheetTable]:
    finder = _Finder(sheet, wanted)
    blocks = finder.blocks()
    ceilings = [0, *(block[-1] + 1 for block in blocks)]
    floors = [*(block[0] for block in blocks[1:]), len(sheet.rows)]
    tables = map(finder.table, blocks, ceilings, floors)
    return [table for table in tables if len(table.columns) <= _MOST_COLUMNS]


class _Finder:
    def __init__(self, sheet: Sheet, wanted: TableKind) -> None:
        self.sheet, self.wanted = sheet, wanted
        self.numbers = [
            set() if _is_comment(row) else {at for at, cell in enumerate(row) if numeral(cell)}
            for row in sheet.rows
        ]
        """The columns in which each row has a number."""

    def blocks(self) -> list[list[int]]:
        """The rows of several numbers, split into blocks wherever a header comes between them."""
        rows = [row for row, numbers in enumerate(self.numbers) if len(numbers) > 1]
        gained = ((row, self.numbers[below] - self.numbers[row]) for row, below in pairwise(rows))
        numbered_headers = {row for row, columns in gained if self._names(row, columns)}
        blocks: list[list[int]] = []
        for row in (row for row in rows if row not in numbered_headers):
            between = range(blocks[-1][-1] + 1, row) if blocks else ()
            if not blocks or any(self._starts_table(at, self.numbers[row]) for at in between):
                blocks.append([])
            blocks[-1].append(row)
            if len(blocks) > _MOST_TABLES:
                raise CaseError(Message("table.too_many_tables", most=_MOST_TABLES))
        return blocks

    def _starts_table(self, row: int, columns: set[int]) -> bool:
        texts = self._texts(row, columns)
        if len(texts) < 2 and not self.numbers[row]:
            return False
        follows_blank = not _is_filled(self.sheet.rows[row - 1])
        is_prose = _is_comment(self.sheet.rows[row]) or len(set(texts)) < 2
        return self._names(row, columns) or (follows_blank and not is_prose)

    def _texts(self, row: int, columns: set[int]) -> list[str]:
        cells = (self.sheet.cell(row, column) for column in columns - self.numbers[row])
        return [cell for cell in cells if isinstance(cell, str) and cell]

    def _names(self, row: int, columns: set[int]) -> bool:
        """Whether the row names a wanted quantity above one of these columns."""
        headers = map(split_header, self._texts(row, columns))
        return any(role.named_by(words) for words, _ in headers for role in self.wanted.roles)

    def table(self, block: list[int], ceiling: int, floor: int) -> SheetTable:
        """The table around a block, within the rows from `ceiling` to before `floor`."""
        counts = Counter(column for row in block for column in self.numbers[row])
        columns = {column for column, count in counts.items() if count >= min(2, len(block))}
        headers = self._header_rows(range(block[0] - 1, ceiling - 1, -1), columns)
        rows = self.sheet.rows
        body = range(headers[0] + 1 if headers else ceiling, floor)
        width = max((len(rows[row]) for row in headers), default=0)
        empty = [at for at in range(min(width, _MOST_COLUMNS)) if not counts[at]]
        return SheetTable(
            self.sheet,
            rows=[row for row in body if holds_data(rows[row])],
            columns=[self._column(at, headers) for at in sorted(columns)],
            header_width=width,
            size=len(block),
            unfilled=[self._column(at, headers) for at in empty],
            sparse=[self._column(at, headers) for at in sorted(counts.keys() - columns)],
        )

    def _header_rows(self, upwards: range, columns: set[int]) -> list[int]:
        """The header rows, nearest first. A title, which fills one cell, is not one."""
        headers: list[int] = []
        width = max(columns, default=0) + 1
        for row in upwards[:50]:
            texts = [text for text in self._texts(row, columns) if text.strip("-=_:")]
            is_named = any(self._names(header, columns) for header in headers)
            names = self._names(row, columns)
            if self.sheet.delimiter == " " and len(self.sheet.rows[row]) != width:
                fits = False  # its words cannot be matched with the columns
            elif self.numbers[row] & columns:
                fits = names and len(self.numbers[row]) > 1
            elif _is_comment(self.sheet.rows[row]):
                fits = len(texts) > 1 and ((names and not is_named) or all(map(_is_unit, texts)))
            else:
                fits = len(texts) > 1 or any(map(_is_unit, texts))
            if fits:
                headers.append(row)
            if len(headers) == _HEADER_ROWS or (is_named and not fits):
                break
        return headers

    def _column(self, index: int, header_rows: list[int]) -> Column:
        """Name a column by the words nearest to its numbers. Further up, only a unit counts."""
        texts: list[str] = []
        words = unit = ""
        for row in header_rows:
            cell = self.sheet.cell(row, index)
            text = cell.lstrip("#/ ") if isinstance(cell, str) else shown(cell)
            cell_words, cell_unit = (text, "") if numeral(text) else split_header(text)
            is_named = any(role.named_by(words) for role in self.wanted.roles)
            if not text or (is_named and cell_words):
                continue
            texts.insert(0, text)
            words = f"{cell_words} {words}".strip()
            unit = _joined(cell_unit, unit)
        if texts[:1] == ["h"]:  # on top, it is a head and not an hour
            words, unit = "h", "" if unit == "h" else unit
        return Column(index, " ".join(texts), words, unit)


def _joined(upper: str, lower: str) -> str:
    """The unit that two header rows give. If they disagree, it is one that fits nothing."""
    if upper != lower and all(known_unit(unit) not in (None, "-", "h") for unit in (upper, lower)):
        return f"{upper} or {lower}"
    return upper if upper and lower in ("", "-") else lower


def _is_unit(text: str) -> bool:
    words, unit = split_header(text)
    return bool(unit) and not words


def holds_data(row: Sequence[Cell]) -> bool:
    return _is_filled(row) and not _is_comment(row)


def _is_filled(row: Sequence[Cell]) -> bool:
    return any(cell != "" for cell in row)


def _is_comment(row: Sequence[Cell]) -> bool:
    return bool(row) and isinstance(row[0], str) and _COMMENT.match(row[0]) is not None
