"""Coloured paragraphs, each of which may end in links that do something."""

import html
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QFrame, QTextBrowser

from ...graphics.drawing.palette import Palette
from . import dialogs


class Offer(NamedTuple):
    title: str
    run: Callable[[], object]


class Statement(NamedTuple):
    text: str
    colour: str = "ink"
    offers: Sequence[Offer] = ()


class LinkedText(QTextBrowser):
    def __init__(self, gap: int = 4) -> None:
        """`gap` is the room (pixels) between two paragraphs."""
        super().__init__(openLinks=False)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setDocumentMargin(gap + 1)
        self._gap, self._shown = gap, ""
        self._offers: list[Offer] = []
        self.anchorClicked.connect(self._follow)

    def show_statements(self, statements: Sequence[Statement], colours: Palette) -> None:
        self._offers, paragraphs = [], []
        for text, colour, offers in statements:
            parts = [f'<span style="color: {colours[colour]}">{html.escape(text)}</span>']
            for offer in offers:
                title = html.escape(offer.title)
                style = f"color: {colours['accent']}"
                parts.append(f'<a href="{len(self._offers)}" style="{style}">{title}</a>')
                self._offers.append(offer)
            gap = self._gap * bool(paragraphs)
            paragraphs.append(f'<p style="margin: {gap}px 0 0 0">{" &nbsp;".join(parts)}</p>')
        if (markup := "".join(paragraphs)) != self._shown:
            self._shown = markup
            self.setHtml(markup)

    def size_within(self, width: int) -> tuple[int, int]:
        """The width and the height (pixels) that the text needs, if it may be so wide."""
        copy = self.document().clone()
        copy.setTextWidth(width)
        return min(math.ceil(copy.idealWidth()) + 2, width), math.ceil(copy.size().height())

    def _follow(self, link: QUrl) -> None:
        with dialogs.showing_errors(self):
            self._offers[int(link.toString())].run()
