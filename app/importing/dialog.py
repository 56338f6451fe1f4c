"""The import preview: what was read, the open questions, and the choices that answer them."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QGridLayout, QTableView, QWidget

from ...graphics.drawing.palette import DARK, LIGHT
from ...graphics.screen.canvas import Canvas
from ...graphics.text.prose import sentence
from ...solver.base import Wording, units
from ...solver.base.progress import Cancelled
from ...solver.readers import Choices, Sheet, TableReading, interpret
from ...solver.readers.choices import ColumnUnit
from ...solver.readers.curve_families import WHOLE
from ...solver.readers.roles import ColumnRole
from ..widgets.controls import plain_label
from ..widgets.dialogs import OK, ok_and_cancel
from ..widgets.waiting import run_with_progress
from .plot import figure_of
from .sheet_model import SheetModel

WORDING = Wording()
"""Messages about a table quote the table's units and headings, so they need no case."""
_MARKS = {"As the file shows": None, "Point: 1,234.5": "point", "Comma: 1.234,5": "comma"}


class _Picker(QComboBox):
    """A drop-down list that is blank until its value is known."""

    def __init__(self, name: str, on_choice: Callable[[Any], None]) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.setObjectName(name)
        self.setPlaceholderText("Choose…")
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(22)
        self.activated.connect(lambda index: on_choice(self._values[index]))

    def offer(self, options: dict[str, Any], current: object) -> None:
        self._values = list(options.values())
        self.clear()
        self.addItems(list(options))
        self.setCurrentIndex(self._values.index(current) if current in self._values else -1)
        self.setEnabled(bool(options))


class ImportDialog(QDialog):
    def __init__(
        self, parent: QWidget, sheets: Sequence[Sheet], reading: TableReading, choices: Choices
    ) -> None:
        super().__init__(parent)
        self.reading = reading
        self._sheets, self._choices = sheets, choices
        self._colours = DARK if self.palette().window().color().lightness() < 128 else LIGHT

        self._model = SheetModel(self._colours)
        self.cells = QTableView(wordWrap=False)
        self.cells.setModel(self._model)
        self.cells.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.cells.setTabKeyNavigation(False)
        self.cells.horizontalHeader().setDefaultSectionSize(120)
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.canvas = Canvas()
        self.canvas.set_colours(self._colours)
        self.canvas.set_movable(False, False)
        self.canvas.setMinimumSize(360, 200)
        self.message = plain_label(wrap=True)
        buttons = ok_and_cancel(self)
        self.ok = buttons.button(OK)

        self._form, self._pickers = QFormLayout(), dict[str, _Picker]()
        self._add_picker("sheet", self._start_afresh)
        self._add_picker("table", lambda number: self._start_afresh(self._choices.sheet, number))
        for role in reading.wanted.roles:
            self._add_picker(f"{role.name} column", partial(self._choose_column, role.name))
            self._add_picker(f"{role.name} unit", partial(self._choose_unit, role.name))
        for name, key in (("curve", "member"), ("decimal mark", "decimal"), ("order", "sort")):
            self._add_picker(name, partial(self._choose, key))

        layout = QGridLayout(self)
        layout.addWidget(self.cells, 0, 0, 2, 1)
        layout.addLayout(self._form, 0, 1)
        layout.addWidget(self.canvas, 1, 1)
        layout.addWidget(self.message, 2, 0)
        layout.addWidget(buttons, 2, 1, Qt.AlignmentFlag.AlignBottom)
        layout.setColumnStretch(0, 3)
        layout.setColumnStretch(1, 2)
        layout.setRowStretch(1, 1)
        self.resize(1040, 620)
        self._show()

    def _add_picker(self, name: str, on_choice: Callable[[Any], None]) -> None:
        def choose(value: object) -> None:
            before = deepcopy(self._choices)
            on_choice(value)
            read = partial(interpret, self._sheets, self.reading.wanted, self._choices)
            try:
                self.reading = run_with_progress(self, "Reading the table", lambda _: read())
            except Cancelled:
                self._choices = before
            self._show()

        self._pickers[name] = _Picker(name, choose)
        self._form.addRow(sentence(name), self._pickers[name])

    def _start_afresh(self, sheet: str | None, table: int | None = None) -> None:
        """Turn to another sheet or table, and forget the choices made for the last."""
        unit, atmosphere = self._choices.assumed_unit, self._choices.atmosphere
        self._choices = Choices(sheet, table, assumed_unit=unit, atmosphere=atmosphere)

    def _choose(self, key: str, value: object) -> None:
        setattr(self._choices, key, value)

    def _choose_column(self, role: str, index: int) -> None:
        """Give a column to a role, and take it from any other. Its header's unit comes too."""
        choices, table = self._choices, self.reading.table
        choices.columns = {r: at for r, at in choices.columns.items() if at != index}
        choices.columns[role] = index
        if table and any(column.unit for column in table.columns if column.index == index):
            choices.units.pop(role, None)
            choices.meanings.pop(role, None)

    def _choose_unit(self, role: str, chosen: ColumnUnit) -> None:
        self._choices.meanings[role], self._choices.units[role] = chosen.meaning.name, chosen.unit

    def _show(self) -> None:
        reading = self.reading
        self._model.show(reading.sheet or self._sheets[0], reading)
        self.canvas.show_figure(figure_of(reading))
        self._show_source()
        for role in reading.wanted.roles:
            self._show_role(role)
        family = {member.name: member.name for member in reading.family}
        self._pickers["curve"].offer(family | {"All as one": WHOLE}, self._choices.member)
        self._form.setRowVisible(self._pickers["curve"], bool(family))
        self._pickers["decimal mark"].offer(_MARKS, self._choices.decimal)
        orders = {"As in the file": False, f"Sorted by {reading.wanted.roles[0].name}": True}
        self._pickers["order"].offer(orders, self._choices.sort)
        self._show_status()

    def _show_source(self) -> None:
        sheet, tables, table = self.reading.sheet, self.reading.tables, self.reading.table
        sheets = {each.name: each.name for each in self._sheets}
        starts = {
            f"{number}: from row {each.sheet.row_name(each.rows[0])}": number
            for number, each in enumerate(tables, start=1)
        }
        self._pickers["sheet"].offer(sheets, sheet and sheet.name)
        self._form.setRowVisible(self._pickers["sheet"], len(sheets) > 1)
        self._pickers["table"].offer(starts, table and tables.index(table) + 1)
        self._form.setRowVisible(self._pickers["table"], len(starts) > 1)

    def _show_role(self, role: ColumnRole) -> None:
        table, column = self.reading.table, self.reading.columns.get(role.name)
        columns = {table.label(each): each.index for each in table.columns} if table else {}
        self._pickers[f"{role.name} column"].offer(columns, column and column.index)
        column_unit = self.reading.units.get(role.name)
        usual = [ColumnUnit(each, unit) for each in role.meanings for unit in each.usual_units]
        offered = filter(None, (*usual, column_unit)) if table else []
        self._pickers[f"{role.name} unit"].offer({_label(role, u): u for u in offered}, column_unit)

    def _show_status(self) -> None:
        reading, say = self.reading, WORDING.say
        if reading.fault:
            colour, lines = "danger", [sentence(say(reading.fault))]
        elif reading.questions:
            colour, lines = "caution", [say(question.text) for question in reading.questions]
        else:
            colour = "caution" if reading.warnings else "good"
            lines = [f"{len(reading.rows)} points.", *map(say, reading.warnings + reading.notes)]
        self.message.setText("\n".join(lines))
        self.message.setStyleSheet(f"color: {self._colours[colour]}")
        self.ok.setEnabled(reading.is_settled)


def _label(role: ColumnRole, column_unit: ColumnUnit) -> str:
    """A unit's name in the list, with its quantity if the column can hold several."""
    unit = units.typeset(column_unit.unit) or "plain number"
    return f"{unit} ({column_unit.meaning.name})" if len(role.meanings) > 1 else unit
