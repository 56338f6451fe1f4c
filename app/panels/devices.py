"""The history of one device's volume, level, lift, speed or flow."""

from ...graphics.figures.device_histories import flow_histories, reading_histories
from ...graphics.text.tables import device_rows
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.controls import DropDown, note_label
from .fixed_chart import FixedChart


class DevicesPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.titles, self.canvas, self.figures = DropDown(), FixedChart(workspace), note_label()
        self.stack(self.titles, self.canvas, self.figures, stretched=[self.canvas])
        self._listed: list[str] = []
        self.titles.activated.connect(self.refresh)

    def refresh(self) -> None:
        space, result = self.workspace, self.workspace.result
        readings = reading_histories(result, space.scales, cavities=12) if result else {}
        histories = readings | (flow_histories(result, space.scales) if result else {})
        if self._listed != (listed := list(histories)):
            self._listed, chosen = listed, self.titles.currentText()
            self.titles.offer(listed)
            self.titles.setCurrentIndex(listed.index(chosen) if chosen in readings else 0)
        shown = histories.get(self.titles.currentText())
        self.canvas.why_empty = "No device has a history." if result else space.why_no_result
        self.canvas.display(shown and shown.draw(), space.is_outdated)
        self.titles.setEnabled(bool(shown))
        rows = device_rows(result, space.scales)[1:] if result else []
        extremes = (
            f"{quantity}: {' to '.join(str(value) for value in values if value)}"
            for device, quantity, *values in rows
            if shown and device == shown.device
        )
        self.figures.setText("; ".join(extremes))
        self.figures.setEnabled(not space.is_outdated)
