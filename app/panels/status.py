"""The status line: the verdict, the extremes, the cross-check, and any progress."""

from PySide6.QtWidgets import QLabel, QStatusBar

from ...graphics.drawing.palette import VERDICT_COLOURS
from ...graphics.text import scenarios, summary, verdict
from ..document.pacing import CLOSELY, Follower
from ..document.workspace import Workspace
from ..widgets.controls import plain_label, set_style
from ..widgets.tips import as_tip
from .study import ProgressStrip


class StatusLine(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.peak, self.trough, self.stability = (plain_label() for _ in range(3))
        self.verdict, self.check, self.speed = (plain_label() for _ in range(3))
        for label in (self.verdict, self.peak, self.trough, self.speed, self.stability, self.check):
            self.addWidget(label)
        self.progress = ProgressStrip(workspace.live.worker)
        self.progress.cancel.clicked.connect(workspace.live.cancel)
        self.addPermanentWidget(self.progress)
        self.progress.hide()
        Follower(workspace, self, self._refresh, lambda: CLOSELY)

    def _refresh(self) -> None:
        space, live = self._workspace, self._workspace.live
        result = space.result
        role = "ink" if live.is_current else "muted"
        self._say(
            self.peak,
            summary.extreme(result, space.scales, "max") if result else "",
            role,
            bold=True,
        )
        self._say(self.trough, summary.extreme(result, space.scales, "min") if result else "", role)
        self._say(self.speed, summary.overspeed(result) if result else "", role, bold=True)
        self.speed.setVisible(bool(self.speed.text()))
        if result and space.case.medium.is_liquid:
            for label in (self.peak, self.trough):
                label.setToolTip(as_tip(summary.heads(result, space.scales)))
        word = space.stability.duty.word if space.stability else ""
        colour = "muted" if word == "stable" else VERDICT_COLOURS.get(word, role)
        self._say(self.stability, word, colour, bold=word == "unstable")
        if study := space.whole_study:
            badge = f"{verdict.SIGNS[study.verdict]} {study.verdict.upper()}"
            badge = "Design: " * (len(study.outcomes) > 1) + badge
            self._say(self.verdict, badge, scenarios.badge(study)[1], bold=True)
        else:
            self._say(self.verdict, "…", "muted")
        self._tell_of_the_check()

    def _tell_of_the_check(self) -> None:
        space, live, result = self._workspace, self._workspace.live, self._workspace.result
        if space.is_outdated:
            self._say(self.check, "OUT OF DATE" if result else "not solved", "danger", bold=True)
        elif not (result and live.is_current):
            self._say(self.check, "out of date: solving…" if result else "solving…", "muted")
        elif result.stopped:
            end = space.scales.time.text(min(run.times[-1] for run in result.runs))
            self._say(self.check, f"STOPPED at {end}", "danger", bold=True)
        elif check := result.cross_check:
            self._say(
                self.check, check.verdict, "muted" if check.agrees else "danger", not check.agrees
            )
            details = [
                *summary.method(result, space.scales),
                f"RMS gap: {check.rms_gap * 100:.2f} %.",
            ]
            self.check.setToolTip("\n".join(details))
        elif live.problem:
            self._say(self.check, "NOT CHECKED by the MOC", "danger", bold=True)
        else:
            self._say(self.check, "the MOC is checking…", "muted")

    def _say(self, label: QLabel, text: str, role: str, bold: bool = False) -> None:
        label.setText(text)
        label.setToolTip("")
        weight = "bold" if bold else "normal"
        colour = self._workspace.colours[role]
        set_style(label, f"QLabel {{ color: {colour}; font-weight: {weight}; margin: 0 6px; }}")
