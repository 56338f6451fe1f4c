"""The findings and the criteria, in a drawer that opens over the plots and resizes none."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from ...document.workspace import Workspace
from ...widgets.linked_text import LinkedText, Offer, Statement
from ..checks.criteria import CriteriaPage
from ..overlay import OverlayPanel
from .bar import VerdictBar
from .statements import VerdictStatements

_CRITERIA_HEIGHT = 230  # pixels


class VerdictDrawer(OverlayPanel):
    def __init__(
        self, workspace: Workspace, statements: VerdictStatements, bar: VerdictBar, stage: QWidget
    ) -> None:
        super().__init__(workspace, stage)
        self._statements, self._bar, self._shows_notes = statements, bar, False
        self._had_focus: QWidget | None = None
        self.findings, self.criteria = LinkedText(), CriteriaPage(workspace)
        self.stack(self.findings, self.criteria, stretched=[self.criteria])
        bar.toggled.connect(self.toggle)
        workspace.revealed.connect(self.shut)
        workspace.document.opened.connect(self.shut)

    def toggle(self) -> None:
        self._bar.is_open = is_open = self.isHidden()
        if is_open:
            self._had_focus = self.window().focusWidget()
        elif self.isAncestorOf(self.window().focusWidget() or self._bar):
            self._return_focus()
        self.setVisible(is_open)
        self._bar.refresh()
        if is_open:
            self.findings.setFocus()

    def shut(self) -> None:
        if not self.isHidden():
            self.toggle()

    def refresh(self) -> None:
        statements = self._statements
        shown = [*statements.concerns(), *statements.grounds()]
        if notes := statements.notes():
            count = f"{len(notes)} note{'s' * (len(notes) > 1)}"
            fold = Offer(f"{'Hide' if self._shows_notes else 'Show'} {count}", self._fold)
            shown += [Statement("", offers=[fold]), *notes * self._shows_notes]
        self.findings.show_statements(shown or [statements.badge()], self.workspace.colours)
        self.place()

    def place(self) -> None:
        room = self.room
        needed = self.findings.size_within(room.width() - 24)[1]
        self.findings.setFixedHeight(min(needed, room.height() // 2))
        height = min(self.findings.height() + _CRITERIA_HEIGHT, room.height())
        self.setGeometry(room.left(), room.bottom() + 1 - height, room.width(), height)
        self.raise_()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.shut()
        else:
            event.ignore()

    def _return_focus(self) -> None:
        """The widget that had it may be gone, with its form."""
        if self._had_focus in self.window().findChildren(QWidget) and self._had_focus:
            self._had_focus.setFocus()

    def _fold(self) -> None:
        self._shows_notes = not self._shows_notes
        self.refresh()
