"""A task's name, its progress bar and a Cancel button, in one row."""

from collections.abc import Callable

from PySide6.QtWidgets import QProgressBar, QToolButton, QWidget

from ...solver.base.progress import COMPILING
from .controls import plain_label, row_of
from .worker import Worker


class ProgressStrip(QWidget):
    """The strip is visible only while the worker reports progress."""

    def __init__(self, worker: Worker, cancel: Callable[[], None]) -> None:
        super().__init__()
        self.task, self.cancel = plain_label(), QToolButton()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setMaximumWidth(120)
        self.cancel.setText("Cancel")
        self.cancel.clicked.connect(cancel)
        self.setLayout(row := row_of(self.task, self._bar, self.cancel))
        row.setContentsMargins(6, 0, 6, 0)
        worker.progressed.connect(self._show)
        self.hide()

    def _show(self, task: str, fraction: float) -> None:
        self.task.setText(task)
        self._bar.setRange(0, 0 if task == COMPILING else 100)
        self._bar.setValue(round(100 * fraction))
        self.cancel.setVisible(task != COMPILING)
        self.setVisible(bool(task))
