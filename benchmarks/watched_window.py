"""Start the window as the command does, and leave as soon as it has drawn an épure."""

import os
import sys
import time
from itertools import pairwise

from bergeron.app.cli import entry as cli
from bergeron.app.cli.display import DisplayProbe


def obstacle_then_watch(probe: DisplayProbe, obstacle=DisplayProbe.obstacle) -> None:
    """Hook in where the program loads Qt, so that the order of its start is unchanged."""
    if reason := obstacle(probe):
        raise SystemExit(reason)
    from bergeron.app.window.main_window import Window

    show = Window.show
    Window.show = lambda window: (show(window), watch(window))


def watch(window) -> None:
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    ticks, said = [time.perf_counter()], set()

    def look() -> None:
        ticks.append(time.perf_counter())
        said.add(window.status.progress.task.text())
        if window.workspace.chain:
            QApplication.sendPostedEvents()
            pause = max(later - earlier for earlier, later in pairwise(ticks))
            print(f"the longest pause is {pause:.2f} s, and it says {sorted(said - {''})}")
            sys.stdout.flush()
            os._exit(0)

    QTimer(window, interval=10, timeout=look).start()


if __name__ == "__main__":
    DisplayProbe.obstacle = obstacle_then_watch
    sys.exit(cli.main([]) or "The window closed before it drew an épure.")
