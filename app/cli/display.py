"""Whether a window can be opened."""

import os
import subprocess
import sys
from typing import Self

_PROBE = "from PySide6.QtGui import QGuiApplication; QGuiApplication([])"
_DISPLAY_VARIABLES = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"


class DisplayProbe:
    """Qt aborts the whole process if it cannot reach a display, so another process asks first.

    It does so in the background, from the start of a `with` block.
    """

    def __enter__(self) -> Self:
        self._process = None
        if _may_fail() and any(map(os.environ.get, _DISPLAY_VARIABLES)):
            command = [sys.executable, "-c", _PROBE]
            self._process = subprocess.Popen(command, stderr=subprocess.PIPE)
        return self

    def __exit__(self, *_: object) -> None:
        if self._process:
            with self._process:
                self._process.kill()

    def obstacle(self) -> str | None:
        """The reason why no window can be opened, or None if one can."""
        if not self._process:
            return "There is no display" if _may_fail() else None
        _, complaint = self._process.communicate()
        if self._process.returncode == 0:
            return None
        if b"could not connect to display" in complaint:
            return "The display cannot be reached"
        return "Qt lacks a system library (`python bootstrap.py` in the source folder names it)"


def _may_fail() -> bool:
    is_off_screen = os.environ.get("QT_QPA_PLATFORM") == "offscreen"
    return sys.platform not in ("win32", "darwin") and not is_off_screen
