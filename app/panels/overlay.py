"""The base of the panels that lie over the plots, so that they can come and go and resize none."""

from PySide6.QtCore import QEvent, QObject, QRect
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from ..document.panel import Panel
from ..document.workspace import Workspace


class OverlayPanel(Panel):
    def __init__(self, workspace: Workspace, stage: QWidget) -> None:
        """It lies over `stage`, and follows its size."""
        super().__init__(workspace)
        self._stage = stage
        self.setParent(stage.parentWidget())
        self.column.setContentsMargins(1, 1, 1, 1)
        self.hide()
        stage.installEventFilter(self)

    @property
    def room(self) -> QRect:
        return self._stage.geometry()

    def place(self) -> None:
        """Take its place within `room`."""
        raise NotImplementedError

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and not self.isHidden():
            self.place()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self.workspace.colours
        with QPainter(self) as painter:
            painter.setPen(QColor(colours["accent"]))
            painter.setBrush(QColor(colours["paper"]))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
