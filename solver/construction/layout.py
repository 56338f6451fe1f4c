"""Setting out the board from a steady state."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.compiled import table
from ..devices.dynamics import FREE_GAS, Constants, Memory
from ..network.damping import Drag
from ..network.graph import NOWHERE
from ..network.history import TIE
from ..network.legs import legs_of
from ..network.timing import Grid
from ..steady import SteadyState
from .board import Board, Damper, End, Junction, Node, Polyline, Station, Surface
from .drawing import Drawing
from .walls import Walls

Friction = tuple[Integers, Floats]
"""The stations of one pipe: how many steps each is from its start, and its share of the loss."""


def lump_friction(start: SteadyState, grid: Grid, stations: Sequence[int]) -> list[Friction]:
    """One station goes at the outlet, as Schnyder has it. More are spread from end to end."""
    network = start.network
    outward = {b.pipe: b.node for b in network.graph.outwards(network.source)}
    lumped = []
    for index, (pipe, delay, count) in enumerate(
        zip(network.pipes, grid.delays, stations, strict=True)
    ):
        if count == 1:
            flow = start.flows[index]
            at_end = flow > 0 if flow else outward[index] == pipe.end
            lumped.append((np.array([0, delay]), np.array([not at_end, at_end], dtype=float)))
        else:
            places = np.unique(np.linspace(0, delay, count).round().astype(int))
            places = places if outward[index] == pipe.end else delay - places[::-1]
            shares = np.convolve(np.diff(places), (0.5, 0.5)) / delay
            lumped.append((places, shares))
    return lumped


def spread_posts(grid: Grid, count: float) -> list[int]:
    """How many stations, its ends among them, each pipe gets of so many along the whole line."""
    return (1 + np.ceil(grid.delays * min(count / grid.delays.sum(), 1))).astype(int).tolist()


def slots(start: SteadyState) -> dict[int, int]:
    """For each element with a memory, where its poses are kept."""
    remembering = (number for number, moving in enumerate(start.dynamics) if moving.remembers)
    return {number: slot for slot, number in enumerate(remembering)}


def lay_out(
    start: SteadyState,
    grid: Grid,
    friction: list[Friction],
    posts: Sequence[Integers],
    drawings: Sequence[Drawing],
    parts: bool,
) -> Board:
    """`posts` are the steps along each pipe at which it has a station, those of friction too."""
    network = start.network
    pipe_ends, lanes = _pipes(start, grid, friction)
    stations, walls = [], Walls(start, grid.time_step)
    for index, (near, far) in enumerate(pipe_ends):
        own = list(_stations(start, near, friction[index], posts[index], parts))
        walls.line(index, [near, *own, far], posts[index], friction[index])
        stations += own
    first_vertices = np.cumsum([0, *(drawing.vertices[..., 0].size for drawing in drawings)])
    slot_of, track_of = slots(start), {n: track for track, n in enumerate(network.operated)}
    ends, nodes, polylines, junctions = [], [], [], []
    for members, elements in network.junctions:
        first_node, first_polyline = len(nodes), len(polylines)
        for number in members:
            meeting = [pipe_ends[pipe][side] for pipe, side in network.ends[number]]
            head = start.first_heads[number]
            nodes.append(Node(number, len(ends), len(ends) + len(meeting), head, head, head))
            ends += meeting
        for number in elements:
            places = first_vertices[number], slot_of.get(number, -1), track_of.get(number, -1)
            polylines.append(_polyline(start, number, drawings[number], members, *places))
        is_simple = len(members) == 1 and 0 < len(elements) <= 2
        may_part = is_simple and network.elements[elements[-1]].device.is_implicit
        spans = first_node, len(nodes), first_polyline, len(polylines)
        junctions.append(Junction(*spans, may_part=may_part))
    largest = max(len(members) + len(elements) for members, elements in network.junctions)
    surfaces = list(_surfaces(start, grid, ends, nodes, junctions))
    return Board(
        table(End, ends),
        table(Station, stations),
        table(Node, nodes),
        table(Polyline, polylines),
        table(Junction, junctions),
        table(Constants, [moving.constants for moving in start.dynamics]),
        np.array([moving.torques for moving in start.dynamics]),
        np.array([moving.chart for moving in start.dynamics]),
        table(Surface, surfaces),
        np.vstack([np.zeros((0, 2)), *(leg.chart for leg in legs_of(network))]),
        np.array([drawing.motion_at(0.0) for drawing in drawings], dtype=float),
        table(Drag, walls.drags),
        table(Damper, walls.dampers),
        np.array(walls.terms, dtype=float).reshape(-1, 3),
        grid.time_step,
        lanes,
        np.ascontiguousarray(np.concatenate([d.vertices.reshape(-1, 2) for d in drawings])),
        scratch=np.zeros((largest, largest + 1)),
        impedance=network.impedance,
        resolution=start.tolerance(1e-12),
        tie=start.tolerance(TIE),
    )


def _surfaces(
    start: SteadyState, grid: Grid, ends: list[End], nodes: list[Node], junctions: list[Junction]
) -> Iterator[Surface]:
    network, row = start.network, 0
    if not (legs := legs_of(network)):
        return
    end_of = {(end.pipe, end.side): index for index, end in enumerate(ends)}
    seats = {
        nodes[index].number: (index, index - own.first_node, own.first_polyline, own.last_polyline)
        for own in junctions
        for index in range(own.first_node, own.last_node)
    }
    for leg in legs:
        pipe, air = network.pipes[leg.pipe], 0.0 if leg.before else leg.air
        near = end_of[leg.pipe, leg.side]
        yield Surface(
            near,
            end_of[leg.pipe, 1 - leg.side],
            *seats[pipe.end if leg.side else pipe.start],
            lead=leg.lead,
            before=leg.before,
            volume=pipe.volume,
            capacity=np.inf if leg.is_open_ended else leg.capacity,
            first_row=row,
            last_row=(row := row + len(leg.chart)),
            loss=pipe.resistance,
            viscous_loss=pipe.viscous_resistance,
            share=float(bool(pipe.lining and pipe.lining.follows_the_flow)),
            known=abs(ends[near].inflow),
            spilt=max(-ends[near].inflow, 0.0) * grid.time_step,
            air=air,
            least_air=air,
            most_air=air,
        )


def _polyline(
    start: SteadyState,
    number: int,
    drawing: Drawing,
    members: Sequence[int],
    first_vertex: int,
    slot: int,
    track: int,
) -> Polyline:
    """That of one element, whose nodes are among the `members` of a junction."""
    element, moving = start.network.elements[number], start.dynamics[number]
    low, high = drawing.characteristic.drawn
    law = moving.constants
    opening = np.clip(-start.draws[number] / law.opening_flow, 0, 1) if law.opening_flow else 0.0
    return Polyline(
        number,
        members.index(element.node),
        NOWHERE if element.other == NOWHERE else members.index(element.other),
        first_vertex,
        segments=len(drawing.knots) - 1,
        drawn_from=drawing.along(low - 1e-6),
        drawn_to=drawing.along(high + 1e-6),
        settled=drawing.along(start.courses[number][1]),
        flow=start.draws[number],
        reading=moving.reading,
        impedance=element.site.impedance,
        ceiling=drawing.characteristic.ceiling,
        can_reverse=moving.reverses,
        is_second=opening > 0 or moving.reading >= law.shell,
        opening=opening,
        slot=slot,
        track=track,
        rate=moving.reading * (law.memory == Memory.POCKET),
        halfway_flow=max(-start.draws[number], 0.0),
    )


def _pipes(
    start: SteadyState, grid: Grid, friction: list[Friction]
) -> tuple[list[tuple[End, End]], Floats]:
    """Each pipe's two ends, and lanes full of steady observers."""
    ends, lanes, forward = [], [], 0
    for index, pipe in enumerate(start.network.pipes):
        delay, flow, impedance = int(grid.delays[index]), start.flows[index], pipe.impedance
        places, shares = friction[index]
        losses = np.outer(shares, (pipe.resistance, pipe.viscous_resistance)).tolist()
        size = 1 << delay.bit_length()
        backward, mask = forward + size, size - 1
        (first, first_viscous), (last, last_viscous) = losses[0], losses[-1]
        near = End(impedance, first, first_viscous, delay, backward, forward, mask, index, 0, -flow)
        far = End(impedance, last, last_viscous, delay, forward, backward, mask, index, 1, flow)
        ends.append((near, far))
        first_head = start.first_heads[pipe.start] - start.network.drops[index, 0]
        heads = first_head - np.cumsum(shares[:-1]) * pipe.loss(flow)
        along = np.repeat(heads, np.diff(places))  # over each step's length of pipe
        lane = np.zeros((2, size))
        lane[:, -np.arange(delay) & mask] = along + impedance * flow, along[::-1] - impedance * flow
        lanes.append(lane.ravel())
        forward += 2 * size
    return ends, np.concatenate(lanes)


def _stations(
    start: SteadyState, near: End, friction: Friction, posts: Integers, parts: bool
) -> Iterator[Station]:
    """Those within the pipe that starts at `near`."""
    network, places, shares = start.network, posts / near.delay, np.zeros(len(posts))
    pipe, floors = network.pipes[near.pipe], network.floors_in(near.pipe, places)
    shares[np.searchsorted(posts, friction[0])] = friction[1]
    tilts = np.cumsum(shares) - shares / 2 - places
    heads = start.heads_in(near.pipe, places) + start.disturbance
    gases = parts * FREE_GAS * network.atmosphere * pipe.volume * np.gradient(places)
    lanes = near.departures, near.arrivals, near.mask
    rows = np.column_stack((shares, tilts, floors, gases, heads))[1:-1].tolist()
    for post, (share, tilt, floor, gas, head) in zip(posts[1:-1].tolist(), rows, strict=True):
        yield Station(
            near.pipe,
            pipe.impedance,
            share * pipe.resistance,
            share * pipe.viscous_resistance,
            *lanes,
            behind=post,
            ahead=near.delay - post,
            tilt=tilt * pipe.resistance,
            viscous_tilt=tilt * pipe.viscous_resistance,
            floor=floor,
            gas=gas,
            volume=gas / max(head - floor, 1e-6),
            highest=head,
            lowest=head,
            portion=share,
        )
