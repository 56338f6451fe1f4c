"""Opening an EPANET model in the window: its wave speeds first, and then what should happen."""

from pathlib import Path

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QLineEdit,
    QPlainTextEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...solver import Case
from ...solver.case.validation import validate
from ...solver.epanet import Conversion, EpanetModel, convert, read_model, read_wave_speed
from ...solver.studies.usual_events import usual_event
from ..widgets import dialogs
from ..widgets.controls import plain_label
from ..widgets.waiting import run_with_progress


def imported_case(window: QWidget, path: Path) -> Case | None:
    """Ask for the wave speeds and the event, and convert the model. None if the user cancels."""
    model = run_with_progress(window, "Reading the model", lambda _: read_model(path))
    speeds = SpeedsDialog(window, model)
    if not _is_accepted(speeds):
        return None
    choices = speeds.usual_speed, speeds.material_speeds, speeds.fixed.isChecked()
    conversion = run_with_progress(window, "Checking the heads", lambda _: convert(model, *choices))
    events = EventDialog(window, conversion)
    return events.case if _is_accepted(events) else None


class SpeedsDialog(QDialog):
    def __init__(self, parent: QWidget, model: EpanetModel) -> None:
        super().__init__(parent)
        self.usual, self.fixed = QLineEdit(), QCheckBox("Fix the demands, whatever the pressure")
        self.usual.setPlaceholderText("such as 1200 m/s")
        self.fields = {material: QLineEdit() for material in model.materials}
        self.usual_speed: float | None = None
        self.material_speeds: dict[str, float] = {}
        form = QFormLayout(rows := QWidget())
        form.addRow("All pipes", self.usual)
        for material, field in self.fields.items():
            field.setPlaceholderText("as all")
            form.addRow(plain_label(f"{material} ({model.materials[material]})"), field)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(rows)
        hint = plain_label(
            "The file has no wave speeds. Give one for all pipes, or for each tag or roughness.\n"
            "Steel and iron have 1000 to 1250 m/s, PVC 300 to 500, and PE 200 to 400."
        )
        _lay_out(self, hint, scroll, self.fixed)
        self.usual.setFocus()

    def accept(self) -> None:
        with dialogs.showing_errors(self):
            typed = {name: text for name, f in self.fields.items() if (text := f.text().strip())}
            self.material_speeds = {name: read_wave_speed(typed[name], name) for name in typed}
            if len(typed) < len(self.fields):
                self.usual_speed = read_wave_speed(self.usual.text(), "All pipes")
            super().accept()


class EventDialog(QDialog):
    def __init__(self, parent: QWidget, conversion: Conversion) -> None:
        super().__init__(parent)
        self.conversion, case = conversion, conversion.case
        found = filter(None, (usual_event(case, device) for device in case.devices))
        self.events = sorted(found, key=lambda event: ("trip", "shut", "stop").index(event.kind))
        self.choice = QComboBox(maxVisibleItems=16)
        self.choice.addItems(["Nothing yet", *map(case.wording.say, self.events)])
        notes = "\n\n".join(map(case.wording.say, conversion.notes))
        self.notes = QPlainTextEdit(notes, readOnly=True)
        self.notes.setMinimumSize(520, 260)
        question = plain_label("What happens at the start of the run?")
        _lay_out(self, self.notes, question, self.choice)
        self.choice.setFocus()

    @property
    def case(self) -> Case:
        chosen, case = self.choice.currentIndex(), self.conversion.case
        return validate(self.events[chosen - 1].applied(case.draft)) if chosen else case


def _is_accepted(dialog: QDialog) -> bool:
    is_accepted = dialog.exec()
    dialog.setParent(None)  # so that it is freed once the caller has read it
    return bool(is_accepted)


def _lay_out(dialog: QDialog, *widgets: QWidget) -> None:
    dialog.setWindowTitle("Import from EPANET")
    column = QVBoxLayout(dialog)
    for widget in (*widgets, dialogs.ok_and_cancel(dialog)):
        column.addWidget(widget)
