"""The timeline: a device's schedule, to be dragged or drawn, and the instant that is on show."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Axis, Figure, Label, Line, Mark, Pen, padded
from ...graphics.figures.firings import firing_marks
from ...solver import CaseError
from ...solver.base import Floats, Message, units
from ..document.workspace import Workspace
from ..editing.pump_trips import without_overriding_trip
from ..editing.schedules import FORMS, with_form
from ..plane.drawing_panel import DrawingPanel
from ..plane.handles import Handles, rounded_to_pixel
from ..plane.schedule_handles import PlottedSchedule, add_handles
from ..plane.start_tool import StartTool
from ..plane.steadying import as_law
from ..plane.surface import Pointer, Tool


class Timeline(DrawingPanel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, as_law)
        self.column.addWidget(self.canvas)
        self.canvas.make_compact()
        self.canvas.set_movable(False, False)
        self.setMinimumHeight(80)
        self._start = StartTool(self.canvas, workspace)
        self.select_tool.elsewhere = _ScrubTool(workspace, self._start)
        workspace.instant_changed.connect(self._show_instant)

    @property
    def lag(self) -> int:
        return 0 if self.canvas.is_held else super().lag

    def refresh(self) -> None:
        space, canvas, tracks = self.workspace, self.canvas, PlottedSchedule.on_show(self.workspace)
        canvas.set_colours(space.colours)
        x = padded([0, space.scales.time.shown(space.duration)], 0.012, 0.012)
        y = padded([value for track in tracks for value in track.in_view] or [0, 1], 0.16, 0.16)
        marks, handles = [*self._start.marks(*y)], Handles()
        for track in tracks:
            marks += _marks(track, x[1], width=2 if track is tracks[0] else 1.2)
            if not space.document.error:
                add_handles(track, handles)
        if space.live.is_current and space.result and space.result.runs:
            marks += firing_marks(space.result.leading, space.scales, y)
        if not tracks:
            middle = np.array([(0.4 * x[1], 0.5)])
            marks.append(Label(middle, "nothing follows a schedule", colour="muted", size=12))
        self.select_tool.show(handles)
        title = units.typeset(tracks[0].scale.unit) if tracks else ""
        canvas.coordinates = self.coordinates_in(space.scales.time.unit, title) if tracks else None
        figure = Figure(Axis("", x), Axis(title, y), [*marks, *handles.marks()])
        canvas.show_figure(figure, keep_limits=space.document.in_gesture)
        self._show_instant()

    def take_stroke(self, points: Floats, smooth: bool) -> None:
        space = self.workspace
        space.document.require_valid()
        if not (tracks := PlottedSchedule.on_show(space)):
            raise CaseError("Nothing changes with time yet. First add a device in the schematic.")
        track = tracks[0]
        rows = points if space.snaps else rounded_to_pixel(points, self.canvas.frame.pixel)
        rows = rows if rows[0, 0] <= rows[-1, 0] else rows[::-1]
        near = 5 * np.abs(self.canvas.frame.pixel)  # points this near snap to 0 s, 0 % or 100 %
        times = space.scales.time.si(np.where(rows[:, 0] < near[0], 0, rows[:, 0]))
        times = (times - track.origin).clip(min=0)
        values = rows[:, 1].clip(track.floor)
        for mark in (0, track.scale.shown(1.0)) if track.quantity.dimension is units.RATIO else ():
            values[np.abs(values - mark) < near[1]] = mark
        rows = np.column_stack((np.maximum.accumulate(times), values))
        if smooth and np.ptp(
            times
        ):  # a step is drawn with the pen, and never by a slip of the hand
            is_new = np.diff(rows[:, 0], prepend=-1) > 0
            rows[is_new.nonzero()[0][-1], 1] = values[-1]
            rows = rows[is_new]
        draft = track.with_rows(rows)
        draft = without_overriding_trip(draft, space.case, track.index, track.key)
        space.document.edit(f"Draw the {space.case.wording.term(track.key)}", draft)
        space.set_tool("select")

    def _show_instant(self) -> None:
        instant, marks = self.workspace.instant, list[Mark]()
        if instant is not None:
            time = self.workspace.scales.time.shown(instant)
            points = np.array([(time, y) for y in self.canvas.limits[1]])
            marks.append(Line(points, Pen("accent", 1.5)))
        self.canvas.set_overlay("instant", marks)


def _marks(track: PlottedSchedule, end: float, width: float) -> Iterator[Mark]:
    """A schedule, and dashed, what the run made of it. One that is not followed is faint."""
    path, outcome, name = track.path, track.outcome, track.name
    is_followed = not (track.is_steered or track.never_starts)
    yield Line(path, Pen(track.colour, width) if is_followed else Pen(track.colour, opacity=0.4))
    if len(outcome):
        yield Line(outcome, Pen(track.colour, 1.2 if is_followed else 2, "dashed"), is_history=True)
    if track.never_starts:
        name = track.workspace.scales.say(Message("control.idle_track", track=name))
    named = np.vstack((path, outcome)) if is_followed or not len(outcome) else outcome
    times = np.linspace(0.95, 0.1, 9) * end
    anchors = np.column_stack((times, np.interp(times, *named.T)))
    yield Label(anchors, name, colour=track.colour, size=12, required=True)


class _ScrubTool(Tool):
    """A drag of the background steps the construction to that instant, or moves its start."""

    def __init__(self, workspace: Workspace, start: StartTool) -> None:
        self._workspace, self._start = workspace, start

    def claims(self, pointer: Pointer) -> bool:
        return self._start.claims(pointer)

    def hover(self, pointer: Pointer | None) -> None:
        self._start.hover(pointer)

    def press(self, pointer: Pointer) -> bool:
        if not self._start.press(pointer):
            self.drag(pointer)
        return True

    def drag(self, pointer: Pointer) -> None:
        if self._start.is_held:
            self._start.drag(pointer)
        else:
            self._workspace.go_to(self._workspace.scales.time.si(pointer.point[0]))

    def release(self, pointer: Pointer) -> None:
        self._start.release(pointer)

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        self._start.fill_menu(pointer, menu)
        fill_presets(self._workspace, menu)


def fill_presets(workspace: Workspace, menu: QMenu) -> None:
    """Offer the standard laws for the schedule on the timeline."""
    if (tracks := PlottedSchedule.on_show(workspace)) and not workspace.document.error:
        track = tracks[0]
        menu.addSection(track.name.replace("&", "&&"))
        label = f"Change {workspace.case.wording.term(track.key)}"
        for form in FORMS:
            draft = with_form(workspace.case.draft, workspace.case, track.index, track.key, form)
            menu.addAction(form, partial(workspace.document.edit, label, draft))
