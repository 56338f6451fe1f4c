"""A datasheet's page under the mouse. A click marks, a drag crops, and points can be dragged."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QPainter
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Axis, Dots, Figure, Line, Mark, Pen, Tag
from ...graphics.drawing.layout import Frame
from ...solver.base import Floats, units
from ...solver.curves.spline import Spline
from ..plane.surface import REACH, Pointer, Surface, Tool
from ..widgets.dialogs import temporary_menu
from .chart import PrintedChart
from .pages import PagePicture

UPWARDS = np.array((1, -1))
"""Turns a place on the page into a point of the view, and back."""
_LEAST_CROP = 25  # pixels of the screen


class PageView(Surface):
    def __init__(self) -> None:
        super().__init__()
        self.hide_axes()
        self._box.setAspectLocked(True)

    @property
    def pixel(self) -> float:
        """The size on the page of a pixel of the screen."""
        return float(abs(self.frame.pixel[0]))

    def show_page(self, picture: PagePicture) -> None:
        self._picture, self._reduced = picture, picture.image
        (left, top), (right, bottom) = picture.corners
        self.show_figure(Figure(Axis("", (left, right)), Axis("", (-bottom, -top)), []))

    def show_marks(self, marks: list[Mark]) -> None:
        if self.figure:
            self.show_figure(replace(self.figure, marks=marks), keep_limits=True)

    def _paint_grid(self, painter: QPainter, frame: Frame) -> None:
        """Paint the page in place of a grid. It is reduced first, or its fine lines would beat."""
        first, last = frame.to_pixels(self._picture.corners * UPWARDS)
        image, width = self._picture.image, (last[0] - first[0]) * self.devicePixelRatioF()
        if (width := int(np.clip(width, 1, image.width()))) != self._reduced.width():
            self._reduced = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        painter.fillRect(QRectF(0, 0, frame.width, frame.height), self.colours["grid"])
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(*first, *(last - first)), self._reduced)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Offer only the tool's entries, since a maker's page is no chart to export."""
        pixel = self.pixel_of(event.pos().toPointF())
        self.tool.fill_menu(Pointer(pixel, self.frame.to_data(pixel)), menu := temporary_menu(self))
        if menu.isEmpty():
            menu.close()
        else:
            menu.popup(event.globalPos())


@dataclass(eq=False)
class PageTool(Tool):
    click: Callable[[Floats, bool], None]
    """Takes a place, and whether Shift is held."""
    crop: Callable[[Floats], None]
    view: PageView
    points: Callable[[], Floats]
    """The places of the points that can be corrected."""
    correct: Callable[[Floats, bool], None]
    """Takes those points anew, and whether that goes on from the last correction."""

    cursor = Qt.CursorShape.CrossCursor

    def press(self, pointer: Pointer) -> bool:
        self._start, self._held, self._has_moved = pointer, self._point_at(pointer), False
        return True

    def drag(self, pointer: Pointer) -> None:
        if self._held is None:
            frame = _rectangle(self._start.point, pointer.point)
            self.view.set_overlay("crop", [Line(frame, Pen("accent", 1.5, "dashed"))])
        elif self._has_moved or pointer.has_left(self._start):
            points = self.points().copy()
            points[self._held] = pointer.point * UPWARDS
            self.correct(points, self._has_moved)
            self._has_moved = True

    def release(self, pointer: Pointer) -> None:
        self.view.set_overlay("crop", [])
        distances = np.abs(pointer.pixel - self._start.pixel)
        if self._held is None and distances.min() > _LEAST_CROP:
            self.crop(np.sort(np.array((self._start.point, pointer.point)) * UPWARDS, axis=0))
        elif self._held is None and distances.max() <= REACH:
            self.click(self._start.point * UPWARDS, pointer.shift)

    def hover(self, pointer: Pointer | None) -> None:
        if pointer and self._point_at(pointer) is not None:
            self.view.viewport().setCursor(Qt.CursorShape.SizeAllCursor)

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        if not len(points := self.points()):
            return
        place, index = pointer.point * UPWARDS, self._point_at(pointer)
        if index is None:
            choices = {"Add a point here": np.vstack((points, place))}
        else:
            beyond = points[:, 0] - points[index, 0]
            choices = {
                "Remove this point": np.delete(points, index, axis=0),
                "Remove all to its left": points[beyond >= 0],
                "Remove all to its right": points[beyond <= 0],
            }
        for title, kept in (choices | {"Remove the line": points[:0]}).items():
            menu.addAction(title, partial(self.correct, kept, False))

    def _point_at(self, pointer: Pointer) -> int | None:
        if pointer.shift or not len(points := self.points()):
            return None
        distances = self.view.distance(points * UPWARDS, pointer)
        return int(distances.argmin()) if distances.min() <= REACH else None


def line_marks(chart: PrintedChart, places: Floats, is_current: bool) -> Iterator[Mark]:
    """A line's points, and the smooth curve through them as the case will have it."""
    values = np.unique(chart.values(places), axis=0)
    if len(values) > 1:
        spline = Spline.smooth(values)
        curve = chart.places(np.column_stack(spline.at(np.linspace(*spline.drawn, 200))))
        yield Line(curve * UPWARDS, Pen("accent", 5, opacity=0.5 if is_current else 0.3))
    if is_current and len(places):
        yield Dots(places * UPWARDS, Pen("accent", 2), 9, filled=False)


def scale_marks(chart: PrintedChart) -> Iterator[Mark]:
    """Round values along both axes, which fall on the printed ticks if the axes are right."""
    for index, axis in enumerate((chart.across, chart.up)):
        low, high = np.sort(axis.values)
        decade = 10 ** np.floor(np.log10((high - low) / 3))
        step = max(each for each in decade * np.array((1, 2, 5)) if 2.99 * each < high - low)
        numbers = np.arange(np.ceil(low / step - 1e-6), high / step + 1e-6) * step
        values = np.tile(chart.values(axis.places)[0], (len(numbers), 1))
        values[:, index] = numbers
        points = chart.places(values) * UPWARDS
        yield Dots(points, Pen("danger"), 4)
        for (x, y), number in zip(points.tolist(), numbers.tolist(), strict=True):
            if number:
                yield Tag((x, y), units.show(number), "right" if index else "above", "danger")


def _rectangle(first: Floats, last: Floats) -> Floats:
    return np.array([first, (last[0], first[1]), last, (first[0], last[1]), first])
