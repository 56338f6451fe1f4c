"""The base of the panels on which the user can select, drag and draw."""

from collections.abc import Callable

import numpy as np

from ...solver.base import Floats, units
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets import dialogs
from .draw_tools import FreehandTool, PenTool
from .select_tool import SelectTool
from .steadying import as_polyline
from .surface import Surface, Tool


class DrawingPanel(Panel):
    def __init__(
        self, workspace: Workspace, steadied: Callable[[Floats], Floats] = as_polyline
    ) -> None:
        super().__init__(workspace)
        self.canvas = Surface()
        self.select_tool = SelectTool(self.canvas, workspace)
        self.tools: dict[str, Tool] = {
            "select": self.select_tool,
            "pen": PenTool(self.canvas, workspace, self._finish),
            "freehand": FreehandTool(self.canvas, workspace, self._finish, steadied),
        }
        self.canvas.set_tool(self.select_tool)
        workspace.changed.connect(self._follow_tool)

    def take_stroke(self, points: Floats, smooth: bool) -> None:
        """Turn the points of a finished stroke into an edit. May raise `CaseError`."""
        raise NotImplementedError

    def coordinates_in(self, *names: str) -> Callable[[Floats], str]:
        """Words a point in the units so named, to the last decimal that a pointer can set."""

        def words(point: Floats) -> str:
            decimals = -np.floor(np.log10(3 * np.abs(self.canvas.frame.pixel))).astype(int)
            parts = zip(point.tolist(), decimals.clip(0).tolist(), names, strict=True)
            return ",  ".join(
                f"{round(value, places) + 0.0:.{places}f} {units.typeset(unit)}".strip()
                for value, places, unit in parts
            )

        return words

    def _finish(self, points: Floats, smooth: bool) -> None:
        with dialogs.showing_errors(self):
            self.take_stroke(points, smooth)

    def _follow_tool(self) -> None:
        if (tool := self.tools.get(self.workspace.tool, self.select_tool)) is not self.canvas.tool:
            self.canvas.set_tool(tool)
