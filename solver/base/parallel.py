"""Pieces of work side by side, on all cores."""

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
    """Progress is reported only on the caller's own thread, from the count of finished jobs."""
    abandoned, heard = threading.Event(), task

    def heed(part: str, _: float) -> None:
        nonlocal heard
        if abandoned.is_set():
            raise Cancelled
        heard = COMPILING if part == COMPILING else task

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        futures = [pool.submit(job, heed) for job in jobs]
        try:
            while waiting := wait(futures, _POLL).not_done:
                progress(heard, share_done(len(jobs) - len(waiting)))
            progress(task, share_done(len(jobs)))
            return [future.result() for future in futures]
        except BaseException:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
            raise


@contextmanager
def meanwhile(job: Callable[[Progress], T]) -> Iterator[Callable[[Progress], T | None]]:
    """Begin work that will probably be wanted, and give the means to wait for it.

    That gives None if the work fails or must first compile. The caller then does it itself.
    """
    abandoned, heard = threading.Event(), ("", 0.0)

    def heed(task: str, fraction: float) -> None:
        nonlocal heard
        if abandoned.is_set() or task == COMPILING:
            raise Cancelled
        heard = task, fraction

    def outcome(progress: Progress) -> T | None:
        while wait([future], _POLL).not_done:
            progress(*heard)
        return None if future.exception() else future.result()

    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(job, heed)
        try:
            yield outcome
        finally:
            abandoned.set()
