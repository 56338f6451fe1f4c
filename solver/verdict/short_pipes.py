"""A limit that a short pipe keeps only by less than the grid's doubt in its ringing.

Both engines round such a pipe alike, so the cross-check cannot show this doubt.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..base import Measure, Message
from ..criteria.criterion import Assessment
from ..criteria.reserve import rooms
from ..network.grid_policy import pipework_pipes
from ..network.history import History
from ..results.finding import Finding
from ..results.runs import Runs

_FEW_STEPS = 3  # in a pipe whose ringing a finer grid may double
_DOUBT = 0.25  # of the ringing of any other pipework. It has fallen short by up to a fifth
_SLIGHT = 0.02  # of the surge. Less ringing is ignored, except in pipework


def ringing_near_a_limit(runs: Runs, criteria: Sequence[Assessment]) -> Iterator[Finding]:
    """For each limit on the pressure, a caution about the pipe that could pass it by most."""
    doubts = _doubts(runs)
    for found in criteria if doubts else ():
        if found.status == "not_met" or not (bound := found.bound) or bound.is_steady:
            continue
        room = list(rooms(runs, bound))
        _, index = min((room[index].min() - doubt, index) for index, doubt in doubts.items())
        if doubts[index] > max(room[index].min(), 0) + runs.tie:
            envelope, point = runs.line_envelopes[index], int(room[index].argmin())
            time = (envelope.high_times if bound.side == "max" else envelope.low_times)[point]
            pipe, more = runs.steady.network.pipes[index].whole, Measure.pressure(doubts[index], 2)
            message = Message("finding.short_pipe_rings", pipe=pipe, more=more, title=found.title)
            yield Finding("coarse", message, envelope.spot(point, time), undermines=(found.name,))


def _doubts(runs: Runs) -> dict[int, float]:
    """By pipe, how much further (m) it may swing on a finer grid.

    A station's pipework counts throughout, in the close-up for as long as that lasts. Any other
    pipe counts if it has very few steps, and still rings in the last quarter of the run.
    """
    run, close_up, doubts = runs.runs[-1], runs.close_up, {}
    for index in np.flatnonzero(run.grid.delays[: len(runs.envelopes)] <= _FEW_STEPS).tolist():
        if (doubt := _doubt(run, index, 0.75 * run.times[-1])) > _SLIGHT * run.surge:
            doubts[index] = doubt
    watched = [(close_up, 0.0), (run, close_up.times[-1])] if close_up else [(run, 0.0)]
    for index in pipework_pipes(run.network):
        doubts[index] = max(_doubt(each, index, since) for each, since in watched)
    return doubts


def _doubt(run: History, index: int, since: float) -> float:
    """A pipe's ringing is the amplitude of the head across it, from some instant on."""
    pipe, first = run.network.pipes[index], min(run.times.searchsorted(since), len(run.times) - 1)
    ringing = float(np.ptp(run.heads[pipe.start, first:] - run.heads[pipe.end, first:])) / 2
    return ringing if run.grid.delays[index] <= _FEW_STEPS else _DOUBT * ringing
