"""The strip below the inspector, with the results of the node or the pipe that is selected."""

from PySide6.QtWidgets import QFrame

from ...graphics.text.part_results import PartResults
from ...solver import Result
from ...solver.studies.design_envelope import DesignEnvelope
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.controls import ShrinkingLabel, set_style
from ..widgets.tips import as_tip


class SelectionResults(Panel):
    """They are of the scenario on show, as entered. A device shows those of its node."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.steady, self.extremes, self.margin = self._labels = [ShrinkingLabel(40) for _ in "123"]
        for label in self._labels:
            label.setContentsMargins(8, 0, 2, 0)
            label.setFixedHeight(self.fontMetrics().height() + 1)
        self.stack(QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken))
        self.stack(*self._labels)
        self.column.setContentsMargins(0, 0, 0, 3)
        self._envelope: tuple[Result, DesignEnvelope] | None = None

    def refresh(self) -> None:
        space, result, final = self.workspace, self.workspace.result, self.workspace.live.final
        section, name = space.selection
        name = space.device.node if space.device else name
        lines = [("", "muted")] * 3
        if section == "case":
            lines[0] = (
                space.case.wording.fill("Select a node or a {-pipe} for its results."),
                "muted",
            )
        elif result:
            part = PartResults(result, space.scales, name, section == "pipe")
            opening = name if section == "pipe" else f"At {name}"
            lines[0] = f"{opening}: {part.steady()}", "ink" if space.live.is_current else "muted"
            if result is final:
                lines[1] = part.extremes(), "ink"
            if result is final and result.case.medium.is_liquid:
                text, is_breached = part.margin(self._envelope_of(result))
                lines[2] = text, "danger" if is_breached else "ink"
        tip = as_tip(". ".join(text for text, _ in lines if text))
        for label, (text, role) in zip(self._labels, lines, strict=True):
            label.setText(text)
            label.setToolTip(tip)
            set_style(label, f"QLabel {{ color: {space.colours[role]}; }}")

    def _envelope_of(self, result: Result) -> DesignEnvelope:
        if not (self._envelope and self._envelope[0] is result):
            self._envelope = result, DesignEnvelope.of({self.workspace.document.scenario: result})
        return self._envelope[1]
