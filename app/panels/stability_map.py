"""The stability map. Clicking a place loads it."""

from typing import Any

import numpy as np

from ...graphics.drawing.figure import Range
from ...graphics.figures.stability_map import stability_map
from ...solver import Case, CaseError
from ...solver.base import Progress
from ...solver.case.parameters import Parameter, parameters
from ...solver.stability.map_ranges import ranges_with_a_boundary
from ...solver.stability.stability_map import MapSolver, StabilityMap
from ..device_kinds import device_kind
from ..document.study_controller import PHYSICS, Request
from ..document.workspace import Workspace
from ..plane.surface import ClickTool, Pointer
from ..widgets.controls import note_label
from .choosers import RangeChooser
from .fixed_chart import FixedChart
from .study_panel import StudyPanel

_POINTS_PER_SIDE = 100


class StabilityMapPanel(StudyPanel[Any]):
    how_to_restart = "Change a range to start again."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.across, self.up = RangeChooser("Across"), RangeChooser("Up")
        self.canvas = FixedChart(workspace)
        self.canvas.set_tool(ClickTool(self._load_place))
        self.note = note_label()
        self.stack(self.across, self.up, self.canvas, stretched=[self.canvas])
        self.stack(self.note)
        self.chart: StabilityMap | None = None
        for chooser in (self.across, self.up):
            chooser.changed.connect(self.restart)
            workspace.document.replaced.connect(chooser.forget_choice)

    def request(self) -> Request[Any]:
        """The next of three stages: choosing the ranges, tracing the boundaries, filling in."""
        case, choosers, self.chart = self.workspace.case, (self.across, self.up), None
        for chooser, key in zip(choosers, _default_keys(case), strict=True):
            chooser.offer(case, self.workspace.view.axes.system, key)
        across, up, x, y = self.across.parameter, self.up.parameter, *(c.limits for c in choosers)
        if across.key == up.key:
            raise CaseError("Choose two different parameters.")
        # The map does not depend on the present values of the two parameters on its axes.
        rest = up.set(y[1], across.set(x[1], digits=3), digits=3)
        key = across.key, up.key, x, y, [rest.get((s,)) for s in PHYSICS if s != "limits"]
        if self.across.is_automatic and self.up.is_automatic:
            stage = Request.of(ranges_with_a_boundary, across, up).depending_on(*key)
            if not (ranges := self.study.answer_to(stage)):
                return stage
            for chooser, limits in zip(choosers, ranges, strict=True):
                chooser.show_range(limits)
            return self.request()
        stage = Request.of(_trace_boundaries, across, up, x, y).depending_on(*key)
        if not (traced := self.study.answer_to(stage)):
            return stage
        solver, outline = traced
        stage = Request.of(solver.complete)
        self.chart = self.study.answer_to(stage) or outline
        return stage

    def show_answer(self) -> None:
        across, up, chart = self.across.parameter, self.up.parameter, self.chart
        place = across.value, up.value
        self.canvas.display(chart and stability_map(chart, self.across.scale, self.up.scale, place))
        self.note.setText(_caption(chart) if chart else self.why_no_answer().text)

    def _load_place(self, pointer: Pointer) -> None:
        if not self.chart:
            return
        across, up = self.across.parameter, self.up.parameter
        x = np.clip(self.across.scale.si(pointer.point[0]), *self.across.limits)
        y = np.clip(self.up.scale.si(pointer.point[1]), *self.up.limits)
        draft = up.set(y, across.set(x, digits=5), digits=5)
        self.workspace.document.edit("Load a place from the map", draft)


def _trace_boundaries(
    across: Parameter, up: Parameter, x: Range, y: Range, progress: Progress
) -> tuple[MapSolver, StabilityMap]:
    solver = MapSolver(across, up, *(np.linspace(*ends, _POINTS_PER_SIDE) for ends in (x, y)))
    return solver, solver.outline(progress)


def _caption(chart: StabilityMap) -> str:
    if not chart.has_a_boundary:
        return "No boundary was found: the verdict is the same wherever there is a steady state."
    caveat = "" if chart.is_complete else " A small island may still be missing."
    return f"Click a place to load it.{caveat}"


_GAINS = (
    "governor.transient_droop",
    "governor.reset_time",
    "regulator.gain",
    "regulator.integral_time",
)


def _default_keys(case: Case) -> list[str]:
    """The two parameters of a case that most often decide its stability."""
    ranked = sorted((key, d.name) for d in case.devices if (key := device_kind(d).stability_key))
    keys = [f"{device.name}.{gain}" for device in case.devices for gain in _GAINS]
    keys += [f"{name}.{key}" for (_, key), name in ranked]
    offered = list(parameters(case))
    keys += [f"{case.pipes[0].name}.length", f"{case.pipes[0].name}.diameter", *offered]
    return [*dict.fromkeys(key for key in keys if key in offered), "", ""][:2]
