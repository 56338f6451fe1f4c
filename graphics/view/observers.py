"""Where Bergeron's observers are at an instant, and what each of them reads there."""

from itertools import takewhile
from typing import NamedTuple

from ...solver.results.wave_field import head_and_flow
from .chain import Chain, ChainLeg


class Observer(NamedTuple):
    leg: ChainLeg
    pipe: int
    place: float
    """The fraction of the pipe's length, from its start."""
    sense: int
    """1 on his way to the pipe's end, and -1 on his way to its start."""
    head: float
    flow: float


def observers(chain: Chain, time: float) -> list[Observer]:
    """One observer for each leg that has begun and has not yet arrived."""
    run, found = chain.construction, []
    step = time / run.grid.time_step + 1e-6
    horizon = step + 2 * run.network.crossing_time / run.grid.time_step + len(run.network.pipes)
    coming = chain.legs[chain.arrived_by(int(step)) :]
    for leg in takewhile(lambda leg: leg.step <= horizon, coming):
        arrival = leg.step
        for pipe, node in reversed(leg.route):
            delay = run.grid.delays.item(pipe)
            if arrival - delay <= step:
                is_forward, to_go = node == run.network.pipes[pipe].end, (arrival - step) / delay
                place, sense = (1 - to_go, 1) if is_forward else (to_go, -1)
                state = head_and_flow(run, pipe, place, time)
                found.append(Observer(leg, pipe, place, sense, *state))
                break
            arrival -= delay
    return found
