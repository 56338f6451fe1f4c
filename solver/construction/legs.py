"""Air that spreads from an air valve. Observers turn back where they meet the water's surface."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import BRAKING_HEAD, EMPTYING_STEPS, Memory
from .board import Board, End, Surface
from .damping import read_friction
from .flaps import read_off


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
            shift_end(board, surface, end, 1 if wanted > end.dry else -1, step)

        flow = -end.inflow
        if surface.share:
            read_friction(surface, board.drags[end.pipe], flow)
        loss = (surface.loss * abs(flow) + surface.viscous_loss) * flow
        chart = board.leg_charts[surface.first_row : surface.last_row]
        end.drop = read_off(chart, place * surface.volume) - (place - surface.dry_share) * loss
        end.most_outflow = 1e300
        if air > 0 and not surface.before:
            left, slowing = surface.capacity - air, BRAKING_HEAD / (end.impedance * board.time_step)
            last = left / (EMPTYING_STEPS * board.time_step)
            stoppable = min(math.sqrt(2 * slowing * left), last) if left > 0 else last
            end.most_outflow = max(surface.spilt / board.time_step + stoppable, 0.0)


@compiled
def shift_end(board: Board, surface: Surface, end: End, way: int, step: int) -> None:
    """Move it by one step's length of pipe, into the water or out of it, past any station there."""
    passed = end.dry + max(way, 0)
    if way < 0:  # no observer left for this length, so the last one stands in
        slot = end.departures + ((step - end.dry) & end.mask)
        board.lanes[slot] = board.lanes[end.departures + ((step - end.dry - 1) & end.mask)]
    end.dry += way
    for station in board.stations:
        if station.pipe == end.pipe and (station.ahead if end.side else station.behind) == passed:
            station.is_dry, station.is_open = way > 0, False
            surface.dry_share += way * station.portion
            if station.damper >= 0:
                board.dampers[station.damper].flow = end.inflow if end.side else -end.inflow


@compiled
def hold_back(board: Board) -> None:
    """A leg that is all but empty passes only what is left in it, and what spills into it."""
    for surface in board.surfaces:
        end = board.ends[surface.end]
        if end.most_outflow < 1e300:
            flow, head = end.most_outflow, board.nodes[surface.node].head
            resistance = end.impedance + end.viscous_loss + end.loss * flow
            lift = max(head - end.intercept - resistance * flow, 0.0)
            end.drop, end.intercept = end.drop + lift, end.intercept + lift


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
