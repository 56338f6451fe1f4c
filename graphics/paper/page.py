"""Figures set on a page with their axes, title and footnote. Sizes are in pixels, as on screen."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..drawing.figure import Axis, Figure, Pen, Segments
from ..drawing.layout import FigureLayout, Frame, Shape, TextShape, lay_out, outline_of
from ..drawing.wrapping import shortened, wrapped
from .fonts import measure

_TICKS, _TITLES, _HEADING, _FOOTNOTE = 12.0, 13.0, 14.0, 11.5
_EDGE, _GAP, _LEADING = 3.0, 14.0, 1.3
_PLATE_SHARES = (0.56, 0.44)
_MOST_FOR_NAMES = 0.36  # of the page's width


class PagePanel(NamedTuple):
    """A laid-out figure, whose top left corner lies at `left` and `top`."""

    left: float
    top: float
    frame: Frame
    sheet: FigureLayout


@dataclass
class Page:
    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    """The axes and the lettering, which lie beneath the panels."""
    panels: list[PagePanel] = field(default_factory=list)


def compose(
    figures: list[Figure], width: float, height: float, title: str = "", footnote: str = ""
) -> Page:
    """Set figures side by side on a page. A vertical axis that they share is numbered once."""
    page, top, bottom = Page(width, height), _EDGE, height - _EDGE
    for line in wrapped(title, _HEADING, width - 2 * _EDGE, 2, measure):
        top += _LEADING * _HEADING
        page.shapes.append(TextShape(_EDGE, top - 0.45 * _HEADING, line, _HEADING, "ink"))
    for line in reversed(wrapped(footnote, _FOOTNOTE, width - 2 * _EDGE, 2, measure)):
        page.shapes.append(TextShape(_EDGE, bottom - 0.25 * _FOOTNOTE, line, _FOOTNOTE, "danger"))
        bottom -= _LEADING * _FOOTNOTE
    top, bottom = top + 0.5 * _TICKS, bottom - _LEADING * (_TICKS + _TITLES) - 5
    bottom = max(bottom, top + 1)

    gutters = [
        None if index and figure.y == figures[0].y else _Gutter.of(figure.y, bottom - top, page)
        for index, figure in enumerate(figures)
    ]
    room = width - 4 * _EDGE - _GAP * (len(figures) - 1) - sum(g.width for g in gutters if g)
    left, shares = _EDGE, _PLATE_SHARES if figures[1:] else (1,)
    for figure, gutter, share in zip(figures, gutters, shares, strict=True):
        if gutter:
            page.shapes += gutter.lettering(left, (top + bottom) / 2, height)
            left += gutter.width
        frame = Frame(figure.x.limits, figure.y.limits, max(room * share, 1), bottom - top)
        panel = PagePanel(left, top, frame, lay_out(figure, frame, measure))
        page.shapes += _axes(figure, panel, width, numbered=bool(gutter))
        page.shapes += _row_names(figure.y, frame, left, top)
        page.panels.append(panel)
        left += frame.width + _GAP
    return page


class _Gutter(NamedTuple):
    """The room beside a panel for the title and the numbers of its vertical axis."""

    titles: list[str]
    width: float

    @classmethod
    def of(cls, axis: Axis, length: float, page: Page) -> "_Gutter":
        if axis.names:
            widest = max(measure(name, _TICKS) for _, name in axis.names)
            return cls([], min(widest, _MOST_FOR_NAMES * page.width) + 9)
        titles = wrapped(axis.title, _TITLES, page.height - 2 * _EDGE, 2, measure)
        numbers = max((measure(text, _TICKS) for text in _ticks(axis, length, 36)), default=0)
        return cls(titles, len(titles) * _LEADING * _TITLES + numbers + 9)

    def lettering(self, left: float, middle: float, page_height: float) -> Iterator[TextShape]:
        for row, line in enumerate(self.titles):
            length = measure(line, _TITLES)
            start = float(np.clip(middle + length / 2, length + _EDGE, page_height - _EDGE))
            x = left + (0.85 + row * _LEADING) * _TITLES
            yield TextShape(x, start, line, _TITLES, "ink", upright=True)


def _row_names(axis: Axis, frame: Frame, left: float, top: float) -> Iterator[TextShape]:
    """Set each name beside its row: smaller if the rows are low, and on two lines if they allow."""
    height = 1 / abs(frame.pixel[1])
    size, most = min(_TICKS, height), 1 + (height > 2.1 * _TICKS)
    for place, name in axis.names:
        lines = wrapped(name, size, left - _EDGE - 5, most, measure)
        middle = top + (place - frame.y[1]) / frame.pixel[1]
        for row, line in enumerate(lines):
            baseline = middle + (0.36 + 1.05 * (row - (len(lines) - 1) / 2)) * size
            yield TextShape(left - 6 - measure(line, size), baseline, line, size, "ink")


def _axes(figure: Figure, panel: PagePanel, page_width: float, numbered: bool) -> Iterator[Shape]:
    left, top, frame, _ = panel
    right, bottom, grid, ticks = left + frame.width, top + frame.height, [], []
    marked = _ticks(figure.x, frame.width, 54)
    if any(measure(text, _TICKS) > 38 for text in marked):
        marked = _ticks(figure.x, frame.width, 90)
    for text, value in marked.items():
        x, width = left + (value - frame.x[0]) / frame.pixel[0], measure(text, _TICKS)
        grid.append(((x, top), (x, bottom)))
        ticks.append(((x, bottom), (x, bottom + 3.5)))
        if x + width / 2 < right + _GAP / 2 and (numbered or x - width / 2 > left - _GAP / 2):
            yield TextShape(x - width / 2, bottom + 4 + _TICKS, text, _TICKS, "ink")
    for text, value in _ticks(figure.y, frame.height, 36).items():
        y = top + (value - frame.y[1]) / frame.pixel[1]
        grid.append(((left, y), (right, y)))
        ticks.append(((left - 3.5, y), (left, y)))
        if numbered:
            start = left - 6 - measure(text, _TICKS)
            yield TextShape(start, y + 0.36 * _TICKS, text, _TICKS, "ink")
    yield Segments(np.array(grid), Pen("grid", 0.8))
    yield Segments(np.array(ticks), Pen("ink", 1))
    yield outline_of((left, top, right, bottom), Pen("ink", 1))
    title = shortened(figure.x.title, _TITLES, frame.width + (left if numbered else _GAP), measure)
    width = measure(title, _TITLES)
    start = min((left + right - width) / 2, min(right + _GAP / 2, page_width - _EDGE) - width)
    yield TextShape(start, bottom + 4 + _LEADING * _TICKS + _TITLES, title, _TITLES, "ink")


def _ticks(axis: Axis, length: float, spacing: float) -> dict[str, float]:
    if axis.names:
        return {}
    if axis.is_logarithmic:
        return {text: place for place, text in axis.decades().items() if text}
    low, high = axis.limits
    locator = MaxNLocator(max(int(length / spacing), 3), steps=[1, 2, 5, 10])
    values = np.asarray(locator.tick_values(low, high))
    decimals = max(-int(np.floor(np.log10(values[1] - values[0]) + 1e-9)), 0)
    inside = values[(low - 1e-9 * (high - low) <= values) & (values <= high + 1e-9 * (high - low))]
    return {
        f"{round(v, decimals) + 0.0:.{decimals}f}".replace("-", "−"): v for v in inside.tolist()
    }
