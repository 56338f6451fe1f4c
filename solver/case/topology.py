"""Checks that names are unique, and that all pipes and devices are connected."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from ..base import CaseError, Key, Message, Place, suggest
from ..devices import Device
from ..schema.tables import Node, Section


def check_topology(
    nodes: Sequence[Node], pipes: Sequence[Section], devices: Sequence[Device]
) -> None:
    for section, tables in (("node", nodes), ("pipe", pipes), ("device", devices)):
        _check_names(section, [table.name for table in tables])
    links: dict[Place, Section | Device] = {("pipe", index): p for index, p in enumerate(pipes)}
    links |= {("device", index): d for index, d in enumerate(devices) if d.in_line and not d.on}
    joined = connected_nodes([(link.start, link.end) for link in links.values()], pipes[0].start)
    for place, link in links.items():
        if link.start not in joined:
            ends = {"start": link.start, "end": link.end}
            nodes_joined = list(joined)[:12]
            message = Message("case.unconnected", **ends, pipe=pipes[0].name, nodes=nodes_joined)
            raise CaseError(message, (*place, "from"))
    named = [
        (("device", index, "at"), d.at) for index, d in enumerate(devices) if d.at and not d.on
    ]
    named += [(("node", index, "name"), node.name) for index, node in enumerate(nodes)]
    for place, name in named:
        if name not in joined:
            message = Message("case.node_not_joined", name=name, remedy=suggest(name, joined))
            raise CaseError(message, place)
    _check_one_reservoir_per_node(devices)


def _check_names(section: str, names: list[str]) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            raise CaseError(
                Message("case.name_taken", table=Key(section)), (section, index, "name")
            )
        seen.add(name)


def connected_nodes(links: Iterable[tuple[Any, Any]], origin: str) -> dict[str, None]:
    """The nodes that the links connect to `origin`, the nearest first."""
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


def _check_one_reservoir_per_node(devices: Sequence[Device]) -> None:
    held: dict[str, str] = {}
    for index, device in enumerate(devices):
        if device.holds_head and held.setdefault(device.node, device.name) != device.name:
            message = Message("case.two_reservoirs", name=held[device.node])
            raise CaseError(message, ("device", index, "at"))
