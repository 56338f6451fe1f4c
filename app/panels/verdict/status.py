"""The verdict's second line: the duty, the extremes, the cross-check, and any progress."""

from collections.abc import Callable

from PySide6.QtWidgets import QLabel, QWidget

from ....graphics.drawing.palette import VERDICT_COLOURS
from ....graphics.text import ranges, summary, whole_design
from ....graphics.text.prose import sentence
from ....solver.studies.whole_design import WholeDesign
from ...document.paced_refresh import SHORT_LAG, PacedRefresh
from ...document.workspace import Workspace
from ...widgets.controls import ShrinkingLabel, set_style
from ...widgets.layouts import row_of
from ...widgets.tips import as_tip
from ...widgets.waiting import ProgressStrip
from ...widgets.worker import Worker


class StatusLine(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.duty, self.on_show, self.stability = (ShrinkingLabel(200) for _ in range(3))
        self.peak, self.trough, self.speed = map(ShrinkingLabel, (300, 320, 120))
        self.check = ShrinkingLabel(120)
        self._row = row_of(self.duty, self.peak, self.trough, self.speed, spacing=0)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.addStretch()
        for label in (self.on_show, self.stability, self.check):
            self._row.addWidget(label)
        self.setLayout(self._row)
        self.progress = self.add_progress(workspace.live.worker, workspace.live.cancel)
        PacedRefresh(workspace, self, self._refresh, lambda: SHORT_LAG)

    def add_progress(self, worker: Worker, cancel: Callable[[], None]) -> ProgressStrip:
        self._row.addWidget(strip := ProgressStrip(worker, cancel))
        return strip

    def _refresh(self) -> None:
        """The extremes are the design's. The rest is of the scenario on show."""
        space, study = self._workspace, self._workspace.whole_study
        role = "ink" if space.live.is_current else "muted"
        has_scenarios = space.document.whole.scenarios
        title = "Duty" if space.case.medium.is_liquid else "Steady"
        flow = space.scales.flow.text(space.result.steady.flow, 4) if space.result else "–"
        self._show(self.duty, f"{title} {flow}", role, bold=True)
        self.duty.setToolTip(space.case.wording.fill("The steady {-flow} of the scenario on show"))
        self._show_extremes(study.design if study and has_scenarios else None, role)
        self._show(self.on_show, "On show:" if study and has_scenarios else "", "muted")
        self._show_stability(role)
        self._show_cross_check()

    def _show_stability(self, role: str) -> None:
        """Show the stability of the initial state, unless the final state is worse."""
        space, final = self._workspace, self._workspace.live.final
        word = text = space.stability.word if space.stability else ""
        if final and final.ends_unstable:
            word, text = "unstable", "ends unstable"
        elif word != "unstable" and final and final.ends_marginal:
            word, text = "marginal", "ends marginal"
        colour = "muted" if word == "stable" else VERDICT_COLOURS.get(word, role)
        self._show(self.stability, text, colour, bold=word == "unstable")

    def _show_extremes(self, design: WholeDesign | None, role: str) -> None:
        """Until all the scenarios are solved, the one on show follows the edit.

        If the ranges bind, the extremes are those within them, as the verdict is.
        """
        space, scales = self._workspace, self._workspace.scales
        found = space.whole_study and space.whole_study.design.ranges
        for label, which in zip((self.peak, self.trough), summary.SIDES, strict=True):
            if found and found.binds and found.study.runs:
                result = found.extreme(f"{which}_pressure").result
                text = ranges.extreme(found, scales, which, " in the ranges")
            elif design:
                result = design.extreme(f"{which}_pressure").result
                text = whole_design.extreme(design, scales, which, always_named=True)
            else:
                result = space.result
                text = summary.extreme(result, scales, which) if result else ""
            self._show(label, text, role)
            if result and space.case.medium.is_liquid:
                label.setToolTip(as_tip(f"{sentence(text)}. {summary.heads(result, scales)}"))
        if design:
            speed = whole_design.overspeed(design)
        else:
            speed = summary.overspeed(space.result) if space.result else ""
        self._show(self.speed, speed, role, bold=True)
        self.speed.setToolTip(as_tip(speed))

    def _show_cross_check(self) -> None:
        space, live, result = self._workspace, self._workspace.live, self._workspace.result
        if not (result or space.case.devices):  # a bare pipe is no fault
            self._show(self.check, "", "muted")
        elif space.is_outdated:
            self._show(self.check, "OUT OF DATE" if result else "not solved", "danger", bold=True)
        elif not (result and live.is_current):
            self._show(self.check, "out of date: solving…" if result else "solving…", "muted")
        elif result.stopped:
            end = space.scales.time.text(min(run.times[-1] for run in result.runs))
            self._show(self.check, f"STOPPED at {end}", "danger", bold=True)
        elif found := result.agreement:
            text, method = space.scales.say(found.message), summary.method(result, space.scales)
            self._show(self.check, text, "danger" if found.matters else "muted", found.matters)
            gap = f"RMS gap: {found.check.rms_gap * 100:.2f} %."
            self.check.setToolTip("\n".join((f"The {text}.", *method, gap)))
        elif live.problem:
            self._show(self.check, "NOT CHECKED by the MOC", "danger", bold=True)
        else:
            self._show(self.check, "the MOC is checking…", "muted")

    def _show(self, label: QLabel, text: str, role: str, bold: bool = False) -> None:
        label.setText(text)
        label.setToolTip("")
        weight = "bold" if bold else "normal"
        colour, gap = self._workspace.colours[role], 6 if text else 0
        set_style(label, f"QLabel {{ color: {colour}; font-weight: {weight}; margin: 0 {gap}px; }}")
