"""The history of one device's volume, level, lift, speed or flow."""

from ...graphics.figures.devices import device_histories, flow_histories
from ...graphics.text.tables import device_rows
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..plane.surface import Surface, veil
from ..widgets.controls import Menu, plain_label


class DevicesPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.titles, self.canvas, self.figures = Menu([]), Surface(), plain_label(wrap=True)
        self.canvas.set_movable(False, False)
        self.figures.setMargin(4)
        for widget in (self.titles, self.canvas, self.figures):
            self.column.addWidget(widget, stretch=int(widget is self.canvas))
        self._listed: list[str] = []
        self.titles.activated.connect(self.refresh)

    def refresh(self) -> None:
        space, result = self.workspace, self.workspace.result
        own = dict(device_histories(result, space.scales, cavities=12)) if result else {}
        flows = flow_histories(result, space.scales) if result else {}
        if self._listed != (listed := [*own, *flows]):
            self._listed, chosen = listed, self.titles.currentText()
            self.titles.clear()
            self.titles.addItems(listed)
            self.titles.setCurrentText(chosen if chosen in own else "")
        title = self.titles.currentText()
        self.canvas.set_colours(space.colours)
        self.canvas.show_figure(flows[title]() if title in flows else own.get(title))
        self.canvas.set_overlay("veil", veil(self.canvas) if space.is_outdated else [])
        for widget in (self.titles, self.canvas):
            widget.setVisible(bool(title))
        rows = device_rows(result, space.scales)[1:] if result else []
        rows = [row for row in rows if title.endswith(f" of {row[0]}")]
        told = "; ".join(
            f"{what}: {' to '.join(filter(None, map(str, values)))}" for _, what, *values in rows
        )
        self.figures.setText(told)
        self.figures.setEnabled(not space.is_outdated)
