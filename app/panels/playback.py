"""Stepping through the construction line by line, with a sentence on each step."""

from collections.abc import Sequence
from typing import Literal

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QMenu, QSizePolicy, QSpinBox, QToolButton

from ...graphics.text import summary
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.controls import plain_label
from ..widgets.layouts import row_of
from .timeline import fill_presets

_TICK = 33  # milliseconds
_TICKS_PER_CROSSING = 24


class Player(QObject):
    followed = Signal()
    """The user has begun to step through the construction."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._timer = QTimer(self, interval=_TICK)
        self._timer.timeout.connect(self._advance)
        workspace.document.replaced.connect(self._timer.stop)
        workspace.closed.connect(self._timer.stop)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def go_to(self, step: int | None) -> None:
        """Show the épure up to a step, or the whole épure for None."""
        self._timer.stop()
        self._show(step)

    def step(self, by: int) -> None:
        """Step forward or back. From the whole épure, a step forward shows the first line."""
        if chain := self._workspace.chain:
            starting = chain.view.step is None and by > 0 and not chain.view.explain
            self.go_to(1 if starting else min(max(chain.drawn + by, 0), len(chain.legs)))

    def toggle(self) -> None:
        chain = self._workspace.chain
        if self.is_playing or not chain:
            self._timer.stop()
        else:
            self._timer.start()
            is_part_way = chain.view.step is not None and chain.drawn < len(chain.legs)
            self._show(chain.drawn if is_part_way else 0)

    def is_explaining(self, which: str) -> bool:
        return self._workspace.view.explain == which and self._workspace.view.step is None

    def explain(self, which: Literal["max", "min"]) -> None:
        self._timer.stop()
        self._workspace.change_view(explain=None if self.is_explaining(which) else which, step=None)
        self.followed.emit()

    def _advance(self) -> None:
        space = self._workspace
        crossing = space.plane.network.crossing_time
        time = (space.instant or 0) + crossing / _TICKS_PER_CROSSING
        if time >= space.duration or not space.chain:
            self._timer.stop()
        space.go_to(time)

    def _show(self, step: int | None) -> None:
        if step is None:
            self._workspace.change_view(step=None, explain=None, through=None)
        else:
            self._workspace.change_view(step=step)
            self.followed.emit()


class PlaybackBar(Panel):
    def __init__(self, workspace: Workspace, buttons: Sequence[QToolButton]) -> None:
        super().__init__(workspace)
        self.narration = plain_label()
        self.narration.setContentsMargins(8, 0, 8, 0)
        self.narration.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.lines = QSpinBox(minimum=0, maximum=200, suffix=" lines")
        self.lines.setSpecialValueText("First swing")
        self.lines.setKeyboardTracking(False)
        self.lines.setToolTip("How many lines are drawn in full. The others fade.")
        self.lines.valueChanged.connect(self._set_window)
        presets = QMenu(self)
        presets.aboutToShow.connect(lambda: (presets.clear(), fill_presets(workspace, presets)))
        self.law = QToolButton(autoRaise=True)
        self.law.setText("Usual laws ▾")
        self.law.setToolTip("Give the schedule on the timeline a usual form")
        self.law.clicked.connect(
            lambda: presets.popup(self.law.mapToGlobal(self.law.rect().bottomLeft()))
        )
        row = row_of(*buttons, self.narration, self.law, self.lines, spacing=1)
        row.setContentsMargins(0, 0, 0, 0)
        row.setStretchFactor(self.narration, 1)
        self.stack(row)

    def refresh(self) -> None:
        space = self.workspace
        self.narration.setText(summary.narration(space.plane, space.chain) if space.chain else "")
        self.narration.setEnabled(not space.is_outdated)
        self.lines.setValue(space.view.window or 0)

    def _set_window(self, count: int) -> None:
        if (count or None) != self.workspace.view.window:
            self.workspace.change_view(window=count or None)
