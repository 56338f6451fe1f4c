"""The highest and the lowest head of a line against the parameter that is being sized."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...solver.base import Floats
from ...solver.base.units import LENGTH
from ...solver.studies.sizing import Sizing
from ...solver.studies.sizing_trials import Trial
from ..drawing.figure import Area, Axis, Dots, Figure, Label, Line, Mark, Pen, Range, padded
from ..drawing.geometry import runs_where
from ..text.prose import sentence
from ..text.sizing import head_scales, value_text
from ..view.scales import Scale, Scales, scale_of

_NEAR = 3  # the factor to each side of the answer that the close view shows
_HIGHEST, _LOWEST = Pen("series1", 2), Pen("series0", 2)


@dataclass(frozen=True)
class _ParameterAxis:
    scale: Scale
    is_logarithmic: bool

    def of(self, *values: float) -> Floats:
        shown = self.scale.shown(np.array(values))
        return np.log10(shown) if self.is_logarithmic else shown


def has_a_close_view(sizing: Sizing) -> bool:
    return bool(sizing.answer and sizing.span.is_logarithmic and not sizing.smallest_will_do)


def sizing_curve(sizing: Sizing, scales: Scales, whole: bool = False) -> Figure | None:
    """Draw the trials near the answer, or over the `whole` range. None if no value gives a run."""
    best, curve = sizing.best, sizing.curve
    if not best or not best.reach:
        return None
    if is_close := has_a_close_view(sizing) and not whole:
        curve = [trial for trial in curve if 1 / _NEAR <= trial.value / best.value <= _NEAR]
    is_wide = sizing.span.is_logarithmic and curve[-1].value > 20 * curve[0].value
    across = _ParameterAxis(scale_of(sizing.parameter), is_wide and not is_close)
    up, other = head_scales(sizing.bounds, scales)
    names = "Highest", "Lowest"
    if up != other:
        names, up = (f"Highest {up.name}", f"Lowest {other.name}"), scales.of("head", LENGTH)

    x = across.of(*(trial.value for trial in curve))
    heads = up.shown(np.array([trial.reach or (np.nan, np.nan) for trial in curve]))
    limits = [up.shown(limit.head) for limit in (sizing.bounds.upper, sizing.bounds.lower) if limit]
    x_range, y_range = padded(x, 0.04, 0.04), padded([*heads[~np.isnan(heads)], *limits], 0.1, 0.16)

    marks: list[Mark] = list(_passing_bands(curve, x, y_range))
    for limit in limits:
        ends = np.array([(x_range[0], limit), (x_range[1], limit)])
        text = f"limit, {up.text(up.si(limit))}"
        marks += [
            Line(ends, Pen("danger", 1.2, "dashed")),
            Label(np.linspace(ends[1], ends[0], 8)[1:-1], text, colour="danger", size=12),
        ]
    for side, pen in zip(heads.T, (_HIGHEST, _LOWEST), strict=True):
        marks += _trace(np.column_stack((x, side)), curve, pen)

    over, under = best.excesses
    spot = np.array([(across.of(best.value)[0], up.shown(best.reach[int(under > over)]))])
    text = "best, " * (not sizing.answer) + value_text(sizing, scales, best.value)
    marks += [Dots(spot, Pen("ink"), 10, "diamond"), Label(spot, text, size=14, required=True)]
    return Figure(
        Axis(across.scale.title, x_range, across.is_logarithmic),
        Axis(sentence(up.title), y_range),
        marks,
        [(names[0], _HIGHEST), (names[1], _LOWEST)],
    )


def _passing_bands(curve: list[Trial], x: Floats, y: Range) -> Iterator[Area]:
    """A band over each range of values that pass."""
    for stretch in runs_where(x, np.array([trial.passes for trial in curve])):
        left, right = stretch[[0, -1]]
        corners = (left, y[0]), (right, y[0]), (right, y[1]), (left, y[1])
        yield Area(np.array(corners), Pen("good", opacity=0.1))


def _trace(points: Floats, curve: list[Trial], pen: Pen) -> Iterator[Mark]:
    """One side's curve. It breaks where there is no run, and a cross marks a trial with a fault."""
    is_run = ~np.isnan(points[:, 1])
    is_faulty = np.array([bool(trial.fault) for trial in curve])
    yield from (Line(stretch, pen) for stretch in runs_where(points, is_run) if len(stretch) > 1)
    if (sound := points[~is_faulty]).size:
        yield Dots(sound, Pen(pen.colour), 4)
    if (faulty := points[is_run & is_faulty]).size:
        yield Dots(faulty, Pen("danger"), 8, "cross")
