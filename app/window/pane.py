"""A pane shows one of its pages. Its heading names the others."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from ..document.workspace import Workspace
from ..panels.checks.check_page import CheckPage
from .pane_heading import PaneHeading

_LEAST_SIZE = 220, 96  # pixels, whatever it shows, so that no page pushes its neighbours aside


class WindowPage(NamedTuple):
    title: str
    panel: QWidget
    purpose: str
    """What it shows or does, in a phrase. It may name the medium's terms, as `{-head}`."""
    manual: str
    """The place in the manual that explains it."""
    panes: str
    """The panes that offer it, such as `Sketch.beside Protect.below`: one in each workspace."""


class Pane(QWidget):
    chosen = Signal(QWidget)
    """The user has turned to this panel."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.pages: list[WindowPage] = []
        self._wanted: WindowPage | None = None
        self._held: QWidget | None = None
        self.heading = PaneHeading()
        self.heading.picked.connect(self._turn_to)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(0)
        self._column.addWidget(self.heading)
        self.setMinimumSize(*_LEAST_SIZE)

    @property
    def offered(self) -> list[WindowPage]:
        """The pages that suit the case's medium."""
        is_liquid = self._workspace.case.medium.is_liquid
        return [p for p in self.pages if is_liquid or not getattr(p.panel, "is_hydraulic", False)]

    @property
    def page(self) -> WindowPage:
        offered = self.offered
        return self._wanted if self._wanted and self._wanted in offered else offered[0]

    def prefer(self, page: WindowPage) -> None:
        """Show this page from the next `refresh` on, whenever it is offered."""
        self._wanted = page

    def put_on_top(self, widget: QWidget) -> None:
        self._column.insertWidget(0, widget)

    def refresh(self) -> None:
        """Take the page's panel, which another workspace may hold, and caption it."""
        space, page = self._workspace, self.page
        if page.panel is not self._held or page.panel.parent() is not self:
            if self._held and self._held.parent() is self:
                if self._held.isAncestorOf(self.window().focusWidget() or self):
                    self.setFocus()  # or Qt would pass it to a field
                self._held.hide()
            self._held = page.panel
            self._column.addWidget(page.panel, stretch=1)
            page.panel.show()
        purposes = {each.title: space.case.wording.fill(each.purpose) for each in self.offered}
        self.heading.offer(purposes, page.title, space.colours)
        check = page.panel.caption if isinstance(page.panel, CheckPage) else None
        text, role = check or (purposes[page.title], "muted")
        self.heading.describe(text, space.colours[role], is_needed=bool(check))

    def _turn_to(self, title: str) -> None:
        self.prefer(next(page for page in self.offered if page.title == title))
        self.refresh()
        self.chosen.emit(self.page.panel)
