"""Pieces of work side by side, on all cores."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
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
