"""The form of one bend, which is being added or changed."""

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from ...graphics.text.prose import sentence
from ...solver import Case, CaseError
from ...solver.base import units
from ...solver.case.validation import validate
from ...solver.schema.written_values import unit_of
from ..editing.bends import fresh_bend
from ..editing.text_entry import as_text, typed_quantity
from ..widgets import dialogs
from ..widgets.controls import DropDown, plain_label

_TITLES = {"chainage": "Chainage", "angle": "Angle", "elevation": "Elevation, if in a riser"}


class BendDialog(QDialog):
    """It closes only on a valid bend, and then has the case's new `draft`."""

    def __init__(self, parent: QWidget, case: Case, pipe: str, number: int | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add a bend" if number is None else "Change the bend")
        new = {"name": fresh_bend(case.draft), "on": pipe, "angle": "90 deg"}
        self.draft = case.draft.append("bend", new) if number is None else case.draft
        self._place = "bend", len(case.bends) if number is None else number
        table, length = self.draft.get(self._place), case.wording.scale(units.LENGTH).unit
        self.name = QLineEdit(table["name"])
        self.pipe = DropDown([each.name for each in case.written_pipes])
        self.pipe.setCurrentText(table["on"])
        self.problem = plain_label(wrap=True)
        self.values = {key: QLineEdit(_on_show(table, key)) for key in _TITLES}
        self._units = {key: unit_of(_on_show(table, key)) or length for key in _TITLES} | {
            "angle": "deg"
        }
        self._written = table
        form = QFormLayout(self)
        form.addRow("Name", self.name)
        form.addRow("Pipe", self.pipe)
        for key, box in self.values.items():
            box.setPlaceholderText(self._units[key])
            form.addRow(_TITLES[key], box)
        form.addRow(self.problem)
        form.addRow(dialogs.ok_and_cancel(self))
        self.values["chainage"].setFocus()

    def accept(self) -> None:
        table = self._written | {"name": self.name.text().strip(), "on": self.pipe.currentText()}
        for key, box in self.values.items():
            if box.text() != _on_show(self._written, key):
                table[key] = typed_quantity(box.text(), self._units[key])
        draft = self.draft.set(self._place, {k: v for k, v in table.items() if v is not None})
        try:
            self.draft = validate(draft).draft
        except CaseError as error:
            self.problem.setText(sentence(str(error)))
        else:
            super().accept()


def _on_show(table: dict[str, object], key: str) -> str:
    """A bare number of a case file is in SI units, and shows so."""
    text = as_text(table.get(key))
    return f"{text} {'rad' if key == 'angle' else 'm'}" if text and not unit_of(text) else text
