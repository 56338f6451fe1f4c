"""Pipes that drain under an air valve or an outfall. Each one's boundary moves with the water."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import BRAKING_HEAD, EMPTYING_STEPS, StateKind
from .damping import friction_share
from .equations import look_up
from .mesh import Mesh, MeshLeg, MeshPipe


@compiled
def place_surfaces(mesh: Mesh) -> None:
    """Before a step: move each boundary to the last dry grid point, and lower the head there."""
    for leg in mesh.legs:
        pipe, air = mesh.pipes[leg.pipe], max(mesh.legs[leg.lead].air - leg.volume_before, 0.0)
        if not (air or leg.had_air):
            continue
        first, last, reaches = leg.first_row, leg.last_row, air / leg.reach_volume
        volumes, drops = mesh.leg_volumes[first:last], mesh.leg_drops[first:last]
        while leg.dry + 1 <= reaches and pipe.last - pipe.first > 1:
            sunk = look_up(volumes, drops, leg.dry * leg.reach_volume)
            drain(mesh, pipe, leg, mesh.nodes[leg.node].head - sunk)
        while leg.dry > reaches:
            flood(mesh, pipe, leg)

        wave, law = 2 * leg.flow / pipe.admittance, mesh.wall.friction_laws[leg.pipe]
        share = pipe.friction * abs(wave) + pipe.viscous
        share = friction_share(law, wave) if pipe.friction_varies else share
        drop = look_up(volumes, drops, air) - min(reaches - leg.dry, 1.0) * (wave * share)
        if air and not leg.volume_before:
            room = (leg.capacity - air) / mesh.time_step
            braked = math.sqrt(2 * BRAKING_HEAD * pipe.admittance * max(room, 0.0))
            arriving = mesh.plus[pipe.last - 1] if leg.side else mesh.minus[pipe.first + 1]
            most = max(leg.spill + min(braked, room / EMPTYING_STEPS), 0.0) / pipe.admittance
            drop = max(drop, mesh.nodes[leg.node].head - arriving - most)
        leg.had_air = air > 0
        if leg.side:
            pipe.end_drop = drop
        else:
            pipe.start_drop = drop


@compiled
def drain(mesh: Mesh, pipe: MeshPipe, leg: MeshLeg, level: float) -> None:
    """Give up one reach. The point that is left behind shows the air's head."""
    point = pipe.last if leg.side else pipe.first
    mesh.plus[point] = mesh.minus[point] = mesh.heads[point] = level
    pipe.first, pipe.last, leg.dry = pipe.first + 1 - leg.side, pipe.last - leg.side, leg.dry + 1


@compiled
def flood(mesh: Mesh, pipe: MeshPipe, leg: MeshLeg) -> None:
    """Take one reach back. Its water moves as that beside it does."""
    beside = pipe.last if leg.side else pipe.first
    pipe.first, pipe.last, leg.dry = pipe.first - 1 + leg.side, pipe.last + leg.side, leg.dry - 1
    point = pipe.last if leg.side else pipe.first
    mesh.plus[point], mesh.minus[point] = mesh.plus[beside], mesh.minus[beside]
    mesh.heads[point] = mesh.heads[beside]
    if len(mesh.wall.last_flows):
        mesh.wall.last_flows[point] = mesh.wall.last_flows[beside]


@compiled
def share_air(mesh: Mesh) -> None:
    """After a step: each leg gains the air for the water that has left it.

    Water that arrives at the air valve spills into the legs that hold air, so that together they
    never hold more than the valve's pocket.
    """
    for leg in mesh.legs:
        mesh.nodes[leg.node].pocket = mesh.nodes[leg.node].unspilt_air = 0.0
    for device in mesh.devices:
        if device.kind == StateKind.POCKET:
            mesh.nodes[device.mesh_node].pocket += device.volume
        elif device.kind == StateKind.OUTFALL:
            riser = mesh.laws[device.number].recession.riser_volume
            mesh.nodes[device.mesh_node].pocket += max(device.volume - riser, 0.0)
    for leg in mesh.legs:
        pipe, node = mesh.pipes[leg.pipe], mesh.nodes[leg.node]
        leg.flow = (node.head - (pipe.at_end if leg.side else pipe.at_start)) * pipe.admittance
        if not leg.volume_before:
            leg.air = max(leg.air + mesh.time_step * leg.flow, 0.0)
            node.unspilt_air += leg.air
    for leg in mesh.legs:
        node, unspilt = mesh.nodes[leg.node], leg.air
        if node.unspilt_air > node.pocket:
            leg.air *= node.pocket / node.unspilt_air
        leg.spill = (unspilt - leg.air) / mesh.time_step
        leg.least_air, leg.most_air = min(leg.least_air, leg.air), max(leg.most_air, leg.air)
