"""Playing a run, and stepping through its construction with a sentence on each step."""

import math
import time
from collections.abc import Sequence
from typing import Literal

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QMenu, QSizePolicy, QSpinBox, QToolButton

from ...graphics.text import summary
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.controls import DropDown, plain_label
from ..widgets.layouts import row_of
from .timeline import fill_presets

_TICK = 25  # milliseconds
_LONGEST_TICK = 0.1  # s. After a longer wait, the play goes on from where it was
_CROSSING = 2.0  # s, about which a wave takes to cross the screen at the usual pace
_PACES = range(-4, 8)  # steps of the series 1, 2, 5 from the usual pace


class Player(QObject):
    pace_changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.pace = 0
        """How many steps of the series 1, 2, 5 the speed is above the usual one."""
        self._ticked_at = 0.0
        self._timer = QTimer(self, interval=_TICK, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        workspace.document.replaced.connect(self._timer.stop)
        workspace.closed.connect(self._timer.stop)

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def speed(self, pace: int) -> float:
        """The time of the run (s) that plays in one second. The usual pace suits the line."""
        usual = round(3 * math.log10(self._workspace.plane.network.crossing_time / _CROSSING))
        power, digit = divmod(usual + pace, 3)
        return (1, 2, 5)[digit] * 10.0**power

    def set_pace(self, pace: int) -> None:
        self.pace = min(max(pace, _PACES[0]), _PACES[-1])
        self.pace_changed.emit()

    def go_to(self, step: int | None) -> None:
        """Show the épure up to a step, or the whole épure for None."""
        self._timer.stop()
        if step is None:
            self._workspace.change_view(step=None, explain=None, through=None)
        else:
            self._workspace.change_view(step=step)

    def step(self, by: int) -> None:
        """Step forward or back. From the whole épure, a step forward shows the first line."""
        if chain := self._workspace.chain:
            starting = chain.view.step is None and by > 0 and not chain.view.explain
            self.go_to(1 if starting else min(max(chain.drawn + by, 0), len(chain.legs)))

    def toggle(self) -> None:
        """Pause, or play on from the instant on show. From the end, play again."""
        space = self._workspace
        if self.is_playing or not space.chain:
            self._timer.stop()
            return
        now = (space.instant or 0.0) if space.view.step is not None else 0.0
        self._ticked_at = time.monotonic()
        self._timer.start()
        space.go_to(now if now < self._end else 0.0)

    def is_explaining(self, which: str) -> bool:
        return self._workspace.view.explain == which and self._workspace.view.step is None

    def explain(self, which: Literal["max", "min"]) -> None:
        self._timer.stop()
        self._workspace.change_view(explain=None if self.is_explaining(which) else which, step=None)

    @property
    def _end(self) -> float:
        """A run that has stopped early ends there."""
        run = chain.construction if (chain := self._workspace.chain) else None
        return run.times.item(-1) if run and run.stopped else self._workspace.duration

    def advance(self, seconds: float) -> None:
        """Play on by some seconds of the clock. A drag, or an edit yet to be solved, holds it."""
        space = self._workspace
        if space.document.in_gesture or (space.live.is_busy and not space.live.is_current):
            return
        now = (space.instant or 0.0) + seconds * self.speed(self.pace)
        if space.chain and not space.is_outdated:
            space.go_to(min(now, self._end))
        if now >= self._end or space.is_outdated or not space.chain:
            self._timer.stop()
            space.changed.emit()  # which releases the button

    def _tick(self) -> None:
        before, self._ticked_at = self._ticked_at, time.monotonic()
        self.advance(min(self._ticked_at - before, _LONGEST_TICK))


class PlaybackBar(Panel):
    def __init__(
        self, workspace: Workspace, player: Player, buttons: Sequence[QToolButton]
    ) -> None:
        super().__init__(workspace)
        self._player = player
        self.speed = DropDown([""] * len(_PACES))
        self.speed.setMinimumContentsLength(9)
        self.speed.setMaxVisibleItems(len(_PACES))
        self.speed.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # so that Space still plays
        self.speed.setToolTip("The speed of play: how much of the run passes in a second")
        self.speed.setCurrentIndex(_PACES.index(player.pace))
        self.speed.currentIndexChanged.connect(lambda row: player.set_pace(_PACES[row]))
        player.pace_changed.connect(lambda: self.speed.setCurrentIndex(_PACES.index(player.pace)))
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
        row = row_of(*buttons, self.speed, self.narration, self.law, self.lines, spacing=1)
        row.setContentsMargins(0, 0, 0, 0)
        row.setStretchFactor(self.narration, 1)
        self.stack(row)

    def refresh(self) -> None:
        space = self.workspace
        self.narration.setText(summary.narration(space.plane, space.chain) if space.chain else "")
        self.narration.setEnabled(not space.is_outdated)
        self.lines.setValue(space.view.window or 0)
        for row, speed in enumerate(map(self._player.speed, _PACES)):
            text = "Real time" if speed == 1 else f"{space.scales.time.text(speed)} per s"
            self.speed.setItemText(row, text)

    def _set_window(self, count: int) -> None:
        if (count or None) != self.workspace.view.window:
            self.workspace.change_view(window=count or None)
