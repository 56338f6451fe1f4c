"""Running jobs on other threads, with progress and cancelling."""

import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from .progress import COMPILING, Cancelled, Progress

T = TypeVar("T")
_POLL = 0.05  # seconds between reports of progress


def in_parallel(
    jobs: Sequence[Callable[[Progress], T]],
    progress: Progress,
    task: str,
    share_done: Callable[[int], float],
) -> list[T]:
    """Run jobs on all cores. Progress is reported on the caller's thread, as the jobs finish."""
    abandoned, latest = threading.Event(), task

    def job_progress(part: str, _: float) -> None:
        nonlocal latest
        if abandoned.is_set():
            raise Cancelled
        latest = COMPILING if part == COMPILING else task

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        futures = [pool.submit(job, job_progress) for job in jobs]
        try:
            while waiting := wait(futures, _POLL).not_done:
                progress(latest, share_done(len(jobs) - len(waiting)))
            progress(task, share_done(len(jobs)))
            return [future.result() for future in futures]
        except BaseException:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
            raise


@contextmanager
def in_background(job: Callable[[Progress], T]) -> Iterator[Callable[[Progress], T | None]]:
    """Start a job that will probably be wanted, and yield a function that waits for its result.

    The function gives None if the job fails or must first compile. The caller then runs it itself.
    """
    abandoned, latest = threading.Event(), ("", 0.0)

    def job_progress(task: str, fraction: float) -> None:
        nonlocal latest
        if abandoned.is_set() or task == COMPILING:
            raise Cancelled
        latest = task, fraction

    def wait_for_result(progress: Progress) -> T | None:
        while wait([future], _POLL).not_done:
            progress(*latest)
        return None if future.exception() else future.result()

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(job, job_progress)
        try:
            yield wait_for_result
        finally:
            abandoned.set()
