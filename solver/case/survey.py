"""Taking nodes' elevations from profiles, and cutting pipes where devices sit on them."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..base import CaseError, Measure, Message, suggest
from ..schema.pipe import Pipe, Stretch
from ..schema.profile import Profile
from ..schema.tables import Node, Section
from .renaming import fresh_name

_SAME_LEVEL = 0.1  # m, by which two surveys of one point may differ
_SAME_PLACE = 1e-4  # of a pipe's span


class Placement(NamedTuple):
    """A device that sits on a pipe."""

    device: int
    name: str
    pipe: str
    chainage: float
    in_line: bool
    """Whether the device goes in the line, with a node on each side."""


class _Cut(NamedTuple):
    chainage: float
    inlet: str
    outlet: str


class Survey:
    """A line's elevations and stretches. A node that is made for a device takes its name."""

    def __init__(
        self, pipes: Sequence[Section], nodes: Sequence[Node], placements: Sequence[Placement]
    ) -> None:
        self.elevations = {node.name: node.elevation for node in nodes}
        self.surveyed: set[str] = set()
        """The nodes whose elevation follows from a pipe's profile."""
        self.device_nodes: dict[int, dict[str, str]] = {}
        """By the index of each device on a pipe: its node `at`, or its `start` and `end`."""
        self._nodes = {node for pipe in pipes for node in (pipe.start, pipe.end)}
        self._nodes |= self.elevations.keys()
        self._names = {pipe.name for pipe in pipes}
        self._take_elevations(pipes, nodes)
        on: dict[str, list[Placement]] = defaultdict(list)
        for placement in placements:
            if placement.pipe not in self._names:
                remedy = suggest(placement.pipe, [pipe.name for pipe in pipes])
                message = Message("case.no_such_pipe", name=placement.pipe, remedy=remedy)
                raise CaseError(message, ("device", placement.device, "on"))
            on[placement.pipe].append(placement)
        self.pipes = tuple(part for pipe in pipes for part in self._cut(pipe, on[pipe.name]))

    def _take_elevations(self, pipes: Sequence[Section], nodes: Sequence[Node]) -> None:
        given = {n.name: i for i, n in enumerate(nodes) if "elevation" in n.model_fields_set}
        for index, pipe in enumerate(pipes):
            if not (isinstance(pipe, Pipe) and pipe.profile):
                continue
            for node, end in ((pipe.start, 0), (pipe.end, -1)):
                elevation, known = pipe.profile.points[end][1], self.elevations.get(node, 0.0)
                differs = abs(elevation - known) > _SAME_LEVEL
                if differs and node in self.surveyed:
                    here, there = Measure.length(elevation, 6), Measure.length(known, 6)
                    message = Message("case.profiles_differ", node=node, here=here, there=there)
                    raise CaseError(message, ("pipe", index, "profile"))
                if differs and node in given:
                    here = Measure.length(elevation, 6)
                    message = Message("case.node_off_profile", pipe=pipe.name, elevation=here)
                    raise CaseError(message, ("node", given[node], "elevation"))
                if node not in self.surveyed:
                    self.elevations[node] = elevation
                self.surveyed.add(node)

    def _cut(self, pipe: Section, placements: list[Placement]) -> list[Section]:
        if not placements or not isinstance(pipe, Pipe):
            return [pipe]
        first, last = pipe.chainages
        ends = (self.elevations.get(node, 0.0) for node in (pipe.start, pipe.end))
        profile = pipe.profile or Profile(tuple(zip(pipe.chainages, ends, strict=True)))
        near, cuts = _SAME_PLACE * (last - first), [_Cut(first, pipe.start, pipe.start)]
        for placed in sorted(placements, key=lambda p: (p.chainage, not p.in_line)):
            _check_chainage(pipe, placed, near)
            if placed.chainage >= last - near:
                self.device_nodes[placed.device] = {"at": pipe.end}
                continue
            earliest = cuts[-1].chainage + near
            if placed.chainage > earliest or (placed.in_line and cuts[-1].inlet == cuts[-1].outlet):
                cuts.append(self._new_cut(placed, profile, earliest))
            _, inlet, outlet = cuts[-1]
            nodes = {"start": inlet, "end": outlet} if placed.in_line else {"at": outlet}
            self.device_nodes[placed.device] = nodes
        if len(cuts) == 1:
            return [pipe]
        cuts.append(_Cut(last, pipe.end, pipe.end))
        return [self._stretch(pipe, profile, *pair) for pair in pairwise(cuts)]

    def _new_cut(self, placed: Placement, profile: Profile, earliest: float) -> _Cut:
        names = [f"{placed.name} {side}" for side in ("inlet", "outlet")]
        nodes = [_claim(name, self._nodes) for name in (names if placed.in_line else [placed.name])]
        chainage = max(placed.chainage, earliest)
        self.elevations |= dict.fromkeys(nodes, profile.elevation_at(chainage))
        self.surveyed.update(nodes)
        return _Cut(chainage, nodes[0], nodes[-1])

    def _stretch(self, pipe: Pipe, profile: Profile, before: _Cut, after: _Cut) -> Stretch:
        fraction = pipe.place_of(after.chainage) - pipe.place_of(before.chainage)
        is_first = before.outlet == pipe.start
        name = pipe.name if is_first else _claim(f"{pipe.name} past {before.outlet}", self._names)
        changes = {
            "name": name,
            "part_of": pipe.name,
            "start": before.outlet,
            "end": after.inlet,
            "length": fraction * pipe.length,
            "local_loss": fraction * pipe.local_loss,
            "profile": profile.between(before.chainage, after.chainage),
        }
        return Stretch.model_construct(pipe.model_fields_set, **vars(pipe) | changes)


def _check_chainage(pipe: Pipe, placed: Placement, near: float) -> None:
    first, last = pipe.chainages
    slack = -near if placed.in_line else near
    if not first - slack < placed.chainage < last + slack:
        start, end = Measure.length(first, 6), Measure.length(last, 6)
        message = Message("case.chainage_outside", pipe=pipe.name, start=start, end=end)
        raise CaseError(message, ("device", placed.device, "chainage"))


def _claim(stem: str, taken: set[str]) -> str:
    taken.add(name := fresh_name(stem, taken))
    return name
