"""Carey's chart of the closing or the opening coefficient, with the present case on it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...solver.base import Floats
from ...solver.base.units import show
from ...solver.classical.carey_chart import CareyChart
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, padded

_MOST_LEVELS = 8


def carey_figure(chart: CareyChart) -> Figure:
    """Draw contours over μ and ν for three sections, or one curve over μ for two."""
    symbol, reflections = "N" if chart.closing else "S", chart.reflections
    limits = reflections[0], reflections[-1]
    if chart.setting.sections == 2:
        here = np.array([(*chart.setting.reflections, chart.present)])
        marks = [Line(np.column_stack((reflections, chart.coefficients)), Pen("series0", 2))]
        across, up = "μ, at the joint", Axis(f"Coefficient {symbol}", padded(chart.coefficients))
    else:
        here, marks = np.array([chart.setting.reflections]), _contours(chart)
        across, up = "μ, at the lower joint", Axis("ν, at the upper joint", limits)
    label = Label(here, f"this case: {symbol} = {show(chart.present, 3)}", size=14, required=True)
    return Figure(Axis(across, limits), up, [*marks, Dots(here, Pen("ink"), 9), label])


def carey_caption(chart: CareyChart) -> str:
    surge = "The worst closure rises by N" if chart.closing else "Opening from shut gives S"
    sections, load = chart.setting.sections, show(chart.setting.load, 3)
    scope = f"Computed without friction, for this case's r′v′ = {load}."
    return f"{surge} × {2 * sections}l′V′/gT. {scope}"


def _contours(chart: CareyChart) -> Iterator[Mark]:
    import contourpy

    generator = contourpy.contour_generator(
        chart.reflections, chart.reflections, chart.coefficients.T, line_type="Separate"
    )
    for level in _levels(chart.coefficients):
        lines: Any = generator.lines(level)
        yield from (Line(line, Pen("series0", 1.3)) for line in lines)
        if lines:
            longest = max(lines, key=len)
            from_middle = np.argsort(np.abs(np.arange(len(longest)) - 0.5 * len(longest)))
            yield Label(longest[from_middle], show(level, 3), colour="series0", size=11)


def _levels(values: Floats) -> list[float]:
    span = float(np.ptp(values))
    steps = (factor * 10.0**power for power in range(-4, 4) for factor in (1, 2, 5))
    step = next((step for step in steps if span <= _MOST_LEVELS * step), span)
    return (step * np.arange(np.ceil(values.min() / step), values.max() / step)).tolist()
