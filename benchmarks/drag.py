"""The time from a mouse move to the repainted épure, while a curve's handle is dragged."""

import statistics
import time

from lines import everyday_job, pumped_line
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron.app.window.main_window import Window
from bergeron.solver import Case

MOVES = 200


class PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.count += event.type() == QEvent.Type.Paint
        return False


def settle(window: Window) -> None:
    """Until all is solved and painted. QTest's own wait would starve the solver's thread."""
    while window.workspace.live.is_busy:
        QApplication.processEvents()
        time.sleep(0.005)
    QTest.qWait(300)


def drag(case: Case, flow: float, head: float) -> str:
    """Take the curve by a point. The waits are medians."""
    window = Window(case, None)
    window.left_tabs.setCurrentWidget(window.plane)
    window.resize(1366, 730)
    window.show()
    space, canvas = window.workspace, window.plane.canvas
    settle(window)
    handle = canvas.position_of(space.plane.points(flow, head)[0]).toPoint()
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=handle)
    canvas.viewport().installEventFilter(paints := PaintCounter())
    waits, began = [], time.perf_counter()
    for move in range(MOVES):
        before, painted, start = space.case, paints.count, time.perf_counter()
        QTest.mouseMove(canvas.viewport(), handle - QPoint(0, 12 + move % 10))
        while space.case is before or not space.live.is_current:
            QApplication.processEvents()
            time.sleep(0.0002)
            if time.perf_counter() > start + 10:
                raise SystemExit(f"The drag gave no result: {space.live.problem}")
        QApplication.sendPostedEvents()  # paints the épure, and sends it to the screen
        waits.append(time.perf_counter() - start)
        assert paints.count > painted, "the épure was not painted"
        for _ in range(2):  # the panels that trail the drag refresh, and then paint
            QApplication.processEvents()
    rate = MOVES / (time.perf_counter() - began)
    checks = [released(window, handle, pixels) for pixels in range(12, 17)]
    window.document.history.setClean()
    window.close()
    wait, check = statistics.median(waits), statistics.median(checks)
    return f"{1000 * wait:.1f} ms; {rate:.0f} moves a second in all; checked after {check:.2f} s"


def released(window: Window, handle: QPoint, pixels: int) -> float:
    """The time from letting go to the verdict of both engines. It then takes hold again."""
    viewport, live = window.plane.canvas.viewport(), window.workspace.live
    QTest.mouseMove(viewport, there := handle - QPoint(0, pixels))
    start = time.perf_counter()
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=there)
    while not (live.is_current and live.result.moc):
        QApplication.processEvents()
        time.sleep(0.001)
    taken = time.perf_counter() - start
    window.document.history.undo()
    settle(window)
    QTest.mousePress(viewport, Qt.MouseButton.LeftButton, pos=handle)
    return taken


if __name__ == "__main__":
    application = QApplication([])
    for count in (1, 40):
        print(f"{count} sections: {drag(pumped_line(count), 0.06, 55.2)}")
    for name, job in {
        "with its vessel": everyday_job(vessel=True),
        "unprotected": everyday_job(),
        "unprotected, with 2,000 points": everyday_job(survey=2000),
    }.items():
        print(f"The everyday job, {name}: {drag(job, 0.04, 41)}")
