"""A pane shows one of its pages. Its title is the menu of the others."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton, QVBoxLayout, QWidget

from ..document.workspace import Workspace
from ..panels.checks.check_page import CheckPage
from ..widgets.controls import ShrinkingLabel, set_style
from ..widgets.layouts import row_of
from ..widgets.menus import fill_on_opening
from ..widgets.tips import as_tip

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
        self.title, self.caption = QToolButton(autoRaise=True), ShrinkingLabel(0)
        self.title.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.title.clicked.connect(self._offer_pages)
        font = self.title.font()
        font.setBold(True)
        self.title.setFont(font)
        self._menu = QMenu(self, toolTipsVisible=True)
        self._choices = QActionGroup(self)
        fill_on_opening(self._menu, self._fill_menu)
        self.heading = QWidget()
        self.heading.setLayout(row := row_of(self.title, self.caption, stretches=(0, 1), spacing=4))
        row.setContentsMargins(3, 0, 6, 0)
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
        has_others = len(self.offered) > 1
        self.title.setText(page.title + " ▾" * has_others)
        self.title.setToolTip("Choose what this pane shows" * has_others)
        text, role = space.case.wording.fill(page.purpose), "muted"
        if isinstance(page.panel, CheckPage):
            text, role = page.panel.caption
        self.caption.setText(text)
        self.caption.setToolTip(as_tip(text))
        set_style(self.caption, f"QLabel {{ color: {space.colours[role]}; }}")

    def _offer_pages(self) -> None:
        self.chosen.emit(self.page.panel)
        if len(self.offered) > 1:
            self._menu.popup(self.title.mapToGlobal(self.title.rect().bottomLeft()))

    def _fill_menu(self, menu: QMenu) -> None:
        for page in self.offered:
            action = menu.addAction(page.title, partial(self._turn_to, page))
            action.setToolTip(self._workspace.case.wording.fill(page.purpose))
            action.setCheckable(True)
            action.setActionGroup(self._choices)
            action.setChecked(page is self.page)

    def _turn_to(self, page: WindowPage) -> None:
        self.prefer(page)
        self.refresh()
        self.chosen.emit(page.panel)
