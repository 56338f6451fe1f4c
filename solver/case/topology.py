"""Checks that the pipes and devices of a case make one line, which may branch but not loop."""

from collections import defaultdict
from collections.abc import Sequence

from ..base.errors import CaseError, Place, suggest
from ..devices import Device
from ..schema.tables import Node, Section

Neighbours = dict[str, dict[str, str]]
"""For each node, the name of the link that leads to each of its neighbours."""


def check_topology(
    nodes: Sequence[Node], pipes: Sequence[Section], devices: Sequence[Device]
) -> None:
    for section, tables in (("node", nodes), ("pipe", pipes), ("device", devices)):
        _check_names(section, [table.name for table in tables])
    links: dict[Place, Section | Device] = {("pipe", index): p for index, p in enumerate(pipes)}
    links |= {("device", index): d for index, d in enumerate(devices) if d.in_line and not d.on}
    neighbours = _join(links)
    reached = _routes(neighbours, pipes[0].start)
    for place, link in links.items():
        if link.start not in reached:
            choices = ", ".join(list(reached)[:12])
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
        if name not in reached:
            raise CaseError(f'no pipe joins a node "{name}". {suggest(name, reached)}', place)
    _check_levels(devices)


def _check_names(section: str, names: list[str]) -> None:
    seen = set()
    for index, name in enumerate(names):
        if name in seen:
            raise CaseError(
                f"another {section} has this name. Rename one.", (section, index, "name")
            )
        seen.add(name)


def _join(links: dict[Place, Section | Device]) -> Neighbours:
    neighbours: Neighbours = defaultdict(dict)
    parts: dict[str, set[str]] = {}
    side_by_side = set()  # devices between the same two nodes act as one
    for place, link in links.items():
        start, end = str(link.start), str(link.end)
        if isinstance(link, Device) and frozenset((start, end)) in side_by_side:
            continue
        smaller, larger = sorted((parts.setdefault(n, {n}) for n in (start, end)), key=len)
        if smaller is larger:
            loop = ", ".join(f'"{name}"' for name in (*_routes(neighbours, start)[end], link.name))
            raise CaseError(
                f"{loop} make a closed loop, which cannot be solved. Remove one of them.",
                (*place, "to"),
            )
        larger |= smaller
        parts |= dict.fromkeys(smaller, larger)
        neighbours[start][end] = neighbours[end][start] = link.name
        if isinstance(link, Device):
            side_by_side.add(frozenset((start, end)))
    return neighbours


def _routes(neighbours: Neighbours, origin: str) -> dict[str, tuple[str, ...]]:
    """The links on the way to each node that can be reached."""
    routes: dict[str, tuple[str, ...]] = {origin: ()}
    waiting = [origin]
    for node in waiting:
        for other, link in neighbours[node].items():
            if other not in routes:
                routes[other] = (*routes[node], link)
                waiting.append(other)
    return routes


def _check_levels(devices: Sequence[Device]) -> None:
    held: dict[str, str] = {}
    for index, device in enumerate(devices):
        if device.holds_head and held.setdefault(device.node, device.name) != device.name:
            raise CaseError(
                f'reservoir "{held[device.node]}" already sets the head there. Remove one of them.',
                ("device", index, "at"),
            )
