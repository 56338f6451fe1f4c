"""The connections between nodes, and the quickest route of a wave from one node to the others."""

import heapq
import math
from collections.abc import Collection, Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import count
from typing import NamedTuple

NOWHERE = -1
"""The far side of a device that sits at one node."""

_FEW_BRANCHES = 5
_FEW_LOOPS = 3
_FEW_FORKED_NODES = 40


class Branch(NamedTuple):
    """A step from `parent` to `node`: through one pipe, or through the devices between them."""

    node: int
    parent: int
    pipe: int | None
    elements: tuple[int, ...]

    @property
    def link(self) -> tuple[int | None, tuple[int, ...]]:
        """The pipe or the devices that the step passes through, whichever way it is taken."""
        return self.pipe, self.elements

    @property
    def backwards(self) -> "Branch":
        return Branch(self.parent, self.node, self.pipe, self.elements)


class Graph:
    def __init__(
        self,
        nodes: int,
        pipes: Sequence[tuple[int, int, float]],
        elements: Sequence[tuple[int, int]],
    ) -> None:
        """Each pipe is given by its two nodes and its travel time, and each device by its nodes."""
        self._times = [time for _, _, time in pipes]
        in_parallel: dict[tuple[int, ...], list[int]] = {}
        for index, sides in enumerate(elements):
            if NOWHERE not in sides:
                in_parallel.setdefault(tuple(sorted(sides)), []).append(index)
        self.links = [Branch(end, start, index, ()) for index, (start, end, _) in enumerate(pipes)]
        self.links += [Branch(*elements[ids[0]], None, tuple(ids)) for ids in in_parallel.values()]
        self.around: list[list[Branch]] = [[] for _ in range(nodes)]
        """For each node, every step that leads away from it."""
        for link in self.links:
            self.around[link.parent].append(link)
            self.around[link.node].append(link.backwards)
        self._searched = lru_cache(maxsize=16)(self._search)

    def degree(self, node: int) -> int:
        return len(self.around[node])

    @property
    def loops(self) -> int:
        return len(self.links) - len(self.around) + 1

    @cached_property
    def sections(self) -> list[int]:
        """For each node, the lowest-numbered node to which pipes alone join it."""
        nodes = range(len(self.around))
        lowest = {node: group[0] for group in self.groups(nodes, by_pipes=True) for node in group}
        return [lowest[node] for node in nodes]

    def groups(self, order: Iterable[int], by_pipes: bool) -> list[list[int]]:
        """The nodes that pipes alone join, or devices alone. Each is led by its first in order."""
        groups, seen = [], set()
        for first in (node for node in order if node not in seen):
            groups.append(group := [first])
            seen.add(first)
            for step in (step for node in group for step in self.around[node]):
                if (step.pipe is not None) == by_pipes and step.node not in seen:
                    seen.add(step.node)
                    group.append(step.node)
        return groups

    @cached_property
    def is_series(self) -> bool:
        return not self.loops and max(map(len, self.around)) <= 2

    @cached_property
    def is_network(self) -> bool:
        """Whether the system is more than a line with a few branches or loops."""
        branches = sum(max(len(steps) - 2, 0) for steps in self.around) - self.loops
        is_long = len(self.around) > _FEW_FORKED_NODES
        return self.loops > _FEW_LOOPS or branches > _FEW_BRANCHES or (is_long and self.loops > 0)

    @property
    def is_meshed(self) -> bool:
        """Whether no single route from the inlet can stand for the whole system."""
        return self.loops > 0 or self.is_network

    def tree(self, root: int, behind: int = NOWHERE) -> list[Branch]:
        """The quickest step to every other node, depth first.

        The tree leaves out all that lies beyond the node `behind`, and the links that close loops.
        """
        return self._searched(root, behind)[0]

    def arrivals(self, root: int, behind: int = NOWHERE) -> dict[int, float]:
        """The time (s) at which a wave from the root first reaches each node, earliest first."""
        return self._searched(root, behind)[1]

    def loop_links(self, root: int) -> list[Branch]:
        """The links that close the loops, each directed away from the root."""
        taken, arrivals = {branch.link for branch in self.tree(root)}, self.arrivals(root)
        return [
            link if arrivals[link.parent] <= arrivals[link.node] else link.backwards
            for link in self.links
            if link.link not in taken
        ]

    def outwards(self, root: int) -> list[Branch]:
        """Every link, directed away from the root."""
        return [*self.tree(root), *self.loop_links(root)]

    def route(self, origin: int, target: int, behind: int = NOWHERE) -> list[Branch]:
        """The quickest route between two nodes. It is empty if there is none."""
        steps, back = {branch.node: branch for branch in self.tree(origin, behind)}, []
        while target in steps:
            back.append(steps[target])
            target = back[-1].parent
        return back[::-1]

    def reached(self, origin: int, barriers: Collection[int]) -> set[int]:
        """The nodes to which a wave can come from the origin, if it passes no barrier."""
        seen, passed = {origin}, [origin]
        for step in (step for node in passed for step in self.around[node]):
            if step.node not in seen:
                seen.add(step.node)
                passed += [] if step.node in barriers else [step.node]
        return seen

    def nearest(self, origin: int, wanted: Iterable[int], behind: int = NOWHERE) -> int | None:
        wanted = set(wanted)
        return next((node for node in self.arrivals(origin, behind) if node in wanted), None)

    def end_behind(self, branch: Branch) -> int:
        """The end node that is reached by going backwards from a step, in a line without loops."""
        while onward := [b for b in self.around[branch.parent] if b.link != branch.link]:
            branch = onward[0].backwards
        return branch.parent

    @cached_property
    def width(self) -> float:
        """About the longest time that a wave needs to reach one node from another."""
        *_, far = self.arrivals(0)
        return max(self.arrivals(far).values())

    def _search(self, root: int, behind: int) -> tuple[list[Branch], dict[int, float]]:
        """Find the tree and the arrival times by Dijkstra's method."""
        arrivals, best, order = {}, {root: 0.0}, count()
        reached_by: dict[int, Branch] = {}
        waiting = [(0.0, 0, root)]
        while waiting:
            time, _, node = heapq.heappop(waiting)
            if node in arrivals:
                continue
            arrivals[node] = time
            for step in self.around[node]:
                then = time + (0.0 if step.pipe is None else self._times[step.pipe])
                if step.node != behind and then < best.get(step.node, math.inf):
                    best[step.node], reached_by[step.node] = then, step
                    heapq.heappush(waiting, (then, next(order), step.node))
        tree, open_ends = [], self.around[root][::-1]
        while open_ends:
            if reached_by.get((step := open_ends.pop()).node) is step:
                tree.append(step)
                open_ends += self.around[step.node][::-1]
        return tree, arrivals


graph_of = lru_cache(maxsize=16)(Graph)
