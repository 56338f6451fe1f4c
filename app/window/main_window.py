"""The main window, which only arranges its parts."""

from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent

from ...solver import Case
from ..document.paced_refresh import PacedRefresh
from ..panels.playback import PlaybackBar
from ..plane.surface import Surface
from ..widgets.menus import Menus
from .actions import PLAYBACK, PROFILE, TOOLBAR, menus_of
from .pages import pages_of
from .parts import Parts
from .tasks import PROTECT, REPORT, SKETCH
from .toolbar import Toolbar


class Window(Parts):
    def __init__(self, case: Case, path: Path | None = None) -> None:
        super().__init__(case, path)
        space = self.workspace
        self.menus = Menus(self, menus_of(self))
        self.toolbar = Toolbar(space, self.menus, TOOLBAR)
        self.playback = PlaybackBar(space, self.player, self.menus.buttons(PLAYBACK))
        for button in self.menus.buttons(PROFILE):
            self.profile.switches.addWidget(button)
        self._presentation = case.presentation
        self._arrange()
        self.bench.rearranged.connect(self._follow_arrangement)
        self._open_workspace()
        self.setAcceptDrops(True)

        PacedRefresh(space, self, self._refresh)
        self.document.history.indexChanged.connect(self._refresh)
        self.document.history.cleanChanged.connect(self._refresh)
        self.document.saved.connect(self._refresh)
        space.selected.connect(self._show_inspector)
        self.document.opened.connect(self._open_workspace)
        self.bench.turned.connect(self.drawer.shut)
        self.bench.chosen.connect(self.manual.note_use)
        space.ceiling_placed.connect(lambda: self.bench.show_panel(self.stroking))
        space.disturbed.connect(self._show_plane)
        self.document.changed.connect(self._show_underlay)
        space.revealed.connect(self._show_place)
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
        self.bench.remember()
        self.document.history.blockSignals(True)
        self.workspace.close()
        self.recovery.close()

    def _arrange(self) -> None:
        self.bench.fill(pages_of(self, self.playback))
        for page in self.bench.pages:
            self.manual.link(page.panel, page.manual)
        self.addToolBar(self.toolbar)
        self.setCentralWidget(self.bench)
        if not self.restoreGeometry(self.settings.layout("window")):
            self.resize((self.screen().availableSize() - QSize(8, 36)).boundedTo(QSize(1760, 990)))

    def _open_workspace(self) -> None:
        """A line with a survey is there to be protected, and any other to be sketched."""
        if any(pipe.profile for pipe in self.document.case.liquid_pipes):
            self.bench.show_panel(self.profile, PROTECT)
        else:
            self.bench.turn_to(SKETCH)

    def _show_plane(self) -> None:
        if not self.plane.isVisible():
            self.bench.show_panel(self.plane, SKETCH)

    def _show_underlay(self) -> None:
        """A new datasheet is there to be drawn over, and a measured trace to be lined up."""
        before, self._presentation = self._presentation, self.document.case.presentation
        if self._presentation.picture and not before.picture:
            self._show_plane()
        if len(self._presentation.traces) > len(before.traces) and not self.history.isVisible():
            self.bench.show_panel(self.history)

    def _show_inspector(self) -> None:
        if not self.inspector.isVisible():
            self.bench.show_panel(self.inspector)

    def _show_place(self) -> None:
        """Bring the profile into view: beside the checks, if they are open."""
        if not self.profile.isVisible():
            self.bench.show_panel(self.profile, PROTECT, REPORT)
        self.profile.refresh_if_visible()

    def _follow_arrangement(self) -> None:
        self.history.is_beside_plane = self.bench.is_history_level
        self.history.refresh_if_visible()
        self.notices.is_sketching = self.bench.task is SKETCH
        self.notices.main_pane = self.bench.panes[f"{self.bench.task.title}.main"]
        self.notices.refresh()
        self._refresh()

    def _refresh(self) -> None:
        document = self.document
        name = document.path.name if document.path else document.case.title or "Untitled"
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Bergeron")
        if document.is_modified != self.isWindowModified():  # setting it redraws the title bar
            self.setWindowModified(document.is_modified)
        medium = document.case.medium
        self.menus.refresh()
        self.menus.restyle(self.workspace.colours["ink"], document.case.wording, medium.is_liquid)
        self.toolbar.refresh(self.bench.task)
        self.bench.refresh()
