"""The chainage of each node, counted on from pipe to pipe."""

from ...solver import Case
from ...solver.network.model import Network
from .way import Way


def chainages(case: Case, network: Network, way: Way) -> dict[int, float]:
    """From the start of a way, or from the inlet, which has the chainage of its survey."""
    origin = way[0].parent if way else network.inlet
    first = next((pipe for pipe, side in network.ends[origin] if side == 0), None)
    distances = {origin: 0.0 if first is None else case.pipes[first].chainages[0]}
    for branch in way or network.graph.tree(origin):
        span = 0.0 if branch.pipe is None else case.pipes[branch.pipe].span
        distances[branch.node] = distances[branch.parent] + span
    return distances
