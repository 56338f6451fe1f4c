"""What happens in a case, and what it is judged by, in plain words."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ...solver import Case
from ...solver.base.units import instant, show
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device
from ...solver.schema.fields import kind_of
from ...solver.schema.schedule import ScheduleOf
from ...solver.schema.trip import Trip
from ...solver.studies.events import is_at_rest_when_it_trips
from ..view.scales import Scales

_MOST = 6


def event(case: Case, scales: Scales) -> str:
    if case.run.disturbance:
        size = scales.head.text(case.run.disturbance)
        return f"Nothing is operated. The steady state is disturbed by {size}."
    said = [sentence for device in case.devices for sentence in _happenings(device, case, scales)]
    more = [f"There are {len(said) - _MOST} more manoeuvres."] * (len(said) > _MOST)
    return case.medium.reword(" ".join(said[:_MOST] + more)) or "Nothing is operated."


def _happenings(device: Device, case: Case, scales: Scales) -> Iterator[str]:
    name = f'"{device.name}"' + f" ({device.machines} pumps)" * (device.machines > 1)
    time = device.trip_time
    if time is not None and device.races:
        yield f"The load is lost at {instant(time)}, and {name} speeds up."
    for key, schedule in device.schedules.items():
        obeyed = _until(schedule, time) if key == "speed" and time is not None else schedule
        if obeyed.moves:
            yield _movement(device, name, key, obeyed, case, scales)
    if trip := getattr(device, "trip", None):
        yield " ".join(_power_failure(device, name, trip))
    if getattr(device, "later", ()):
        yield f"The characteristic of {name} changes with time, as it is drawn."


def _power_failure(pump: Device, name: str, trip: Trip) -> Iterator[str]:
    speed, failure = pump.schedules["speed"], f"The power fails at {instant(trip.time)}"
    if is_at_rest_when_it_trips(speed, trip.time):
        yield f"{failure}, while {name} is at rest."
    elif getattr(pump, "check_valve", False):
        yield f"{failure}, and {name} runs down against its check valve."
    else:
        yield f"{failure}, and {name} runs down with no check valve."
    if trip.restart is not None:
        yield (
            f"The power returns at {instant(trip.restart)}, and the motor brings it evenly to full "
            f"speed in {instant(trip.run_up)}."
        )
    if speed.moves_after(trip.time):
        yield "The speed that is given for the time after the failure has no effect."


def _until(speed: Schedule, time: float) -> Schedule:
    """The part of a pump's speed that comes before its trip."""
    if not speed.moves_after(time):
        return speed
    last = time, float(speed.at(np.array([time]))[0])
    return Schedule((*(row for row in speed.rows if row[0] < time), last), speed.exponent)


def _movement(
    device: Device, name: str, key: str, schedule: Schedule, case: Case, scales: Scales
) -> str:
    (start, first), *between, (end, last) = schedule.moving_rows
    when = f"in {instant(end - start)}" if end > start else "at once"
    when += f", from {instant(start)} on" * (start > 0) + ", not evenly" * bool(
        between or schedule.exponent != 1
    )
    verbs = {"opening": ("shuts", "opens"), "speed": ("stops", "starts")}.get(key)
    if verbs and {first, last} == {0, 1}:
        return f"{name} {verbs[first < last]} {when}."
    kind = kind_of(type(device), key)
    assert isinstance(kind, ScheduleOf)
    scale = scales.of("", kind.quantity.at(case.site_of(device)).dimension)
    farthest = max(schedule.values, key=lambda value: abs(value - first))
    values = (first, farthest, last) if farthest != last else (first, last)
    course = " to ".join(f"{show(100 * v, 3)} %" if verbs else scale.text(v) for v in values)
    return f"The {key.replace('_', ' ')} of {name} goes from {course} {when}."


def criteria(case: Case, scales: Scales) -> str:
    """All that the verdict asks."""
    if not case.medium.is_liquid:
        return "No small disturbance may grow, and the two engines must agree."
    gauge, limits = scales.gauge, case.limits
    most = [gauge.text(limits.max_pressure)] if limits.max_pressure else []
    rated = sorted((p.rating, p.whole) for p in case.liquid_pipes if p.rating)
    groups = [(r, [*dict.fromkeys(n for _, n in own)]) for r, own in groupby(rated, lambda r: r[0])]
    if len(groups) > 3 or any(len(names) > 3 for _, names in groups):
        ends = dict.fromkeys(gauge.text(groups[end][0]) for end in (0, -1))
        most.append(f"each pipe's rating ({' to '.join(ends)})")
    else:
        most += [f"the rating of {', '.join(names)} ({gauge.text(r)})" for r, names in groups]
    upper = f"must not exceed {' or '.join(most)}" if most else "has no upper limit"
    least = limits.min_pressure
    lower = "vapour pressure" if least is None else gauge.text(least)
    speeds = ((d.name, d.reading_limits()["overspeed"]) for d in case.devices if d.races)
    racing = "".join(
        f' The speed of "{name}" must not exceed {show(100 * limit)} %.'
        for name, limit in speeds
        if limit
    )
    return (
        f"At every point, the gauge pressure {upper}, and must not fall "
        f"{'to' if least is None else 'below'} {lower}. The column must not separate, no vessel or "
        f"tank may drain or overflow, and the operating point must be stable.{racing}"
    )
