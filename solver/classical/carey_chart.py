"""Carey's charts of the closing and opening coefficients, computed with the orifice's true law."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from ..base import Floats
from ..base.progress import Progress, as_part_of, silent
from ..base.units import rounded
from ..case.draft import Draft
from ..case.validation import validate
from ..solving import Plan, solve
from ..solving.duration import PERIODS_WATCHED
from ..verdict.result import Result
from .carey import Setting

_POINTS = 25  # along each side of a chart
_REACHES = 4  # in each section
_CHARTS_KEPT = 32
_HEAD = 100.0  # m

_charts: dict[object, Floats] = {}


@dataclass(frozen=True, eq=False)
class CareyChart:
    setting: Setting
    closing: bool
    reflections: Floats
    """The values of μ, which are also those of ν."""
    coefficients: Floats
    """N or S, indexed by μ and then, with three sections, by ν."""
    present: float
    """The coefficient of the setting itself."""


def carey_chart(setting: Setting, closing: bool, progress: Progress = silent) -> CareyChart:
    """The chart for the setting's load, rounded to three digits. Each chart is computed once."""
    low = max(min(0.0, math.floor(10 * min(setting.reflections)) / 10), -0.99)
    reflections = np.linspace(low, 0.9 if max(setting.reflections) < 0.88 else 0.99, _POINTS)
    rough = setting._replace(load=rounded(setting.load, 3))
    key = rough.load, setting.sections, closing, low, reflections[-1]
    if key not in _charts:
        line = _ModelLine(rough, closing, progress)
        places = list(itertools.product(reflections.tolist(), repeat=setting.sections - 1))
        values = [line.coefficient(place, n / len(places)) for n, place in enumerate(places)]
        if len(_charts) >= _CHARTS_KEPT:
            del _charts[next(iter(_charts))]
        _charts[key] = np.reshape(values, [_POINTS] * (setting.sections - 1))
    present = _ModelLine(setting, closing, progress).coefficient(setting.reflections, 1.0)
    return CareyChart(setting, closing, reflections, _charts[key], present)


class _ModelLine:
    """A line with θ = 1 s, whose valve takes 2L/a over its stroke and whose impedances can be set.

    Without friction the steady state does not depend on them, so it is found only once.
    """

    def __init__(self, setting: Setting, closing: bool, progress: Progress) -> None:
        count, self._unit = setting.sections, 2 * setting.load * _HEAD
        self._closing, self._progress = closing, progress
        if closing:
            watched = 2 * PERIODS_WATCHED * count
            runs = [([[0, n / count], [n, 0]], n + watched) for n in range(1, count + 1)]
        else:
            runs = [([[0.0, 0.0], [count, 1.0]], count)]
        self._starts = [self._steady(count, opening, duration) for opening, duration in runs]

    def coefficient(self, reflections: tuple[float, ...], done: float) -> float:
        report = as_part_of(self._progress, "Carey's chart", lambda: done)
        factors, heads = np.cumprod([1, *Setting(reflections, 0).ratios]).tolist(), []
        for known in self._starts:
            state = known.steady
            pipes = tuple(
                pipe._replace(impedance=pipe.impedance * factor)
                for pipe, factor in zip(state.network.pipes, factors, strict=True)
            )
            start = replace(state, network=replace(state.network, pipes=pipes))
            plan = Plan.trial(replace(known, steady=start))
            outlet = solve(known.case, plan, report).leading.nodes["0"]
            heads.append(outlet.max_head if self._closing else outlet.min_head)
        return (max(heads) - _HEAD) / self._unit

    def _steady(self, count: int, opening: list[list[float]], duration: float) -> Result:
        wave_speed, gravity = 1000.0, 9.81
        section = {"length": wave_speed / 2, "diameter": 1, "wave_speed": wave_speed}
        pipes = [
            {"name": str(n), "from": str(n + 1), "to": str(n), "friction_factor": 0, **section}
            for n in range(count)
        ]
        flow = self._unit * gravity * math.pi / 4 / wave_speed
        law = {"rated_flow": flow, "rated_head": _HEAD, "opening": opening}
        devices = [
            {"name": "lake", "kind": "reservoir", "at": str(count), "head": _HEAD},
            {"name": "gate", "kind": "valve", "at": "0", **law},
        ]
        run = {"gravity": gravity, "cavitation": False}
        run |= {"duration": duration, "reaches": _REACHES * count}
        data = {"format": 1, "run": run, "pipe": pipes, "device": devices}
        return solve(validate(Draft(data)), Plan.steady())
