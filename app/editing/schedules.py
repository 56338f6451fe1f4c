"""Changing the form of a schedule, in the units in which it is written."""

import math

import numpy as np

from ...solver import Case
from ...solver.base import Floats, Measure, Wording, units
from ...solver.case.draft import Draft
from ...solver.curves.periodic import Periodic
from ...solver.curves.schedule import Schedule
from ...solver.schema.fields import Quantity, Site, kind_of
from ...solver.schema.schedule import SINE_KEYS, ScheduleOf
from ...solver.schema.written_values import rewritten, value_unit
from .pump_trips import without_overriding_trip
from .text_entry import written_rows

FORMS = ("Constant", "Linear", "Power law", "Two-stage", "Points", "From rest", "Sine")
_FIRST_SWING = 0.02  # of the mean, in a new sine


def form_of(written: object) -> str:
    rows = written.get("points") if isinstance(written, dict) else written
    if isinstance(rows, list):
        return {2: "Linear", 3: "Two-stage"}.get(len(rows), "Points")
    if isinstance(written, dict) and written.keys() & SINE_KEYS:
        return "Sine"
    return "Power law" if isinstance(written, dict) else "Constant"


def rows_key(written: object) -> tuple[str, ...]:
    """The path to the rows within a written schedule that has some."""
    return ("points",) if isinstance(written, dict) else ()


def as_rows(rows: Floats, unit: str) -> object:
    listed = written_rows(rows)
    return {"unit": unit, "points": listed} if unit else listed


def with_form(draft: Draft, case: Case, index: int, key: str, form: str) -> Draft:
    """Give a device's schedule another of the `FORMS`, and remove a trip that would override it."""
    device, place = case.devices[index], ("device", index, key)
    kind = kind_of(type(device), key)
    assert isinstance(kind, ScheduleOf)
    span = min(6 * case.travel_time, case.rough_duration / 2)
    unit = value_unit(case.draft.get(place))
    schedule = device.schedules[key]
    if (form, key) == ("Constant", "speed") and not schedule.first:  # a start leaves it running
        schedule = Schedule.constant(float(schedule.values.max()))
    if form == "Sine":
        written = _as_sine(schedule, unit, kind, case.site_of(device), 4 * case.travel_time)
    else:
        schedule = Schedule.constant(schedule.mean) if isinstance(schedule, Periodic) else schedule
        written = _in_form(form, schedule, unit, kind.quantity, case.site_of(device), span)
    draft = draft.set(place, written)
    return without_overriding_trip(draft, case, index, key, is_a_start=form == "From rest")


def passing_through(case: Case, index: int, key: str, time: float, value: float) -> Draft:
    """Bend a device's schedule so that it has a value (SI) at a time (s).

    A power law changes its exponent. Rows gain a point there, unless one is near. After the end of
    the movement, the last value changes.
    """
    device, place = case.devices[index], ("device", index, key)
    kind, site, written = kind_of(type(device), key), case.site_of(device), case.draft.get(place)
    assert isinstance(kind, ScheduleOf)
    law, unit = device.schedules[key], value_unit(written)
    (start, first), (end, last) = law.moving_rows[0], law.moving_rows[-1]
    near = 0.01 * (end - start)
    if form_of(written) == "Power law":
        if time >= end - near:
            to = rewritten(written["to"], value, kind.quantity, written.get("unit", ""), site)
            return case.draft.set((*place, "to"), to)
        travel_left = min(max((value - last) / (first - last), 0.002), 0.998)
        time_left = min((end - time) / (end - start), 0.99)
        exponent = units.rounded(math.log(travel_left, time_left), 3)
        return case.draft.set((*place, "exponent"), exponent)
    place += rows_key(written)
    rows, unit = list(case.draft.get(place)), unit if rows_key(written) else ""
    after = int(np.searchsorted(law.times, time, "right"))
    if time >= end - near:
        changed = range(int(np.flatnonzero(np.diff(law.values))[-1]) + 1, len(rows))
    elif (close := np.flatnonzero(np.abs(law.times[1:] - time) <= near)).size:
        changed = [int(close[-1]) + 1]
    else:
        rows.insert(after, [time, rows[max(after - 1, 0)][1]])
        changed = [after]
    for row in changed:
        rows[row] = [rows[row][0], rewritten(rows[row][1], value, kind.quantity, unit, site, 4)]
    return case.draft.set(place, rows)


def _as_sine(schedule: Schedule, unit: str, kind: ScheduleOf, site: Site, period: float) -> object:
    """A small swing about the first value, of about that `period` (s). A fraction keeps below 1."""
    quantity, level = kind.quantity.at(site), schedule.first or float(schedule.values.max())
    is_fraction = quantity.dimension is units.RATIO
    level = level or 0.5 * is_fraction
    size = level - site.elevation * getattr(quantity, "level", False)
    swing = kind.quantity_of("amplitude")
    amplitude = units.rounded(swing.number(_FIRST_SWING * abs(size), unit, site), 1)
    amplitude = amplitude or float(quantity.sign == "any")
    mean = quantity.number(level, unit, site) - amplitude * (is_fraction and level == 1)
    frequency = Wording().scale_for(Measure.frequency(1 / period))
    hertz = f"{units.rounded(frequency.shown(1 / period), 2)} {frequency.unit}"
    law = {"mean": units.rounded(mean), "amplitude": amplitude, "frequency": hertz}
    return {"unit": unit, **law} if unit else law


def _in_form(
    form: str, schedule: Schedule, unit: str, quantity: Quantity, site: Site, span: float
) -> object:
    """A schedule in another form, with the same ends. A constant one then moves over `span` (s)."""
    first, last = (units.rounded(quantity.number(v, unit, site)) for v in schedule.values[[0, -1]])
    start, end = (units.rounded(time) for time in schedule.times[[0, -1]])
    if form == "From rest":  # a pump that starts, or a valve that opens
        first, last = 0, max(first, last)
    if first == last:
        is_a_level = quantity.at(site).dimension is units.LENGTH
        last = units.rounded(0.9 * first) if is_a_level else float(first == 0)
    if start == end:
        end = units.rounded(start + units.rounded(span, 1))
    if form == "Constant":
        return f"{first} {unit}" if unit else first
    labelled = {"unit": unit} if unit else {}
    if form == "Power law":
        times = {"start": f"{start} s", "duration": f"{units.rounded(end - start)} s"}
        return {**labelled, "from": first, "to": units.rounded(last), **times, "exponent": 1.5}
    shares = {
        "Linear": [(0, 0), (1, 1)],
        "From rest": [(0, 0), (1, 1)],
        "Two-stage": [(0, 0), (0.25, 0.8), (1, 1)],
        "Points": [(s, 1 - (1 - s) ** schedule.exponent) for s in (0, 0.25, 0.5, 0.75, 1)],
    }[form]
    rows = [
        [units.rounded(start + s * (end - start)), units.rounded(first + v * (last - first))]
        for s, v in shares
    ]
    return {**labelled, "points": rows} if unit else rows
