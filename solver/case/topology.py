"""Checks that names are unique, that everything is connected, and that no node has two heads."""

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
        first: dict[str, int] = {}
        for index, table in enumerate(tables):
            if first.setdefault(table.name, index) != index:
                message = Message("case.name_taken", table=Key(section))
                raise CaseError(message, (section, index, "name"))
    links: dict[Place, Section | Device] = {("pipe", index): p for index, p in enumerate(pipes)}
    links |= {("device", index): d for index, d in enumerate(devices) if d.in_line and not d.on}
    joined = connected_nodes([(link.start, link.end) for link in links.values()], pipes[0].start)
    for place, link in links.items():
        if link.start not in joined:
            ends = {"start": link.start, "end": link.end}
            nodes_joined = list(joined)[:12]
            message = Message("case.unconnected", **ends, pipe=pipes[0].name, nodes=nodes_joined)
            raise CaseError(message, (*place, "from"))
    attached = [(index, device.at) for index, device in enumerate(devices) if not device.on]
    named = [(("device", index, "at"), node) for index, node in attached if node]
    named += [(("node", index, "name"), node.name) for index, node in enumerate(nodes)]
    for place, name in named:
        if name not in joined:
            message = Message("case.node_not_joined", name=name, remedy=suggest(name, joined))
            raise CaseError(message, place)
    reservoirs: dict[str, str] = {}
    for index, device in enumerate(devices):
        if device.holds_head and reservoirs.setdefault(device.node, device.name) != device.name:
            message = Message("case.two_reservoirs", name=reservoirs[device.node])
            raise CaseError(message, ("device", index, "at"))


def check_sensors(pipes: Sequence[Section], devices: Sequence[Device]) -> None:
    """Refuse a control whose node does not exist, or whose pressure there could never tell it much.

    A reservoir holds its own node, and hides from a regulator all that lies behind it.
    """
    if not any(device.sensors for device in devices):
        return
    links = [(link.start, link.end) for link in (*pipes, *(d for d in devices if d.in_line))]
    nodes = dict.fromkeys(str(node) for link in links for node in link)
    holders = {device.node: device for device in devices if device.holds_head}
    for index, device in enumerate(devices):
        for key, node in device.sensors.items():
            place, holder = ("device", index, key, "at"), holders.get(node)
            if node not in nodes:
                message = Message("case.no_node", name=node, remedy=suggest(node, nodes))
                raise CaseError(message, place)
            if holder and (key != "when" or not holder.is_operated):
                raise CaseError(Message("control.held", node=node, device=holder.name), place)
            free = [link for link in links if holders.keys().isdisjoint(link)]
            if key != "when" and {device.node, device.start}.isdisjoint(
                connected_nodes(free, node)
            ):
                raise CaseError(Message("control.out_of_reach", node=node), place)


def connected_nodes(links: Iterable[tuple[Any, Any]], origin: Any) -> dict[Any, None]:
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
