"""The stability map. Clicking a place loads it."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from ...graphics.drawing.figure import Range
from ...graphics.figures.stability_map import stability_map
from ...graphics.view.scales import scale_of
from ...solver import Case, CaseError
from ...solver.case.parameters import parameters
from ...solver.stability.chart import Chart, Survey
from ...solver.stability.ranges import telling_ranges
from ..document.workspace import Workspace
from ..plane.surface import Pointer, Surface, Tool
from ..widgets.controls import plain_label
from .ranges import RangeChooser
from .study import StudyPanel

_PLACES = 100  # along each side


class ChartPanel(StudyPanel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.across, self.up = RangeChooser("Across"), RangeChooser("Up")
        self.canvas = Surface()
        self.canvas.set_movable(False, False)
        self.canvas.take_up(_Loading(self))
        self.note = plain_label(wrap=True)
        self.note.setContentsMargins(6, 2, 6, 2)
        for widget in (self.across, self.up, self.canvas, self.note, self.progress):
            self.column.addWidget(widget, stretch=int(widget is self.canvas))
        self.chart: Chart | None = None
        self._surveyed: object = None
        self._is_fresh = True
        self.across.changed.connect(self.refresh)
        self.up.changed.connect(self.refresh)
        workspace.document.replaced.connect(self._start_afresh)
        self.progress.cancel.clicked.connect(self._describe)

    def refresh(self) -> None:
        space = self.workspace
        self.canvas.set_colours(space.colours)
        for chooser, key in zip((self.across, self.up), _telling_keys(space.case), strict=True):
            chooser.offer(space.case, key, self._is_fresh)
        self._is_fresh = False
        try:
            self._survey()
        except CaseError as error:
            self.worker.cancel()
            self.chart = self._surveyed = None
            self.note.setText(str(error))
        across, up, chart = self.across.parameter, self.up.parameter, self.chart
        self.canvas.show_figure(
            chart and stability_map(chart, scale_of(across), scale_of(up), (across.value, up.value))
        )

    def forget_study(self) -> None:
        self._surveyed = None

    def load(self, point: np.ndarray) -> None:
        across, up = self.across.parameter, self.up.parameter
        x, y = np.clip(
            (scale_of(across).si(point[0]), scale_of(up).si(point[1])),
            *np.transpose((self.across.limits, self.up.limits)),
        )
        if self.chart and not self.workspace.document.error:
            self.workspace.document.edit(
                "Load a place from the map", up.set(y, across.set(x, digits=5), digits=5)
            )

    def _survey(self) -> None:
        """Start again, unless only the two parameters themselves have changed."""
        across = self.across.parameter
        up = self.up.parameter
        x = self.across.limits
        y = self.up.limits
        if across.key == up.key:
            raise CaseError("Choose two different parameters.")
        surveyed = across.key, up.key, x, y, up.set(y[1], across.set(x[1], digits=3), digits=3)
        if surveyed == self._surveyed:
            return
        self.worker.cancel()
        self.chart = self._surveyed = None
        self.note.setText("")
        if not self.workspace.document.in_gesture:
            self._surveyed = surveyed
            if self.across.is_automatic and self.up.is_automatic:
                self.worker.start(partial(telling_ranges, across, up), self._take_ranges)
                return
            survey = Survey(across, up, np.linspace(*x, _PLACES), np.linspace(*y, _PLACES))
            self.worker.start(survey.outline, lambda chart: self._take(chart, survey))

    def _take_ranges(self, ranges: list[Range] | CaseError) -> None:
        if not isinstance(ranges, CaseError):
            self.across.show_range(ranges[0])
            self.up.show_range(ranges[1])
            self._surveyed = None
            self.refresh()

    def _take(self, chart: Chart | CaseError, survey: Survey) -> None:
        if isinstance(chart, CaseError):
            self.note.setText(str(chart))
            return
        self.chart = chart
        if not chart.is_complete:
            self.worker.start(survey.complete, lambda whole: self._take(whole, survey))
        self._describe()
        self.refresh()

    def _describe(self) -> None:
        if not self.chart:
            self.note.setText("Cancelled. Change a range to start again.")
        elif not self.chart.has_a_boundary:
            self.note.setText(
                "No boundary was found: the verdict is the same wherever there is a steady state."
            )
        elif self.chart.is_complete:
            self.note.setText("Click a place to load it.")
        else:
            self.note.setText("Click a place to load it. A small island may still be missing.")

    def _start_afresh(self) -> None:
        self._is_fresh = True


class _Loading(Tool):
    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, panel: ChartPanel) -> None:
        self._panel = panel

    def press(self, pointer: Pointer) -> bool:
        if self._panel.chart:
            self._panel.load(pointer.point)
        return True


def _telling_keys(case: Case) -> list[str]:
    """The two parameters that most often decide."""
    telling = sorted((d.telling_key, d.name) for d in case.devices if d.telling_key)
    keys = [f"{name}.{key}" for (_, key), name in telling]
    offered = list(parameters(case))
    keys += [f"{case.pipes[0].name}.length", f"{case.pipes[0].name}.diameter", *offered]
    return [*dict.fromkeys(key for key in keys if key in offered), "", ""][:2]
