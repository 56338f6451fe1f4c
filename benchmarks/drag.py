"""The time from a mouse move to the repainted épure, while a curve's handle is dragged."""

import statistics
import time

from lines import pumped_line
from PySide6.QtCore import QEvent, QObject, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from bergeron.app.window.main_window import Window

MOVES = 200


class PaintCounter(QObject):
    count = 0

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        self.count += event.type() == QEvent.Type.Paint
        return False


def drag(sections: int) -> tuple[float, float]:
    """The median wait for the épure, and the moves a second with the whole window following."""
    window = Window(pumped_line(sections), None)
    window.resize(1366, 730)
    window.show()
    space, canvas = window.workspace, window.plane.canvas
    while space.live.is_busy:
        QTest.qWait(50)
    QTest.qWait(300)
    handle = canvas.position_of(space.plane.points(0.06, 55.2)[0]).toPoint()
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
    window.document.cancel()
    window.close()
    return statistics.median(waits), rate


if __name__ == "__main__":
    application = QApplication([])
    for count in (1, 40):
        wait, rate = drag(count)
        print(f"{count} sections: median {1000 * wait:.1f} ms; {rate:.0f} moves a second in all")
