"""Case files: reading them, editing what they say, and writing them back."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..base.errors import CaseError
from ..base.files import decode, read_bytes, write_atomically
from ..base.progress import Progress, silent
from .draft import Draft
from .keys import locate
from .model import Case
from .names import renamed
from .oversize import refuse_excess
from .parsing import parse
from .validation import medium_of, validate


def load(path: str | os.PathLike[str]) -> Case:
    """Read a case file. Raises `CaseError` if it cannot be used."""
    return read_case(path, silent)


def loads(text: str) -> Case:
    """Read the text of a case file."""
    return _case_of(text, silent)


def save(case: Case, path: str | os.PathLike[str]) -> None:
    """Write a case file in one step, with the units and the comments that it was read with."""
    write_atomically(Path(path), file_content(case))


def read_case(path: str | os.PathLike[str], progress: Progress) -> Case:
    with blaming(path):
        if Path(path).suffix.lower() == ".inp":
            raise CaseError("it is an EPANET model. Use bergeron import, or File > Open.")
        return _case_of(decode(read_bytes(Path(path))), progress)


def file_content(case: Case, progress: Progress = silent) -> bytes:
    from .writing import dumps

    return dumps(Draft(case.medium.to_file(case.draft.data), case.draft.text), progress).encode()


def _case_of(text: str, progress: Progress) -> Case:
    refuse_excess(text)
    data = parse(text, "Reading the case", progress)
    return validate(Draft(medium_of(data).from_file(data), text))


def edit(case: Case, key: str, value: object) -> Case:
    """A copy of a case with one value changed: `edit(case, "main.length", "700 m")`.

    The key is `run`, `limits`, `fluid` or the name of a pipe, device or node, then a dot and one
    of its keys. The value is written as in a case file; None removes it.
    """
    name, dot, own = key.rpartition(".")
    ((own, value),) = case.medium.from_file({own: value}).items()
    draft, place = locate(case, name + dot + own)
    if place[0] in ("pipe", "device") and place[2:] == ("name",) and isinstance(value, str):
        return validate(renamed(draft, place[:2], value))
    return validate(draft.set(place, value))


@contextmanager
def blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name before any complaint about it."""
    try:
        yield
    except CaseError as error:
        raise CaseError(f"{os.fspath(path)}: {error}", error.place) from None
