"""A note that floats over a canvas, with buttons that each take one click. It resizes nothing."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QEnterEvent, QMouseEvent
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QLabel,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..widgets.controls import push_button

_MARGIN = 10
_AXIS = 60  # pixels at the left and the foot of a canvas, which the bar leaves clear


class OfferBar(QFrame):
    dismissed = Signal()

    def __init__(self, canvas: QWidget) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.note = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        close = QToolButton(autoRaise=True)
        close.setText("×")
        close.setToolTip("Dismiss")
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        close.clicked.connect(self.dismissed)
        top, self._buttons, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.note, 1)
        top.addWidget(close, alignment=Qt.AlignmentFlag.AlignTop)
        column.setContentsMargins(8, 3, 3, 5)
        column.setSpacing(2)
        column.addLayout(top)
        column.addLayout(self._buttons)
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setAutoFillBackground(True)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        canvas.installEventFilter(self)
        self.hide()

    def offer(self, choices: Mapping[str, Callable[[], object]]) -> None:
        while item := self._buttons.takeAt(0):
            if old := item.widget():
                old.hide()
                old.deleteLater()
        if choices:
            self._buttons.addWidget(lead := QLabel("Or choose"))
            lead.show()
        for title, choose in choices.items():
            button = push_button(title.replace("&", "&&"), choose)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            self._buttons.addWidget(button)
            button.show()
        self._buttons.addStretch()

    def say(self, text: str) -> None:
        self.note.setText(text)
        self._place()
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and self.isVisible():
            self._place()
        return False

    def enterEvent(self, event: QEnterEvent) -> None:
        QApplication.sendEvent(self._canvas, QEvent(QEvent.Type.Leave))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A press on the bar is not for the canvas behind it."""

    def _place(self) -> None:
        """At the bottom right, where strokes seldom start and the épure seldom goes."""
        room = self._canvas.width() - _AXIS - 2 * _MARGIN
        text = min(self.note.fontMetrics().horizontalAdvance(self.note.text()) + 50, 560)
        width = min(max(text, self._buttons.sizeHint().width() + 16), room)
        height = self.heightForWidth(width)
        left, top = _AXIS + room - width, self._canvas.height() - _AXIS + _MARGIN - height
        self.setGeometry(left, top, width, height)
