"""The status line: the verdict, the extremes, the cross-check, and any progress."""

from PySide6.QtWidgets import QLabel, QStatusBar

from ...graphics.drawing.palette import VERDICT_COLOURS
from ...graphics.text import ranges, summary, verdict, whole_design
from ...graphics.text.prose import sentence
from ...solver.studies.whole_design import WholeDesign
from ..document.paced_refresh import SHORT_LAG, PacedRefresh
from ..document.workspace import Workspace
from ..widgets.controls import ShrinkingLabel, plain_label, set_style
from ..widgets.tips import as_tip
from ..widgets.waiting import ProgressStrip


class StatusLine(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.verdict, self.on_show, self.stability = (plain_label() for _ in range(3))
        self.peak, self.trough, self.speed = map(ShrinkingLabel, (300, 120, 120))
        self.check = ShrinkingLabel(300)  # wide enough to tell whether the engines agree
        design_labels = self.verdict, self.peak, self.trough, self.speed
        for label in (*design_labels, self.on_show, self.stability, self.check):
            self.addWidget(label)
        self.progress = ProgressStrip(workspace.live.worker, workspace.live.cancel)
        self.addPermanentWidget(self.progress)
        self.progress.hide()
        PacedRefresh(workspace, self, self._refresh, lambda: SHORT_LAG)

    def _refresh(self) -> None:
        """The design's figures come first. What follows "On show" is of that scenario alone."""
        space, study = self._workspace, self._workspace.whole_study
        role = "ink" if space.live.is_current else "muted"
        has_scenarios = space.document.whole.scenarios
        if study:
            design = study.design
            is_qualified = design.awaits_ranges or design.is_marginal
            word = verdict.badge(design) if is_qualified else design.word.upper()
            badge = f"{verdict.sign(design)} {word}"
            badge = "Design: " * bool(has_scenarios) + badge
            self._show(self.verdict, badge, verdict.colour(design), bold=True)
        else:
            self._show(self.verdict, "Design: … On show:" if has_scenarios else "…", "muted")
        self._show_extremes(study.design if study and has_scenarios else None, role)
        self._show(self.on_show, "On show:" if study and has_scenarios else "", "muted")
        self._show_stability(role)
        self._show_cross_check()

    def _show_stability(self, role: str) -> None:
        """Show the stability of the initial state, unless the final state is unstable."""
        space, final = self._workspace, self._workspace.live.final
        word = text = space.stability.duty.word if space.stability else ""
        if final and final.ends_unstable:
            word, text = "unstable", "ends unstable"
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
            self._show(label, text, role, bold=which == "max")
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
        if space.is_outdated:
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
