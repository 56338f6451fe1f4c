"""The peak against the valve's starting opening. Clicking the curve loads that manoeuvre."""

from ...graphics.figures.worst_manoeuvre import worst_curve
from ...graphics.text import verdict
from ...graphics.text.worst_manoeuvre import cross_check_text, headline, law
from ...solver.studies.worst_start import Worst
from .. import api
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..plane.surface import REACH, ClickTool, Pointer
from ..widgets import dialogs
from ..widgets.controls import DropDown, note_label, push_button
from ..widgets.layouts import row_of
from .choosers import ValveChooser
from .fixed_chart import FixedChart
from .study_panel import StudyPanel


class WorstPanel(StudyPanel[Worst]):
    is_hydraulic = True
    how_to_restart = "Choose a device to start again."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.devices, self.directions = ValveChooser(), DropDown(["Closing", "Opening"])
        tip = "Or click the curve, to load the manoeuvre from any opening"
        self.button = push_button("Load the worst", self.load, tip)
        self.canvas, self.note = FixedChart(workspace), note_label()
        self.canvas.set_tool(ClickTool(self._load_clicked))
        row = row_of(self.directions, self.devices, self.button, stretches=(2, 3, 0))
        self.stack(row, self.canvas, self.note, stretched=[self.canvas])
        self._studied = workspace.case
        self._loaded: list[tuple[str, tuple[object, ...]]] = []
        """The valve's name and the physics: of the studied case, and of each one loaded from it."""
        self.devices.activated.connect(self.restart)
        self.directions.activated.connect(self.restart)

    def request(self) -> Request[Worst] | None:
        """A loaded manoeuvre is only part of the stroke, so its valve keeps the whole stroke.

        Any other valve is studied in the case as it now stands.
        """
        case = self.workspace.case
        valve, closing = self.devices.chosen_in(case), self.directions.currentIndex() == 0
        if valve and (valve.name, case.physics) not in self._loaded:
            self._studied, self._loaded = case, [(valve.name, case.physics)]
        return valve and Request.of(api.worst_start, self._studied, valve.name, closing)

    def load(self, opening: float | None = None) -> None:
        """Put the manoeuvre from that opening into the case, or else the worst one."""
        if worst := self.study.answer:
            draft = worst.manoeuvres.draft(worst.peak.opening if opening is None else opening)
            with dialogs.showing_errors(self):
                case = self.with_proposal(draft)
                self._loaded.append((worst.manoeuvres.device.name, case.physics))
                self.workspace.document.edit("Load a manoeuvre", case.draft)

    def show_answer(self) -> None:
        worst, scales = self.study.answer, self.workspace.scales
        self.button.setEnabled(worst is not None)
        self.canvas.display(worst and worst_curve(worst, scales, self._opening_of_case(worst)))
        if not worst:
            self.note.setText(self.why_no_answer("The case has no valve, nozzle or orifice.").text)
            return
        stroke = law(worst.manoeuvres.stroke, scales)
        sentences = headline(worst, scales), stroke, cross_check_text(worst, scales)
        judged = verdict.headline(worst.result, scales).text
        self.note.setText(" ".join((*sentences, judged, *map(scales.say, worst.warnings[:1]))))

    def _opening_of_case(self, worst: Worst) -> float | None:
        """The starting opening in the case, if its manoeuvre is one of those on the curve."""
        opening = self.workspace.case.devices[worst.manoeuvres.index].schedules["opening"]
        ends_alike = opening.rows[-1][1] == worst.manoeuvres.stroke.rows[-1][1]
        return opening.first if ends_alike and opening.first != opening.rows[-1][1] else None

    def _load_clicked(self, pointer: Pointer) -> None:
        """A click near the worst opening loads exactly that. A loaded valve always moves."""
        if worst := self.study.answer:
            frame, opening = self.canvas.frame, float(pointer.point[0])
            reach = REACH * (frame.x[1] - frame.x[0]) / frame.width
            stroke = worst.manoeuvres.stroke
            low, high = (0.001, stroke.widest) if stroke.closes else (0, stroke.widest - 0.001)
            near = abs(opening - worst.peak.opening) < reach
            self.load(None if near else min(max(round(opening, 3), low), high))
