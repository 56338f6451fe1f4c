"""The highest and the lowest head of a line against the parameter that is being sized."""

from collections.abc import Iterator

import numpy as np

from ...solver.base import Floats
from ...solver.base.units import LENGTH
from ...solver.case.uncertain_inputs import varies
from ...solver.studies.sizing import Sizing
from ...solver.studies.sizing_trials import Trial
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, padded
from ..drawing.geometry import runs_where
from ..drawing.layout import rectangle
from ..text.prose import sentence
from ..text.sizing import head_scales
from ..view.scales import Scales, scale_of

_NEAR = 3  # the factor to each side of the answer that the close view shows
_HIGHEST, _LOWEST = Pen("series1", 2), Pen("series0", 2)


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
    across, is_logarithmic = (
        scale_of(sizing.parameter, scales.axes.system),
        is_wide and not is_close,
    )
    up, other = head_scales(sizing.bounds, scales)
    names = "Highest", "Lowest"
    if up != other:
        names, up = (f"Highest {up.name}", f"Lowest {other.name}"), scales.of("head", LENGTH)

    def along_axis(*trials: Trial) -> Floats:
        shown = across.shown(np.array([trial.value for trial in trials]))
        return np.log10(shown) if is_logarithmic else shown

    x = along_axis(*curve)
    heads = up.shown(np.array([trial.reach or (np.nan, np.nan) for trial in curve]))
    limits = [up.shown(limit.head) for limit in (sizing.bounds.upper, sizing.bounds.lower) if limit]
    x_range, y_range = padded(x, 0.04, 0.04), padded([*heads[~np.isnan(heads)], *limits], 0.1, 0.16)

    marks: list[Mark] = []
    is_only_as_entered = not sizing.parameter.case.uncertainty and varies(sizing.parameter.case)
    for passing in runs_where(x, np.array([trial.passes for trial in curve])):
        band = passing[0], y_range[0], passing[-1], y_range[1]
        marks.append(rectangle(band, Pen("muted" if is_only_as_entered else "good", opacity=0.1)))
    for limit in limits:
        ends = np.array([(x_range[0], limit), (x_range[1], limit)])
        text = f"limit, {up.text(up.si(limit))}"
        marks.append(Line(ends, Pen("danger", 1.2, "dashed")))
        marks.append(Label(np.linspace(ends[1], ends[0], 8)[1:-1], text, colour="danger", size=12))
    for side, pen in zip(heads.T, (_HIGHEST, _LOWEST), strict=True):
        marks += _trace(np.column_stack((x, side)), curve, pen)

    over, under = best.excesses
    spot = np.array([(along_axis(best)[0], up.shown(best.reach[int(under > over)]))])
    text = "best, " * (not sizing.answer) + scales.say(sizing.measure(best.value))
    marks += [Dots(spot, Pen("ink"), 10, "diamond"), Label(spot, text, size=14, required=True)]
    axes = Axis(across.title, x_range, is_logarithmic), Axis(sentence(up.title), y_range)
    return Figure(*axes, marks, [(names[0], _HIGHEST), (names[1], _LOWEST)])


def _trace(points: Floats, curve: list[Trial], pen: Pen) -> Iterator[Mark]:
    """One side's curve. It breaks where there is no run, and a cross marks a trial with a fault."""
    is_run = ~np.isnan(points[:, 1])
    is_faulty = np.array([bool(trial.fault) for trial in curve])
    yield from (Line(run, pen) for run in runs_where(points, is_run) if len(run) > 1)
    if (sound := points[~is_faulty]).size:
        yield Dots(sound, Pen(pen.colour), 4)
    if (faulty := points[is_run & is_faulty]).size:
        yield Dots(faulty, Pen("danger"), 8, "cross")
