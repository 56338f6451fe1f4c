"""The bands on the profile within which the ranges of the uncertain inputs move the envelopes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...solver.base import Floats
from ...solver.studies.whole_design import WholeDesign
from ..drawing.figure import Area, Dots, Figure, Label, Line, Mark, Pen, padded
from ..text.criteria import CriterionRow
from ..view.route import Route
from .design_profile import EnvelopeOnRoute

_COLOURS = "series1", "series0"
_TINT = 0.25


def with_range_bands(figure: Figure, design: WholeDesign, route: Route) -> Figure:
    """Add the bands to a profile. Its axis changes only if they would leave it."""
    if not (band := design.band):
        return figure
    along = EnvelopeOnRoute(design.envelope, route)
    bands = [[along.points(edge) for edge in side] for side in band]
    heights = np.vstack([edge for side in bands for edge in side])[:, 1]
    if not (len(heights) and np.isfinite(heights).all()):
        return figure
    behind = [
        mark for side, colour in zip(bands, _COLOURS, strict=True) for mark in _band(side, colour)
    ]
    legend = [("within the ranges", Pen(_COLOURS[0], 8, opacity=_TINT))]
    figure = figure.with_more(behind, _failures(figure, design, route), legend)
    (low, high), (least, most) = figure.y.limits, padded(heights, 0.03, 0.12)
    if least < low or most > high:
        least, most = padded(heights, 0.08, 0.28)
        return replace(figure, y=replace(figure.y, limits=(min(low, least), max(high, most))))
    return figure


def _band(edges: list[Floats], colour: str) -> Iterator[Mark]:
    mild, severe = edges
    yield Area(np.vstack((severe, mild[::-1])), Pen(colour, opacity=_TINT))
    yield Line(severe, Pen(colour, 0.8, opacity=0.55))


def _failures(figure: Figure, design: WholeDesign, route: Route) -> Iterator[Mark]:
    """Mark what fails only within the ranges, unless the profile has a label for it already."""
    assert design.ranges
    labelled = {mark.key for mark in figure.marks if isinstance(mark, Label)}
    colour = "danger" if design.ranges.binds else "caution"
    for scenario, found, corner, _ in design.ranges.failures:
        result = design.ranges.study.scenarios[scenario].results[corner]
        head = found.value.value if found.bound and found.value else 0.0
        point = found.spot and route.for_result(result).on_pipe(found.spot, head)
        if point is not None and found.name not in labelled:
            title, _, value, *_ = CriterionRow(found, "", route.scales.for_case(result.case)).cells
            text = f"{title} fails within the ranges" + f": {value}" * bool(value)
            yield Dots(point, Pen(colour, 2), 9, "cross")
            yield Label(point, text, colour=colour, size=12.5, required=True, key=found.name)
