"""What the report needs from its author: the project, the conclusions and the appendices."""

from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QPlainTextEdit,
    QWidget,
)

from ...graphics.report.appendices import TITLES
from ...solver import Case
from ...solver.case.draft import Draft
from ...solver.schema.project import APPENDICES
from ..widgets.controls import DropDown

_LABELS = {"name": "Project", "number": "Number", "client": "Client", "revision": "Revision"}
_LABELS |= {"author": "Prepared by", "checker": "Checked by"}


class ReportDialog(QDialog):
    def __init__(self, parent: QWidget, case: Case) -> None:
        super().__init__(parent)
        self.setWindowTitle("Write the report")
        self._case, project, settings = case, case.presentation.project, case.presentation.report
        self.fields = {key: QLineEdit(getattr(project, key)) for key in _LABELS}
        self.conclusions = QPlainTextEdit(project.conclusions, tabChangesFocus=True)
        self.paper = DropDown(("A4", "Letter"))
        self.paper.setCurrentText(settings.paper)
        self.appendices = {name: QCheckBox(TITLES[name]) for name in APPENDICES}
        ticks = QGridLayout()
        for index, (name, box) in enumerate(self.appendices.items()):
            box.setChecked(name in settings.appendices)
            ticks.addWidget(box, index % 3, index // 3)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.save = buttons.addButton("Save PDF…", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        for key, field in self.fields.items():
            form.addRow(_LABELS[key], field)
        form.addRow("Conclusions", self.conclusions)
        form.addRow("Paper", self.paper)
        form.addRow("Appendices", ticks)
        form.addRow(buttons)
        self.save.setDefault(True)  # only once it is in the dialog

    @property
    def draft(self) -> Draft:
        """The case's draft, with whatever was changed in this dialog."""
        shown, draft = self._case.presentation, self._case.draft
        texts = {key: field.text() for key, field in self.fields.items()}
        for key, text in (texts | {"conclusions": self.conclusions.toPlainText()}).items():
            if text != getattr(shown.project, key):
                draft = draft.set(("project", key), text or None)
        if self.paper.currentText() != shown.report.paper:
            draft = draft.set(("report", "paper"), self.paper.currentText())
        kept = [name for name, box in self.appendices.items() if box.isChecked()]
        is_same = set(kept) == set(shown.report.appendices)
        return draft if is_same else draft.set(("report", "appendices"), kept)
