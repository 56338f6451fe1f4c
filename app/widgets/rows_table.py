"""A table of `Rows` that is only read. It sorts by number, and tells which row is chosen."""

from collections.abc import Sequence
from heapq import nlargest

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QResizeEvent

from ...graphics.drawing.palette import LIGHT, Palette
from ...graphics.text.prose import Number, Row, Rows
from .table_views import CELL, ROOT, Index, SharedTable
from .tips import as_tip

_Role, _Align = Qt.ItemDataRole, Qt.AlignmentFlag
_WIDEST_COLUMN, _NARROW, _PADDING, _ARROW = 170, 60, 10, 22  # pixels
_MEASURED = 30  # rows, besides the longest texts and the greatest numbers


class RowsTable(SharedTable):
    chosen = Signal(int, int)
    """A click or Enter on a cell. The row counts as it was given, however the table is sorted."""

    whole_columns = 0
    """How many of the first columns are never cut short."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _RowsModel(self)
        self._copied: Rows = [[]]
        self.setModel(self._model)
        self.setWordWrap(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(16)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._fit_columns)
        self.clicked.connect(self._choose)

    def show_rows(
        self,
        rows: Rows,
        colours: Sequence[str] = (),
        tips: Sequence[str] = (),
        copied: Rows | None = None,
    ) -> None:
        """Each row may have a colour's role and a tooltip, and a fuller form for the clipboard."""
        model, self._copied = self._model, copied or rows
        model.tips = tips
        if (rows, colours) != (model.rows, model.roles):
            model.replace(rows, colours)
            self._fit_columns()

    def set_colours(self, colours: Palette) -> None:
        self._model.colours = colours

    def fit_height(self) -> None:
        """Take no more height than the rows and a scroll bar need."""
        bars = self.horizontalHeader().sizeHint() + self.horizontalScrollBar().sizeHint()
        self.setMaximumHeight(self.verticalHeader().length() + bars.height() + 4)

    def shared_rows(self) -> Rows:
        selected = sorted({index.row() for index in self.selectedIndexes()})
        order = [self._model.order[row] for row in selected] if selected[1:] else self._model.order
        heading: Row = [str(title).replace("\n", " ") for title in self._copied[0]]
        return [heading, *(self._copied[row + 1] for row in order)]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_columns()

    def _fit_columns(self) -> None:
        """Fit each column to its contents. Cut long texts short, if the whole table then fits."""
        header, width_of = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        widths, least = [], []
        for column, (title, *cells) in enumerate(zip(*self._model.rows, strict=True)):
            arrow = _ARROW * (column == header.sortIndicatorSection())
            titled = max(map(width_of, str(title).split("\n"))) + arrow
            numbers = [cell for cell in cells if isinstance(cell, Number)]
            ends = [pick(numbers, key=lambda n: n.value) for pick in (min, max) if numbers]
            longest = nlargest(_MEASURED, {c for c in cells if isinstance(c, str)}, key=len)
            measured = (*cells[:_MEASURED], *ends, *longest)
            widest = max((width_of(str(cell)) for cell in measured), default=0)
            widths.append(max(titled, min(widest, _WIDEST_COLUMN)) + _PADDING)
            is_kept = numbers or column < self.whole_columns
            least.append(
                widths[-1] if is_kept else min(widths[-1], max(titled + _PADDING, _NARROW))
            )
        spare, slack = self.viewport().width() - sum(least), sum(widths) - sum(least)
        share = spare / slack if 0 <= spare < slack else 1
        for column, (width, narrow) in enumerate(zip(widths, least, strict=True)):
            self.setColumnWidth(column, int(narrow + share * (width - narrow)))

    def _choose(self, index: QModelIndex) -> None:
        """A click that selects several rows is for copying them, and goes nowhere."""
        if index.isValid() and len(self.selectionModel().selectedRows()) <= 1:
            self.chosen.emit(self._model.order[index.row()], index.column())


class _RowsModel(QAbstractTableModel):
    def __init__(self, table: RowsTable) -> None:
        super().__init__(table)
        self.rows: Rows = [[]]
        self.roles: Sequence[str] = ()
        self.tips: Sequence[str] = ()
        self.colours: Palette = LIGHT
        self.order: list[int] = []
        """For each row on show, its number among those that were given."""
        self._table, self._sorting = table, (-1, Qt.SortOrder.AscendingOrder)

    def replace(self, rows: Rows, roles: Sequence[str]) -> None:
        self.rows, self.roles = rows, roles
        self.sort(*self._sorting)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Numbers sort by value. Whichever the order, cells without one come last."""
        self.beginResetModel()
        self._sorting, self.order = (column, order), list(range(len(self.rows) - 1))
        if 0 <= column < len(self.rows[0]):
            cells = [row[column] for row in self.rows[1:]]
            numbers = {n: cell.shown for n, cell in enumerate(cells) if isinstance(cell, Number)}
            keys = numbers or {n: str(cell).casefold() for n, cell in enumerate(cells) if cell}
            ranked = sorted(keys, key=keys.__getitem__, reverse=order != order.AscendingOrder)
            self.order = ranked + [row for row in self.order if row not in keys]
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.rows[0])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        is_title = role == _Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return self.rows[0][section] if is_title else None

    def data(self, index: Index, role: int = 0) -> object:
        row = self.order[index.row()]
        cell, colour = self.rows[row + 1][index.column()], self.roles[row] if self.roles else "ink"
        if role == _Role.DisplayRole:
            return str(cell)
        if role == CELL:
            return cell
        if role == _Role.TextAlignmentRole and isinstance(cell, Number):
            return _Align.AlignRight | _Align.AlignVCenter
        if role == _Role.ForegroundRole and colour != "ink" and self._table.isEnabled():
            return QColor(self.colours[colour])
        if role == _Role.ToolTipRole:
            return as_tip(
                f"{cell}. {self.tips[row]}" if self.tips and self.tips[row] else str(cell)
            )
        return None
