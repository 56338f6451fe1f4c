"""The histories of the thrust on bends and of the force on legs."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...solver import CaseError
from ...solver.base import Floats, Message
from ...solver.forces.records import BendLoad, LegLoad
from ..drawing.figure import Axis, Dash, Dots, Figure, Label, Line, Mark, Pen, padded
from ..drawing.palette import series
from ..text.forces import force_scale, load_name
from ..view.scales import Scales

if TYPE_CHECKING:
    from .scene import Scene

_DASHES: tuple[Dash, ...] = "solid", "dashed", "dotted"


def panels(scene: "Scene") -> list[Figure]:
    """The three bends and the three legs that bear most."""
    if not (forces := scene.result and scene.result.forces):
        raise CaseError(Message("forces.no_bends"))
    groups: list[Sequence[BendLoad | LegLoad]] = [forces.bends, forces.legs]
    most = (sorted(loads, key=lambda load: -load.peak)[: len(_DASHES)] for loads in groups)
    return [force_histories(forces.times, loads, scene.scales) for loads in most if loads]


def force_histories(times: Floats, loads: Sequence[BendLoad | LegLoad], scales: Scales) -> Figure:
    """Draw some bends or some legs, and mark the peak of the first."""
    first, shown_times = loads[0], scales.time.shown(times)
    is_bend = isinstance(first, BendLoad)
    scale = force_scale(scales, "Thrust" if is_bend else "Force")
    pens = [Pen(series(n), 1.2 if n else 1.8, dash) for n, dash in enumerate(_DASHES[: len(loads)])]
    lines = [
        Line.history(shown_times, scale.shown(load.history), pen)
        for load, pen in zip(loads, pens, strict=True)
    ]
    is_backwards = isinstance(first, LegLoad) and first.towards is first.first
    peak = np.array([(scales.time.shown(first.time), scale.shown(first.peak))])
    peak[:, 1] *= -1 if is_backwards else 1
    text = "up to " * (first.least_peak < first.peak) + scale.text(first.peak, 3)
    marks: list[Mark] = [
        *lines[::-1],
        Dots(peak, Pen("ink", 1.2), 9, "diamond", filled=False),
        Label(peak, text, required=True),
    ]
    reached = np.concatenate([peak[:, 1], *(line.points[:, 1] for line in lines)])
    x = Axis(scales.time.title, (0, float(shown_times[-1])))
    legend = [(load_name(load), pen) for load, pen in zip(loads, pens, strict=True)]
    return Figure(x, Axis(scale.title, padded(reached, 0.12, 0.3)), marks, legend)
