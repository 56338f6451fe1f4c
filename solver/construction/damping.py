"""Friction that follows the flow, unsteady friction and creep, each lumped at the stations."""

import math

from ..base.compiled import compiled
from ..network.damping import Drag
from .board import Board, Damper, End, Station, Surface

_STALE = 0.004  # the change in flow at which its friction is read again


@compiled
def read_friction(place: End | Station | Surface, drag: Drag, flow: float) -> float:
    """Give a station the parabola of its present flow. Returns by how much its loss changes."""
    size = abs(flow)
    if abs(size - place.known) <= _STALE * (size + drag.usual_flow / 2):
        return 0.0
    square, linear = drag.low_square, drag.low_linear
    if size >= drag.turbulent_flow:
        half, quarter = 1 / math.sqrt(size), 1 / math.sqrt(math.sqrt(size))
        square = drag.c4 + quarter * drag.c3 + half * (drag.c2 + quarter * drag.c1 + half * drag.c0)
        linear = 0.0
    elif size > drag.laminar_flow:
        square, linear = drag.bridge + drag.rise * size, 0.0
    change = (place.share * square - place.loss) * size + place.share * linear - place.viscous_loss
    place.loss, place.viscous_loss, place.known = place.share * square, place.share * linear, size
    return abs(change * size)


@compiled
def yielding(damper: Damper, station: Station, head: float, time_step: float) -> float:
    """How far the wall's draw lifts the head from where the two lines cross."""
    per_volume = station.impedance / (2 * time_step)
    is_open = station.gas > 0 and (head < station.floor or station.is_open)
    volume = (
        damper.capacity * ((station.floor if is_open else head) - damper.rest) - damper.returned
    )
    return -per_volume * volume / (1 if is_open else 1 + per_volume * damper.capacity)


@compiled
def fade(damper: Damper, board: Board, flow: float, head: float) -> None:
    """Bring the terms up to the state that was found."""
    terms, change, load = board.terms, flow - damper.flow, head - damper.rest
    faded = returned = 0.0
    for row in range(damper.first_term, damper.first_creep):
        terms[row, 2] = terms[row, 0] * terms[row, 2] + terms[row, 1] * change
        faded += terms[row, 0] * terms[row, 2]
    for row in range(damper.first_creep, damper.last_term):
        terms[row, 2] = terms[row, 0] * terms[row, 2] + terms[row, 1] * load
        returned += (1 - terms[row, 0]) * terms[row, 2]
    damper.flow, damper.faded_loss, damper.returned = flow, faded, returned
