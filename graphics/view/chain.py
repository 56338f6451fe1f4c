"""The one chain of points, out of the many that the construction ran, that the épure shows."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...solver.network.graph import NOWHERE, Branch
from ...solver.network.spans import is_bare
from .choices import View
from .scales import Scale
from .way import Way, landmarks, nodes_of

if TYPE_CHECKING:
    from ...solver.construction import Construction, Line

_FEW_NODES = 4
_CROWDING = 8
_PERIOD, _RETRACED = 4, 0.08  # legs; and of a leg's length
_SLOW = 3  # crossings from one extreme of a swing to the other


class Leg(NamedTuple):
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
    """For the subscripts that are times."""
    way: Way = ()
    """To which its observers keep, if the line has loops."""
    _lines: dict[Leg, list["Line"]] = field(default_factory=dict, repr=False)

    @cached_property
    def anchor(self) -> tuple[int, int]:
        """The node and the step through which the chain passes."""
        run, view, names = self.construction, self.view, self.construction.network.nodes
        within = [names[node] for node in self._within]
        if view.through and view.through[0] in within and not view.explain:
            node, time = names.index(view.through[0]), view.through[1]
        elif view.explain:
            node, time = self._extreme(sorted(self._within), view.explain)
        else:
            chosen = sorted(self._chosen)
            racing = [
                e.node for e in run.network.elements if e.device.races and e.node in self._within
            ]
            chosen = chosen or racing[:1] or self.swinging[:1] or sorted(self._usual)
            # A head that never rises has no peak to show, and its lowest point says more.
            rising = [node for node in chosen if run.extremes[node, 1] > 0]
            falling = [node for node in chosen if run.extremes[node, 3] > 0]
            node, time = self._extreme(
                rising or falling or [min(self._within)], "max" if rising else "min"
            )
        return node, int(np.clip(round(time / run.grid.time_step), 0, run.grid.steps))

    def _extreme(self, nodes: list[int], which: str) -> tuple[int, float]:
        rows = self.construction.extremes[nodes]
        best = int(rows[:, 0].argmax() if which == "max" else rows[:, 2].argmin())
        return nodes[best], rows[best, 1 if which == "max" else 3]

    @cached_property
    def nodes(self) -> list[int]:
        """Those on show, from the inlet on."""
        shown = {*(self._chosen or self._usual), self.anchor[0]}
        return [node for node in self._within if node in shown]

    @cached_property
    def _within(self) -> list[int]:
        return nodes_of(self.way) or self.construction.network.from_inlet

    @cached_property
    def _chosen(self) -> list[int]:
        names = self.construction.network.nodes
        return [node for node in self._within if names[node] in (self.view.nodes or ())]

    @cached_property
    def _tree(self) -> list[Branch]:
        """The steps that lead away from the anchor."""
        if not self.way:
            return self.construction.network.graph.tree(self.anchor[0])
        place = self._within.index(self.anchor[0])
        return [*(step.backwards for step in self.way[:place][::-1]), *self.way[place:]]

    @cached_property
    def _usual(self) -> set[int]:
        """The turns, and on a short line each joint that reflects."""
        network = self.construction.network
        if network.graph.is_network and self.way:
            return landmarks(network, self.way)
        joints = {node for node in self._within if not is_bare(network, node)}
        joints -= set(network.device_counts)
        return self._turns | joints if len(self._turns | joints) <= _FEW_NODES else self._turns

    @cached_property
    def swinging(self) -> list[int]:
        """The nodes of the tanks and vessels whose swing takes many crossings."""
        run, nodes = self.construction, []
        for element, held in zip(run.network.elements, run.kept, strict=True):
            if element.device.stores and element.node in self._within and np.ptp(held):
                steps = run.stride * abs(int(held.argmax()) - int(held.argmin()))
                crossing = run.network.crossing_time / run.grid.time_step
                nodes += [element.node] * bool(steps > _SLOW * crossing)
        return list(dict.fromkeys(nodes))

    @cached_property
    def _turns(self) -> set[int]:
        """Where an observer must turn back, on show or not: at ends, branches and devices.

        He passes an air valve as he does any cavity.
        """
        network = self.construction.network
        seated = (e for e in network.elements if not e.device.admits_air)
        turns = {node for e in seated for node in (e.node, e.other) if node != NOWHERE}
        turns |= {self._within[0], self._within[-1]} if self.way else set()
        return {n for n in self._within if n in turns or network.graph.degree(n) != 2}

    @cached_property
    def legs(self) -> list[Leg]:
        """In order of arrival.

        Unless its nodes were asked for, a span far shorter than the others would crowd them out.
        Only its one leg on the way to the anchor is kept.
        """
        steps, legs = self.construction.grid.steps, []
        for span in self._spans:
            inward, outward, delay = span
            if span not in self._travelled:
                legs += [inward] if inward.step > 0 and self.anchor[0] not in self.swinging else []
                continue
            for leg in (inward, outward):
                first = (leg.step - 1) % (2 * delay) + 1
                legs += [Leg(step, *leg[1:]) for step in range(first, steps + 1, 2 * delay)]
        return sorted(legs)

    @cached_property
    def _travelled(self) -> list[tuple[Leg, Leg, int]]:
        longest = max((delay for _, _, delay in self._spans), default=0)
        return [span for span in self._spans if self.view.nodes or span[2] * _CROWDING >= longest]

    @cached_property
    def _spans(self) -> list[tuple[Leg, Leg, int]]:
        """For each span: its leg on the way to the anchor, the one before, and their steps."""
        run, (anchor, anchor_step) = self.construction, self.anchor
        passes = {anchor: anchor_step}
        trails: dict[int, list[Branch]] = {anchor: []}
        spans = []
        for branch in self._tree:
            trail = trails[branch.node] = [*trails[branch.parent], branch]
            if branch.node not in self._turns and branch.node not in self.nodes:
                continue
            outward = tuple((b.pipe, b.node) for b in trail if b.pipe is not None)
            inward = tuple((b.pipe, b.parent) for b in reversed(trail) if b.pipe is not None)
            near = trail[0].parent
            far = branch.node
            delay = sum(int(run.grid.delays[p]) for p, _ in outward)
            passes[far], trails[far] = passes[near] - delay, []
            if delay and (near in self.nodes or far in self.nodes):
                spans.append(
                    (
                        Leg(passes[near], far, near, inward),
                        Leg(passes[far], near, far, outward),
                        delay,
                    )
                )
        return spans

    @cached_property
    def drawn(self) -> int:
        """How many legs have been drawn."""
        if self.view.step is not None:
            return min(self.view.step, len(self.legs))
        peak = self.arrived_by(self.anchor[1])
        if self.view.explain:
            return peak
        past = self.window // 2 if self.anchor[0] in self.swinging else 2
        least = self.window if self.construction.collapse is None else self.window // 2
        most = min(max(peak + past, least), len(self.legs))
        return next((n for n in range(peak + past, most) if self._retraces(n)), most)

    def _retraces(self, index: int) -> bool:
        """Whether a leg all but repeats that of one period before, and so only thickens it."""
        if index < _PERIOD or len(self._spans) > 1:
            return False
        (now,), (then,) = (self.lines(self.legs[n])[-1:] for n in (index, index - _PERIOD))
        impedance = self.construction.network.pipes[now.pipe].impedance
        length, *gaps = (
            math.hypot(impedance * (a.flow - b.flow), a.head - b.head)
            for a, b in (
                (now.origin, now.target),
                (now.origin, then.origin),
                (now.target, then.target),
            )
        )
        return max(gaps) < _RETRACED * length and length > 0.3 * self.construction.surge > 0

    def arrived_by(self, step: int) -> int:
        """How many legs have arrived by a step."""
        return bisect_left(self.legs, (step + 1,))

    @cached_property
    def lit(self) -> list[Leg]:
        """The legs that led to the extreme being explained, or else the one just stepped."""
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
        lines = self.view.window * min(max(len(self._travelled), 1), 3)
        return lines if self.construction.collapse is None else math.ceil(lines * 2 / 3)

    @property
    def in_full(self) -> range:
        """The legs within the window."""
        return range(max(self.drawn - self.window, 0), self.drawn)

    @property
    def legs_in_full(self) -> list[Leg]:
        return self.legs[self.in_full.start : self.in_full.stop]

    def lines(self, leg: Leg) -> list["Line"]:
        """A leg's line in each pipe, in the order travelled."""
        if leg not in self._lines:
            lines, step = [], leg.step
            for pipe, node in reversed(leg.route):
                lines.append(self.construction.line(pipe, node, step))
                step = lines[-1].origin.step
            self._lines[leg] = lines[::-1]
        return self._lines[leg]

    @cached_property
    def _beat(self) -> int | None:
        """The steps that every leg takes, if all take the same."""
        spans = self._travelled if self.anchor[0] in self.swinging else self._spans
        delays = {delay for _, _, delay in spans}
        return delays.pop() if len(delays) == 1 else None

    @property
    def counts_crossings(self) -> bool:
        return bool(self._beat)

    @property
    def is_parted(self) -> bool:
        return self.construction.cavities is not None

    def index(self, step: int) -> str:
        """A point's subscript: its count of crossings, or its time where crossings differ."""
        if step <= 0:
            return "0"
        if self._beat:
            return str(math.ceil(step / self._beat))
        return self.clock.text(self.time(step), 3)

    def time(self, step: int) -> float:
        return max(step, 0) * self.construction.grid.time_step
