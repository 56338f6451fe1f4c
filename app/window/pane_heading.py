"""The row over a pane: the names of its pages, as many as there is room for, and a caption."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolButton, QWidget

from ...graphics.drawing.palette import Palette
from ..widgets.controls import ShrinkingLabel, set_style
from ..widgets.layouts import row_of
from ..widgets.menus import fill_on_opening
from ..widgets.tips import as_tip

_LEAST_CAPTION = 170  # pixels: in less, a caption would be cut to nonsense
_MARGINS = 9  # pixels, of the row
_NAMES = """
QToolButton {{ color: {muted}; padding: 2px 1px 1px 1px; border: none;
    border-bottom: 2px solid transparent; }}
QToolButton:hover, QToolButton:focus {{ color: {accent}; }}
QToolButton:checked {{ color: {ink}; border-bottom-color: {line}; }}
"""


class PaneHeading(QWidget):
    picked = Signal(str)
    """The user has clicked the page with this title."""

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[str, QToolButton] = {}
        self.more, self.caption = _name("More ▾"), ShrinkingLabel(0)
        self._purposes: Mapping[str, str] = {}
        self._current, self._needs_caption = "", False
        self._menu = QMenu(self, toolTipsVisible=True)
        fill_on_opening(self._menu, self._list_the_rest)
        self.more.clicked.connect(
            lambda: self._menu.popup(self.more.mapToGlobal(self.more.rect().bottomLeft()))
        )
        self.caption.setContentsMargins(10, 0, 0, 0)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._row = row_of(self.more, self.caption, stretches=(0, 1), spacing=0)
        self._row.setContentsMargins(3, 0, _MARGINS - 3, 0)
        self._row.addStretch()
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def offer(self, purposes: Mapping[str, str], current: str, colours: Palette) -> None:
        """`purposes` says what each page is for, by its title."""
        if list(purposes) != list(self.names):
            self._make_names(list(purposes))
        self._purposes, self._current = purposes, current
        for title, name in self.names.items():
            name.setChecked(title == current)
            name.setToolTip(purposes[title])
        line = colours["accent"] if len(purposes) > 1 else "transparent"
        set_style(self, _NAMES.format(**{**colours, "line": line}))

    def describe(self, text: str, colour: str, is_needed: bool) -> None:
        """Caption the page on show. A caption that `is_needed` takes its room from the names."""
        self._needs_caption = is_needed
        self.caption.setText(text)
        self.caption.setToolTip(as_tip(text))
        set_style(self.caption, f"QLabel {{ color: {colour}; font-style: italic; }}")
        self._share_room()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_room()

    def _make_names(self, titles: list[str]) -> None:
        for name in self.names.values():
            name.hide()
            self._row.removeWidget(name)
            name.deleteLater()
        self.names = {title: _name(title) for title in titles}
        for index, (title, name) in enumerate(self.names.items()):
            name.setCheckable(True)
            name.clicked.connect(lambda _=False, title=title: self.picked.emit(title))
            self._row.insertWidget(index, name)

    def _share_room(self) -> None:
        """The page on show is always named, and then the others in their order."""
        if not self.names:
            return
        widths = {title: name.sizeHint().width() for title, name in self.names.items()}
        room = self.width() - _MARGINS - _LEAST_CAPTION * self._needs_caption
        shown, spare = list(widths), room - sum(widths.values())
        if spare < 0 and len(shown) > 1:
            spare -= self.more.sizeHint().width()
            for title in reversed(widths):
                if spare < 0 and title != self._current:
                    shown.remove(title)
                    spare += widths[title]
        for title, name in self.names.items():
            name.setVisible(title in shown)
        self.more.setVisible(len(shown) < len(widths))
        self.more.setToolTip(", ".join(title for title in widths if title not in shown))
        self.caption.setVisible(self._needs_caption or spare >= _LEAST_CAPTION)

    def _list_the_rest(self, menu: QMenu) -> None:
        for title in (title for title, name in self.names.items() if name.isHidden()):
            action = menu.addAction(title, lambda title=title: self.picked.emit(title))
            action.setToolTip(self._purposes[title])


def _name(text: str) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return button
