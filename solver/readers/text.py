"""Cutting text into cells, with whichever delimiter it uses."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..base import CaseError
from .cells import LOG_COLUMNS, LOG_ROWS, MOST_CELLS, MOST_ROWS, TOO_LARGE, Sheet
from .headers import known_unit
from .numerals import numeral
from .time_stamps import stamp

_DELIMITERS = "\t;|, "  # in order of preference
_LETTER = re.compile(r"[^\d\s.,:/+eE-]")
_RUN_TOGETHER = re.compile(r"[\d.,]+[\t;| ][-\d.,\t;| ]+")  # several numbers in one cell
_SAMPLE = 30_000  # characters at each end of the text
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


def split_cells(text: str) -> list[list[str]]:
    """The trimmed cells of each line. A blank line stays, so that rows keep their numbers."""
    if (sheet := sheet_of_text(text)).is_long:
        raise CaseError(TOO_LARGE)
    return [list(map(str, row)) for row in sheet.rows]


def sheet_of_text(text: str) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip()
    text = text if text.isascii() and "\x1a" not in text else text.translate(_INVISIBLE)
    if (count := text.count("\n")) > LOG_ROWS:
        raise CaseError(TOO_LARGE)
    sample = text if len(text) < 2 * _SAMPLE else text[:_SAMPLE] + text[-_SAMPLE:]
    present = [delimiter for delimiter in _DELIMITERS if delimiter in sample] or ["\t"]
    merits = {delimiter: _merit(_cut(sample, delimiter)) for delimiter in present}
    is_tabbed = merits.get("\t", 0) > 2  # then a space is part of a cell
    delimiter = "\t" if is_tabbed else max(merits, key=merits.__getitem__)
    cuts = len(text.split(maxsplit=MOST_CELLS + 1)) if delimiter == " " else text.count(delimiter)
    if count <= MOST_ROWS and cuts <= MOST_CELLS and len(text) <= 30 * MOST_CELLS:
        return Sheet("", _cut(text, delimiter), delimiter)
    lines = text.split("\n")
    if max(map(len, lines)) > 100 * LOG_COLUMNS:
        raise CaseError(TOO_LARGE)
    return Sheet("", _LazyRows(lines, delimiter), delimiter)


class _LazyRows(Sequence[list[str]]):
    """Rows that are cut only as they are read, since a million of them would fill the memory."""

    def __init__(self, lines: list[str], delimiter: str) -> None:
        self._lines, self._delimiter = lines, delimiter

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return _LazyRows(self._lines[index], self._delimiter)
        return self._cells(self._lines[index])

    def __iter__(self) -> Iterator[list[str]]:
        return map(self._cells, self._lines)

    def _cells(self, line: str) -> list[str]:
        if '"' in line or (self._delimiter == " " and _LETTER.search(line)):
            return _cut(line, self._delimiter)[0]
        return [cell.strip() for cell in line.split(self._delimiter.strip(" ") or None)]


def _merit(rows: list[list[str]]) -> int:
    """Score a delimiter: the right one gives rows of several numbers, and splits none."""
    merit = 0
    for row in rows:
        numbers = sum(bool(numeral(cell) or stamp(cell)) for cell in row)
        broken = any(_RUN_TOGETHER.fullmatch(cell) and not numeral(cell) for cell in row)
        merit += (2 - broken) if numbers > 1 else 0
    return merit


def _cut(text: str, delimiter: str) -> list[list[str]]:
    if delimiter == " ":
        return [_cut_at_spaces(line) for line in text.split("\n")]
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        rows = list(reader)
    except csv.Error:  # a stray quote must not swallow the rows after it
        rows = [[c.strip(' "') for c in line.split(delimiter)] for line in text.split("\n")]
    return [[cell.strip() for cell in row] for row in rows]


def _cut_at_spaces(line: str) -> list[str]:
    """Split a line at its wide gaps, or else at every space but the one before a unit."""
    line = line.strip().removeprefix("# ") if not re.search(r"\d\s", line) else line.strip()
    spaced = re.split(r"[ \t]{2,}|\t", line)
    if len(spaced) > 1 and not any(map(numeral, line.split())):
        return [cell.strip('"') for cell in spaced]
    cells: list[str] = []
    for word in re.findall(r'"[^"]{0,99}"|\[[^\]]{0,30}\]|\([^)]{0,30}\)|[^ \t]+', line):
        is_unit = word[0] in "[(" or (word != "h" and known_unit(word) not in (None, "-"))
        if cells and is_unit and not known_unit(cells[-1].strip("[]()")):
            cells[-1] += f" {word}"
        else:
            cells.append(word.strip('"'))
    return cells
