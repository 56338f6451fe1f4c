"""The processor time of one frame, while a run plays in the window."""

from bergeron.app.cli.entry import tune_process

tune_process()

import time

import numpy as np
from drag import PaintCounter, settle
from lines import everyday_job, pumped_line
from PySide6.QtWidgets import QApplication

from bergeron.app.window.main_window import Window
from bergeron.solver import Case

RATE, MOST_FRAMES = 30, 450


def play(case: Case) -> list[float]:
    """Play at the usual speed. A frame moves the line, the épure and every cursor."""
    window = Window(case, None)
    window.resize(1366, 730)
    window.show()
    window.bench.show_panel(window.plane)
    settle(window)
    window.schematic.installEventFilter(paints := PaintCounter())
    space, taken = window.workspace, []
    space.go_to(0.0)
    while len(taken) < MOST_FRAMES and space.instant < space.duration:
        painted, start = paints.count, time.process_time()
        window.player.advance(1 / RATE)
        QApplication.processEvents()
        taken.append(time.process_time() - start)
        assert paints.count > painted, "the line was not painted"
    window.close()
    return taken


def main() -> None:
    lines = {
        "The everyday job, unprotected": everyday_job(),
        "The same with its vessel": everyday_job(vessel=True),
        "40 sections": pumped_line(40),
    }
    for name, case in lines.items():
        taken = 1000 * np.array(play(case))
        print(
            f"{name}: {taken.mean():.1f} ms a frame, or {1000 / taken.mean():.0f} frames a second; "
            f"the median is {np.median(taken):.1f} ms, and the slowest {taken.max():.0f} ms"
        )


if __name__ == "__main__":
    application = QApplication([])
    main()
