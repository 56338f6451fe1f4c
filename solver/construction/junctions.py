"""Where several lines meet several polylines, at a junction with more than one device.

On one segment of each polyline the junction is linear. Head straight for its solution; at the
first vertex on the way, take the next segment and aim again. This is Katzenelson's method, with
Branin's reversal at a fold. Two folded curves can lead it round in a circle, both forwards and
back; it then starts afresh from the curves' first vertices.
"""

from collections.abc import Sequence

from ..base.arrays import Floats
from ..base.compiled import compiled
from .board import JUMPED, MISSED, STAYED, Board, Junction, Node, Polyline
from .meeting import OVERHANG, edge, resume, within

_LEAN = 1e-13  # tilts segments that would else be parallel; only the aim is affected
_LEVEL = 1e-7  # of a line's slope: on a flatter segment, a head does not tell the flow


@compiled
def meet_in_place(
    board: Board, junction: Junction, node: Node, polylines: Sequence[Polyline]
) -> bool:
    """At one node, add the present segments' flows at equal head, and meet the line with that.

    False unless each state then stays on its segment and its branch, as in most steps it does.
    """
    admittance, excess, branch = node.admittance, node.supply - node.admittance * node.head, 1
    for polyline in polylines:
        resume(polyline)
        flow, head, flow_change, head_change = edge(polyline, board.vertices)
        if abs(head_change) <= _LEVEL * board.impedance * abs(flow_change):
            return False
        admittance += flow_change / head_change
        excess -= flow + (node.head - head) * (flow_change / head_change)
        branch = branch if head_change > 0 else -branch
    if admittance <= 0 or branch != junction.branch:
        return False
    rise = excess / admittance
    for polyline in polylines:
        flow, head, flow_change, head_change = edge(polyline, board.vertices)
        polyline.fraction = (node.head - head + rise) / head_change
        polyline.flow = flow + polyline.fraction * flow_change
        if not within(polyline):
            return False
    node.head += rise
    return True


@compiled
def meet_together(
    board: Board, junction: Junction, nodes: Sequence[Node], polylines: Sequence[Polyline]
) -> int:
    if len(nodes) == 1 and meet_in_place(board, junction, nodes[0], polylines):
        return STAYED
    size = len(nodes) + len(polylines)
    system = board.scratch
    for node in nodes:
        node.settled = node.head
    for attempt in range(3):
        for node in nodes:
            node.head = node.settled
        allowance = 20
        for polyline in polylines:
            resume(polyline)
            allowance += 4 * polyline.segments
            if attempt == 2:
                polyline.segment, polyline.fraction, junction.branch = 0, 0.0, 0
        outcome, reverse = JUMPED if attempt else STAYED, -1 if attempt == 1 else 1
        for _ in range(allowance):
            if assemble(board, nodes, polylines) <= board.resolution:
                return outcome
            branch = eliminate(system, size)
            if junction.branch == 0:
                junction.branch = branch
            direction = branch * junction.branch * reverse
            if direction < 0:
                outcome = JUMPED

            # Go as far as the solution, or as the first vertex on the way.
            reach, turning = 1.0 if direction > 0 else 1e300, -1
            for index in range(len(polylines)):
                room = room_ahead(polylines[index], direction * system[len(nodes) + index, size])
                if room < reach:
                    reach, turning = room, index
            if direction <= 0 and turning < 0:
                break
            for index in range(len(nodes)):
                nodes[index].head += reach * direction * system[index, size]
            for index in range(len(polylines)):
                polyline, change = polylines[index], direction * system[len(nodes) + index, size]
                polyline.fraction += reach * change
                if index == turning:
                    polyline.segment += 1 if change > 0 else -1
                    polyline.fraction = 0.0 if change > 0 else 1.0
            if turning < 0 and assemble(board, nodes, polylines) <= 1e4 * board.resolution:
                junction.branch = branch
                return outcome
    return MISSED


@compiled
def assemble(board: Board, nodes: Sequence[Node], polylines: Sequence[Polyline]) -> float:
    """Write the equations for the changes in heads and fractions. Returns the largest gap.

    A row for each node balances its flows; a row for each polyline matches its head.
    """
    system, impedance = board.scratch, board.impedance
    size = len(nodes) + len(polylines)
    for row in range(size):
        for column in range(size):
            system[row, column] = 0.0
    for row in range(len(nodes)):
        node = nodes[row]
        system[row, row] = impedance * node.admittance + _LEAN
        system[row, size] = impedance * (node.supply - node.admittance * node.head)
    for index in range(len(polylines)):
        polyline, row = polylines[index], len(nodes) + index
        flow, head, flow_change, head_change = edge(polyline, board.vertices)
        polyline.flow = flow + polyline.fraction * flow_change
        system[row, row] = head_change + _LEAN * impedance * flow_change
        system[row, size] = -head - polyline.fraction * head_change
        for node, sign in ((polyline.node, 1.0), (polyline.other, -1.0)):
            if node >= 0:
                system[node, row] = sign * impedance * flow_change
                system[node, size] -= sign * impedance * polyline.flow
                system[row, node] = -sign
                system[row, size] += sign * nodes[node].head
    gap = 0.0
    for row in range(size):
        gap = max(gap, abs(system[row, size]))
    return gap


@compiled
def room_ahead(polyline: Polyline, change: float) -> float:
    """How many times a change in its fraction fits before a polyline's next vertex."""
    if change > 0 and polyline.segment < polyline.segments - 1:
        return (1 + OVERHANG - polyline.fraction) / change
    if change < 0 and polyline.segment > 0:
        return (-OVERHANG - polyline.fraction) / change
    return 1e300


@compiled
def eliminate(system: Floats, size: int) -> int:
    """Gauss and Jordan's elimination, into the last column. Returns the determinant's sign."""
    sign = 1
    for pivot in range(size):
        best = pivot
        for row in range(pivot + 1, size):
            if abs(system[row, pivot]) > abs(system[best, pivot]):
                best = row
        divisor = system[best, pivot]
        if divisor == 0:
            return 0
        if (divisor < 0) != (best != pivot):
            sign = -sign
        for column in range(pivot, size + 1):
            scaled = system[best, column] / divisor
            system[best, column] = system[pivot, column]
            system[pivot, column] = scaled
        for row in range(size):
            factor = system[row, pivot]
            if row != pivot and factor != 0:
                for column in range(pivot, size + 1):
                    system[row, column] -= factor * system[pivot, column]
    return sign
