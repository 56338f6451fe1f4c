"""One route along the line, in the coordinates of the profile."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...solver import Result
from ...solver.base import Floats
from ...solver.network.model import Network
from ...solver.results.envelope import Spot
from .route_choice import RouteSteps, chainages, same_route
from .scales import Scale, Scales


@dataclass(frozen=True, eq=False)
class Route:
    """The chosen `steps`, or else from the inlet, through the pipe of the axes, to an end."""

    network: Network
    scales: Scales
    in_pressure: bool = False
    """Whether heads are shown above the pipe's centreline."""
    steps: RouteSteps = ()

    def for_result(self, result: Result) -> "Route":
        """The same route in another scenario."""
        network, scales = result.steady.network, self.scales.for_case(result.case)
        steps = same_route(self.steps, self.network, network)
        return Route(network, scales, self.in_pressure, steps)

    @cached_property
    def pipes(self) -> list[int]:
        if self.steps:
            return [step.pipe for step in self.steps if step.pipe is not None]
        tree = self.network.graph.tree(self.network.inlet)
        names = [pipe.name for pipe in self.network.pipes]
        chosen = names.index(self.scales.pipe.name) if self.scales.pipe.name in names else 0
        route = [branch for branch in tree if branch.pipe == chosen]
        for branch in reversed(tree):
            route = [branch, *route] if branch.node == route[0].parent else route
        for branch in tree:
            route += [branch] if branch.parent == route[-1].node else []
        return [branch.pipe for branch in route if branch.pipe is not None]

    @property
    def up(self) -> Scale:
        return self.scales.gauge if self.in_pressure else self.scales.head

    @cached_property
    def _chainages(self) -> dict[int, float]:
        return chainages(self.scales.case, self.network, self.steps)

    def span(self, pipe: int) -> tuple[float, float]:
        """The distances of a pipe's start and its end from the inlet."""
        conduit = self.network.pipes[pipe]
        return self._chainages[conduit.start], self._chainages[conduit.end]

    def points(self, pipe: int, heads: Floats, places: Floats | None = None) -> Floats:
        """Heads at `places` (fractions of the pipe) or evenly spaced, as points along the route."""
        centreline, section = self.network.centrelines[pipe], self.scales.case.pipes[pipe]
        if places is None:  # against chainage, a straight grade line bends at each surveyed point
            even = np.linspace(0, 1, len(heads))
            places = np.union1d(even, centreline.places)
            heads = np.interp(places, even, heads)
        if self.in_pressure:
            heads = heads - centreline.at(places)
        start, end = self.span(pipe)
        shares = (section.chainages_at(places) - section.chainages[0]) / section.span
        distances = self.scales.length.shown(start + shares * (end - start))
        points = np.column_stack((distances, self.up.shown(heads)))
        return points if start <= end else points[::-1]

    def above_centreline(self, pipe: int, head: float) -> Floats:
        """The line that runs `head` (m) above a pipe's centreline."""
        centreline = self.network.centrelines[pipe]
        return self.points(pipe, centreline.elevations + head, centreline.places)

    def envelopes(self, result: Result) -> tuple[Floats, Floats]:
        """The highest and the lowest heads of a result, as points along the route."""
        envelopes = [(pipe, result.envelopes[pipe]) for pipe in self.pipes]
        highest = np.vstack([self.points(pipe, e.highest, e.places) for pipe, e in envelopes])
        return highest, np.vstack([self.points(pipe, e.lowest, e.places) for pipe, e in envelopes])

    def grade_line(self, heads: Sequence[Floats]) -> Floats:
        """The hydraulic grade line, from evenly spaced heads along every pipe of the case."""
        return np.vstack([self.points(pipe, heads[pipe]) for pipe in self.pipes])

    def find(self, spot: Spot) -> tuple[int, float] | None:
        """The pipe and the fraction of it at which a spot lies, if that is on this route."""
        for pipe in self.pipes:
            section = self.scales.case.pipes[pipe]
            if spot.node in (section.start, section.end):
                return pipe, float(spot.node == section.end)
            place = section.place_of(spot.chainage)
            if not spot.node and spot.pipe == section.whole and 0 <= place <= 1:
                return pipe, place
        return None

    def on_pipe(self, spot: Spot, pressure_head: float = 0.0) -> Floats | None:
        """A spot as one row of the figure's coordinates."""
        if not (found := self.find(spot)):
            return None
        pipe, places = found[0], np.array(found[1:])
        return self.points(pipe, self.network.centrelines[pipe].at(places) + pressure_head, places)

    def locate(self, shown: float) -> tuple[int, float]:
        """The pipe at a distance on the axis, and the fraction of its length from its start."""
        distance = self.scales.length.si(shown)
        pipe = next((p for p in self.pipes if distance <= max(self.span(p))), self.pipes[-1])
        (start, end), section = self.span(pipe), self.scales.case.pipes[pipe]
        share = float(np.clip((distance - start) / (end - start), 0, 1))
        return pipe, min(section.place_of(section.chainages[0] + share * section.span), 1.0)
