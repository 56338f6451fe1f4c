"""Where one line intersects one polyline."""

from ..base import Floats
from ..base.compiled import compiled
from .state import OVERHANG, EndCurve, JunctionNode, JunctionState, Pose, RunState, Vertices

MISSED, STAYED, JUMPED = 0, 1, 2
"""A search for an intersection finds none, one on the same branch, or one on another."""


@compiled
def intersect(state: RunState, junction: JunctionState, node: JunctionNode, curve: EndCurve) -> int:
    """Slide along a curve, from its last point to the node's line.

    Where the branch ends first, go on past the fold to the next crossing, or failing that, back.
    """
    impedance = 1 / node.admittance
    intercept = node.supply * impedance
    for attempt in range(2):
        resume(curve)
        outcome, direction = STAYED, 0
        while 0 <= curve.segment < curve.segments:
            flow, head, flow_change, head_change = present_segment(curve, state.vertices)
            gap = head + impedance * flow - intercept
            slope = head_change + impedance * flow_change
            branch = (slope > 0) - (slope < 0)
            if junction.branch == 0:
                junction.branch = branch
            if branch == -junction.branch or attempt:
                outcome = JUMPED

            arrived = False
            if direction == 0:
                here = gap + curve.fraction * slope
                arrived = abs(here) <= state.resolution
                direction = 1 if (here * junction.branch < 0) != attempt else -1
            if not arrived and slope != 0:
                curve.fraction = -gap / slope
                arrived = is_on_segment(curve)
            if arrived:
                curve.flow = flow + curve.fraction * flow_change
                node.head = head + curve.fraction * head_change
                junction.branch = branch or junction.branch
                return outcome
            curve.segment += direction
    return MISSED


@compiled
def present_segment(curve: EndCurve, vertices: Vertices) -> tuple[float, float, float, float]:
    """The present segment in the plane: its first flow and head, and the change in each."""
    flow, head = vertex_at(curve, vertices, curve.segment)
    next_flow, next_head = vertex_at(curve, vertices, curve.segment + 1)
    flow_change = (next_flow - flow) * curve.flow_scale
    flow = flow * curve.flow_scale + curve.flow_shift
    return (
        flow,
        head * curve.head_scale + curve.head_shift + curve.shear * flow,
        flow_change,
        (next_head - head) * curve.head_scale + curve.shear * flow_change,
    )


@compiled
def vertex_at(curve: EndCurve, vertices: Vertices, index: int) -> tuple[float, float]:
    """The flow and the head of a vertex of the present shape, before it is scaled and shifted."""
    row = curve.shape_start + index
    flow, head = vertices[row].flow, vertices[row].head
    if curve.blend:
        row += curve.segments + 1
        flow += curve.blend * (vertices[row].flow - flow)
        head += curve.blend * (vertices[row].head - head)
    return min(flow, curve.ceiling), head


@compiled
def is_on_segment(curve: EndCurve) -> bool:
    """Whether the point lies on its segment. The first and the last go on for ever."""
    return (curve.fraction >= -OVERHANG or curve.segment == 0) and (
        curve.fraction <= 1 + OVERHANG or curve.segment == curve.segments - 1
    )


@compiled
def move_to(curve: EndCurve, pose: Pose) -> None:
    shape = int(pose.shape)
    curve.shape_start = curve.first_vertex + shape * (curve.segments + 1)
    curve.blend = pose.shape - shape
    curve.flow_scale, curve.flow_shift = pose.flow_scale, pose.flow_shift
    curve.head_scale, curve.head_shift = pose.head_scale, pose.head_shift


@compiled
def resume(curve: EndCurve) -> None:
    """Go back to the point of the last step."""
    curve.segment = int(min(max(curve.last_position, 0.0), curve.segments - 1.0))
    curve.fraction = curve.last_position - curve.segment


@compiled
def accept(curve: EndCurve, jumped: bool, step: int) -> None:
    """Keep the point found, and note whether it jumped or left the drawn range."""
    curve.last_position = curve.segment + curve.fraction
    if curve.left_range < 0 and not curve.drawn_from <= curve.last_position <= curve.drawn_to:
        curve.left_range = step
    if jumped:
        curve.jumps += 1
        if curve.first_jump < 0:
            curve.first_jump = step


@compiled
def interpolate(xs: Floats, ys: Floats, x: float) -> float:
    """Read y off straight lines between points of rising x. Past both ends y is held."""
    for row in range(len(xs)):
        if x < xs[row]:
            before = max(row - 1, 0)
            slope = (ys[row] - ys[before]) / (xs[row] - xs[before] or 1.0)
            return ys[before] + slope * (x - xs[before])
    return ys[-1]
