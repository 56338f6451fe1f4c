"""The tool that drags a highest or lowest allowed head onto a figure, for valve stroking."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from ...graphics.drawing.figure import Line, Mark, Pen
from ...graphics.view.scales import Scale
from ..document.paced_refresh import PacedRefresh
from ..document.workspace import Workspace
from .handles import rounded_to_pixel
from .surface import DragTool, Pointer, Surface


class HeadLimitTool(DragTool):
    hint = (
        "Drag a limit above the valve's head for its quickest closure, or below it for its "
        "quickest opening."
    )
    cursor = Qt.CursorShape.SizeVerCursor

    def __init__(self, surface: Surface, workspace: Workspace, up: Callable[[], Scale]) -> None:
        self._surface, self._workspace, self._up = surface, workspace, up
        PacedRefresh(workspace, surface, self._show_current)

    def drag(self, pointer: Pointer) -> None:
        self._show(pointer.point[1])

    def hover(self, pointer: Pointer | None) -> None:
        if pointer:
            self._show(pointer.point[1])
        else:
            self._show_current()

    def release(self, pointer: Pointer) -> None:
        level = rounded_to_pixel(pointer.point, 5 * self._surface.frame.pixel)[1]
        self._workspace.set_tool("select")
        self._workspace.set_ceiling(self._up().si(float(level)))

    def key(self, event: QKeyEvent) -> bool:
        if is_escape := event.key() == Qt.Key.Key_Escape:
            self._workspace.set_tool("select")
        return is_escape

    def _show_current(self) -> None:
        head = self._workspace.ceiling
        self._show(None if head is None else self._up().shown(head))

    def _show(self, level: float | None) -> None:
        marks: list[Mark] = []
        if level is not None:
            view = self._surface.limits[0]
            ends = np.mean(view) + np.ptp(view) * np.array((-99, 99))
            marks.append(Line(np.column_stack((ends, (level, level))), Pen("accent", 2, "dashed")))
        self._surface.set_overlay("ceiling", marks)
