"""Head against time, from both engines."""

from collections.abc import Iterator

import numpy as np

from ...solver import Result
from ...solver.base import Floats
from ...solver.results.peak_range import known_digits
from ...solver.studies.calibration import trace_points
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, Range, padded
from ..drawing.layout import rectangle
from ..text.calibration import gap_text
from ..view.chain import Chain
from ..view.plane import Plane
from ..view.scales import Axes, Scales
from .epure import ChainPoint, chain_points

_MOC, _MEASURED = Pen("ink", 1, "dashed"), Pen("accent", 1.2, "dotted")
_DENSE = 100  # surges travelled up and down, beyond which a history is a band


def history(plane: Plane, result: Result, chain: Chain, limits: Range | None = None) -> Figure:
    """Draw the history of each node on show. A pressure counts from the level of its node.

    Pass the épure's vertical `limits` to set the two side by side, where they can share that axis.
    """
    scales, names = plane.scales, chain.construction.network.nodes
    traces = scales.case.presentation.traces
    marks = [*_histories(plane, result, chain), *_extremes(scales, result, chain)]
    legend = [(names[node], Pen(plane.colour(node), 2)) for node in chain.nodes]
    reach = _shown_extremes(scales, result, chain)[..., ::2]
    for trace in traces:
        times, heads = trace_points(trace).T
        line = Line.history(scales.time.shown(times), scales.at(trace.at).shown(heads), _MEASURED)
        marks.append(Dots(line.points, _MEASURED, 2) if len(times) < 1500 else line)
        legend.append((gap_text(trace, result, scales), _MEASURED))
        reach = np.append(reach, line.points[:, 1])
    if result.moc:
        legend.append(("MOC", _MOC))
    x = 0.0, scales.time.shown(result.duration)
    y = padded(reach, 0.12, 0.25 + 0.12 * len(traces))
    if shares_axis(scales, chain):
        return Figure(Axis(scales.time.title, x), Axis(scales.up.title, limits or y), marks, legend)
    return Figure(Axis(scales.time.title, x), Axis(scales.at(names[0]).title, y), marks, legend)


def shares_axis(scales: Scales, chain: Chain) -> bool:
    """Whether the history can share the épure's axis, whose pressures count from one level."""
    nodes = [chain.construction.network.nodes[node] for node in chain.nodes]
    return scales.is_shared_by([*nodes, *(trace.at for trace in scales.case.presentation.traces)])


def point_in_history(scales: Scales, chain: Chain, spot: ChainPoint) -> Floats:
    at_node = scales.at(chain.construction.network.nodes[spot.node])
    return np.array((scales.time.shown(spot.time), at_node.shown(scales.up.si(spot.y))))


def history_cursor(plane: Plane, chain: Chain, time: float) -> list[Mark]:
    """A line at an instant, with a dot on the history of each node on show."""
    run, x = chain.construction, plane.scales.time.shown(time)
    marks: list[Mark] = [Line(np.array([(x, -1e12), (x, 1e12)]), Pen("accent", 1.5))]
    for node in chain.nodes:
        head = float(np.interp(time, run.times, run.heads[node]))
        point = np.array([(x, plane.scales.at(run.network.nodes[node]).shown(head))])
        marks += [Dots(point, Pen("paper"), 10), Dots(point, Pen(plane.colour(node)), 7)]
    return marks


def _histories(plane: Plane, result: Result, chain: Chain) -> Iterator[Mark]:
    time, run = plane.scales.time, chain.construction
    up = {node: plane.scales.at(run.network.nodes[node]) for node in chain.nodes}
    if len(chain.nodes) > 2:  # too many to tell apart in grey
        for node in chain.nodes:
            times = np.append(run.extremes[node, 1], np.linspace(0.1, 0.9, 9) * run.times[-1])
            heads = np.interp(times, run.times, run.heads[node])
            anchors = np.column_stack((time.shown(times), up[node].shown(heads)))
            yield Label(anchors, run.network.nodes[node], colour=plane.colour(node), size=12)
    swings = {n: np.abs(np.diff(run.heads[n])).sum() / (run.surge or 1) for n in chain.nodes}
    for node in sorted(chain.nodes, key=lambda node: -swings[node]):  # a dense one goes behind
        for engine, pen in zip(result.runs, (Pen(plane.colour(node), 2), _MOC), strict=False):
            if swings[node] > _DENSE:
                pen = pen._replace(width=1, opacity=0.55 if engine is run else 0.15)
            yield Line.history(time.shown(engine.times), up[node].shown(engine.heads[node]), pen)
    visited = chain_points(plane, chain)
    for node in chain.nodes:
        points = [point_in_history(plane.scales, chain, p) for p in visited if p.node == node]
        yield Dots(np.reshape(points, (-1, 2)), Pen(plane.colour(node)), 6)


def _shown_extremes(scales: Scales, result: Result, chain: Chain) -> Floats:
    """By run and by node on show: a row of `Extremes`, with its heads in the units shown there.

    After a collapse the highest head is the top of its range.
    """
    rows = np.array([run.extremes[chain.nodes] for run in (*result.runs, *result.other_grids)])
    for index, node in enumerate(chain.nodes):
        name = chain.construction.network.nodes[node]
        _, rows[:, index, 0], rows[:, index, 1] = result.highest_at(name)
        rows[:, index, ::2] = scales.at(name).shown(rows[:, index, ::2])
    return rows


def _extremes(scales: Scales, result: Result, chain: Chain) -> Iterator[Mark]:
    if chain.construction.surge <= 1e-6 * result.steady.scale:
        return
    reached = _shown_extremes(scales, result, chain)
    highest, lowest = reached[0, :, :2], reached[..., 2:].reshape(-1, 2)
    found = {"max": highest[highest[:, 0].argmax()], "min": lowest[lowest[:, 0].argmin()]}
    node = chain.construction.network.nodes[chain.nodes[highest[:, 0].argmax()]]
    low_end, top, _ = result.highest_at(node)
    for word, (value, time) in found.items():
        point, up = np.array([[scales.time.shown(time), value]]), scales.up
        text = up.text(up.si(value))
        if word == "max" and result.collapse is not None and low_end < top:
            least = scales.at(node).shown(low_end)
            of_low, of_high = known_digits(least, value)
            text = f"{up.number(up.si(least), of_low)} to {up.text(up.si(value), of_high)}"
            start, end = (scales.time.shown(t) for t in (result.collapse, result.duration))
            yield rectangle((start, least, end, value), Pen("ink", opacity=0.12))
        yield Dots(point, Pen("ink", 1.2), 10, "diamond", filled=False)
        yield Label(point, f"{word} {text}", required=True, key=word)


def probe_history(result: Result, node: str, axes: Axes, title: str, of_flow: bool) -> Figure:
    """The history at one node: of its head or pressure, or of the flow in a pipe there."""
    scales, pens = Scales(result.case, axes), (Pen("accent", 2), _MOC)
    up, pipe = scales.flow if of_flow else scales.at(node), result.case.pipes_at(node)[0].name
    histories = [run.flow(pipe, node) if of_flow else run.head(node) for run in result.runs]
    marks: list[Mark] = [
        Line.history(scales.time.shown(run.times), up.shown(values), pen)
        for run, values, pen in zip(result.runs, histories, pens, strict=True)
    ]
    lowest, highest = min(map(np.min, histories)), max(map(np.max, histories))
    legend = [(f"{title}: {up.number(lowest)} to {up.text(highest)}", pens[0]), ("MOC", _MOC)]
    x = (0.0, scales.time.shown(result.duration))
    y = padded([up.shown(lowest), up.shown(highest)], 0.1, 0.45)
    return Figure(Axis(scales.time.title, x), Axis(up.unit, y), marks, legend)
