"""Bergeron's rule.

The state at a node is where the line from its neighbour's state, one travel time ago, meets the
node's characteristic of now. The line that leaves that state is the next one's start. Taking a
step of much less than a travel time runs many such chains at once.
"""

from collections.abc import Sequence

from ..base.arrays import Floats
from ..base.compiled import Kernel, compiled
from ..devices.dynamics import Memory
from .board import JUMPED, MISSED, STAYED, Board, End, Junction, Node, Points, Polyline
from .damping import read_friction
from .flaps import slams, swing, throttle
from .junctions import meet_together
from .legs import lower_surfaces, spread_air
from .meeting import meet, move, settle
from .memory import keep_pose, pose, remember, touch
from .stations import pass_stations

FINISHED = -1


@Kernel
def advance(
    board: Board, motions: Floats, points: Points, first: int, last: int
) -> tuple[int, int]:
    """Take the steps from `first` up to `last`. Returns the step and the junction of any miss."""
    for step in range(first, last):
        lower_surfaces(board, step)
        pass_stations(board, step)
        for end in board.ends:
            slot = end.arrivals + ((step - end.delay + end.dry) & end.mask)
            end.intercept = board.lanes[slot] + end.drop
        for polyline in board.polylines:
            if polyline.track >= 0:
                move(polyline, motions[polyline.track, step - first])
            elif polyline.slot >= 0 or step == first:
                move(polyline, board.rests[polyline.number])
            if polyline.slot >= 0:
                pose(polyline, board.laws[polyline.number], board, step)

        for index in range(len(board.junctions)):
            if not find_state(board, board.junctions[index], step):
                return step, index

        for end in board.ends:
            leaving = end.intercept - end.drop - 2 * end.impedance * end.inflow
            board.lanes[end.departures + ((step - end.dry) & end.mask)] = leaving
        spread_air(board)
        for node in board.nodes:
            watch_node(node, step, board.tie)
        if step % points.stride == 0:
            keep_points(board, points, step // points.stride)
    return last, FINISHED


@compiled
def watch_node(node: Node, step: int, tie: float) -> None:
    if node.head > node.highest + tie:
        node.highest, node.peak_step = node.head, step
    elif node.head < node.lowest - tie:
        node.lowest, node.trough_step = node.head, step


@compiled
def keep_points(board: Board, points: Points, sample: int) -> None:
    for end in board.ends:
        points.flows[end.pipe, end.side, sample] = end.inflow if end.side else -end.inflow
    for node in board.nodes:
        points.heads[node.number, sample] = node.head
    for polyline in board.polylines:
        points.draws[polyline.number, sample] = polyline.flow
        if polyline.slot >= 0:
            keep_pose(polyline, points, sample)
    if len(points.voids):
        for station in board.stations:
            if station.is_open:
                points.voids[station.pipe, sample] += station.volume


@compiled
def find_state(board: Board, junction: Junction, step: int) -> bool:
    """Meet the arriving lines with a junction's characteristics.

    A friction station bends a line into a parabola, as a closing check valve does a curve, and a
    gas has a curve of its own. All are followed by their tangents.
    """
    polylines = board.polylines[junction.first_polyline : junction.last_polyline]
    nodes = board.nodes[junction.first_node : junction.last_node]
    outcome, branch, was_parted = STAYED, junction.branch, junction.is_parted
    for _ in range(50):
        for node in nodes:
            node.admittance = node.supply = 0.0
            for end in board.ends[node.first_end : node.last_end]:
                intercept, admittance = tangent(end)
                node.admittance += admittance
                node.supply += admittance * intercept

        junction.branch, junction.is_parted = branch, was_parted
        outcome = meet_all(board, junction, nodes, polylines)
        if outcome == MISSED:
            return False

        off_curve = 0.0
        for node in nodes:
            for end in board.ends[node.first_end : node.last_end]:
                intercept, admittance = tangent(end)
                inflow = (intercept - node.head) * admittance
                off_curve += end.loss * (inflow - end.inflow) ** 2
                end.inflow = inflow
                if end.share:
                    off_curve += read_friction(end, board.drags[end.pipe], inflow)
        for polyline in polylines:
            law = board.laws[polyline.number]
            if law.memory == Memory.GAS:
                off_curve += touch(polyline, law, board.time_step)
            elif law.closing_time:
                off_curve += throttle(polyline, law)
        if off_curve < 1e3 * board.resolution:
            slammed = False
            for polyline in polylines:
                slammed |= slams(polyline, board, step)
            if not slammed:
                break
    for polyline in polylines:
        settle(polyline, outcome == JUMPED, step)
        if polyline.slot >= 0:
            remember(polyline, board.laws[polyline.number], nodes[polyline.node].head, board)
            swing(polyline, board, step)
    return True


@compiled
def meet_all(
    board: Board, junction: Junction, nodes: Sequence[Node], polylines: Sequence[Polyline]
) -> int:
    """A cavity that is shut is left out, unless the head then falls below vapour."""
    node, last, before = nodes[0], len(polylines) - 1, nodes[0].head
    count = last if junction.may_part and not polylines[last].reading else last + 1
    if count <= 1 and len(nodes) == 1 and (count == last or not junction.may_part):
        if junction.is_parted:
            junction.is_parted, junction.branch = False, 0
        outcome = meet(board, junction, node, polylines[0]) if count else STAYED
        node.head = node.head if count else node.supply / node.admittance
        if not junction.may_part:
            return outcome
        cavity = polylines[last]
        if outcome != MISSED and node.head >= cavity.head_shift:
            cavity.flow, cavity.segment = 0.0, cavity.segments - 1
            cavity.fraction = 0.5
            return outcome
        node.head = before
    if junction.may_part and not junction.is_parted:  # a determinant tells the branches now
        junction.is_parted, junction.branch = True, 0
    return meet_together(board, junction, nodes, polylines)


@compiled
def tangent(end: End) -> tuple[float, float]:
    """The intercept and the admittance of H = intercept - BQ - RQ|Q| - rQ at the present flow."""
    damping = end.loss * abs(end.inflow)
    return end.intercept + damping * end.inflow, 1 / (
        end.impedance + end.viscous_loss + 2 * damping
    )
