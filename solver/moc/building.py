"""Building the mesh from a steady state."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.compiled import table
from ..devices.dynamics import FREE_GAS, Constants, Memory
from ..devices.equation import Law, ReliefEquation, old_equation
from ..network.damping import Drag
from ..network.graph import NOWHERE
from ..network.history import TIE
from ..network.legs import legs_of
from ..network.model import Network
from ..network.timing import Grid
from ..steady import SteadyState
from .mesh import Device, Group, Leg, Mesh, Node, Pipe, Wall

_FRAMES, _WATCHED = 2000, 120
_CACHE_LINE = 8  # grid points. A sweep that starts on one runs a fifth faster


def build_mesh(start: SteadyState, grid: Grid, parts: bool) -> Mesh:
    """Nodes and devices are put in the order of their groups."""
    network = start.network
    numbers = [node for group in network.junctions for node in group.nodes]
    seats = {number: seat for seat, number in enumerate(numbers)}
    pipes = _pipes(network, grid, seats)
    heads, water = (
        _along(pipes, (along(*own) + start.disturbance for own in enumerate(places(grid))))
        for along in (start.heads_in, start.grade_line)
    )
    waves = _along(pipes, _waves(start, grid))
    floors = cavities = np.zeros(0)
    if parts:
        floors = _along(pipes, (network.floors_in(*own) for own in enumerate(places(grid))))
        cavities = _along(pipes, (pipe.gas for pipe in pipes)) / (heads - floors).clip(1e-6)
    devices, laws, groups, curves = _devices(start, grid, seats)
    legs, leg_charts = _legs(start, grid, pipes)
    charts = [start.dynamics[device.number].chart for device in devices]
    watched = np.concatenate(
        [pipe.first + points for pipe, points in zip(pipes, watched_points(grid), strict=True)]
    )
    crossing = round(grid.delays.sum() * network.crossing_time / network.travel_time)
    frame_stride = max(grid.steps // _FRAMES, crossing // 50, 1)
    frames = np.empty((grid.steps // frame_stride + 1, len(watched)))
    frames[0] = heads[watched]
    largest = max(len(group.nodes) + len(group.elements) for group in network.junctions)
    wall = _wall(start, grid, pipes, heads, waves)
    return Mesh(
        pipes=table(Pipe, pipes),
        nodes=table(Node, [_node(start, number) for number in numbers]),
        devices=table(Device, devices),
        groups=table(Group, groups),
        laws=table(Constants, laws),
        torques=np.array([start.dynamics[device.number].torques for device in devices]),
        charts=np.array(charts),
        legs=table(Leg, legs),
        leg_charts=leg_charts,
        curves=curves,
        time_step=grid.time_step,
        floors=floors,
        cavities=np.array((cavities, cavities)),
        heads=heads,
        plus=_aligned(water + waves),
        minus=_aligned(water - waves),
        highest=_aligned(2 * heads),
        lowest=_aligned(2 * heads),
        records=np.outer(2 * heads, (1.0, 0, 1, 0)),
        look_stride=max(crossing // (200 if network.graph.is_network else 50), 4),
        watched=watched,
        frames=frames,
        frame_stride=frame_stride,
        wall=wall,
        jacobian=np.zeros((largest, largest + 1)),
        impedance=network.impedance,
        tolerance=start.tolerance(1e-11),
        tie=start.tolerance(TIE),
    )


def watched_points(grid: Grid) -> list[Integers]:
    """Along each pipe, enough evenly spaced grid points to draw a wave."""
    counts = np.minimum(grid.delays, np.ceil(grid.delays * _WATCHED / grid.delays.sum()))
    return [
        np.rint(np.arange(count + 1) * reaches / count).astype(int)
        for reaches, count in zip(grid.delays, counts, strict=True)
    ]


def places(grid: Grid) -> list[Floats]:
    """Of the grid points of each pipe, as fractions of its length."""
    return [np.arange(reaches + 1) / reaches for reaches in grid.delays]


def _waves(start: SteadyState, grid: Grid) -> Floats:
    """How far C+ lies above the head in each pipe, and C- below it."""
    network = start.network
    return network.impedances * start.flows - network.losses(start.flows) / grid.delays


def _along(pipes: Sequence[Pipe], values: Iterable[Floats | float]) -> Floats:
    """One array over all grid points, from the values of each pipe."""
    whole = np.zeros(pipes[-1].last + 1)
    for pipe, own in zip(pipes, values, strict=True):
        whole[pipe.first : pipe.last + 1] = own
    return whole


def _aligned(values: Floats) -> Floats:
    """A copy whose second value, and so each pipe's first inner point, starts a cache line."""
    room = np.empty(len(values) + _CACHE_LINE)
    skipped = -(room.ctypes.data // room.itemsize + 1) % _CACHE_LINE
    copy = room[skipped : skipped + len(values)]
    copy[:] = values
    return copy


def _pipes(network: Network, grid: Grid, seats: dict[int, int]) -> list[Pipe]:
    pipes, first = [], 0
    for conduit, reaches in zip(network.pipes, grid.delays.tolist(), strict=True):
        pipe = Pipe(
            first=first,
            last=first + reaches,
            start=seats[conduit.start],
            end=seats[conduit.end],
            admittance=1 / conduit.impedance,
            friction=conduit.resistance / reaches / (2 * conduit.impedance) ** 2,
            viscous=conduit.viscous_resistance / reaches / (2 * conduit.impedance),
            gas=_free_gas(network, conduit.volume / reaches),
        )
        pipes.append(pipe)
        first += math.ceil((reaches + 1) / _CACHE_LINE) * _CACHE_LINE
    return pipes


def _legs(start: SteadyState, grid: Grid, pipes: list[Pipe]) -> tuple[list[Leg], Floats]:
    """And their charts, one below the other."""
    legs, charts, row = [], [np.zeros((0, 2))], 0
    for leg in legs_of(start.network):
        outflow = start.flows[leg.pipe] * (-1 if leg.side else 1)
        air = 0.0 if leg.before else leg.air
        placed = Leg(
            seat=pipes[leg.pipe].end if leg.side else pipes[leg.pipe].start,
            pipe=leg.pipe,
            side=leg.side,
            lead=leg.lead,
            before=leg.before,
            capacity=np.inf if leg.is_open_ended else leg.capacity,
            reach_volume=start.network.pipes[leg.pipe].volume / grid.delays[leg.pipe],
            first_row=row,
            last_row=(row := row + len(leg.chart)),
            outflow=outflow,
            spill=max(outflow, 0.0),
            air=air,
            least_air=air,
            most_air=air,
        )
        legs.append(placed)
        charts.append(leg.chart)
    return legs, np.vstack(charts)


def _wall(start: SteadyState, grid: Grid, pipes: list[Pipe], heads: Floats, waves: Floats) -> Wall:
    """It also tells each pipe where its terms lie."""
    drags, terms = [Drag()] * len(pipes), []
    for index, damping in start.dampings.items():
        pipe = pipes[index]
        if damping.lining.follows_the_flow:
            pipe.follows, pipe.friction, pipe.viscous = True, 0, 0
            drags[index] = _of_one_reach(damping.drag, pipe)
        pipe.first_term, per_wave = len(terms), pipe.admittance / 2 / (pipe.last - pipe.first)
        for rate, weight in damping.shear(grid.time_step) * (grid.time_step, per_wave):
            terms.append((math.exp(-rate), -weight * math.expm1(-rate) / rate))
        pipe.first_creep = len(terms)
        for rate, share in damping.creep * (grid.time_step, 1):
            terms.append((math.exp(-rate), -share * math.expm1(-rate)))
        pipe.last_term = len(terms)
    points = len(heads) if terms else 0
    return Wall(
        table(Drag, drags),
        np.array(terms, dtype=float).reshape(-1, 2),
        memory=np.zeros((max(pipe.last_term - pipe.first_term for pipe in pipes), points)),
        flows=2 * waves[:points],
        rest=heads[:points] - start.disturbance,
        scratch=np.zeros((2, points)),
    )


def _of_one_reach(drag: Drag, pipe: Pipe) -> Drag:
    """Against C+ - C- in place of the flow."""
    flow = pipe.admittance / 2
    share = flow / (pipe.last - pipe.first)
    quartic = {f"c{n}": share * getattr(drag, f"c{n}") * flow ** (n / 4) for n in range(5)}
    return Drag(
        laminar_flow=drag.laminar_flow / flow,
        turbulent_flow=drag.turbulent_flow / flow,
        low_square=share * drag.low_square * flow,
        low_linear=share * drag.low_linear,
        bridge=share * drag.bridge * flow,
        rise=share * drag.rise * flow**2,
        **quartic,
    )


def _node(start: SteadyState, number: int) -> Node:
    network, head = start.network, start.first_heads[number]
    admittance = sum(1 / network.pipes[pipe].impedance for pipe, _ in network.ends[number])
    return Node(number, head, admittance, highest=head, lowest=head, peak=head, trough=head)


def _free_gas(network: Network, volume: float) -> float:
    return FREE_GAS * volume * network.atmosphere


def _devices(
    start: SteadyState, grid: Grid, seats: dict[int, int]
) -> tuple[list[Device], list[Constants], list[Group], Floats]:
    devices, laws, groups, curves, pieces = [], [], [], [], 0
    for nodes, elements in start.network.junctions:
        first = seats[nodes[0]]
        cavities = sum(start.network.elements[number].device.is_implicit for number in elements)
        seated = len(devices), len(devices) + len(elements)
        groups.append(Group(first, first + len(nodes), *seated, cavities))
        for number in elements:
            element, law = start.network.elements[number], start.dynamics[number].constants
            device = _device(start, number, nodes, seats[element.node], pieces)
            device.row = len(devices)
            if isinstance(element.equation, ReliefEquation):  # SHIM
                load = element.equation.load
                law = replace(law, preload=load.preload, stiffness=load.stiffness)
                law.squeeze = load.compression
            if law.memory == Memory.POCKET:
                device.earlier = device.reading
            if law.memory == Memory.CAVITY:
                law = replace(law, gas=_gas_at(start.network, grid, element.node, nodes))
                device.reading = device.earlier = law.gas / device.position
                device.position -= device.reading / (2 * grid.time_step * device.flow)
                device.previous = device.position
            devices.append(device)
            laws.append(law)
            curves.append(old_equation(element.equation).curves.reshape(-1, 2, 4))
            pieces += len(curves[-1])
    return devices, laws, groups, np.ascontiguousarray(np.concatenate(curves))


def _gas_at(network: Network, grid: Grid, node: int, group: tuple[int, ...]) -> float:
    """That of the largest reach at a node, or if it has no pipe, at its junction."""
    ends = network.ends[node] or [end for member in group for end in network.ends[member]]
    return _free_gas(network, max(network.pipes[p].volume / grid.delays[p] for p, _ in ends))


def _device(
    start: SteadyState, number: int, group: tuple[int, ...], seat: int, first_piece: int
) -> Device:
    element, moving = start.network.elements[number], start.dynamics[number]
    equation, (course, position) = old_equation(element.equation), start.courses[number]
    return Device(
        number=number,
        law=equation.law,
        flow=equation.flow,
        head=equation.head,
        datum=equation.datum,
        gap=equation.gap,
        deflection=equation.deflection,
        inward=equation.inward,
        outward=equation.outward,
        barred=equation.barred,
        first_piece=first_piece,
        pieces=equation.curves.shape[1] - 2 + (equation.law == Law.RELIEF),
        drawn_from=course.drawn[0] - 1e-6,
        drawn_to=course.drawn[1] + 1e-6,
        node=group.index(element.node),
        other=NOWHERE if element.other == NOWHERE else group.index(element.other),
        position=position,
        previous=position,
        draw=start.draws[number],
        seat=seat,
        impedance=element.site.impedance,
        remembers=moving.remembers,
        reverses=moving.reverses,
        opened_by=max(-start.draws[number], 0.0),
        reading=moving.reading,
        row=0,
        track=start.network.operated.index(number) if number in start.network.operated else -1,
        fixed_setting=equation.at_rest[0],
        fixed_shape=equation.at_rest[1],
        slowing_from=max(-start.draws[number], 0.0),
    )
