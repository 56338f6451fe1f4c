"""The drawing board: everything that the compiled construction reads and writes.

An *observer* crosses a pipe at the wave speed, and carries the intercept of a line: H + BQ with Q
counted in his own direction. Each direction of each pipe has a *lane*, a ring of slots in which
the observer who left at step n keeps slot n until he arrives.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..base.arrays import Floats
from ..devices.dynamics import Constants
from ..network.damping import Drag


@dataclass
class End:
    """One end of a pipe."""

    impedance: float
    loss: float
    viscous_loss: float
    """These are R and r of the friction station here."""
    delay: int
    arrivals: int
    """Where the lane towards this end begins; `departures` is where the other does."""
    departures: int
    mask: int
    pipe: int
    side: int
    inflow: float
    """From the pipe into the node."""
    intercept: float = 0.0
    """Of the line that has just arrived."""
    dry: int = 0
    """The steps along the pipe that air has taken. Observers turn back that far from here."""
    drop: float = 0.0
    """How far the head at the water lies below the node's."""
    share: float = 0.0
    """Of the pipe's loss, if that follows the flow. It was last read at the flow `known`."""
    known: float = 0.0


@dataclass
class Surface:
    """That of the water in a leg, which `network/legs.py` describes."""

    end: int
    """The end by which the air enters."""
    far_end: int
    node: int
    member: int
    """The node at that end: counted over the board, and within its junction."""
    first_polyline: int
    last_polyline: int
    """Those of that junction."""
    lead: int
    before: float
    volume: float
    capacity: float
    """Infinite if its flow does not stop when it is empty."""
    first_row: int
    last_row: int
    """Its rows of `Board.leg_charts`."""
    loss: float
    viscous_loss: float
    share: float
    known: float
    """As at an end, for the friction of the whole pipe."""
    spilt: float
    """The water that ran down through the air in the last step."""
    air: float
    least_air: float
    most_air: float
    wanted: float = 0.0
    """The air that it would have if none had."""
    dry_share: float = 0.0
    """Of the pipe's loss, at the stations that are dry."""


@dataclass
class Station:
    """A place within a pipe, `behind` steps from its start and `ahead` from its end.

    There the head is watched, friction may be taken, and the column may part.
    """

    pipe: int
    impedance: float
    loss: float
    viscous_loss: float
    forward: int
    backward: int
    mask: int
    behind: int
    ahead: int
    tilt: float
    viscous_tilt: float
    """These are R and r of the loss that lumping has taken before here, and the pipe has not."""
    floor: float
    gas: float
    """Its volume times its head above the `floor`. Zero while the line is taken to stay whole."""
    volume: float
    highest: float
    lowest: float
    portion: float
    """Its share of the pipe's loss."""
    share: float = 0.0
    known: float = 0.0
    """As at an end."""
    damper: int = -1
    peak_step: int = 0
    trough_step: int = 0
    collapse_step: int = -1
    is_open: bool = False
    is_dry: bool = False


@dataclass
class Damper:
    """The unsteady friction and the creep of the stretch of pipe around a station.

    Over one step the first is a loss that goes with the flow, and the second a draw that goes with
    the head. Each is a sum of terms that fade, and so a straight line in the plane.
    """

    first_term: int
    first_creep: int
    last_term: int
    resistance: float
    capacity: float
    """The slopes of those two lines: of the loss, and of the volume."""
    flow: float
    rest: float
    """The steady head."""
    faded_loss: float = 0.0
    returned: float = 0.0
    """What the loss would be at an unchanged flow, and what the wall gives back at rest."""


@dataclass
class Node:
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
    settled: float = 0.0
    """The head from which each search for the next state sets out."""


@dataclass
class Polyline:
    """A device's characteristic, where it is now, and the state on it."""

    number: int
    node: int
    other: int
    first_vertex: int
    segments: int
    drawn_from: float
    drawn_to: float
    settled: float
    """The state of the previous instant, in segments from the first vertex."""
    flow: float
    reading: float
    """What it remembers. `rate` is a lift's speed, or a pocket's free air."""
    impedance: float
    ceiling: float
    """No vertex has a greater flow than this, before it is moved."""
    can_reverse: bool
    is_second: bool
    """Whether its memory calls for its second shape."""
    opening: float
    """How far its check valve has opened since it last slammed, from 0 to 1."""
    slot: int
    """Where its poses are kept, if it has a memory."""
    track: int
    """Where its motion is found, if it is operated."""
    rate: float = 0.0
    halfway_flow: float = 0.0
    halfway_step: int = 0
    """When its check valve last passed half of the flow that opened it."""
    most_back: float = -1.0
    """The reverse flow at which that valve will slam, once the flow has turned."""
    last_flow: float = 0.0
    lag: float = 0.0
    trial: float = 0.0
    segment: int = 0
    fraction: float = 0.0
    shape: int = 0
    """Where the vertices of the present shape begin; `blend` leads towards the next."""
    blend: float = 0.0
    flow_scale: float = 1.0
    flow_shift: float = 0.0
    head_scale: float = 1.0
    head_shift: float = 0.0
    shear: float = 0.0
    """The head that is added for each unit of flow."""
    left_range: int = -1
    first_jump: int = -1
    jumps: int = 0


@dataclass
class Junction:
    """A run of nodes and a run of polylines whose states are found together."""

    first_node: int
    last_node: int
    first_polyline: int
    last_polyline: int
    branch: int = 0
    """The sense in which line and curve cross, which tells one branch from the next."""
    may_part: bool = False
    """Whether it is one node, with one device at most, and then its cavity."""
    is_parted: bool = False


class Board(NamedTuple):
    ends: Sequence[End]
    stations: Sequence[Station]
    nodes: Sequence[Node]
    polylines: Sequence[Polyline]
    junctions: Sequence[Junction]
    laws: Sequence[Constants]
    torques: Floats
    charts: Floats
    """These three follow the order of the network."""
    surfaces: Sequence[Surface]
    leg_charts: Floats
    rests: Floats
    """The `Motion` of each element at the start."""
    drags: Sequence[Drag]
    """For each pipe."""
    dampers: Sequence[Damper]
    terms: Floats
    """Rows of the share that outlasts a step, the gain, and the value."""
    time_step: float
    lanes: Floats
    vertices: Floats
    scratch: Floats
    impedance: float
    resolution: float
    """A gap in head that is mere rounding."""
    tie: float
    """Peaks that differ by less are one, and the first counts."""


class Points(NamedTuple):
    """The points of every `stride`-th step, with time last."""

    heads: Floats
    flows: Floats
    draws: Floats
    kept: Floats
    voids: Floats
    poses: Floats
    """A `Motion` and a shear, for each polyline that has a memory."""
    stride: int


MISSED, STAYED, JUMPED = 0, 1, 2
"""How a search for the next state can end."""
