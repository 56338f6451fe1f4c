"""Where each bend lies in the pipes that are solved, and the straight legs between neighbours."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..case.model import Case
from ..schema.bend import Bend

_Vertex = str | tuple[int, int]
"""A node's name, or a bend's number with its side: 0 towards its pipe's start, and 1 its end."""


class PlaceInPipe(NamedTuple):
    pipe: int
    """An index of `Case.pipes`."""
    share: float
    """The fraction of that pipe's length, from its start."""


class LegPart(NamedTuple):
    """The part of a leg that lies in one pipe, as two fractions of it in the leg's direction."""

    pipe: int
    start: float
    end: float


class StraightLeg(NamedTuple):
    first: int
    second: int
    """The numbers of the two bends."""
    parts: tuple[LegPart, ...]


class LegLayout(NamedTuple):
    places: list[PlaceInPipe]
    """One for each bend."""
    legs: list[StraightLeg]
    undecided: list[list[int]]
    """Groups of bends that meet at a branch or round a loop, so that no one leg joins them."""


_Links = dict[_Vertex, list[tuple[_Vertex, LegPart | None]]]


def place_of_bend(case: Case, bend: Bend) -> PlaceInPipe:
    index, share = case.locate(bend.on, bend.chainage)
    pipe = case.liquid_pipes[index]
    if pipe.profile:
        chainages, levels = pipe.profile.array.T
        riser = np.flatnonzero(np.abs(chainages - bend.chainage) < 1e-6 * pipe.span)
        if len(riser) > 1:
            riser = riser[np.argsort(levels[riser])]
            level = -np.inf if bend.elevation is None else bend.elevation
            share = np.interp(level, levels[riser], pipe.profile.places(pipe.length)[riser])
    return PlaceInPipe(index, float(np.clip(share, 0, 1)))


def leg_layout(case: Case) -> LegLayout:
    """Cut the line at its bends. What joins just two of them, and by one way alone, is a leg.

    So a leg runs on through joints, devices in the line, and branches that have no bend.
    """
    places = [place_of_bend(case, bend) for bend in case.bends]
    links, legs, undecided, seen = _links(case, places), [], [], set[_Vertex]()
    for bend in sorted(range(len(places)), key=places.__getitem__):
        for side in ((bend, 1), (bend, 0)):
            if side in seen:
                continue
            ways = _ways_from(side, links)
            seen.update(ways)
            others = [vertex for vertex in ways if isinstance(vertex, tuple) and vertex != side]
            if len(others) == 1 and _is_the_only_way(side, others[0], ways[others[0]], links):
                parts = tuple(part for part in ways[others[0]] if part.start != part.end)
                legs += [StraightLeg(bend, others[0][0], parts)] * bool(parts)
            elif others:
                undecided.append(sorted({bend, *(number for number, _ in others)}))
    return LegLayout(places, legs, [group for group in undecided if group[1:]])


def _links(case: Case, places: list[PlaceInPipe]) -> _Links:
    links: _Links = defaultdict(list)
    within = defaultdict(list)
    for bend, (pipe, share) in enumerate(places):
        within[pipe].append((share, bend))
    for index, pipe in enumerate(case.pipes):
        stops = [(share, (bend, 0), (bend, 1)) for share, bend in sorted(within[index])]
        ends = (0.0, pipe.start, pipe.start), (1.0, pipe.end, pipe.end)
        for (start, _, left), (end, reached, _) in pairwise([ends[0], *stops, ends[1]]):
            links[left].append((reached, LegPart(index, start, end)))
            links[reached].append((left, LegPart(index, end, start)))
    for device in case.devices:
        if device.start and device.end:
            links[device.start].append((device.end, None))
            links[device.end].append((device.start, None))
    return links


def _ways_from(
    origin: _Vertex, links: _Links, avoided: LegPart | None = None
) -> dict[_Vertex, tuple[LegPart, ...]]:
    """A way to each vertex that can be reached."""
    ways: dict[_Vertex, tuple[LegPart, ...]] = {origin: ()}
    reached = [origin]
    for vertex in reached:
        for other, part in links[vertex]:
            if other not in ways and not (part and part == avoided):
                ways[other] = ways[vertex] + ((part,) if part else ())
                reached.append(other)
    return ways


def _is_the_only_way(
    origin: _Vertex, target: _Vertex, way: tuple[LegPart, ...], links: _Links
) -> bool:
    has_a_way_round = (target in _ways_from(origin, links, part) for part in way[1:-1])
    return origin[0] != target[0] and not any(has_a_way_round)
