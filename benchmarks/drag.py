"""The time from a mouse move to the repainted épure, while a curve's handle is dragged."""

from bergeron.app.cli.entry import tune_process

tune_process()

import statistics
import time

from lines import everyday_job, pumped_line
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron.app.window.main_window import Window
from bergeron.app.window.tasks import SKETCH
from bergeron.solver import Case

MOVES, ROUNDS = 200, 5


class PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.count += event.type() == QEvent.Type.Paint
        return False


def settle(window: Window) -> None:
    """Wait until all is solved and painted. QTest's own wait would starve the solver's thread."""
    while window.workspace.live.is_busy or window.workspace.ranges.is_pending:
        QApplication.processEvents()
        time.sleep(0.005)
    QTest.qWait(300)


def grabbed(window: Window, flow: float, head: float) -> QPoint:
    settle(window)
    canvas = window.plane.canvas
    handle = canvas.position_of(window.workspace.plane.points(flow, head)[0]).toPoint()
    QTest.mousePress(canvas.viewport(), Qt.MouseButton.LeftButton, pos=handle)
    return handle


def drag(case: Case, flow: float, head: float, sways: bool) -> tuple[float, ...]:
    """Drag a curve. Returns the wait for the épure, the moves a second, and the waits on release.

    A drag that `sways` never visits a place twice. On a curve of 200 points it would make a fold.
    """
    window = Window(case, None)
    window.bench.turn_to(SKETCH)
    window.resize(1366, 730)
    window.show()
    space, canvas = window.workspace, window.plane.canvas
    handle = grabbed(window, flow, head)
    canvas.viewport().installEventFilter(paints := PaintCounter())
    waits, began = [], time.perf_counter()
    for move in range(MOVES):
        before, painted, start = space.case, paints.count, time.perf_counter()
        QTest.mouseMove(
            canvas.viewport(), handle - QPoint(sways * (move // 10 - 10), 12 + move % 10)
        )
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
    space.document.cancel()
    QTest.mouseRelease(canvas.viewport(), Qt.MouseButton.LeftButton, pos=handle)
    checks = [released(window, grabbed(window, flow, head), pixels) for pixels in range(12, 17)]
    window.document.history.setClean()
    window.close()
    return statistics.median(waits), rate, *map(statistics.median, zip(*checks, strict=True))


def released(window: Window, handle: QPoint, pixels: int) -> list[float]:
    """The times from letting go to the verdict as entered, and to that within the ranges."""
    viewport, space = window.plane.canvas.viewport(), window.workspace
    QTest.mouseMove(viewport, there := handle - QPoint(0, pixels))
    assert window.document.in_gesture, "the handle was missed"
    start = time.perf_counter()
    QTest.mouseRelease(viewport, Qt.MouseButton.LeftButton, pos=there)
    taken = []
    for is_awaited in (lambda: not space.live.final, lambda: space.ranges.is_pending):
        while is_awaited():
            QApplication.processEvents()
            time.sleep(0.001)
        taken.append(time.perf_counter() - start)
    window.document.history.undo()
    return taken


def main() -> None:
    """The lines take turns, so that a busy machine slows all alike."""
    pipe, job = (0.06, 55.2, False), (0.04, 41, True)
    lines = {
        "One pipe": (pumped_line(1), *pipe),
        "40 sections": (pumped_line(40), *pipe),
        "The everyday job, with its vessel": (everyday_job(vessel=True), *job),
        "The same unprotected": (everyday_job(), *job),
        "The same with 2,000 points": (everyday_job(survey=2000), *job),
    }
    rounds = [[drag(*line) for line in lines.values()] for _ in range(ROUNDS)]
    for name, own in zip(lines, zip(*rounds, strict=True), strict=True):
        waits, *others = zip(*own, strict=True)
        wait, rate, check, ranges = map(statistics.median, (waits, *others))
        print(
            f"{name}: {1000 * wait:.1f} ms ({1000 * min(waits):.1f} to {1000 * max(waits):.1f}); "
            f"{rate:.0f} moves a second in all; checked after {check:.2f} s, "
            f"and within the ranges after {ranges:.2f} s"
        )


if __name__ == "__main__":
    application = QApplication([])
    main()
