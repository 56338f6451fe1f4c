"""The main window, which only arranges its parts."""

from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QSplitter, QWidget

from ...solver import Case
from ..document.paced_refresh import PacedRefresh
from ..document.panel import Panel
from ..panels.playback import PlaybackBar
from ..plane.surface import Surface
from ..widgets.layouts import stacked
from ..widgets.menus import Menus
from .actions import PLAYBACK, PROFILE, TOOLBAR, menus_of
from .parts import Parts


class Window(Parts):
    def __init__(self, case: Case, path: Path | None = None) -> None:
        super().__init__(case, path)
        space = self.workspace
        self.menus = Menus(self, menus_of(self))
        self.playback = PlaybackBar(space, self.menus.buttons(PLAYBACK))
        self._splitters: dict[str, QSplitter] = {}
        for button in self.menus.buttons(PROFILE):
            self.profile.switches.addWidget(button)
        self._arrange()
        self._hydraulic_panels = [panel for panel in self.findChildren(Panel) if panel.is_hydraulic]
        self._choose_main_view()
        self.setAcceptDrops(True)

        PacedRefresh(space, self, self._refresh)
        self.document.history.indexChanged.connect(self._refresh)
        self.document.history.cleanChanged.connect(self._refresh)
        self.document.saved.connect(self._refresh)
        space.selected.connect(lambda: self.side_tabs.setCurrentWidget(self.inspector))
        self.document.opened.connect(self._choose_main_view)
        self.left_tabs.currentChanged.connect(self.history.refresh_if_visible)
        space.ceiling_placed.connect(lambda: self.tabs.setCurrentWidget(self.stroking))
        space.revealed.connect(self._show_place)
        self.notices.checks_asked.connect(self._show_checks)
        self.player.followed.connect(lambda: self.side_tabs.setCurrentWidget(self.points))
        for surface in self.findChildren(Surface):
            surface.export_asked.connect(self.outputs.export_chart)
        self.plane.canvas.setFocus()
        space.live.solve()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Defer the import, since the application dragged from waits until this returns."""
        dropped, copy = event.mimeData(), QMimeData()
        copy.setUrls(dropped.urls())
        copy.setText(dropped.text())
        if dropped.hasImage():
            copy.setImageData(dropped.imageData())
        QTimer.singleShot(0, self, lambda: self.importer.take(copy))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_discard())
        if not event.isAccepted():
            return
        self.settings.remember_axes(self.workspace.view.axes)
        self.settings.remember("layout/window", self.saveGeometry())
        for name, splitter in self._splitters.items():
            self.settings.remember(f"layout/{name}", splitter.saveState())
        self.document.history.blockSignals(True)
        self.workspace.close()
        self.recovery.close()

    def _arrange(self) -> None:
        bar = self.addToolBar("Tools")
        bar.setMovable(False)
        bar.setIconSize(QSize(20, 20))
        bar.toggleViewAction().setVisible(False)
        for group in TOOLBAR:
            for button in self.menus.buttons(group):
                slot, action = bar.addWidget(button), button.defaultAction()
                action.visibleChanged.connect(lambda a=action, s=slot: s.setVisible(a.isVisible()))
            bar.addSeparator()
        bar.addWidget(self.axes)

        diagrams = self._split("diagrams", {self.left_tabs: 620, self.tabs: 440})
        below = stacked(self.playback, self.timeline, stretched=self.timeline)
        rows = self._split("rows", {diagrams: 600, below: 110}, is_vertical=True)
        rows.setStretchFactor(0, 1)
        side = stacked(self.side_tabs, self.criteria, stretched=self.side_tabs)
        main = stacked(self.scenario_strip, self.schematic, rows, self.notices, stretched=rows)
        sides = self._split("sides", {side: 290, main: 1060})
        sides.setStretchFactor(1, 1)
        self.setCentralWidget(sides)
        self.setStatusBar(self.status)
        if not self.restoreGeometry(self.settings.layout("window")):
            self.resize((self.screen().availableSize() - QSize(8, 36)).boundedTo(QSize(1560, 960)))

    def _split(self, name: str, sizes: dict[QWidget, int], is_vertical: bool = False) -> QSplitter:
        orientation = Qt.Orientation.Vertical if is_vertical else Qt.Orientation.Horizontal
        splitter = self._splitters[name] = QSplitter(orientation, childrenCollapsible=False)
        for widget in sizes:
            splitter.addWidget(widget)
        splitter.handle(1).setAutoFillBackground(True)
        if not splitter.restoreState(self.settings.layout(name)):
            splitter.setSizes(list(sizes.values()))
        return splitter

    def _choose_main_view(self) -> None:
        self.enlarge_profile(any(pipe.profile for pipe in self.document.case.liquid_pipes))

    def _show_checks(self, page: str) -> None:
        self.checks.open(page)
        self.left_tabs.setCurrentWidget(self.checks)

    def _show_place(self) -> None:
        """Bring the profile into view: beside the checks, if they are open."""
        if self.workspace.case.medium.is_liquid:
            if self.checks.isVisible():
                self.enlarge_profile(False)
                self.menus.refresh()
            self.tabs_of(self.profile).setCurrentWidget(self.profile)
            self.profile.refresh()

    def _refresh(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.case.title or "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Bergeron")
        if document.is_modified != self.isWindowModified():  # setting it redraws the title bar
            self.setWindowModified(document.is_modified)
        medium = document.case.medium
        self.menus.refresh()
        self.menus.restyle(self.workspace.colours["ink"], document.case.wording, medium.is_liquid)
        for panel in self._hydraulic_panels:
            tabs = self.tabs_of(panel)
            if tabs.isTabVisible(tabs.indexOf(panel)) != medium.is_liquid:
                tabs.setTabVisible(tabs.indexOf(panel), medium.is_liquid)
