"""How a long computation reports its progress, and how it is cancelled."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called often, with what is being done and the fraction done. It may raise `Cancelled`."""

COMPILING = "Compiling the solver, which later starts need not do"


class Cancelled(Exception):
    """The result is no longer wanted."""


def silent(task: str, fraction: float) -> None:
    """Ignore all reports of progress."""


def as_part_of(progress: Progress, task: str, done: Callable[[], float]) -> Progress:
    """Report a run's progress as that of the larger `task`. Compiling is still named as such."""
    return lambda part, _: progress(part if part == COMPILING else task, done())
