"""The controls that choose what the axes show."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from ..document.paced_refresh import PacedRefresh
from ..document.workspace import Workspace

_CHOICES = {
    "across": ("What the horizontal axis shows", {"Velocity": "velocity", "Flow": "flow"}),
    "up": ("What the vertical axis shows", {"{-Head}": "head", "{-Pressure}": "pressure"}),
    "system": ("The units of axes and results", {"Case's units": None, "SI": "SI", "US": "US"}),
    "pipe": ("The {-pipe} to which the axes belong", {}),
}


class AxesBar(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._medium = workspace, None
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 4, 0)
        self.menus: dict[str, QComboBox] = {}
        for key, (_, options) in _CHOICES.items():
            menu = self.menus[key] = QComboBox()
            menu.setMaximumWidth(140)
            menu.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            for value in options.values():
                menu.addItem("", value)
            menu.activated.connect(self._choose)
            row.addWidget(menu)
        PacedRefresh(workspace, self, self._refresh)

    def _refresh(self) -> None:
        space, pipes = self._workspace, self.menus["pipe"]
        names = [pipe.name for pipe in space.case.pipes]
        if names != [pipes.itemData(index) for index in range(pipes.count())]:
            pipes.clear()
            for name in names:
                pipes.addItem(f"in {name}", name)
        pipes.setVisible(len(names) > 1 and space.case.medium.name != "line")
        if (medium := space.case.medium) is not self._medium:
            self._medium = medium
            for key, (tip, options) in _CHOICES.items():
                self.menus[key].setToolTip(space.case.wording.fill(tip))
                for index, text in enumerate(options):
                    self.menus[key].setItemText(index, space.case.wording.fill(text))
            self.menus["across"].setVisible(medium.is_liquid)
            for key in ("up", "system"):
                self.menus[key].setVisible(medium.name != "line")
        for key, menu in self.menus.items():
            value = space.scales.pipe.name if key == "pipe" else getattr(space.view.axes, key)
            menu.setCurrentIndex(max(menu.findData(value), 0))

    def _choose(self) -> None:
        key = next(key for key, menu in self.menus.items() if menu is self.sender())
        axes = replace(self._workspace.view.axes, **{key: self.menus[key].currentData()})
        self._workspace.change_view(axes=axes)
