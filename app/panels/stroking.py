"""The quickest laws for a valve that keep to a head or to the pipes' limits, to be applied."""

from functools import partial

from PySide6.QtWidgets import QPushButton

from ...graphics.figures.stroking import stroking_laws
from ...graphics.text.prose import sentence
from ...graphics.text.stroking import NAMES, stroking_text
from ...solver import CaseError
from ...solver.schema.fields import Head
from ...solver.studies.stroke_limits import has_upper_limit
from ...solver.studies.stroking import STROKE_TIME, Stroking
from .. import api
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..widgets import dialogs
from ..widgets.controls import TextBox, plain_label, push_button
from ..widgets.layouts import row_of
from ..widgets.prose_view import ProseView
from .choosers import ValveChooser
from .fixed_chart import FixedChart
from .study_panel import StudyPanel

_INVITATION = (
    "Give the pipes a rating, and the law keeps to their own limits. "
    'Or type a head to keep to, or use "Set a head limit for closing" and drag it. '
    "One above the valve's own asks for a closure, and one below for an opening."
)


class StrokingPanel(StudyPanel[Stroking]):
    is_hydraulic = True
    how_to_restart = "Choose a device to start again."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.devices, self.level = ValveChooser(), TextBox()
        self.stroke_time, self._least_time = TextBox(), None
        self.level.setPlaceholderText("the pipes' limits")
        self.stroke_time.setPlaceholderText("any time")
        self.stroke_time.setToolTip("The time of a full stroke, at the actuator's greatest rate.")
        self.canvas, self.note = FixedChart(workspace), ProseView()
        self.buttons: dict[str, QPushButton] = {}
        for name, title in NAMES.items():
            self.buttons[name] = push_button(f"Apply {title.lower()}", partial(self._apply, name))
            self.buttons[name].setMinimumWidth(60)
        self.stack(row_of(self.devices, plain_label("keeps to"), self.level, spacing=6))
        self.stack(
            row_of(plain_label("Its quickest full stroke takes"), self.stroke_time, spacing=6)
        )
        self.stack(self.canvas, self.note, stretched=[self.canvas, self.note])
        self.stack(row_of(*self.buttons.values(), spacing=6))
        self.devices.activated.connect(self.restart)
        self.level.editingFinished.connect(self._read_level)
        self.stroke_time.editingFinished.connect(self._read_stroke_time)
        workspace.document.replaced.connect(self._forget_stroke_time)

    def request(self) -> Request[Stroking] | None:
        space, head = self.workspace, self.workspace.ceiling
        valve = self.devices.chosen_in(space.case)
        if not (valve and space.result):
            return None
        ask = partial(
            Request.of, api.stroke, space.case, valve.name, least_stroke_time=self._least_time
        )
        if head is None:
            return ask() if has_upper_limit(space.case) else None
        side = "max_head" if head > space.result.steady.nodes[valve.node].head else "min_head"
        return ask(**{side: head})

    def show_answer(self) -> None:
        found, space = self.study.answer, self.workspace
        if not self.level.isModified():
            head = space.ceiling
            self.level.setText("" if head is None else space.scales.head.text(head, 6))
        for name, button in self.buttons.items():
            button.setEnabled(bool(found and name in found.laws))
        self.canvas.display(found and stroking_laws(found, space.scales))
        idle = _INVITATION if self.devices.count() else "The case has no valve or nozzle."
        blocks = stroking_text(found, space.scales) if found else [self.why_no_answer(idle)]
        self.note.show_blocks(blocks, space.colours)

    def _read_level(self) -> None:
        space, text = self.workspace, self.level.text().strip()
        self.level.setModified(False)
        valve = self.devices.chosen_in(space.case)
        site = space.case.site_of(valve) if valve else space.case.site()
        try:
            head = Head(level=True).read(text, site, space.scales.head.unit) if text else None
            space.set_ceiling(head)
        except CaseError as error:
            self.level.clear()
            dialogs.show_error(self, sentence(space.scales.say(error)))

    def _read_stroke_time(self) -> None:
        space, text = self.workspace, self.stroke_time.text().strip()
        time = space.scales.time
        try:
            self._least_time = (
                STROKE_TIME.read(text, space.case.site(), time.unit) if text else None
            )
        except CaseError as error:
            self._show_stroke_time()
            dialogs.show_error(self, sentence(space.scales.say(error)))
        else:
            self._show_stroke_time()
            self.restart()

    def _show_stroke_time(self) -> None:
        least = self._least_time
        self.stroke_time.setText("" if least is None else self.workspace.scales.time.text(least, 6))

    def _forget_stroke_time(self) -> None:
        self._least_time = None
        self.stroke_time.clear()

    def _apply(self, name: str) -> None:
        if found := self.study.answer:
            self.apply("Apply a valve's law", found.laws[name].draft)
