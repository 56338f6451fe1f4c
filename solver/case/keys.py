"""Finding a value of a case by its key, such as `main.length`."""

from collections.abc import Iterable
from typing import Any

from ..base import Argument, CaseError, Key, Message, Place, limits, suggest
from .draft import Draft
from .model import Case

GENERAL = ("run", "fluid", "limits")
"""The tables that occur once in a case, and so need no name."""


def locate(case: Case, key: str, draft: Draft | None = None) -> tuple[Draft, Place]:
    """The place of `NAME.KEY`, and a draft that has a table for it: a node may have had none."""
    draft = draft or case.draft
    if key == "title":
        return draft, (key,)
    tables: list[tuple[str, str, Any]] = [(name, name, getattr(case, name)) for name in GENERAL]
    nodes = [node for node in case.nodes if node.name not in case.device_nodes]
    for section, items in (("device", case.devices), ("pipe", case.written_pipes), ("node", nodes)):
        tables += [(section, item.name, item) for item in items]
    for section, name, table in tables:
        keys = key.removeprefix(f"{name}.").split(".")
        is_named = key.startswith(f"{name}.") and len(keys) <= limits.DEPTH
        if not is_named or keys[0] not in table.keys():  # noqa: SIM118
            continue
        draft = with_node(draft, name) if section == "node" else draft
        place = (section,) if section in GENERAL else draft.find(section, name) or ()
        return draft, (*place, *keys)
    known = [f"{name}.{known}" for _, name, table in tables for known in table.keys()]  # noqa: SIM118
    raise CaseError(Message("case.no_key", **misspelt(case, key, known)), wording=case.wording)


def misspelt(case: Case, key: str, known: Iterable[str]) -> dict[str, Argument]:
    """An unknown key and its remedy, as the arguments of a message."""
    typed = key_in_file(case, key)
    return {"key": typed, "remedy": suggest(typed, (key_in_file(case, other) for other in known))}


def require_tables(case: Case, draft: Draft, place: Place) -> None:
    """Refuse a place that lies within a value which is not a table, such as `main.length.x`."""
    for end in range(2 if place[0] in GENERAL else 3, len(place)):
        if not isinstance(draft.get(place[:end], {}), dict):
            outer, inner = Key(str(place[end - 1])), Key(str(place[end]))
            message = Message("case.no_inner_key", outer=outer, inner=inner)
            raise CaseError(message, wording=case.wording)


def key_in_file(case: Case, key: str) -> str:
    """`NAME.KEY` as the user writes it: the key is the medium's, and the name is left alone."""
    name, dot, last = key.rpartition(".")
    return name + dot + case.wording.term(last)


def with_node(draft: Draft, name: str) -> Draft:
    """A draft that has a table for a node, which may so far only be named in a pipe."""
    return draft if draft.find("node", name) else draft.append("node", {"name": name})


def table_at(case: Case, place: Place) -> Any:
    """The validated table that holds a place of the draft. None for a node."""
    if place[0] in GENERAL:
        return getattr(case, str(place[0]))
    tables = {"pipe": case.written_pipes, "device": case.devices}.get(str(place[0]))
    return tables[int(place[1])] if tables else None
