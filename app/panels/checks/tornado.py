"""The page that shows which uncertain input decides a criterion. A click loads its corner."""

from PySide6.QtCore import Qt

from ....graphics.drawing.figure import Pen
from ....graphics.drawing.layout import outline_of
from ....graphics.figures.tornado import (
    MOST_BARS,
    Bar,
    Tornado,
    criteria_to_plot,
    why_nothing_to_plot,
)
from ....graphics.text.prose import sentence
from ...document.workspace import Workspace
from ...plane.surface import Pointer, Tool
from ...widgets import dialogs
from ...widgets.controls import DropDown, note_label, plain_label
from ...widgets.layouts import row_of
from ...widgets.waiting import ProgressStrip
from ..fixed_chart import FixedChart
from .check_page import CheckPage

_ROW, _FURNITURE, _REACH = 19, 120, 60  # pixels: a bar's row, the rest of the chart, a bar's tag


class TornadoPage(CheckPage):
    is_hydraulic = True
    hint = "Click a bar to load that corner."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.criterion, self.canvas, self.note = DropDown(), FixedChart(workspace), note_label()
        self.tornado: Tornado | None = None
        self.canvas.figure_name = "tornado"
        self.canvas.set_tool(_BarTool(self))
        self.criterion.setMinimumContentsLength(22)
        self.criterion.setAccessibleName("The criterion to plot")
        progress = ProgressStrip(workspace.ranges.worker, workspace.ranges.cancel)
        row = row_of(plain_label("Criterion"), self.criterion, progress, spacing=6)
        row.addStretch()
        self.stack(row, self.canvas, self.note, stretched=[self.canvas])
        self.criterion.activated.connect(self._choose)
        workspace.document.replaced.connect(lambda: self.canvas.display(None))

    def refresh(self) -> None:
        """While the ranges are tried again the last chart stays, veiled, and takes no clicks."""
        space, study = self.workspace, self.workspace.whole_study
        ranges = study and study.design.ranges
        offered = criteria_to_plot(ranges) if ranges else {}
        self.tornado = None
        self.criterion.setEnabled(bool(offered))
        self.canvas.set_overlay("pointed", [])
        if not (ranges and offered):
            is_settled = bool(study and not study.design.awaits_ranges)
            self.canvas.display(None if is_settled else self.canvas.figure, is_outdated=True)
            reason = why_nothing_to_plot(ranges) if is_settled else space.ranges.error
            self._say(sentence(space.scales.say(reason)))
            return
        name = space.view.criterion if space.view.criterion in offered else next(iter(offered))
        self.criterion.clear()
        for own, _ in (pair for pair in ranges.criteria if pair[0].name in offered):
            self.criterion.addItem(space.scales.say(own.title), own.name)
        self.criterion.setCurrentIndex(self.criterion.findData(name))
        most = min(max((self.height() - _FURNITURE) // _ROW - 1, 4), MOST_BARS)
        self.tornado = Tornado(ranges, offered[name], space.scales, most)
        self.canvas.display(self.tornado.figure)
        self._say("")

    def _say(self, text: str) -> None:
        self.note.setText(text)
        self.note.setVisible(bool(text))

    def _choose(self) -> None:
        self.workspace.change_view(criterion=self.criterion.currentData())


class _BarTool(Tool):
    def __init__(self, page: TornadoPage) -> None:
        self._page = page

    def hover(self, pointer: Pointer | None) -> None:
        canvas, tornado, bar = self._page.canvas, self._page.tornado, pointer and self._bar(pointer)
        ring = [outline_of(tornado.outline(bar), Pen("accent", 2))] if tornado and bar else []
        canvas.set_overlay("pointed", ring)
        canvas.set_tip(tornado.describe(bar) if tornado and bar else "")
        if bar:
            canvas.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def press(self, pointer: Pointer) -> bool:
        if (tornado := self._page.tornado) and (bar := self._bar(pointer)):
            with dialogs.showing_errors(self._page):
                self._page.workspace.corners.load(tornado.scenario, bar.corner)
        return True

    def double_click(self, pointer: Pointer) -> bool:
        return True  # the first click may have moved the chart under the pointer

    def _bar(self, pointer: Pointer) -> Bar | None:
        tornado, pixel = self._page.tornado, self._page.canvas.frame.pixel[0]
        return tornado and tornado.bar_at(pointer.point, _REACH * pixel)
