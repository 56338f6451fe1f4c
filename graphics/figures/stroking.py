"""The laws that a stroking has found: opening against time."""

import numpy as np

from ...solver.studies.stroking import Stroking
from ..drawing.figure import Axis, Figure, Line, Mark, Pen, padded
from ..text.stroking import NAMES
from ..view.scales import Scales

_PENS = {
    "stroked": Pen("series0", 2.4),
    "two_stage": Pen("series1", 1.8),
    "linear": Pen("muted", 1.2, "dashed"),
}


def stroking_laws(found: Stroking, scales: Scales) -> Figure:
    rows = {name: np.array(law.rows) / (scales.time.size, 1) for name, law in found.laws.items()}
    marks: list[Mark] = [Line(points, _PENS[name]) for name, points in reversed(rows.items())]
    times, openings = np.vstack([*rows.values()]).T
    x = Axis(scales.time.title, padded(times, 0.02, 0.04))
    y = Axis(f"Opening of {found.device}", padded(openings, 0.04, 0.2))
    return Figure(x, y, marks, [(NAMES[name], _PENS[name]) for name in rows])
