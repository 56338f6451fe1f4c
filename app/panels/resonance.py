"""The pages on resonance: the frequency response, the Campbell diagram and the forced history."""

from PySide6.QtWidgets import QHBoxLayout

from ...graphics.figures.campbell import campbell_figure
from ...graphics.figures.pulsation import forced_history
from ...graphics.figures.response import response_figure
from ...graphics.text.prose import sentence
from ...graphics.text.resonance import resonance_text, response_csv
from ...solver import Case, CaseError
from ...solver.base import Message, Progress
from ...solver.base.files import write_atomically
from ...solver.resonance.analysis import Resonance, analyse_resonance
from ...solver.schema.schedule import FREQUENCY
from ...solver.steady import SteadyState
from ..document.files import Files
from ..document.panel import Panel
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..widgets import dialogs
from ..widgets.controls import DropDown, TextBox, note_label, plain_label, push_button
from ..widgets.layouts import row_of
from ..widgets.prose_view import ProseView
from ..widgets.table_views import decimal_mark
from .fixed_chart import FixedChart
from .study_panel import StudyPanel

_LAG = 10  # ms behind a drag


class ResonancePanel(StudyPanel[Resonance]):
    """Asks about the steady state on show, so it follows a drag without a search of its own."""

    runs_during_drags = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.note = note_label()
        self._shown: Resonance | None = None

    @property
    def lag(self) -> int:
        return _LAG

    def request(self) -> Request[Resonance] | None:
        space = self.workspace
        if space.document.in_gesture and self.study.is_busy:  # or a quick drag would starve it
            return self.study.request
        if not (result := space.result) or space.is_outdated:
            return None
        asked = result.steady, space.scene.response_node, space.view.response_to
        return Request.of(_analyse, result.case, *asked).depending_on(*asked)

    def show_answer(self) -> None:
        """During a drag, only a new answer is drawn."""
        if not (self.workspace.document.in_gesture and self.found and self.found is self._shown):
            self._shown = self.found
            self.show_found()

    def show_found(self) -> None:
        raise NotImplementedError

    @property
    def found(self) -> Resonance | None:
        """The answer, or while the next is on its way, the one before."""
        return self.study.answer or (self.study.latest if self.study.is_busy else None)

    @property
    def is_stale(self) -> bool:
        """Whether an old answer is on show for longer than the moment between two of a drag."""
        is_current = self.study.answer and self.workspace.live.is_current
        return not (is_current or self.workspace.document.in_gesture)

    @property
    def excuse(self) -> str:
        return self.why_no_answer(self.workspace.scales.say(Message("resonance.no_state"))).text


class ResponsePanel(ResonancePanel):
    def __init__(self, workspace: Workspace, files: Files) -> None:
        super().__init__(workspace)
        self._files, self._problem = files, ""
        self.nodes, self.top, self.canvas = DropDown(), TextBox(), FixedChart(workspace)
        self.canvas.figure_name = "response"
        self.top.setPlaceholderText("automatic")
        self.top.setToolTip("The highest frequency. A bare number is in Hz")
        self.save = push_button("CSV…", self._save, "Save the response as a table")
        controls = plain_label("At"), self.nodes, plain_label("up to"), self.top, self.save
        self.stack(row_of(*controls, stretches=(0, 2, 0, 1, 0), spacing=6))
        self.stack(self.canvas, self.note, stretched=[self.canvas])
        self.nodes.textActivated.connect(lambda node: workspace.change_view(response_at=node))
        self.top.editingFinished.connect(self._take_top)
        workspace.document.replaced.connect(self._forget_problem)

    def show_found(self) -> None:
        space, found = self.workspace, self.found
        self.nodes.offer([node.name for node in space.case.nodes])
        if space.result:
            self.nodes.setCurrentText(space.scene.response_node)
        if not (self.top.hasFocus() or self._problem):
            self.top.setText(str(space.view.written()["response_to"] or ""))
        self.save.setEnabled(bool(self.study.answer))
        self.canvas.display(found and response_figure(found, space.scales), self.is_stale)
        warnings = space.scales.say(found.response.warnings) if found else self.excuse
        self.note.setText(self._problem or warnings)

    def _take_top(self) -> None:
        space, text, self._problem = self.workspace, self.top.text().strip(), ""
        try:
            space.change_view(response_to=FREQUENCY.read(text, space.case.site()) if text else None)
        except CaseError as error:
            self._problem = sentence(space.scales.say(error))
            self.show_found()

    def _forget_problem(self) -> None:
        self._problem = ""

    def _save(self) -> None:
        found, scales = self.study.answer, self.workspace.scales
        with dialogs.showing_errors(self):
            target = "Save the response", "-response.csv", "CSV (*.csv)"
            if found and (path := self._files.choose_target(*target)):
                write_atomically(path, response_csv(found.response, scales, decimal_mark()))


class CampbellPanel(ResonancePanel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.pumps, self.canvas = DropDown(), FixedChart(workspace)
        self.stack(self.pumps, self.canvas, self.note, stretched=[self.canvas])
        self.pumps.activated.connect(self.show_found)

    def show_found(self) -> None:
        scales, found = self.workspace.scales, self.found
        diagrams = {diagram.device: diagram for diagram in found.diagrams} if found else {}
        self.pumps.offer(sorted(diagrams))
        self.pumps.setVisible(len(diagrams) > 1)
        shown = diagrams.get(self.pumps.currentText())
        # The catalogue's figure is that of the first pump. Another is exported as it is shown.
        self.canvas.figure_name = "campbell" if found and found.diagrams[:1] == [shown] else ""
        self.canvas.display(shown and campbell_figure(shown, scales), self.is_stale)
        note = shown.warnings if shown else Message("resonance.no_pump")
        self.note.setText(scales.say(note) if found else self.excuse)


class CrossingsPanel(ResonancePanel):
    """The peaks and the crossings as tables."""

    runs_during_drags = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.text = ProseView()
        self.stack(self.text)

    def show_found(self) -> None:
        space, found = self.workspace, self.study.answer
        nothing = [self.why_no_answer(self.excuse)]
        self.text.show_blocks(
            resonance_text(found, space.scales) if found else nothing, space.colours
        )


class ForcedHistoryPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.charts, self.note = (FixedChart(workspace), FixedChart(workspace)), note_label()
        row = QHBoxLayout()
        for chart, stretch in zip(self.charts, (3, 2), strict=True):
            chart.figure_name = "pulsation"
            row.addWidget(chart, stretch)
        self.column.addLayout(row, stretch=1)
        self.stack(self.note)

    def refresh(self) -> None:
        space, result = self.workspace, self.workspace.result
        figures = [None, None]
        if result and result.steady.network.pulsations:
            figures = forced_history(result, space.scene.response_node, space.scales)
        for chart, figure in zip(self.charts, figures, strict=True):
            chart.display(figure, space.is_outdated)
        note = Message("resonance.no_pulsation") if result else Message("resonance.no_state")
        self.note.setText("" if figures[0] else space.scales.say(note))


def _analyse(
    case: Case, state: SteadyState, node: str, top: float | None, progress: Progress
) -> Resonance:
    progress("Frequency response", 0)
    return analyse_resonance(case, state, node, top)
