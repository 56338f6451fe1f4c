"""Histories of devices (gas volume, level, lift or speed), of cavities, and of flows."""

from collections.abc import Callable, Iterator
from functools import partial
from operator import methodcaller

import numpy as np

from ...solver import Result
from ...solver.base import units
from ...solver.base.arrays import Floats
from ...solver.network.history import History
from ..drawing.figure import Axis, Figure, Label, Line, Mark, Pen, padded
from ..view.scales import Scale, Scales

_PENS = {"construction": Pen("series2", 2), "MOC": Pen("ink", 1, "dashed")}


def device_histories(
    result: Result, scales: Scales, cavities: int = 1
) -> Iterator[tuple[str, Figure]]:
    """A title and a figure for each device that has a history, and for the largest cavities."""
    for index, device in enumerate(element.device for element in result.steady.network.elements):
        if reading := device.reading:
            scale = scales.of(reading.name.replace("_", " ").capitalize(), reading.dimension)
            limits = {word: at for word, at in device.reading_limits().items() if at is not None}
            histories = [(run, run.record(index).readings) for run in result.runs]
            yield (
                f"{scale.name} of {device.name}",
                _figure(result, histories, scale, scales, limits),
            )
    for cavity in result.cavities[:cavities]:
        histories = [(run, own) for run in result.runs if (own := cavity.volumes(run)) is not None]
        if histories:
            small = ("gal", "L") if cavity.volume < 0.1 else ()
            spot, scale = cavity.spot, scales.of("Cavity", units.VOLUME, small)
            title = f"Cavity at {spot.node}" if spot.node else f"Cavities within {spot.pipe}"
            yield title, _figure(result, histories, scale, scales, {})


def flow_histories(result: Result, scales: Scales) -> dict[str, Callable[[], Figure]]:
    """A maker of each flow's figure by its title: for each device, and each end of each pipe."""
    word, found = scales.flow.name, {}

    def figure(flows: Callable[[History], Floats]) -> Figure:
        return _figure(result, [(run, flows(run)) for run in result.runs], scales.flow, scales, {})

    for index, element in enumerate(result.steady.network.elements):
        found[f"{word} of {element.device.name}"] = partial(figure, partial(_device_flows, index))
    for pipe in result.case.pipes:
        for node in (pipe.start, pipe.end):
            flows = methodcaller("flow", pipe.name, node)
            found[f"{word} in {pipe.whole} at {node}"] = partial(figure, flows)
    return found


def _device_flows(index: int, run: History) -> Floats:
    element, outflows = run.network.elements[index], run.draws[index]
    own = element.device.own_flows(outflows)
    return (
        own
        if own is not None
        else -outflows
        if element.device.in_line
        else outflows * element.site.sense
    )


def _figure(
    result: Result,
    histories: list[tuple[History, Floats]],
    scale: Scale,
    scales: Scales,
    limits: dict[str, float],
) -> Figure:
    marks: list[Mark] = []
    legend, end = [], scales.time.shown(result.duration)
    for run, values in histories:
        name = "MOC" if run is result.moc else "construction"
        marks.append(Line.history(scales.time.shown(run.times), scale.shown(values), _PENS[name]))
        legend.append((name, _PENS[name]))
    for word, limit in limits.items():
        level = scale.shown(limit)
        marks += [
            Line(np.array([(0, level), (end, level)]), Pen("danger", 1.2, "dotted")),
            Label(np.array([(0.9 * end, level), (0.1 * end, level)]), word, colour="danger"),
        ]
    reach = [*(f(values) for _, values in histories for f in (np.min, np.max)), *limits.values()]
    y = padded(scale.shown(np.array(reach)), 0.08, 0.2)
    return Figure(Axis(scales.time.title, (0, end)), Axis(scale.title, y), marks, legend)
