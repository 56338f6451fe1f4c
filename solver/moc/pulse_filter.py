"""A limited filter for the pulses that the grid itself makes as a vapour zone closes.

A slow front closes such a zone one cavity at a time, and each closure sends out a pulse that is a
few steps long on any grid. So neighbouring grid points exchange a share of

    d - minmod(d, 2 d_before, 2 d_after)

of C+, and the same of C-, where d is their difference. That is zero on an even slope, makes no new
extreme, and keeps both the water and its momentum.
"""

import math

from ..base import Floats
from ..base.compiled import compiled, greater, lesser
from .mesh import EVEN, ODD, Mesh, MeshPipe, PulseFilter

_WHILE_WHOLE = 512
"""The steps between two passes in a pipe without cavities, where more would shave true crests."""


@compiled
def watch_zones(mesh: Mesh, step: int) -> None:
    """Start once a whole zone has closed, and from then on keep a new envelope of highest heads."""
    rejoined = 0
    for index in range(len(mesh.pipes)):
        pipe = mesh.pipes[index]
        pipe.is_parted = pipe.cavity_volume > 0
        rejoined += pipe.rejoined
    if mesh.filter.first_step[0] or rejoined < mesh.filter.zone:
        return
    mesh.filter.first_step[0] = step
    for point in range(len(mesh.highest)):
        dated, earlier = mesh.dated[point], mesh.filter.earlier[point]
        earlier.highest, earlier.peak_step = mesh.highest[point], dated.peak_step
        mesh.highest[point] = dated.highest = -math.inf
        dated.peak_step = step


@compiled
def filter_pulses(mesh: Mesh, pipe: MeshPipe, step: int) -> None:
    """Filter the C+ and C- that are on their way along the wet part of a pipe.

    Nothing passes a cavity, since the columns on its two sides must keep their own velocities.
    """
    first, reaches, shares = pipe.first, pipe.last - pipe.first, mesh.filter.shares
    if reaches < 3 or not pipe.gas_constant or not (pipe.is_parted or step % _WHILE_WHOLE == 0):
        return
    even, odd = mesh.gas_volumes[EVEN][first:], mesh.gas_volumes[ODD][first:]
    share, least_cavity = mesh.filter.share, pipe.gas_constant / (2 * mesh.near_vapour)
    for point in range(reaches):
        shares[point] = share if greater(even[point], odd[point]) < least_cavity else 0.0
    shares[0] = shares[reaches] = share
    exchange(mesh.filter, mesh.plus[first:], shares, reaches - 1)
    exchange(mesh.filter, mesh.minus[first + 1 :], shares[1:], reaches - 1)


@compiled
def exchange(room: PulseFilter, waves: Floats, shares: Floats, pairs: int) -> None:
    """Filter C+ or C-, in passes that vectorise. The first and the last pair look only inwards."""
    before, own, after = room.differences, room.differences[1:], room.differences[2:]
    lost, gained = room.exchanges, room.exchanges[1:]
    next_waves, next_shares = waves[1:], shares[1:]
    for pair in range(pairs):
        own[pair] = next_waves[pair] - waves[pair]
    before[0], own[pairs] = own[0], own[pairs - 1]
    for pair in range(pairs):
        least, most = lesser(before[pair], after[pair]), greater(before[pair], after[pair])
        minmod = lesser(greater(own[pair], 2 * lesser(most, 0.0)), 2 * greater(least, 0.0))
        gained[pair] = lesser(shares[pair], next_shares[pair]) * (own[pair] - minmod)
    gained[pairs] = 0.0
    for point in range(pairs + 1):
        waves[point] += gained[point] - lost[point]
