"""The line before any remedy: its scale, and the places at which protection could stand."""

import math
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..base import Message, Role
from ..case.draft import Draft
from ..case.model import Case
from ..case.renaming import fresh_name
from ..devices import Device
from ..results.envelope import Envelope, Spot
from ..verdict.result import Result
from .stock_sizes import Stock

_PIPEWORK = 0.02  # of the line's travel time: a pipe that is no longer belongs to the station
_APART = 0.04  # of the whole length: the least distance between two high points
_STANDS_OUT = 0.3  # m above the chord between its neighbours, for a bend to count as a knee
_EVEN_PARTS = 10  # of the whole line, between places on its even slopes
_MOST_STATIONS = 4


class Mount(NamedTuple):
    """A place for a device: a node, or a chainage of a pipe."""

    spot: Spot
    elevation: float

    def keys(self, stock: Stock) -> dict[str, str]:
        """The keys that put a device there."""
        if self.spot.node:
            return {"at": self.spot.node}
        chainage = stock.written(self.spot.chainage, Role.CHAINAGE)
        return {"on": self.spot.pipe or "", "chainage": chainage}


class HighPoint(NamedTuple):
    mount: Mount
    is_summit: bool
    """Whether the pipe falls away on both sides. If not, it is a knee, or on a long even slope."""


class BareLine:
    def __init__(self, case: Case, results: Mapping[str, Result]) -> None:
        """The results are those of the design scenarios as entered, with the base first."""
        self.case, self.results = case, [*results.values()]
        self.stock = Stock(case.wording)

    @cached_property
    def flow(self) -> float:
        """The greatest steady flow in any pipe (m³/s). A line at rest counts as at 1 m/s."""
        flow = max(float(np.abs(result.steady.flows).max()) for result in self.results)
        area = math.pi * self.bore**2 / 4
        return flow if flow > 0.01 * area else area

    @cached_property
    def bore(self) -> float:
        """The diameter (m) of the pipe that holds the most water."""
        main = max(self.case.liquid_pipes, key=lambda pipe: pipe.area * pipe.length)
        return math.sqrt(4 * main.area / math.pi)

    @property
    def swept_volume(self) -> float:
        """The water (m³) that flows in one round trip of a wave, which scales any store."""
        return 2 * self.case.travel_time * self.flow

    @cached_property
    def sources(self) -> list[tuple[Mount, ...]]:
        """Where the surge starts, as alternatives: each has the places that are fitted together.

        Those are the headers of the pumps that stop or start, and each side of a valve that moves.
        """
        moved = [d for result in self.results for d in result.case.devices if d.is_operated]
        pumps = [self._header(device.node) for device in moved if device.pumping]
        others = [device for device in moved if not device.pumping]
        inlets = [device.start or device.node for device in others]
        outlets = [device.node for device in others]
        found = (pumps, inlets, outlets, pumps + inlets, inlets + outlets)
        groups = dict.fromkeys(self._free_mounts(nodes) for nodes in found)
        return [group for group in groups if group]

    @cached_property
    def high_points(self) -> list[HighPoint]:
        """The places where the pressure falls below the atmosphere's, the most prominent first."""
        ranked = sorted(self._bends(), key=lambda pair: (pair[0].is_summit, pair[1]), reverse=True)
        apart = _APART * sum(pipe.length for pipe in self.case.liquid_pipes)
        found: list[HighPoint] = []
        for point, _ in ranked:
            spot, taken = point.mount.spot, (own.mount.spot for own in found)
            if not any(_are_near(spot, other, apart) for other in taken):
                found.append(point)
        return found

    def resting_pressures(self, mount: Mount) -> tuple[float, float]:
        """The least and the greatest pressure head (m) at a place, before or after any event."""
        resting = (own for result in self.results for own in result.resting_envelopes)
        heads = [head for envelopes in resting for head in _heads_at(mount.spot, envelopes)]
        pressures = [head - mount.elevation for head in heads] or [0.0]
        return min(pressures), max(pressures)

    def with_device(
        self, draft: Draft, stem: str, mount: Mount, table: dict[str, Any], replaces: str = ""
    ) -> Draft:
        """Add a device. One of its kind that stands there already is changed instead.

        That one keeps its other values, except for the keys that `replaces` lists.
        """
        if standing := self.standing_at(mount, table["kind"]):
            place = draft.find("device", standing.name) or ()
            kept = {k: v for k, v in draft.get(place).items() if k not in replaces.split()}
            return draft.set(place, kept | table)
        parts = (part for section in ("device", "pipe") for part in draft.get((section,)))
        taken = {part["name"] for part in parts} | {*self.case.elevations, *self.case.added_devices}
        where = mount.keys(self.stock)
        named = {"name": fresh_name(stem, taken), "kind": table["kind"]}
        return draft.append("device", named | where | table)

    def standing_at(self, mount: Mount, kind: str) -> Device | None:
        devices = self.case.devices_at(mount.spot.node) if mount.spot.node else ()
        return next((device for device in devices if device.kind == kind), None)

    def _header(self, node: str) -> str:
        """The node past a pump's own valves and pipework, at which the main starts."""
        case, passed = self.case, {node}
        while len(onward := [link for link in case.links_at(node) if link.start == node]) == 1:
            link = onward[0]
            if isinstance(link, Device):
                is_of_station = not link.pumping
            else:
                is_of_station = link.travel_time < _PIPEWORK * case.travel_time
            if not is_of_station or not link.end or link.end in passed:
                break
            passed.add(node := link.end)
        return node

    def _free_mounts(self, nodes: list[str]) -> tuple[Mount, ...]:
        levels = self.case.elevations
        free = [node for node in dict.fromkeys(nodes) if node in levels and self._is_free(node)]
        return tuple(Mount(Spot.at_node(node, 0), levels[node]) for node in free[:_MOST_STATIONS])

    def _is_free(self, node: str) -> bool:
        """Whether a node has a pipe, and no reservoir that would leave a device there idle."""
        is_held = any(device.holds_head for device in self.case.devices_at(node))
        return bool(self.case.pipes_at(node)) and not is_held

    def _bends(self) -> Iterator[tuple[HighPoint, float]]:
        """Each node, knee and point of a long slope that sees suction, with its prominence."""
        base = self.results[0]
        around: dict[str, list[float]] = {}
        for pipe, axis in zip(base.case.pipes, base.steady.network.centrelines, strict=True):
            around.setdefault(pipe.start, []).append(float(axis.elevations[1]))
            around.setdefault(pipe.end, []).append(float(axis.elevations[-2]))
            knees = dict(_knees(axis.places, axis.elevations))
            parts = round(_EVEN_PARTS * pipe.travel_time / base.case.travel_time)
            for place, rise in ({n / parts: 0.0 for n in range(1, parts)} | knees).items():
                level, *beside = axis.at(place + np.array([0, -1e-3, 1e-3])).tolist()
                chainage = pipe.chainage_at(place)
                chainage = chainage if rise else self.stock.round_length(chainage)
                spot = Spot(pipe.whole, chainage, None, 0)
                if self._sees_suction(mount := Mount(spot, level)):
                    yield HighPoint(mount, level > max(beside)), rise
        for node, beside in around.items():
            mount = Mount(Spot.at_node(node, 0), level := base.case.elevations[node])
            is_dip = len(beside) > 1 and level < min(beside)
            if self._is_free(node) and self._sees_suction(mount) and not is_dip:
                is_summit = len(beside) > 1 and level > max(beside)
                yield HighPoint(mount, is_summit), max(level - float(np.mean(beside)), _STANDS_OUT)

    def _sees_suction(self, mount: Mount) -> bool:
        heads = (h for result in self.results for h in _heads_at(mount.spot, result.line_envelopes))
        return any(head < mount.elevation for head in heads)


def place_of(device: Device) -> Message:
    """Where a device sits, as the case gives it."""
    return Spot(device.on, device.chainage or 0.0, None if device.on else device.node, 0).place


def _knees(places: np.ndarray, levels: np.ndarray) -> Iterator[tuple[float, float]]:
    """The high points that Douglas and Peucker's simplification keeps, and their prominence."""
    spans = [(0, len(places) - 1)]
    for first, last in spans:
        ends, part = [first, last], slice(first, last + 1)
        above = levels[part] - np.interp(places[part], places[ends], levels[ends])
        if abs(above[farthest := int(np.abs(above).argmax())]) > _STANDS_OUT:
            spans += (first, first + farthest), (first + farthest, last)
            point = first + farthest
            if above[farthest] > 0 or levels[point] > max(levels[point - 1], levels[point + 1]):
                yield float(places[point]), float(abs(above[farthest]))


def _heads_at(spot: Spot, envelopes: list[Envelope]) -> Iterator[float]:
    """The lowest head at a place, in each envelope that holds it."""
    for envelope in envelopes:
        pipe = envelope.pipe
        if spot.node in envelope.ends:
            yield float(envelope.lowest[0 if spot.node == envelope.ends[0] else -1])
        elif pipe and pipe.whole == spot.pipe and 0 <= (at := pipe.place_of(spot.chainage)) <= 1:
            yield float(np.interp(at, envelope.places, envelope.lowest))


def _are_near(one: Spot, other: Spot, distance: float) -> bool:
    return (
        bool(one.pipe == other.pipe and one.pipe) and abs(one.chainage - other.chainage) < distance
    )
