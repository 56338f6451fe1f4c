"""Qt's plain controls, with the habits that this window wants of them."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import (
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QWidget

from ...graphics.drawing.wrapping import shortened

_Key = QKeySequence.StandardKey
_OF_TEXT = _Key.SelectAll, _Key.Copy, _Key.Cut


class Menu(QComboBox):
    """A drop-down list that the wheel scrolls past, so that scrolling a form changes nothing."""

    def __init__(self, options: tuple[str, ...] | list[str]) -> None:
        super().__init__()
        self.addItems(list(options))
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)

    def offer(self, options: list[str]) -> None:
        """The choice stays, if it is still on offer."""
        if options != [self.itemText(row) for row in range(self.count())]:
            chosen = self.currentText()
            self.clear()
            self.addItems(options)
            self.setCurrentText(chosen)

    def wheelEvent(self, e: QWheelEvent) -> None:
        e.ignore()


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    """A label that never takes a user's words for markup."""
    label = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


class ShrinkingLabel(QLabel):
    """Plain text on one line, which is cut short rather than widen the window."""

    def __init__(self, least_width: int) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self._least_width = least_width

    @property
    def visible_text(self) -> str:
        metrics, width = self.fontMetrics(), self.contentsRect().width()
        return shortened(
            self.text(), metrics.height(), width, lambda text, _: metrics.horizontalAdvance(text)
        )

    def minimumSizeHint(self) -> QSize:
        whole = super().minimumSizeHint()
        return QSize(min(whole.width(), self._least_width), whole.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.drawText(self.contentsRect(), Qt.AlignmentFlag.AlignVCenter, self.visible_text)


def set_style(widget: QWidget, style: str) -> None:
    """Restyling is slow, so do it only when something changes."""
    if widget.styleSheet() != style:
        widget.setStyleSheet(style)


class TextBox(QLineEdit):
    """It keeps the focus after Enter, and so leaves the window the shortcuts that it cannot use."""

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if is_offer and isinstance(event, QKeyEvent) and self._leaves(event):
            event.ignore()
            return True
        return super().event(event)

    def _leaves(self, event: QKeyEvent) -> bool:
        if event.matches(_Key.Undo) or event.matches(_Key.Redo):
            return not (self.isModified() or self.isRedoAvailable())
        if event.matches(_Key.Paste):
            return len(QGuiApplication.clipboard().text().strip().splitlines()) != 1
        is_command = event.modifiers() == Qt.KeyboardModifier.ControlModifier
        is_letter = Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
        return is_command and is_letter and not any(map(event.matches, _OF_TEXT))
