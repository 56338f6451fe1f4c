"""Building the mesh from a steady state."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ..base import Floats, Integers
from ..base.compiled import as_table, sparse_table, table
from ..devices.dynamics import (
    ZONE_REACHES,
    ZONE_SHARE,
    AirPocket,
    DeviceLaws,
    GasVolume,
    Recession,
    StateLaw,
    VapourCavity,
)
from ..devices.equation import CavityEquation, CurveEquation, Equation, EquationWithDatum, Law
from ..network.damping import QuasiSteadyFriction
from ..network.draining_legs import legs_of
from ..network.graph import NOWHERE
from ..network.grid_policy import pipework_nodes
from ..network.history import TIE
from ..network.model import Network
from ..network.time_step import Grid
from ..steady import SteadyState
from .mesh import (
    Boundary,
    CubicPiece,
    DatedEnvelope,
    Equations,
    Mesh,
    MeshCheckValve,
    MeshJunction,
    MeshLeg,
    MeshNode,
    MeshPipe,
    PulseFilter,
    WallDamping,
    WallTerm,
)

_FRAMES, _WATCHED = 2000, 120  # grade lines that are kept, and points in each
_FULLY_FILTERED = 160  # reaches in a crossing. Fewer are filtered less, or their crests would go
_CACHE_LINE = 8  # grid points. A sweep that starts on one runs a fifth faster


def build_mesh(start: SteadyState, grid: Grid, with_cavities: bool) -> Mesh:
    """Nodes and devices are put in the order of their junctions."""
    network = start.network
    numbers = [node for junction in network.junctions for node in junction.nodes]
    mesh_nodes = {number: index for index, number in enumerate(numbers)}
    pipes = _pipes(network, grid, mesh_nodes, with_cavities)
    points = list(enumerate(places(grid)))
    heads = _along(pipes, (start.heads_in(pipe, at) + start.disturbance for pipe, at in points))
    water = _along(pipes, (start.grade_line(pipe, at) + start.disturbance for pipe, at in points))
    reach_losses = network.losses(start.flows) / grid.delays
    waves = _along(pipes, network.impedances * start.flows - reach_losses)  # C+ - H, and H - C-
    vapour = volumes = np.zeros(0)
    if with_cavities:
        vapour = _along(pipes, (network.vapour_heads_in(pipe, at) for pipe, at in points))
        volumes = _along(pipes, (pipe.gas_constant for pipe in pipes)) / (heads - vapour).clip(1e-6)
    devices, junctions, cubics = _devices(start, grid, mesh_nodes)
    charts = np.vstack([np.zeros((0, 2)), *(leg.chart for leg in legs_of(network))])
    leg_volumes, leg_drops = charts.T.copy()
    watched = np.concatenate([pipes[n].first + at for n, at in enumerate(watched_points(grid))])
    crossing = round(grid.delays.sum() * network.crossing_time / network.travel_time)
    frame_stride = max(grid.steps // _FRAMES, crossing // 50, 1)
    frames = np.empty((grid.steps // frame_stride + 1, len(watched)))
    frames[0] = heads[watched]
    largest = max(len(nodes) + len(elements) for nodes, elements in network.junctions)
    wall, never = _wall(start, grid, pipes, heads, waves), np.zeros_like(heads)
    return Mesh(
        pipes=table(MeshPipe, pipes),
        nodes=table(MeshNode, [_node(start, number) for number in numbers]),
        devices=table(Boundary, devices),
        junctions=table(MeshJunction, junctions),
        equations=sparse_table(Equations, [(element.equation,) for element in network.elements]),
        laws=sparse_table(DeviceLaws, [(each.law, each.closure) for each in start.dynamics]),
        cubics=as_table(CubicPiece, cubics),
        legs=table(MeshLeg, list(_legs(start, grid, pipes))),
        leg_volumes=leg_volumes,
        leg_drops=leg_drops,
        time_step=grid.time_step,
        near_vapour=network.near_vapour,
        vapour_heads=vapour,
        gas_volumes=np.array((volumes, volumes)),
        heads=heads,
        plus=_aligned(water + waves),
        minus=_aligned(water - waves),
        highest=_aligned(2 * heads),
        lowest=_aligned(2 * heads),
        dated=as_table(DatedEnvelope, np.column_stack((2 * heads, never, 2 * heads, never))),
        look_stride=max(crossing // (200 if start.grids.is_rough else 50), 4),
        watched=watched,
        frames=frames,
        frame_stride=frame_stride,
        wall=wall,
        filter=_filter(grid, crossing, len(volumes)),
        jacobian=np.zeros((largest, largest + 1)),
        impedance=network.impedance,
        tolerance=start.tolerance(1e-11),
        tie=start.tolerance(TIE),
    )


def watched_points(grid: Grid) -> list[Integers]:
    """Enough evenly spaced grid points along each pipe to draw a wave."""
    counts = np.minimum(grid.delays, np.ceil(grid.delays * _WATCHED / grid.delays.sum()))
    return [
        np.rint(np.arange(count + 1) * reaches / count).astype(int)
        for reaches, count in zip(grid.delays, counts, strict=True)
    ]


def places(grid: Grid) -> list[Floats]:
    """The grid points of each pipe, as fractions of its length."""
    return [np.arange(reaches + 1) / reaches for reaches in grid.delays]


def _along(pipes: Sequence[MeshPipe], values: Iterable[Floats | float]) -> Floats:
    """One array over all grid points, from the values of each pipe."""
    whole = np.zeros(pipes[-1].last + 1)
    for pipe, value in zip(pipes, values, strict=True):
        whole[pipe.first : pipe.last + 1] = value
    return whole


def _aligned(values: Floats) -> Floats:
    """A copy whose second value, and so each pipe's first inner point, starts a cache line."""
    room = np.empty(len(values) + _CACHE_LINE)
    skipped = -(room.ctypes.data // room.itemsize + 1) % _CACHE_LINE
    copy = room[skipped : skipped + len(values)]
    copy[:] = values
    return copy


def _pipes(
    network: Network, grid: Grid, mesh_nodes: dict[int, int], with_cavities: bool
) -> list[MeshPipe]:
    pipes, first = [], 0
    for index, conduit in enumerate(network.pipes):
        reaches, has_gas = int(grid.delays[index]), with_cavities and index not in grid.whole_pipes
        pipe = MeshPipe(
            first=first,
            last=first + reaches,
            start=mesh_nodes[conduit.start],
            end=mesh_nodes[conduit.end],
            admittance=1 / conduit.impedance,
            friction=conduit.resistance / reaches / (2 * conduit.impedance) ** 2,
            viscous=conduit.viscous_resistance / reaches / (2 * conduit.impedance),
            gas_constant=network.gas_content * conduit.volume / reaches * has_gas,
        )
        pipes.append(pipe)
        first += math.ceil((reaches + 1) / _CACHE_LINE) * _CACHE_LINE
    return pipes


def _legs(start: SteadyState, grid: Grid, pipes: list[MeshPipe]) -> Iterator[MeshLeg]:
    row = 0
    for leg in legs_of(start.network):
        outflow = start.flows[leg.pipe] * (-1 if leg.side else 1)
        air = 0.0 if leg.before else leg.air
        yield MeshLeg(
            node=pipes[leg.pipe].end if leg.side else pipes[leg.pipe].start,
            pipe=leg.pipe,
            side=leg.side,
            lead=leg.lead,
            volume_before=leg.before,
            capacity=np.inf if leg.is_open_ended else leg.capacity,
            reach_volume=start.network.pipes[leg.pipe].volume / grid.delays[leg.pipe],
            first_row=row,
            last_row=(row := row + len(leg.chart)),
            flow=outflow,
            spill=max(outflow, 0.0),
            air=air,
            least_air=air,
            most_air=air,
        )


def _wall(
    start: SteadyState, grid: Grid, pipes: list[MeshPipe], heads: Floats, waves: Floats
) -> WallDamping:
    """Gather the terms of every pipe's damping, and give each pipe its range of rows."""
    friction_laws, terms = [QuasiSteadyFriction()] * len(pipes), []
    for index, damping in start.dampings.items():
        pipe = pipes[index]
        if damping.lining.follows_the_flow:
            pipe.friction_varies, pipe.friction, pipe.viscous = True, 0, 0
            friction_laws[index] = _of_one_reach(damping.quasi_steady, pipe)
        pipe.first_term, per_wave = len(terms), pipe.admittance / 2 / (pipe.last - pipe.first)
        for rate, weight in damping.shear(grid.time_step) * (grid.time_step, per_wave):
            terms.append((math.exp(-rate), -weight * math.expm1(-rate) / rate))
        pipe.first_creep = len(terms)
        for rate, share in damping.creep * (grid.time_step, 1):
            terms.append((math.exp(-rate), -share * math.expm1(-rate)))
        pipe.last_term = len(terms)
    points = len(heads) if terms else 0
    return WallDamping(
        table(QuasiSteadyFriction, friction_laws),
        as_table(WallTerm, np.reshape(terms, (-1, 2))),
        values=np.zeros((max(pipe.last_term - pipe.first_term for pipe in pipes), points)),
        last_flows=2 * waves[:points],
        steady_heads=heads[:points] - start.disturbance,
        causes=np.zeros(points),
        effects=np.zeros(points),
    )


def _filter(grid: Grid, crossing: int, points: int) -> PulseFilter:
    """`crossing` is the number of reaches from one end of the line to the other."""
    return PulseFilter(
        max(ZONE_SHARE * crossing, float(ZONE_REACHES)),
        np.zeros(1, dtype=np.int64),
        as_table(DatedEnvelope, np.zeros((points, 4))),
        min(crossing / _FULLY_FILTERED, 1.0) / 4,
        *np.zeros((3, grid.delays.max() + 2)),
    )


def _of_one_reach(law: QuasiSteadyFriction, pipe: MeshPipe) -> QuasiSteadyFriction:
    """A pipe's friction for one reach, against C+ - C- in place of the flow."""
    flow = pipe.admittance / 2
    share = flow / (pipe.last - pipe.first)
    quartic = {f"c{n}": share * getattr(law, f"c{n}") * flow ** (n / 4) for n in range(5)}
    return QuasiSteadyFriction(
        laminar_flow=law.laminar_flow / flow,
        turbulent_flow=law.turbulent_flow / flow,
        low_square=share * law.low_square * flow,
        low_linear=share * law.low_linear,
        bridge=share * law.bridge * flow,
        rise=share * law.rise * flow**2,
        **quartic,
    )


def _node(start: SteadyState, number: int) -> MeshNode:
    network, head = start.network, start.first_heads[number]
    admittance = sum(1 / network.pipes[pipe].impedance for pipe, _ in network.ends[number])
    return MeshNode(number, head, admittance, highest=head, lowest=head, peak=head, trough=head)


def _devices(
    start: SteadyState, grid: Grid, mesh_nodes: dict[int, int]
) -> tuple[list[Boundary], list[MeshJunction], Floats]:
    """The boundaries, their junctions, and the fields of each `CubicPiece` of their curves.

    Pipework may ring with a period of four steps. A cavity there is stepped over one, since two
    would blunt the peak of its collapse.
    """
    network, devices, junctions, cubics, rows = start.network, [], [], [np.zeros((0, 8))], 0
    pipework = pipework_nodes(network)
    for nodes, elements in network.junctions:
        first = mesh_nodes[nodes[0]]
        cavities = sum(network.elements[number].device.is_implicit for number in elements)
        span = len(devices), len(devices) + len(elements)
        junctions.append(MeshJunction(first, first + len(nodes), *span, cavities))
        for number in elements:
            element = network.elements[number]
            device, equation = _boundary(start, number, nodes, first), element.equation
            if isinstance(equation, CurveEquation):
                device.first_piece, device.pieces = rows, equation.coefficients.shape[1] - 2
                cubics.append(equation.coefficients.reshape(-1, 8))
                rows += len(cubics[-1])
            elif isinstance(equation, CavityEquation):
                rings = element.node in pipework
                device.interval = grid.time_step * (1 if rings else 2)
                device.free_gas = _gas_at(network, grid, element.node, nodes, rings)
                device.volume = device.earlier_volume = device.free_gas / device.position
                device.position -= device.volume / (device.interval * equation.admittance)
                device.last_position = device.position
            devices.append(device)
    return devices, junctions, np.concatenate(cubics)


def _gas_at(
    network: Network, grid: Grid, node: int, junction: tuple[int, ...], rings: bool
) -> float:
    """The free gas of the half reaches at a node. One without a pipe has a little of the next.

    Pipework has as little, unless the liquid is gassy. The backward rule on even a trace of gas
    would damp its ringing, over many thousands of periods.
    """
    ends = network.ends[node] or [end for member in junction for end in network.ends[member]]
    volume = sum(network.pipes[pipe].volume / grid.delays[pipe] for pipe, _ in ends)
    has_its_share = network.ends[node] and (network.fluid.is_gassy or not rings)
    return network.gas_content * volume * (0.5 if has_its_share else 0.01)


def _boundary(start: SteadyState, number: int, nodes: tuple[int, ...], first_node: int) -> Boundary:
    """One element, at a junction of some `nodes` that begin at `first_node` of the mesh."""
    element, dynamics = start.network.elements[number], start.dynamics[number]
    equation, (curve, position) = element.equation, start.running_curves[number]
    (low, high), (setting, shape) = curve.drawn, equation.at_rest
    forward, operated = max(-start.outflows[number], 0.0), start.network.operated
    return Boundary(
        number=number,
        law=equation.law,
        kind=dynamics.kind,
        has_closure=bool(dynamics.closure),
        mesh_node=first_node + nodes.index(element.node),
        node=nodes.index(element.node),
        other=NOWHERE if element.other == NOWHERE else nodes.index(element.other),
        impedance=element.site.impedance,
        datum=_datum(equation, dynamics.law),
        first_piece=0,
        pieces=int(equation.law == Law.RELIEF),
        drawn_from=low - 1e-6,
        drawn_to=high + 1e-6,
        track=operated.index(number) if number in operated else -1,
        setting_at_rest=setting,
        shape_at_rest=shape,
        valve=MeshCheckValve(opened_by=forward, slowing_from=forward),
        position=position,
        last_position=position,
        flow=start.outflows[number],
        free_air=dynamics.initial_state if isinstance(dynamics.law, AirPocket) else 0.0,
        **dynamics.named_state,
    )


def _datum(equation: Equation, law: StateLaw | None) -> float:
    if isinstance(equation, EquationWithDatum):
        return equation.datum
    if isinstance(law, GasVolume | AirPocket):
        return law.vacuum_head
    if isinstance(law, Recession):
        return law.crest
    return law.vapour_head if isinstance(law, VapourCavity) else 0.0
