"""The forced history at a node: how the swing builds up, and its last cycles."""

import numpy as np

from ...solver import CaseError, Result
from ...solver.base import Measure, Message
from ..drawing.figure import Axis, Figure, Line, Mark, Pen, padded
from ..view.scales import Scales
from .scene import Scene

_CONSTRUCTION, _MOC = Pen("series0", 2), Pen("ink", 1, "dashed")
_CYCLES = 3


def panels(scene: Scene) -> list[Figure]:
    assert scene.result
    return forced_history(scene.result, scene.response_node, scene.scales)


def forced_history(result: Result, node: str, scales: Scales) -> list[Figure]:
    """Two figures: the whole run, and its end."""
    if not (pulsations := result.steady.network.pulsations):
        raise CaseError(Message("resonance.no_pulsation"))
    time, up, end = scales.time, scales.at(node), float(result.runs[0].times[-1])
    slowest = min(schedule.harmonics[0].frequency for _, schedule in pulsations)
    start, late, close = max(end - _CYCLES / slowest, 0), [], list[Mark]()
    for run, pen in zip(result.runs, (_CONSTRUCTION, _MOC), strict=False):
        last = slice(max(int(run.times.searchsorted(start)) - 1, 0), None)
        late.append(run.head(node)[last])
        close.append(Line.history(time.shown(run.times[last]), up.shown(late[-1]), pen))
    swing = Measure.head(max(float(np.ptp(heads)) for heads in late) / 2, 3)
    legend = [(scales.say(Message("resonance.last_cycles", swing=swing)), _CONSTRUCTION)]
    legend += [("MOC", _MOC)] * (len(close) > 1)
    y = padded(up.shown(np.concatenate(late)), 0.08, 0.4)
    ending = Figure(
        Axis(time.title, (time.shown(start), time.shown(end))), Axis(up.title, y), close, legend
    )

    run, pen = result.runs[0], _CONSTRUCTION._replace(width=1)
    heads = up.shown(run.head(node))
    axes = Axis(time.title, (0, time.shown(end))), Axis(up.title, padded(heads, 0.08, 0.4))
    legend = [(scales.say(Message("resonance.at_node", node=node)), _CONSTRUCTION)]
    return [Figure(*axes, [Line.history(time.shown(run.times), heads, pen)], legend), ending]
