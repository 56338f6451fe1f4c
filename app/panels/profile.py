"""The profile, with the wave moving on it, and a probe for the history at any chainage."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Dots, Line, Mark, Pen
from ...graphics.figures.history import probe_history
from ...graphics.figures.profile import wave
from ...solver import CaseError, Result
from ...solver.base.progress import Progress
from ...solver.case.validation import validate
from ...solver.results.result import run_engines
from ..document.workspace import Workspace
from ..editing.line import split
from ..plane.annotating import Annotating
from ..plane.surface import Pointer, Surface, Tool, veil
from .study import StudyPanel

_AT_NODE = 0.004  # of a pipe's length


class ProfilePanel(StudyPanel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.canvas, self.probe = Surface(), Surface()
        self.canvas.take_up(_Probing(self))
        self.canvas.setToolTip(
            "Click for the history at that chainage. Drag on the timeline to move the wave."
        )
        self.canvas.annotator = Annotating(self.canvas, workspace, "profile")
        self.column.addWidget(self.canvas, stretch=3)
        self.column.addWidget(self.probe, stretch=2)
        self.column.addWidget(self.progress)
        self.probe.hide()
        self._distance: float | None = None
        self._probed: object = None
        self._is_zoomed = False
        self.canvas.moved.connect(self._on_moved)
        workspace.ticked.connect(self._show_wave)
        workspace.reframed.connect(self._unzoom)
        workspace.document.replaced.connect(self.remove_probe)

    def refresh(self) -> None:
        space = self.workspace
        for canvas in (self.canvas, self.probe):
            canvas.set_colours(space.colours)
            canvas.set_overlay("veil", veil(canvas) if space.is_outdated else [])
        result = space.result
        self.canvas.show_figure(result and space.scene.profile(), self._is_zoomed)
        spot = space.finding.spot if space.finding else None
        point = space.scene.route.on_pipe(spot) if spot else None
        ring: list[Mark] = (
            [] if point is None else [Dots(point, Pen("accent", 3), 26, filled=False)]
        )
        self.canvas.set_overlay("finding", ring)
        self._show_wave()
        self._follow_probe()

    def forget_study(self) -> None:
        self._probed = None

    def place_probe(self, shown: float) -> None:
        self._distance = self.workspace.scales.length.si(shown)
        self._follow_probe()

    def remove_probe(self) -> None:
        self._distance = None
        self._follow_probe()

    def _show_wave(self) -> None:
        space = self.workspace
        if self.isVisible():
            result, instant = space.result, space.instant
            marks = (
                wave(result, space.scene.route, instant) if result and instant is not None else []
            )
            self.canvas.set_overlay("wave", marks)

    def _follow_probe(self) -> None:
        """Both engines solve the line again with a node at the probe, which checks it too."""
        space, result, distance = self.workspace, self.workspace.result, self._distance
        self.probe.setVisible(distance is not None)
        if distance is None or not result:
            self.worker.cancel()
            self.canvas.set_overlay("probe", [])
            self._probed = None
            return
        shown, route = space.scales.length.shown(distance), space.scene.route
        self.canvas.set_overlay(
            "probe", [Line(np.array([(shown, -1e7), (shown, 1e7)]), Pen("accent", 1.2))]
        )
        index, share = route.locate(shown)
        if (probed := (result.case, index, share, space.view.axes)) == self._probed:
            return
        self._probed, case, axes = probed, result.case, space.view.axes
        self.probe.set_overlay("veil", veil(self.probe))

        def solve(progress: Progress) -> tuple[Result, str]:
            pipe = case.pipes[index]
            if not _AT_NODE < share < 1 - _AT_NODE:
                return run_engines(case, None, progress), pipe.end if share > 0.5 else pipe.start
            probed = validate(split(case, index, share))
            return run_engines(probed, None, progress), probed.pipes[index].end

        def show(outcome: tuple[Result, str] | CaseError) -> None:
            title = f"at {space.scales.length.text(distance)}"
            self.probe.show_figure(
                None if isinstance(outcome, CaseError) else probe_history(*outcome, axes, title)
            )
            self.probe.set_overlay("veil", [])

        self.worker.start(solve, show)

    def _on_moved(self) -> None:
        self._is_zoomed = True

    def _unzoom(self) -> None:
        self._is_zoomed = False


class _Probing(Tool):
    cursor = Qt.CursorShape.CrossCursor

    def __init__(self, panel: ProfilePanel) -> None:
        self._panel = panel

    def press(self, pointer: Pointer) -> bool:
        self.drag(pointer)
        return True

    def drag(self, pointer: Pointer) -> None:
        if figure := self._panel.canvas.figure:
            low, high = figure.x.limits
            self._panel.place_probe(float(np.clip(pointer.point[0], 0, high + low)))

    def key(self, event: QKeyEvent) -> bool:
        if event.key() == Qt.Key.Key_Escape:
            self._panel.remove_probe()
        return event.key() == Qt.Key.Key_Escape

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        menu.addAction("Remove the probe", self._panel.remove_probe)
