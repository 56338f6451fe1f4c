"""The inspector: a list of the pipes, nodes and devices, and the form of the one selected."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from ..device_kinds import device_kind
from ..document.panel import Panel
from ..document.workspace import Selection, Workspace
from ..widgets.controls import DropDown, plain_label, set_style
from .builder import Builder
from .buttons import CommandButtons
from .form import Form


class Inspector(Panel):
    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        super().__init__(workspace)
        self.commands = CommandButtons(workspace, builder)
        self.parts = DropDown([])
        self.parts.setToolTip("The part of the case that is shown below")
        self.parts.activated.connect(lambda index: workspace.select(self._listed[index]))
        self._listed: list[Selection] = []
        self._on_show: Selection | None = None
        self.form = Form(workspace)
        self._about = plain_label(wrap=True)

        page = QWidget()
        stack = QVBoxLayout(page)
        for widget in (self.parts, self.commands, self.form, self._about):
            stack.addWidget(widget)
        stack.addStretch()
        self._scroll = scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(page)
        self.column.addWidget(scroll)
        self.setMinimumWidth(270)

    def refresh(self) -> None:
        space, case = self.workspace, self.workspace.case
        general = "Case: limits, run and fluid" if case.medium.is_liquid else "Case: run"
        listed = {Selection(): general}
        parts = (
            *(("device", device_kind(device).title, device.name) for device in case.devices),
            *(("pipe", case.wording.term("Pipe"), pipe.name) for pipe in case.written_pipes),
            *(("node", "Node", n.name) for n in case.nodes if n.name not in case.device_nodes),
        )
        listed |= {Selection(section, name): f"{title}: {name}" for section, title, name in parts}
        self._listed = list(listed)
        self.parts.offer(list(listed.values()))
        self.parts.setCurrentIndex(self._listed.index(space.selection))
        about = (type(space.device).__doc__ or "").split("\n")[0] if space.device else ""
        self._about.setText(case.wording.fill(about))
        self._about.setVisible(bool(about))
        set_style(self._about, f"QLabel {{ color: {space.colours['muted']}; }}")
        self.commands.load()
        self.form.load()
        if space.selection != self._on_show:
            self._on_show = space.selection
            self._scroll.verticalScrollBar().setValue(0)
