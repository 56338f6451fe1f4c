"""The line of Michaud's paper (1878): a reservoir, outlets at the end of a main, one protection."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..case.draft import Draft
from ..case.model import Case
from ..case.validation import validate
from ..curves.schedule import Schedule
from ..network.graph import Branch
from ..network.model import Element
from ..solving import steady_state
from ..steady import SteadyState
from .device_roles import is_classical_protection, is_rigid_end_outlet, swing_time
from .movement import SLACK, Movement

_SUDDEN = 0.1  # the share of the column's swing time within which a manoeuvre is sudden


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


class ProtectedMain:
    def __init__(self, case: Case, start: SteadyState, level: Element, protection: Element) -> None:
        self.case, self.start, self.network = case, start, start.network
        self.reservoir, self.protection, self.node = level, protection, protection.device.node
        self.outlets = [e for e in self.network.elements if is_rigid_end_outlet(e.device)]
        self._outflows = {e: float(start.outflows[self.index(e)]) for e in self.outlets}
        moving = (outlet for outlet in self.outlets if outlet.device.is_operated)
        self.movements = [Movement(outlet, _setting(outlet)[1]) for outlet in moving]
        self.to_protection = self.route(protection.node)
        self.static_head = float(start.heads[level.node]) - protection.site.elevation
        """The gauge pressure head at the protection when nothing flows."""

    @classmethod
    def of(cls, case: Case, start: SteadyState) -> "ProtectedMain | None":
        """The main, or None unless outlets are all that moves, and all leave it at one node."""
        others = [e for e in start.network.elements if not is_rigid_end_outlet(e.device)]
        levels = [e for e in others if e.device.holds_head and not e.device.spills]
        protections = [e for e in others if is_classical_protection(e.device)]
        if start.network.pulsations:
            return None
        if start.network.graph.loops or (len(levels), len(protections), len(others)) != (1, 1, 2):
            return None
        main = cls(case, start, levels[0], protections[0])
        if levels[0].device.is_operated or not main.movements:
            return None
        forks = {main.fork(outlet) for outlet in main.outlets}
        return main if len(forks) == 1 and levels[0].node not in forks else None

    @property
    def span(self) -> tuple[float, float]:
        """When the first outlet starts to move, and when the last has stopped."""
        return min(m.start for m in self.movements), max(m.end for m in self.movements)

    @cached_property
    def flow(self) -> float:
        """The outlets' steady outflow (m³/s), or 0 if any of them feeds the line."""
        outflows = self._outflows.values()
        least = 1e-9 * self.start.scale / self.network.impedance
        return sum(outflows) if min(outflows) > -least and sum(outflows) > least else 0.0

    @cached_property
    def flows_left(self) -> dict[Element, float]:
        """Each outlet's outflow after the manoeuvre, under the head that it had before."""
        return {outlet: flow * _share_left(outlet) for outlet, flow in self._outflows.items()}

    @property
    def share_left(self) -> float:
        """Michaud's β: the share of the flow that is left by a manoeuvre that `closes`."""
        return sum(self.flows_left.values()) / self.flow

    @property
    def closes(self) -> bool:
        """Whether the outlets only ever close, wholly or in part."""
        only_close = all(movement.only_falls for movement in self.movements)
        return only_close and self.flow > 0 and 0 <= self.share_left < 1

    @property
    def stops(self) -> bool:
        return self.closes and self.share_left < 1e-9

    @property
    def opens_from_shut(self) -> bool:
        shut = not any(_setting(outlet)[1].first for outlet in self.outlets)
        return shut and all(movement.only_rises for movement in self.movements)

    @cached_property
    def column(self) -> RigidColumn:
        """The column at the start, or for a main that starts at rest, once its outlets are open.

        Water that stands between the outlets and the protection takes its share of the momentum.
        """
        state = self.start
        if self.opens_from_shut:
            state = steady_state(validate(self.with_outlets(lambda law: law.rows[-1][1])))
        route = self.to_protection
        momentum = sum(self.inertance([b]) * abs(float(state.flows[b.pipe])) for b in route)
        loss = max(float(state.heads[self.reservoir.node] - state.heads[self.protection.node]), 0.0)
        static = self.static_head + self.protection.site.atmosphere
        return RigidColumn(momentum**2 / self.inertance(route), static, loss)

    @cached_property
    def swing_time(self) -> float:
        inertance = self.inertance(self.to_protection)
        heads = self.static_head, self.column.running
        return swing_time(self.protection.device, inertance, self.flow, *heads)

    @property
    def is_sudden(self) -> bool:
        start, end = self.span
        round_trip = 2 * self.travel_time(self.to_protection)
        return end - start <= max(_SUDDEN * self.swing_time, (1 + SLACK) * round_trip)

    def route(self, node: int) -> list[Branch]:
        """The pipes from the reservoir down to a node."""
        return self.network.graph.route(self.reservoir.node, node)

    def fork(self, outlet: Element) -> int:
        """The node at which an outlet's water leaves the route to the protection."""
        shared = [branch for branch in self.route(outlet.node) if branch in self.to_protection]
        return shared[-1].node if shared else self.reservoir.node

    def inertance(self, route: Iterable[Branch]) -> float:
        """Σ l/gA: the head that changes the flow by one unit in a second."""
        pipes = (self.network.pipes[b.pipe] for b in route if b.pipe is not None)
        return sum(pipe.impedance * pipe.travel_time for pipe in pipes)

    def travel_time(self, route: Iterable[Branch]) -> float:
        return sum(self.network.pipes[b.pipe].travel_time for b in route if b.pipe is not None)

    def with_outlets(self, written: Callable[[Schedule], object]) -> Draft:
        """The case with another opening or flow at each outlet, made from the one that it has."""
        draft = self.case.draft
        for outlet in self.outlets:
            key, schedule = _setting(outlet)
            draft = draft.set(("device", self.index(outlet), key), written(schedule))
        return draft

    def index(self, element: Element) -> int:
        return self.network.elements.index(element)


def _setting(outlet: Element) -> tuple[str, Schedule]:
    """The key and the schedule of an outlet's opening or flow."""
    return next(iter(outlet.device.schedules.items()), ("opening", Schedule.constant(1)))


def _share_left(outlet: Element) -> float:
    schedule = _setting(outlet)[1]
    ends = np.array([0, schedule.times[-1] + 1])
    law = outlet.device.orifice_law
    first, last = law.unit_flow(ends, outlet.site) if law else schedule.at(ends)
    return float(last / first) if first else 0.0
