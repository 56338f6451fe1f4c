"""A task's name, its progress bar and a Cancel button, in one row."""

from collections.abc import Callable

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QToolButton, QWidget

from ...solver.base.progress import COMPILING
from .controls import plain_label
from .worker import Worker


class ProgressStrip(QWidget):
    """The strip is visible only while the worker reports progress."""

    def __init__(self, worker: Worker, cancel: Callable[[], None]) -> None:
        super().__init__()
        self.task = plain_label()
        self._bar = QProgressBar(textVisible=False)
        self.cancel = QToolButton()
        self._bar.setMaximumWidth(120)
        self.cancel.setText("Cancel")
        self.cancel.clicked.connect(cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 0, 6, 0)
        for widget in (self.task, self._bar, self.cancel):
            row.addWidget(widget)
        worker.progressed.connect(self._show)
        self.hide()

    def _show(self, task: str, fraction: float) -> None:
        self.task.setText(task)
        self._bar.setRange(0, 0 if task == COMPILING else 100)
        self._bar.setValue(round(100 * fraction))
        self.cancel.setVisible(task != COMPILING)
        self.setVisible(bool(task))
