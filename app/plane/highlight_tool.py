"""Highlighting the point of the construction under the mouse, in every figure at once."""

from collections.abc import Callable

import numpy as np

from ...graphics.drawing.figure import Dots, Line, Mark, Pen
from ...graphics.figures.epure import ChainPoint, chain_points
from ...solver.base import Floats
from ..document.workspace import Workspace
from .surface import REACH, Pointer, Surface, Tool

Locate = Callable[[ChainPoint], Floats]
"""Gives the position of a point of the construction in one figure."""


class HighlightTool(Tool):
    def __init__(
        self, surface: Surface, workspace: Workspace, where: Locate, time_axis: int | None = None
    ) -> None:
        """`time_axis` is the figure's axis of time, if it has one. A line then marks the time."""
        self._surface, self._workspace = surface, workspace
        self._where, self._time_axis = where, time_axis
        workspace.pointed.connect(self._highlight)

    def hover(self, pointer: Pointer | None) -> None:
        space, nearest = self._workspace, None
        if pointer and space.chain and (shown := chain_points(space.plane, space.chain)):
            distances = self._surface.distance(np.array([*map(self._where, shown)]), pointer)
            nearest = shown[distances.argmin()] if distances.min() <= REACH else None
        space.point_at(nearest)

    def _highlight(self) -> None:
        marks: list[Mark] = []
        if spot := self._workspace.spot:
            point = self._where(spot)
            marks.append(Dots(point[None], Pen("accent", 2.5), 16, filled=False))
            if self._time_axis is not None:
                across = np.array(self._surface.limits).T
                across[:, self._time_axis] = point[self._time_axis]
                marks.append(Line(across, Pen("accent", 1)))
        self._surface.set_overlay("pointed", marks)
