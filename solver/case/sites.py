"""The site of each node and of each device: its level, and the pipes that it belongs to."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..schema.fields import Site
from ..schema.tables import Section


class Seat(NamedTuple):
    """What is known of a device before its values are read."""

    kind: str
    node: str
    """On its outlet side, if it is in the line."""
    inlet: str | None
    faces_outlet: bool
    """Whether its bore is that of its outlet, whatever lies on its other side."""
    bore: float | None
    curve: object
    """As written. It tells whether devices side by side are of one size."""


class Sites:
    def __init__(
        self,
        anywhere: Site,
        pipes: Sequence[Section],
        elevations: Mapping[str, float],
        seats: Sequence[Seat],
    ) -> None:
        self._anywhere, self._elevations = anywhere, elevations
        self._known: dict[tuple[str, tuple[str, ...]], Site] = {}
        self._pipes: dict[str, list[Section]] = defaultdict(list)
        self._across: dict[str, list[str]] = defaultdict(list)
        self._starts = {pipe.start for pipe in pipes} | {seat.inlet for seat in seats}
        for pipe in pipes:
            self._pipes[pipe.start].append(pipe)
            self._pipes[pipe.end].append(pipe)
        for seat in seats:
            if seat.inlet is not None:
                self._across[seat.node].append(seat.inlet)
                self._across[seat.inlet].append(seat.node)
        mouths = [
            self._nearest_piped(seat.node, seat.inlet) or self._nearest_piped(seat.node)
            for seat in seats
        ]
        self._sharing: dict[object, list[Seat]] = defaultdict(list)
        for seat, mouth in zip(seats, mouths, strict=True):
            self._sharing[seat.kind, mouth].append(seat)
        weights = {pipe.weight(anywhere.weight) for pipe in pipes}
        self.whole_line = replace(anywhere, weight=weights.pop() if len(weights) == 1 else math.nan)
        """Of the values that belong to no node."""
        self.of_devices = [self._of(*own) for own in zip(seats, mouths, strict=True)]

    def at(self, node: str) -> Site:
        return self._site(node, self._nearest_piped(node))

    def _of(self, seat: Seat, mouth: tuple[str, ...]) -> Site:
        """That of a device. If its pipe is in doubt, it has the widest on its outlet side."""
        site = self._site(seat.node, mouth)
        if seat.bore is not None:
            return replace(site, area=math.pi * seat.bore**2 / 4)
        sides = mouth if seat.faces_outlet or seat.inlet is None else (*mouth, seat.inlet)
        areas = [pipe.area for node in sides for pipe in self._pipes[node]]
        beside = [
            other
            for other in self._sharing[seat.kind, mouth]
            if other.node != seat.inlet and other.inlet != seat.node
        ]
        is_plain = all(math.isclose(area, site.area, rel_tol=1e-3) for area in areas)
        is_plain &= all(other is seat or other.curve == seat.curve for other in beside)
        return replace(site, abreast=max(len(beside), 1), area_in_doubt=not is_plain)

    def _site(self, node: str, mouth: tuple[str, ...]) -> Site:
        if (node, mouth) not in self._known:
            self._known[node, mouth] = self._new_site(node, mouth)
        return self._known[node, mouth]

    def _new_site(self, node: str, mouth: tuple[str, ...]) -> Site:
        if not (pipes := [pipe for member in mouth for pipe in self._pipes[member]]):
            return self.whole_line
        is_end = len(self._pipes[node]) + len(self._across[node]) == 1
        return replace(
            self._anywhere,
            weight=max(pipe.weight(self._anywhere.weight) for pipe in pipes),
            elevation=self._elevations.get(node, 0.0),
            area=max(pipe.area for pipe in pipes),
            impedance=1 / sum(1 / pipe.impedance(self._anywhere.gravity) for pipe in pipes),
            sense=-1 if is_end and node in self._starts else 1,
        )

    def _nearest_piped(self, node: str, behind: str | None = None) -> tuple[str, ...]:
        """The node itself if it has a pipe, or else the nearest ones beyond its devices."""
        ring, reached = {node}, {node, behind}
        while ring and not any(self._pipes[member] for member in ring):
            ring = {other for member in ring for other in self._across[member]} - reached
            reached |= ring
        return tuple(sorted(member for member in ring if self._pipes[member]))
