"""Work that the user must wait for, such as opening or saving a large case."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from ...solver.base import CaseError
from ...solver.base.progress import Cancelled, Progress
from .worker import Worker

T = TypeVar("T")

MOMENT = 0.3  # seconds before the progress dialog opens


def run_with_progress(parent: QWidget, task: str, work: Callable[[Progress], T]) -> T:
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

    def show(part: str, fraction: float) -> None:
        if not part:
            dialog.accept()
            return
        dialog.setLabelText(part)
        bar.setMaximum(100)
        bar.setValue(round(100 * fraction))

    worker.progressed.connect(show)
    dialog.canceled.connect(dialog.reject)
    dialog.exec()
    worker.progressed.disconnect(show)
    dialog.deleteLater()
