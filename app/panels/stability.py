"""The verdicts, the limits and the limit cycle, in words."""

from ...graphics.text.prose import Paragraph
from ...graphics.text.stability import stability_text
from ...solver import CaseError
from ...solver.stability.analysis import Stability, deepen
from ..document.workspace import Workspace
from .study import ProseView, StudyPanel


class StabilityPanel(StudyPanel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.text = ProseView()
        self.column.addWidget(self.text)
        self.column.addWidget(self.progress)
        self._asked: Stability | None = None
        self._deepened: Stability | None = None

    def refresh(self) -> None:
        space, stability = self.workspace, self.workspace.stability
        if stability is not self._asked:
            self.worker.cancel()
            self._asked = self._deepened = None
        if not stability:
            self.text.show_blocks(
                [Paragraph("No verdict on the case as it stands.", "muted")], space.colours
            )
            return
        if not (self._asked or space.document.in_gesture):
            self._asked = stability
            self.worker.start(lambda progress: deepen(stability, progress), self._take)
        self.text.show_blocks(
            stability_text(self._deepened or stability, space.scales), space.colours
        )

    def forget_study(self) -> None:
        self._asked = None

    def _take(self, outcome: Stability | CaseError) -> None:
        self._deepened = None if isinstance(outcome, CaseError) else outcome
        self.refresh()
