"""The frequency response at a node, with its peaks and the case's own pulsations."""

import math
from collections.abc import Iterator

import numpy as np

from ...solver.base import Measure, Message, Scale
from ...solver.resonance.analysis import Resonance
from ...solver.resonance.response import FrequencyResponse, plane_wave_limit
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, Range, padded
from ..drawing.layout import rectangle
from ..text.resonance import frequency_scale, impedance_scale
from ..view.scales import Scales
from .scene import Scene

_CURVE, _PULSATION = Pen("series0", 1.6), Pen("series1", 1.4, "dashed")
_BEYOND = Pen("muted", opacity=0.15)
_MOST_MARKED, _MOST_NAMED = 60, 5  # peaks


def panels(scene: Scene) -> list[Figure]:
    return [response_figure(scene.resonance, scene.scales)]


def response_figure(found: Resonance, scales: Scales) -> Figure:
    response = found.response
    across, up = frequency_scale(response.frequencies[-1], scales), impedance_scale(scales)
    x = 0.0, across.shown(float(response.frequencies[-1]))
    legend = [(scales.say(Message("resonance.at_node", node=response.node)), _CURVE)]
    if response.is_held:
        middle, text = np.array([(x[1] / 2, 0.5)]), scales.say(Message("resonance.held_label"))
        marks = [Line(np.array([(0, 0), (x[1], 0)]), _CURVE), Label(middle, text, required=True)]
        return Figure(Axis(across.title, x), Axis(up.title, (-0.05, 1)), marks, legend)

    sizes = np.log10(up.shown(np.abs(response.impedances)) + 1e-300)
    y = _limits(response, sizes, up)
    marks: list[Mark] = []
    if (limit := plane_wave_limit(found.case)) and across.shown(limit[0]) < x[1]:
        marks.append(rectangle((across.shown(limit[0]), y[0], x[1], y[1]), _BEYOND))
        legend.append((scales.say(Message("resonance.not_plane_label")), _BEYOND._replace(width=8)))
    pulsations = np.array([each.frequency for each in found.excitations])
    if len(shown := pulsations[pulsations <= response.frequencies[-1]]):
        heights = np.interp(shown, response.frequencies, sizes).clip(*y)
        tips = np.column_stack((across.shown(shown), heights))
        marks += [Line(np.array([(tip[0], y[0]), tip]), _PULSATION) for tip in tips]
        marks.append(Dots(tips, Pen(_PULSATION.colour), 8, "diamond"))
        legend.append((scales.say(Message("resonance.pulsation")), _PULSATION))
    marks.append(Line.history(across.shown(response.frequencies), sizes.clip(*y), _CURVE))
    marks += _peaks(response, across, up, y, scales)
    if response.is_stable is False:
        text, top = scales.say(Message("resonance.unstable_label")), np.array([(x[1] / 2, y[1])])
        marks.append(Label(top, text, colour="danger", size=14, required=True))
    return Figure(Axis(across.title, x), Axis(up.title, y, is_logarithmic=True), marks, legend)


def _limits(response: FrequencyResponse, sizes: np.ndarray, up: Scale) -> Range:
    """A peak or a trough that has no bound runs off the figure."""
    even = np.linspace(0, response.frequencies[-1], 499)[1:]
    low, high = np.percentile(np.interp(even, response.frequencies, sizes), (1, 99))
    tops = [math.log10(up.shown(peak.impedance)) for peak in response.peaks if peak.impedance]
    is_endless = len(tops) < len(response.peaks)
    low, high = max(low - 0.5, sizes.min()), max([high + 0.5 * is_endless, *tops])
    return padded([min(low, high - 0.5), high], 0.04, 0.25)


def _peaks(
    response: FrequencyResponse, across: Scale, up: Scale, y: Range, scales: Scales
) -> Iterator[Mark]:
    """The highest are marked, and the first few of those are named."""
    ranked = sorted(response.peaks, key=lambda peak: -round(math.log(peak.impedance or 1e300), 1))
    for rank, (frequency, impedance, _) in enumerate(ranked[:_MOST_MARKED]):
        height = math.log10(up.shown(impedance)) if impedance else y[1] - 0.2 * (y[1] - y[0])
        point = np.array([(across.shown(frequency), height)])
        if impedance and (len(ranked) <= _MOST_MARKED or rank < _MOST_NAMED):
            yield Dots(point, Pen(_CURVE.colour), 5)
        if rank < _MOST_NAMED:
            yield Label(point, scales.say(Measure.frequency(frequency)), size=12)
