"""The time that the épure draws, shaded on a chart of time, and the handle that moves its start."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Area, Dots, Line, Mark, Pen
from ..document.workspace import Workspace
from .surface import REACH, Pointer, Surface, Tool

_GRIP = 0.5  # of the chart's height


class StartTool(Tool):
    """The épure follows the drag, and the case takes the start as one edit on release."""

    def __init__(self, surface: Surface, workspace: Workspace) -> None:
        self._surface, self._workspace = surface, workspace
        self._held: tuple[Pointer, float] | None = None
        """The press, and the start (s) at that moment."""
        self._has_moved = False

    @property
    def is_held(self) -> bool:
        return self._held is not None

    @property
    def _times(self) -> tuple[float, float] | None:
        chain = self._workspace.chain
        return chain.times_in_full if chain and chain.in_full else None

    def marks(self, low: float, high: float) -> Iterator[Mark]:
        """The shaded span and its handle, on a vertical axis with these limits."""
        if times := self._times:
            start, stop = map(self._workspace.scales.time.shown, times)
            below, above = low - 1e3 * (high - low), high + 1e3 * (high - low)
            corners = np.array([(start, below), (stop, below), (stop, above), (start, above)])
            yield Area(corners, Pen("accent", opacity=0.07))
            if self._workspace.view.step is None:
                yield Line(corners[[0, 3]], Pen("accent", 1.5, opacity=0.7))
                grip = np.array([(start, low + _GRIP * (high - low))])
                yield Dots(grip, Pen("accent"), 13, "diamond")

    def claims(self, pointer: Pointer) -> bool:
        """While the user steps through the lines, a press chooses the instant instead."""
        space, times = self._workspace, self._times
        if not times or space.view.step is not None:
            return False
        gap = pointer.point[0] - space.scales.time.shown(times[0])
        return bool(abs(gap) <= 0.7 * REACH * self._surface.frame.pixel[0])

    def hover(self, pointer: Pointer | None) -> None:
        if pointer and self.claims(pointer):
            self._surface.viewport().setCursor(Qt.CursorShape.SizeHorCursor)

    def press(self, pointer: Pointer) -> bool:
        times = self._times if self.claims(pointer) else None
        self._held, self._has_moved = times and (pointer, times[0]), False
        return self.is_held

    def drag(self, pointer: Pointer) -> None:
        if self._held:
            press, start = self._held
            self._has_moved |= pointer.has_left(press)
            if self._has_moved:
                travel = self._workspace.scales.time.si(float(pointer.point[0] - press.point[0]))
                time = self._rounded(start + travel)
                self._workspace.change_view(start=time, through=None, explain=None)

    def release(self, pointer: Pointer) -> None:
        if self._held and self._has_moved:
            self._workspace.start_epure_at(self._workspace.view.start)
        self._held = None

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        space = self._workspace
        if space.chain:
            here = self._rounded(space.scales.time.si(float(pointer.point[0])))
            menu.addAction("Start the épure here", partial(space.start_epure_at, here))
            at_rest = partial(space.start_epure_at, 0.0)
            menu.addAction("Start it from the steady state", at_rest).setEnabled(
                bool(space.view.start or space.view.through)
            )

    def _rounded(self, time: float) -> float:
        """A time within the run, with no more digits than a pixel tells. Near 0 s it snaps."""
        pixel = self._workspace.scales.time.si(float(self._surface.frame.pixel[0]))
        digits = -math.floor(math.log10(pixel))
        return round(min(time, self._workspace.duration), digits) if time > 3 * pixel else 0.0
