"""The base class of the window's panels."""

from collections.abc import Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLayout, QVBoxLayout, QWidget

from .paced_refresh import LONG_LAG, PacedRefresh
from .workspace import Workspace


class Panel(QWidget):
    """A view of the workspace, which does no work while it is hidden."""

    is_hydraulic = False
    """Whether the panel is offered only for a liquid."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        PacedRefresh(workspace, self, self.refresh_if_visible, lambda: self.lag)

    @property
    def lag(self) -> int:
        """The milliseconds by which the panel may lag a drag, so that the dragged one is first."""
        return LONG_LAG

    def stack(self, *parts: QWidget | QLayout, stretched: Sequence[QWidget] = ()) -> None:
        """Add widgets and rows from top to bottom. The `stretched` ones share the spare height."""
        for part in parts:
            if isinstance(part, QLayout):
                self.column.addLayout(part)
            else:
                self.column.addWidget(part, stretch=int(part in stretched))

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_if_visible(self) -> None:
        if self.isVisible() and (self.workspace.case.medium.is_liquid or not self.is_hydraulic):
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh_if_visible()
