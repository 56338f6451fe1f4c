"""A widget that shows a figure, with axes that pan and zoom."""

import html
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, Signal
from PySide6.QtGui import QColor, QPainter

# pyqtgraph takes whichever Qt binding is already loaded.
import pyqtgraph  # isort: skip

from ...solver.base import Floats
from ..drawing.figure import Figure, Mark, Range
from ..drawing.layout import FigureLayout, Frame, lay_out, shapes_of
from ..drawing.palette import LIGHT, Palette
from ..drawing.wrapping import shortened
from .painter import font, measure, paint

_AXIS_WIDTH, _AXIS_HEIGHT = 56, 38
_OVERHANG = 8  # pixels by which a title may be longer than its axis
_TICKS, _MOST_FOR_NAMES = 12, 0.4  # the size of their font; a share of the widget's width
_frame = lru_cache(maxsize=16)(Frame)


class Canvas(pyqtgraph.PlotWidget):
    """A figure, painted in one pass over the axes and the view that pyqtgraph keeps."""

    moved = Signal()
    """The user has panned or zoomed."""
    rescaled = Signal()
    """The vertical limits have changed, for whatever reason."""

    def __init__(self) -> None:
        super().__init__(enableMenu=False)
        self.figure: Figure | None = None
        self.colours: Palette = {}
        self.overlays: dict[str, Sequence[Mark]] = {}
        self._sheet: tuple[Frame, FigureLayout] | None = None
        self._grid: tuple[Frame, list[QLineF]] | None = None
        self._decades: dict[str, dict[float, str]] = {"bottom": {}, "left": {}}
        self._names: list[tuple[float, str]] = []
        self._earlier: FigureLayout | None = None
        self._titles = {"left": "", "bottom": ""}
        self._plot: Any = self.getPlotItem()
        self._box: Any = self._plot.getViewBox()
        self._plot.hideButtons()
        self._plot.layout.setContentsMargins(5, 6, 12, 6)
        self._box.disableAutoRange()
        self._box.sigYRangeChanged.connect(self.rescaled)
        self._box.sigRangeChangedManually.connect(self.moved)
        self._plot.getAxis("left").setWidth(_AXIS_WIDTH)
        self._plot.getAxis("bottom").setHeight(_AXIS_HEIGHT)
        for side in self._titles:
            axis = self._plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickLength=4, maxTickLevel=0, tickFont=font(_TICKS))
            axis.setTickDensity(1.6)
            axis.setCacheMode(axis.CacheMode.DeviceCoordinateCache)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.set_colours(LIGHT)
        self._box.sigResized.connect(self._fit_titles)

    @property
    def frame(self) -> Frame:
        (x, y), area = self.limits, self._area
        return _frame(x, y, max(area.width(), 1), max(area.height(), 1))

    @property
    def limits(self) -> tuple[Range, Range]:
        (left, right), (bottom, top) = self._box.viewRange()
        return (left, right), (bottom, top)

    @property
    def sheet(self) -> FigureLayout:
        frame = self.frame
        if not self._sheet or self._sheet[0] != frame:
            figure, earlier = self.figure, self._earlier
            layout = lay_out(figure, frame, measure, earlier) if figure else FigureLayout()
            self._sheet = frame, layout
        return self._sheet[1]

    def show_figure(
        self, figure: Figure | None, keep_limits: bool = False, is_moving: bool = False
    ) -> None:
        """While a figure `is_moving`, its labels go along and are not placed afresh."""
        if not is_moving:
            self._earlier = None
        elif self._sheet:
            self._earlier = self._sheet[1]
        self.figure, self._sheet = figure, None
        self._plot.setOpacity(1 if figure else 0)  # bare axes would show numbers of nothing
        if figure:
            self._fit_titles()
            self._set_names(figure.y.names)
            for side, axis in (("bottom", figure.x), ("left", figure.y)):
                self._set_decades(side, axis.decades() if axis.is_logarithmic else {})
            if not keep_limits:
                self.set_limits(figure.x.limits, figure.y.limits)
        self._repaint()

    def set_limits(self, x: Range, y: Range) -> None:
        if (x, y) != self.limits:
            self._box.setRange(xRange=x, yRange=y, padding=0)

    def set_overlay(self, name: str, marks: Sequence[Mark]) -> None:
        """Show marks that belong to the screen alone, such as handles, over the figure."""
        if marks or self.overlays.get(name):
            self.overlays[name] = marks
            self._repaint()

    def set_colours(self, colours: Palette) -> None:
        if colours is self.colours:
            return
        self.colours = colours
        self.setBackground(colours["paper"])
        for side in self._titles:
            self._plot.getAxis(side).setPen(colours["muted"])
            self._plot.getAxis(side).setTextPen(colours["ink"])

    def set_tip(self, text: str) -> None:
        self.setToolTip(f"<nobr>{html.escape(text)}</nobr>" if text else "")

    def hide_axes(self) -> None:
        for side in self._titles:
            self._plot.hideAxis(side)

    def make_compact(self) -> None:
        """Suit a low strip, which has no room for a title below its axis."""
        self._plot.getAxis("bottom").setHeight(22)
        self._plot.getAxis("left").setTickDensity(1.2)
        self._plot.layout.setContentsMargins(5, 4, 12, 0)

    def set_movable(self, x: bool, y: bool) -> None:
        self._box.setMouseEnabled(x, y)

    def pixel_of(self, position: QPointF) -> Floats:
        """A position in the widget, as a pixel of the frame."""
        inside = position - self._area.topLeft()
        return np.array((inside.x(), inside.y()))

    def position_of(self, point: Floats) -> QPointF:
        """Where a point of the figure lies in the widget."""
        return self._area.topLeft() + QPointF(*self.frame.to_pixels(np.asarray(point)))

    def tick_spacing(self) -> Floats:
        """The distance between grid lines, across and up."""
        frame = self.frame
        sides = ("bottom", frame.x, frame.width), ("left", frame.y, frame.height)
        spacings = (self._plot.getAxis(side).tickSpacing(*span, size) for side, span, size in sides)
        return np.array([levels[0][0] for levels in spacings])

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        frame = self.frame
        painter.save()
        painter.setClipRect(self._area)
        painter.translate(self._area.topLeft())
        if self.figure:
            self._paint_grid(painter, frame)
        paint(painter, self.sheet.shapes, self.colours)
        overlaid = (mark for marks in self.overlays.values() for mark in marks)
        paint(painter, (part for mark in overlaid for part in shapes_of(mark, frame)), self.colours)
        painter.restore()

    @property
    def _area(self) -> QRectF:
        return self._box.mapRectToScene(self._box.rect())

    def _repaint(self) -> None:
        """Repaint the figure alone, since pyqtgraph repaints the axes."""
        self.viewport().update(self._area.toAlignedRect())

    def _paint_grid(self, painter: QPainter, frame: Frame) -> None:
        if not self._grid or self._grid[0] != frame:
            lines = _grid_lines(
                frame, self.tick_spacing(), [[*own] for own in self._decades.values()]
            )
            self._grid = frame, [line for line in lines if line.dy() or not self._names]
        painter.setPen(QColor(self.colours["grid"]))
        painter.drawLines(self._grid[1])

    def _set_decades(self, side: str, decades: dict[float, str]) -> None:
        if decades != self._decades[side]:
            self._decades[side], self._grid = decades, None
            self._plot.getAxis(side).setTicks([list(decades.items())] if decades else None)
            if side == "left" and not self._names:
                widths = (measure(text, _TICKS) + 28 for text in decades.values())
                self._plot.getAxis(side).setWidth(max((_AXIS_WIDTH, *widths)))

    def _set_names(self, names: Sequence[tuple[float, str]]) -> None:
        room = _MOST_FOR_NAMES * self.width()
        shown = [(place, shortened(name, _TICKS, room, measure)) for place, name in names]
        if shown != self._names:
            self._names, self._grid, axis = shown, None, self._plot.getAxis("left")
            widths = [measure(name, _TICKS) + 14 for _, name in shown]
            axis.setTicks([shown] if shown else None)
            axis.setWidth(max(widths, default=_AXIS_WIDTH))

    def _fit_titles(self) -> None:
        if not self.figure:
            return
        area, size = self._area, self.fontInfo().pixelSize()
        sides = ("left", self.figure.y, area.height()), ("bottom", self.figure.x, area.width())
        for side, axis, room in sides:
            if (title := _cut_short(axis.title, size, room + _OVERHANG)) != self._titles[side]:
                self._titles[side], item = title, self._plot.getAxis(side)
                item.setLabel(html.escape(title))
                item.resizeEvent()  # which alone centres the title


def _cut_short(title: str, size: float, room: float) -> str:
    """An axis's title within some pixels. Its unit, in brackets at the end, is never cut."""
    name, bracket, unit = title.rpartition(" (") if title.endswith(")") else (title, "", "")
    return shortened(name, size, room - measure(bracket + unit, size), measure) + bracket + unit


def _grid_lines(frame: Frame, spacings: Floats, decades: list[list[float]]) -> list[QLineF]:
    across, up = (
        np.array(own) if own else np.arange(np.ceil(low / spacing), high / spacing) * spacing
        for (low, high), spacing, own in zip((frame.x, frame.y), spacings, decades, strict=True)
    )
    xs = ((across - frame.x[0]) / frame.pixel[0]).tolist()
    ys = ((up - frame.y[1]) / frame.pixel[1]).tolist()
    upright = [QLineF(x, 0, x, frame.height - 1) for x in xs]
    return upright + [QLineF(1, y, frame.width, y) for y in ys]
