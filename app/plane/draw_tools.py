"""The pen and the freehand tool. Each hands a finished stroke to its panel."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Line, Pen
from ...solver.base import Floats
from ..document.workspace import Workspace
from .handles import handle_marks
from .surface import Pointer, Surface, Tool

Finish = Callable[[Floats, bool], None]
"""Takes a stroke's points, and whether it was drawn freehand."""

_SAME_CLICK = 4.0  # pixels


class _DrawingTool(Tool):
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, surface: Surface, workspace: Workspace, finish: Finish) -> None:
        self._surface, self._workspace, self._finish = surface, workspace, finish
        self._points: list[Floats] = []

    def key(self, event: QKeyEvent) -> bool:
        if event.key() != Qt.Key.Key_Escape:
            return False
        if self._points:
            self.cancel()
        else:
            self._workspace.set_tool("select")
        return True

    def aimed_at(self, pointer: Pointer) -> Floats:
        return self._snapped(pointer.point)

    def cancel(self) -> None:
        self._points = []
        self._surface.set_overlay("stroke", [])

    def _snapped(self, points: Floats) -> Floats:
        return self._surface.snapped(points) if self._workspace.snaps else points


class PenTool(_DrawingTool):
    hint = "Click each point; double-click or press Enter to finish. Backspace takes one back."

    def press(self, pointer: Pointer) -> bool:
        point, frame = self._snapped(pointer.point), self._surface.frame
        if not self._points or np.abs((point - self._points[-1]) / frame.pixel).max() > _SAME_CLICK:
            self._points.append(point)
        self.hover(pointer)
        return True

    def double_click(self, pointer: Pointer) -> bool:
        count = len(self._points)
        self.press(pointer)
        if len(self._points) == count:
            self._complete()
        return True

    def hover(self, pointer: Pointer | None) -> None:
        ahead = [self._snapped(pointer.point)] if pointer else []
        points = np.array(self._points + ahead).reshape(-1, 2)
        handles = handle_marks(points, "accent", "square", 7)
        self._surface.set_overlay("stroke", [Line(points, Pen("accent", 2)), *handles])

    def key(self, event: QKeyEvent) -> bool:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._complete()
        elif event.key() in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete):
            del self._points[-1:]
            self.hover(None)
        else:
            return super().key(event)
        return True

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        self._complete()

    def _complete(self) -> None:
        if len(points := np.array(self._points)) >= 2:
            self.cancel()
            self._finish(points, False)


class FreehandTool(_DrawingTool):
    hint = "Hold the button down and draw. The stroke is simplified to a few handles."

    def __init__(
        self,
        surface: Surface,
        workspace: Workspace,
        finish: Finish,
        steadied: Callable[[Floats], Floats],
    ) -> None:
        """`steadied` reduces a stroke in pixels to its handles."""
        super().__init__(surface, workspace, finish)
        self._steadied = steadied

    def claims(self, pointer: Pointer) -> bool:
        """A stroke may start on another curve."""
        return True

    def takes_over(self, start: Pointer, pointer: Pointer) -> bool:
        """Or on its handle, as two outlets both start at the origin."""
        return bool(abs(pointer.pixel[0] - start.pixel[0]) > self._surface.frame.width / 6)

    def press(self, pointer: Pointer) -> bool:
        self._points = [pointer.point]
        return True

    def drag(self, pointer: Pointer) -> None:
        if self._points:
            self._points.append(pointer.point)
            self._surface.set_overlay("stroke", [Line(np.array(self._points), Pen("accent", 2))])

    def release(self, pointer: Pointer) -> None:
        frame, stroke = self._surface.frame, np.array(self._points).reshape(-1, 2)
        self.cancel()
        if len(stroke) > 1 and np.ptp(pixels := frame.to_pixels(stroke), axis=0).max() > 15:
            self._finish(self._snapped(frame.to_data(self._steadied(pixels))), True)
