"""The quickest laws for a valve that keep to a ceiling or a floor, and buttons to apply them."""

from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QPushButton

from ...graphics.figures.stroking import stroking_laws
from ...graphics.text.prose import Paragraph, sentence
from ...graphics.text.stroking import NAMES, stroking_text
from ...solver import CaseError
from ...solver.case.draft import Draft
from ...solver.schema.fields import Head
from ...solver.studies.manoeuvres import valves
from ...solver.studies.stroking import Stroking, find_stroking
from ..document.workspace import Workspace
from ..plane.surface import Surface
from ..widgets import dialogs
from ..widgets.controls import Menu, TextBox, plain_label
from .study import ProseView, StudyPanel

_INVITATION = (
    "Choose Ceiling in the toolbar and drag one onto the plane or the history, or type a head. One "
    "above the valve's own asks for a closure, and one below for an opening."
)


class StrokingPanel(StudyPanel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.devices, self.level, self.canvas, self.note = (
            Menu([]),
            TextBox(),
            Surface(),
            ProseView(),
        )
        self.buttons = {
            name: QPushButton(f"Apply {title.lower()}") for name, title in NAMES.items()
        }
        self.canvas.set_movable(False, False)
        asking, applying = QHBoxLayout(), QHBoxLayout()
        for widget in (self.devices, plain_label("keeps to"), self.level):
            asking.addWidget(widget)
        for name, button in self.buttons.items():
            button.setMinimumWidth(60)
            button.clicked.connect(partial(self._apply, name))
            applying.addWidget(button)
        for row in (asking, applying):
            row.setContentsMargins(6, 2, 6, 2)
            row.setSpacing(6)
        self.column.addLayout(asking)
        self.column.addWidget(self.canvas, stretch=1)
        self.column.addWidget(self.note, stretch=1)
        self.column.addLayout(applying)
        self.column.addWidget(self.progress)
        self.stroking: Stroking | None = None
        self._asked: tuple[str, float | None] | None = None
        self._family: list[Draft] = []
        """The case that was studied, and the same with each law applied."""
        self._message = ""
        self.devices.activated.connect(self.refresh)
        self.level.editingFinished.connect(self._typed)

    def refresh(self) -> None:
        space, document = self.workspace, self.workspace.document
        moving_first = sorted(valves(space.case), key=lambda device: not device.is_operated)
        self.devices.offer([device.name for device in moving_first])
        if not self.level.isModified():
            self.level.setText(
                "" if space.ceiling is None else space.scales.head.text(space.ceiling, 6)
            )
        asked = self.devices.currentText(), space.ceiling
        if asked != self._asked or document.draft not in self._family:
            self.worker.cancel()
            self.stroking, self._asked = None, None
            self._message = _INVITATION if asked[0] else "The case has no valve or nozzle."
            if asked[0] and space.ceiling is not None and space.result and not document.in_gesture:
                self._search(asked[0], space.ceiling)
        self._show()

    def forget_study(self) -> None:
        self._asked = None

    def _search(self, name: str, head: float) -> None:
        space, case = self.workspace, self.workspace.case
        assert space.result
        node = next(device.node for device in case.devices if device.name == name)
        closes = head > space.result.steady.nodes[node].head
        self._asked, self._family, self._message = (name, head), [case.draft], "Searching…"
        self.worker.start(partial(find_stroking, case, name, head, closes), self._take)

    def _typed(self) -> None:
        space, text = self.workspace, self.level.text().strip()
        self.level.setModified(False)
        device = next((d for d in space.case.devices if d.name == self.devices.currentText()), None)
        site = space.case.site_of(device) if device else space.case.site()
        try:
            space.hold_to(
                Head(level=True).read(text, site, space.scales.head.unit) if text else None
            )
        except ValueError as error:
            self.level.clear()
            dialogs.complain(self, sentence(str(error)))

    def _take(self, outcome: Stroking | CaseError) -> None:
        if isinstance(outcome, CaseError):
            self._message = sentence(str(outcome))
        else:
            self.stroking = outcome
            self._family += [law.draft for law in outcome.laws.values()]
        self._show()

    def _apply(self, name: str, _checked: bool = False) -> None:
        if self.stroking:
            self.workspace.document.edit("Apply a valve's law", self.stroking.laws[name].draft)

    def _show(self) -> None:
        found, space = self.stroking, self.workspace
        for name, button in self.buttons.items():
            button.setEnabled(bool(found and name in found.laws))
        self.canvas.set_colours(space.colours)
        self.canvas.show_figure(found and stroking_laws(found, space.scales))
        blocks = stroking_text(found, space.scales) if found else [Paragraph(self._message)]
        self.note.show_blocks(blocks, space.colours)
