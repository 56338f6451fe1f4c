"""Evening out the lines of neighbouring chains, after a vapour zone has closed.

A zone closes one station at a time, so the observers who leave it one step apart carry lines that
lie now high and now low. Their mean is true, and their scatter is not. Where the gap between two
successive lines is out of keeping with the gaps beside it, the two are drawn towards each other.
The sum of the intercepts, and so the water, stays as it is.
"""

from ..base.compiled import compiled
from .state import RunState, Station
from .stations import slots

INTERVAL = 4
"""The steps between two passes."""


@compiled
def even_out(state: RunState, step: int) -> None:
    """Draw together the lines that have just left each two neighbouring stations."""
    lines, stations, last = state.intercepts, state.stations, len(state.stations) - 1
    for index in range(last):
        here, beyond = stations[index], stations[index + 1]
        (forward, backward), (next_forward, next_backward) = slots(here, step), slots(beyond, step)
        here.forward_gap = lines[next_forward] + beyond.last_loss - lines[forward]
        here.backward_gap = lines[next_backward] + here.last_loss - lines[backward]
    for index in range(last):
        here, beyond = stations[index], stations[index + 1]
        if not (are_neighbours(here, beyond) and is_whole(state, here) and is_whole(state, beyond)):
            continue
        has_before = index > 0 and are_neighbours(stations[index - 1], here)
        has_after = index + 1 < last and are_neighbours(beyond, stations[index + 2])
        before, after = stations[index - has_before], stations[index + has_after]
        (forward, backward), (next_forward, next_backward) = slots(here, step), slots(beyond, step)
        shift = state.evening * scatter(before.forward_gap, here.forward_gap, after.forward_gap)
        lines[forward] += shift
        lines[next_forward] -= shift
        shift = state.evening * scatter(before.backward_gap, here.backward_gap, after.backward_gap)
        lines[backward] += shift
        lines[next_backward] -= shift


@compiled
def are_neighbours(first: Station, second: Station) -> bool:
    return first.pipe == second.pipe and not (first.is_dry or second.is_dry)


@compiled
def is_whole(state: RunState, station: Station) -> bool:
    """The lines on the two sides of a cavity belong to different columns, and must stay apart."""
    return 2 * state.near_vapour * station.gas_volume < station.gas_constant


@compiled
def scatter(before: float, gap: float, after: float) -> float:
    """The part of a gap beyond twice the lesser gap beside it, or all of it if the lines turn."""
    if gap * before <= 0 or gap * after <= 0:
        return gap
    kept = 2 * (before if abs(before) < abs(after) else after)
    return gap - kept if abs(gap) > abs(kept) else 0.0
