"""Checking the arguments of the API, so that a wrong one raises a `CaseError` that names it."""

import os
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ...solver import Case, CaseError, Result
from ...solver.base import Message, Progress, errors_in, suggest
from ...solver.case.python_values import plain_text, plain_value, type_name
from ...solver.studies.design_check import DesignCheck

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
        raise ArgumentError("case", Message("argument.not_a_case", type=type_name(case)))
    if not callable(progress):
        raise ArgumentError(
            "progress", Message("argument.not_a_function", type=type_name(progress))
        )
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


def as_names(argument: str, given: object) -> list[str]:
    """One name, or any sequence or array of names."""
    names = plain_value(given, argument)
    return [plain_text(name, argument) for name in (names if isinstance(names, list) else [names])]


def as_choice(argument: str, given: object, choices: Collection[str]) -> str:
    if (name := plain_text(given, argument)) not in choices:
        cause = Message("argument.no_such_choice", given=name, remedy=suggest(name, choices))
        raise ArgumentError(argument, cause)
    return name


def as_node(argument: str, given: object, case: Case) -> str | None:
    return None if given is None else as_choice(argument, given, [n.name for n in case.nodes])


def as_flag(argument: str, given: object) -> bool:
    if not isinstance(flag := plain_value(given, argument), bool):
        raise ArgumentError(argument, Message("argument.not_a_flag", type=type_name(given)))
    return flag


def as_written(argument: str, given: object, unit: str = "") -> str | None:
    """An `Amount` as it would be typed after an option. A plain number takes the `unit`."""
    match plain_value(given, argument):
        case None:
            return None
        case str(text) if text.strip():
            return text
        case int(number) | float(number) if not isinstance(number, bool):
            return f"{number} {unit}".strip()
    raise ArgumentError(argument, Message("argument.not_an_amount", type=type_name(given)))


def as_known(argument: str, given: object) -> list[Result | DesignCheck]:
    """The checks and the whole results among those given. One engine cannot stand for both."""
    known: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not all(isinstance(each, Result | DesignCheck) for each in known):
        raise ArgumentError(argument, Message("argument.not_results"))
    return [k for k in known if isinstance(k, DesignCheck) or (k.cross_check and k.duration_check)]
