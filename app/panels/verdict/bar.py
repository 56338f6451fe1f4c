"""The verdict in two lines, whose height never changes."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QSizePolicy, QToolButton

from ...document.panel import Panel
from ...document.workspace import Workspace
from ...widgets import dialogs
from ...widgets.controls import ShrinkingLabel, set_style
from ...widgets.layouts import row_of
from ...widgets.linked_text import Offer, Statement
from ...widgets.tips import as_tip
from .statements import VerdictStatements
from .status import StatusLine

_LINK = "QToolButton {{ color: {accent}; border: none; padding: 0 4px; }}"
_BADGE = (
    "QToolButton {{ color: {colour}; background: {paper}; font-weight: bold; padding: 0 5px; "
    "border: 1px solid {colour}; border-radius: 4px; }}"
)


class VerdictBar(Panel):
    """The word, the weightiest concern and how many more there are. The figures are below."""

    toggled = Signal()
    """The user wants the drawer opened, or shut."""

    def __init__(
        self, workspace: Workspace, statements: VerdictStatements, hint: Callable[[], str]
    ) -> None:
        """`hint` gives what to do next, for a case that is too bare to be judged."""
        super().__init__(workspace)
        self._statements, self._hint = statements, hint
        self._offer: Offer | None = None
        self.is_open = False
        self.badge, self.link, self.more = QToolButton(), QToolButton(), QToolButton()
        self.headline, self.status = ShrinkingLabel(60), StatusLine(workspace)
        for button in (self.badge, self.link, self.more):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for button in (self.badge, self.more):
            button.setToolTip("Open or shut the findings and the criteria (Ctrl+K)")
            button.clicked.connect(self.toggled)
        self.link.clicked.connect(self._take_offer)
        row = row_of(self.badge, self.headline, self.link, spacing=6)
        row.addStretch()
        row.addWidget(self.more)
        row.setContentsMargins(4, 2, 4, 0)
        self.stack(row, self.status)
        line = self.fontMetrics().height() + 3
        self.badge.setFixedHeight(line + 1)
        self.status.setFixedHeight(line)
        self.setFixedHeight(2 * line + 4)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        workspace.changed.connect(self._show_badge)  # at once: it must never be of an older case

    def refresh(self) -> None:
        space, statements = self.workspace, self._statements
        is_bare = not (space.case.devices or space.document.error)
        concerns = [] if is_bare and not space.whole_study else statements.concerns()
        idle = Statement(self._hint(), "accent" if is_bare else "muted")
        text, colour, offers = next(iter(concerns), None) or next(statements.grounds(), idle)
        self.headline.setText(text)
        self.headline.setToolTip(as_tip(text))
        set_style(self.headline, f"QLabel {{ color: {space.colours[colour]}; }}")
        self._offer = next(iter(offers), None)
        self.link.setVisible(bool(self._offer))
        self.link.setText(self._offer.title if self._offer else "")
        more = f"{len(concerns) - 1} more" if concerns[1:] else "Criteria and findings"
        self.more.setText("Shut ▾" if self.is_open else f"{more} ▴")
        for button in (self.link, self.more):
            set_style(button, _LINK.format(**space.colours))
        self._show_badge()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self.toggled.emit()

    def _show_badge(self) -> None:
        colours, (text, colour, _) = self.workspace.colours, self._statements.badge()
        self.badge.setText(text)
        set_style(self.badge, _BADGE.format(colour=colours[colour], paper=colours["paper"]))

    def _take_offer(self) -> None:
        if self._offer:
            with dialogs.showing_errors(self):
                self._offer.run()
