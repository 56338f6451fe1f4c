"""Opening a case file for a command."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ....solver import Case, CaseError
from ....solver.base import Message, Progress
from ....solver.case.file import blaming, read_case
from ...api.arguments import ArgumentError
from ..terminal import progress_line

_OPTIONS = {"low": "--from", "high": "--to"}
"""The arguments of the API whose options have other names."""


def load_case(path: Path) -> Case:
    with progress_line() as progress:
        return read_case(path, progress)


@contextmanager
def working_on(path: Path) -> Iterator[Progress]:
    """Show progress, and let a refusal name the case's file and the command's own option."""
    with blaming(path), progress_line() as progress:
        try:
            yield progress
        except ArgumentError as error:
            option = _OPTIONS.get(error.argument, f"--{error.argument.replace('_', '-')}")
            message = Message("argument.wrong", argument=option, cause=error.cause)
            raise CaseError(message, error.place, error.wording) from None
