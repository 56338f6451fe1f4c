"""The manual and the list of shortcuts, in a separate window."""

import re
from collections.abc import Iterator
from typing import TypeVar

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QAction, QImage, QKeySequence, QTextBlock, QTextCursor, QTextTable
from PySide6.QtWidgets import QApplication, QTextBrowser, QVBoxLayout, QWidget

from ...docs import FOLDER
from ..widgets.controls import push_button
from ..widgets.layouts import row_of

W = TypeVar("W", bound=QWidget)

CONTENTS = "index.md"
_WIDTH = 860
_KEYS_OUTSIDE_MENUS = {
    "Esc": "Drop a drag, a sketch, the probe or a picked route, or shut the findings",
    "Enter": "Finish a sketch",
    "Backspace": "Take back a sketch's last point",
    "Del": "Remove the picked points, or the part picked in the schematic",
    "Arrow keys": "Nudge the picked points",
}


class Manual:
    def __init__(self, window: QWidget) -> None:
        self._window, self._in_use = window, CONTENTS
        self._pages: dict[QWidget, str] = {}
        self.reader: ManualReader | None = None
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        # Focus that only comes back, as after a menu, says nothing of what the user turned to.
        connection = application.focusChanged.connect(lambda was, now: self.note_use(was and now))
        window.destroyed.connect(lambda: application.disconnect(connection))

    def link(self, panel: W, page: str) -> W:
        """Note the page that explains a panel, and return the panel."""
        self._pages[panel] = page
        return panel

    def explain(self) -> None:
        """Open the manual at the panel that was last used."""
        self.open(self._in_use)

    def open(self, page: str = CONTENTS) -> None:
        self._shown().go_to(page)

    def list_shortcuts(self) -> None:
        native = QKeySequence.SequenceFormat.NativeText
        keys = {
            action.shortcut().toString(native): action.text().replace("&", "").rstrip("…")
            for action in self._window.findChildren(QAction)
            if action.isVisible() and not action.shortcut().isEmpty()
        }
        rows = (f"| `{key}` | {what} |" for key, what in (keys | _KEYS_OUTSIDE_MENUS).items())
        table = "\n".join(("| Key | What it does |", "|---|---|", *rows))
        self._shown().show_text(f"# Shortcuts\n\n{table}\n")

    def note_use(self, widget: QWidget | None) -> None:
        while widget and widget not in self._pages:
            widget = widget.parentWidget()
        self._in_use = self._pages[widget] if widget else self._in_use

    def _shown(self) -> "ManualReader":
        self.reader = self.reader or ManualReader(self._window)
        self.reader.show()
        self.reader.raise_()
        return self.reader


class ManualReader(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._markdown = ""
        self.setWindowTitle("Bergeron manual")
        self.text, self.trail = QTextBrowser(openLinks=False), []
        self.text.setSearchPaths([str(FOLDER)])
        self.text.anchorClicked.connect(self._follow)
        self.back = push_button("Back", self._go_back)
        row = row_of(self.back, push_button("Contents", lambda: self.go_to(CONTENTS)))
        row.addStretch()
        column = QVBoxLayout(self)
        column.addLayout(row)
        column.addWidget(self.text)
        self.resize(_WIDTH + 100, min(parent.height(), 820))

    def changeEvent(self, event: QEvent) -> None:
        """A link keeps the colour that it was given, so another theme needs the page anew."""
        if event.type() == QEvent.Type.PaletteChange and self._markdown:
            scrolled = self.text.verticalScrollBar().value()
            self.show_text(self._markdown)
            self.text.verticalScrollBar().setValue(scrolled)

    def go_to(self, place: str) -> None:
        """Open a page, at a heading if `place` is like `window.md#the-profile`."""
        page, _, heading = place.partition("#")
        page = page or self.trail[-1].partition("#")[0]
        self.trail.append(f"{page}#{heading}".rstrip("#"))
        self.show_text((FOLDER / page).read_text(encoding="utf-8"))
        for block in self._blocks():
            if block.blockFormat().headingLevel() and slug(block.text()) == heading:
                top = self.text.document().documentLayout().blockBoundingRect(block).top()
                self.text.verticalScrollBar().setValue(round(top))

    def show_text(self, markdown: str) -> None:
        self._markdown = markdown
        self.text.setMarkdown(markdown)
        self.back.setEnabled(len(self.trail) > 1)
        document = self.text.document()
        document.setDocumentMargin(18)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setCellPadding(5)
                style.setBorderCollapse(True)
                table.setFormat(style)
        for block in self._blocks():
            self._format_block(block)

    def _format_block(self, block: QTextBlock) -> None:
        """Give a heading its margins, and scale pictures to the page."""
        cursor, style, document = QTextCursor(block), block.blockFormat(), self.text.document()
        if style.headingLevel():
            style.setTopMargin(16)
            style.setBottomMargin(6)
            cursor.setBlockFormat(style)
        for piece in (piece for piece in block.textFormats() if piece.format.isImageFormat()):
            name, ratio = piece.format.toImageFormat().name(), self.devicePixelRatioF()
            room = _WIDTH * (0.45 if cursor.currentTable() else 1) * ratio
            picture = QImage(str(FOLDER / name))
            picture = picture.scaledToWidth(round(room), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
            document.addResource(document.ResourceType.ImageResource, QUrl(name), picture)
            document.markContentsDirty(block.position(), block.length())

    def _blocks(self) -> Iterator[QTextBlock]:
        document = self.text.document()
        return map(document.findBlockByNumber, range(document.blockCount()))

    def _follow(self, link: QUrl) -> None:
        if link.isRelative():
            self.go_to(link.toString())

    def _go_back(self) -> None:
        self.trail.pop()
        self.go_to(self.trail.pop())


def slug(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
