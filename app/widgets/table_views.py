"""Tables in the window, which can be copied to the clipboard and saved as CSV."""

from pathlib import Path

from PySide6.QtCore import QEvent, QLocale, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu, QTableView, QWidget

from ...graphics.text.prose import Rows
from ...graphics.text.spreadsheet import csv_file, delimited
from ...solver.base.files import write_atomically
from . import dialogs

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
CELL = Qt.ItemDataRole.UserRole
"""The role under which a model may give a cell as a `Number`, for a spreadsheet to take."""


def decimal_mark() -> str:
    """The system's decimal mark, which the user's spreadsheet expects."""
    return "," if QLocale().decimalPoint() == "," else "."


def copy_rows(rows: Rows) -> None:
    QGuiApplication.clipboard().setText(delimited(rows, "\t", decimal_mark()))


def rows_of(table: QTableView, selected: bool = False) -> Rows:
    """A table's headings and rows. With `selected`, only the selected rows if there are several."""
    model = table.model()
    chosen = sorted({index.row() for index in table.selectedIndexes()}) if selected else []
    columns = range(model.columnCount())
    headings = [model.headerData(c, table.horizontalHeader().orientation()) for c in columns]
    rows = [
        [(index := model.index(row, c)).data(CELL) or index.data() or "" for c in columns]
        for row in (chosen if len(chosen) > 1 else range(model.rowCount()))
    ]
    return [[heading.replace("\n", " ") for heading in headings], *filter(any, rows)]


def save_rows(widget: QWidget, rows: Rows, name: str = "table") -> None:
    parent, suggestion = widget.window(), Path(f"{name}.csv")
    if path := dialogs.choose_target(parent, "Save the table", suggestion, "CSV (*.csv)"):
        with dialogs.showing_errors(parent):
            write_atomically(path, csv_file(rows, decimal_mark()))


def offer_rows(widget: QWidget, menu: QMenu, rows: Rows) -> None:
    """Add the entries that copy and save `rows` to a context menu."""
    menu.addAction("Copy for a spreadsheet", lambda: copy_rows(rows))
    menu.addAction("Save as CSV…", lambda: save_rows(widget, rows))


class SharedTable(QTableView):
    """A table that can be copied and saved."""

    def shared_rows(self) -> Rows:
        return rows_of(self, selected=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            copy_rows(self.shared_rows())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = dialogs.temporary_menu(self)
        offer_rows(self, menu, self.shared_rows())
        menu.popup(event.globalPos())


class TypingTable(SharedTable):
    """A table that takes typed letters and pasting before the window's shortcuts can."""

    pasted = Signal()

    def event(self, e: QEvent) -> bool:
        if isinstance(e, QKeyEvent) and e.type() == QEvent.Type.ShortcutOverride:
            is_plain = not e.modifiers() & ~Qt.KeyboardModifier.ShiftModifier
            if is_plain or e.matches(QKeySequence.StandardKey.Paste):
                e.accept()
        return super().event(e)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.pasted.emit()
        else:
            super().keyPressEvent(event)
