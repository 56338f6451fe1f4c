"""Running work off the window's thread, one job at a time."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from ...solver.base import CaseError
from ...solver.base.progress import COMPILING, Cancelled, Progress

_PROGRESS_DELAY = 0.25  # seconds for which work goes on without showing progress

T = TypeVar("T")
Work = Callable[[Progress], T]
Deliver = Callable[[T | CaseError], None]


@dataclass
class _Job:
    deliver: Deliver[Any]
    future: Future[Any] = field(default_factory=Future)
    cancelled: threading.Event = field(default_factory=threading.Event)


class Worker(QObject):
    """A new job cancels the one before, so a late result never replaces a newer one."""

    progressed = Signal(str, float)
    """The task's name and the fraction done. The name is empty once the work has ended."""
    _reported = Signal(object, str, float)
    _finished = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(max_workers=1)
        self._job: _Job | None = None
        self._reported.connect(self._relay, Qt.ConnectionType.QueuedConnection)
        self._finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._job is not None

    def start(self, work: Work[T], deliver: Deliver[T], patience: float = 0) -> None:
        """Have `deliver` called with what `work` returns, or with the `CaseError` that it raises.

        Work that ends within `patience` seconds is delivered before this returns.
        """
        self.cancel()
        job = self._job = _Job(deliver)
        due = time.monotonic() + _PROGRESS_DELAY

        def progress(task: str, fraction: float) -> None:
            nonlocal due
            if job.cancelled.is_set():
                raise Cancelled
            if task == COMPILING or time.monotonic() > due:
                due = time.monotonic() + 0.05
                self._reported.emit(job, task, fraction)

        job.future = self._thread.submit(_outcome_of, work, progress)
        if patience and wait([job.future], patience).done:
            self._deliver(job)
        else:
            job.future.add_done_callback(
                lambda _: job.cancelled.is_set() or self._finished.emit(job)
            )

    def try_here(self, work: Work[T], deliver: Deliver[T], patience: float) -> bool:
        """Run `work` on the caller's thread, which is quicker. False if it ran out of time."""
        self.cancel()
        deadline = time.monotonic() + patience

        def progress(task: str, _: float) -> None:
            if task == COMPILING or time.monotonic() > deadline:
                raise Cancelled

        try:
            outcome = _outcome_of(work, progress)
        except Exception:  # `start` will meet the same bug, and report it
            return False
        deliver(outcome)
        return True

    def cancel(self) -> None:
        job, self._job = self._job, None
        if job:
            job.cancelled.set()
            job.future.cancel()
            self.progressed.emit("", 1.0)

    def close(self) -> None:
        self.cancel()
        self._thread.shutdown(wait=False)

    def _relay(self, job: _Job, task: str, fraction: float) -> None:
        if job is self._job:
            self.progressed.emit(task, fraction)

    def _deliver(self, job: _Job) -> None:
        if job is not self._job:
            return
        self._job = None
        self.progressed.emit("", 1.0)
        if fault := job.future.exception():
            job.deliver(CaseError("an unexpected error stopped the calculation."))
            raise fault
        job.deliver(job.future.result())


def _outcome_of(work: Work[T], progress: Progress) -> T | CaseError:
    try:
        return work(progress)
    except CaseError as error:
        return error
