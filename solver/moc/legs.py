"""Air that spreads from an air valve. Each pipe's boundary moves along the grid with the water."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import BRAKING_HEAD, EMPTYING_STEPS, Memory
from .laws import charted
from .mesh import Leg, Mesh, Pipe
from .wall import rubbed


@compiled
def place_surfaces(mesh: Mesh) -> None:
    """Before a step: move each boundary to the last dry grid point, and lower the head there."""
    for leg in mesh.legs:
        pipe, air = mesh.pipes[leg.pipe], max(mesh.legs[leg.lead].air - leg.before, 0.0)
        if not (air or leg.is_aired):
            continue
        chart, reaches = mesh.leg_charts[leg.first_row : leg.last_row], air / leg.reach_volume
        while leg.dry + 1 <= reaches and pipe.last - pipe.first > 1:
            sunk = charted(chart, leg.dry * leg.reach_volume)
            drain(mesh, pipe, leg, mesh.nodes[leg.seat].head - sunk)
        while leg.dry > reaches:
            flood(mesh, pipe, leg)

        wave = 2 * leg.outflow / pipe.admittance
        share = pipe.friction * abs(wave) + pipe.viscous
        loss = wave * (rubbed(mesh.wall.drags[leg.pipe], wave) if pipe.follows else share)
        drop = charted(chart, air) - min(reaches - leg.dry, 1.0) * loss
        if air and not leg.before:
            room = (leg.capacity - air) / mesh.time_step
            braked = math.sqrt(2 * BRAKING_HEAD * pipe.admittance * max(room, 0.0))
            arriving = mesh.plus[pipe.last - 1] if leg.side else mesh.minus[pipe.first + 1]
            most = max(leg.spill + min(braked, room / EMPTYING_STEPS), 0.0) / pipe.admittance
            drop = max(drop, mesh.nodes[leg.seat].head - arriving - most)
        leg.is_aired = air > 0
        if leg.side:
            pipe.end_drop = drop
        else:
            pipe.start_drop = drop


@compiled
def drain(mesh: Mesh, pipe: Pipe, leg: Leg, level: float) -> None:
    """Give up one reach. The point that is left behind shows the air's head."""
    point = pipe.last if leg.side else pipe.first
    mesh.plus[point] = mesh.minus[point] = mesh.heads[point] = level
    pipe.first, pipe.last, leg.dry = pipe.first + 1 - leg.side, pipe.last - leg.side, leg.dry + 1


@compiled
def flood(mesh: Mesh, pipe: Pipe, leg: Leg) -> None:
    """Take one reach back. Its water moves as that beside it does."""
    beside = pipe.last if leg.side else pipe.first
    pipe.first, pipe.last, leg.dry = pipe.first - 1 + leg.side, pipe.last + leg.side, leg.dry - 1
    point = pipe.last if leg.side else pipe.first
    mesh.plus[point], mesh.minus[point] = mesh.plus[beside], mesh.minus[beside]
    mesh.heads[point] = mesh.heads[beside]
    if len(mesh.wall.flows):
        mesh.wall.flows[point] = mesh.wall.flows[beside]


@compiled
def share_air(mesh: Mesh) -> None:
    """After a step: each leg gains the air for the water that has left it.

    Water that arrives at the air valve spills into the legs that hold air, so that together they
    never hold more than its pocket.
    """
    for leg in mesh.legs:
        mesh.nodes[leg.seat].pocket = mesh.nodes[leg.seat].claimed = 0.0
    for index, device in enumerate(mesh.devices):
        if mesh.laws[index].memory == Memory.POCKET:
            mesh.nodes[device.seat].pocket += device.reading
    for leg in mesh.legs:
        pipe, node = mesh.pipes[leg.pipe], mesh.nodes[leg.seat]
        leg.outflow = (node.head - (pipe.at_end if leg.side else pipe.at_start)) * pipe.admittance
        if not leg.before:
            leg.air = max(leg.air + mesh.time_step * leg.outflow, 0.0)
            node.claimed += leg.air
    for leg in mesh.legs:
        node, claim = mesh.nodes[leg.seat], leg.air
        if node.claimed > node.pocket:
            leg.air *= node.pocket / node.claimed
        leg.spill = (claim - leg.air) / mesh.time_step
        leg.least_air, leg.most_air = min(leg.least_air, leg.air), max(leg.most_air, leg.air)
