"""The stability map. Clicking a place loads it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...graphics.figures.stability_map import REGION_NAMES, stability_map
from ...solver import CaseError
from ...solver.base import Message, Progress
from ...solver.case.parameters import Parameter
from ...solver.stability.map_ranges import range_with_a_boundary, usual_axes
from ...solver.stability.stability_map import SQUARES, MapSolver, Span, StabilityMap
from ..document.study_controller import PHYSICS, Request
from ..document.workspace import Workspace
from ..plane.surface import ClickTool, Pointer
from ..widgets.controls import ShrinkingLabel, push_button
from ..widgets.layouts import row_of
from ..widgets.tips import as_tip
from .choosers import RangeChooser
from .fixed_chart import FixedChart
from .study_panel import StudyPanel


@dataclass(eq=False)
class _MapTool(ClickTool):
    on_hover: Callable[[Pointer | None], None] = lambda _: None

    def hover(self, pointer: Pointer | None) -> None:
        self.on_hover(pointer)


class StabilityMapPanel(StudyPanel[Any]):
    how_to_restart = "Change a range to start again."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, floats_progress=False)
        say = workspace.scales.say
        self.across, self.up = RangeChooser("Across"), RangeChooser("Up")
        self.canvas = FixedChart(workspace)
        self.canvas.set_tool(_MapTool(self._load_place, on_hover=self._name_place))
        self.note = ShrinkingLabel(0)
        texts = say(Message("stability.map_fit")), say(Message("stability.map_fit_tip"))
        self.fit = push_button(texts[0], self._refit, texts[1])
        self.stack(self.across, self.up, self.canvas, stretched=[self.canvas])
        self.stack(row_of(self.note, self.progress, self.fit, stretches=(1, 0, 0)))
        self.progress.task.hide()  # the note says what is under way
        self.chart: StabilityMap | None = None
        self._drawing: tuple[object, MapSolver, list[StabilityMap]] | None = None
        """What the present map depends on, its solver, and its ever finer charts so far."""
        for chooser in (self.across, self.up):
            chooser.changed.connect(self.restart)
            workspace.document.replaced.connect(chooser.forget_choice)

    def request(self) -> Request[Any] | None:
        """The next stage: choosing the ranges, and then each finer map in turn."""
        case, choosers, self.chart = self.workspace.case, (self.across, self.up), None
        for chooser, key in zip(choosers, usual_axes(case), strict=True):
            chooser.offer(case, self.workspace.view.axes.system, key)
        across, up, x, y = self.across.parameter, self.up.parameter, *(c.limits for c in choosers)
        if across.key == up.key:
            raise CaseError(Message("stability.map_needs_two"))
        if unfitted := [chooser for chooser in choosers if chooser.is_automatic]:
            wanted = [chooser.parameter for chooser in unfitted]
            stage = Request.of(_ranges, wanted).depending_on([p.key for p in wanted], case.physics)
            if not (ranges := self.study.answer_to(stage)):
                return stage
            for chooser, limits in zip(unfitted, ranges, strict=True):
                chooser.show_range(limits)
            return self.request()
        # The map does not depend on the present values of the two parameters on its axes.
        rest = up.set(y[1], across.set(x[1], digits=3), digits=3)
        key = across.key, up.key, x, y, [rest.get((s,)) for s in PHYSICS if s != "limits"]
        if not self._drawing or self._drawing[0] != key:
            self._drawing = key, MapSolver(across, up, x, y), []
        _, solver, charts = self._drawing
        self.chart = charts[-1] if charts else None
        while not (self.chart and self.chart.is_complete):
            stage = Request.of(solver.chart, SQUARES[len(charts)])
            if not (finer := self.study.answer_to(stage)):
                return stage
            self.chart = finer
            charts.append(finer)
        return None

    def show_answer(self) -> None:
        across, up, wording = self.across.parameter, self.up.parameter, self.workspace.case.wording
        scales, place = (self.across.scale, self.up.scale), (across.value, up.value)
        self.canvas.why_empty = self.why_no_answer().text
        self.canvas.display(self.chart and stability_map(self.chart, *scales, place, wording))
        self._name_place(None)

    def _name_place(self, pointer: Pointer | None) -> None:
        """Say what lies under the pointer, or else how far the map has come."""
        if not self.chart:
            text = ""
        elif pointer:
            x, y = self._place(pointer)
            across, up = self.across.scale, self.up.scale
            region = REGION_NAMES[self.chart.region_at(x, y)]
            said = Message(
                "stability.map_place", across=across.text(x), up=up.text(y), region=region
            )
            text = self.workspace.scales.say(said)
        else:
            text = self.workspace.scales.say(_caption(self.chart))
        self.note.setText(text)
        self.note.setToolTip(as_tip(text))

    def _place(self, pointer: Pointer) -> tuple[float, float]:
        assert self.chart
        x = np.clip(self.across.scale.si(pointer.point[0]), *self.chart.x)
        y = np.clip(self.up.scale.si(pointer.point[1]), *self.chart.y)
        return float(x), float(y)

    def _load_place(self, pointer: Pointer) -> None:
        if self.chart:
            x, y = self._place(pointer)
            draft = self.up.parameter.set(y, self.across.parameter.set(x, digits=5), digits=5)
            self.workspace.document.edit("Load a place from the map", draft)

    def _refit(self) -> None:
        self.across.refit()
        self.up.refit()
        self.restart()


def _ranges(wanted: list[Parameter], progress: Progress) -> list[Span]:
    return [range_with_a_boundary(parameter, progress) for parameter in wanted]


def _caption(chart: StabilityMap) -> Message:
    if not chart.is_complete:
        return Message("stability.map_is_rough")
    return Message("stability.map_hint" if chart.has_a_boundary else "stability.map_is_plain")
