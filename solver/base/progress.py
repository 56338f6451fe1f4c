"""How long work reports on itself, and how it is stopped."""

from collections.abc import Callable

Progress = Callable[[str, float], None]
"""Called often, with what is being done and the fraction done. It may raise `Cancelled`."""

COMPILING = "Compiling the solver, which later starts need not do"


class Cancelled(Exception):
    """The result is no longer wanted."""


def silent(task: str, fraction: float) -> None:
    """Progress that nobody watches."""


def as_part_of(progress: Progress, task: str, done: Callable[[], float]) -> Progress:
    """For a run within some larger task, which is what the user hears of, unless it compiles."""
    return lambda part, _: progress(part if part == COMPILING else task, done())
