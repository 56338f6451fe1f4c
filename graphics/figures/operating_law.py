"""The laws that a specification gives to its valves: opening against time."""

from collections.abc import Sequence

import numpy as np

from ...solver.base import Message
from ...solver.studies.specification import SpecifiedItem
from ..drawing.figure import Axis, Figure, Line, Mark, Pen, padded
from ..text.prose import PERCENT
from ..view.scales import Scales

_PENS = Pen("series0", 2.4), Pen("series1", 1.8, "dashed"), Pen("series2", 1.8, "dotted")


def operating_laws(items: Sequence[SpecifiedItem], scales: Scales) -> Figure:
    laws = [np.array(item.law) / (scales.time.size, PERCENT.size) for item in items]
    pens = [_PENS[index % len(_PENS)] for index in range(len(items))]
    marks: list[Mark] = [*map(Line, laws, pens)]
    times, openings = np.vstack(laws).T
    x = Axis(scales.time.title, padded(times, 0.02, 0.04))
    y = Axis(scales.say(Message("specification.opening")), padded(openings, 0.04, 0.1))
    names = (f"{item.device.name}: {scales.say(item.title)}" for item in items)
    return Figure(x, y, marks, [*zip(names, pens, strict=True)] if items[1:] else [])
