"""The cells of a sheet as a Qt model, with those that will be imported highlighted."""

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor

from ...graphics.drawing.palette import Palette, series
from ...solver.readers import Sheet, TableReading
from ...solver.readers.cells import shown
from ..widgets.table_views import ROOT, Index

_Role = Qt.ItemDataRole


class SheetModel(QAbstractTableModel):
    def __init__(self, colours: Palette) -> None:
        super().__init__()
        self._colours = colours
        self._sheet, self._width = Sheet("", []), 0
        self._rows: set[int] = set()
        self._highlighted: dict[int, tuple[str, QColor]] = {}

    def show(self, sheet: Sheet, reading: TableReading) -> None:
        self.beginResetModel()
        self._sheet, self._width = sheet, sheet.width
        self._rows = set(reading.rows or (reading.table.rows if reading.table else ()))
        self._highlighted = {}
        columns = {role.name: reading.columns.get(role.name) for role in reading.wanted.roles}
        for number, (name, column) in enumerate((columns | reading.companion_columns).items()):
            if column:
                tint = QColor(self._colours[series(number)])
                tint.setAlphaF(0.22)
                self._highlighted[column.index] = name, tint
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._sheet.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self._width

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        if role == _Role.DisplayRole:
            return shown(self._sheet.cell(row, column))
        if role == _Role.BackgroundRole and row in self._rows and column in self._highlighted:
            return self._highlighted[column][1]
        return None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> object:
        if role != _Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self._sheet.row_name(section)
        name = self._sheet.column_name(section)
        return f"{name}: {self._highlighted[section][0]}" if section in self._highlighted else name
