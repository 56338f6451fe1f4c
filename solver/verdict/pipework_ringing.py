"""A limit that a station's pipework keeps only by less than the grid's doubt in its ringing.

Both engines round that pipework alike, so the cross-check cannot show this doubt.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ..base import Measure, Message
from ..criteria.criterion import Assessment
from ..criteria.reserve import rooms
from ..network.grid_policy import pipework_nodes
from ..results.finding import Finding
from ..results.runs import Runs

_DOUBT = 0.25  # of the ringing. Against far finer grids it has fallen short by up to a fifth
_RESOLVED = 10  # reaches in a pipe, from which it is followed well enough


def ringing_near_a_limit(runs: Runs, criteria: Sequence[Assessment]) -> Iterator[Finding]:
    """The ringing of a short pipe is what one of its ends reaches beyond the other."""
    network = runs.steady.network
    if not (runs.runs and (inner := set(pipework_nodes(network)))):
        return
    run = runs.runs[-1]
    watched = runs.close_up.times[-1] if runs.close_up else 0.0
    for found in criteria:
        if found.status == "not_met" or not (bound := found.bound) or bound.is_steady:
            continue
        for index, (pipe, room) in enumerate(zip(network.pipes, rooms(runs, bound), strict=False)):
            if inner.isdisjoint((pipe.start, pipe.end)) or run.grid.delays[index] >= _RESOLVED:
                continue
            envelope, point = runs.line_envelopes[index], int(room.argmin())
            is_upper = bound.side == "max"
            time = (envelope.high_times if is_upper else envelope.low_times)[point]
            doubt = _DOUBT * float(np.ptp(envelope.highest if is_upper else envelope.lowest))
            if time > watched and room[point] < doubt - runs.tie:
                message = Message(
                    "finding.pipework_rings",
                    pipe=pipe.whole,
                    doubt=Measure.head(doubt, 2),
                    title=found.title,
                )
                yield Finding("coarse", message, envelope.spot(point, time))
                break
