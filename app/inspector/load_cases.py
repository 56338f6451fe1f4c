"""Asking for what the load cases need, and only the user knows."""

from PySide6.QtWidgets import QDialog, QFormLayout, QLabel, QLineEdit, QWidget

from ...graphics.text.prose import sentence
from ...solver import Case, CaseError
from ...solver.base import Measure, Role
from ...solver.base.quantities import split
from ...solver.case.load_cases import has_own_closure
from ...solver.case.plant import Plant
from ...solver.schema.guess import AGEING_FACTORS
from ...solver.schema.written_values import unit_of
from ...solver.studies.load_case_set import with_load_cases
from ..widgets.controls import DropDown, plain_label
from ..widgets.dialogs import ok_and_cancel
from ..widgets.layouts import row_of

_FRICTIONS = {
    "Roughness": "roughness",
    "Friction factor": "friction_factor",
    "Hazen-Williams C": "hazen_williams",
}
_AGED = "Aged pipe"
_ADVICE = (
    "A field that you leave empty takes the guess that it shows, which follows the line as you "
    "edit it. Give the true values before you sign."
)


class LoadCasesDialog(QDialog):
    """Once it is accepted, `case` has its load cases."""

    def __init__(self, parent: QWidget, case: Case, system: str | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Load cases")
        self.setMinimumWidth(460)
        self.case, self._wording = case, case.wording.in_system(system)
        self.fields: dict[str, QLineEdit] = {}
        self.friction, self.aged = DropDown(list(_FRICTIONS)), QLineEdit()
        self.note = plain_label(_ADVICE, wrap=True)
        self._form, plant = QFormLayout(self), Plant(case)

        source = "sump" if plant.pumps else "supply"
        self._ask(plant, "low_level", f"Low level of the {source}")
        self._ask(plant, "high_level", f"High level of the {source}")
        self.friction.setMinimumWidth(
            self.fontMetrics().horizontalAdvance(max(_FRICTIONS, key=len)) + 40
        )
        row = row_of(self.friction, self.aged, stretches=(0, 1), spacing=6)
        row.setContentsMargins(0, 0, 0, 0)
        self._form.addRow(_AGED, row)
        by_pumps = plant.holds_back_flow
        self._ask(plant, "stop_time", "Pumps stop in" if by_pumps else "Valve shuts in")
        self._ask(plant, "start_time", "Pumps start in" if by_pumps else "Valve opens in")
        self._ask(plant, "restart_delay", "Restart after")
        if "stop_time" in self.fields and not plant.pumps and has_own_closure(plant):
            self.fields["stop_time"].setPlaceholderText("as in the base")
        self._form.addRow(self.note)
        self._form.addRow(ok_and_cancel(self))
        self._show_friction()
        self.friction.activated.connect(self._choose_friction)

    def _ask(self, plant: Plant, key: str, title: str) -> None:
        if (guess := plant.guesses.get(key)) is None:
            return
        field = self.fields[key] = QLineEdit(self._given(key))
        field.setPlaceholderText(f"{self._text(key, guess)} (a guess)")
        self._form.addRow(title, field)

    def _text(self, key: str, value: float) -> str:
        """A value in the units on show, which are also those of a bare number that is typed."""
        if key.endswith("level"):
            return self._wording.say(Measure.head(value, 5))
        measure = Measure(value, Role.BORE) if key == "aged_roughness" else Measure.time(value)
        return self._wording.say(measure)

    def _given(self, key: str) -> str:
        written = self.case.draft.get(("load_cases", key), "")
        is_bare = written != "" and not unit_of(written) and _has_unit(key)
        return self._text(key, getattr(self.case.load_cases, key)) if is_bare else str(written)

    def _show_friction(self) -> None:
        pipes = self.case.liquid_pipes
        used = (key for key in _FRICTIONS.values() if any(getattr(pipe, key) for pipe in pipes))
        key = next(iter(self.case.load_cases.aged_friction), None) or next(used, "roughness")
        self.friction.setCurrentIndex([*_FRICTIONS.values()].index(key))
        self.aged.setText(self._given(f"aged_{key}"))
        values = {getattr(pipe, key) for pipe in pipes}
        guess = f"each pipe's own × {AGEING_FACTORS[key]:g}"
        if len(values) == 1 and (own := values.pop()):
            aged = own * AGEING_FACTORS[key]
            guess = self._text("aged_roughness", aged) if key == "roughness" else f"{aged:.3g}"
        has_friction = any(getattr(pipe, own) for pipe in pipes for own in _FRICTIONS.values())
        self.aged.setPlaceholderText(f"{guess} (a guess)" if has_friction else "no friction")
        self._guess = key, self.aged.placeholderText()

    def _choose_friction(self) -> None:
        key, guess = self._guess
        is_guessed = _FRICTIONS[self.friction.currentText()] == key
        self.aged.clear()
        self.aged.setPlaceholderText(guess if is_guessed else "guessed from each pipe's own")

    def accept(self) -> None:
        fields = self.fields | {f"aged_{_FRICTIONS[self.friction.currentText()]}": self.aged}
        typed = {key: text for key, field in fields.items() if (text := field.text().strip())}
        try:
            answers = {key: self._written(key, text) for key, text in typed.items()}
            self.case = with_load_cases(self.case, answers)
        except CaseError as error:
            self._show_error(error, fields)
        else:
            super().accept()

    def _show_error(self, error: CaseError, fields: dict[str, QLineEdit]) -> None:
        """An error in one field goes by that field's title, and not by its place in the file."""
        said = self._wording.say(error)
        if error.place[:1] == ("load_cases",) and (field := fields.get(str(error.place[-1]))):
            label = self._form.labelForField(field)
            title = label.text() if isinstance(label, QLabel) else _AGED
            said = f"{title}: {self._wording.say(error.message['cause'])}"
            field.setFocus()
            field.selectAll()
        self.note.setText(sentence(said))

    def _written(self, key: str, text: str) -> object:
        try:
            number, unit = split(text)
        except CaseError:
            return text  # the case says what is wrong with it, and where
        if unit:
            return text
        return f"{number:.12g} {unit_of(self._text(key, 1))}" if _has_unit(key) else number


def _has_unit(key: str) -> bool:
    return key not in ("aged_friction_factor", "aged_hazen_williams")
