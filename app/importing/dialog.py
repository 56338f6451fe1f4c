"""The import preview: what was read, the open questions, and the choices that answer them."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLabel,
    QTableView,
    QWidget,
)

from ...graphics.drawing.palette import DARK, LIGHT
from ...graphics.screen.canvas import Canvas
from ...graphics.text.prose import sentence
from ...solver.base import Wording, units
from ...solver.base.progress import Cancelled
from ...solver.readers import Choices, Sheet, TableReading, interpret
from ...solver.readers.choices import ColumnUnit
from ...solver.readers.curve_families import WHOLE
from ...solver.readers.numerals import Mark
from ...solver.readers.reading import offered_units
from ...solver.readers.roles import ColumnRole
from ..widgets.waiting import run_with_progress
from .plot import figure_of
from .sheet_model import SheetModel

WORDING = Wording()
"""What is said of a table quotes its own units and headings, so it needs no case's."""
_Button = QDialogButtonBox.StandardButton
_MARKS = {"As the file shows": None, "Point: 1,234.5": "point", "Comma: 1.234,5": "comma"}


class _Picker(QComboBox):
    """A list that is blank while its question is open."""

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
        self,
        parent: QWidget,
        source: str,
        sheets: Sequence[Sheet],
        reading: TableReading,
        choices: Choices,
    ) -> None:
        super().__init__(parent)
        self.reading = reading
        self._sheets, self._choices = sheets, choices
        self._colours = DARK if self.palette().window().color().lightness() < 128 else LIGHT
        self.setWindowTitle(f"Import a {WORDING.say(reading.wanted.title)}: {source}")

        self._model = SheetModel(self._colours)
        self.cells = QTableView()
        self.cells.setModel(self._model)
        self.cells.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.cells.setTabKeyNavigation(False)
        self.cells.setWordWrap(False)
        self.cells.horizontalHeader().setDefaultSectionSize(120)
        self.cells.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.canvas = Canvas()
        self.canvas.set_colours(self._colours)
        self.canvas.set_movable(False, False)
        self.canvas.setMinimumSize(360, 200)
        self.message = QLabel()
        self.message.setTextFormat(Qt.TextFormat.PlainText)
        self.message.setWordWrap(True)
        buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.ok = buttons.button(_Button.Ok)

        self._form, self._pickers = QFormLayout(), dict[str, _Picker]()
        self._add_picker("sheet", self._choose_sheet)
        self._add_picker("table", self._choose_table)
        for role in reading.wanted.roles:
            self._add_picker(f"{role.name} column", partial(self._choose_column, role.name))
            self._add_picker(f"{role.name} unit", partial(self._choose_measure, role.name))
        self._add_picker("curve", self._choose_member)
        self._add_picker("decimal mark", self._choose_mark)
        self._add_picker("order", self._choose_order)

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

    def _choose_sheet(self, name: str) -> None:
        self._choices = self._fresh_choices(sheet=name)

    def _choose_table(self, number: int) -> None:
        self._choices = self._fresh_choices(self._choices.sheet, number)

    def _fresh_choices(self, sheet: str | None, table: int | None = None) -> Choices:
        kept = self._choices
        return Choices(sheet, table, assumed_unit=kept.assumed_unit, atmosphere=kept.atmosphere)

    def _choose_member(self, name: str) -> None:
        self._choices.member = name

    def _choose_column(self, role: str, index: int) -> None:
        """Give a column to a role, and take it from any other. Its header's unit comes too."""
        choices, table = self._choices, self.reading.table
        choices.columns = {r: at for r, at in choices.columns.items() if at != index}
        choices.columns[role] = index
        if table and any(column.unit for column in table.columns if column.index == index):
            choices.units.pop(role, None)
            choices.meanings.pop(role, None)

    def _choose_measure(self, role: str, measure: ColumnUnit) -> None:
        self._choices.meanings[role], self._choices.units[role] = measure.meaning.name, measure.unit

    def _choose_mark(self, mark: Mark | None) -> None:
        self._choices.decimal = mark

    def _choose_order(self, sort: bool) -> None:
        self._choices.sort = sort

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
        for name, options, current in (
            ("sheet", sheets, sheet and sheet.name),
            ("table", starts, table and tables.index(table) + 1),
        ):
            self._pickers[name].offer(options, current)
            self._form.setRowVisible(self._pickers[name], len(options) > 1)

    def _show_role(self, role: ColumnRole) -> None:
        table, column = self.reading.table, self.reading.columns.get(role.name)
        columns = {table.label(each): each.index for each in table.columns} if table else {}
        self._pickers[f"{role.name} column"].offer(columns, column and column.index)
        measure = self.reading.units.get(role.name)
        measures = [*offered_units(role), *([measure] if measure else [])] if table else []
        self._pickers[f"{role.name} unit"].offer({_label(role, m): m for m in measures}, measure)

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


def _label(role: ColumnRole, measure: ColumnUnit) -> str:
    unit = units.typeset(measure.unit) or "plain number"
    return f"{unit} ({measure.meaning.name})" if len(role.meanings) > 1 else unit
