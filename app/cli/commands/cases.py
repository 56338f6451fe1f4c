"""What the commands that work on a case file share."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ....graphics.text.prose import Block
from ....graphics.view.scales import Scales
from ....solver import Case, CaseError
from ....solver.base import Message, Progress
from ....solver.case.file import blaming, read_case
from ...api.arguments import ArgumentError
from ..terminal import print_blocks, print_json, progress_line

_OPTIONS = {"low": "--from", "high": "--to"}
"""The arguments of the API whose options have other names."""


def load_case(path: Path) -> Case:
    with progress_line() as progress:
        return read_case(path, progress)


def refuse_to_overwrite(case: Path, output: Path | None) -> None:
    if output and output.resolve() == case.resolve():
        raise CaseError(Message("command.overwrites_case", path=str(output)))


@contextmanager
def working_on(path: Path) -> Iterator[Progress]:
    """Show progress, and make an error name the case's file and the option that is wrong."""
    with blaming(path), progress_line() as progress:
        try:
            yield progress
        except ArgumentError as error:
            option = _OPTIONS.get(error.argument, f"--{error.argument.replace('_', '-')}")
            message = Message("argument.wrong", argument=option, cause=error.cause)
            raise CaseError(message, error.place, error.wording) from None


def print_answer(
    arguments: Namespace, answer: Any, as_text: Callable[[Any, Scales], Iterable[Block]], case: Case
) -> None:
    """Print an answer of the API as JSON, or as text in the case's units."""
    if arguments.json:
        print_json(answer.to_dict())
    else:
        print_blocks(as_text(answer, Scales.of_case(case)))
