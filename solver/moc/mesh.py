"""Everything that the compiled MOC reads and writes, in SI units.

A range of rows runs from its `first_` index up to, but not including, its `last_`.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from ..base import Floats, Integers
from ..devices import equation
from ..devices.dynamics import DeviceLaws
from ..network.damping import QuasiSteadyFriction

START, END = 0, 1
"""The sides of a pipe."""
EVEN, ODD = 0, 1
"""The two interleaved grids, each of every other step."""


@dataclass
class MeshPipe:
    first: int
    last: int
    """The pipe's first and last grid point. Both move inwards as air takes its ends."""
    start: int
    end: int
    admittance: float
    friction: float
    """R of one reach, over (2B)²: the loss is this times (C+ - C-)|C+ - C-|."""
    viscous: float
    """r of one reach, over 2B: a laminar loss is this times C+ - C-."""
    gas_constant: float
    """The volume of one reach's free gas × its head above vapour. Zero if no cavity can open."""
    friction_varies: bool = False
    """Whether the friction follows the flow. The two coefficients are then zero."""
    first_term: int = 0
    first_creep: int = 0
    last_term: int = 0
    """The pipe's rows of `WallDamping.terms`: first unsteady friction, and then creep."""
    cavity_volume: float = 0.0
    collapse_step: int = -1
    is_parted: bool = False
    """Whether it had a cavity at the last look."""
    rejoined: int = 0
    """How many of its grid points had separated and were whole again, at the last look."""
    at_start: float = 0.0
    at_end: float = 0.0
    """The C- that has just reached its start, and the C+ its end, each raised by the drop there."""
    start_drop: float = 0.0
    end_drop: float = 0.0
    """How far the head at the water's surface lies below the node's, where the pipe drains."""


@dataclass
class MeshLeg:
    """The state of a draining `Leg`, which explains the fields of like name."""

    node: int
    """The node at which the air enters the pipe."""
    pipe: int
    side: int
    lead: int
    volume_before: float
    capacity: float
    """Infinite if the flow does not stop when the leg is empty."""
    reach_volume: float
    first_row: int
    last_row: int
    """The leg's rows of `Mesh.leg_volumes` and `leg_drops`."""
    flow: float
    """The flow from that node into the pipe."""
    spill: float
    """The part of that flow which runs down through the air."""
    air: float
    least_air: float
    most_air: float
    dry: int = 0
    """The reaches that the pipe has given up."""
    had_air: bool = False


@dataclass
class MeshNode:
    number: int
    head: float
    admittance: float
    """The sum of 1/B over its pipes."""
    highest: float
    lowest: float
    peak: float
    trough: float
    """The heads at `peak_step` and `trough_step`, which only a clearly greater extreme replaces."""
    peak_step: int = 0
    trough_step: int = 0
    supply: float = 0.0
    """The sum of C/B over its pipes."""
    last_head: float = 0.0
    """The head from which each attempt of Newton's method starts."""
    pocket: float = 0.0
    """The volume of air under its air valves."""
    unspilt_air: float = 0.0
    """The air that its legs would hold if no water spilt into them."""


@dataclass
class MeshCheckValve:
    """The state of a `CheckValveClosure`."""

    opened_by: float
    """The greatest forward flow since the valve last slammed."""
    slowing_from: float
    slowing_for: float = 0.0
    """The flow when the valve last passed half of `opened_by`, and the time since."""
    slam_flow: float = -1.0
    """The reverse flow at which it will slam. Negative until the flow turns."""
    loss: float = 0.0
    """k of the loss kQ² that reverse flow meets while the valve closes."""
    slip: float = 0.0
    """The reverse flow that it passes at the instant of its slam."""


@dataclass
class Boundary:
    """A device as a boundary condition: the solution of its `Equation`, and its state."""

    number: int
    """The device's place in the network, and its row of `Mesh.equations` and `Mesh.laws`."""
    law: int
    """The `Law` of the device's equation."""
    kind: int
    """The `StateKind` of the device's law of state."""
    has_closure: bool
    mesh_node: int
    node: int
    other: int
    """The device's node in the whole mesh, and then its nodes within its junction."""
    impedance: float
    datum: float
    """The head from which its equation counts."""
    first_piece: int
    """The device's first row of `Mesh.cubics`."""
    pieces: int
    """The pieces of its equation, whose corners lie at the whole positions from 0 to this."""
    drawn_from: float
    drawn_to: float
    track: int
    """The device's row of the scheduled settings and shapes. Negative if it is not operated."""
    setting_at_rest: float
    shape_at_rest: float
    valve: MeshCheckValve

    # The solution.
    position: float
    """The parameter along its equation, which gives both the flow and the head."""
    last_position: float
    flow: float
    """The flow from the node into the device."""
    rise: float = 0.0
    """The head above its `base_head`."""
    setting: float = 0.0
    shape: float = 0.0
    stride: float = 0.0
    last_change: float = 0.0
    """How far Newton's method may move the position at once, and the change that it last asked."""

    # The state variable that its law names, and what is needed to integrate that.
    level: float = 0.0
    volume: float = 0.0
    opening: float = 0.0
    speed: float = 0.0
    velocity: float = 0.0
    last_flow: float = 0.0
    weight: float = 1.0
    """The share of the time step that is taken at the new flow or force."""
    free_gas: float = 0.0
    """The volume of a cavity's gas × its head above vapour."""
    interval: float = 0.0
    """The time over which a cavity's volume is stepped: two time steps, or in pipework one."""
    earlier_volume: float = 0.0
    """A cavity's volume one `interval` before the coming instant."""
    free_air: float = 0.0
    """The volume of a pocket's air at atmospheric pressure."""
    last_travel: float = 0.0
    """The change in a relief valve's lift over the last step."""
    gap: float = 0.0
    """The distance between a striking mass and the bar."""
    last_force: float = 0.0

    # Its `Events`, by step.
    left_range: int = -1
    first_jump: int = -1
    jumps: int = 0


@dataclass
class Equations:
    """A row of a `sparse_table`, in which a device fills the field of its equation."""

    linear: equation.LinearEquation
    flow: equation.FlowEquation
    orifice: equation.OrificeEquation
    nozzle: equation.NozzleEquation
    curve: equation.CurveEquation
    relief: equation.ReliefEquation
    tank: equation.TankEquation
    vessel: equation.VesselEquation
    air_valve: equation.AirValveEquation
    cavity: equation.CavityEquation


@dataclass
class CubicPiece:
    """One piece of a curve: the coefficients of its flow and its head, by rising power."""

    flow: Annotated[Floats, 4]
    head: Annotated[Floats, 4]


@dataclass
class MeshJunction:
    """The nodes and the devices whose equations are solved together."""

    first_node: int
    last_node: int
    first_device: int
    last_device: int
    cavities: int
    """How many of those devices, at their end, are the cavities of its nodes."""
    orientation: int = 0
    """The sign of the Jacobian's determinant, which changes from one branch to the next."""


@dataclass
class DatedEnvelope:
    """A grid point's `Mesh.highest` and `lowest` when each last moved clearly, and at what step."""

    highest: float
    peak_step: float
    lowest: float
    trough_step: float


@dataclass
class WallTerm:
    """One exponential of unsteady friction or of creep: value = kept × value + gain × cause."""

    kept: float
    gain: float


class WallDamping(NamedTuple):
    """The arrays by grid point are empty if no pipe has unsteady friction or creep."""

    friction_laws: Sequence[QuasiSteadyFriction]
    """The friction of one reach of each pipe, against C+ - C-."""
    terms: Sequence[WallTerm]
    values: Floats
    """The running value of each term, by a pipe's terms in turn and then by grid point."""
    last_flows: Floats
    """C+ - C- one step before."""
    steady_heads: Floats
    causes: Floats
    effects: Floats
    """Room for what drives the terms at each point, and for what they take from C+ and C-."""


class PulseFilter(NamedTuple):
    zone: float
    """How many grid points must have separated and rejoined before the filter starts."""
    first_step: Integers
    """One value: the step at which it started, or else zero."""
    earlier: Sequence[DatedEnvelope]
    """The highest heads before that step, as `Mesh.highest` held them."""
    share: float
    """The share of an uneven difference that two neighbours exchange in one pass."""
    shares: Floats
    differences: Floats
    exchanges: Floats
    """Room for those three along the longest pipe."""


MeshNodes = Sequence[MeshNode]
Boundaries = Sequence[Boundary]
Cubics = Sequence[CubicPiece]


class Mesh(NamedTuple):
    pipes: Sequence[MeshPipe]
    nodes: MeshNodes
    devices: Boundaries
    junctions: Sequence[MeshJunction]
    equations: Sequence[Equations]
    laws: Sequence[DeviceLaws]
    cubics: Cubics
    legs: Sequence[MeshLeg]
    leg_volumes: Floats
    leg_drops: Floats
    """Volumes of air in each leg in turn, and how far its water has then sunk."""
    time_step: float
    near_vapour: float
    vapour_heads: Floats
    """This array and those that follow are by grid point, and empty in a run without cavities."""
    gas_volumes: Floats
    """One row for `EVEN` steps, and one for `ODD`."""
    heads: Floats
    """Kept up only in a pipe with cavities, which hide their heads from C+ and C-."""
    plus: Floats
    minus: Floats
    """C+ and C- as they leave each point."""
    highest: Floats
    lowest: Floats
    """The envelopes of C+ + C-, which is twice the head, at the inner points."""
    dated: Sequence[DatedEnvelope]
    look_stride: int
    """The steps between two updates of `dated`, and of the pipes' cavity volumes."""
    watched: Integers
    """The grid points at which the head is noted in `frames`, every `frame_stride` steps."""
    frames: Floats
    frame_stride: int
    wall: WallDamping
    filter: PulseFilter
    jacobian: Floats
    """Room for the equations of the largest junction, with their residuals as a last column."""
    impedance: float
    """A typical B, which turns an error in flow into one in head."""
    tolerance: float
    tie: float
    """Peaks that differ by less than this are equal, and the first one counts."""


class Samples(NamedTuple):
    """The arrays of a `History`, which take every `stride`-th step."""

    heads: Floats
    flows: Floats
    outflows: Floats
    device_states: Floats
    cavity_volumes: Floats
    stride: int
