"""Loading, editing and saving a case: the functions that a Python program calls."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..base import CaseError, Message, Progress, silent
from ..base.files import decode, read_bytes, write_atomically
from ..schema.uncertainty import Uncertainty
from .bends import with_bends_following
from .draft import Draft
from .keys import locate, require_tables
from .model import Case
from .parsing import parse
from .python_values import plain_path, plain_text, plain_value, type_name
from .renaming import renamed
from .size_scan import refuse_excess
from .validation import medium_of, validate


def load(path: str | os.PathLike[str]) -> Case:
    """Read a case file. Raises `CaseError` if it cannot be used."""
    return read_case(_file_name(path), silent)


def loads(text: str) -> Case:
    """Read the text of a case file. Raises `CaseError` if it cannot be used."""
    text = plain_text(text, "text")
    if text.lower().endswith(".toml") and not {"\n", "="} & set(text):
        raise CaseError(Message("python_value.path_for_text", path=text))
    return _case_of(text, silent)


def save(case: Case, path: str | os.PathLike[str]) -> None:
    """Write a case file in one step, with the units and the comments that it was read with."""
    _require_case(case)
    write_atomically(Path(_file_name(path)), file_content(case))


def read_case(path: str | os.PathLike[str], progress: Progress) -> Case:
    with blaming(path):
        if Path(path).suffix.lower() == ".inp":
            raise CaseError(Message("case_file.is_epanet"))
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
    of its keys. The value is written as in a case file; None removes it. numpy's numbers and
    arrays, tuples and ranges will do as well. `uncertainty` is that whole table, and
    `uncertainty.range` one of its keys.
    """
    _require_case(case)
    name, dot, last = plain_text(key, "key").rpartition(".")
    ((last, value),) = case.medium.from_file({last: plain_value(value)}).items()
    if key == "uncertainty" or (name == "uncertainty" and last in Uncertainty.keys()):  # noqa: SIM118
        return validate(case.draft.set(tuple(key.split(".")), value))
    draft, place = locate(case, name + dot + last)
    require_tables(case, draft, place)
    if place[0] in ("pipe", "device") and place[2:] == ("name",) and isinstance(value, str):
        return validate(renamed(draft, place[:2], value))
    return validate(with_bends_following(case, draft.set(place, value)))


def _require_case(case: object) -> None:
    if not isinstance(case, Case):
        raise CaseError(Message("python_value.not_a_case", type=type_name(case)))


def _file_name(path: object) -> str:
    name = plain_path(path)
    if "\n" in name and "=" in name:
        raise CaseError(Message("python_value.text_for_path"))
    if os.path.isdir(name):  # noqa: PTH112, since Path.is_dir raises for a name that is too long
        raise CaseError(Message("python_value.folder", path=name))
    return name


@contextmanager
def blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name before any `CaseError`, which keeps its place and its wording."""
    try:
        yield
    except CaseError as error:
        message = Message("file.blamed", path=os.fspath(path), cause=error.message)
        raise CaseError(message, error.place, error.wording) from None
