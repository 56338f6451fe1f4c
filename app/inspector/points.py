"""The table of a curve's or a schedule's points, which stays in step with their handles."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelection, QItemSelectionModel, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QSizePolicy

from ...graphics.text.prose import Number
from ...solver.base import CaseError, units
from ...solver.schema.fields import Quantity
from ...solver.schema.written_values import unit_of
from ..editing.text_entry import as_text, converted, typed_quantity
from ..widgets.table_views import CELL, ROOT, Index, TypingTable
from .field import Field

PointColumn = tuple[str, Quantity, str]
"""A heading, the quantity below it, and the unit of its bare numbers."""

_ROW_HEIGHT, _MOST_ROWS = 21, 7
_TIP = "Type over a value, or in the last row to add a point. Delete removes a row."
_Role = Qt.ItemDataRole


class PointsModel(QAbstractTableModel):
    """The rows as written, and an empty one below in which to type the next."""

    def __init__(self, field: Field, columns: Sequence[PointColumn]) -> None:
        super().__init__()
        self._field, self._columns = field, columns
        self.rows: list[list[Any]] = []
        self._units = self._units_on_show

    def load(self) -> None:
        rows, shown = self._field.written or [], self._units_on_show
        if len(rows) != len(self.rows) or shown != self._units:
            self.beginResetModel()
            self.rows, self._units = rows, shown
            self.endResetModel()
        elif rows is not self.rows:
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows), 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self.rows) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if role != _Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section + 1) if section < len(self.rows) else "+"
        name, unit = self._columns[section][0], self._units[section]
        return f"{name} ({units.typeset(unit)})" if unit else name

    def data(self, index: Index, role: int = 0) -> object:
        if index.row() >= len(self.rows):
            return None
        written = self.rows[index.row()][index.column()]
        if role in (_Role.DisplayRole, _Role.EditRole):
            return as_text(self._on_show(written, index.column()))
        if role == CELL and isinstance(cell := self._on_show(written, index.column()), int | float):
            return Number(cell)
        if role == _Role.ForegroundRole and self._value(written, index.column()) is None:
            return QColor(self._field.workspace.colours["danger"])
        return None

    def setData(self, index: Index, value: object, role: int = 0) -> bool:
        """A bare number is in the unit on show. It is written in the table's own."""
        column, (_, quantity, unit) = index.column(), self._columns[index.column()]
        typed = typed_quantity(str(value), self._units[column] * self._is_converted(column))
        if typed is None or value == self.data(index, _Role.EditRole):
            return False
        read = self._value(typed, column) if isinstance(typed, str) else None
        number = None if read is None else quantity.number(read, unit, self._field.site)
        rows = [*self.rows, self.rows[-1]][: max(index.row() + 1, len(self.rows))]
        rows[index.row()] = list(rows[index.row()])
        rows[index.row()][index.column()] = typed if number is None else units.rounded(number, 9)
        self._field.set(rows)
        return True

    @property
    def _units_on_show(self) -> list[str]:
        return [self._field.unit_on_show(unit, quantity) for _, quantity, unit in self._columns]

    def _is_converted(self, column: int) -> bool:
        _, quantity, unit = self._columns[column]
        return self._units[column] != (unit or quantity.at(self._field.site).dimension.si)

    def _on_show(self, written: object, column: int) -> object:
        """A cell as it is written, or else its number in the unit on show."""
        quantity, own = self._columns[column][1], unit_of(written)
        is_foreign = own and self._field.unit_on_show(own, quantity) != own
        value = self._value(written, column) if is_foreign or self._is_converted(column) else None
        if value is None:
            return written
        return converted(quantity.number(value, self._units[column], self._field.site))

    def _value(self, written: object, column: int) -> float | None:
        """A cell's value in SI units, or None if it cannot be read."""
        _, quantity, unit = self._columns[column]
        try:
            return quantity.read(written, self._field.site, unit)
        except CaseError:
            return None


class PointsTable(TypingTable):
    def __init__(self, field: Field, columns: Sequence[PointColumn], fewest: int) -> None:
        super().__init__()
        self._field, self._fewest, self._is_loading = field, fewest, False
        self.points = PointsModel(field, columns)
        self.setModel(self.points)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setMinimumSectionSize(_ROW_HEIGHT)
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        self.setToolTip(_TIP)
        self.selectionModel().selectionChanged.connect(self._pick)

    def load(self) -> None:
        self._is_loading = True
        row, column = self.currentIndex().row(), self.currentIndex().column()
        self.points.load()
        if row >= 0 and not self.currentIndex().isValid():
            self.setCurrentIndex(self.points.index(min(row, len(self.points.rows)), column))
        place, picked = self._field.workspace.picked
        picked = picked if place == self._field.place else []
        if picked != self._selected and not self.hasFocus():
            selection = QItemSelection()
            for index in picked:
                selection.select(self.points.index(index, 0), self.points.index(index, 1))
            replacing = QItemSelectionModel.SelectionFlag.ClearAndSelect
            self.selectionModel().select(selection, replacing)
            self.scrollTo(self.points.index(picked[0] if picked else 0, 0))
        self._is_loading = False
        self.setFixedHeight(self.sizeHint().height())

    def sizeHint(self) -> QSize:
        shown = min(self.points.rowCount(), _MOST_ROWS)
        return QSize(200, self.horizontalHeader().sizeHint().height() + shown * _ROW_HEIGHT + 4)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_delete = event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
        if is_delete and self.state() != self.State.EditingState:
            selected = set(self._selected)
            kept = [row for index, row in enumerate(self.points.rows) if index not in selected]
            if len(kept) >= self._fewest:
                self._field.set(kept)
        else:
            super().keyPressEvent(event)

    @property
    def _selected(self) -> list[int]:
        spans = self.selectionModel().selection().toList()
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        return sorted(rows - {len(self.points.rows)})

    def _pick(self) -> None:
        if not self._is_loading:
            self._field.workspace.pick(self._field.place, self._selected)
