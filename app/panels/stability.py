"""The stability of each operating point, the stability limits and the limit cycle, in words."""

from PySide6.QtWidgets import QCheckBox

from ...graphics.figures.stability import speeds_on_show
from ...graphics.text.prose import Block, Paragraph
from ...graphics.text.stability import stability_text
from ...solver.base import Message
from ...solver.stability.analysis import Stability
from .. import api
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..widgets.layouts import row_of
from ..widgets.prose_view import ProseView
from .study_panel import StudyPanel


class StabilityPanel(StudyPanel[Stability]):
    """Shows the quick analysis that follows each edit, until the deeper one has come."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        say = workspace.scales.say
        self.text, self.speeds = ProseView(), QCheckBox(say(Message("stability.other_speeds")))
        self.speeds.setToolTip(say(Message("stability.other_speeds_tip")))
        self.speeds.clicked.connect(lambda wanted: workspace.change_view(speeds=wanted))
        self.stack(row_of(self.speeds), self.text)
        self.study.changed.connect(self._share)

    def request(self) -> Request[Stability] | None:
        live = self.workspace.live
        quick = live.stability if live.is_current else None
        return quick and Request.of(api.stability, self.workspace.case, known=quick)

    def show_answer(self) -> None:
        space = self.workspace
        blocks: list[Block] = [
            Paragraph(space.scales.say(Message("stability.no_verdict")), "muted")
        ]
        if stability := self.study.answer or space.stability:
            blocks = [*stability_text(stability, space.scales, with_modes=False)]
            shown = speeds_on_show(space.plane, stability, space.view.speeds)
            self.speeds.setChecked(bool(space.view.speeds or shown))
        self.speeds.setVisible(any(d.pumping and not d.controlled for d in space.case.devices))
        if self.study.error:
            blocks.append(self.why_no_answer())
        self.text.show_blocks(blocks, space.colours)

    def _share(self) -> None:
        if self.study.answer:
            self.workspace.take_deepened(self.study.answer)
