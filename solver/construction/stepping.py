"""Bergeron's rule.

The point at a node is where the line from its neighbour's point, one travel time ago, intersects
the node's characteristic of now. The line that leaves that point leads to the next one. A time step
of much less than a travel time runs many such chains at once.
"""

from collections.abc import Sequence

from ..base import Floats
from ..base.compiled import Kernel, compiled
from ..devices.dynamics import StateKind
from .check_valves import lay_closing_tangent, move_disc, slams
from .controls import ControlRoom, fire_switches, steer
from .damping import read_friction
from .device_states import integrate_state, lay_gas_tangent, move_with_state
from .draining import place_surfaces, spread_air
from .evening_out import even_out
from .intersection import JUMPED, MISSED, STAYED, accept, move_to
from .junctions import intersect_all
from .recording import note_extremes, note_unconverged, record
from .state import JunctionState, PipeEnd, Pose, Recording, RunState
from .stations import pass_stations

FINISHED = -1


@Kernel
def advance(
    state: RunState,
    poses: Sequence[Sequence[Pose]],
    room: ControlRoom,
    commands: Floats,
    recording: Recording,
    first: int,
    last: int,
) -> tuple[int, int]:
    """Take the steps from `first` up to `last`, with the operated devices at their `poses`.

    Returns the step reached, and `FINISHED` or else the junction whose curves the lines missed.
    A switch that fires ends the steps early.
    """
    for step in range(first, last):
        place_surfaces(state, step)
        pass_stations(state, step)
        if state.zone[0].closure_step:
            even_out(state, step)
        receive_lines(state.ends, state.intercepts, step)

        for curve in state.curves:
            if curve.track >= 0:
                move_to(curve, poses[curve.track][step - first])
            elif curve.pose_row >= 0 or step == first:
                move_to(curve, curve.at_rest)
            if curve.pose_row >= 0:
                laws = state.laws[curve.number]
                move_with_state(curve, laws, state.vertices, step, state.time_step)
        for index in range(len(room.servos)):
            steer(room.servos[index], room, state, commands[index, step - first], step)

        for index in range(len(state.junctions)):
            if not find_points(state, state.junctions[index], step):
                return step, index

        send_lines(state.ends, state.intercepts, step)
        spread_air(state)
        note_extremes(state.nodes, step, state.tie)
        if step % recording.stride == 0:
            record(state, recording, step // recording.stride)
            for index in range(len(room.servos)):
                room.settings[index, step // recording.stride] = room.servos[index].setting
        if len(room.switches) and fire_switches(room, state, step):
            return step + 1, FINISHED
    return last, FINISHED


@compiled
def receive_lines(ends: Sequence[PipeEnd], intercepts: Floats, step: int) -> None:
    """Give each end of a pipe the line that left the other end one travel time ago."""
    for end in ends:
        departure = step - end.delay + end.dry
        end.intercept = intercepts[end.arrivals + (departure & end.mask)] + end.drop


@compiled
def send_lines(ends: Sequence[PipeEnd], intercepts: Floats, step: int) -> None:
    """Send back the line of opposite slope through each new point: H - BQ = (H + BQ) - 2BQ."""
    for end in ends:
        leaving = end.intercept - end.drop - 2 * end.impedance * end.inflow
        intercepts[end.departures + ((step - end.dry) & end.mask)] = leaving


@compiled
def find_points(state: RunState, junction: JunctionState, step: int) -> bool:
    """Intersect the arriving lines with a junction's curves. False if they do not meet.

    A friction station's loss, a closing check valve's loss and a vessel's gas law are curved. Each
    is replaced by its tangent, which is laid anew until the point lies on them all.
    """
    curves = state.curves[junction.first_curve : junction.last_curve]
    nodes = state.nodes[junction.first_node : junction.last_node]
    outcome, residual, branch, had_cavity = STAYED, 0.0, junction.branch, junction.includes_cavity
    for _ in range(state.most_passes):
        for node in nodes:
            node.admittance = node.supply = 0.0
            for end in state.ends[node.first_end : node.last_end]:
                intercept, admittance = tangent(end)
                node.admittance += admittance
                node.supply += admittance * intercept

        junction.branch, junction.includes_cavity = branch, had_cavity
        outcome = intersect_all(state, junction, nodes, curves)
        if outcome == MISSED:
            return False

        residual = 0.0
        for node in nodes:
            for end in state.ends[node.first_end : node.last_end]:
                intercept, admittance = tangent(end)
                inflow = (intercept - node.head) * admittance
                residual += end.loss.quadratic * (inflow - end.inflow) ** 2
                end.inflow = inflow
                if end.loss.share:
                    residual += read_friction(end.loss, state.friction_laws[end.pipe], inflow)
        for curve in curves:
            laws = state.laws[curve.number]
            if curve.kind == StateKind.GAS:
                residual += lay_gas_tangent(curve, laws.gas, state.time_step)
            elif curve.has_closure and laws.closure.closing_time:
                residual += lay_closing_tangent(curve, laws.closure)
        if residual < 1e3 * state.resolution:
            slammed = False
            for curve in curves:
                if curve.has_closure:
                    slammed |= slams(curve, state.laws[curve.number].closure, step, state.time_step)
            if not slammed:
                break
    else:
        note_unconverged(junction, residual, state.negligible, step)

    for curve in curves:
        accept(curve, outcome == JUMPED, step)
        if curve.pose_row >= 0:
            laws = state.laws[curve.number]
            integrate_state(curve, laws, state.vertices, nodes[curve.node].head, state.time_step)
            if curve.has_closure:
                move_disc(curve, laws.closure, step, state.time_step)
    return True


@compiled
def tangent(end: PipeEnd) -> tuple[float, float]:
    """The intercept and the admittance of H = intercept - BQ - loss(Q), at the present flow."""
    resistance = end.loss.quadratic * abs(end.inflow)
    slope = end.impedance + end.loss.linear + 2 * resistance
    return end.intercept + resistance * end.inflow, 1 / slope
