"""What a construction notes as it goes: extremes, histories, and iterations that fail."""

from ..base.compiled import compiled
from ..devices.dynamics import StateKind
from .state import EndCurve, JunctionState, Nodes, Pose, Recording, RunState


@compiled
def note_extremes(nodes: Nodes, step: int, tie: float) -> None:
    for node in nodes:
        if node.head > node.highest + tie:
            node.highest, node.peak_step = node.head, step
        elif node.head < node.lowest - tie:
            node.lowest, node.trough_step = node.head, step


@compiled
def note_unconverged(junction: JunctionState, residual: float, limit: float, step: int) -> None:
    """Count a step whose passes ran out, if the error that they left is more than negligible."""
    if not residual <= limit:
        if not junction.unconverged_steps:
            junction.first_unconverged = step
        junction.unconverged_steps += 1
        junction.residual = junction.residual if junction.residual > residual else residual


@compiled
def record(state: RunState, recording: Recording, sample: int) -> None:
    for end in state.ends:
        recording.flows[end.pipe, end.side, sample] = end.inflow if end.side else -end.inflow
    for node in state.nodes:
        recording.heads[node.number, sample] = node.head
    for curve in state.curves:
        recording.outflows[curve.number, sample] = curve.flow
        if curve.pose_row >= 0:
            recording.device_states[curve.number, sample] = state_variable(curve)
            if curve.pose_row < len(recording.poses):
                copy_pose(curve, recording.poses[curve.pose_row][sample])
    if len(recording.cavity_volumes):
        for station in state.stations:
            if station.has_cavity:
                recording.cavity_volumes[station.pipe, sample] += station.gas_volume


@compiled
def state_variable(curve: EndCurve) -> float:
    if curve.kind == StateKind.TANK:
        return curve.level
    if curve.kind == StateKind.LIFT or curve.kind == StateKind.PILOT:
        return curve.opening
    if curve.kind == StateKind.PUMP or curve.kind == StateKind.TURBINE:
        return curve.speed
    return curve.velocity if curve.kind == StateKind.MASS else curve.volume


@compiled
def copy_pose(curve: EndCurve, pose: Pose) -> None:
    """Note where a curve was, so that the épure can show it."""
    pose.shape = curve.blend + (curve.shape_start - curve.first_vertex) // (curve.segments + 1)
    pose.flow_scale, pose.flow_shift = curve.flow_scale, curve.flow_shift
    pose.head_scale, pose.head_shift, pose.shear = curve.head_scale, curve.head_shift, curve.shear
