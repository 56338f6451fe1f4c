"""Qt's standard controls, adapted for this window."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QComboBox, QLabel, QLineEdit, QPushButton, QWidget

from ...graphics.drawing.wrapping import shortened

_Key = QKeySequence.StandardKey
_TEXT_SHORTCUTS = _Key.SelectAll, _Key.Copy, _Key.Cut


class DropDown(QComboBox):
    """A drop-down list that the wheel scrolls past, so that scrolling a form changes nothing."""

    def __init__(self, options: Sequence[str] = ()) -> None:
        super().__init__()
        self.addItems(list(options))
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(4)

    def offer(self, options: list[str]) -> None:
        """Replace the options. The current choice is kept if it is still among them."""
        if options != [self.itemText(row) for row in range(self.count())]:
            chosen = self.currentText()
            self.clear()
            self.addItems(options)
            self.setCurrentText(chosen)

    def wheelEvent(self, e: QWheelEvent) -> None:
        e.ignore()


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    """A label that never interprets a user's text as markup."""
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
            painter.drawText(self.contentsRect(), self.alignment(), self.visible_text)


class _NoteLabel(QLabel):
    """It keeps the height that it has once needed, so that a chart beside it holds still."""

    def setText(self, text: str) -> None:
        if self.isVisible() and text != self.text():
            needed = max(self.heightForWidth(self.width()), 0)  # it may have been given more
            self.setMinimumHeight(min(self.height(), needed))
        super().setText(text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self.setMinimumHeight(0)


def note_label(text: str = "") -> QLabel:
    """A wrapped label with margins, for the note below a chart or a table."""
    label = _NoteLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setContentsMargins(6, 3, 6, 3)
    return label


def push_button(text: str, run: Callable[[], object], tip: str = "") -> QPushButton:
    button = QPushButton(text)
    button.setToolTip(tip)
    button.clicked.connect(lambda: run())  # without the signal's `checked`
    return button


def set_style(widget: QWidget, style: str) -> None:
    """Set a style sheet only if it differs, since restyling is slow."""
    if widget.styleSheet() != style:
        widget.setStyleSheet(style)


class TextBox(QLineEdit):
    """A text field that passes on to the window the shortcuts that it has no use for."""

    def event(self, event: QEvent) -> bool:
        is_shortcut = event.type() == QEvent.Type.ShortcutOverride
        if is_shortcut and isinstance(event, QKeyEvent) and self._passes_on(event):
            event.ignore()
            return True
        return super().event(event)

    def _passes_on(self, event: QKeyEvent) -> bool:
        if event.matches(_Key.Undo) or event.matches(_Key.Redo):
            return not (self.isModified() or self.isRedoAvailable())
        if event.matches(_Key.Paste):
            return len(QApplication.clipboard().text().strip().splitlines()) != 1
        is_command = event.modifiers() == Qt.KeyboardModifier.ControlModifier
        is_letter = Qt.Key.Key_A <= event.key() <= Qt.Key.Key_Z
        return is_command and is_letter and not any(map(event.matches, _TEXT_SHORTCUTS))
