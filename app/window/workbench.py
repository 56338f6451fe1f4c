"""The window's middle: the side column, the line, and the panes of the workspace in use."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QSplitter, QStackedWidget, QVBoxLayout, QWidget

from ..document.workspace import Workspace
from ..plane.surface import Surface
from ..widgets.layouts import stacked
from ..widgets.settings import Settings
from .pane import Pane, WindowPage
from .tasks import SKETCH, TASKS, Division, Task

SIDE = "side"
"""The pane that every workspace has."""

_SIDE_WIDTH, _HANDLE = 284, 3  # pixels
_ROOMY = 1600  # pixels of width, from which the history has room beside a large épure
_TUCKED_HEIGHT = 215  # pixels, of the history while it is below the inspector


class Fixtures(NamedTuple):
    """The parts that are in no pane: three in the side column, one on top and one at the foot."""

    scenario: QWidget
    limits: QWidget
    results: QWidget
    line: QWidget
    verdict: QWidget


class Workbench(QWidget):
    rearranged = Signal()
    """Another workspace is in use, or a pane has moved."""
    turned = Signal()
    """A workspace or a page has been called up."""
    chosen = Signal(QWidget)
    """The user has turned to this panel."""

    def __init__(self, workspace: Workspace, settings: Settings, fixtures: Fixtures) -> None:
        super().__init__()
        self._workspace, self._settings = workspace, settings
        scenario, self._limits, results, self._line, verdict = fixtures
        self.task = SKETCH
        self.is_history_level = False
        """Whether the history stands beside the épure, so that they can share an axis."""
        self.pages: list[WindowPage] = []
        self.panes: dict[str, Pane] = {}
        self._splitters: dict[str, QSplitter] = {}
        self.stage = QStackedWidget()
        for task in TASKS:
            self.stage.addWidget(self._divided(task.title, task.division))
        side = self._pane(SIDE)
        self._side = self._splitter(
            True, stacked(scenario, side, self._limits, results, stretched=side)
        )
        self._main_column = QVBoxLayout(main := QWidget())
        self._main_column.setSpacing(2)
        self._main_column.setContentsMargins(0, 0, 0, 0)
        for part in (self._line, self.stage, verdict):
            self._main_column.addWidget(part, stretch=int(part is self.stage))
        self.sides = self._splitter(False, self._side, main)
        self.sides.setStretchFactor(1, 1)
        self._restore("side", self.sides, (_SIDE_WIDTH, 1000))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.sides)
        self._movable, self._its_row = self.panes["Sketch.beside"], self._splitters["Sketch main"]

    def fill(self, pages: Iterable[WindowPage]) -> None:
        self.pages = list(pages)
        for page in self.pages:
            page.panel.setParent(self)
            page.panel.hide()
            for name in page.panes.split():
                self.panes[name].pages.append(page)
        for task in TASKS:
            for pane in self.panes_of(task):
                for page in (page for page in pane.pages if page.title in task.opens_with):
                    pane.prefer(page)

    def panes_of(self, task: Task) -> list[Pane]:
        return [p for name, p in self.panes.items() if name.split(".")[0] in (task.title, SIDE)]

    def turn_to(self, task: Task) -> None:
        if is_other := task is not self.task:
            self.setFocus()  # or Qt would pass it to a field, where a tool's key would be typed
            self.stage.hide()  # so that its panels do no work as they leave
        self.task = task
        self.stage.setCurrentIndex(TASKS.index(task))
        self._limits.setVisible(task.shows_limits)
        self._movable.setVisible(task is SKETCH)
        self.refresh()
        self.stage.show()
        if is_other and (plot := self.panes[f"{task.title}.main"].page.panel.findChild(Surface)):
            plot.setFocus()
        self.turned.emit()
        self.rearranged.emit()

    def show_panel(self, panel: QWidget, *tasks: Task) -> None:
        """Bring a panel into view: in one of `tasks`, or else wherever it is offered.

        The workspace in use is kept if it will do.
        """
        candidates = sorted(tasks or TASKS, key=lambda task: task is not self.task)
        for task in candidates:
            for pane in self.panes_of(task):
                if page := next((page for page in pane.offered if page.panel is panel), None):
                    pane.prefer(page)
                    self.turn_to(task)
                    return

    def list_pages(self, menu: QMenu) -> None:
        offered = {page.title: page for pane in self.panes.values() for page in pane.offered}
        for title in sorted(offered, key=lambda title: title.replace("É", "E")):
            menu.addAction(title, partial(self._choose, offered[title].panel))

    def refresh(self) -> None:
        self._place_history()
        self._place_line()
        for pane in self.panes_of(self.task):
            pane.setVisible(bool(pane.offered))  # in a bar, some have nothing to show
            if pane.offered:
                pane.refresh()

    def remember(self) -> None:
        for name, splitter in self._splitters.items():
            if splitter.count() == 2 and all(splitter.sizes()):
                self._settings.remember(f"layout/{name}", splitter.saveState())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_history()

    def _place_history(self) -> None:
        """Sketch tucks it below the inspector, unless the window is wide or it has a plan."""
        was_level, is_wide = self.is_history_level, self.width() >= _ROOMY
        is_beside = is_wide or self._is_network
        if is_beside != (self._movable.parent() is self._its_row):
            if is_beside:
                self._its_row.addWidget(self._movable)
                self._restore("Sketch main", self._its_row, (6000, 4000))
            else:
                self._side.addWidget(self._movable)
                self._side.setStretchFactor(0, 1)
                sizes = self.height() - _TUCKED_HEIGHT, _TUCKED_HEIGHT
                self._restore("tucked", self._side, sizes)
            self._movable.setVisible(self.task is SKETCH)
        self.panes["Sketch.main"].heading.setVisible(is_beside)
        self.is_history_level = is_wide and not self._is_network and self.task is SKETCH
        if self.is_history_level != was_level:
            self.rearranged.emit()

    def _place_line(self) -> None:
        """A line is a strip on top. A network's plan needs height, so it heads the right pane."""
        pane = self.panes[f"{self.task.title}.beside"]
        if self._is_network and self._line.parent() is not pane:
            pane.put_on_top(self._line)
        elif not self._is_network and self._line.parent() is not self.stage.parent():
            self._main_column.insertWidget(0, self._line)
        self._line.setVisible(self.task.shows_line)

    @property
    def _is_network(self) -> bool:
        return self._workspace.plane.network.graph.is_network

    def _choose(self, panel: QWidget) -> None:
        self.show_panel(panel)
        self.chosen.emit(panel)

    def _divided(self, task: str, part: str | Division, name: str = "") -> QWidget:
        if isinstance(part, str):
            return self._pane(f"{task}.{part}")
        names = (part.first, f"{task} main"), (part.second, f"{task} second")
        inner = (self._divided(task, own, name) for own, name in names)
        splitter = self._splitter(part.is_vertical, *inner)
        if part.holds_second:
            splitter.setStretchFactor(0, 1)
            self.panes[f"{task}.{part.second}"].heading.hide()
        scale = 1 if part.holds_second else 10  # proportions hold only above the least sizes
        self._restore(name or task, splitter, (scale * part.sizes[0], scale * part.sizes[1]))
        return splitter

    def _pane(self, name: str) -> Pane:
        pane = self.panes[name] = Pane(self._workspace)
        pane.chosen.connect(self.chosen)
        return pane

    def _splitter(self, is_vertical: bool, *parts: QWidget) -> QSplitter:
        orientation = Qt.Orientation.Vertical if is_vertical else Qt.Orientation.Horizontal
        splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=_HANDLE)
        for part in parts:
            splitter.addWidget(part)
        return splitter

    def _restore(self, name: str, splitter: QSplitter, sizes: tuple[int, int]) -> None:
        self._splitters[name] = splitter
        splitter.handle(1).setAutoFillBackground(True)
        if not splitter.restoreState(self._settings.layout(name)):
            splitter.setSizes(list(sizes))
