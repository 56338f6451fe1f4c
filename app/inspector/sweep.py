"""Asking for several values of one number, each of which becomes a scenario."""

import re

from PySide6.QtWidgets import QDialog, QFormLayout, QLineEdit, QWidget

from ...graphics.text.prose import sentence
from ...graphics.view.scales import scale_of
from ...solver import Case, CaseError
from ...solver.base import Message
from ...solver.case.draft import Draft
from ...solver.case.scenarios import scenario_names
from ...solver.case.validation import validate
from ...solver.studies.design_parameters import design_parameters
from ...solver.studies.usual_scenarios import with_sweep
from ..editing.scenarios import with_shown
from ..widgets.controls import DropDown, plain_label
from ..widgets.dialogs import ok_and_cancel

_MOST_SHOWN = 5


class SweepDialog(QDialog):
    def __init__(self, parent: QWidget, case: Case, system: str | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Sweep one value")
        self.setMinimumWidth(420)
        self._case, self._system, self.draft = case, system, None
        self._parameters = {scale_of(each).name: each for each in design_parameters(case).values()}
        self.keys, self.values = DropDown(list(self._parameters)), QLineEdit()
        advice = "Each value becomes a scenario. Separate them by semicolons."
        self.note = plain_label(advice, wrap=True)
        form = QFormLayout(self)
        form.addRow("Vary", self.keys)
        form.addRow("Values", self.values)
        form.addRow(self.note)
        form.addRow(ok_and_cancel(self))
        self.keys.activated.connect(self._suggest)
        self._suggest()

    def _suggest(self) -> None:
        chosen = self._parameters[self.keys.currentText()]
        is_positive = chosen.quantity.sign != "any" and chosen.value
        values = (chosen.value / 2, 2 * chosen.value) if is_positive else chosen.usual_range
        self.values.setText(
            "; ".join(scale_of(chosen, self._system).text(value, 3) for value in values)
        )

    def accept(self) -> None:
        try:
            self.draft = validate(self._swept()).draft
        except CaseError as error:
            self.note.setText(sentence(self._case.wording.in_system(self._system).say(error)))
        else:
            super().accept()

    def _swept(self) -> Draft:
        chosen = self._parameters[self.keys.currentText()]
        texts = [text for text in re.split(r";|,\s", self.values.text()) if text.strip()]
        if not texts:
            raise CaseError(Message("editing.no_sweep_values"))
        scale = scale_of(chosen, self._system)
        values = [chosen.quantity.read(text, chosen.site, scale.unit) for text in texts]
        named = {f"{scale.name} {scale.text(value, 6)}": value for value in values}
        draft = with_sweep(chosen, named)
        for table in draft.get(("scenario",))[len(scenario_names(self._case)) - 1 :][:_MOST_SHOWN]:
            draft = with_shown(draft, table["name"])
        return draft
