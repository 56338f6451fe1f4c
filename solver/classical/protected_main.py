"""The line of Michaud's paper (1878): a reservoir, outlets at the end of a main, one protection."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..case.draft import Draft
from ..case.model import Case
from ..case.validation import validate
from ..curves.schedule import Schedule
from ..network.graph import Branch
from ..network.model import Element, Network
from ..results.result import at_rest
from ..steady import SteadyState
from .movement import SLACK, Movement

SUDDEN = 0.1
"""A manoeuvre is sudden if it takes no more than this share of the column's own motion."""


class RigidColumn(NamedTuple):
    """A rigid column of water as it runs towards its protection. Heads are absolute."""

    vis_viva: float
    """Michaud's mV² over the liquid's weight: LQ²/gA, a head times a volume."""
    static: float
    """The pressure head at the protection when nothing flows."""
    loss: float

    @property
    def running(self) -> float:
        return self.static - self.loss


@dataclass(frozen=True, eq=False)
class ProtectedMain:
    case: Case
    start: SteadyState
    reservoir: Element
    guard: Element
    outlets: tuple[Element, ...]

    @classmethod
    def of(cls, case: Case, start: SteadyState) -> "ProtectedMain | None":
        """None unless outlets are all that moves, and all leave the main at one node."""
        elements = start.network.elements
        levels = [e for e in elements if e.device.holds_head]
        guards = [e for e in elements if e.device.is_classical_guard]
        outlets = [
            element
            for element in elements
            if element.device.is_outlet and not (element.device.rigid or element.device.in_line)
        ]
        if start.network.graph.loops:
            return None
        if (len(levels), len(guards), len(elements) - len(outlets)) != (1, 1, 2):
            return None
        main = cls(case, start, levels[0], guards[0], tuple(outlets))
        if levels[0].device.is_operated or not main.movements:
            return None
        forks = {main.fork(outlet) for outlet in outlets}
        return main if len(forks) == 1 and levels[0].node not in forks else None

    @property
    def network(self) -> Network:
        return self.start.network

    @property
    def node(self) -> str:
        return self.guard.device.node

    @cached_property
    def movements(self) -> list[Movement]:
        return [Movement(e, _setting(e)[1]) for e in self.outlets if e.device.is_operated]

    @property
    def span(self) -> tuple[float, float]:
        """When the first outlet starts to move, and when the last has stopped."""
        return min(m.start for m in self.movements), max(m.end for m in self.movements)

    @cached_property
    def flow(self) -> float:
        """What the outlets draw at the start; 0 if any of them feeds the line."""
        draws = [self._draw(outlet) for outlet in self.outlets]
        least = 1e-9 * self.start.scale / self.network.impedance
        return sum(draws) if min(draws) > -least and sum(draws) > least else 0.0

    @cached_property
    def flows_left(self) -> dict[Element, float]:
        """What each outlet would draw after the manoeuvre, under the head that it had before."""
        return {outlet: self._draw(outlet) * _share_left(outlet) for outlet in self.outlets}

    @property
    def share_left(self) -> float:
        """Michaud's β, of a manoeuvre that `closes`."""
        return sum(self.flows_left.values()) / self.flow

    @property
    def closes(self) -> bool:
        """Whether the outlets only ever close, wholly or in part."""
        falls = all(movement.only_falls for movement in self.movements)
        return falls and self.flow > 0 and 0 <= self.share_left < 1

    @property
    def stops(self) -> bool:
        return self.closes and self.share_left < 1e-9

    @property
    def opens_from_shut(self) -> bool:
        shut = not any(_setting(outlet)[1].first for outlet in self.outlets)
        return shut and all(movement.only_rises for movement in self.movements)

    @property
    def static_head(self) -> float:
        """The gauge pressure head at the protection when nothing flows."""
        return float(self.start.heads[self.reservoir.node]) - self.guard.site.elevation

    @cached_property
    def column(self) -> RigidColumn:
        """At the start, or for a main that starts at rest, once its outlets are open.

        Water that stands between the outlets and the protection takes its share of the momentum.
        """
        state = self.start
        if self.opens_from_shut:
            state = at_rest(validate(self.with_outlets(lambda law: law.rows[-1][1]))).steady
        way = self.way(self.guard.node)
        momentum = sum(self.inertance([b]) * abs(float(state.flows[b.pipe])) for b in way)
        loss = max(float(state.heads[self.reservoir.node] - state.heads[self.guard.node]), 0.0)
        static = self.static_head + self.guard.site.atmosphere
        return RigidColumn(momentum**2 / self.inertance(way), static, loss)

    @cached_property
    def own_time(self) -> float:
        inertance = self.inertance(self.way(self.guard.node))
        return self.guard.device.swing_time(
            inertance, self.flow, self.static_head, self.column.running
        )

    @property
    def is_sudden(self) -> bool:
        start, end = self.span
        round_trip = 2 * self.travel_time(self.way(self.guard.node))
        return end - start <= max(SUDDEN * self.own_time, (1 + SLACK) * round_trip)

    def way(self, node: int) -> list[Branch]:
        """The pipes from the reservoir down to a node."""
        return self.network.graph.way(self.reservoir.node, node)

    def fork(self, outlet: Element) -> int:
        """The node at which an outlet's water leaves the way to the protection."""
        shared = [branch for branch in self.way(outlet.node) if branch in self.way(self.guard.node)]
        return shared[-1].node if shared else self.reservoir.node

    def inertance(self, way: Iterable[Branch]) -> float:
        """Σ l/gA: the head that changes the flow by one unit in a second."""
        pipes = (self.network.pipes[b.pipe] for b in way if b.pipe is not None)
        return sum(pipe.impedance * pipe.travel_time for pipe in pipes)

    def travel_time(self, way: Iterable[Branch]) -> float:
        return sum(self.network.pipes[b.pipe].travel_time for b in way if b.pipe is not None)

    def with_outlets(self, written: Callable[[Schedule], object]) -> Draft:
        """The case with another opening or flow at each outlet, made from the one that it has."""
        draft = self.case.draft
        for outlet in self.outlets:
            key, schedule = _setting(outlet)
            draft = draft.set(("device", self.index(outlet), key), written(schedule))
        return draft

    def index(self, element: Element) -> int:
        return self.network.elements.index(element)

    def _draw(self, outlet: Element) -> float:
        return float(self.start.draws[self.index(outlet)])


def _setting(outlet: Element) -> tuple[str, Schedule]:
    """Its opening or its flow, with the key."""
    return next(iter(outlet.device.schedules.items()), ("opening", Schedule.constant(1)))


def _share_left(outlet: Element) -> float:
    schedule = _setting(outlet)[1]
    ends = np.array([0, schedule.times[-1] + 1])
    device = outlet.device
    first, last = schedule.at(ends) if device.imposes_flow else device.unit_flow(ends, outlet.site)
    return float(last / first) if first else 0.0
