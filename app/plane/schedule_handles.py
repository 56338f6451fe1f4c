"""A schedule on the timeline, and its handles."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Self

import numpy as np

from ...graphics.view.scales import Scale, unit_on_show
from ...solver.base import Floats, Place, units
from ...solver.case.draft import Draft
from ...solver.curves.periodic import Sine
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device
from ...solver.network.history import History
from ...solver.schema.fields import Quantity, kind_of
from ...solver.schema.schedule import INSTANT, ScheduleOf
from ...solver.schema.written_values import rewritten, value_unit
from ..document.workspace import Selection, Workspace
from ..editing.schedules import as_rows, form_of, rows_key
from .handles import EditableCurve, Grip, Handles

_MOST_CYCLES = 600  # of a sine, that are drawn


@dataclass(frozen=True)
class PlottedSchedule:
    """One schedule of one device on the timeline, in the unit on show."""

    workspace: Workspace
    index: int
    key: str

    @classmethod
    def on_show(cls, workspace: Workspace) -> list[Self]:
        """The schedules to plot. The first is the one to edit.

        That is the selected device's, or else one that moves, or else the last. Up to three others
        follow, if they move and share its unit.
        """
        devices = reversed(list(enumerate(workspace.case.devices)))
        every = [cls(workspace, i, key) for i, device in devices for key in device.schedules]
        every.sort(key=lambda s: (s.device is not workspace.device, not s.is_active, s.is_steered))
        return every[:1] + [s for s in every[1:4] if s.is_active and s.scale == every[0].scale]

    @property
    def is_steered(self) -> bool:
        """Whether a regulator or a governor has taken this schedule over."""
        return bool(self.device.controlled and self.device.controlled.name == self.key)

    @property
    def is_active(self) -> bool:
        is_operated = any(each.key == self.key for each in self.device.operations)
        return self.schedule.moves or self.is_steered or is_operated

    @cached_property
    def origin(self) -> float:
        """The time (s) of the run from which the schedule counts. It is 0 until a trigger fires."""
        return 0.0 if self.never_starts or not self._run else self._run.origin(self.index)

    @property
    def never_starts(self) -> bool:
        return bool(self._run and self._run.origin(self.index) == math.inf)

    @cached_property
    def _run(self) -> History | None:
        """The latest run. A schedule has no effect on its own trigger, so an older one will do."""
        result = self.workspace.result
        has_device = result and result.runs and self.index < len(result.case.devices)
        return result.leading if result and has_device else None

    @property
    def name(self) -> str:
        return f"{self.workspace.case.wording.term(self.key)} of {self.device.name}"

    @property
    def colour(self) -> str:
        plane = self.workspace.plane
        return plane.colour(plane.network.elements[self.index].node)

    @property
    def rows(self) -> Floats:
        """The schedule's times and values, in the units of the axes."""
        return self._shown(self.origin + self.schedule.times, self.schedule.values)

    @property
    def path(self) -> Floats:
        """The schedule as a polyline. A pump's speed ends where the pump trips."""
        schedule, rows = self.schedule, self.rows
        if isinstance(schedule, Sine):
            times, values = _outline_of(schedule, 1.05 * self.workspace.duration)
            rows = self._shown(self.origin + times, values)
        elif schedule.exponent != 1 and schedule.times[0] < schedule.times[1]:
            times = np.linspace(schedule.times[0], schedule.times[1], 60)
            rows = self._shown(self.origin + times, schedule.at(times))
        end = self.workspace.scales.time.shown(2 * self.workspace.duration)
        path = np.vstack(((0, rows[0, 1]), rows, (max(end, rows[-1, 0]), rows[-1, 1])))
        if self._trip_time is None:
            return path
        tripped = np.array([self._trip_time])
        last = self._shown(self.origin + tripped, schedule.at(tripped))
        return np.vstack((path[path[:, 0] <= last[0, 0]], last))

    @cached_property
    def outcome(self) -> Floats:
        """The setting that the run computed, under a control or after a trip. It may be empty."""
        run = self._run if self.workspace.live.is_current else None
        if run and self.is_steered:
            return self._shown(run.times, run.settings[self.index])
        if run and self.never_starts:
            return self._shown(run.times[[0, -1]], np.full(2, self.schedule.first))
        if self._trip_time is None or not run:
            return np.empty((0, 2))
        speeds = run.record(self.index).readings
        return self._shown(run.times, speeds)[run.times >= self.origin + self._trip_time]

    @property
    def _trip_time(self) -> float | None:
        pumping = self.device.pumping
        return pumping.trip_time if pumping and self.key == "speed" else None

    @property
    def in_view(self) -> list[float]:
        """The values that the axis must span. For a fraction they include 0 and 1."""
        usual = [0, self.scale.shown(1.0)] if self.quantity.dimension is units.RATIO else []
        speeds = self.outcome[:, 1]
        return [*usual, *self.rows[:, 1], *([speeds.min(), speeds.max()] if len(speeds) else [])]

    @property
    def device(self) -> Device:
        return self.workspace.case.devices[self.index]

    @property
    def schedule(self) -> Schedule:
        return self.device.schedules[self.key]

    @property
    def place(self) -> Place:
        return "device", self.index, self.key

    @property
    def written(self) -> Any:
        return self.workspace.case.draft.get(self.place)

    @property
    def quantity(self) -> Quantity:
        kind = kind_of(type(self.device), self.key)
        assert isinstance(kind, ScheduleOf)
        return kind.quantity

    @property
    def scale(self) -> Scale:
        site, system = self.workspace.case.site_of(self.device), self.workspace.view.axes.system
        unit = unit_on_show(value_unit(self.written), self.quantity, site, system)
        return Scale("", unit, *self.quantity.conversion(unit, site))

    @property
    def per_written(self) -> float:
        """How many of the unit on show make one of the unit in which the schedule is written."""
        site = self.workspace.case.site_of(self.device)
        return self.quantity.conversion(value_unit(self.written), site)[0] / self.scale.size

    @property
    def floor(self) -> float:
        """The least value that the schedule may take."""
        return -math.inf if self.quantity.sign == "any" else 0.0

    def _shown(self, times: Floats, values: Floats) -> Floats:
        return np.column_stack((self.workspace.scales.time.shown(times), self.scale.shown(values)))

    def with_rows(self, rows: Floats) -> Draft:
        """The draft with these rows of seconds, and of values in the unit on show."""
        written = as_rows(rows / (1, self.per_written), value_unit(self.written))
        return self.workspace.case.draft.set(self.place, written)


def add_handles(plotted: PlottedSchedule, handles: Handles) -> None:
    owner, name = Selection("device", plotted.device.name), f"the {plotted.name}"
    rows, colour = plotted.rows, plotted.colour
    if isinstance(sine := plotted.schedule, Sine):
        space, origin = plotted.workspace, plotted.origin
        for key, time, value in _grips_of(sine, max(space.duration - origin, 0)):
            point = np.array((space.scales.time.shown(origin + time), plotted.scale.shown(value)))
            through = partial(_sine, plotted, key, time * sine.frequency)
            handles.grips.append(Grip(owner, f"Set the {key} of {name}", point, through, colour))
        return
    if form_of(plotted.written) == "Power law":
        middle = np.array((rows[:, 0].mean(), np.interp(rows[:, 0].mean(), *plotted.path.T)))
        for part, point in (("start", rows[0]), ("end", rows[1]), ("bend", middle)):
            through = partial(_power_law, plotted, part)
            handles.grips.append(Grip(owner, f"Move the {part} of {name}", point, through, colour))
        return
    scale = np.array((plotted.workspace.scales.time.shown(1.0), plotted.per_written))
    is_constant = form_of(plotted.written) == "Constant"
    shift = scale * (plotted.origin, 0)
    numbers, draft = (rows - shift) / scale, plotted.workspace.case.draft
    if is_constant:
        draft = plotted.with_rows((rows - shift) / (scale[0], 1))
    place = (*plotted.place, *rows_key(draft.get(plotted.place)))
    curve = EditableCurve(owner, name, draft, place, numbers, scale, shift, plotted.path, colour)
    handles.curves.append(replace(curve, fewest=1, is_schedule=True, floor=plotted.floor))


def _outline_of(sine: Sine, end: float) -> tuple[Floats, Floats]:
    """Times and values up to an end (s). Cycles that are too many to see are drawn as a band."""
    cycles = sine.frequency * end
    if cycles > _MOST_CYCLES:
        signs = np.resize((0, 1, 0, -1), 4 * _MOST_CYCLES + 1)
        return np.linspace(0, end, len(signs)), sine.mean + sine.amplitude * signs
    per_cycle = 32 if cycles < _MOST_CYCLES / 8 else 4
    times = np.arange(math.ceil(per_cycle * cycles) + 1) / (per_cycle * sine.frequency)
    return times, sine.at(times)


def _grips_of(sine: Sine, duration: float) -> list[tuple[str, float, float]]:
    """The key, time and value of each grip: the start, an early crest, and the end of a cycle."""
    cycles = sine.frequency * duration
    crest, turn = math.floor(cycles / 4) + 0.25, max(math.floor(cycles / 2), 1)
    return [
        ("mean", 0.0, sine.mean),
        ("amplitude", crest / sine.frequency, sine.mean + sine.amplitude),
        ("frequency", turn / sine.frequency, sine.mean),
    ]


def _sine(plotted: PlottedSchedule, key: str, cycles: float, point: Floats) -> Draft | None:
    """The draft in which a sine's grip, which lies so many cycles from its start, is at a point."""
    case, sine, law = plotted.workspace.case, plotted.schedule, plotted.written
    assert isinstance(sine, Sine)
    time = plotted.workspace.scales.time.si(point[0]) - plotted.origin
    value = plotted.scale.si(point[1])
    if key == "frequency" and time <= 0:
        return None
    wanted = {
        "mean": max(value, plotted.floor + sine.amplitude),
        "amplitude": min(abs(value - sine.mean), sine.mean - plotted.floor),
        "frequency": cycles / (time or math.inf),
    }[key]
    quantity, unit = ScheduleOf(plotted.quantity).quantity_of(key), law.get("unit", "")
    site, unit = case.site_of(plotted.device), unit * (key != "frequency")
    written = rewritten(law[key], float(wanted), quantity, unit, site, 6 if key == "mean" else 4)
    return case.draft.set((*plotted.place, key), written)


def _power_law(plotted: PlottedSchedule, part: str, point: Floats) -> Draft | None:
    """The draft in which a power law's start, end or bend lies at a point."""
    case, law = plotted.workspace.case, dict(plotted.written)
    site = case.site_of(plotted.device)
    start, end = plotted.schedule.times
    first, last = plotted.schedule.values
    time = plotted.workspace.scales.time.si(point[0]) - plotted.origin
    value = plotted.scale.si(max(point[1], plotted.floor))

    if part == "bend":
        if not (start < time < end and min(first, last) < value < max(first, last)):
            return None
        travel_left, time_left = (value - last) / (first - last), (end - time) / (end - start)
        law["exponent"] = units.rounded(math.log(travel_left, time_left), 3)
    else:
        if part == "start":
            key, start = "from", float(np.clip(time, 0, end))
        else:
            key, end = "to", max(time, start)
        law[key] = rewritten(law[key], value, plotted.quantity, law.get("unit", ""), site)
        law["duration"] = INSTANT.write(end - start, law["duration"], site)
        if start or "start" in law:
            law["start"] = INSTANT.write(start, law.get("start"), site)
    return case.draft.set(plotted.place, law)
