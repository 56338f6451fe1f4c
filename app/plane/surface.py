"""A canvas that hands mouse and key events to a tool, and pans or zooms with the rest."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Area, Mark, Pen
from ...graphics.screen.canvas import Canvas
from ...graphics.screen.painter import font, measure
from ...solver.base import Floats
from ..widgets.dialogs import temporary_menu

REACH = 9.0
"""The distance in pixels within which the pointer counts as on something."""
_CLICK_TOLERANCE = 3.0  # pixels
_READOUT_SIZE = 11


class Pointer(NamedTuple):
    pixel: Floats
    point: Floats
    """The pointer's position in the units of the axes."""
    shift: bool = False

    def has_left(self, start: "Pointer") -> bool:
        """Whether the pointer has moved far enough from a press for that to be a drag."""
        return bool(np.abs(self.pixel - start.pixel).max() > _CLICK_TOLERANCE)


class Tool:
    """A way to use the mouse. A method that returns a bool says whether it used the event."""

    hint = ""
    cursor = Qt.CursorShape.ArrowCursor

    def press(self, pointer: Pointer) -> bool:
        return False

    def claims(self, pointer: Pointer) -> bool:
        """Whether this tool should get a press here, in preference to grabbing a curve."""
        return False

    def takes_over(self, start: Pointer, pointer: Pointer) -> bool:
        """Whether a drag that began on a handle has turned out to be meant for this tool."""
        return False

    def drag(self, pointer: Pointer) -> None:
        """Called after a press that this tool used, as is `release`."""

    def release(self, pointer: Pointer) -> None: ...

    def double_click(self, pointer: Pointer) -> bool:
        return False

    def hover(self, pointer: Pointer | None) -> None:
        """Called as the pointer moves, and with None when it leaves."""

    def key(self, event: QKeyEvent) -> bool:
        return False

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None: ...

    def aimed_at(self, pointer: Pointer) -> Floats:
        """The point whose coordinates are shown beside the pointer."""
        return pointer.point

    @property
    def value(self) -> str:
        """What to show there instead: the value that a drag would set."""
        return ""

    def cancel(self) -> None:
        """Drop whatever is half done."""


class DragTool(Tool):
    """A tool for which a press is already the first step of a drag."""

    def press(self, pointer: Pointer) -> bool:
        self.drag(pointer)
        return True


@dataclass(eq=False)
class ClickTool(Tool):
    on_click: Callable[[Pointer], None]
    cursor: Qt.CursorShape = Qt.CursorShape.PointingHandCursor

    def press(self, pointer: Pointer) -> bool:
        self.on_click(pointer)
        return True


class Surface(Canvas):
    export_asked = Signal(object, str)
    """Carries the figure as it is on show, and its name if the export dialog knows it."""

    def __init__(self) -> None:
        super().__init__()
        self.tool = Tool()
        self.annotator = Tool()
        """The tool that is offered each press first."""
        self.figure_name = ""
        self.why_empty = ""
        """What to say while there is no figure."""
        self.coordinates: Callable[[Floats], str] | None = None
        """Words a point, if coordinates are to follow the pointer."""
        self._holder: Tool | None = None
        self._pointer_now: Pointer | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAcceptDrops(False)

    @property
    def is_held(self) -> bool:
        """Whether a tool has the mouse."""
        return self._holder is not None

    @property
    def readout(self) -> str:
        """The text beside the pointer."""
        if not (self.coordinates and self._pointer_now):
            return ""
        return self.tool.value or self.coordinates(self.tool.aimed_at(self._pointer_now))

    def set_tool(self, tool: Tool) -> None:
        last, self.tool, self._holder = self.tool, tool, None
        last.cancel()
        self.viewport().setCursor(tool.cursor)

    def mousePressEvent(self, ev: QMouseEvent) -> None:
        if ev.button() == Qt.MouseButton.LeftButton:
            pointer = self._pointer(ev)
            self._holder = next((t for t in (self.annotator, self.tool) if t.press(pointer)), None)
        if not self._holder and ev.button() != Qt.MouseButton.RightButton:
            super().mousePressEvent(ev)

    def mouseMoveEvent(self, ev: QMouseEvent) -> None:
        self._follow(self._pointer(ev))
        if self._holder:
            self._holder.drag(self._pointer(ev))
        elif ev.buttons():
            super().mouseMoveEvent(ev)
        else:
            self.viewport().setCursor(self.tool.cursor)
            self.tool.hover(pointer := self._pointer(ev))
            if self.annotator.claims(pointer):
                self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)

    def mouseReleaseEvent(self, ev: QMouseEvent) -> None:
        if not self._holder:
            super().mouseReleaseEvent(ev)
        elif ev.button() == Qt.MouseButton.LeftButton:
            holder, self._holder = self._holder, None
            holder.release(self._pointer(ev))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        is_left = event.button() == Qt.MouseButton.LeftButton
        if not (is_left and self.tool.double_click(self._pointer(event))):
            self.mousePressEvent(event)

    def keyPressEvent(self, ev: QKeyEvent) -> None:
        ev.setAccepted(self.tool.key(ev))

    def leaveEvent(self, ev: QEvent) -> None:
        self._follow(None)
        self.tool.hover(None)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        super().drawForeground(painter, rect)
        if not self.figure:
            painter.setPen(QColor(self.colours["muted"]))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self._area, flags, self.why_empty)
        if (pointer := self._pointer_now) and (text := self.readout):
            width, (x, y) = measure(text, _READOUT_SIZE) + 8, pointer.pixel.tolist()
            left = x + 14 if x + 14 + width < self.frame.width else x - 14 - width
            corner = self._area.topLeft() + QPointF(left, y - 26 if y > 26 else y + 12)
            box = QRectF(corner, QSizeF(width, 17))
            painter.fillRect(box, QColor(self.colours["grid"]))
            painter.setPen(QColor(self.colours["ink"]))
            painter.setFont(font(_READOUT_SIZE))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        pixel = self.pixel_of(event.pos().toPointF())
        menu = temporary_menu(self)
        if not self._holder:
            for tool in (self.tool, self.annotator):
                tool.fill_menu(Pointer(pixel, self.frame.to_data(pixel)), menu)
            if self.figure:
                menu.addSeparator()
                menu.addAction("Export this chart…", self.ask_for_export)
        if menu.isEmpty():
            menu.close()
        else:
            menu.popup(event.globalPos())

    def ask_for_export(self) -> None:
        if figure := self.figure:
            x = replace(figure.x, limits=self.limits[0])
            y = replace(figure.y, limits=self.limits[1])
            self.export_asked.emit(replace(figure, x=x, y=y), self.figure_name)

    def distance(self, points: Floats, pointer: Pointer) -> Floats:
        """How many pixels lie between the pointer and some points in the units of the axes."""
        return np.hypot(*(self.frame.to_pixels(points) - pointer.pixel).T)

    def snapped(self, point: Floats) -> Floats:
        """The nearest point of a grid five times as fine as the one drawn."""
        spacing = self.tick_spacing()
        leading = np.round(spacing / 10 ** np.floor(np.log10(spacing) + 1e-9))
        step = spacing / np.where(leading == 2, 4, 5)
        return np.round(point / step) * step

    def _follow(self, pointer: Pointer | None) -> None:
        if self.coordinates:
            size = self.frame.width, self.frame.height
            is_inside = pointer and ((pointer.pixel >= 0) & (pointer.pixel <= size)).all()
            self._pointer_now = pointer if is_inside else None
            if not self._holder:  # a drag repaints for itself, and must not do so twice
                self._repaint()

    def _pointer(self, event: QMouseEvent) -> Pointer:
        pixel = self.pixel_of(event.position())
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        return Pointer(pixel, self.frame.to_data(pixel), shift)


def veil(canvas: Canvas) -> list[Mark]:
    """A translucent cover that greys out a result that is out of date."""
    size = max(canvas.frame.width, canvas.frame.height) * 1e3
    corners = canvas.frame.to_data(size * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]))
    return [Area(corners, Pen("paper", opacity=0.72))]
