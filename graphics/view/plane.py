"""Where states and characteristics lie in the plane of flow and head.

Flow counts along the line from its inlet, whichever way each pipe is written, and is positive where
the flow in the axis's pipe is. In a side branch that only pumps feed, it counts from the pumps.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solver import Case, Result
from ...solver.base import Floats
from ...solver.network.graph import NOWHERE
from ...solver.network.model import Network
from ...solver.steady import SteadyState
from ..drawing.palette import series
from .choices import View
from .route_choice import RouteSteps, chainages, choose_route, key_nodes, nodes_of, same_route
from .scales import Scales


@dataclass(eq=False)
class Plane:
    network: Network
    scales: Scales
    hidden: tuple[str, ...] = ()
    """The devices whose curves are left out."""
    route_steps: RouteSteps = ()

    def __post_init__(self) -> None:
        network, scales, route_steps = self.network, self.scales, self.route_steps
        self.nodes = nodes_of(route_steps) or network.from_inlet
        """The nodes that the figures follow, from the left."""
        steps = {step.link: step for step in (*network.graph.outwards(self.nodes[0]), *route_steps)}
        self._onward = {(step.parent, step.node) for step in steps.values()}
        is_tree = not (route_steps or network.graph.is_meshed)
        self._inward = _pumped_branches(network) if is_tree else set()
        outward = {
            b.pipe: 1 if (network.pipes[b.pipe].end == b.node) != (b.node in self._inward) else -1
            for b in steps.values()
            if b.pipe is not None
        }
        names = [pipe.name for pipe in network.pipes]
        self._sign = outward[names.index(scales.pipe.name)] if scales.pipe.name in names else 1
        self.pipe_signs = [outward[pipe] * self._sign for pipe in range(len(network.pipes))]

    @classmethod
    def of(
        cls, network: Network, scales: Scales, view: View, result: Result | None, kept: str = ""
    ) -> "Plane":
        """The plane of a view. In a network it has only the curves at nodes on show, and `kept`."""
        route_steps = choose_route(network, view, result)
        pipes = [network.pipes[step.pipe].name for step in route_steps if step.pipe is not None]
        if pipes and scales.pipe.name not in pipes:
            scales = scales.of_pipe(pipes[0])
        if not network.graph.is_network:
            return cls(network, scales, view.hidden, route_steps)
        shown = {network.nodes[node] for node in key_nodes(network, route_steps)}
        shown.update(view.nodes or ())
        devices = (element.device for element in network.elements)
        apart = (d.name for d in devices if shown.isdisjoint((d.node, d.start)) and d.name != kept)
        return cls(network, scales, (*view.hidden, *apart), route_steps)

    def for_scenario(self, result: Result) -> "Plane":
        """The same plane and route, for another scenario of the line."""
        network, scales = result.steady.network, self.scales.for_plane_of(result.case)
        return Plane(network, scales, (), same_route(self.route_steps, self.network, network))

    @cached_property
    def chainages(self) -> dict[int, float]:
        return chainages(self.scales.case, self.network, self.route_steps)

    def is_out_of_view(self, element: int) -> bool:
        """Whether an element of a network lies away from the nodes on show."""
        return self.network.elements[element].device.name in self._away

    @cached_property
    def _away(self) -> set[str]:
        return set(self.hidden if self.network.graph.is_network else ())

    def points(self, flows: Floats | float, heads: Floats | float) -> Floats:
        """Flows along the line and heads, as rows in the units shown."""
        points = np.empty((np.broadcast(flows, heads).size, 2), order="F")  # quicker to scale
        points[:, 0] = self.scales.across.shown(np.asarray(flows))
        points[:, 1] = self.scales.up.shown(np.asarray(heads))
        return points

    def state(self, pipe: int, flow: float, head: float) -> tuple[float, float]:
        return self.scales.across.shown(self.pipe_signs[pipe] * flow), self.scales.up.shown(head)

    def outflow_sign(self, node: int, other: int = NOWHERE) -> int:
        """The sign that turns a device's outflow from the line into flow along the line."""
        if other == NOWHERE:
            return -self._sign if node == self.nodes[0] or node in self._inward else self._sign
        return self._sign if (node, other) in self._onward else -self._sign

    def curve(self, element: int, vertices: Floats, beyond: float = 0.0) -> Floats:
        """A device's curve in the units shown. An in-line device's adds to the head `beyond` it."""
        placed = self.network.elements[element]
        sign = self.outflow_sign(placed.node, placed.other)
        return self.points(sign * vertices[:, 0], vertices[:, 1] + beyond)

    def inlet_head(self, element: int, steady: SteadyState | None) -> float:
        """The steady head on the inlet side of a device in the line. Zero for any other."""
        other = self.network.elements[element].other
        return 0.0 if other == NOWHERE or not steady else float(steady.heads[other])

    def colour(self, node: int) -> str:
        return self._colours.get(node, series(2 + node % 4))

    @cached_property
    def _colours(self) -> dict[int, str]:
        """The two ends get the two strongest colours, and nodes with devices the next."""
        first, *inner, last = self.nodes
        inner.sort(key=lambda node: not self.network.device_counts[node])
        between = {node: series(2 + rank % 4) for rank, node in enumerate(inner)}
        return {first: series(0), last: series(1)} | between


def _pumped_branches(network: Network) -> set[int]:
    """The nodes of the side branches that hold pumps and no outlet."""
    feeders: set[int] = set()
    for branch in network.graph.tree(network.inlet):
        if network.graph.degree(branch.parent) > 2:
            nodes = {branch.node, *(b.node for b in network.graph.tree(branch.node, branch.parent))}
            ends = (network.elements_at(node) for node in nodes if network.graph.degree(node) == 1)
            if all(any(network.elements[index].device.pumping for index in end) for end in ends):
                feeders |= nodes
    return feeders


def typical_state(case: Case) -> tuple[float, float]:
    """A flow and a head that would suit a line on which nothing acts yet."""
    first, impedance = case.pipes[0], case.pipes[0].impedance(case.run.gravity)
    others = {"bar": (1.0, impedance), "line": (2.5 / impedance, 2.5)}
    return others.get(case.medium.name, (1.5 * first.area, 50.0))
