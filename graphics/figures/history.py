"""Head against time, from both engines."""

from collections.abc import Iterator

import numpy as np

from ...solver import Result
from ..chain import Chain
from ..figure import Axis, Dots, Figure, Label, Line, Mark, Pen, Range, padded
from ..plane import Plane
from ..scales import Axes, Scales
from ..traces import gap_text, measured
from .epure import spots

_MOC, _MEASURED = Pen("ink", 1, "dashed"), Pen("accent", 1.2, "dotted")
_DENSE = 100  # surges travelled up and down, beyond which a history is a band


def history(plane: Plane, result: Result, chain: Chain, limits: Range | None = None) -> Figure:
    """The nodes on show. Pass the plane's vertical limits to set the two side by side."""
    scales, names = plane.scales, chain.construction.network.nodes
    traces = scales.case.presentation.traces
    marks = [*_histories(plane, result, chain), *_extremes(scales, result, chain)]
    legend = [(names[node], Pen(plane.colour(node), 2)) for node in chain.nodes]
    reach = scales.up.shown(np.array([run.extremes[chain.nodes, ::2] for run in result.runs]))
    for trace in traces:
        times, heads = measured(trace).T
        line = Line.history(scales.time.shown(times), scales.up.shown(heads), _MEASURED)
        marks.append(Dots(line.points, _MEASURED, 2) if len(times) < 1500 else line)
        legend.append((gap_text(trace, result, scales), _MEASURED))
        reach = np.append(reach, line.points[:, 1])
    if result.moc:
        legend.append(("MOC", _MOC))
    x = 0.0, scales.time.shown(result.case.run.duration)
    y = limits or padded(reach, 0.12, 0.25 + 0.12 * len(traces))
    return Figure(Axis(scales.time.title, x), Axis(scales.up.title, y), marks, legend)


def _histories(plane: Plane, result: Result, chain: Chain) -> Iterator[Mark]:
    time, up, run = plane.scales.time, plane.scales.up, chain.construction
    if len(chain.nodes) > 2:  # too many to tell apart in grey
        for node in chain.nodes:
            times = np.append(run.extremes[node, 1], np.linspace(0.1, 0.9, 9) * run.times[-1])
            heads = np.interp(times, run.times, run.heads[node])
            anchors = np.column_stack((time.shown(times), up.shown(heads)))
            yield Label(anchors, run.network.nodes[node], colour=plane.colour(node), size=12)
    swings = {n: np.abs(np.diff(run.heads[n])).sum() / (run.surge or 1) for n in chain.nodes}
    for node in sorted(chain.nodes, key=lambda node: -swings[node]):  # a dense one goes behind
        for engine, pen in zip(result.runs, (Pen(plane.colour(node), 2), _MOC), strict=False):
            if swings[node] > _DENSE:
                pen = pen._replace(width=1, opacity=0.55 if engine is run else 0.15)
            yield Line.history(time.shown(engine.times), up.shown(engine.heads[node]), pen)
    visited = spots(plane, chain)
    for node in chain.nodes:
        own = [(time.shown(spot.time), spot.y) for spot in visited if spot.node == node]
        yield Dots(np.array(own).reshape(-1, 2), Pen(plane.colour(node)), 6)


def _extremes(scales: Scales, result: Result, chain: Chain) -> Iterator[Mark]:
    if chain.construction.surge <= 1e-6 * result.steady.scale:
        return
    highest, lowest = np.hsplit(result.leading.extremes[chain.nodes], 2)
    found = {"max": highest[highest[:, 0].argmax()], "min": lowest[lowest[:, 0].argmin()]}
    for word, (head, time) in found.items():
        point = np.array([[scales.time.shown(time), scales.up.shown(head)]])
        yield Dots(point, Pen("ink", 1.2), 10, "diamond", filled=False)
        yield Label(point, f"{word} {scales.up.text(head)}", required=True, key=word)


def earlier_history(scales: Scales, chain: Chain) -> list[Line]:
    """That of a pinned result."""
    run, pen = chain.construction, Pen("muted", 1.4, opacity=0.49)
    times = scales.time.shown(run.times)
    return [Line.history(times, scales.up.shown(run.heads[n]), pen) for n in chain.nodes]


def probe_history(result: Result, node: str, axes: Axes, title: str) -> Figure:
    """That of one node, in its own pressure."""
    scales, pens = Scales(result.case, axes), (Pen("accent", 2), _MOC)
    up, (highest, _, lowest, _) = scales.at(node), result.leading.nodes[node]
    marks: list[Mark] = [
        Line.history(scales.time.shown(run.times), up.shown(run.head(node)), pen)
        for run, pen in zip(result.runs, pens, strict=True)
    ]
    legend = [(f"{title}: {up.number(lowest)} to {up.text(highest)}", pens[0]), ("MOC", _MOC)]
    x = (0.0, scales.time.shown(result.case.run.duration))
    y = padded([up.shown(lowest), up.shown(highest)], 0.1, 0.45)
    return Figure(Axis(scales.time.title, x), Axis(up.unit, y), marks, legend)
