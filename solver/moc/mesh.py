"""Everything that the compiled MOC reads and writes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..base.arrays import Floats, Integers
from ..devices.dynamics import Constants
from ..network.damping import Drag


@dataclass
class Pipe:
    first: int
    """Its first grid point; `last` is its last. Both move inwards as air takes the pipe's ends."""
    last: int
    start: int
    end: int
    admittance: float
    friction: float
    """R of one reach, over (2B)²: the loss is this times (C+ - C-)|C+ - C-|."""
    viscous: float
    """r of one reach, over 2B: a laminar loss is this times C+ - C-."""
    gas: float
    """The free gas of one reach: its volume times its head above vapour pressure."""
    follows: bool = False
    """Whether its friction follows the flow. The two above are then zero."""
    first_term: int = 0
    first_creep: int = 0
    last_term: int = 0
    """Its rows of `Wall.terms`: those of unsteady friction, and then those of creep."""
    void: float = 0.0
    """What its cavities hold together."""
    collapse_step: int = -1
    at_start: float = 0.0
    """The C- that has just reached its start; `at_end` is the C+ that has reached its end."""
    at_end: float = 0.0
    start_drop: float = 0.0
    """How far its head there lies below the node's. `at_start` counts as the node does."""
    end_drop: float = 0.0


@dataclass
class Leg:
    """A pipe into which air can spread, as `network/legs.py` describes it, and its state."""

    seat: int
    """The node at which the air enters the pipe."""
    pipe: int
    side: int
    lead: int
    before: float
    capacity: float
    """Infinite if its flow does not stop when it is empty."""
    reach_volume: float
    first_row: int
    last_row: int
    """Its rows of `Mesh.leg_charts`."""
    outflow: float
    """From that node into the pipe."""
    spill: float
    """The part of that flow which runs down through the air."""
    air: float
    least_air: float
    most_air: float
    dry: int = 0
    """The reaches that the pipe has given up."""
    is_aired: bool = False
    """Whether it had air one step before."""


@dataclass
class Node:
    number: int
    head: float
    admittance: float
    """The sum of 1/B over its pipes."""
    highest: float
    lowest: float
    peak: float
    """The head at `peak_step`, which only a clearly higher one replaces. So too for `trough`."""
    trough: float
    peak_step: int = 0
    trough_step: int = 0
    supply: float = 0.0
    """The sum of C/B over its pipes."""
    previous: float = 0.0
    """The head from which each search for the next state sets out."""
    pocket: float = 0.0
    claimed: float = 0.0
    """The air of its air valves, and that which its legs would hold if no water spilt into them."""


@dataclass
class Device:
    """An `Equation`, and its state."""

    number: int
    law: int
    flow: float
    head: float
    datum: float
    gap: float
    deflection: float
    inward: float
    outward: float
    barred: int
    first_piece: int
    pieces: int
    drawn_from: float
    drawn_to: float
    node: int
    other: int
    """These two count from the first node of its group."""
    position: float
    previous: float
    draw: float
    seat: int
    """Its node, counted over the whole mesh."""
    impedance: float
    remembers: bool
    reverses: bool
    opened_by: float
    """The greatest forward flow since a check valve that slams last did so."""
    reading: float
    row: int
    """Its place among the devices, and so among their charts."""
    track: int
    """Where its setting and its shape are found, if it is operated. Otherwise they are these."""
    fixed_setting: float
    fixed_shape: float
    slowing_from: float = 0.0
    slowing_for: float = 0.0
    """The flow and the time since a check valve last passed half of `opened_by`."""
    slam_flow: float = -1.0
    """Negative until the flow turns."""
    choke: float = 0.0
    """The loss k of a closing check valve, in reverse flow."""
    earlier: float = 0.0
    """A cavity's volume a step before, a pocket's free air, a lift's last travel, or a gap."""
    slip: float = 0.0
    """The reverse flow that a check valve passes at the instant of its slam."""
    rise: float = 0.0
    """Its head above its base, at the position last tried."""
    weight: float = 1.0
    last_draw: float = 0.0
    last_head: float = 0.0
    setting: float = 0.0
    shape: float = 0.0
    stride: float = 0.0
    heading: float = 0.0
    left_range: int = -1
    first_jump: int = -1
    jumps: int = 0


@dataclass
class Group:
    """Nodes and devices whose equations are solved together."""

    first_node: int
    last_node: int
    first_device: int
    last_device: int
    cavities: int
    """How many of those devices, at their end, are the cavities of its nodes."""
    orientation: int = 0
    """The sign of the Jacobian's determinant, which changes from one branch to the next."""


class Wall(NamedTuple):
    """What damps the waves. Its arrays are empty if nothing remembers."""

    drags: Sequence[Drag]
    """For one reach of each pipe, against C+ - C-."""
    terms: Floats
    """Rows of what a step leaves of a term, and of what it adds for a unit of its cause."""
    memory: Floats
    """By each pipe's terms in turn, then by grid point."""
    flows: Floats
    """C+ - C- one step before."""
    rest: Floats
    """The steady heads."""
    scratch: Floats


class Mesh(NamedTuple):
    pipes: Sequence[Pipe]
    nodes: Sequence[Node]
    devices: Sequence[Device]
    groups: Sequence[Group]
    laws: Sequence[Constants]
    torques: Floats
    charts: Floats
    """These three go with the devices."""
    legs: Sequence[Leg]
    leg_charts: Floats
    curves: Floats
    time_step: float
    floors: Floats
    """The vapour head at each grid point. Empty unless the line may part."""
    cavities: Floats
    """Their volumes, in one row for even steps and one for odd."""
    heads: Floats
    """Kept only then, since a cavity hides its head from C+ and C-."""
    plus: Floats
    """C+ as it leaves each grid point."""
    minus: Floats
    highest: Floats
    """The envelope of C+ + C-, which is twice the head, at the inner grid points."""
    lowest: Floats
    records: Floats
    """For each grid point: `highest` as it last rose, and that step; then the same for `lowest`."""
    look_stride: int
    """The steps between two looks at those, and at the cavities."""
    watched: Integers
    """The grid points at which the head is noted in `frames`, every `frame_stride` steps."""
    frames: Floats
    frame_stride: int
    wall: Wall
    jacobian: Floats
    impedance: float
    tolerance: float
    tie: float
    """Peaks that differ by less are one, and the first counts."""
