"""Other scenarios, laid over the épure, the history and the profile of one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...solver import Result
from ..drawing.figure import Dash, Dots, Figure, Label, Line, Mark, Paths, Pen, Range, padded
from ..drawing.palette import series
from ..text import summary
from ..view.chain import Chain
from ..view.choices import View
from ..view.plane import Plane
from ..view.route import Route
from ..view.route_choice import RouteSteps
from ..view.scales import Scales
from .characteristics import resting_curve
from .epure import swept
from .profile_labels import extreme_label
from .wave_paths import paths

_DASHES: tuple[Dash, ...] = ("dash-dot", "long", "dotted", "dashed")
_COLOURS = series(3), series(4), "accent", series(5), "muted"  # never green, which says "safe"
_LEGEND_ROW = 0.07  # of the vertical axis


@dataclass(frozen=True, eq=False)
class OverlaidScenario:
    """Another scenario's result, to be laid over a figure."""

    name: str
    result: Result

    _chains: dict[RouteSteps, Chain] = field(default_factory=dict, repr=False)

    def chain(self, plane: Plane) -> Chain | None:
        """The scenario's chain, along the route of `plane`."""
        steps = plane.route_steps
        if (run := self.result.construction) and steps not in self._chains:
            clock = Scales(self.result.case, View().axes).time
            self._chains[steps] = Chain(run, View(), clock, steps)
        return self._chains.get(steps)


def over_epure(figure: Figure, plane: Plane, others: Sequence[OverlaidScenario]) -> Figure:
    """Add the other scenarios' lines, and those of their curves that differ from the figure's."""
    marks: list[Mark] = []
    for other, pen in _with_pens(others):
        its_plane = plane.for_scenario(other.result)
        own, its = plane.scales, its_plane.scales
        shared = own.case.devices if (own.across, own.up) == (its.across, its.up) else ()
        for index, element in enumerate(its_plane.network.elements):
            if element.device not in shared and not element.device.is_implicit:
                curve = resting_curve(its_plane, index, other.result.steady)[1]
                marks.append(Line(curve, pen._replace(width=2)))
        if chain := other.chain(its_plane):
            lines = paths(its_plane, chain, chain.legs_in_full)
            marks.append(Paths(lines, pen._replace(width=1.1), arrows=False))
    return figure.with_more(marks, [], [(other.name, pen) for other, pen in _with_pens(others)])


def epure_limits(
    limits: tuple[Range, Range], plane: Plane, others: Sequence[OverlaidScenario]
) -> tuple[Range, Range]:
    """Widen the épure's limits to hold the other scenarios' runs too."""
    planes = {other: plane.for_scenario(other.result) for other in others}
    corners = [swept(its, chain) for other, its in planes.items() if (chain := other.chain(its))]
    if not corners:
        return limits
    x, y = np.vstack(corners).T
    return _union(limits[0], padded(x, 0.1, 0.1)), _union(limits[1], padded(y, 0.1, 0.16))


def over_history(
    figure: Figure,
    scales: Scales,
    nodes: list[str],
    others: Sequence[OverlaidScenario],
    is_free: bool,
) -> Figure:
    """Add the other scenarios at the nodes that move. The vertical axis grows if it `is_free`."""
    lines, legend = [], []
    for other, pen in _with_pens(others):
        run, elevations = other.result.leading, other.result.case.elevations
        shared = [node for node in nodes if node in elevations]
        for node in [node for node in shared if np.ptp(run.head(node)) > 1e-6] or shared:
            up = scales.at(node)
            if scales.axes.up == "pressure" and up.unit:
                up = replace(up, zero=elevations[node])
            times, heads = scales.time.shown(run.times), up.shown(run.head(node))
            lines.append(Line.history(times, heads, pen._replace(width=1.1)))
        peak = summary.extreme_value(other.result, scales, "max")[0]
        legend.append((f"{other.name}: max {peak}", pen))
    figure = figure.with_more(lines, [], legend)
    if not lines:
        return figure
    end = max(float(line.points[-1, 0]) for line in lines)
    figure = replace(figure, x=replace(figure.x, limits=_union(figure.x.limits, (0, end))))
    return _with_room_for(figure, lines, len(others)) if is_free else figure


def over_profile(figure: Figure, route: Route, others: Sequence[OverlaidScenario]) -> Figure:
    """Add the other scenarios' envelopes, with their extremes of pressure."""
    lines: list[Line] = []
    words: list[Mark] = []
    for other, pen in _with_pens(others):
        result, its_route = other.result, route.for_result(other.result)
        lines += [Line(envelope, pen) for envelope in its_route.envelopes(result)]
        for which, extreme in zip(summary.SIDES, result.extremes[:2], strict=True):
            point = its_route.on_pipe(extreme.spot, extreme.head)
            if point is not None and len(others) <= 2:
                text = extreme_label(result, route, which)
                words.append(Dots(point, Pen(pen.colour, 1.2), 10, "diamond", filled=False))
                words.append(Label(point, text, colour=pen.colour, key=f"{other.name} {which}"))
    figure = figure.with_more(lines, words, [(each.name, pen) for each, pen in _with_pens(others)])
    return _with_room_for(figure, lines, len(others)) if lines else figure


def _with_pens(others: Sequence[OverlaidScenario]) -> Iterator[tuple[OverlaidScenario, Pen]]:
    for rank, other in enumerate(others):
        yield other, Pen(_COLOURS[rank % len(_COLOURS)], 1.6, _DASHES[rank % len(_DASHES)])


def _with_room_for(figure: Figure, lines: list[Line], count: int) -> Figure:
    low, high = figure.y.limits
    values = np.append(np.vstack([line.points for line in lines])[:, 1], (low + high) / 2)
    needed = padded(values, 0.12, 0.2 + _LEGEND_ROW * (1 + count // 3))
    return replace(figure, y=replace(figure.y, limits=_union((low, high), needed)))


def _union(one: Range, other: Range) -> Range:
    return min(one[0], other[0]), max(one[1], other[1])
