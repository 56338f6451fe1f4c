"""A chart that neither pans nor zooms."""

from ...graphics.drawing.figure import Figure
from ..document.workspace import Workspace
from ..plane.surface import Surface, veil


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
