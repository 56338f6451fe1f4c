"""The stability of each operating point, the stability limits and the limit cycle, in words."""

from ...graphics.text.prose import Block, Paragraph
from ...graphics.text.stability import stability_text
from ...solver.stability.analysis import Stability
from .. import api
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..widgets.prose_view import ProseView
from .study_panel import StudyPanel


class StabilityPanel(StudyPanel[Stability]):
    """Shows the quick analysis that follows each edit, until the deeper one has come."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.text = ProseView()
        self.stack(self.text)

    def request(self) -> Request[Stability] | None:
        quick = self.workspace.stability
        return quick and Request.of(api.stability, self.workspace.case, known=quick)

    def show_answer(self) -> None:
        space = self.workspace
        blocks: list[Block] = [Paragraph("No verdict on the case as it stands.", "muted")]
        if stability := self.study.answer or space.stability:
            blocks = [*stability_text(stability, space.scales)]
        if self.study.error:
            blocks.append(self.why_no_answer())
        self.text.show_blocks(blocks, space.colours)
