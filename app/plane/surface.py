"""A canvas that hands mouse and key events to a tool, and pans or zooms with the rest."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Area, Mark, Pen
from ...graphics.screen.canvas import Canvas
from ...solver.base import Floats
from ..widgets.dialogs import temporary_menu

REACH = 9.0
"""The distance in pixels within which the pointer counts as on something."""
_CLICK_TOLERANCE = 3.0  # pixels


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
        self._holder: Tool | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAcceptDrops(False)

    @property
    def is_held(self) -> bool:
        """Whether a tool has the mouse."""
        return self._holder is not None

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
        self.tool.hover(None)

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

    def _pointer(self, event: QMouseEvent) -> Pointer:
        pixel = self.pixel_of(event.position())
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        return Pointer(pixel, self.frame.to_data(pixel), shift)


def veil(canvas: Canvas) -> list[Mark]:
    """A translucent cover that greys out a result that is out of date."""
    size = max(canvas.frame.width, canvas.frame.height) * 1e3
    corners = canvas.frame.to_data(size * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]))
    return [Area(corners, Pen("paper", opacity=0.72))]
