"""The inspector: a list of the case's parts, and the form of the one selected."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from ..document.panel import Panel
from ..document.workspace import Selection, Workspace
from ..editing.devices import kind_title
from ..widgets.controls import Menu, plain_label, set_style
from .builder import Builder
from .form import Form
from .offers import Offers


class Inspector(Panel):
    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        super().__init__(workspace)
        self.offers = Offers(workspace, builder)
        self.parts = Menu([])
        self.parts.setToolTip("The part of the case that is shown below")
        self.parts.activated.connect(self._choose)
        self._listed: dict[Selection, str] = {}
        self.form = Form(workspace)
        self._about = plain_label(wrap=True)

        page = QWidget()
        stack = QVBoxLayout(page)
        for widget in (self.parts, self.offers, self._about, self.form):
            stack.addWidget(widget)
        stack.addStretch()
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(page)
        self.column.addWidget(scroll)
        self.setMinimumWidth(270)

    def refresh(self) -> None:
        space, case = self.workspace, self.workspace.case
        listed = {
            Selection(): "Case: limits, run and fluid" if case.medium.is_liquid else "Case: run"
        }
        for device in case.devices:
            listed[Selection("device", device.name)] = (
                f"{kind_title(self.workspace.case, device.kind)}: {device.name}"
            )
        listed |= {
            Selection("pipe", pipe.name): f"{case.medium.reword('Pipe')}: {pipe.name}"
            for pipe in case.written_pipes
        }
        own = (node.name for node in case.nodes if node.name not in case.made_nodes)
        listed |= {Selection("node", name): f"Node: {name}" for name in own}
        if list(listed.items()) != list(self._listed.items()):
            self._listed = listed
            self.parts.clear()
            self.parts.addItems(list(listed.values()))
        self.parts.setCurrentIndex(list(listed).index(space.selection))
        about = (type(space.device).__doc__ or "").split("\n")[0] if space.device else ""
        self._about.setText(about)
        self._about.setVisible(bool(about))
        set_style(self._about, f"QLabel {{ color: {space.colours['muted']}; }}")
        self.offers.load()
        self.form.load()

    def _choose(self, index: int) -> None:
        self.workspace.select(list(self._listed)[index])
