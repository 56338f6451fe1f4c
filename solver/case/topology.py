"""Checks that the pipes and devices of a case make one line, which may branch and loop."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ..base.errors import CaseError, Place, suggest
from ..devices import Device
from ..schema.tables import Node, Section


def check_topology(
    nodes: Sequence[Node], pipes: Sequence[Section], devices: Sequence[Device]
) -> None:
    for section, tables in (("node", nodes), ("pipe", pipes), ("device", devices)):
        _check_names(section, [table.name for table in tables])
    links: dict[Place, Section | Device] = {("pipe", index): p for index, p in enumerate(pipes)}
    links |= {("device", index): d for index, d in enumerate(devices) if d.in_line and not d.on}
    joined = reached([(link.start, link.end) for link in links.values()], pipes[0].start)
    for place, link in links.items():
        if link.start not in joined:
            choices = ", ".join(list(joined)[:12])
            raise CaseError(
                f'it joins nothing: neither "{link.start}" nor "{link.end}" is connected to pipe '
                f'"{pipes[0].name}". Let it start or end at one of: {choices}.',
                (*place, "from"),
            )
    named = [
        (("device", index, "at"), d.at) for index, d in enumerate(devices) if d.at and not d.on
    ]
    named += [(("node", index, "name"), node.name) for index, node in enumerate(nodes)]
    for place, name in named:
        if name not in joined:
            raise CaseError(f'no pipe joins a node "{name}". {suggest(name, joined)}', place)
    _check_levels(devices)


def _check_names(section: str, names: list[str]) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            raise CaseError(
                f"another {section} has this name. Rename one.", (section, index, "name")
            )
        seen.add(name)


def reached(links: Iterable[tuple[Any, Any]], origin: str) -> dict[str, None]:
    """The nodes that some links join to one, the nearest first."""
    neighbours = defaultdict(list)
    for start, end in links:
        neighbours[start].append(end)
        neighbours[end].append(start)
    found, waiting = {origin: None}, [origin]
    for node in waiting:
        fresh = dict.fromkeys(other for other in neighbours[node] if other not in found)
        found |= fresh
        waiting += fresh
    return found


def _check_levels(devices: Sequence[Device]) -> None:
    held: dict[str, str] = {}
    for index, device in enumerate(devices):
        if device.holds_head and held.setdefault(device.node, device.name) != device.name:
            raise CaseError(
                f'reservoir "{held[device.node]}" already sets the head there. Remove one of them.',
                ("device", index, "at"),
            )
