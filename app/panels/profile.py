"""The profile, with the wave moving on it, and a probe for the history at any chainage."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QMenu

from ...graphics.drawing.figure import Dots, Line, Pen
from ...graphics.figures.history import probe_history
from ...graphics.figures.profile import MARGIN, wave
from ...solver import Case, Result
from ...solver.base import Progress
from ...solver.case.renaming import fresh_name
from ...solver.case.validation import validate
from ...solver.solving import Plan, solve
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..editing.dropped_devices import Landing, OnNode
from ..editing.profiles import high_points
from ..inspector.builder import Builder, fill_choices
from ..plane.annotation_tool import AnnotationTool
from ..plane.handles import rounded_to_pixel
from ..plane.profile_editing import ProfileDrawingPanel
from ..plane.surface import DragTool, Pointer, Surface, veil
from ..widgets.controls import ShrinkingLabel
from ..widgets.layouts import row_of
from .device_palette import SNAP, on_pipe
from .study_panel import StudyPanel


class ProfilePanel(StudyPanel[Result]):
    is_hydraulic = runs_during_drags = True

    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        super().__init__(workspace)
        self.editor, self.probe = ProfileDrawingPanel(workspace), Surface()
        self.of_flow = QCheckBox("Flow")
        self.canvas = self.editor.canvas
        self.editor.select_tool.elsewhere = _ProbeTool(self, builder)
        self.canvas.annotator = AnnotationTool(self.canvas, workspace, "profile")
        hint = ShrinkingLabel(0)
        hint.setText("Click for the history there. Right-click to add a device.")
        hint.setEnabled(False)
        self.switches = row_of(hint, self.of_flow, stretches=(1, 0))
        self.switches.setContentsMargins(6, 0, 0, 0)
        self.column.addWidget(self.editor, stretch=3)
        self.column.addWidget(self.probe, stretch=2)
        self.stack(self.switches)
        self._distance: float | None = None
        self.of_flow.setToolTip("Show the flow at the probe, in place of the head")
        self.of_flow.toggled.connect(self.show_answer)
        self.remove_probe()
        workspace.instant_changed.connect(self._show_wave)
        workspace.document.replaced.connect(self.remove_probe)

    def refresh(self) -> None:
        space = self.workspace
        point = space.scene.route.on_pipe(space.marked) if space.marked else None
        ring = [] if point is None else [Dots(point, Pen("accent", 3), 26, filled=False)]
        self.canvas.set_overlay("finding", [*ring])
        self._show_wave()
        super().refresh()

    def place_probe(self, shown: float) -> None:
        self._distance = self.workspace.scales.length.si(shown)
        super().refresh()

    def remove_probe(self) -> None:
        self._distance = None
        super().refresh()

    def landing_at(self, position: QPointF) -> tuple[Landing, QPointF] | None:
        """Where a device from the palette lands: on the pipe, above or below a position."""
        space, canvas, route = self.workspace, self.canvas, self.workspace.scene.route
        (x, y), frame = canvas.pixel_of(position).tolist(), canvas.frame
        if not (canvas.figure and 0 <= x <= frame.width and 0 <= y <= frame.height):
            return None
        pipe, place = route.locate(float(frame.to_data(np.array((x, y)))[0]))
        ends = frame.to_pixels(space.scales.length.shown(np.c_[route.span(pipe), (0, 0)]))[:, 0]
        gaps, length, section = np.abs(ends - x), float(np.ptp(ends)), space.case.pipes[pipe]
        if gaps.min() < min(SNAP, length / 4) or not ends.min() < x < ends.max():
            place = float(gaps.argmin())
            landing = OnNode(section.end if place else section.start)
        else:
            landing, place = on_pipe(space.scales, pipe, place, length)
        places = np.array([place])
        point = route.points(pipe, route.network.centrelines[pipe].at(places), places)[0]
        return landing, canvas.position_of(point)

    def _show_wave(self) -> None:
        space = self.workspace
        if self.isVisible():
            result, time = space.result, space.instant
            marks = wave(result, space.scene.route, time) if result and time is not None else []
            self.canvas.set_overlay("wave", marks)

    def request(self) -> Request[Result] | None:
        space = self.workspace
        if self._distance is None or not space.result:
            return None
        pipe, chainage = self.editor.pipe_and_chainage_at(space.scales.length.shown(self._distance))
        return Request.of(_solve_with_probe, space.case, pipe, chainage)

    def show_answer(self) -> None:
        """The last history stays, veiled, until the next comes."""
        space, distance, result = self.workspace, self._distance, self.study.answer
        for widget in (self.probe, self.of_flow):
            widget.setVisible(distance is not None)
        if distance is None:
            self.canvas.set_overlay("probe", [])
            return
        shown = space.scales.length.shown(distance)
        marker = Line(np.array([(shown, -1e7), (shown, 1e7)]), Pen("accent", 1.2))
        self.canvas.set_overlay("probe", [marker])
        self.probe.set_colours(space.colours)
        if result:
            node, title = result.case.devices[-1].node, f"at {space.scales.length.text(distance)}"
            figure = probe_history(result, node, space.view.axes, title, self.of_flow.isChecked())
            self.probe.show_figure(figure)
        elif self.study.error:
            self.probe.show_figure(None)
        self.probe.set_overlay("veil", [] if result or self.study.error else veil(self.probe))


def _solve_with_probe(case: Case, pipe: int, chainage: float, progress: Progress) -> Result:
    """Solve the case with both engines and a node at the probe, so its history is checked too."""
    name = fresh_name("probe", (device.name for device in case.devices))
    place = {"on": case.written_pipes[pipe].name, "chainage": chainage}
    draft = case.draft.append("device", {"name": name, "kind": "flow", **place, "flow": 0})
    return solve(validate(draft), Plan(look_ahead="to_choose_duration"), progress)


class _ProbeTool(DragTool):
    def __init__(self, panel: ProfilePanel, builder: Builder) -> None:
        self._panel, self._builder = panel, builder

    def drag(self, pointer: Pointer) -> None:
        if figure := self._panel.canvas.figure:
            low, high = figure.x.limits
            margin = (high - low) * MARGIN / (1 + 2 * MARGIN)
            self._panel.place_probe(float(np.clip(pointer.point[0], low + margin, high - margin)))

    def key(self, event: QKeyEvent) -> bool:
        if event.key() == Qt.Key.Key_Escape:
            self._panel.remove_probe()
        return False

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        panel, space = self._panel, self._panel.workspace
        if not panel.canvas.figure:
            return
        shown = float(rounded_to_pixel(pointer.point, 5 * panel.canvas.frame.pixel)[0])
        index, chainage = panel.editor.pipe_and_chainage_at(shown)
        here = menu.addMenu(f"Add at {space.scales.length.text(chainage)}")
        fill_choices(here, self._builder.devices_for_pipe(index, chainage))
        vents = menu.addAction(
            "Air valves at the high points", lambda: self._builder.add_air_valves(index)
        )
        vents.setEnabled(bool(high_points(space.case, index)))
        menu.addAction("Remove the probe", panel.remove_probe).setEnabled(panel.probe.isVisible())
