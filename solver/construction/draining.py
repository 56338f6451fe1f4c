"""Pipes that drain under an air valve or an outfall. Observers turn back at the water."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import BRAKING_HEAD, EMPTYING_STEPS, StateKind
from .damping import read_friction
from .intersection import interpolate
from .state import PipeEnd, RunState, Station, WaterSurface

_ANY_FLOW = 1e9  # m³/s, for a leg that is not held back


@compiled
def place_surfaces(state: RunState, step: int) -> None:
    """Before a step: fit each travel time to the wet length, and find the drop to the water."""
    lines = state.intercepts
    for surface in state.surfaces:
        end, air = state.ends[surface.end], state.surfaces[surface.lead].air - surface.volume_before
        if air <= 0 and not (end.dry or end.drop):
            continue
        place = min(max(air / surface.pipe_volume, 0.0), 1.0)
        dry = min(int(place * end.delay), end.delay - 1 - state.ends[surface.far_end].dry)
        while end.dry != dry:
            sense, slot = 1 if dry > end.dry else -1, step - end.dry
            if sense < 0:  # no observer left for this length, so the last one stands in
                last = lines[end.departures + ((slot - 1) & end.mask)]
                lines[end.departures + (slot & end.mask)] = last
            end.dry += sense
            for station in state.stations:
                if dry_or_wet(station, surface, end, sense) and station.damper >= 0:
                    state.dampers[station.damper].flow = end.inflow if end.side else -end.inflow

        flow, first, last_row = -end.inflow, surface.first_row, surface.last_row
        if surface.loss.share:
            read_friction(surface.loss, state.friction_laws[end.pipe], flow)
        loss = (surface.loss.quadratic * abs(flow) + surface.loss.linear) * flow
        volumes, drops = state.leg_volumes[first:last_row], state.leg_drops[first:last_row]
        sunk = interpolate(volumes, drops, place * surface.pipe_volume)
        end.drop = sunk - (place - surface.dry_share) * loss
        if air > 0 and not surface.volume_before:
            arriving = lines[end.arrivals + ((step - end.delay + end.dry) & end.mask)]
            highest = arriving + greatest_drive(surface, end, air, state.time_step)
            end.drop = max(end.drop, state.nodes[surface.node].head - highest)


@compiled
def greatest_drive(surface: WaterSurface, end: PipeEnd, air: float, time_step: float) -> float:
    """How far the head at the water may lie above the arriving line, lest the leg run past empty.

    The leg may pass what spills into it, and what can still be braked within the water left.
    """
    left, slowing = surface.capacity - air, BRAKING_HEAD / (end.impedance * time_step)
    last = left / (EMPTYING_STEPS * time_step)
    stoppable = min(math.sqrt(2 * slowing * left), last) if left > 0 else last
    flow = min(max(surface.spilt / time_step + stoppable, 0.0), _ANY_FLOW)
    return (end.impedance + end.loss.linear + end.loss.quadratic * flow) * flow


@compiled
def dry_or_wet(station: Station, surface: WaterSurface, end: PipeEnd, sense: int) -> bool:
    """Mark a station dry (`sense` 1) or wet (-1) if the surface has just passed it. True if so."""
    steps = station.from_end if end.side else station.from_start
    if station.pipe != end.pipe or steps != end.dry + (sense < 0):
        return False
    station.is_dry, station.has_cavity = sense > 0, False
    surface.dry_share += sense * station.loss_share
    return True


@compiled
def spread_air(state: RunState) -> None:
    """After a step: the air follows the water that leaves, as far as its node's pocket goes."""
    for surface in state.surfaces:
        if not surface.volume_before:
            arrived = state.time_step * state.ends[surface.end].inflow
            surface.unspilt_air = max(surface.air - arrived, 0)
    for surface in state.surfaces:
        surface.air = surface.spilt = 0.0
        if surface.unspilt_air:
            pocket = wanted = 0.0
            for index in range(surface.first_curve, surface.last_curve):
                curve = state.curves[index]
                if curve.kind == StateKind.POCKET and curve.node == surface.member:
                    pocket += curve.volume
                elif curve.kind == StateKind.OUTFALL and curve.node == surface.member:
                    pocket += max(curve.volume - state.laws[curve.number].recession.riser_volume, 0)
            for other in state.surfaces:
                wanted += other.unspilt_air if other.node == surface.node else 0.0
            surface.air = surface.unspilt_air * min(pocket / wanted, 1.0)
            surface.spilt = surface.unspilt_air - surface.air
        surface.least_air = min(surface.least_air, surface.air)
        surface.most_air = max(surface.most_air, surface.air)
