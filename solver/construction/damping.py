"""Friction that follows the flow, unsteady friction and creep, each lumped at the stations."""

import math
from collections.abc import Sequence

from ..base.compiled import compiled
from ..network.damping import QuasiSteadyFriction
from .state import Damper, FadingTerm, LumpedLoss, Station

_STALE = 0.004  # the relative change in flow at which the friction is read again


@compiled
def read_friction(loss: LumpedLoss, law: QuasiSteadyFriction, flow: float) -> float:
    """Give a loss the coefficients of the present flow. Returns the change in head."""
    size = abs(flow)
    if abs(size - loss.read_at) <= _STALE * (size + law.usual_flow / 2):
        return 0.0
    square, linear = law.low_square, law.low_linear
    if size >= law.turbulent_flow:
        half, quarter = 1 / math.sqrt(size), 1 / math.sqrt(math.sqrt(size))
        square = law.c4 + quarter * law.c3 + half * (law.c2 + quarter * law.c1 + half * law.c0)
        linear = 0.0
    elif size > law.laminar_flow:
        square, linear = law.bridge + law.rise * size, 0.0
    change = (loss.share * square - loss.quadratic) * size + loss.share * linear - loss.linear
    loss.quadratic, loss.linear, loss.read_at = loss.share * square, loss.share * linear, size
    return abs(change * size)


@compiled
def rise_by_creep(damper: Damper, station: Station, head: float, time_step: float) -> float:
    """How far the creeping wall moves the head from where the two lines cross."""
    per_volume = station.impedance / (2 * time_step)
    at_vapour = station.gas_constant > 0 and (head < station.vapour_head or station.has_cavity)
    load = (station.vapour_head if at_vapour else head) - damper.steady_head
    volume = damper.capacity * load - damper.returned
    return -per_volume * volume / (1 if at_vapour else 1 + per_volume * damper.capacity)


@compiled
def fade(damper: Damper, terms: Sequence[FadingTerm], flow: float, head: float) -> None:
    """Bring a damper's terms up to the point that was found."""
    change, load = flow - damper.flow, head - damper.steady_head
    faded = returned = 0.0
    for term in terms[damper.first_term : damper.first_creep]:
        term.value = term.kept * term.value + term.gain * change
        faded += term.kept * term.value
    for term in terms[damper.first_creep : damper.last_term]:
        term.value = term.kept * term.value + term.gain * load
        returned += (1 - term.kept) * term.value
    damper.flow, damper.faded_loss, damper.returned = flow, faded, returned
