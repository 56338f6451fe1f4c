"""The chain of points that the épure shows, out of the many that the construction computed.

In Bergeron's method an observer travels with the wave. Along his trip, head and flow keep to one
straight line in the plane, which ends on the characteristic of the node where he arrives.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...solver.network.graph import NOWHERE, Branch
from ...solver.network.uniform_spans import is_bare
from .choices import View
from .route_choice import RouteSteps, key_nodes, nodes_of
from .scales import Scale

if TYPE_CHECKING:
    from ...solver.construction import Construction, WaveLine

_FEW_NODES = 4
_CROWDING = 8  # a span this many times shorter than the longest is left out
_PERIOD = 4  # legs
_RETRACED = 0.08  # of a leg's length
_SLOW = 3  # crossings of the line, from one extreme of a mass oscillation to the other


class ChainLeg(NamedTuple):
    """One trip from a node on show to the next, which arrives at `step`."""

    step: int
    origin: int
    target: int
    route: tuple[tuple[int, int], ...]
    """The pipes crossed, each with the node that it leads to."""


@dataclass(frozen=True, eq=False)
class Chain:
    """Between each pair of neighbouring nodes on show, one observer goes to and fro."""

    construction: "Construction"
    view: View
    clock: Scale
    """The scale of those subscripts that are times."""
    route_steps: RouteSteps = ()
    """The route to which the observers keep, if the line has loops."""
    _lines: dict[ChainLeg, list["WaveLine"]] = field(default_factory=dict, repr=False)

    @cached_property
    def anchor(self) -> tuple[int, int]:
        """The node and the step through which the chain passes."""
        run, view, names = self.construction, self.view, self.construction.network.nodes
        within = [names[node] for node in self._route_nodes]
        if view.through and view.through[0] in within and not view.explain:
            node, time = names.index(view.through[0]), view.through[1]
        elif view.explain:
            node, time = self._extreme(sorted(self._route_nodes), view.explain)
        else:
            on_route = (e for e in run.network.elements if e.node in self._route_nodes)
            turbines = [e.node for e in on_route if (t := e.device.generating) and t.loses_load]
            slow = turbines or self.mass_oscillation_nodes
            chosen = sorted(self._chosen_nodes) or slow[:1] or sorted(self._default_nodes)
            # A head that never rises has no peak to show, and its lowest point says more.
            rising = [node for node in chosen if run.extremes[node, 1] > 0]
            falling = [node for node in chosen if run.extremes[node, 3] > 0]
            candidates = rising or falling or [min(self._route_nodes)]
            node, time = self._extreme(candidates, "max" if rising else "min")
        return node, int(np.clip(round(time / run.grid.time_step), 0, run.grid.steps))

    def _extreme(self, nodes: list[int], which: str) -> tuple[int, float]:
        rows = self.construction.extremes[nodes]
        best = int(rows[:, 0].argmax() if which == "max" else rows[:, 2].argmin())
        return nodes[best], rows[best, 1 if which == "max" else 3]

    @cached_property
    def nodes(self) -> list[int]:
        """The nodes on show, from the inlet on."""
        shown = {*(self._chosen_nodes or self._default_nodes), self.anchor[0]}
        return [node for node in self._route_nodes if node in shown]

    @cached_property
    def _route_nodes(self) -> list[int]:
        return nodes_of(self.route_steps) or self.construction.network.from_inlet

    @cached_property
    def _chosen_nodes(self) -> list[int]:
        names = self.construction.network.nodes
        return [node for node in self._route_nodes if names[node] in (self.view.nodes or ())]

    @cached_property
    def _tree(self) -> list[Branch]:
        """The steps that lead away from the anchor."""
        if not self.route_steps:
            return self.construction.network.graph.tree(self.anchor[0])
        place = self._route_nodes.index(self.anchor[0])
        behind = (step.backwards for step in self.route_steps[:place][::-1])
        return [*behind, *self.route_steps[place:]]

    @cached_property
    def _default_nodes(self) -> set[int]:
        """Ends, branches and devices, and on a short line each joint that reflects."""
        network = self.construction.network
        if network.graph.is_network and self.route_steps:
            return key_nodes(network, self.route_steps)
        joints = {node for node in self._route_nodes if not is_bare(network, node)}
        with_joints = self._turning_nodes | (joints - set(network.device_counts))
        return with_joints if len(with_joints) <= _FEW_NODES else self._turning_nodes

    @cached_property
    def mass_oscillation_nodes(self) -> list[int]:
        """The nodes of the tanks and vessels whose oscillation takes many crossings of the line."""
        run, nodes = self.construction, []
        for element, stored in zip(run.network.elements, run.device_states, strict=True):
            if element.device.storage and element.node in self._route_nodes and np.ptp(stored):
                steps = run.stride * abs(int(stored.argmax()) - int(stored.argmin()))
                crossing = run.network.crossing_time / run.grid.time_step
                nodes += [element.node] * bool(steps > _SLOW * crossing)
        return list(dict.fromkeys(nodes))

    @cached_property
    def _turning_nodes(self) -> set[int]:
        """The nodes where an observer must turn back, on show or not: ends, branches and devices.

        He passes an air valve as he does any cavity.
        """
        network = self.construction.network
        devices = (e for e in network.elements if not e.device.admits_air)
        turns = {node for e in devices for node in (e.node, e.other) if node != NOWHERE}
        turns |= {self._route_nodes[0], self._route_nodes[-1]} if self.route_steps else set()
        return {n for n in self._route_nodes if n in turns or network.graph.degree(n) != 2}

    @cached_property
    def legs(self) -> list[ChainLeg]:
        """All legs, in order of arrival.

        A span far shorter than the others would crowd them out. Unless its nodes were asked for,
        only its one leg on the way to the anchor is kept.
        """
        steps, legs = self.construction.grid.steps, []
        for span in self._spans:
            inward, outward, delay = span
            if span not in self._travelled_spans:
                if inward.step > 0 and self.anchor[0] not in self.mass_oscillation_nodes:
                    legs.append(inward)
                continue
            for leg in (inward, outward):
                first = (leg.step - 1) % (2 * delay) + 1
                legs += [ChainLeg(step, *leg[1:]) for step in range(first, steps + 1, 2 * delay)]
        return sorted(legs)

    @cached_property
    def _travelled_spans(self) -> list[tuple[ChainLeg, ChainLeg, int]]:
        longest = max((delay for _, _, delay in self._spans), default=0)
        return [span for span in self._spans if self.view.nodes or span[2] * _CROWDING >= longest]

    @cached_property
    def _spans(self) -> list[tuple[ChainLeg, ChainLeg, int]]:
        """For each span: its leg towards the anchor, the leg before, and the steps each takes."""
        run, (anchor, anchor_step) = self.construction, self.anchor
        passes = {anchor: anchor_step}
        trails: dict[int, list[Branch]] = {anchor: []}
        spans = []
        for branch in self._tree:
            trail = trails[branch.node] = [*trails[branch.parent], branch]
            if branch.node not in self._turning_nodes and branch.node not in self.nodes:
                continue
            outward = tuple((b.pipe, b.node) for b in trail if b.pipe is not None)
            inward = tuple((b.pipe, b.parent) for b in reversed(trail) if b.pipe is not None)
            near, far = trail[0].parent, branch.node
            delay = sum(int(run.grid.delays[p]) for p, _ in outward)
            passes[far], trails[far] = passes[near] - delay, []
            if delay and (near in self.nodes or far in self.nodes):
                towards = ChainLeg(passes[near], far, near, inward)
                spans.append((towards, ChainLeg(passes[far], near, far, outward), delay))
        return spans

    @cached_property
    def drawn(self) -> int:
        """How many legs have been drawn."""
        if self.view.step is not None:
            return min(self.view.step, len(self.legs))
        peak = self.arrived_by(self.anchor[1])
        if self.view.explain:
            return peak
        past = self.window // 2 if self.anchor[0] in self.mass_oscillation_nodes else 2
        least = self.window if self.construction.collapse is None else self.window // 2
        most = min(max(peak + past, least), len(self.legs))
        return next((n for n in range(peak + past, most) if self._retraces(n)), most)

    def _retraces(self, index: int) -> bool:
        """Whether a leg all but repeats that of one period before, and so only thickens it."""
        if index < _PERIOD or len(self._spans) > 1:
            return False
        now, then = (self.lines(self.legs[n])[-1] for n in (index, index - _PERIOD))
        impedance = self.construction.network.pipes[now.pipe].impedance
        pairs = (now.origin, now.target), (now.origin, then.origin), (now.target, then.target)
        length, *gaps = (
            math.hypot(impedance * (a.flow - b.flow), a.head - b.head) for a, b in pairs
        )
        return max(gaps) < _RETRACED * length and length > 0.3 * self.construction.surge > 0

    def arrived_by(self, step: int) -> int:
        """How many legs have arrived by a step."""
        return bisect_left(self.legs, (step + 1,))

    @cached_property
    def highlighted(self) -> list[ChainLeg]:
        """The legs to highlight: those that led to the extreme explained, or the latest stepped."""
        if self.view.step is not None:
            return self.legs[self.drawn - 1 : self.drawn] if self.drawn else []
        if not self.view.explain:
            return []
        run, (anchor, step) = self.construction, self.anchor
        latest = {anchor: step}
        for branch in self._tree:
            delay = 0 if branch.pipe is None else run.grid.delays[branch.pipe]
            latest[branch.node] = latest[branch.parent] - int(delay)
        return [leg for leg in self.legs[: self.drawn] if leg.step <= latest[leg.target]]

    @property
    def window(self) -> int:
        """How many legs are drawn in full: more where several observers travel at once."""
        lines = self.view.window * min(max(len(self._travelled_spans), 1), 3)
        return lines if self.construction.collapse is None else math.ceil(lines * 2 / 3)

    @property
    def in_full(self) -> range:
        """The indices of the latest legs, which are drawn in full."""
        return range(max(self.drawn - self.window, 0), self.drawn)

    @property
    def legs_in_full(self) -> list[ChainLeg]:
        return self.legs[self.in_full.start : self.in_full.stop]

    def lines(self, leg: ChainLeg) -> list["WaveLine"]:
        """A leg's line in each pipe, in the order travelled."""
        if leg not in self._lines:
            lines, step = [], leg.step
            for pipe, node in reversed(leg.route):
                lines.append(self.construction.line(pipe, node, step))
                step = lines[-1].origin.step
            self._lines[leg] = lines[::-1]
        return self._lines[leg]

    @cached_property
    def _common_delay(self) -> int | None:
        """The time steps that every leg takes, if all take the same."""
        is_slow = self.anchor[0] in self.mass_oscillation_nodes
        delays = {delay for _, _, delay in (self._travelled_spans if is_slow else self._spans)}
        return delays.pop() if len(delays) == 1 else None

    @property
    def counts_crossings(self) -> bool:
        return bool(self._common_delay)

    @property
    def has_separation(self) -> bool:
        return self.construction.parts

    def index(self, step: int, with_unit: bool = True) -> str:
        """A point's subscript: its count of crossings, or its time where crossings differ."""
        if step <= 0:
            return "0"
        if self._common_delay:
            return str(math.ceil(step / self._common_delay))
        return (self.clock.text if with_unit else self.clock.number)(self.time(step), 3)

    def time(self, step: int) -> float:
        return max(step, 0) * self.construction.grid.time_step
