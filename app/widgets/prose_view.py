"""Headings, paragraphs and tables on the screen."""

import html
from collections.abc import Iterable

from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from ...graphics.drawing.palette import Palette
from ...graphics.text.prose import Block, Heading, Paragraph, Row
from .dialogs import passing_menu
from .table_views import offer_rows


class ProseView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.document().setDocumentMargin(8)
        self._shown = ""
        self._blocks: list[Block] = []

    def contextMenuEvent(self, e: QContextMenuEvent) -> None:
        menu = passing_menu(self)
        menu.addAction("Copy the selected text", self.copy)
        rows = [
            row
            for block in self._blocks
            for row in ([[], *block, []] if isinstance(block, list) else [[block.text]])
        ]
        offer_rows(self, menu, rows)
        menu.popup(e.globalPos())

    def show_blocks(self, blocks: Iterable[Block], colours: Palette) -> None:
        self._blocks = blocks = list(blocks)
        text = "".join(_html(block, colours) for block in blocks)
        if text != self._shown:
            self._shown, scrolled = text, self.verticalScrollBar().value()
            self.setHtml(text)
            self.verticalScrollBar().setValue(scrolled)


def _html(block: Block, colours: Palette) -> str:
    if isinstance(block, Heading):
        return f'<p style="margin: 10px 0 2px 0"><b>{html.escape(block.text)}</b></p>'
    if isinstance(block, Paragraph):
        style = f"margin: 4px 0; color: {colours[block.colour]}"
        return f'<p style="{style}">{html.escape(block.text)}</p>'
    heading = f'<tr style="background: {colours["grid"]}">{_cells(block[0])}</tr>'
    body = "".join(f"<tr>{_cells(row)}</tr>" for row in block[1:])
    return f'<table cellspacing="0" cellpadding="3">{heading}{body}</table>'


def _cells(row: Row) -> str:
    return "".join(
        f'<td align="{"right" if column else "left"}">{html.escape(str(cell))}</td>'
        for column, cell in enumerate(row)
    )
