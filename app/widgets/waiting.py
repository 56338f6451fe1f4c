"""Showing progress: in a dialog if the user must wait for the work, or else in a strip."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QProgressBar, QProgressDialog, QToolButton, QWidget

from ...solver.base import CaseError
from ...solver.base.progress import COMPILING, Cancelled
from .controls import plain_label
from .layouts import row_of
from .worker import Work, Worker

T = TypeVar("T")

MOMENT = 0.3  # seconds before the progress dialog opens


def run_with_progress(parent: QWidget, task: str, work: Work[T]) -> T:
    """Run `work` off the window's thread, with a progress dialog if it is slow.

    Raises the `CaseError` that `work` raises, or `Cancelled` if the user gives up waiting.
    """
    worker, outcomes = Worker(), list[T | CaseError]()
    try:
        worker.start(work, outcomes.append, MOMENT)
        if worker.is_busy:
            _show_progress(parent, task, worker)
    finally:
        worker.close()
    if not outcomes:
        raise Cancelled
    if isinstance(outcome := outcomes[0], CaseError):
        raise outcome
    return outcome


def _show_progress(parent: QWidget, task: str, worker: Worker) -> None:
    """Return once the work ends or is cancelled. Meanwhile the case cannot be edited."""
    dialog, bar = QProgressDialog(parent), QProgressBar(textVisible=False, maximum=0)
    dialog.setWindowTitle("Bergeron")
    dialog.setLabelText(task)
    dialog.setBar(bar)
    dialog.setMinimumWidth(320)

    def show(stage: str, fraction: float) -> None:
        if not stage:
            dialog.accept()
            return
        dialog.setLabelText(stage)
        bar.setMaximum(100)
        bar.setValue(round(100 * fraction))

    worker.progressed.connect(show)
    dialog.canceled.connect(dialog.reject)
    dialog.exec()
    worker.progressed.disconnect(show)
    dialog.deleteLater()


class ProgressStrip(QWidget):
    """A task's name, its progress and a Cancel button, shown while a worker reports progress."""

    def __init__(self, worker: Worker, cancel: Callable[[], None]) -> None:
        super().__init__()
        self.task, self.cancel = plain_label(), QToolButton()
        self._is_floating = False
        self._bar = QProgressBar(textVisible=False)
        self._bar.setMaximumWidth(120)
        self.cancel.setText("Cancel")
        self.cancel.clicked.connect(cancel)
        self.setLayout(row := row_of(self.task, self._bar, self.cancel))
        row.setContentsMargins(6, 0, 6, 0)
        worker.progressed.connect(self._show)
        self.hide()

    def float_over(self, panel: QWidget) -> None:
        """Lie over the panel's lower right corner, so that coming and going resizes no plot."""
        self.setParent(panel)
        self.setAutoFillBackground(True)
        self.hide()
        self._is_floating = True

    def _show(self, task: str, fraction: float) -> None:
        self.task.setText(task)
        self._bar.setRange(0, 0 if task == COMPILING else 100)
        self._bar.setValue(round(100 * fraction))
        self.cancel.setVisible(task != COMPILING)
        if self._is_floating and (panel := self.parentWidget()):
            self.adjustSize()
            self.move(panel.width() - self.width(), panel.height() - self.height())
            self.raise_()
        self.setVisible(bool(task))
