"""Head against time, beside the épure and, where possible, on the same vertical axis."""

import math

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Axis, Figure
from ...graphics.figures.epure import ChainPoint
from ...graphics.figures.history import history_cursor, point_in_history, shares_axis
from ...graphics.screen.canvas import Canvas
from ...solver.base import Floats
from ...solver.studies.calibration import trace_points
from ..document.paced_refresh import SHORT_LAG
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..editing.traces import with_shift
from ..plane.annotation_tool import AnnotationTool
from ..plane.head_limit_tool import HeadLimitTool
from ..plane.highlight_tool import HighlightTool, Locate
from ..plane.start_tool import StartTool
from ..plane.surface import Pointer, Surface, veil


class HistoryPanel(Panel):
    def __init__(self, workspace: Workspace, plane: Canvas) -> None:
        super().__init__(workspace)
        self.canvas = Surface()
        self._sliding = _SlideTool(self.canvas, workspace, self._point_of)
        self._ceiling = HeadLimitTool(self.canvas, workspace, lambda: workspace.scales.up)
        self.canvas.setToolTip(
            "Click to lead the épure through that instant. Drag the shaded span's left edge to "
            "start it later, or a trace to line it up"
        )
        self.canvas.annotator = AnnotationTool(self.canvas, workspace, "history")
        self.column.addWidget(self.canvas)
        self._plane, self._zoomed = plane, False
        self.is_beside_plane = False
        self.canvas.moved.connect(self._zoom_plane)
        plane.rescaled.connect(self._follow_plane)
        workspace.reframed.connect(self._unzoom)
        workspace.instant_changed.connect(self._show_instant)

    @property
    def lag(self) -> int:
        return SHORT_LAG

    def refresh(self) -> None:
        space, canvas = self.workspace, self.canvas
        canvas.set_colours(space.colours)
        self._show_instant()
        if (tool := self._ceiling if space.tool == "ceiling" else self._sliding) is not canvas.tool:
            canvas.set_tool(tool)
        if not (space.result and space.chain):
            end = space.scales.time.shown(space.duration)
            up = Axis(space.scales.up.title, self._plane.limits[1])
            canvas.show_figure(Figure(Axis(space.scales.time.title, (0, end)), up, []))
            return
        figure = space.scene.history(self._plane.limits[1] if self._shares_axis else None)
        figure.marks[:0] = self._sliding.start.marks(*figure.y.limits)
        canvas.show_figure(figure, keep_limits=True, is_moving=space.is_moving)
        x, y = canvas.limits if self._zoomed else (figure.x.limits, figure.y.limits)
        canvas.set_limits(x, figure.y.limits if self._shares_axis else y)
        canvas.set_overlay("veil", veil(canvas) if space.is_outdated else [])

    def _show_instant(self) -> None:
        space = self.workspace
        chain, time = space.chain, space.instant if self.isVisible() else None
        marks = history_cursor(space.plane, chain, time) if chain and time is not None else []
        self.canvas.set_overlay("instant", marks)

    def _point_of(self, spot: ChainPoint) -> Floats:
        assert self.workspace.chain
        return point_in_history(self.workspace.scales, self.workspace.chain, spot)

    @property
    def _shares_axis(self) -> bool:
        chain = self.workspace.chain
        return self.is_beside_plane and (not chain or shares_axis(self.workspace.scales, chain))

    def _follow_plane(self) -> None:
        if self._shares_axis:
            self.canvas.set_limits(self.canvas.limits[0], self._plane.limits[1])

    def _zoom_plane(self) -> None:
        self._zoomed = True
        if self._shares_axis:
            self._plane.set_limits(self._plane.limits[0], self.canvas.limits[1])
            self._plane.moved.emit()

    def _unzoom(self) -> None:
        self._zoomed = False


class _SlideTool(HighlightTool):
    """Drags the épure's start or a measured trace, or leads the épure through a clicked instant."""

    _held: tuple[int, float] | None = None
    """The index of the dragged trace, and its shift minus the time at which it was grabbed."""

    def __init__(self, surface: Surface, workspace: Workspace, where: Locate) -> None:
        super().__init__(surface, workspace, where, time_axis=0)
        self.start = StartTool(surface, workspace)

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        self.start.fill_menu(pointer, menu)

    def _trace_under(self, pointer: Pointer) -> int | None:
        scales, frame = self._workspace.scales, self._surface.frame
        for index, trace in enumerate(scales.case.presentation.traces):
            times, heads = trace_points(trace).T
            points = np.column_stack((scales.time.shown(times), scales.at(trace.at).shown(heads)))
            if shapely.LineString(frame.to_pixels(points)).dwithin(shapely.Point(pointer.pixel), 5):
                return index
        return None

    def hover(self, pointer: Pointer | None) -> None:
        super().hover(pointer)
        self.start.hover(pointer)
        if pointer and self._trace_under(pointer) is not None:
            self._surface.viewport().setCursor(Qt.CursorShape.SizeHorCursor)

    def release(self, pointer: Pointer) -> None:
        self._held = None
        self.start.release(pointer)
        self._workspace.document.commit("Line a trace up")

    def press(self, pointer: Pointer) -> bool:
        space = self._workspace
        if self.start.press(pointer):
            return True
        if (index := self._trace_under(pointer)) is not None and not space.document.error:
            shift = space.case.presentation.traces[index].shift
            self._held = index, shift - space.scales.time.si(float(pointer.point[0]))
            return True
        if not space.chain:
            return False
        run, time = space.chain.construction, space.scales.time.si(pointer.point[0])

        def distance(node: int) -> float:
            head = float(np.interp(time, run.times, run.heads[node]))
            return abs(space.scales.at(run.network.nodes[node]).shown(head) - pointer.point[1])

        node = min(space.chain.nodes, key=distance)
        space.change_view(through=(run.network.nodes[node], float(time)), step=None, explain=None)
        return True

    def drag(self, pointer: Pointer) -> None:
        space, time = self._workspace, self._workspace.scales.time.si(float(pointer.point[0]))
        if self.start.is_held:
            self.start.drag(pointer)
        elif self._held:
            trace, offset = self._held
            digits = -math.floor(math.log10(space.scales.time.si(self._surface.frame.pixel[0])))
            shift = round(offset + time, digits)
            space.document.preview(with_shift(space.case.draft, trace, shift))
        elif space.view.through:
            space.change_view(through=(space.view.through[0], time))
