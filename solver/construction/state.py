"""Everything that the compiled construction reads and writes, in SI units.

Bergeron's *observer* crosses a pipe at the wave speed. He carries the intercept H + BQ of a line,
with Q counted in his own direction. Each direction of each pipe has a *ring* of slots, in which the
intercept that left at step n keeps slot n until it arrives.

A range of rows runs from its `first_` index up to, but not including, its `last_`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..base import Floats
from ..devices.dynamics import DeviceLaws
from ..network.damping import QuasiSteadyFriction

OVERHANG = 1e-9
"""How far a segment reaches past its ends, so that round-off cannot trap a point at a vertex."""


@dataclass
class LumpedLoss:
    """The head that friction takes at one place: (quadratic × |Q| + linear) × Q."""

    quadratic: float
    linear: float
    share: float = 0.0
    """The place's share of its pipe's friction if that follows the flow, and otherwise zero."""
    read_at: float = 0.0
    """The flow at which the two coefficients were last worked out."""


@dataclass
class PipeEnd:
    pipe: int
    side: int
    """0 at the pipe's start, and 1 at its end."""
    impedance: float
    loss: LumpedLoss
    delay: int
    """The pipe's travel time, in steps."""
    arrivals: int
    departures: int
    """The first slots of the rings towards this end, and away from it."""
    mask: int
    """The size of those rings, a power of two, less one."""
    inflow: float
    """The flow from the pipe into the node."""
    intercept: float = 0.0
    """The intercept of the line that has just arrived."""
    dry: int = 0
    """The steps along the pipe that air has taken. Observers turn back that far from here."""
    drop: float = 0.0
    """How far the head at the water's surface lies below the node's."""


@dataclass
class WaterSurface:
    """Where air meets water in a draining `Leg`, which explains the fields of like name."""

    end: int
    """The end of the pipe by which the air enters."""
    far_end: int
    node: int
    member: int
    """The node at that end: counted over the whole line, and within its junction."""
    first_curve: int
    last_curve: int
    lead: int
    volume_before: float
    pipe_volume: float
    capacity: float
    """Infinite if the flow does not stop when the leg is empty."""
    first_row: int
    last_row: int
    """The leg's rows of `RunState.leg_volumes` and `leg_drops`."""
    loss: LumpedLoss
    """The friction of the whole pipe."""
    spilt: float
    """The volume of water that ran down through the air in the last step."""
    air: float
    least_air: float
    most_air: float
    unspilt_air: float = 0.0
    """The air that the leg would hold if no water had spilt."""
    dry_share: float = 0.0
    """The share of the pipe's loss that belongs to dry stations."""


@dataclass
class Station:
    """A place in a pipe where the head is watched, friction acts, and the column may separate."""

    pipe: int
    impedance: float
    loss: LumpedLoss
    loss_share: float
    forward: int
    backward: int
    mask: int
    """The pipe's two rings, as at a `PipeEnd`."""
    from_start: int
    from_end: int
    """The station's distances from the pipe's ends, in steps."""
    excess_quadratic: float
    excess_linear: float
    """The loss that lumping has taken before here, and the real pipe has not."""
    vapour_head: float
    gas_constant: float
    """The free gas's volume × its head above vapour. Zero in a run without cavities."""
    gas_volume: float
    highest: float
    lowest: float
    damper: int = -1
    peak_step: int = 0
    trough_step: int = 0
    collapse_step: int = -1
    has_cavity: bool = False
    is_dry: bool = False
    last_loss: float = 0.0
    """The head that friction took from the lines that last crossed here."""
    forward_gap: float = 0.0
    backward_gap: float = 0.0
    """How far the line that left the next station lies above the one that left here, each way."""


@dataclass
class StationRow:
    """The stations within one pipe."""

    first_station: int
    last_station: int
    parted_step: int = 0
    """The last step in which any of them had a cavity."""


@dataclass
class VapourZone:
    """The stations whose cavities have closed. Once they are enough, the lines are evened out."""

    least: float
    closed: int = 0
    closure_step: int = 0
    """The step at which they became enough, or else zero."""


@dataclass
class FadingTerm:
    """One exponential of unsteady friction or of creep: value = kept × value + gain × cause."""

    kept: float
    gain: float
    value: float


@dataclass
class Damper:
    """The unsteady friction and the creep of the stretch of pipe around a station.

    Over one step the first is a loss that goes with the flow, and the second an outflow that goes
    with the head. Each is a sum of terms that fade, and so a straight line in the plane.
    """

    first_term: int
    first_creep: int
    last_term: int
    resistance: float
    capacity: float
    """The slopes of those two lines: of the loss, and of the volume."""
    flow: float
    steady_head: float
    faded_loss: float = 0.0
    """What the loss would be at an unchanged flow."""
    returned: float = 0.0
    """The volume that the wall would give back at the steady head."""


@dataclass
class JunctionNode:
    number: int
    first_end: int
    last_end: int
    head: float
    highest: float
    lowest: float
    peak_step: int = 0
    trough_step: int = 0
    admittance: float = 0.0
    supply: float = 0.0
    """The pipes' lines, merged into one: together they bring `supply - admittance × head`."""
    last_head: float = 0.0
    """The head from which each search for an intersection starts."""


@dataclass
class Vertex:
    flow: float
    head: float
    stretch: float
    """The same for all the segments, each beginning at its vertex, that no fold lies between."""


@dataclass
class Pose:
    """Where a characteristic lies in the plane: a `Motion`, and a shear."""

    shape: float
    flow_scale: float
    flow_shift: float
    head_scale: float
    head_shift: float
    shear: float = 0.0


@dataclass
class CheckValveDisc:
    """The state of a `CheckValveClosure`."""

    opening: float
    """How far the valve has opened since it last slammed, from 0 to 1."""
    halfway_flow: float
    halfway_step: int = 0
    """The flow and the step at which it last passed half of the flow that opened it."""
    slam_flow: float = -1.0
    """The reverse flow at which it will slam. Negative until the flow turns."""
    tangent_flow: float = 0.0
    """The flow at which the tangent touches the loss of a valve that is closing."""


@dataclass
class EndCurve:
    """A device's characteristic as a polyline, where it lies now, and the point on it."""

    number: int
    """The device's place in the network."""
    node: int
    other: int
    """The device's nodes, counted within its junction."""
    impedance: float
    first_vertex: int
    segments: int
    ceiling: float
    """No vertex has a greater flow than this, before the curve is moved."""
    drawn_from: float
    drawn_to: float
    last_position: float
    """The ends of the given curve, and the point of one step ago: in segments from the start."""
    flow: float
    """The flow from the node into the device."""
    at_rest: Pose
    track: int
    """The device's row of the scheduled poses. Negative if it is not operated."""
    pose_row: int
    """The device's row of the recorded poses. Negative if it has no state."""
    kind: int
    has_closure: bool
    disc: CheckValveDisc
    on_second_shape: bool

    # The point that a search has reached.
    segment: int = 0
    fraction: float = 0.0

    # Where the curve lies now.
    shape_start: int = 0
    """The first vertex of the present shape. `blend` leads towards the next shape."""
    blend: float = 0.0
    flow_scale: float = 1.0
    flow_shift: float = 0.0
    head_scale: float = 1.0
    head_shift: float = 0.0
    shear: float = 0.0
    """The head that is added for each unit of flow."""

    # The state variable that its law names, and what is needed to integrate that.
    level: float = 0.0
    volume: float = 0.0
    opening: float = 0.0
    speed: float = 0.0
    velocity: float = 0.0
    last_flow: float = 0.0
    lag: float = 0.0
    """The part of the time step that is taken at the last step's flow or force."""
    tangent_volume: float = 0.0
    """The volume at which the tangent touches the law of a vessel's gas."""
    free_air: float = 0.0
    """The volume of a pocket's air at atmospheric pressure."""
    lift_rate: float = 0.0
    gap: float = 0.0
    """The distance between a striking mass and the bar."""
    last_force: float = 0.0

    # Its `Events`, by step.
    left_range: int = -1
    first_jump: int = -1
    jumps: int = 0


@dataclass
class JunctionState:
    """The nodes and the curves whose points are found together."""

    first_node: int
    last_node: int
    first_curve: int
    last_curve: int
    is_simple: bool
    """Whether it is one node, with one device at most, and then that node's cavity."""
    includes_cavity: bool = False
    """Whether the last search at a simple junction took that cavity in."""
    branch: int = 0
    """The sense in which line and curve cross, which tells one branch from the next."""
    first_unconverged: int = -1
    unconverged_steps: int = 0
    residual: float = 0.0
    """The largest error in head that was left in those steps."""


Nodes = Sequence[JunctionNode]
Curves = Sequence[EndCurve]
Vertices = Sequence[Vertex]


class RunState(NamedTuple):
    ends: Sequence[PipeEnd]
    stations: Sequence[Station]
    rows: Sequence[StationRow]
    nodes: Nodes
    curves: Curves
    junctions: Sequence[JunctionState]
    laws: Sequence[DeviceLaws]
    """Each device's laws of state, by `EndCurve.number`."""
    surfaces: Sequence[WaterSurface]
    leg_volumes: Floats
    leg_drops: Floats
    """Volumes of air in each leg in turn, and how far its water has then sunk."""
    friction_laws: Sequence[QuasiSteadyFriction]
    """The quasi-steady friction of each pipe."""
    dampers: Sequence[Damper]
    terms: Sequence[FadingTerm]
    time_step: float
    intercepts: Floats
    """The slots of all rings."""
    vertices: Vertices
    matrix: Floats
    """Room for the equations of the largest junction, with their right side as a last column."""
    impedance: float
    """A typical B, which turns an error in flow into one in head."""
    resolution: float
    """A difference in head that is mere round-off."""
    tie: float
    """Peaks that differ by less than this are equal, and the first one counts."""
    near_vapour: float
    zone: Sequence[VapourZone]
    """One row."""
    evening: float
    """The share of their scatter by which two lines are drawn together."""
    most_passes: int
    negligible: float
    """The largest error in head that `most_passes` may leave without a warning."""


class Recording(NamedTuple):
    """The arrays of a `History`, which take every `stride`-th step."""

    heads: Floats
    flows: Floats
    outflows: Floats
    device_states: Floats
    cavity_volumes: Floats
    poses: Sequence[Sequence[Pose]]
    """How each moving curve is placed, by `EndCurve.pose_row` and then by time."""
    stride: int
