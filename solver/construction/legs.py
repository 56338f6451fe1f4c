"""Air that spreads from an air valve. Observers turn back where they meet the water's surface."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import BRAKING_HEAD, EMPTYING_STEPS, Memory
from .board import Board, End, Station, Surface
from .damping import read_friction
from .flaps import read_off

_ANY_FLOW = 1e9  # m³/s, for a leg that is not held back


@compiled
def lower_surfaces(board: Board, step: int) -> None:
    """Before a step: shorten or lengthen each observer's way, and find the drop to the water."""
    for surface in board.surfaces:
        end, air = board.ends[surface.end], board.surfaces[surface.lead].air - surface.before
        if air <= 0 and not (end.dry or end.drop):
            continue
        place = min(max(air / surface.volume, 0.0), 1.0)
        wanted = min(int(place * end.delay), end.delay - 1 - board.ends[surface.far_end].dry)
        while end.dry != wanted:
            way, slot = 1 if wanted > end.dry else -1, step - end.dry
            if way < 0:  # no observer left for this length, so the last one stands in
                last = board.lanes[end.departures + ((slot - 1) & end.mask)]
                board.lanes[end.departures + (slot & end.mask)] = last
            end.dry += way
            for station in board.stations:
                if pass_station(station, surface, end, way) and station.damper >= 0:
                    board.dampers[station.damper].flow = end.inflow if end.side else -end.inflow

        flow = -end.inflow
        if surface.share:
            read_friction(surface, board.drags[end.pipe], flow)
        loss = (surface.loss * abs(flow) + surface.viscous_loss) * flow
        chart = board.leg_charts[surface.first_row : surface.last_row]
        end.drop = read_off(chart, place * surface.volume) - (place - surface.dry_share) * loss
        if air > 0 and not surface.before:
            arriving = board.lanes[end.arrivals + ((step - end.delay + end.dry) & end.mask)]
            highest = arriving + most_drive(surface, end, air, board.time_step)
            end.drop = max(end.drop, board.nodes[surface.node].head - highest)


@compiled
def most_drive(surface: Surface, end: End, air: float, time_step: float) -> float:
    """How far the head at the water may lie above the arriving line, lest the leg run past empty.

    It may pass what spills into it, and what can still be braked within the water that is left.
    """
    left, slowing = surface.capacity - air, BRAKING_HEAD / (end.impedance * time_step)
    last = left / (EMPTYING_STEPS * time_step)
    stoppable = min(math.sqrt(2 * slowing * left), last) if left > 0 else last
    flow = min(max(surface.spilt / time_step + stoppable, 0.0), _ANY_FLOW)
    return (end.impedance + end.viscous_loss + end.loss * flow) * flow


@compiled
def pass_station(station: Station, surface: Surface, end: End, way: int) -> bool:
    """Whether the end has just passed it, by one step into the water or out of it."""
    steps = station.ahead if end.side else station.behind
    if station.pipe != end.pipe or steps != end.dry + (way < 0):
        return False
    station.is_dry, station.is_open = way > 0, False
    surface.dry_share += way * station.portion
    return True


@compiled
def spread_air(board: Board) -> None:
    """After a step: the air follows the water that leaves, as far as its node's pocket goes."""
    for surface in board.surfaces:
        if not surface.before:
            surface.wanted = max(surface.air - board.time_step * board.ends[surface.end].inflow, 0)
    for surface in board.surfaces:
        surface.air = surface.spilt = 0.0
        if surface.wanted:
            pocket = wanted = 0.0
            for index in range(surface.first_polyline, surface.last_polyline):
                polyline = board.polylines[index]
                law = board.laws[polyline.number]
                if law.memory == Memory.POCKET and polyline.node == surface.member:
                    pocket += polyline.reading
            for other in board.surfaces:
                wanted += other.wanted if other.node == surface.node else 0.0
            surface.air = surface.wanted * min(pocket / wanted, 1.0)
            surface.spilt = surface.wanted - surface.air
        surface.least_air = min(surface.least_air, surface.air)
        surface.most_air = max(surface.most_air, surface.air)
