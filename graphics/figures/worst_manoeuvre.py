"""The peak of a manoeuvre against the opening from which it starts."""

import numpy as np

from ...solver.base.units import show
from ...solver.studies.worst_start import Worst
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, padded
from ..view.scales import Scales


def worst_curve(worst: Worst, scales: Scales, present: float | None = None) -> Figure:
    """Draw the peaks, and mark the opening from which the case itself starts (`present`)."""
    head, stroke, peak = scales.gauge, worst.manoeuvres.stroke, worst.peak
    curve = np.array([(point.opening, head.shown(point.pressure.head)) for point in worst.curve])
    summit = np.array([(peak.opening, head.shown(peak.pressure.head))])
    text = f"{head.text(peak.pressure.head)} from {show(peak.opening, 3)}"
    marks: list[Mark] = [Line(curve, Pen("series0", 2)), Dots(summit, Pen("danger"), 9, "diamond")]
    marks.append(Label(summit, text, colour="danger", required=True))
    if present is not None:
        here = np.array([(present, np.interp(present, *curve.T))])
        marks += [Dots(here, Pen("ink", 1.6), 14, filled=False), Label(here, "this case", size=12)]
    word, margins = ("Highest", (0.06, 0.18)) if stroke.closes else ("Lowest", (0.18, 0.06))
    x = Axis("Starting opening", padded([0, stroke.widest], 0.04, 0.04))
    return Figure(x, Axis(f"{word} pressure ({head.unit})", padded(curve[:, 1], *margins)), marks)
