"""The route that the figures follow through a looped line or a network, and its chainages."""

from itertools import pairwise

from ...solver import Case, Result
from ...solver.network.graph import NOWHERE, Branch
from ...solver.network.model import Network
from .choices import View

RouteSteps = tuple[Branch, ...]
"""The steps of a route. A line that only branches has none, and is followed from its inlet."""


def choose_route(network: Network, view: View, result: Result | None) -> RouteSteps:
    """The route that the user picked, or else from the event, by the worst pipe, to a supply."""
    graph = network.graph
    if view.route and (picked := picked_route(network, view.route)):
        return picked
    if not graph.is_meshed:
        return ()
    event, pipes = event_node(network), [pipe.name for pipe in network.pipes]
    pipe = pipes.index(view.axes.pipe) if view.axes.pipe in pipes else _worst_pipe(network, result)
    link = graph.links[pipe] if pipe is not None else _nearest_pipe(network, event)
    if graph.arrivals(event)[link.parent] > graph.arrivals(event)[link.node]:
        link = link.backwards
    route = [*graph.route(event, link.parent, link.node), link]
    supplies = {e.node for e in network.elements if e.device.holds_head or e.device.pumping}
    ends = (node for node in graph.arrivals(link.node, link.parent) if node in supplies)
    onwards = (graph.route(link.node, end, link.parent) for end in ends)
    passed = {step.parent for step in route}
    route += next((way for way in onwards if passed.isdisjoint(step.node for step in way)), [])
    pumps = [e for e in network.elements if e.device.pumping and e.node == event]
    if not pumps:
        return tuple(step.backwards for step in route[::-1])
    behind = [s for s in graph.around[event] if s.pipe is None and s.node == pumps[0].other]
    is_free = pumps[0].other not in nodes_of(tuple(route))
    return *(step.backwards for step in behind if is_free), *route


def picked_route(network: Network, ends: tuple[str, str]) -> RouteSteps:
    """The quickest route between two nodes. It is empty if the line offers no such choice."""
    if network.graph.is_series or not set(ends) <= set(network.nodes):
        return ()
    steps = network.graph.route(*map(network.nodes.index, ends))
    return tuple(steps) if any(step.pipe is not None for step in steps) else ()


def event_node(network: Network) -> int:
    """The node of the first device that is operated. For a valve in the line, its inlet side."""
    operated = (element for element in network.elements if element.device.is_operated)
    sides = (e.node if e.device.pumping or e.other == NOWHERE else e.other for e in operated)
    return next(sides, network.inlet)


def nodes_of(route: RouteSteps) -> list[int]:
    return [route[0].parent, *(step.node for step in route)] if route else []


def chainages(case: Case, network: Network, steps: RouteSteps) -> dict[int, float]:
    """Chainages (m) from the start of a route, or else the inlet, which keeps its surveyed one."""
    origin = steps[0].parent if steps else network.inlet
    first = next((pipe for pipe, side in network.ends[origin] if side == 0), None)
    distances = {origin: 0.0 if first is None else case.pipes[first].chainages[0]}
    for branch in steps or network.graph.tree(origin):
        span = 0.0 if branch.pipe is None else case.pipes[branch.pipe].span
        distances[branch.node] = distances[branch.parent] + span
    return distances


def key_nodes(network: Network, route: RouteSteps) -> set[int]:
    """The nodes to show of a long route: that of the event, or else the two ends."""
    nodes = nodes_of(route)
    return {event_node(network)} & set(nodes) or {nodes[0], nodes[-1]}


def same_route(route: RouteSteps, network: Network, other: Network) -> RouteSteps:
    """The same route in another scenario, whose devices may cut the pipes elsewhere."""
    names = [network.nodes[node] for node in nodes_of(route)]
    pipes = {network.pipes[step.pipe].whole for step in route if step.pipe is not None}
    found: list[Branch] = []
    for near, far in pairwise(other.nodes.index(name) for name in names if name in other.nodes):
        direct = (step for step in other.graph.around[near] if step.node == far)
        alike = [s for s in direct if s.pipe is None or other.pipes[s.pipe].whole in pipes]
        found += alike[:1] or other.graph.route(near, far)
    return tuple(found)


def _nearest_pipe(network: Network, node: int) -> Branch:
    """The step along a pipe at a node, or else along the nearest pipe."""
    steps = (*network.graph.around[node], *network.graph.tree(node))
    return next(step for step in steps if step.pipe is not None)


def _worst_pipe(network: Network, result: Result | None) -> int | None:
    """The pipe where the column separates, or nearest a limit, or where the head swings most."""
    if not (result and result.runs and result.case.medium.is_liquid):
        return None
    case, envelopes = result.case, result.envelopes
    margins = [each.pressure_margin for each in result.criteria if each.pressure_margin]
    spots = [cavity.spot for cavity in result.cavities[:1]]
    spots += [margin.reached.spot for margin in sorted(margins, key=lambda margin: margin.room)]
    if spots and spots[0].pipe:
        name = case.pipes[case.locate(spots[0].pipe, spots[0].chainage)[0]].name
    elif result.leading.surge > result.tie:
        swings = [(envelope.highest - envelope.lowest).max() for envelope in envelopes]
        name = case.pipes[swings.index(max(swings))].name
    else:
        return None
    return next((index for index, pipe in enumerate(network.pipes) if pipe.name == name), None)
