"""Keeping a drag quick, by letting the rest of the window refresh a moment later."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer

from .workspace import Workspace

SHORT_LAG, LONG_LAG = 60, 200
"""The milliseconds by which a part of the window may lag behind a drag."""


class PacedRefresh(QTimer):
    """Calls `refresh` after each change: at once, or during a drag, within `lag` milliseconds."""

    def __init__(
        self,
        workspace: Workspace,
        part: QObject,
        refresh: Callable[[], None],
        lag: Callable[[], int] = lambda: LONG_LAG,
    ) -> None:
        super().__init__(part, singleShot=True)
        self._document, self._refresh, self._lag = workspace.document, refresh, lag
        self.timeout.connect(refresh)
        workspace.changed.connect(self._on_changed)

    def _on_changed(self) -> None:
        if not (self._document.in_gesture and self._lag()):
            self.stop()
            self._refresh()
        elif not self.isActive():
            self.start(self._lag())
