"""Distance along the line."""

from ...solver import Case
from ...solver.network.model import Network


def chainages(case: Case, network: Network) -> list[float]:
    """Each node's distance from the inlet, which has the chainage that its survey gives it."""
    first = next((pipe for pipe, side in network.ends[network.inlet] if side == 0), None)
    distances = [0.0 if first is None else case.pipes[first].chainages[0]] * len(network.nodes)
    for branch in network.tree(network.inlet):
        length = 0.0 if branch.pipe is None else case.pipes[branch.pipe].length
        distances[branch.node] = distances[branch.parent] + length
    return distances
