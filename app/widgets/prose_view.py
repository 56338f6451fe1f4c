"""Headings, paragraphs and tables on the screen."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent, QTextOption
from PySide6.QtWidgets import QFrame, QTextBrowser

from ...graphics.drawing.palette import Palette
from ...graphics.text.as_html import as_html
from ...graphics.text.prose import Block, Rows
from .dialogs import temporary_menu
from .table_views import offer_rows


class ProseView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document().setDocumentMargin(8)
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # so that a wide table scrolls
        self._shown = ""
        self._blocks: list[Block] = []

    def contextMenuEvent(self, e: QContextMenuEvent) -> None:
        menu = temporary_menu(self)
        menu.addAction("Copy the selected text", self.copy)
        rows: Rows = []
        for block in self._blocks:
            rows.extend(([], *block, []) if isinstance(block, list) else ([block.text],))
        offer_rows(self, menu, rows)
        menu.popup(e.globalPos())

    def fit_height(self) -> None:
        """From now on, be as tall as the text, at any width."""
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = self.document().documentLayout()
        layout.documentSizeChanged.connect(lambda size: self.setFixedHeight(int(size.height()) + 1))

    def show_blocks(self, blocks: Iterable[Block], colours: Palette) -> None:
        self._blocks = blocks = list(blocks)
        text = as_html(blocks, colours)
        if text != self._shown:
            self._shown, scrolled = text, self.verticalScrollBar().value()
            self.setHtml(text)
            self.verticalScrollBar().setValue(scrolled)
