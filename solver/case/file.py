"""Case files: reading them, editing what they say, and writing them back."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..base.errors import CaseError, Place, suggest
from ..base.files import decode, read_bytes, write_atomically
from ..base.progress import Progress, silent
from .draft import Draft
from .model import Case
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
    return validate(draft.set(place, value))


def locate(case: Case, key: str, draft: Draft | None = None) -> tuple[Draft, Place]:
    """Where `NAME.KEY` lies, in a draft that has a table for it."""
    draft = draft or case.draft
    if key == "title":
        return draft, (key,)
    tables: list[tuple[str, str, Any]] = [("run", "run", case.run), ("fluid", "fluid", case.fluid)]
    tables += [("limits", "limits", case.limits)]
    nodes = [node for node in case.nodes if node.name not in case.made_nodes]
    for section, items in (("device", case.devices), ("pipe", case.written_pipes), ("node", nodes)):
        tables += [(section, item.name, item) for item in items]
    for section, name, table in tables:
        keys = key.removeprefix(f"{name}.").split(".")
        if not key.startswith(f"{name}.") or keys[0] not in table.keys():  # noqa: SIM118
            continue
        draft = with_node(draft, name) if section == "node" else draft
        place = (
            (section,) if section in ("run", "fluid", "limits") else draft.find(section, name) or ()
        )
        return draft, (*place, *keys)
    known = [f"{name}.{known}" for _, name, table in tables for known in table.keys()]  # noqa: SIM118
    raise CaseError(f'the case has no "{key}". {suggest(key, known)}')


def with_node(draft: Draft, name: str) -> Draft:
    """A draft with a table for a node that may so far only be named in a pipe."""
    return draft if draft.find("node", name) else draft.append("node", {"name": name})


@contextmanager
def blaming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Put a file's name before any complaint about it."""
    try:
        yield
    except CaseError as error:
        raise CaseError(f"{os.fspath(path)}: {error}", error.place) from None
