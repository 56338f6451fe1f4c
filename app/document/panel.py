"""What every part of the window has in common."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from .pacing import LOOSELY, Follower
from .workspace import Workspace


class Panel(QWidget):
    """Shows some side of the workspace, and does no work while it is hidden."""

    is_hydraulic = False
    """Whether it is only for a liquid."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        Follower(workspace, self, self.refresh_if_visible, lambda: self.lag)

    @property
    def lag(self) -> int:
        """The milliseconds by which it may trail a drag, so that what is dragged shows first."""
        return LOOSELY

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_if_visible(self) -> None:
        if self.isVisible() and (self.workspace.case.medium.is_liquid or not self.is_hydraulic):
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_if_visible()
