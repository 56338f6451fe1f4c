"""Checking the arguments of the API, so that a wrong one raises a `CaseError` that names it."""

import math
import numbers
import os
import reprlib
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

import numpy as np

from ...solver import Case, CaseError
from ...solver.base.errors import errors_in, suggest
from ...solver.base.messages import Message
from ...solver.base.progress import Progress

Amount = str | float | np.floating | np.integer
"""A value as a case file has it: a text with its unit, or a plain number."""
PathName = str | os.PathLike[str]


class ArgumentError(CaseError):
    """A wrong argument. A command shows the `cause` under the name of its own option."""

    def __init__(self, argument: str, cause: Message) -> None:
        super().__init__(Message("argument.wrong", argument=argument, cause=cause))
        self.argument, self.cause = argument, cause

    def __reduce__(self) -> tuple[object, ...]:
        return CaseError, (self.message, self.place, self.wording)


@contextmanager
def asking(case: Case, progress: Progress, is_hydraulic: bool = False) -> Iterator[None]:
    """Check the arguments that every question has, and word any refusal in the case's units."""
    if not isinstance(case, Case):
        raise ArgumentError("case", Message("argument.not_a_case", given=_shown(case)))
    if not callable(progress):
        raise ArgumentError("progress", Message("argument.not_a_function", given=_shown(progress)))
    if is_hydraulic and not case.medium.is_liquid:
        raise CaseError(Message("argument.not_a_liquid", medium=case.medium.name))
    with errors_in(case.wording):
        yield


@contextmanager
def reading(argument: str) -> Iterator[None]:
    """Put the name of an argument before any refusal of its value."""
    try:
        yield
    except CaseError as error:
        raise ArgumentError(argument, error.message) from None
    except ValueError as error:  # SHIM: until every quantity refuses with a record
        raise ArgumentError(argument, CaseError(str(error)).message) from None


def as_name(argument: str, given: object) -> str:
    if not isinstance(given, str):
        raise ArgumentError(argument, Message("argument.not_a_name", given=_shown(given)))
    return str(given)


def as_names(argument: str, given: object) -> list[str]:
    """One name, or any sequence or array of names."""
    items = given.tolist() if isinstance(given, np.ndarray) else given
    is_many = isinstance(items, Iterable) and not isinstance(items, str | bytes)
    return [as_name(argument, item) for item in (items if is_many else [items])]  # pyright: ignore


def as_choice(argument: str, given: object, choices: Collection[str]) -> str:
    if (name := as_name(argument, given)) not in choices:
        cause = Message("argument.no_such_choice", given=name, remedy=suggest(name, choices))
        raise ArgumentError(argument, cause)
    return name


def as_flag(argument: str, given: object) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise ArgumentError(argument, Message("argument.not_a_flag", given=_shown(given)))
    return bool(given)


def as_written(argument: str, given: object, unit: str = "") -> str | None:
    """An `Amount` as it would be typed after an option. A plain number takes the `unit`."""
    if isinstance(given, np.ndarray) and given.size == 1:
        given = given.flat[0]
    if given is None or (isinstance(given, str) and given.strip()):
        return given and str(given)
    is_number = isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool)
    try:
        # By way of its text, a single-precision 0.1 stays 0.1.
        number = float(str(given) if isinstance(given, np.floating) else given)  # pyright: ignore
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not is_number or not math.isfinite(number):
        raise ArgumentError(argument, Message("argument.not_an_amount", given=_shown(given)))
    return f"{repr(number).removesuffix('.0')} {unit}".strip()


def as_path(argument: str, given: object) -> Path:
    name = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(name, str) or not name or "\0" in name:
        raise ArgumentError(argument, Message("argument.not_a_path", given=_shown(given)))
    return Path(name)


def _shown(given: object) -> str:
    try:
        return reprlib.repr(given)
    except ValueError:  # Python refuses to print an integer of thousands of digits
        return type(given).__name__
