"""The tab itself, whose switch selects a page."""

from PySide6.QtWidgets import QButtonGroup, QStackedWidget, QToolButton

from ...document.panel import Panel
from ...document.workspace import Workspace
from ...widgets.controls import ShrinkingLabel, set_style
from ...widgets.layouts import row_of
from .criteria import CriteriaPage
from .pressures import PressuresPage
from .ranges import RangesPage
from .tornado import TornadoPage

PAGES = {
    "Criteria": CriteriaPage,
    "Pressures": PressuresPage,
    "Ranges": RangesPage,
    "Tornado": TornadoPage,
}
"""Each page is a `Panel`, which is made from the workspace alone, and has a `hint`."""


class ChecksPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.pages: dict[str, Panel] = {title: page(workspace) for title, page in PAGES.items()}
        self.buttons = {title: QToolButton() for title in PAGES}
        self.state = ShrinkingLabel(40)
        self._shown, switch = QStackedWidget(), QButtonGroup(self)
        for title, page in self.pages.items():
            self.buttons[title].setText(title)
            self.buttons[title].setCheckable(True)
            switch.addButton(self.buttons[title], self._shown.addWidget(page))
        switch.idClicked.connect(self._shown.setCurrentIndex)
        switch.idClicked.connect(self.refresh_if_visible)
        row = row_of(*self.buttons.values(), spacing=2)
        row.addSpacing(8)
        row.addWidget(self.state, stretch=1)
        self.stack(row, self._shown, stretched=[self._shown])
        self.open("Criteria")

    def open(self, title: str) -> None:
        self.buttons[title].click()

    def refresh(self) -> None:
        space = self.workspace
        for title, page in self.pages.items():
            is_offered = space.case.medium.is_liquid or not page.is_hydraulic
            self.buttons[title].setVisible(is_offered)
            if not is_offered and page is self._shown.currentWidget():
                self.open("Criteria")
        text, role = self._state()
        self.state.setText(text)
        set_style(self.state, f"QLabel {{ color: {space.colours[role]}; }}")

    def _state(self) -> tuple[str, str]:
        """What the pages are of, or why they are out of date, and the colour in which to say it."""
        space = self.workspace
        if space.whole_study and space.ranges.is_pending:
            return "As entered; trying the ranges…", "muted"
        if study := space.whole_study:
            count = len(study.design.outcomes)
            scope = f"The worst of {count} design scenarios. " * (count > 1)
            return scope + getattr(self._shown.currentWidget(), "hint", ""), "muted"
        if (
            space.live.is_busy
            or space.scenarios.is_busy
            or space.ranges.is_busy
            or space.document.in_gesture
        ):
            return "Out of date: checking…", "caution"
        return "OUT OF DATE: there is no verdict on the case as it stands.", "danger"
