"""The page that lists the uncertain inputs of the design, and edits their ranges."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QCheckBox, QCompleter, QHeaderView

from ....graphics.text import ranges
from ....graphics.text.prose import Number, Row, sentence
from ....solver import Case, CaseError
from ....solver.base import Message
from ....solver.case.draft import Draft
from ....solver.case.uncertain_inputs import End, UncertainInput
from ...document.workspace import Workspace
from ...editing import ranges as edits
from ...editing.ranges import RegisterEntry
from ...widgets.controls import DropDown, TextBox, note_label, plain_label, push_button, set_style
from ...widgets.layouts import row_of
from ...widgets.table_views import CELL, TypingTable
from ...widgets.tips import as_tip
from ...widgets.waiting import ProgressStrip
from .check_page import CheckPage

LOW, HIGH = 2, 4
_ENDS: dict[int, End] = {LOW: "low", HIGH: "high"}
_HINT = 'Select an input to see where its value comes from. Type an end as a value, or as "× 0.9".'


class RangesPage(CheckPage):
    """It is made from the case alone, so it can be edited while the ranges are being tried."""

    is_hydraulic = True
    hint = "Type over an end to change it."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.entries: list[RegisterEntry] = []
        self.rows, self.table, self.note = QStandardItemModel(self), TypingTable(), note_label()
        self.binds, self.usual = QCheckBox("Must pass throughout"), QCheckBox("Usual ranges")
        self.binds.setToolTip("Otherwise a failure within the ranges is only a caution")
        self.usual.setToolTip("Vary what the program estimates or assumes, besides what is given")
        self.fix = push_button("Fix", self._fix, "Hold this input as it is entered")
        self.remove = push_button("Remove", self._remove, "Take away the range that was given")
        self.key, self.low, self.high = _KeyChooser(), TextBox(), TextBox()
        self.add = push_button("Add", self._add, "Give this number a range")
        self._listed: Case | None = None
        self._shown: object = None
        self._remark: tuple[Case, str, str] | None = None
        self._is_filling = False
        self._arrange()
        self.rows.itemChanged.connect(self._typed)
        self.table.selectionModel().currentChanged.connect(self._show_entry)
        self.table.pressed.connect(self._drop_remark)
        self.binds.clicked.connect(self._bind)
        self.usual.clicked.connect(self._restore_usual)
        self.key.opening.connect(self._offer_keys)
        self.key.currentTextChanged.connect(self._show_entered)
        self.high.returnPressed.connect(self._add)

    def refresh(self) -> None:
        space, whole = self.workspace, self.workspace.document.whole
        if whole is not self._listed and not space.document.in_gesture:
            self._listed, self.entries = whole, edits.register_of(whole)
        rows = [self._cells(entry) for entry in self.entries]
        if (rows, space.colours) != self._shown:  # or the ranges' answer would end the typing
            self._shown = rows, space.colours
            self._fill(rows)
        self.binds.setChecked(bool(whole.uncertainty))
        self.usual.setChecked(False)
        self.usual.setVisible(bool(whole.uncertainty and not whole.uncertainty.usual))
        self._show_entry()

    @property
    def _entry(self) -> RegisterEntry | None:
        row = self.table.currentIndex().row()
        return self.entries[row] if 0 <= row < len(self.entries) else None

    def _arrange(self) -> None:
        table, live = self.table, self.workspace.ranges
        table.setModel(self.rows)
        self.rows.setHorizontalHeaderLabels(ranges.HEADING)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(22)
        table.setWordWrap(False)
        table.setSelectionMode(table.SelectionMode.SingleSelection)
        table.horizontalHeader().setHighlightSections(False)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        table.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        top = row_of(self.binds, self.usual, ProgressStrip(live.worker, live.cancel), spacing=6)
        self.usual.hide()
        top.addStretch()
        top.addWidget(self.fix)
        top.addWidget(self.remove)
        for field, end in ((self.low, "low"), (self.high, "high")):
            field.setAccessibleName(f"The {end} end of the new range")
        adding = self.key, self.low, plain_label("to"), self.high, self.add
        bottom = row_of(*adding, stretches=(5, 2, 0, 2, 0), spacing=6)
        self.note.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 8)
        self.note.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.stack(top, table, self.note, bottom, stretched=[table])

    def _cells(self, entry: RegisterEntry) -> Row:
        scales, varied = self.workspace.scales, entry.varied
        if varied:
            return ranges.input_row(varied, scales)
        title = entry.title if isinstance(entry.title, str) else sentence(scales.say(entry.title))
        return [title, entry.source, "", "not varied", ""]

    def _fill(self, rows: list[Row]) -> None:
        self._is_filling = True
        self.rows.setRowCount(len(rows))
        for row, (entry, cells) in enumerate(zip(self.entries, rows, strict=True)):
            is_varied = entry.varied and entry.varied.ends_to_try
            tip = as_tip(f"{cells[0]} ({entry.key}). {self.workspace.scales.say(entry.basis)}")
            for column, cell in enumerate(cells):
                if not (item := self.rows.item(row, column)):
                    self.rows.setItem(row, column, item := QStandardItem())
                item.setText(str(cell))
                item.setData(cell, CELL)
                item.setToolTip(tip)
                item.setEditable(column in _ENDS and bool(self._input_of(entry)))
                item.setForeground(QColor(self.workspace.colours["ink" if is_varied else "muted"]))
                if column >= LOW:
                    item.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
        self._is_filling = False

    def _input_of(self, entry: RegisterEntry) -> UncertainInput | None:
        """A guess that is not varied can be given a range too, if it is a number."""
        with suppress(CaseError):
            return entry.varied or edits.without_range_yet(self.workspace.document.whole, entry.key)
        return None

    def _show_entry(self) -> None:
        """The buttons and the note follow the selected input. A remark on an edit comes first."""
        space, whole, entry = self.workspace, self.workspace.document.whole, self._entry
        varied = entry and entry.varied
        self.fix.setEnabled(bool(varied and varied.ends_to_try and varied.numbers[0].value))
        self.remove.setEnabled(bool(entry and entry.key in edits.given_keys(whole)))
        self.remove.setText("Usual range" if entry and self._is_a_guess(entry) else "Remove")
        text, role = (space.scales.say(entry.basis), "ink") if entry else (_HINT, "muted")
        if self._remark and self._remark[0] is whole:
            _, text, role = self._remark
        elif space.ranges.error:
            text, role = sentence(space.scales.say(space.ranges.error)), "danger"
        elif not self.entries:
            text = "The program guesses nothing in this case. Give any number a range below."
        self.note.setText(text)
        set_style(self.note, f"QLabel {{ color: {space.colours[role]}; }}")

    def _is_a_guess(self, entry: RegisterEntry) -> bool:
        """Whether the input has a usual range, to which it returns without a given one."""
        whole = self.workspace.document.whole
        if entry.key not in edits.given_keys(whole):
            return bool(entry.varied)
        return bool(entry.varied) and edits.has_usual_range(whole, entry.key)

    def _drop_remark(self) -> None:
        self._remark = None
        self._show_entry()

    def _typed(self, item: QStandardItem) -> None:
        if self._is_filling or not (varied := self._input_of(self.entries[item.row()])):
            return
        typed: dict[End, str] = {_ENDS[item.column()]: item.text()}
        space = self.workspace
        self._edit(varied.key, lambda whole: edits.with_ends(whole, varied, typed, space.scales))

    def _fix(self) -> None:
        if entry := self._entry:
            self._edit(entry.key, lambda whole: edits.with_fixed(whole, entry.key))

    def _remove(self) -> None:
        if entry := self._entry:
            self._edit(entry.key, lambda whole: edits.without_range(whole, entry.key))

    def _add(self) -> None:
        key, scales = self.key.currentText().strip(), self.workspace.scales
        fields: dict[End, TextBox] = {"low": self.low, "high": self.high}
        typed: dict[End, str] = {
            end: own.text() for end, own in fields.items() if own.text().strip()
        }
        if not (key and typed):
            (self.low if key else self.key).setFocus()
        elif self._edit(
            key,
            lambda whole: edits.with_ends(
                whole, edits.without_range_yet(whole, key), typed, scales
            ),
        ):
            self.key.clearEditText()
            self.low.clear()
            self.high.clear()
            self.table.setFocus()  # in a field, Ctrl+Z would undo the typing instead

    def _bind(self, binds: bool) -> None:
        document = self.workspace.document
        count = len(edits.given_keys(document.whole))
        label = edits.BIND if binds else "Let the ranges only caution"
        document.edit_whole(label, edits.with_binding(document.whole.draft, binds))
        self._say([Message("register.dropped", count=count)] * bool(count), "caution")

    def _restore_usual(self) -> None:
        document = self.workspace.document
        draft = document.whole.draft.set(("uncertainty", "usual"), None)
        document.edit_whole("Use the usual ranges", draft)

    def _edit(self, key: str, change: Callable[[Case], Draft]) -> bool:
        """Make one undoable edit, and say what else it does, or why it is refused."""
        document, moved = self.workspace.document, self._moved_by(key)
        was_binding, self._shown = bool(document.whole.uncertainty), None
        try:
            document.require_valid()
            document.edit_whole(f"Change the range of {key}", change(document.whole))
        except CaseError as error:
            self._say([error.message], "danger")
            return False
        self.refresh()
        remarks = [Message("register.now_binds")] * (not was_binding)
        if (count := self._moved_by(key)) > moved > 0:
            remarks.append(Message("register.widened", key=key, count=count))
        self._say(remarks, "caution")
        for row in (row for row, entry in enumerate(self.entries) if entry.key == key):
            column = max(self.table.currentIndex().column(), 0)
            self.table.setCurrentIndex(self.rows.index(row, column))
        return True

    def _moved_by(self, key: str) -> int:
        return sum(len(own.varied.numbers) for own in self.entries if own.varied and own.key == key)

    def _say(self, remarks: list[Message], role: str) -> None:
        text = " ".join(sentence(self.workspace.scales.say(remark)) for remark in remarks)
        self._remark = (self.workspace.document.whole, text, role) if text else None
        self.refresh()

    def _offer_keys(self) -> None:
        typed = self.key.currentText()
        self.key.offer(edits.number_keys(self.workspace.document.whole))
        self.key.setEditText(typed)

    def _show_entered(self, key: str) -> None:
        """An end that is left empty stays as entered, and a plain number takes this unit."""
        entered: Number | str = ""
        with suppress(CaseError):
            varied = edits.without_range_yet(self.workspace.document.whole, key.strip())
            if varied.entered is not None:
                entered = ranges.level_cell(varied, varied.entered, self.workspace.scales)
        for field in (self.low, self.high):
            field.setPlaceholderText(str(entered))


class _KeyChooser(DropDown):
    """A list that is filled only when it is used, since a network has thousands of numbers."""

    opening = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setEditable(True)
        self.setLineEdit(field := TextBox())
        field.setPlaceholderText("Give another number a range")
        self.setAccessibleName("The number to give a range")
        self.setInsertPolicy(self.InsertPolicy.NoInsert)
        if completer := self.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)

    def focusInEvent(self, e: QFocusEvent) -> None:
        if e.reason() != Qt.FocusReason.PopupFocusReason:
            self.opening.emit()
        super().focusInEvent(e)

    def showPopup(self) -> None:
        self.opening.emit()
        super().showPopup()
