"""All the pipes in one table. Grey values are derived from the others."""

import math

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QHeaderView

from ...graphics.text.prose import Number
from ...solver import CaseError
from ...solver.base import Message, units
from ...solver.case.validation import validate
from ...solver.classical.primary_surge import Passage, primary_surge
from ...solver.schema.fields import Quantity
from ...solver.schema.standard_pipes import standard_of
from ..document.panel import Panel
from ..document.workspace import Selection, Workspace
from ..editing.pipe_table import COLUMNS, Cell, pasted, value_of, with_cell
from ..editing.pipe_walls import before_other_materials
from ..editing.text_entry import as_text, converted, field_unit, unit_warning
from ..widgets import dialogs
from ..widgets.controls import note_label
from ..widgets.table_views import CELL, ROOT, Index, TypingTable

_Role = Qt.ItemDataRole
_DERIVED_COLUMNS = ("Standard pipe", "Transmits", "Reflects", "Primary surge")


class SectionsPanel(Panel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table = _SectionTable(workspace)
        hint = note_label(
            "Paste rows under headings such as Length (m), Diameter (mm), Wall (mm), Material to "
            "replace the sections, or bare cells to fill from here. The last columns are of the "
            "primary wave as it enters each pipe."
        )
        hint.setEnabled(False)
        self.column.setContentsMargins(0, 0, 6, 0)
        self.stack(self.table, hint)

    def refresh(self) -> None:
        self.table.rows.reload()


class _SectionTable(TypingTable):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self.rows = workspace, _SectionRows(workspace)
        self.setModel(self.rows)
        self.verticalHeader().setDefaultSectionSize(22)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setResizeContentsPrecision(20)
        self.pasted.connect(self._paste)
        self.clicked.connect(self._select)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        deletes = event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
        if deletes and self.state() != self.State.EditingState:
            self.rows.setData(self.currentIndex(), "")
        else:
            super().keyPressEvent(event)

    def _paste(self) -> None:
        document, here = self._workspace.document, self.currentIndex()
        try:
            document.require_valid()
            text = QGuiApplication.clipboard().text()
            cell, system = (
                (max(here.row(), 0), max(here.column(), 0)),
                self._workspace.view.axes.system,
            )
            case = validate(pasted(document.case, text, *cell, system))
        except CaseError as error:
            refusal = Message("window.nothing_pasted", cause=error)
            dialogs.show_error(self, self._workspace.scales.say(refusal))
        else:
            document.edit("Paste pipes", case.draft)

    def _select(self, index: QModelIndex) -> None:
        pipe = self._workspace.case.written_pipes[index.row()]
        self._workspace.select(Selection("pipe", pipe.name))


class _SectionRows(QAbstractTableModel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._count = workspace, 0
        self._units = [""] * len(COLUMNS)
        self._passages: dict[int, Passage] = {}

    def reload(self) -> None:
        space = self._workspace
        self._units = [column.unit(space.case, space.view.axes.system) for column in COLUMNS]
        result = space.live.current
        self._passages = primary_surge(result.steady) if result else {}
        if self._count != len(space.case.written_pipes):
            self.beginResetModel()
            self._count = len(space.case.written_pipes)
            self.endResetModel()
        self.dataChanged.emit(self.index(0, 0), self.index(self._count - 1, self.columnCount() - 1))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, self.columnCount() - 1)

    def rowCount(self, parent: Index = ROOT) -> int:
        return self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(COLUMNS) + len(_DERIVED_COLUMNS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() < len(COLUMNS) else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if role != _Role.DisplayRole or orientation == Qt.Orientation.Vertical:
            return super().headerData(section, orientation, role)
        titles = [column.title for column in COLUMNS] + list(_DERIVED_COLUMNS)
        unit = [*self._units, "", "", "", self._workspace.scales.head.unit][section]
        return f"{titles[section]}\n({units.typeset(unit)})" if unit else titles[section]

    def data(self, index: Index, role: int = 0) -> object:
        if role not in (_Role.DisplayRole, _Role.EditRole, _Role.ForegroundRole, CELL):
            return None
        cell, colour = self._cell(index.row(), index.column())
        if role == _Role.ForegroundRole:
            return QColor(self._workspace.colours[colour])
        return cell if role == CELL else str(cell)

    def setData(self, index: Index, value: object, role: int = 0) -> bool:
        is_editable = index.isValid() and index.column() < len(COLUMNS)
        if not is_editable or value == self.data(index, _Role.EditRole):
            return False
        document, column = self._workspace.document, COLUMNS[index.column()]
        label, unit = column.title.lower(), self._units[index.column()]
        doubt = unit_warning(label, str(self.data(index, _Role.EditRole)), str(value), unit)
        draft, row = document.draft, index.row()
        if column.key == "material":
            draft = before_other_materials(document.case, document.drafts, row)
        draft = with_cell(document.case, draft, row, Cell(column, str(value), unit))
        document.edit(f"Change {label}", draft)
        self._workspace.warn_of_edit(doubt)
        return True

    def _cell(self, row: int, number: int) -> tuple[str | Number, str]:
        """A cell's content and its colour."""
        space, case = self._workspace, self._workspace.case
        if row >= len(case.written_pipes):
            return "", "ink"
        if number == len(COLUMNS):
            standard = standard_of(case.written_pipes[row])
            return standard.title if standard else "", "muted"
        if number > len(COLUMNS):
            return self._joint(row)[number - len(COLUMNS) - 1], "muted"
        column, unit, error = COLUMNS[number], self._units[number], space.document.error
        written, kind = value_of(space.document.draft, case, row, column.key), column.kind
        if error and error.place == ("pipe", row, column.key):
            return as_text(written) or "?", "danger"
        if not isinstance(kind, Quantity):
            return as_text(written), "ink"
        if written is None:
            return self._derived(row, column.key, kind, unit), "muted"
        site = case.site()
        try:
            value = kind.number(kind.read(written, site), unit, site)
        except CaseError:
            return as_text(written), "danger"
        is_converted = unit != field_unit(written, kind) and space.view.axes.system
        return Number(converted(value) if is_converted else value, digits=9), "ink"

    def _derived(self, row: int, key: str, kind: Quantity, unit: str) -> str | Number:
        space, pipe = self._workspace, self._workspace.case.written_pipes[row]
        value = getattr(pipe, key, None) if key != "local_loss" else None
        if key == "friction_factor":
            value = space.plane.network.pipes[self._first_stretch(row)].friction_factor
        elif key == "elevation" and pipe.end in space.case.surveyed_nodes:
            value = space.case.elevations[pipe.end]
        return "" if value is None else Number(kind.number(value, unit, space.case.site()))

    def _first_stretch(self, row: int) -> int:
        case = self._workspace.case
        return case.locate(case.written_pipes[row].name, -math.inf)[0]

    def _joint(self, row: int) -> list[str | Number]:
        """The transmission and reflection factors, and the primary surge, on entering a pipe."""
        if not (passage := self._passages.get(self._first_stretch(row))):
            return ["", "", ""]
        surge = Number(passage.surge, self._workspace.scales.head)
        if not (transmitted := passage.transmission):
            return ["", "", surge]
        return [Number(transmitted, decimals=3), Number(transmitted - 1, decimals=3), surge]
