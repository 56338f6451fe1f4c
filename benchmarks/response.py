"""The time from a mouse move to the repainted frequency response, in a drag of a pump's curve."""

from bergeron.app.cli.entry import tune_process

tune_process()

import statistics
import time

from drag import grabbed
from lines import everyday_job
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron.app.window.main_window import Window
from bergeron.solver import Case

MOVES = 40


def follow(case: Case) -> list[tuple[float, float]]:
    """The wait for each move, and the processor time that it takes."""
    window = Window(case, None)
    window.resize(1366, 768)
    window.show()
    panel, viewport, waits = window.response, window.plane.canvas.viewport(), []
    window.bench.show_panel(panel)
    handle = grabbed(window, 0.04, 41)
    for move in range(MOVES):
        before, start, used = window.workspace.case, time.perf_counter(), time.process_time()
        QTest.mouseMove(viewport, handle - QPoint(0, 12 + move % 10))
        while not (found := panel.study.answer) or found.case is before or panel.is_stale:
            QApplication.processEvents()
            time.sleep(0.0002)
            if time.perf_counter() > start + 60:
                raise SystemExit("The drag gave no response.")
        panel.canvas.viewport().repaint()
        waits.append((time.perf_counter() - start, time.process_time() - used))
    window.document.cancel()
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=handle)
    window.document.history.setClean()
    window.close()
    return waits


if __name__ == "__main__":
    application = QApplication([])
    for name, has_vessel in (("The everyday job", False), ("The same with its vessel", True)):
        moves = follow(everyday_job(vessel=has_vessel))
        wait, used = (1000 * statistics.median(own) for own in zip(*moves, strict=True))
        print(f"{name}: {wait:.0f} ms, with {used:.0f} ms of processor time")
