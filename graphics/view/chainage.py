"""The chainage of each node, counted on from pipe to pipe."""

from ...solver import Case
from ...solver.network.model import Network
from .route_choice import RouteSteps


def chainages(case: Case, network: Network, steps: RouteSteps) -> dict[int, float]:
    """Chainages (m) from the start of a route, or else the inlet, which keeps its surveyed one."""
    origin = steps[0].parent if steps else network.inlet
    first = next((pipe for pipe, side in network.ends[origin] if side == 0), None)
    distances = {origin: 0.0 if first is None else case.pipes[first].chainages[0]}
    for branch in steps or network.graph.tree(origin):
        span = 0.0 if branch.pipe is None else case.pipes[branch.pipe].span
        distances[branch.node] = distances[branch.parent] + span
    return distances
