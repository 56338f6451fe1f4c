"""Histories of devices (gas volume, level, lift or speed), of cavities, and of flows."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from operator import methodcaller
from typing import NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base import Floats, Measure
from ...solver.curves.schedule import Schedule
from ...solver.network.history import History
from ...solver.schema.fields import kind_of
from ...solver.schema.schedule import ScheduleOf
from ..drawing.figure import Axis, Figure, Label, Line, Mark, Pen, padded
from ..text.prose import sentence
from ..view.scales import Scale, Scales, key_words
from .firings import firing_marks

_PENS = {"construction": Pen("series2", 2), "MOC": Pen("ink", 1, "dashed")}


class HistoryFigure(NamedTuple):
    device: str | None
    """The name of the device whose history it is, if it is a device's."""
    draw: Callable[[], Figure]


def reading_histories(
    result: Result, scales: Scales, cavities: int = 1
) -> dict[str, HistoryFigure]:
    """By title: each device's reading and what its controls did, and the largest cavities."""
    found = {}
    for index, device in enumerate(element.device for element in result.steady.network.elements):
        if reading := device.reading:
            scale = scales.of(sentence(scales.say(reading)), reading.dimension)
            limits = {limit.code: limit.value for limit in device.limits if limit.value is not None}
            draw = partial(_figure, result, scales, scale, partial(_readings, index), limits)
            found[f"{scale.name} of {device.name}"] = HistoryFigure(device.name, draw)
        for scale, values_in in _settings(result, scales, index):
            draw = partial(_figure, result, scales, scale, values_in, {})
            found.setdefault(f"{scale.name} of {device.name}", HistoryFigure(device.name, draw))
    for cavity in result.cavities[:cavities]:
        if any(cavity.volumes(run) is not None for run in result.runs):
            spot, scale = cavity.spot, scales.wording.scale_for(Measure.volume(cavity.volume))
            title = f"Cavity at {spot.node}" if spot.node else f"Cavities within {spot.pipe}"
            draw = partial(
                _figure, result, scales, replace(scale, name="Cavity"), cavity.volumes, {}
            )
            found[title] = HistoryFigure(None, draw)
    return found


def flow_histories(result: Result, scales: Scales) -> dict[str, HistoryFigure]:
    """By title: the flow of each device, and at each end of each pipe."""
    word, found, figure = scales.flow.name, {}, partial(_figure, result, scales, scales.flow)
    for index, device in enumerate(element.device for element in result.steady.network.elements):
        draw = partial(figure, partial(_device_flows, index), {})
        found[f"{word} of {device.name}"] = HistoryFigure(device.name, draw)
    for pipe in result.case.pipes:
        for node in (pipe.start, pipe.end):
            draw = partial(figure, methodcaller("flow", pipe.name, node), {})
            found[f"{word} in {pipe.whole} at {node}"] = HistoryFigure(None, draw)
    return found


def _settings(
    result: Result, scales: Scales, index: int
) -> Iterator[tuple[Scale, Callable[[History], Floats]]]:
    """What a device's controls did: the setting that they moved, and the schedules they started."""
    element = result.steady.network.elements[index]
    device = element.device
    if setting := device.controlled:
        scale = scales.of(sentence(scales.say(setting)), setting.dimension)
        yield scale, lambda run: run.settings[index]
    for key, schedule in device.schedules.items() if device.when else ():
        if schedule.moves and isinstance(kind := kind_of(type(device), key), ScheduleOf):
            title = sentence(key_words(key, scales.wording))
            scale = scales.of(title, kind.quantity.at(element.site).dimension)
            yield scale, partial(_as_started, schedule, index)


def _as_started(schedule: Schedule, index: int, run: History) -> Floats:
    return schedule.at((run.times - run.origin(index)).clip(min=0))


def _readings(index: int, run: History) -> Floats:
    return run.record(index).readings


def _device_flows(index: int, run: History) -> Floats:
    element, outflows = run.network.elements[index], run.outflows[index]
    if machine := element.device.pumping or element.device.generating:
        return machine.flows(outflows)
    return -outflows if element.device.in_line else outflows * element.site.sense


def _figure(
    result: Result,
    scales: Scales,
    scale: Scale,
    values_in: Callable[[History], Floats | None],
    limits: Mapping[str, float],
) -> Figure:
    histories = [(run, values) for run in result.runs if (values := values_in(run)) is not None]
    marks: list[Mark] = []
    legend, end = [], scales.time.shown(result.duration)
    for run, values in histories:
        name = "MOC" if run is result.moc else "construction"
        marks.append(Line.history(scales.time.shown(run.times), scale.shown(values), _PENS[name]))
        legend.append((name, _PENS[name]))
    for word, limit in limits.items():
        level = scale.shown(limit)
        marks.append(Line(np.array([(0, level), (end, level)]), Pen("danger", 1.2, "dotted")))
        anchors = np.array([(0.9 * end, level), (0.1 * end, level)])
        marks.append(Label(anchors, word, colour="danger"))
    reach = [*(f(values) for _, values in histories for f in (np.min, np.max)), *limits.values()]
    y = padded(scale.shown(np.array(reach)), 0.08, 0.2)
    marks += firing_marks(result.leading, scales, y)
    return Figure(Axis(scales.time.title, (0, end)), Axis(scale.title, y), marks, legend)
