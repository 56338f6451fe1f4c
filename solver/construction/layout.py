"""Setting out the construction's state from a steady state."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base import Floats, Integers
from ..base.compiled import as_table, sparse_table, table
from ..devices.dynamics import FREE_GAS, AirPocket, DeviceLaws, GasVolume
from ..network.damping import QuasiSteadyFriction
from ..network.draining_legs import legs_of
from ..network.graph import NOWHERE
from ..network.history import TIE
from ..network.time_step import Grid
from ..steady import SteadyState
from .damping_layout import DampingLayout
from .polyline import Drawing
from .state import (
    CheckValveDisc,
    Damper,
    EndCurve,
    FadingTerm,
    JunctionNode,
    JunctionState,
    LumpedLoss,
    PipeEnd,
    RunState,
    Station,
    Vertex,
    WaterSurface,
)

MOST_PASSES = 50
"""How often a junction's tangents are laid anew in one time step, at most."""
NEGLIGIBLE = 1e-6
"""An error that those passes may leave untold, as a fraction of the steady state's scale."""


class FrictionStations(NamedTuple):
    """Where one pipe's friction is lumped, in steps from its start, and each place's share."""

    steps: Integers
    shares: Floats


def lump_friction(start: SteadyState, grid: Grid, counts: Sequence[int]) -> list[FrictionStations]:
    """One station goes at the outlet, as Schnyder has it. More are spread from end to end."""
    network = start.network
    outward = {b.pipe: b.node for b in network.graph.outwards(network.source)}
    lumped = []
    for index, (pipe, delay, count) in enumerate(
        zip(network.pipes, grid.delays, counts, strict=True)
    ):
        if count == 1:
            flow = start.flows[index]
            at_end = flow > 0 if flow else outward[index] == pipe.end
            steps, shares = np.array([0, delay]), np.array([not at_end, at_end], dtype=float)
        else:
            steps = np.unique(np.linspace(0, delay, count).round().astype(int))
            steps = steps if outward[index] == pipe.end else delay - steps[::-1]
            shares = np.convolve(np.diff(steps), (0.5, 0.5)) / delay
        lumped.append(FrictionStations(steps, shares))
    return lumped


def share_stations(grid: Grid, count: float) -> list[int]:
    """How many stations, its ends among them, each pipe gets of so many along the whole line."""
    return (1 + np.ceil(grid.delays * min(count / grid.delays.sum(), 1))).astype(int).tolist()


def slots(start: SteadyState) -> dict[int, int]:
    """The row of the recorded poses, for each element that has a state."""
    numbers = (number for number, dynamics in enumerate(start.dynamics) if dynamics.has_state)
    return {number: slot for slot, number in enumerate(numbers)}


def lay_out(
    start: SteadyState,
    grid: Grid,
    friction: list[FrictionStations],
    station_steps: Sequence[Integers],
    drawings: Sequence[Drawing],
    with_cavities: bool,
) -> RunState:
    """`station_steps` tells where each pipe has a station of any kind, its ends among them."""
    network = start.network
    pipe_ends, intercepts = _pipes(start, grid, friction)
    stations, damping = [], DampingLayout(start, grid.time_step)
    for (near, far), steps, lumped in zip(pipe_ends, station_steps, friction, strict=True):
        shares = np.zeros(len(steps))
        shares[np.searchsorted(steps, lumped.steps)] = lumped.shares
        inner = list(_stations(start, near, steps, shares, with_cavities))
        damping.add_pipe(near.pipe, [near, *inner, far], steps, shares)
        stations += inner
    vertices = [drawing.vertices.reshape(-1, 2) for drawing in drawings]
    first_vertices = np.cumsum([0, *map(len, vertices)])
    slot_of, track_of = slots(start), {n: track for track, n in enumerate(network.operated)}
    ends, nodes, curves, junctions = [], [], [], []
    for members, elements in network.junctions:
        first_node, first_curve = len(nodes), len(curves)
        for number in members:
            joined = [pipe_ends[pipe][side] for pipe, side in network.ends[number]]
            head = start.first_heads[number]
            nodes.append(JunctionNode(number, len(ends), len(ends) + len(joined), head, head, head))
            ends += joined
        for number in elements:
            rows = first_vertices[number], slot_of.get(number, -1), track_of.get(number, -1)
            curves.append(_curve(start, number, drawings[number], members, *rows))
        is_small = len(members) == 1 and 0 < len(elements) <= 2
        is_simple = is_small and network.elements[elements[-1]].device.is_implicit
        junctions.append(JunctionState(first_node, len(nodes), first_curve, len(curves), is_simple))
    largest = max(len(members) + len(elements) for members, elements in network.junctions)
    charts = np.vstack([np.zeros((0, 2)), *(leg.chart for leg in legs_of(network))])
    leg_volumes, leg_drops = charts.T.copy()
    return RunState(
        ends=table(PipeEnd, ends),
        stations=table(Station, stations),
        nodes=table(JunctionNode, nodes),
        curves=table(EndCurve, curves),
        junctions=table(JunctionState, junctions),
        laws=sparse_table(DeviceLaws, [(own.law, own.closure) for own in start.dynamics]),
        surfaces=table(WaterSurface, list(_surfaces(start, grid, ends, nodes, junctions))),
        leg_volumes=leg_volumes,
        leg_drops=leg_drops,
        drags=table(QuasiSteadyFriction, damping.drags),
        dampers=table(Damper, damping.dampers),
        terms=as_table(FadingTerm, np.concatenate(damping.terms)),
        time_step=grid.time_step,
        intercepts=intercepts,
        vertices=as_table(Vertex, np.concatenate(vertices)),
        matrix=np.zeros((largest, largest + 1)),
        impedance=network.impedance,
        resolution=start.tolerance(1e-12),
        tie=start.tolerance(TIE),
        most_passes=MOST_PASSES,
        negligible=start.tolerance(NEGLIGIBLE),
    )


def _surfaces(
    start: SteadyState,
    grid: Grid,
    ends: list[PipeEnd],
    nodes: list[JunctionNode],
    junctions: list[JunctionState],
) -> Iterator[WaterSurface]:
    network, row = start.network, 0
    if not (legs := legs_of(network)):
        return
    end_of = {(end.pipe, end.side): index for index, end in enumerate(ends)}
    indices = {
        nodes[index].number: (index, index - own.first_node, own.first_curve, own.last_curve)
        for own in junctions
        for index in range(own.first_node, own.last_node)
    }
    for leg in legs:
        pipe, air = network.pipes[leg.pipe], 0.0 if leg.before else leg.air
        near = end_of[leg.pipe, leg.side]
        share = float(bool(pipe.friction_model and pipe.friction_model.follows_the_flow))
        yield WaterSurface(
            near,
            end_of[leg.pipe, 1 - leg.side],
            *indices[pipe.end if leg.side else pipe.start],
            lead=leg.lead,
            volume_before=leg.before,
            pipe_volume=pipe.volume,
            capacity=np.inf if leg.is_open_ended else leg.capacity,
            first_row=row,
            last_row=(row := row + len(leg.chart)),
            loss=LumpedLoss(
                pipe.resistance, pipe.viscous_resistance, share, abs(ends[near].inflow)
            ),
            spilt=max(-ends[near].inflow, 0.0) * grid.time_step,
            air=air,
            least_air=air,
            most_air=air,
        )


def _curve(
    start: SteadyState,
    number: int,
    drawing: Drawing,
    members: Sequence[int],
    first_vertex: int,
    slot: int,
    track: int,
) -> EndCurve:
    """The curve of one element, whose nodes are among the `members` of a junction."""
    element, dynamics = start.network.elements[number], start.dynamics[number]
    law, closure, flow = dynamics.law, dynamics.closure, start.outflows[number]
    (low, high), (_, position) = drawing.characteristic.drawn, start.running_curves[number]
    opening = np.clip(-flow / closure.opening_flow, 0, 1) if closure else 0.0
    is_empty = isinstance(law, GasVolume) and dynamics.initial_state >= law.shell_volume
    return EndCurve(
        number=number,
        node=members.index(element.node),
        other=NOWHERE if element.other == NOWHERE else members.index(element.other),
        impedance=element.site.impedance,
        first_vertex=first_vertex,
        segments=len(drawing.knots) - 1,
        ceiling=drawing.characteristic.ceiling,
        drawn_from=drawing.along(low - 1e-6),
        drawn_to=drawing.along(high + 1e-6),
        last_position=drawing.along(position),
        flow=flow,
        at_rest=drawing.at_rest,
        track=track,
        slot=slot,
        kind=dynamics.kind,
        has_closure=bool(closure),
        disc=CheckValveDisc(opening, halfway_flow=max(-flow, 0.0)),
        on_second_shape=opening > 0 or is_empty,
        free_air=dynamics.initial_state if isinstance(law, AirPocket) else 0.0,
        **dynamics.named_state,
    )


def _pipes(
    start: SteadyState, grid: Grid, friction: list[FrictionStations]
) -> tuple[list[tuple[PipeEnd, PipeEnd]], Floats]:
    """Each pipe's two ends, and its two rings, full of the intercepts of the steady state."""
    ends, rings, forward = [], [], 0
    for index, pipe in enumerate(start.network.pipes):
        delay, flow, impedance = int(grid.delays[index]), start.flows[index], pipe.impedance
        steps, shares = friction[index]
        losses = pipe.resistance, pipe.viscous_resistance
        first, last = (LumpedLoss(*(shares.item(at) * r for r in losses)) for at in (0, -1))
        size = 1 << delay.bit_length()
        backward, mask = forward + size, size - 1
        near = PipeEnd(index, 0, impedance, first, delay, backward, forward, mask, inflow=-flow)
        far = PipeEnd(index, 1, impedance, last, delay, forward, backward, mask, inflow=flow)
        ends.append((near, far))
        first_head = start.first_heads[pipe.start] - start.network.drops[index, near.side]
        heads = first_head - np.cumsum(shares[:-1]) * pipe.loss(flow)
        along = np.repeat(heads, np.diff(steps))  # over each step's length of pipe
        both = np.zeros((2, size))
        both[:, -np.arange(delay) & mask] = along + impedance * flow, along[::-1] - impedance * flow
        rings.append(both.ravel())
        forward += 2 * size
    return ends, np.concatenate(rings)


def _stations(
    start: SteadyState, near: PipeEnd, steps: Integers, shares: Floats, with_cavities: bool
) -> Iterator[Station]:
    """The stations within the pipe that starts at `near`."""
    if len(steps) == 2:
        return
    network, places = start.network, steps / near.delay
    pipe, vapour_heads = network.pipes[near.pipe], network.vapour_heads_in(near.pipe, places)
    excesses = np.cumsum(shares) - shares / 2 - places
    heads = start.heads_in(near.pipe, places) + start.disturbance
    lengths = np.gradient(places) if with_cavities else np.zeros(len(places))
    gases = FREE_GAS * network.atmosphere * pipe.volume * lengths
    rows = np.column_stack((shares, excesses, vapour_heads, gases, heads))[1:-1].tolist()
    for step, (share, excess, vapour, gas, head) in zip(steps[1:-1].tolist(), rows, strict=True):
        yield Station(
            pipe=near.pipe,
            impedance=pipe.impedance,
            loss=LumpedLoss(share * pipe.resistance, share * pipe.viscous_resistance),
            loss_share=share,
            forward=near.departures,
            backward=near.arrivals,
            mask=near.mask,
            from_start=step,
            from_end=near.delay - step,
            excess_quadratic=excess * pipe.resistance,
            excess_linear=excess * pipe.viscous_resistance,
            vapour_head=vapour,
            gas_constant=gas,
            gas_volume=gas / max(head - vapour, 1e-6),
            highest=head,
            lowest=head,
        )
