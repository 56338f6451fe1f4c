"""A chart that neither pans nor zooms."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from ...graphics.drawing.figure import Figure
from ..document.workspace import Workspace
from ..plane.surface import Pointer, Surface, Tool, veil


class FixedChart(Surface):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.set_movable(False, False)

    def display(self, figure: Figure | None, is_outdated: bool = False) -> None:
        """Show a figure in the theme's colours, and veiled if it is out of date."""
        self.set_colours(self._workspace.colours)
        self.show_figure(figure)
        self.set_overlay("veil", veil(self) if is_outdated else [])


class ClickTool(Tool):
    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, on_click: Callable[[Pointer], None]) -> None:
        self._on_click = on_click

    def press(self, pointer: Pointer) -> bool:
        self._on_click(pointer)
        return True
