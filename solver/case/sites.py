"""Finding the site of each node and device: its elevation, and the pipes that it belongs to."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..schema.fields import Site
from ..schema.tables import Section


class Seat(NamedTuple):
    """Where a device sits, as far as that is known before its values are read."""

    kind: str
    node: str
    """The device's node, which is on its outlet side if it is in the line."""
    inlet: str | None
    faces_outlet: bool
    """Whether the device takes the bore of its outlet pipe, whatever lies on its other side."""
    bore: float | None
    curve: object
    """The device's curve as written, which tells whether devices in parallel are of one size."""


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
        piped_nodes = [
            self._nearest_piped(seat.node, seat.inlet) or self._nearest_piped(seat.node)
            for seat in seats
        ]
        self._on_same_pipes: dict[object, list[Seat]] = defaultdict(list)
        for seat, piped in zip(seats, piped_nodes, strict=True):
            self._on_same_pipes[seat.kind, piped].append(seat)
        weights = {pipe.weight(anywhere.weight) for pipe in pipes}
        self.whole_line = replace(anywhere, weight=weights.pop() if len(weights) == 1 else math.nan)
        """The site for values that belong to no node."""
        self.of_devices = [self._of_device(*pair) for pair in zip(seats, piped_nodes, strict=True)]

    def at(self, node: str) -> Site:
        return self._site(node, self._nearest_piped(node))

    def _of_device(self, seat: Seat, piped: tuple[str, ...]) -> Site:
        """The site of a device. If its pipe is in doubt, it takes the widest on its outlet side."""
        site = self._site(seat.node, piped)
        if seat.bore is not None:
            return replace(site, area=math.pi * seat.bore**2 / 4)
        sides = piped if seat.faces_outlet or seat.inlet is None else (*piped, seat.inlet)
        areas = [pipe.area for node in sides for pipe in self._pipes[node]]
        parallel = [
            other
            for other in self._on_same_pipes[seat.kind, piped]
            if other.node != seat.inlet and other.inlet != seat.node
        ]
        is_certain = all(math.isclose(area, site.area, rel_tol=1e-3) for area in areas)
        is_certain &= all(other is seat or other.curve == seat.curve for other in parallel)
        return replace(site, parallel_count=max(len(parallel), 1), area_is_ambiguous=not is_certain)

    def _site(self, node: str, piped: tuple[str, ...]) -> Site:
        if (node, piped) not in self._known:
            self._known[node, piped] = self._new_site(node, piped)
        return self._known[node, piped]

    def _new_site(self, node: str, piped: tuple[str, ...]) -> Site:
        if not (pipes := [pipe for member in piped for pipe in self._pipes[member]]):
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
        """The node itself if it has a pipe, or else the nearest nodes that do, past its devices."""
        frontier, reached = {node}, {node, behind}
        while frontier and not any(self._pipes[member] for member in frontier):
            frontier = {other for member in frontier for other in self._across[member]} - reached
            reached |= frontier
        return tuple(sorted(member for member in frontier if self._pipes[member]))
