"""The marks that show, on a figure against time, when each trigger fired."""

from collections.abc import Iterator

import numpy as np

from ...solver.base import Measure, Message
from ...solver.network.history import History
from ..drawing.figure import Label, Line, Mark, Pen, Range
from ..view.scales import Scales

_MOST_LABELS = 4


def firing_marks(run: History, scales: Scales, y: Range) -> Iterator[Mark]:
    """An upright line across the range `y` at each firing. The first few are named."""
    for count, (index, time) in enumerate(sorted(run.fired.items(), key=lambda item: item[1])):
        at, name = scales.time.shown(time), run.network.elements[index].device.name
        yield Line(np.array([(at, y[0]), (at, y[1])]), Pen("muted", 1.2, "dotted"))
        if count < _MOST_LABELS:
            anchors = np.array(
                [(at, np.interp(share, (0, 1), y)) for share in (0.5, 0.7, 0.3, 0.85)]
            )
            text = scales.say(Message("control.firing", device=name, time=Measure.time(time)))
            yield Label(anchors, text, colour="muted", size=11, required=not count)
