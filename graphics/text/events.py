"""What happens in a case, in plain words."""

import math
from collections.abc import Iterator

import numpy as np

from ...solver import Case
from ...solver.base import Key, Measure, Message, Role, Wording
from ...solver.base.units import RATIO, ROTATION, show
from ...solver.curves.periodic import Periodic, PlungerFlow
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device
from ...solver.schema.fields import kind_of
from ...solver.schema.pump_trip import Trip
from ...solver.schema.schedule import ScheduleOf
from ...solver.studies.usual_events import is_at_rest_when_it_trips
from ..view.scales import Scales, key_words

_MOST_SENTENCES = 6


def event(case: Case, scales: Scales) -> str:
    if case.run.disturbance:
        size = scales.head.text(case.run.disturbance)
        return f"Nothing is operated. The steady state is disturbed by {size}."
    sentences = [text for device in case.devices for text in _manoeuvres(device, case, scales)]
    if (left_out := len(sentences) - _MOST_SENTENCES) > 0:
        sentences[_MOST_SENTENCES:] = [f"There are {left_out} more manoeuvres."]
    return " ".join(sentences) or "Nothing is operated."


def _manoeuvres(device: Device, case: Case, scales: Scales) -> Iterator[str]:
    name, pump, turbine = f'"{device.name}"', device.pumping, device.generating
    name += f" ({pump.machines} pumps)" if pump and pump.machines > 1 else ""
    time = pump.trip_time if pump else None
    yield from map(scales.say, _controls(device, case))
    if turbine and turbine.rejection_time is not None and turbine.loses_load:
        yield f"The load is lost at {_time(turbine.rejection_time)}, and {name} speeds up."
    for key, schedule in device.movements.items():
        if isinstance(schedule, Periodic) and schedule.moves and time != 0:
            yield _pulsation(device, key, schedule, case, scales)
    for key, schedule in device.schedules.items():
        if isinstance(schedule, Periodic):
            continue
        obeyed = _until(schedule, time) if key == "speed" and time is not None else schedule
        if obeyed.moves and not (turbine and device.controlled and key == "opening"):
            yield _movement(device, name, key, obeyed, case, scales)
    if pump and pump.trip:
        yield " ".join(_power_failure(device, name, pump.trip))
    if getattr(device, "later", ()):
        yield f"The characteristic of {name} changes with time, as it is drawn."


def _controls(device: Device, case: Case) -> Iterator[Message]:
    name = device.name
    if regulating := device.regulating:
        node, held = regulating.regulator.at, Measure.pressure(regulating.regulator.set_pressure)
        reading = device.controlled
        yield Message("control.regulates", device=name, reading=reading, pressure=held, node=node)
    elif device.controlled:
        yield Message("control.governs", device=name)
    if trigger := device.when:
        delay = Message("control.after_delay", time=Measure.time(trigger.delay))
        yield Message(
            "control.event",
            condition=trigger.condition(case.medium.is_liquid),
            device=name,
            delay=delay if trigger.delay else None,
        )
    if (load := device.schedules.get("load")) and load.first != 1:
        yield Message("control.load_steps", device=name, share=Measure.percent(load.first))
    if failure := getattr(device, "failure", None):
        opens, time = failure.position == "open", Measure.time(failure.time)
        yield Message(
            "control.fails_open" if opens else "control.fails_shut", device=name, time=time
        )


def _power_failure(pump: Device, name: str, trip: Trip) -> Iterator[str]:
    speed, failure = pump.schedules["speed"], f"The power fails at {_time(trip.time)}"
    if is_at_rest_when_it_trips(speed, trip.time):
        yield f"{failure}, while {name} is at rest."
    elif getattr(pump, "check_valve", False):
        yield f"{failure}, and {name} runs down against its check valve."
    else:
        yield f"{failure}, and {name} runs down with no check valve."
    if trip.restart is not None:
        returns = f"The power returns at {_time(trip.restart)}"
        yield f"{returns}, and the motor brings it evenly to full speed in {_time(trip.run_up)}."
    if speed.moves_after(trip.time):
        yield "The speed that is given for the time after the failure has no effect."


def _time(seconds: float) -> str:
    return Wording().say(Measure.time(seconds))


def _until(speed: Schedule, time: float) -> Schedule:
    """The part of a pump's speed schedule that comes before its trip."""
    if not speed.moves_after(time):
        return speed
    last = time, float(speed.at(np.array([time]))[0])
    return Schedule((*(row for row in speed.rows if row[0] < time), last), speed.exponent)


def _pulsation(device: Device, key: str, schedule: Periodic, case: Case, scales: Scales) -> str:
    if isinstance(schedule, PlungerFlow):
        speed = Measure(math.tau * schedule.frequency, ROTATION)
        told = {"count": schedule.plungers, "speed": speed, "flow": Measure.flow(schedule.mean)}
        return scales.say(Message("resonance.plungers_run", device=device.name, **told))
    kind = kind_of(type(device), key)
    assert isinstance(kind, ScheduleOf)
    dimension = kind.quantity.at(case.site_of(device)).dimension
    values = schedule.mean, schedule.harmonics[0].amplitude
    mean, amplitude = (
        Measure(v, Role.PERCENT if dimension is RATIO else dimension) for v in values
    )
    told = {
        "mean": mean,
        "amplitude": amplitude,
        "frequency": Measure.frequency(schedule.frequency, 4),
    }
    return scales.say(Message("resonance.sine_runs", key=Key(key), device=device.name, **told))


def _movement(
    device: Device, name: str, key: str, schedule: Schedule, case: Case, scales: Scales
) -> str:
    (start, first), *between, (end, last) = schedule.moving_rows
    when = f"in {_time(end - start)}" if end > start else "at once"
    when += f", from {_time(start)} on" * (start > 0)
    when += ", not evenly" * bool(between or schedule.exponent != 1)
    verbs = {"opening": ("shuts", "opens"), "speed": ("stops", "starts")}.get(key)
    if verbs and {first, last} == {0, 1}:
        return f"{name} {verbs[first < last]} {when}."
    kind = kind_of(type(device), key)
    assert isinstance(kind, ScheduleOf)
    scale = scales.of("", kind.quantity.at(case.site_of(device)).dimension)
    farthest = max(schedule.values, key=lambda value: abs(value - first))
    values = (first, farthest, last) if farthest != last else (first, last)
    course = " to ".join(f"{show(100 * v, 3)} %" if verbs else scale.text(v) for v in values)
    return f"The {key_words(key, scales.wording)} of {name} goes from {course} {when}."
