"""Renaming and removing the nodes, pipes and devices of a draft, with every mention of them."""

from collections.abc import Callable, Iterable
from itertools import count
from typing import Any

from ..base import Place
from ..schema.pipe import Pipe
from ..schema.scenario import flattened, is_out_of_service
from .draft import Draft
from .topology import connected_nodes

_NODE_KEYS = ("at", "from", "to")
_SENSING_KEYS = ("when", "regulator")
_NODE_VALUES = ("elevation",)
_LONGEST_NAME = 100
_ONE_WAY_KINDS = ("pump", "check_valve")


def fresh_name(stem: str, taken: Iterable[str]) -> str:
    """`stem`, or else the first of `stem 2`, `stem 3` and so on that is not taken."""
    taken = taken if isinstance(taken, set) else set(taken)
    return next(name for n in count(1) if (name := stem if n == 1 else f"{stem} {n}") not in taken)


def renamed(draft: Draft, place: Place, name: str) -> Draft:
    """Rename a pipe, device or node. A node may have no table, so its place is `("node", name)`."""
    section = str(place[0])
    old = str(place[1] if section == "node" else draft.get((*place, "name")))
    references = {"node": _NODE_KEYS, "pipe": ("on",)}.get(section, ())
    mentions = {section: ("name",)}
    mentions |= {"device": references} if references else {}
    mentions |= {"bend": references} if section == "pipe" else {}
    mentions |= {"pipe": _NODE_KEYS, "trace": _NODE_KEYS} if section == "node" else {}

    def redirected(table: dict[str, Any], keys: Iterable[str]) -> dict[str, Any]:
        changed: dict[str, Any] = {key: name for key in keys if table.get(key) == old}
        for key in _SENSING_KEYS if section == "node" else ():
            if isinstance(control := table.get(key), dict) and control.get("at") == old:
                changed[key] = control | {"at": name}
        return table | changed if changed else table

    def rekeyed(key: str) -> list[str]:
        rest = key.removeprefix(f"{old}.")
        return [f"{name}.{rest}" if rest != key and _owner(draft, old, rest) == section else key]

    result = with_keys(draft, rekeyed)
    for other, keys in mentions.items():
        tables = result.get((other,), [])
        if other == section != "node":
            result = result.set((*place, "name"), name)
        elif tables:
            result = result.set((other,), [redirected(table, keys) for table in tables])
    for index, table in enumerate(result.get(("scenario",), [])):
        if section == "device" and old in table.get("without", ()):
            gone = [name if device == old else device for device in table["without"]]
            result = result.set(("scenario", index, "without"), gone)
            if is_out_of_service(table):
                result = _renamed_in_title(result, index, old, name)
        if "add" in table:
            added = [redirected(device, references) for device in table["add"]]
            result = result.set(("scenario", index, "add"), added)
        for key, value in flattened(table.get("set", {})).items():
            if key.rpartition(".")[2] in references and value == old:
                changes = flattened(result.get(("scenario", index, "set"))) | {key: name}
                result = result.set(("scenario", index, "set"), changes)
    if section == "node" and old in (route := result.get(("figure", "route"), ())):
        result = result.set(("figure", "route"), [name if end == old else end for end in route])
    return _renamed_in_pinned(result, section, old, name)


def _renamed_in_title(draft: Draft, index: int, old: str, name: str) -> Draft:
    """A scenario that is named after its device follows it, unless that name is taken."""
    title = str(draft.get(("scenario", index, "name")))
    new = (title.removesuffix(old) + name)[:_LONGEST_NAME]
    if not title.endswith(f" {old}") or draft.find("scenario", new):
        return draft
    if title in (shown := draft.get(("figure", "scenarios"), ())):
        draft = draft.set(("figure", "scenarios"), [new if own == title else own for own in shown])
    return draft.set(("scenario", index, "name"), new)


def _renamed_in_pinned(draft: Draft, section: str, old: str, name: str) -> Draft:
    """The pinned run's part takes the new name too, unless another of its parts has that."""
    if not (table := draft.get(("pinned",))):
        return draft
    pinned = Draft({key: value for key, value in table.items() if key != "scenario"})
    if section == "node":
        links = (*pinned.get(("pipe",), ()), *pinned.get(("device",), ()))
        nodes = {link.get(key) for link in links for key in _NODE_KEYS}
        place = ("node", old) if old in nodes and name not in nodes else None
    else:
        place = None if pinned.find(section, name) else pinned.find(section, old)
    return draft.set(("pinned",), table | renamed(pinned, place, name).data) if place else draft


def _owner(draft: Draft, name: str, key: str) -> str:
    """Whether `NAME.KEY` belongs to a node, a pipe or a device, since they may share a name."""
    if key in _NODE_VALUES:
        return "node"
    device, pipe = draft.find("device", name), draft.find("pipe", name)
    if device and pipe:
        belongs_to_pipe = key in Pipe.keys() and key not in draft.get(device)  # noqa: SIM118
        return "pipe" if belongs_to_pipe else "device"
    return "device" if device else "pipe"


def with_keys(draft: Draft, become: Callable[[str], list[str]]) -> Draft:
    """Replace each key of the scenarios and the ranges by those, if any, that `become` gives."""
    return with_range_keys(with_scenario_keys(draft, become), become)


def with_range_keys(
    draft: Draft, become: Callable[[str], list[str]], parts: Iterable[str] = ("range", "scale")
) -> Draft:
    for part in parts:
        written = draft.get(("uncertainty", part))
        before = flattened(written) if isinstance(written, dict) else {}
        after = {new: before.get(new, ends) for key, ends in before.items() for new in become(key)}
        if after != before:
            draft = draft.set(("uncertainty", part), after or None)
    return draft


def with_scenario_keys(draft: Draft, become: Callable[[str], list[str]]) -> Draft:
    for index, table in enumerate(draft.get(("scenario",), [])):
        for part in ("set", "scale"):
            before = flattened(table.get(part, {}))
            after = {new: value for key, value in before.items() for new in become(key)}
            if after != before:
                draft = draft.set(("scenario", index, part), after or None)
        unset = [new for key in table.get("unset", ()) for new in become(key)]
        draft = draft.set(("scenario", index, "unset"), unset or None)
    return draft


def merged(draft: Draft, gone: str, kept: str) -> Draft:
    """Merge the node `gone` into the node `kept`."""
    if place := draft.find("node", gone):
        draft = draft.set(place, None)
    lost = {f"{gone}.{key}" for key in _NODE_VALUES}
    return renamed(with_keys(draft, lambda k: [k] * (k not in lost)), ("node", gone), kept)


def are_joined(draft: Draft, one: str, other: str) -> bool:
    """Whether some pipes or devices lead from one node to another."""
    links = (*draft.get(("pipe",), []), *draft.get(("device",), []))
    ends = [(link["from"], link.get("to")) for link in links if "from" in link]
    return other in connected_nodes(ends, one)


def without_device(draft: Draft, index: int) -> Draft:
    """Remove a device. If it was the only link between two nodes, merge them.

    A pump or a check valve in a loop is simply gone: an open pipe there would be a short cut.
    """
    table, draft = draft.get(("device", index)), draft.set(("device", index), None)
    if "from" not in table:
        return draft
    sides = {table["from"], table["to"]}
    links = (*draft.get(("pipe",)), *draft.get(("device",)))
    is_doubled = any({link.get("from"), link.get("to")} == sides for link in links)
    if is_doubled or (table["kind"] in _ONE_WAY_KINDS and are_joined(draft, *sides)):
        return draft
    return merged(draft, table["to"], table["from"])
