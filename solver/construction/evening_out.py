"""Evening out the lines of neighbouring chains, after a vapour zone has closed.

A zone closes one station at a time, so the observers who leave it one step apart carry lines that
lie now high and now low. Their mean is true, and their scatter is not. Where the gap between two
successive lines is out of keeping with the gaps beside it, the two are drawn towards each other.
The sum of the intercepts, and so the water, stays as it is.
"""

from collections.abc import Sequence

from ..base.compiled import compiled
from .state import RunState, Station
from .stations import slots

_PARTED, _WHOLE = 1, 64
"""The steps between two passes in a pipe with cavities, and in one without."""


@compiled
def even_out(state: RunState, step: int) -> None:
    for row in state.rows:
        if step % _WHOLE == 0 or (row.parted_step == step and step % _PARTED == 0):
            draw_together(state, state.stations[row.first_station : row.last_station], step)


@compiled
def draw_together(state: RunState, stations: Sequence[Station], step: int) -> None:
    """Move the lines that have just left each two neighbouring stations of a pipe."""
    lines, last = state.intercepts, len(stations) - 1
    for index in range(last):
        here, beyond = stations[index], stations[index + 1]
        (forward, backward), (next_forward, next_backward) = slots(here, step), slots(beyond, step)
        here.forward_gap = lines[next_forward] + beyond.last_loss - lines[forward]
        here.backward_gap = lines[next_backward] + here.last_loss - lines[backward]
    for index in range(last):
        here, beyond = stations[index], stations[index + 1]
        if not (is_whole(state, here) and is_whole(state, beyond)):
            continue
        has_before = index > 0 and not stations[index - 1].is_dry
        has_after = index + 1 < last and not stations[index + 2].is_dry
        before, after = stations[index - has_before], stations[index + has_after]
        (forward, backward), (next_forward, next_backward) = slots(here, step), slots(beyond, step)
        shift = state.evening * scatter(before.forward_gap, here.forward_gap, after.forward_gap)
        lines[forward] += shift
        lines[next_forward] -= shift
        shift = state.evening * scatter(before.backward_gap, here.backward_gap, after.backward_gap)
        lines[backward] += shift
        lines[next_backward] -= shift


@compiled
def is_whole(state: RunState, station: Station) -> bool:
    """The lines on the two sides of a cavity belong to different columns, and must stay apart."""
    return not station.is_dry and 2 * state.near_vapour * station.gas_volume < station.gas_constant


@compiled
def scatter(before: float, gap: float, after: float) -> float:
    """The part of a gap beyond twice the lesser gap beside it, or all of it if the lines turn."""
    if gap * before <= 0 or gap * after <= 0:
        return gap
    kept = 2 * (before if abs(before) < abs(after) else after)
    return gap - kept if abs(gap) > abs(kept) else 0.0
