"""What profiles and chainages make of a line: its nodes' elevations, and the cuts in its pipes."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import count, pairwise
from typing import NamedTuple

from ..base.errors import CaseError, suggest
from ..base.messages import Measure, Message
from ..schema.pipe import Pipe, Stretch
from ..schema.profile import Profile
from ..schema.tables import Node, Section

_SAME_LEVEL = 0.1  # m, by which two surveys of one point may differ
_SAME_PLACE = 1e-4  # of a pipe's span


class Placement(NamedTuple):
    """A device that sits on a pipe."""

    device: int
    name: str
    pipe: str
    chainage: float
    parts_it: bool
    """Whether it goes in the line, with a node on each side."""


class Survey:
    """A node that a device makes takes that device's name."""

    def __init__(
        self, pipes: Sequence[Section], nodes: Sequence[Node], placements: Sequence[Placement]
    ) -> None:
        self.elevations = {node.name: node.elevation for node in nodes}
        self.surveyed: set[str] = set()
        """The nodes whose elevation follows from a pipe."""
        self.seats: dict[int, dict[str, str]] = {}
        """For each device on a pipe: its `at`, or its `start` and `end`."""
        self._nodes = {node for pipe in pipes for node in (pipe.start, pipe.end)}
        self._nodes |= self.elevations.keys()
        self._names = {pipe.name for pipe in pipes}
        self._level(pipes, nodes)
        on: dict[str, list[Placement]] = defaultdict(list)
        for placement in placements:
            if placement.pipe not in self._names:
                remedy = suggest(placement.pipe, [pipe.name for pipe in pipes])
                message = Message("case.no_such_pipe", name=placement.pipe, remedy=remedy)
                raise CaseError(message, ("device", placement.device, "on"))
            on[placement.pipe].append(placement)
        self.pipes = tuple(part for pipe in pipes for part in self._cut(pipe, on[pipe.name]))

    def _level(self, pipes: Sequence[Section], nodes: Sequence[Node]) -> None:
        given = {n.name: i for i, n in enumerate(nodes) if "elevation" in n.model_fields_set}
        for index, pipe in enumerate(pipes):
            if not (isinstance(pipe, Pipe) and pipe.profile):
                continue
            for node, end in ((pipe.start, 0), (pipe.end, -1)):
                own, known = pipe.profile.points[end][1], self.elevations.get(node, 0.0)
                differs = abs(own - known) > _SAME_LEVEL
                if differs and node in self.surveyed:
                    here, there = Measure.length(own, 6), Measure.length(known, 6)
                    message = Message("case.profiles_differ", node=node, here=here, there=there)
                    raise CaseError(message, ("pipe", index, "profile"))
                if differs and node in given:
                    here = Measure.length(own, 6)
                    message = Message("case.node_off_profile", pipe=pipe.name, elevation=here)
                    raise CaseError(message, ("node", given[node], "elevation"))
                if node not in self.surveyed:
                    self.elevations[node] = own
                self.surveyed.add(node)

    def _cut(self, pipe: Section, placements: list[Placement]) -> list[Section]:
        if not placements or not isinstance(pipe, Pipe):
            return [pipe]
        first, last = pipe.chainages
        ends = (self.elevations.get(node, 0.0) for node in (pipe.start, pipe.end))
        profile = pipe.profile or Profile(tuple(zip(pipe.chainages, ends, strict=True)))
        near, cuts = _SAME_PLACE * (last - first), [_Cut(first, pipe.start, pipe.start)]
        for placed in sorted(placements, key=lambda p: (p.chainage, not p.parts_it)):
            _check_chainage(pipe, placed, near)
            if placed.chainage >= last - near:
                self.seats[placed.device] = {"at": pipe.end}
                continue
            if placed.chainage > cuts[-1].chainage + near or placed.parts_it > cuts[-1].is_open:
                cuts.append(self._new_cut(placed, profile, cuts[-1].chainage + near))
            _, inlet, outlet = cuts[-1]
            seat = {"start": inlet, "end": outlet} if placed.parts_it else {"at": outlet}
            self.seats[placed.device] = seat
        if len(cuts) == 1:
            return [pipe]
        cuts.append(_Cut(last, pipe.end, pipe.end))
        return [self._stretch(pipe, profile, *pair) for pair in pairwise(cuts)]

    def _new_cut(self, placed: Placement, profile: Profile, earliest: float) -> "_Cut":
        names = [f"{placed.name} {side}" for side in ("inlet", "outlet")]
        nodes = [
            _fresh(name, self._nodes) for name in (names if placed.parts_it else [placed.name])
        ]
        chainage = max(placed.chainage, earliest)
        self.elevations |= dict.fromkeys(nodes, profile.elevation_at(chainage))
        self.surveyed.update(nodes)
        return _Cut(chainage, nodes[0], nodes[-1])

    def _stretch(self, pipe: Pipe, profile: Profile, before: "_Cut", after: "_Cut") -> Stretch:
        share = pipe.place_of(after.chainage) - pipe.place_of(before.chainage)
        is_first = before.outlet == pipe.start
        name = pipe.name if is_first else _fresh(f"{pipe.name} past {before.outlet}", self._names)
        own = {
            "name": name,
            "part_of": pipe.name,
            "start": before.outlet,
            "end": after.inlet,
            "length": share * pipe.length,
            "local_loss": share * pipe.local_loss,
            "profile": profile.between(before.chainage, after.chainage),
        }
        return Stretch.model_construct(pipe.model_fields_set, **vars(pipe) | own)


class _Cut(NamedTuple):
    chainage: float
    inlet: str
    outlet: str

    @property
    def is_open(self) -> bool:
        return self.inlet != self.outlet


def _check_chainage(pipe: Pipe, placed: Placement, near: float) -> None:
    first, last = pipe.chainages
    slack = -near if placed.parts_it else near
    if not first - slack < placed.chainage < last + slack:
        start, end = Measure.length(first, 6), Measure.length(last, 6)
        message = Message("case.chainage_outside", pipe=pipe.name, start=start, end=end)
        raise CaseError(message, ("device", placed.device, "chainage"))


def _fresh(stem: str, taken: set[str]) -> str:
    name = next(name for n in count(1) if (name := stem if n == 1 else f"{stem} {n}") not in taken)
    taken.add(name)
    return name
