"""Setting out the construction's state from a steady state."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base import Floats, Integers
from ..base.compiled import as_table, sparse_table, table
from ..devices.dynamics import ZONE_REACHES, ZONE_SHARE, AirPocket, DeviceLaws, GasVolume
from ..network.damping import QuasiSteadyFriction
from ..network.draining_legs import legs_of
from ..network.graph import NOWHERE
from ..network.history import TIE
from ..network.time_step import Grid
from ..steady import SteadyState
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
    StationRow,
    VapourZone,
    Vertex,
    WaterSurface,
)

MOST_PASSES = 50
"""How often a junction's tangents are laid anew in one time step, at most."""
NEGLIGIBLE = 1e-6
"""The error that `MOST_PASSES` may leave without a warning, over the steady state's scale."""
_ENOUGH_CHAINS = 160  # in a crossing. Fewer are evened out less, since each stands for more time
_NodeRows = tuple[int, int, int, int]  # a `WaterSurface`'s node, member, and range of curves


class FrictionStations(NamedTuple):
    """Where one pipe's friction is lumped, in steps from its start, and each place's share."""

    steps: Integers
    shares: Floats


def lump_friction(start: SteadyState, grid: Grid, counts: Sequence[int]) -> list[FrictionStations]:
    """One station goes at the outlet, as Schnyder has it. More are spread from end to end."""
    network = start.network
    outward = {branch.pipe: branch.node for branch in network.graph.outwards(network.source)}
    lumped = []
    for index, (delay, count) in enumerate(zip(grid.delays, counts, strict=True)):
        points_outwards = outward[index] == network.pipes[index].end
        if count == 1:
            flow = start.flows[index]
            at_end = flow > 0 if flow else points_outwards
            steps, shares = np.array([0, delay]), np.array([not at_end, at_end], dtype=float)
        else:
            steps = np.unique(np.linspace(0, delay, count).round().astype(int))
            steps = steps if points_outwards else delay - steps[::-1]
            shares = np.convolve(np.diff(steps), (0.5, 0.5)) / delay
        lumped.append(FrictionStations(steps, shares))
    return lumped


def pose_rows(start: SteadyState) -> dict[int, int]:
    """The row of the recorded poses, for each element that has a state or a control."""
    dynamics = enumerate(start.dynamics)
    numbers = (n for n, each in dynamics if each.law or each.closure or n in start.controls)
    return {number: row for row, number in enumerate(numbers)}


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
    stations, rows, damping = [], [], _DampingLayout(start, grid.time_step)
    for (near, far), steps, lumped in zip(pipe_ends, station_steps, friction, strict=True):
        shares = np.zeros(len(steps))
        shares[np.searchsorted(steps, lumped.steps)] = lumped.shares
        has_gas = with_cavities and near.pipe not in grid.whole_pipes
        inner = list(_stations(start, near, steps, shares, has_gas))
        damping.add_pipe(near.pipe, [near, *inner, far], steps, shares)
        rows.append(StationRow(len(stations), len(stations) + len(inner)))
        stations += inner
    ends, nodes, junctions, node_rows, last_curve = [], [], [], {}, 0
    for members, elements in network.junctions:
        first_node, first_curve, last_curve = len(nodes), last_curve, last_curve + len(elements)
        for member, number in enumerate(members):
            node_rows[number] = len(nodes), member, first_curve, last_curve
            joined = [pipe_ends[pipe][side] for pipe, side in network.ends[number]]
            head = start.first_heads[number]
            nodes.append(JunctionNode(number, len(ends), len(ends) + len(joined), head, head, head))
            ends += joined
        is_small = len(members) == 1 and 0 < len(elements) <= 2
        is_simple = is_small and network.elements[elements[-1]].device.is_implicit
        junctions.append(JunctionState(first_node, len(nodes), first_curve, last_curve, is_simple))
    largest = max(len(members) + len(elements) for members, elements in network.junctions)
    charts = np.vstack([np.zeros((0, 2)), *(leg.chart for leg in legs_of(network))])
    leg_volumes, leg_drops = charts.T.copy()
    vertices = [drawing.rows for drawing in drawings]
    curves = _curves(start, drawings, first_vertices=np.cumsum([0, *map(len, vertices)]))
    chains = network.crossing_time / grid.time_step
    return RunState(
        ends=table(PipeEnd, ends),
        stations=table(Station, stations),
        rows=table(StationRow, rows),
        nodes=table(JunctionNode, nodes),
        curves=table(EndCurve, list(curves)),
        junctions=table(JunctionState, junctions),
        laws=sparse_table(DeviceLaws, [(each.law, each.closure) for each in start.dynamics]),
        surfaces=table(WaterSurface, list(_surfaces(start, grid, ends, node_rows))),
        leg_volumes=leg_volumes,
        leg_drops=leg_drops,
        friction_laws=table(QuasiSteadyFriction, damping.friction_laws),
        dampers=table(Damper, damping.dampers),
        terms=as_table(FadingTerm, np.concatenate(damping.terms)),
        time_step=grid.time_step,
        intercepts=intercepts,
        vertices=as_table(Vertex, np.concatenate(vertices)),
        matrix=np.zeros((largest, largest + 1)),
        impedance=network.impedance,
        resolution=start.tolerance(1e-12),
        tie=start.tolerance(TIE),
        near_vapour=network.near_vapour,
        zone=table(VapourZone, [VapourZone(max(ZONE_SHARE * chains, ZONE_REACHES))]),
        evening=0.25 * min(chains / _ENOUGH_CHAINS, 1.0),
        most_passes=MOST_PASSES,
        negligible=start.tolerance(NEGLIGIBLE),
    )


def _surfaces(
    start: SteadyState, grid: Grid, ends: list[PipeEnd], node_rows: dict[int, _NodeRows]
) -> Iterator[WaterSurface]:
    network, row = start.network, 0
    end_of = {(end.pipe, end.side): index for index, end in enumerate(ends)}
    for leg in legs_of(network):
        pipe, air = network.pipes[leg.pipe], 0.0 if leg.before else leg.air
        near = end_of[leg.pipe, leg.side]
        outflow = -ends[near].inflow
        share = float(bool(pipe.friction_model and pipe.friction_model.follows_the_flow))
        yield WaterSurface(
            near,
            end_of[leg.pipe, 1 - leg.side],
            *node_rows[pipe.end if leg.side else pipe.start],
            lead=leg.lead,
            volume_before=leg.before,
            pipe_volume=pipe.volume,
            capacity=np.inf if leg.is_open_ended else leg.capacity,
            first_row=row,
            last_row=(row := row + len(leg.chart)),
            loss=LumpedLoss(pipe.resistance, pipe.viscous_resistance, share, abs(outflow)),
            spilt=max(outflow, 0.0) * grid.time_step,
            air=air,
            least_air=air,
            most_air=air,
        )


def _curves(
    start: SteadyState, drawings: Sequence[Drawing], first_vertices: Integers
) -> Iterator[EndCurve]:
    """The curve of each element, in the order of the junctions."""
    network, rows = start.network, pose_rows(start)
    tracks = {number: track for track, number in enumerate(network.operated)}
    for members, number in ((j.nodes, number) for j in network.junctions for number in j.elements):
        element, dynamics = network.elements[number], start.dynamics[number]
        law, closure = dynamics.law, dynamics.closure
        drawing, flow = drawings[number], start.outflows[number]
        (low, high), (_, position) = drawing.characteristic.drawn, start.running_curves[number]
        opening = np.clip(-flow / closure.opening_flow, 0, 1) if closure else 0.0
        is_empty = isinstance(law, GasVolume) and dynamics.initial_state >= law.shell_volume
        yield EndCurve(
            number=number,
            node=members.index(element.node),
            other=NOWHERE if element.other == NOWHERE else members.index(element.other),
            impedance=element.site.impedance,
            first_vertex=first_vertices[number],
            segments=len(drawing.knots) - 1,
            ceiling=drawing.characteristic.ceiling,
            drawn_from=drawing.along(low - 1e-6),
            drawn_to=drawing.along(high + 1e-6),
            last_position=drawing.along(position),
            flow=flow,
            at_rest=drawing.at_rest,
            track=tracks.get(number, -1),
            pose_row=rows.get(number, -1),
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
    start: SteadyState, near: PipeEnd, steps: Integers, shares: Floats, has_gas: bool
) -> Iterator[Station]:
    """The stations within the pipe that starts at `near`."""
    if len(steps) == 2:
        return
    network, places = start.network, steps / near.delay
    pipe, vapour_heads = network.pipes[near.pipe], network.vapour_heads_in(near.pipe, places)
    excesses = np.cumsum(shares) - shares / 2 - places
    heads = start.heads_in(near.pipe, places) + start.disturbance
    bounds = np.concatenate(([0, 0], (places[1:-2] + places[2:-1]) / 2, [1, 1]))  # nodes have none
    gases = network.gas_content * pipe.volume * np.diff(bounds) * has_gas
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


class _DampingLayout:
    """Shares out each pipe's varying friction, unsteady friction and creep among its stations."""

    def __init__(self, start: SteadyState, time_step: float) -> None:
        self._start, self._time_step = start, time_step
        self.friction_laws = [QuasiSteadyFriction()] * len(start.flows) if start.dampings else []
        self.dampers: list[Damper] = []
        self.terms: list[Floats] = [np.zeros((0, 3))]
        """For each pipe, rows of the fields of a `FadingTerm`."""

    def add_pipe(
        self, pipe: int, places: Sequence[PipeEnd | Station], steps: Integers, shares: Floats
    ) -> None:
        """`places` are a pipe's ends and stations, so many `steps` along, with `shares` of loss."""
        if not (damping := self._start.dampings.get(pipe)):
            return
        if damping.lining.follows_the_flow:
            self.friction_laws[pipe] = damping.quasi_steady
            for place, share in zip(places, shares.tolist(), strict=True):
                place.loss.share, place.loss.read_at = share, abs(damping.flow)
        if damping.lining.has_history:
            stations = [place for place in places if isinstance(place, Station)]
            self._add_dampers(pipe, stations, steps / steps[-1], np.cumsum(shares) - shares / 2)

    def _add_dampers(self, pipe: int, stations: list[Station], at: Floats, lost: Floats) -> None:
        """Each damper stands for the pipe up to halfway to the next station, or up to its end."""
        start, step = self._start, self._time_step
        conduit, damping = start.network.pipes[pipe], start.dampings[pipe]
        (rates, weights), (creep_rates, compliances) = damping.shear(step).T, damping.creep.T
        kept = np.exp(-step * np.append(rates, creep_rates))
        elastic = conduit.travel_time / conduit.impedance
        gains = (1 - kept) * np.append(weights / (rates * step), elastic * compliances)
        spans = np.diff(np.concatenate(([0], (at[1:-2] + at[2:-1]) / 2, [1])))
        heads = start.grade_line(pipe, lost[1:-1])
        resistance, capacity = float(gains[: len(rates)].sum()), float(gains[len(rates) :].sum())
        first = self.dampers[-1].last_term if self.dampers else 0
        for station, span, head in zip(stations, spans.tolist(), heads.tolist(), strict=False):
            station.damper = len(self.dampers)
            rows = first, first + len(rates), (first := first + len(kept))
            damper = Damper(*rows, span * resistance, span * capacity, damping.flow, head)
            self.dampers.append(damper)
        each = np.outer(spans[: len(stations)], gains).ravel()
        self.terms.append(np.column_stack((np.tile(kept, len(stations)), each, 0 * each)))
