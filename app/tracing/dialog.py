"""The dialog in which a datasheet's axes are marked and its lines are followed."""

import base64
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QButtonGroup,
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...graphics.drawing.figure import Dots, Mark, Pen
from ...graphics.text.prose import sentence
from ...solver import Case, CaseError
from ...solver.base import Floats, Measure, Message, units
from ...solver.case.draft import Draft
from ...solver.case.scenarios import without_stale_keys
from ...solver.case.validation import validate
from ..document.workspace import Workspace
from ..plane.drawn_curves import CurveTarget
from ..widgets.controls import DropDown, plain_label, set_style
from ..widgets.dialogs import OK, ok_and_cancel
from .chart import PrintedChart, SquaredPicture, on_the_tick
from .controls import AxisBox, CurvePage, PageBar, TickButton
from .curves import FURTHER_CURVES, HEAD, Traced, best_point, doubts, read_off, with_traced
from .page_view import UPWARDS, PageTool, PageView, line_marks, scale_marks
from .pages import Datasheet, PagePicture

_TICK_REACH, _LINE_REACH = 4, 7  # pixels of the screen


class DatasheetDialog(QDialog):
    def __init__(
        self, parent: QWidget, workspace: Workspace, sheet: Datasheet, targets: list[CurveTarget]
    ) -> None:
        """The first of the `targets` is proposed."""
        super().__init__(parent)
        self.setWindowTitle("Trace a datasheet")
        self._workspace, self._targets, case = workspace, targets, workspace.case
        self._earlier_points: list[tuple[CurvePage, Floats]] = []
        self._squared = lru_cache(maxsize=1)(_squared)
        self.said: list[Message] = []
        """The warnings on show, and then the advice."""

        self.bar, self.canvas = PageBar(sheet), PageView()
        self.flow = AxisBox.of_flow(case)
        self.pages = [CurvePage(case, curve, self.flow) for curve in (HEAD, *FURTHER_CURVES)]
        self.pages[0].has_own_flow.hide()
        self.pages[0].axis.unit.setCurrentText(workspace.scales.head.unit)
        self.tabs, self._aims = QTabWidget(usesScrollButtons=False), QButtonGroup(self)
        for page in self.pages:
            self.tabs.addTab(page, case.wording.fill(page.curve.title))
            for button in (*page.ticks, *page.own_flow.ticks, page.line):
                self._aims.addButton(button)
        self.receiver = DropDown([sentence(target.description) for target in targets])
        self.by_hand = QCheckBox("Place its points by hand")
        self.by_hand.setToolTip("Each click adds a point, and no line is followed")
        self.keeps_page = QCheckBox("Keep the page behind the épure")
        self._advice, self._warning = plain_label(wrap=True), plain_label(wrap=True)
        self.buttons = ok_and_cancel(self)
        self._lay_out()
        self._connect()
        self.resize(parent.window().size() * 0.95)

    @property
    def target(self) -> CurveTarget:
        return self._targets[self.receiver.currentIndex()]

    @property
    def traced(self) -> Traced:
        pages = (page for page in self.pages if len(page.places) and self._is_offered(page))
        return {p.curve.key: read_off(self._chart(p), p.places, p.curve.key) for p in pages}

    def outcome(self) -> tuple[Draft, Case, list[Message]]:
        """The draft with the traced lines, or failing any with the page; its case; and remarks."""
        traced = self.traced
        draft, remarks = with_traced(self.target, traced)
        if not traced:
            draft = self._workspace.case.draft
        if not traced or self.keeps_page.isChecked():
            draft = draft.set(("picture",), _picture(self.bar.picture, self._chart(self.pages[0])))
        return draft, validate(without_stale_keys(draft)), remarks

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.matches(QKeySequence.StandardKey.Undo) and self._earlier_points:
            page, page.places = self._earlier_points.pop()
            self._refresh()
        elif not is_enter or len(self._page.places):  # Enter after a tick's value must not close
            super().keyPressEvent(event)

    def _lay_out(self) -> None:
        side = QVBoxLayout(panel := QWidget())
        panel.setFixedWidth(300)
        side.setContentsMargins(0, 0, 0, 0)
        for widget in (self.receiver, self.flow, self.tabs, self.by_hand, self._advice):
            side.addWidget(widget)
        side.addWidget(self._warning)
        side.addStretch()
        side.addWidget(self.keeps_page)
        side.addWidget(self.buttons)
        sheet, whole = QVBoxLayout(), QHBoxLayout(self)
        sheet.addWidget(self.bar)
        sheet.addWidget(self.canvas, stretch=1)
        whole.addLayout(sheet, stretch=1)
        whole.addWidget(panel)
        colours = self._workspace.colours
        set_style(self._advice, f"QLabel {{ color: {colours['accent']}; }}")
        set_style(self._warning, f"QLabel {{ color: {colours['danger']}; font-weight: bold; }}")

    def _connect(self) -> None:
        tool = PageTool(self._click, self.bar.crop, self.canvas, self._correctable, self._correct)
        self.canvas.set_tool(tool)
        self.bar.shown.connect(self._show)
        for changed in (self.flow.changed, self._aims.buttonClicked, self.keeps_page.clicked):
            changed.connect(self._refresh)
        self.by_hand.clicked.connect(self._refresh)
        self.tabs.currentChanged.connect(self._aim)
        self.receiver.currentIndexChanged.connect(self._aim)
        for page in self.pages:
            page.changed.connect(self._refresh)
            page.has_own_flow.clicked.connect(self._aim)

    @property
    def _page(self) -> CurvePage:
        return self.pages[self.tabs.currentIndex()]

    def _is_offered(self, page: CurvePage) -> bool:
        is_a_pump = self.target.draft.get((*self.target.place[:2], "kind")) == "pump"
        return page.curve is HEAD or (is_a_pump and self.target.place[2:] == ("curve",))

    def _chart(self, page: CurvePage) -> PrintedChart:
        """A curve's chart. If an axis is not yet complete, a `CaseError` says what to do next."""
        across, up = (box.graduation() for box in page.axes)
        with suppress(CaseError):
            return PrintedChart.of(across, up, self.pages[0].axis.graduation())
        return PrintedChart.of(across, up, up)

    def _show(self, is_another_page: bool) -> None:
        if is_another_page:
            self._earlier_points.clear()
            for page in self.pages:
                page.clear()
        self.canvas.show_page(self.bar.picture)
        self._aim()

    def _aim(self) -> None:
        """Make the next click mark the first tick that is missing, or else the line."""
        for index, page in enumerate(self.pages):
            self.tabs.setTabVisible(index, self._is_offered(page))
        missing = (tick for tick in self._page.ticks if tick.place is None)
        next(missing, self._page.line).setChecked(True)
        self._refresh()

    def _click(self, place: Floats, shift: bool) -> None:
        if isinstance(tick := self._aims.checkedButton(), TickButton):
            reach = _TICK_REACH * self.canvas.pixel
            tick.place = place if shift else on_the_tick(self.bar.picture, place, reach)
            self._aim()
            tick.value.setFocus()
            tick.value.selectAll()
            return
        try:
            chart = self._chart(self._page)
            if self.by_hand.isChecked():
                self._correct(np.vstack((self._page.places, place)), False)
            else:
                self._follow(chart, place, shift)
        except CaseError as error:
            self._say([error.message], [])

    def _follow(self, chart: PrintedChart, place: Floats, joins: bool) -> None:
        """Follow the line at a place. If it `joins` the old points, those beyond its ends stay."""
        QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            squared = self._squared(self.bar.picture, tuple(chart.directions.ravel()))
            line = squared.line_at(place, _LINE_REACH * self.canvas.pixel)
        finally:
            QGuiApplication.restoreOverrideCursor()
        if line is None:
            raise CaseError(Message("tracing.no_line"))
        self._correct(chart.joined(self._page.places, line) if joins else line, False)

    def _correctable(self) -> Floats:
        return self._page.places if self._page.line.isChecked() else self._page.places[:0]

    def _correct(self, places: Floats, goes_on: bool) -> None:
        page = self._page
        if not goes_on:
            self._earlier_points.append((page, page.places))
        page.places = places
        self._refresh()

    def _refresh(self) -> None:
        self.canvas.show_marks(list(self._marks()))
        self.buttons.button(OK).setEnabled(False)
        advice = self._next_step()
        try:
            _, case, remarks = self.outcome()
        except CaseError as error:
            is_news = error.message not in advice and any(len(p.places) for p in self.pages)
            self._say([error.message] if is_news or error.place else [], advice)
            return
        self.buttons.button(OK).setEnabled(True)
        warnings = self.warnings(case)
        if self.traced and not warnings and (best := best_point(case, self.target)):
            flow = Measure(best[0], units.FLOW, 3, self._page.axes[0].unit.currentText() or None)
            advice.append(Message("tracing.best", efficiency=Measure.percent(best[1]), flow=flow))
        self._say(warnings, [*advice, *remarks])

    def warnings(self, case: Case) -> list[Message]:
        """All that is doubtful in the axes, and in the case of the `outcome`."""
        found = list(doubts(case, self.target, traced)) if (traced := self.traced) else []
        for page in self.pages:
            with suppress(CaseError):
                found += [each for each in self._chart(page).doubts() if each not in found]
        return found

    def _next_step(self) -> list[Message]:
        if isinstance(tick := self._aims.checkedButton(), TickButton):
            box = next((box for box in self._page.axes if tick in box.ticks), self.flow)
            return [Message("tracing.click_tick", axis=box.name, count=box.ticks.index(tick))]
        try:
            self._chart(self._page)
        except CaseError as error:
            return [error.message]
        if self.by_hand.isChecked():
            return [Message("tracing.click_points")]
        return [Message("tracing.correct" if len(self._page.places) else "tracing.click_line")]

    def _say(self, warnings: list[Message], advice: list[Message]) -> None:
        self.said, say = [*warnings, *advice], self._workspace.scales.say
        for label, messages in ((self._warning, warnings), (self._advice, advice)):
            label.setText("\n\n".join(sentence(say(message)) for message in messages))

    def _marks(self) -> Iterator[Mark]:
        for tick in self._page.ticks:
            if tick.place is not None:
                yield Dots(tick.place[None] * UPWARDS, Pen("danger", 2), 10, "cross")
        for page in filter(self._is_offered, self.pages):
            with suppress(CaseError):
                chart = self._chart(page)
                yield from scale_marks(chart) if page is self._page else ()
                yield from line_marks(chart, page.places, page is self._page)


def _squared(picture: PagePicture, directions: tuple[float, ...]) -> SquaredPicture:
    return SquaredPicture(picture, np.reshape(directions, (2, 2)))


def _picture(picture: PagePicture, chart: PrintedChart) -> dict[str, object]:
    """The case file's `[picture]`."""
    table: dict[str, object] = {}
    for key, axis in (("flow", chart.across), ("head", chart.up)):
        pixels = np.round((axis.places - picture.origin) / picture.pixel, 1).tolist()
        values = (f"{units.rounded(value, 9)} {axis.unit}" for value in axis.values.tolist())
        table[key] = [[*pixel, value] for pixel, value in zip(pixels, values, strict=True)]
    return table | {"data": base64.b64encode(picture.content).decode()}
