"""The one chain of points, out of the many that the construction ran, that the épure shows."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...solver.network.model import Branch
from .choices import View
from .scales import Scale

if TYPE_CHECKING:
    from ...solver.construction import Construction, Line

_FEW_NODES = 4
_CROWDING = 8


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
    _lines: dict[Leg, list["Line"]] = field(default_factory=dict, repr=False)

    @cached_property
    def anchor(self) -> tuple[int, int]:
        """The node and the step through which the chain passes."""
        run, view, names = self.construction, self.view, self.construction.network.nodes
        if view.through and view.through[0] in names and not view.explain:
            node, time = names.index(view.through[0]), view.through[1]
        elif view.explain:
            node, time = self._extreme(list(range(len(names))), view.explain)
        else:
            chosen = [node for node, name in enumerate(names) if name in (view.nodes or names)]
            # A head that never rises has no peak to show, and its lowest point says more.
            rising = [node for node in chosen if run.extremes[node, 1] > 0]
            falling = [node for node in chosen if run.extremes[node, 3] > 0]
            node, time = self._extreme(rising or falling or [0], "max" if rising else "min")
        return node, int(np.clip(round(time / run.grid.time_step), 0, run.grid.steps))

    def _extreme(self, nodes: list[int], which: str) -> tuple[int, float]:
        rows = self.construction.extremes[nodes]
        best = int(rows[:, 0].argmax() if which == "max" else rows[:, 2].argmin())
        return nodes[best], rows[best, 1 if which == "max" else 3]

    @cached_property
    def nodes(self) -> list[int]:
        """Those on show, from the inlet on."""
        network = self.construction.network
        chosen = [
            node for node in network.from_inlet if network.nodes[node] in (self.view.nodes or ())
        ]
        usual = self._turns if len(network.nodes) > _FEW_NODES else network.from_inlet
        return [n for n in network.from_inlet if n in (chosen or usual) or n == self.anchor[0]]

    @cached_property
    def _turns(self) -> set[int]:
        """Where an observer must turn back, on show or not: at ends, branches and devices."""
        network = self.construction.network
        return set(network.device_counts) | {
            node for node, around in enumerate(network.neighbours) if len(around) != 2
        }

    @cached_property
    def legs(self) -> list[Leg]:
        """In order of arrival.

        Unless its nodes were asked for, a span far shorter than the others would crowd them out.
        Only its one leg on the way to the anchor is kept.
        """
        steps, legs = self.construction.grid.steps, []
        longest = max((delay for _, _, delay in self._spans), default=0)
        for inward, outward, delay in self._spans:
            if delay * _CROWDING < longest and not self.view.nodes:
                legs += [inward] if inward.step > 0 else []
                continue
            for leg in (inward, outward):
                first = (leg.step - 1) % (2 * delay) + 1
                legs += [Leg(step, *leg[1:]) for step in range(first, steps + 1, 2 * delay)]
        return sorted(legs)

    @cached_property
    def _spans(self) -> list[tuple[Leg, Leg, int]]:
        """For each span: its leg on the way to the anchor, the one before, and their steps."""
        run, (anchor, anchor_step) = self.construction, self.anchor
        passes = {anchor: anchor_step}
        trails: dict[int, list[Branch]] = {anchor: []}
        spans = []
        for branch in run.network.tree(anchor):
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
        return peak if self.view.explain else min(max(peak + 2, self.window), len(self.legs))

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
        for branch in run.network.tree(anchor):
            delay = 0 if branch.pipe is None else run.grid.delays[branch.pipe]
            latest[branch.node] = latest[branch.parent] - int(delay)
        return [leg for leg in self.legs[: self.drawn] if leg.step <= latest[leg.target]]

    @property
    def window(self) -> int:
        """How many legs are drawn in full: more where several observers travel at once."""
        return self.view.window * min(max(len(self.nodes) - 1, 1), 3)

    @property
    def in_full(self) -> range:
        """The legs within the window."""
        return range(max(self.drawn - self.window, 0), self.drawn)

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
        delays = {delay for _, _, delay in self._spans}
        return delays.pop() if len(delays) == 1 else None

    def index(self, step: int) -> str:
        """A point's subscript: its count of crossings, or its time where crossings differ."""
        if step <= 0:
            return "0"
        if self._beat:
            return str(math.ceil(step / self._beat))
        return self.clock.text(self.time(step), 3)

    def time(self, step: int) -> float:
        return max(step, 0) * self.construction.grid.time_step
