"""Qt's plain controls, with the habits that this window wants of them."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLabel, QWidget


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


def set_style(widget: QWidget, style: str) -> None:
    """Restyling is slow, so do it only when something changes."""
    if widget.styleSheet() != style:
        widget.setStyleSheet(style)
