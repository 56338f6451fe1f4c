"""Where a line meets a polyline."""

from ..base.arrays import Floats
from ..base.compiled import compiled
from .board import JUMPED, MISSED, STAYED, Board, Junction, Node, Polyline

OVERHANG = 1e-9
"""How far a segment reaches past its ends, lest rounding toss a state about at a vertex."""


@compiled
def meet(board: Board, junction: Junction, node: Node, polyline: Polyline) -> int:
    """Slide along the polyline from the previous state to the node's line.

    Where the branch ends first, go on past the fold to the next crossing, or failing that, back.
    """
    impedance = 1 / node.admittance
    intercept = node.supply * impedance
    for attempt in range(2):
        resume(polyline)
        outcome, direction = STAYED, 0
        while 0 <= polyline.segment < polyline.segments:
            flow, head, flow_change, head_change = edge(polyline, board.vertices)
            gap = head + impedance * flow - intercept
            slope = head_change + impedance * flow_change
            branch = (slope > 0) - (slope < 0)
            if junction.branch == 0:
                junction.branch = branch
            if branch == -junction.branch or attempt:
                outcome = JUMPED

            arrived = False
            if direction == 0:
                here = gap + polyline.fraction * slope
                arrived = abs(here) <= board.resolution
                direction = 1 if (here * junction.branch < 0) != attempt else -1
            if not arrived and slope != 0:
                polyline.fraction = -gap / slope
                arrived = within(polyline)
            if arrived:
                polyline.flow = flow + polyline.fraction * flow_change
                node.head = head + polyline.fraction * head_change
                junction.branch = branch or junction.branch
                return outcome
            polyline.segment += direction
    return MISSED


@compiled
def edge(polyline: Polyline, vertices: Floats) -> tuple[float, float, float, float]:
    """The present segment in the plane: its first flow and head, and the change in each."""
    flow, head = vertex(polyline, vertices, polyline.segment)
    next_flow, next_head = vertex(polyline, vertices, polyline.segment + 1)
    flow, flow_change = (
        flow * polyline.flow_scale + polyline.flow_shift,
        (next_flow - flow) * polyline.flow_scale,
    )
    return (
        flow,
        head * polyline.head_scale + polyline.head_shift + polyline.shear * flow,
        flow_change,
        (next_head - head) * polyline.head_scale + polyline.shear * flow_change,
    )


@compiled
def vertex(polyline: Polyline, vertices: Floats, index: int) -> tuple[float, float]:
    row = polyline.shape + index
    flow, head = vertices[row, 0], vertices[row, 1]
    if polyline.blend:
        row += polyline.segments + 1
        flow += polyline.blend * (vertices[row, 0] - flow)
        head += polyline.blend * (vertices[row, 1] - head)
    return min(flow, polyline.ceiling), head


@compiled
def within(polyline: Polyline) -> bool:
    """Whether the fraction lies on the segment. The first and the last go on for ever."""
    return (polyline.fraction >= -OVERHANG or polyline.segment == 0) and (
        polyline.fraction <= 1 + OVERHANG or polyline.segment == polyline.segments - 1
    )


@compiled
def move(polyline: Polyline, motion: Floats) -> None:
    """Put a polyline where a `Motion` has it."""
    shape = int(motion[0])
    polyline.shape = polyline.first_vertex + shape * (polyline.segments + 1)
    polyline.blend = motion[0] - shape
    polyline.flow_scale, polyline.flow_shift = motion[1], motion[2]
    polyline.head_scale, polyline.head_shift = motion[3], motion[4]


@compiled
def resume(polyline: Polyline) -> None:
    """Go back to the state of the previous instant."""
    polyline.segment = int(min(max(polyline.settled, 0.0), polyline.segments - 1.0))
    polyline.fraction = polyline.settled - polyline.segment


@compiled
def settle(polyline: Polyline, jumped: bool, step: int) -> None:
    """Accept the state found, and note what the user should hear of."""
    polyline.settled = polyline.segment + polyline.fraction
    if polyline.left_range < 0 and not polyline.drawn_from <= polyline.settled <= polyline.drawn_to:
        polyline.left_range = step
    if jumped:
        polyline.jumps += 1
        if polyline.first_jump < 0:
            polyline.first_jump = step
