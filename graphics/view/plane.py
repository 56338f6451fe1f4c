"""Where states and characteristics lie in the plane.

Flow counts along the line from its inlet, whichever way each pipe is written, and is positive
where the flow of the axis's own pipe is. In a side branch that only pumps feed, it counts from
them.
"""

from functools import cached_property

import numpy as np

from ...solver import Case
from ...solver.base.arrays import Floats
from ...solver.network.model import NOWHERE, Network
from ...solver.steady import SteadyState
from ..drawing.palette import series
from .scales import Scales


class Plane:
    def __init__(self, network: Network, scales: Scales, hidden: tuple[str, ...] = ()) -> None:
        """The curves of the `hidden` devices are left out."""
        self.network, self.scales, self.hidden = network, scales, hidden
        self._tree = network.tree(network.inlet)
        self._inward = _feeders(network)
        outward = {
            b.pipe: 1 if (network.pipes[b.pipe].end == b.node) != (b.node in self._inward) else -1
            for b in self._tree
            if b.pipe is not None
        }
        names = [pipe.name for pipe in network.pipes]
        self._sign = outward[names.index(scales.pipe.name)] if scales.pipe.name in names else 1
        self.pipe_signs = [outward[pipe] * self._sign for pipe in range(len(network.pipes))]

    def points(self, flows: Floats | float, heads: Floats | float) -> Floats:
        """Flows along the line and heads, as rows in the units shown."""
        points = np.empty((np.broadcast(flows, heads).size, 2), order="F")  # quicker to scale
        points[:, 0] = self.scales.across.shown(np.asarray(flows))
        points[:, 1] = self.scales.up.shown(np.asarray(heads))
        return points

    def state(self, pipe: int, flow: float, head: float) -> tuple[float, float]:
        return self.scales.across.shown(self.pipe_signs[pipe] * flow), self.scales.up.shown(head)

    def draw_sign(self, node: int, other: int = NOWHERE) -> int:
        """What turns the flow that a device draws into flow along the line."""
        if other == NOWHERE:
            return -self._sign if node == self.network.inlet or node in self._inward else self._sign
        return (
            self._sign
            if any((b.parent, b.node) == (node, other) for b in self._tree)
            else -self._sign
        )

    def curve(self, element: int, vertices: Floats, beyond: float = 0.0) -> Floats:
        """A device's polyline. One in the line rises from the head `beyond` it."""
        placed = self.network.elements[element]
        sign = self.draw_sign(placed.node, placed.other)
        return self.points(sign * vertices[:, 0], vertices[:, 1] + beyond)

    def beyond(self, element: int, steady: SteadyState | None) -> float:
        """The steady head on the inlet side of a device in the line. Zero for any other."""
        other = self.network.elements[element].other
        return 0.0 if other == NOWHERE or not steady else float(steady.heads[other])

    def colour(self, node: int) -> str:
        return self._colours[node]

    @cached_property
    def _colours(self) -> dict[int, str]:
        """The two ends get the two strongest colours, and nodes with devices the next."""
        first, *inner, last = self.network.from_inlet
        inner.sort(key=lambda node: not self.network.device_counts[node])
        return {first: series(0), last: series(1)} | {
            n: series(2 + i % 4) for i, n in enumerate(inner)
        }


def _feeders(network: Network) -> set[int]:
    """The nodes of the side branches that hold pumps and no outlet."""
    feeders: set[int] = set()
    for branch in network.tree(network.inlet):
        if len(network.neighbours[branch.parent]) > 2:
            nodes = {branch.node, *(b.node for b in network.tree(branch.node, branch.parent))}
            ends = (
                network.elements_at(node) for node in nodes if len(network.neighbours[node]) == 1
            )
            if all(any(network.elements[index].device.delivers for index in end) for end in ends):
                feeders |= nodes
    return feeders


def typical_state(case: Case) -> tuple[float, float]:
    """A flow and a head that would suit a line on which nothing acts yet."""
    first, impedance = case.pipes[0], case.pipes[0].impedance(case.run.gravity)
    return {"bar": (1.0, impedance), "line": (2.5 / impedance, 2.5)}.get(
        case.medium.name, (1.5 * first.area, 50.0)
    )
