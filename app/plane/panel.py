"""The panel of the head-flow plane: the épure, with handles on whatever can be dragged."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse

import numpy as np
from PySide6.QtCore import Signal

from ...graphics.drawing.figure import Figure, Label, Line, Mark, Pen, Range, padded
from ...graphics.figures.characteristics import along, characteristics
from ...graphics.figures.datasheet import datasheet
from ...graphics.figures.epure import swept
from ...graphics.figures.motion import observers_on_epure
from ...solver.base import Floats
from ..device_kinds import device_kind
from ..document.workspace import Workspace
from .annotation_tool import AnnotationTool
from .curve_grips import law_grips, speed_grip
from .device_handles import device_grips, editable_curves, scale_grip, wave_speed_grips
from .disturbance_tool import DisturbanceTool
from .drawing_panel import DrawingPanel
from .drawn_curves import PlaneStroke
from .handles import Handles
from .head_limit_tool import HeadLimitTool
from .sketching import Sketching
from .steadying import as_curve
from .surface import Tool, veil

_CROWDED = 20  # points, between which a curve is hard to grab


class PlanePanel(DrawingPanel):
    sketched = Signal()
    """A stroke has given the line its second end."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, as_curve)
        self.column.addWidget(self.canvas)
        self.sketching = Sketching(self.canvas, workspace)
        self._disturber = DisturbanceTool(self.canvas, workspace, lambda at: np.array((at.x, at.y)))
        self._annotator = AnnotationTool(self.canvas, workspace, "epure")
        self.tools["ceiling"] = HeadLimitTool(self.canvas, workspace, lambda: workspace.scales.up)
        self._is_framed = self._is_zoomed = self._wants_epure = False
        self._drawn_on: tuple[Range, Range] | None = None
        """The axes of the last stroke, which stay for as long as they can."""
        self.canvas.moved.connect(self._on_moved)
        workspace.reframed.connect(self._unframe)
        workspace.instant_changed.connect(self._show_observers)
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
        self._follow_sketch()
        figure.marks[:0] = [*datasheet(space.plane), *self.sketching.marks()]
        handles = self._handles(figure)
        self.select_tool.show(handles)
        if space.is_outdated and space.result:
            live: list[Mark] = [*characteristics(space.plane, space.result.steady, *canvas.limits)]
            canvas.set_overlay("veil", [*veil(canvas), *live, *handles.marks()])
        else:
            canvas.set_overlay("veil", [])
        figure.marks.extend([*self._unseen_paths(handles), *handles.marks()])
        canvas.show_figure(figure, keep_limits=True, is_moving=space.is_moving)
        self._show_observers()

    def _show_observers(self) -> None:
        space = self.workspace
        is_followed = space.view.step is not None and not (space.is_outdated or space.is_moving)
        time = space.instant if is_followed and self.isVisible() else None
        marks = [] if time is None else observers_on_epure(space.scene, time)
        self.canvas.set_overlay("observers", marks)

    @property
    def hint(self) -> str:
        """What the user can do next."""
        space = self.workspace
        if space.tool == "ceiling":
            return HeadLimitTool.hint
        if space.tool != "select":
            return f"{self.canvas.tool.hint} On the timeline, it draws the law."
        if self.sketching.is_unfinished:
            return self.sketching.next_step
        has_pump = any(device.pumping for device in space.case.devices)
        return "Drag a pump's curve to change its speed. " * has_pump + self.select_tool.hint

    def take_stroke(self, points: Floats, smooth: bool) -> None:
        stroke = PlaneStroke(points, smooth, self.canvas.frame.pixel, self.workspace.snaps)
        self._drawn_on, was_unfinished = self.canvas.limits, self.sketching.is_unfinished
        self.sketching.take(stroke)
        if was_unfinished and not self.sketching.is_unfinished:
            self.sketched.emit()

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
        if self._drawn_on and self.sketching.is_unfinished:
            self.canvas.set_limits(*self._drawn_on)
        elif self._drawn_on:
            if space.live.is_current:
                grown = tuple(map(_grown, self.canvas.limits, wanted))
                is_roomy = any(np.ptp(grown, axis=1) > 3 * np.ptp(wanted, axis=1))
                self.canvas.set_limits(*(wanted if is_roomy else grown))
        elif not self._is_framed or not all(map(_is_good_enough, self.canvas.limits, wanted)):
            self.canvas.set_limits(*wanted)
        self._is_framed = space.result is not None or not space.live.is_busy

    def _follow_sketch(self) -> None:
        """While an end is still to be drawn, a drag on the background or on a label draws it."""
        is_unfinished, scales = self.sketching.is_unfinished, self.workspace.scales
        self.select_tool.elsewhere = self.tools["freehand"] if is_unfinished else self._disturber
        self.canvas.annotator = Tool() if is_unfinished else self._annotator
        self.canvas.coordinates = self.coordinates_in(scales.across.unit, scales.up.unit)
        self.sketching.refresh()

    def _handles(self, figure: Figure) -> Handles:
        space, frame, handles = self.workspace, self.canvas.frame, Handles()
        if space.document.error:
            return handles
        plane, steady = space.plane, space.result.steady if space.result else None
        for index in filterfalse(plane.is_out_of_view, range(len(plane.network.elements))):
            curves = list(editable_curves(plane, index, plane.inlet_head(index, steady)))
            if plane.network.elements[index].device.pumping:
                grip = speed_grip(space.case, index, curves[0])
                curves[0] = replace(curves[0], grip=grip)
                if len(curves[0].numbers) >= _CROWDED:
                    handles.grips.append(grip.shifted(frame.pixel * (0, -20)))
            handles.curves += curves
            handles.grips += device_grips(plane, index, steady, frame)
        for curve in handles.curves:
            if space.picked == (curve.place, list(range(len(curve.points)))):
                handles.grips.append(scale_grip(curve, frame.pixel))
        if space.chain and space.live.is_current:
            handles.grips += law_grips(plane, space.chain, figure.marks, frame)
            if space.case.medium.is_liquid:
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
        self._drawn_on = None


def _is_good_enough(view: Range, wanted: Range) -> bool:
    return _grown(view, wanted) == view and bool(np.ptp(view) < 1.5 * np.ptp(wanted))


def _grown(view: Range, wanted: Range) -> Range:
    """The view, widened on any side at which it falls well short of what is wanted."""
    slack = 0.06 * np.ptp(wanted)
    low = view[0] if view[0] <= wanted[0] + slack else wanted[0]
    return low, view[1] if view[1] >= wanted[1] - slack else wanted[1]
