"""The panel of the head-flow plane: the épure, with handles on whatever can be dragged."""

from collections.abc import Iterator
from itertools import filterfalse

import numpy as np

from ...graphics.drawing.figure import Label, Line, Mark, Pen, Range, padded
from ...graphics.figures.characteristics import along, characteristics
from ...graphics.figures.datasheet import datasheet
from ...graphics.figures.epure import swept
from ...solver.base import Floats
from ..device_kinds import device_kind
from ..document.workspace import Workspace
from .annotation_tool import AnnotationTool
from .device_handles import device_grips, editable_curves, scale_grip, wave_speed_grips
from .disturbance_tool import DisturbanceTool
from .drawing_panel import DrawingPanel
from .drawn_curves import curve_target, draw_curve
from .handles import Handles
from .head_limit_tool import HeadLimitTool
from .surface import veil


class PlanePanel(DrawingPanel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.column.addWidget(self.canvas)
        disturber = DisturbanceTool(self.canvas, workspace, lambda at: np.array((at.x, at.y)))
        self.select_tool.elsewhere = disturber
        self.canvas.annotator = AnnotationTool(self.canvas, workspace, "epure")
        self.tools["ceiling"] = HeadLimitTool(self.canvas, workspace, lambda: workspace.scales.up)
        self._is_framed = self._is_zoomed = self._wants_epure = False
        self.canvas.moved.connect(self._on_moved)
        workspace.reframed.connect(self._unframe)
        workspace.disturbed.connect(self._zoom_when_solved)

    @property
    def lag(self) -> int:
        return 0

    def refresh(self) -> None:
        space, canvas = self.workspace, self.canvas
        canvas.set_colours(space.colours)
        if self._wants_epure and space.live.is_current:
            self._wants_epure = False
            self.zoom_to_epure()
        if not (self._is_zoomed or space.document.in_gesture):
            self._frame()
        figure = space.scene.epure(canvas.limits, space.is_moving)
        figure.marks[:0] = datasheet(space.plane)
        handles = self._handles()
        self.select_tool.show(handles)
        if space.is_outdated and space.result:
            live: list[Mark] = [*characteristics(space.plane, space.result.steady, *canvas.limits)]
            canvas.set_overlay("veil", [*veil(canvas), *live, *handles.marks()])
        else:
            canvas.set_overlay("veil", [])
        figure.marks.extend([*self._unseen_paths(handles), *handles.marks()])
        canvas.show_figure(figure, keep_limits=True, is_moving=space.is_moving)

    @property
    def hint(self) -> str:
        """What the user can do next."""
        space = self.workspace
        if space.tool == "ceiling":
            return HeadLimitTool.hint
        if space.tool != "select":
            target, how = curve_target(space).description, self.canvas.tool.hint
            return f"Drawing {target}. {how} On the timeline, it draws the law."
        if not (space.case.devices or space.case.medium.is_liquid):
            return "Click an end in the schematic, and choose what sits there. Or draw its curve."
        if not space.case.devices:
            return (
                "Draw a pump's curve with Pen or Freehand, trace a datasheet, or import its "
                "points. Or click a closed end in the schematic, and choose what sits there."
            )
        return self.select_tool.hint

    def take_stroke(self, points: Floats, smooth: bool) -> None:
        pixel = None if self.workspace.snaps else self.canvas.frame.pixel
        draw_curve(self.workspace, points, smooth, pixel)

    @property
    def zoom(self) -> tuple[Range, Range] | None:
        """The flows and the heads in view, if the user has chosen them."""
        (left, right), (low, high) = self.canvas.limits
        across, up = self.workspace.scales.across, self.workspace.scales.up
        limits = (across.si(left), across.si(right)), (up.si(low), up.si(high))
        return limits if self._is_zoomed else None

    def zoom_to_epure(self) -> None:
        if chain := self.workspace.chain:
            across, up = swept(self.workspace.plane, chain).T
            self.zoom_to(padded(across, 0.2, 0.2), padded(up, 0.15, 0.2))

    def zoom_to(self, x: Range, y: Range) -> None:
        self.canvas.set_limits(x, y)
        self.canvas.moved.emit()

    def _frame(self) -> None:
        """Fit the view, unless it still fits well enough: a view that keeps moving is tiring."""
        space = self.workspace
        wanted = space.scene.limits
        if not self._is_framed or not all(map(_is_good_enough, self.canvas.limits, wanted)):
            self.canvas.set_limits(*wanted)
        self._is_framed = space.result is not None or not space.live.is_busy

    def _handles(self) -> Handles:
        space, frame, handles = self.workspace, self.canvas.frame, Handles()
        if space.document.error:
            return handles
        plane, steady = space.plane, space.result.steady if space.result else None
        for index in filterfalse(plane.is_out_of_view, range(len(plane.network.elements))):
            handles.curves += editable_curves(plane, index, plane.inlet_head(index, steady))
            handles.grips += device_grips(plane, index, steady, frame)
        for curve in handles.curves:
            if space.picked == (curve.place, list(range(len(curve.points)))):
                handles.grips.append(scale_grip(curve, frame.pixel))
        if space.chain and space.live.is_current and space.case.medium.is_liquid:
            handles.grips += wave_speed_grips(plane, space.chain, frame.pixel)
        return handles

    def _unseen_paths(self, handles: Handles) -> Iterator[Mark]:
        """Editable curves that the épure does not show: later ones, or a pump's at full speed."""
        for curve in handles.curves:
            device = self.workspace.case.devices[int(curve.place[1])]
            if "later" in curve.place or not device_kind(device).is_drawn_as_it_starts(device):
                yield Line(curve.path, Pen(curve.colour, 1.6, "dashed"))
                time = curve.draft.get((*curve.place[:-1], "time"))
                fully = "full speed" if device.pumping else "fully open"
                text = fully if time is None else f"drawn for {time}"
                anchors = along(curve.path, *self.canvas.limits)
                yield Label(anchors, text, colour=curve.colour, size=12)

    def _on_moved(self) -> None:
        self._is_zoomed = True
        self.refresh()

    def _zoom_when_solved(self) -> None:
        self._wants_epure = True
        self.refresh_if_visible()

    def _unframe(self) -> None:
        self._is_framed = self._is_zoomed = False


def _is_good_enough(view: Range, wanted: Range) -> bool:
    slack = 0.06 * np.ptp(wanted)
    holds = view[0] <= wanted[0] + slack and view[1] >= wanted[1] - slack
    return bool(holds and np.ptp(view) < 1.5 * np.ptp(wanted))
