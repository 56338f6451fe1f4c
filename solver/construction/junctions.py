"""Where several lines intersect several polylines, at a junction with more than one device.

On one segment of each polyline the junction is linear. Head straight for its solution; at the first
vertex on the way, take the next segment and aim again. This is Katzenelson's method, with Branin's
reversal at a fold. Two folded curves can lead it round in a circle, both forwards and back; it then
starts afresh from the curves' first vertices.

A short pipe that rings against a pump throws its point over thousands of segments in every step.
Where no fold lies on the way, the point leaps over them.
"""

from ..base import Floats
from ..base.compiled import compiled
from .intersection import JUMPED, MISSED, STAYED, intersect, is_on_segment, present_segment, resume
from .state import (
    OVERHANG,
    Curves,
    EndCurve,
    JunctionNode,
    JunctionState,
    Nodes,
    RunState,
    Vertices,
)

_LEAN = 1e-13  # tilts segments that would be parallel, which changes the path but not its end
_LEVEL = 1e-7  # of a line's slope. On a flatter segment, the head does not tell the flow
_LEAPS = 8  # in one search. After them it goes from vertex to vertex, which cannot overshoot
_FAR, _FARTHEST = 3, 4096  # segments, for a leap


@compiled
def intersect_all(state: RunState, junction: JunctionState, nodes: Nodes, curves: Curves) -> int:
    """Find a junction's points. A shut cavity is left out, unless the head falls below vapour."""
    node, last, before = nodes[0], len(curves) - 1, nodes[0].head
    count = last if junction.is_simple and not curves[last].volume else last + 1
    if count <= 1 and len(nodes) == 1 and (count == last or not junction.is_simple):
        if junction.includes_cavity:
            junction.includes_cavity, junction.branch = False, 0
        outcome = intersect(state, junction, node, curves[0]) if count else STAYED
        node.head = node.head if count else node.supply / node.admittance
        if not junction.is_simple:
            return outcome
        cavity = curves[last]
        if outcome != MISSED and node.head >= cavity.head_shift:
            cavity.flow, cavity.segment, cavity.fraction = 0.0, cavity.segments - 1, 0.5
            return outcome
        node.head = before
    if junction.is_simple and not junction.includes_cavity:  # a determinant tells branches now
        junction.includes_cavity, junction.branch = True, 0
    return follow_segments(state, junction, nodes, curves)


@compiled
def intersect_in_place(
    state: RunState, junction: JunctionState, node: JunctionNode, curves: Curves
) -> bool:
    """At one node, add the present segments' flows at equal head, and intersect the line with that.

    False unless each point then stays on its segment and its branch, as in most steps it does.
    """
    admittance, excess, branch = node.admittance, node.supply - node.admittance * node.head, 1
    for curve in curves:
        resume(curve)
        flow, head, flow_change, head_change = present_segment(curve, state.vertices)
        if abs(head_change) <= _LEVEL * state.impedance * abs(flow_change):
            return False
        admittance += flow_change / head_change
        excess -= flow + (node.head - head) * (flow_change / head_change)
        branch = branch if head_change > 0 else -branch
    if admittance <= 0 or branch != junction.branch:
        return False
    rise = excess / admittance
    for curve in curves:
        flow, head, flow_change, head_change = present_segment(curve, state.vertices)
        curve.fraction = (node.head - head + rise) / head_change
        curve.flow = flow + curve.fraction * flow_change
        if not is_on_segment(curve):
            return False
    node.head += rise
    return True


@compiled
def follow_segments(state: RunState, junction: JunctionState, nodes: Nodes, curves: Curves) -> int:
    if len(nodes) == 1 and intersect_in_place(state, junction, nodes[0], curves):
        return STAYED
    matrix, size = state.matrix, len(nodes) + len(curves)
    for node in nodes:
        node.last_head = node.head
    for attempt in range(-1 if len(nodes) > 1 else 0, 3):  # the one before the first may leap
        for node in nodes:
            node.head = node.last_head
        allowance = 20
        for curve in curves:
            resume(curve)
            allowance += 4 * curve.segments
            if attempt == 2:
                curve.segment, curve.fraction, junction.branch = 0, 0.0, 0
        outcome, reverse = JUMPED if attempt > 0 else STAYED, -1 if attempt == 1 else 1
        leaps = _LEAPS if attempt < 0 else 0
        for _ in range(allowance + leaps):
            if assemble(state, nodes, curves) <= state.resolution:
                return outcome
            branch = eliminate(matrix, size)
            if junction.branch == 0:
                junction.branch = branch
            direction = branch * junction.branch * reverse
            if direction < 0:
                outcome = JUMPED
            if leaps and direction > 0 and outcome == STAYED and leap_all(state, nodes, curves):
                leaps -= 1
                continue

            # Go as far as the solution, or as the first vertex on the way.
            reach, turning = 1.0 if direction > 0 else 1e300, -1
            for index in range(len(curves)):
                room = room_ahead(curves[index], direction * matrix[len(nodes) + index, size])
                if room < reach:
                    reach, turning = room, index
            if direction <= 0 and turning < 0:
                break
            for index in range(len(nodes)):
                nodes[index].head += reach * direction * matrix[index, size]
            for index in range(len(curves)):
                curve, change = curves[index], direction * matrix[len(nodes) + index, size]
                curve.fraction += reach * change
                if index == turning:
                    curve.segment += 1 if change > 0 else -1
                    curve.fraction = 0.0 if change > 0 else 1.0
            if turning < 0 and assemble(state, nodes, curves) <= 1e4 * state.resolution:
                junction.branch = branch
                return outcome
    return MISSED


@compiled
def leap_all(state: RunState, nodes: Nodes, curves: Curves) -> bool:
    """Let each point leap whose solution lies far beyond its segment. True if any has."""
    has_leapt, size = False, len(nodes) + len(curves)
    for index in range(len(curves)):
        curve, change = curves[index], state.matrix[len(nodes) + index, size]
        if abs(change) > _FAR and curve.segments > _FAR and not curve.blend:
            has_leapt |= leap(curve, state.vertices, change)
    return has_leapt


@compiled
def leap(curve: EndCurve, vertices: Vertices, change: float) -> bool:
    """Bisect for the segment that is crossed by the pipes' line through the point aimed at.

    The point stays within its stretch of the curve. False if it stays on its segment too.
    """
    first, sense, stride = curve.segment, 1 if change > 0 else -1, _FARTHEST
    stretch = vertices[curve.shape_start + first].stretch
    intercept, slope = intercepts_along(curve, vertices)
    aim, onwards = intercept + (curve.fraction + change) * slope, change * slope
    while stride:
        reached, curve.segment = curve.segment, curve.segment + sense * stride
        is_short = False
        if 0 <= curve.segment < curve.segments:
            intercept, slope = intercepts_along(curve, vertices)
            is_short = (aim - intercept - (sense < 0) * slope) * onwards > 0
            is_short &= vertices[curve.shape_start + curve.segment].stretch == stretch
        curve.segment, stride = curve.segment if is_short else reached, stride // 2
    if curve.segment != first:
        curve.fraction = 0.5
    return curve.segment != first


@compiled
def intercepts_along(curve: EndCurve, vertices: Vertices) -> tuple[float, float]:
    """H + BQ at the start of the present segment, and its change along that."""
    flow, head, flow_change, head_change = present_segment(curve, vertices)
    return head + curve.impedance * flow, head_change + curve.impedance * flow_change


@compiled
def assemble(state: RunState, nodes: Nodes, curves: Curves) -> float:
    """Write the equations for the changes in heads and fractions. Returns the largest error.

    A row for each node balances its flows, and a row for each curve matches its head. Column `size`
    is the right side.
    """
    matrix, impedance = state.matrix, state.impedance
    size = len(nodes) + len(curves)
    for row in range(size):
        for column in range(size):
            matrix[row, column] = 0.0
    for row in range(len(nodes)):
        node = nodes[row]
        matrix[row, row] = impedance * node.admittance + _LEAN
        matrix[row, size] = impedance * (node.supply - node.admittance * node.head)
    for index in range(len(curves)):
        curve, row = curves[index], len(nodes) + index
        flow, head, flow_change, head_change = present_segment(curve, state.vertices)
        curve.flow = flow + curve.fraction * flow_change
        matrix[row, row] = head_change + _LEAN * impedance * flow_change
        matrix[row, size] = -head - curve.fraction * head_change
        for node, sign in ((curve.node, 1.0), (curve.other, -1.0)):
            if node >= 0:
                matrix[node, row] = sign * impedance * flow_change
                matrix[node, size] -= sign * impedance * curve.flow
                matrix[row, node] = -sign
                matrix[row, size] += sign * nodes[node].head
    gap = 0.0
    for row in range(size):
        gap = max(gap, abs(matrix[row, size]))
    return gap


@compiled
def room_ahead(curve: EndCurve, change: float) -> float:
    """How many times a change in its fraction fits before a curve's next vertex."""
    if change > 0 and curve.segment < curve.segments - 1:
        return (1 + OVERHANG - curve.fraction) / change
    if change < 0 and curve.segment > 0:
        return (-OVERHANG - curve.fraction) / change
    return 1e300


@compiled
def eliminate(matrix: Floats, size: int) -> int:
    """Gauss and Jordan's elimination, into the last column. Returns the determinant's sign."""
    sign = 1
    for pivot in range(size):
        best = pivot
        for row in range(pivot + 1, size):
            if abs(matrix[row, pivot]) > abs(matrix[best, pivot]):
                best = row
        divisor = matrix[best, pivot]
        if divisor == 0:
            return 0
        if (divisor < 0) != (best != pivot):
            sign = -sign
        for column in range(pivot, size + 1):
            scaled = matrix[best, column] / divisor
            matrix[best, column] = matrix[pivot, column]
            matrix[pivot, column] = scaled
        for row in range(size):
            factor = matrix[row, pivot]
            if row != pivot and factor != 0:
                for column in range(pivot, size + 1):
                    matrix[row, column] -= factor * matrix[pivot, column]
    return sign
