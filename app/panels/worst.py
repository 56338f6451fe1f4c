"""The peak against the starting opening. Clicking the curve loads that manoeuvre."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton

from ...graphics.figures.worst import worst_curve
from ...graphics.text import verdict
from ...graphics.text.prose import sentence
from ...graphics.text.worst import checked, headline, law
from ...solver import Case, CaseError
from ...solver.case.draft import Draft
from ...solver.studies.manoeuvres import Manoeuvres, valves
from ...solver.studies.worst import Worst, find_worst
from ..document.workspace import Workspace
from ..plane.surface import REACH, Pointer, Surface, Tool
from ..widgets.controls import Menu, plain_label
from .study import StudyPanel


class WorstPanel(StudyPanel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.devices, self.directions = Menu([]), Menu([])
        self.directions.addItems(["Closing", "Opening"])
        self.button = QPushButton("Load the worst")
        self.button.setToolTip("Or click the curve, to load the manoeuvre from any opening")
        row = QHBoxLayout()
        row.setContentsMargins(6, 2, 6, 2)
        for widget, stretch in ((self.directions, 2), (self.devices, 3), (self.button, 0)):
            row.addWidget(widget, stretch)
        self.canvas, self.note = Surface(), plain_label(wrap=True)
        self.canvas.set_movable(False, False)
        self.canvas.take_up(_Loading(self))
        self.note.setContentsMargins(6, 2, 6, 2)
        self.column.addLayout(row)
        for widget in (self.canvas, self.note, self.progress):
            self.column.addWidget(widget, stretch=int(widget is self.canvas))

        self.worst: Worst | None = None
        self._asked: tuple[str, bool] | None = None
        self._studied: Case = workspace.case
        self._family: list[Draft] = []
        """The case that was studied and those loaded from it, for all of which the curve holds."""
        self._message = ""
        self.devices.activated.connect(self._chosen)
        self.directions.activated.connect(self._chosen)
        self.button.clicked.connect(lambda: self.worst and self.load(self.worst.peak.opening))
        self.progress.cancel.clicked.connect(self._cancelled)

    def refresh(self) -> None:
        document = self.workspace.document
        self._offer_devices()
        asked = self.devices.currentText(), self.directions.currentIndex() == 0
        if asked != self._asked or document.draft not in self._family:
            self.worker.cancel()
            self.worst = self._asked = None
            if document.error or document.in_gesture:
                self._message = "The search waits until the edit is complete."
            elif not self.devices.count():
                self._message = "The case has no valve, nozzle or orifice."
            else:
                self._search(*asked)
        self._show()

    def forget_study(self) -> None:
        self._asked = None

    def load(self, opening: float) -> None:
        if self.worst:
            draft = self.worst.manoeuvres.draft(opening)
            self._family.append(draft)
            self.workspace.document.edit("Load a manoeuvre", draft)

    def _offer_devices(self) -> None:
        """Those that move come first."""
        devices = sorted(valves(self.workspace.case), key=lambda device: not device.is_operated)
        self.devices.offer([device.name for device in devices])

    def _search(self, name: str, closing: bool) -> None:
        if self.workspace.case.draft not in self._family:
            self._studied, self._family = self.workspace.case, [self.workspace.case.draft]
        case, self._asked, self._message = self._studied, (name, closing), "Searching…"
        self.worker.start(
            lambda progress: find_worst(Manoeuvres.of(case, name, closing), progress), self._take
        )

    def _chosen(self) -> None:
        if not self.worst:
            self._asked = None
        self.refresh()

    def _take(self, outcome: Worst | CaseError) -> None:
        if isinstance(outcome, CaseError):
            self._message = sentence(str(outcome))
        else:
            self.worst = outcome
        self._show()

    def _cancelled(self) -> None:
        self._message = "Cancelled. Choose a device to start again."
        self._show()

    def _show(self) -> None:
        worst, scales = self.worst, self.workspace.scales
        self.button.setEnabled(worst is not None)
        self.canvas.set_colours(self.workspace.colours)
        self.canvas.show_figure(worst and worst_curve(worst, scales, self._present(worst)))
        if not worst:
            self.note.setText(self._message)
            return
        sentences = headline(worst, scales), law(worst.manoeuvres.stroke, scales), checked(worst)
        judged = verdict.headline(worst.result, scales).text
        self.note.setText(" ".join((*sentences, judged, *worst.warnings[:1])))

    def _present(self, worst: Worst) -> float | None:
        """The case's own starting opening, if its manoeuvre is one of those on the curve."""
        opening = self.workspace.case.devices[worst.manoeuvres.index].schedules["opening"]
        ends_alike = opening.rows[-1][1] == worst.manoeuvres.stroke.rows[-1][1]
        return opening.first if ends_alike and opening.first != opening.rows[-1][1] else None


class _Loading(Tool):
    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, panel: WorstPanel) -> None:
        self._panel = panel

    def press(self, pointer: Pointer) -> bool:
        """A click near the worst opening takes that very one. None takes a valve that stays put."""
        if worst := self._panel.worst:
            frame, opening = self._panel.canvas.frame, float(pointer.point[0])
            reach = REACH * (frame.x[1] - frame.x[0]) / frame.width
            stroke = worst.manoeuvres.stroke
            low, high = (0.001, stroke.widest) if stroke.closes else (0, stroke.widest - 0.001)
            near = abs(opening - worst.peak.opening) < reach
            self._panel.load(worst.peak.opening if near else min(max(round(opening, 3), low), high))
        return True
