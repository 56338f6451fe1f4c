"""The event that is usually studied at a device: a trip, a closure, or a demand that stops."""

from typing import NamedTuple

import numpy as np

from ..base.units import rounded
from ..case.draft import Draft
from ..case.model import Case
from ..curves.schedule import Schedule
from ..devices import Device
from ..schema.trip import USUAL_TRIP

_CLOSURE = 10  # round trips of the line
_HYDRANT = 2  # seconds


class Event(NamedTuple):
    verb: str
    device: str
    key: str
    value: object
    """As it is written."""

    def applied(self, draft: Draft) -> Draft:
        return draft.set((*(draft.find("device", self.device) or ()), self.key), self.value)


def is_at_rest_when_it_trips(speed: Schedule, trip_time: float) -> bool:
    return not speed.at(np.array([trip_time], float))[0]


def usual_event(case: Case, device: Device) -> Event | None:
    """None if it is idle, or already ends so. A trip would override a speed that changes."""
    schedules = device.schedules
    if "trip" in type(device).model_fields:
        speed = schedules["speed"]
        is_running = device.trip_time is None and speed.first > 0 and not speed.moves
        return Event("Trip", device.name, "trip", dict(USUAL_TRIP)) if is_running else None
    if (opening := schedules.get("opening")) and opening.first and opening.values[-1]:
        time = rounded(2 * _CLOSURE * case.travel_time, 1)
        return Event("Shut", device.name, "opening", [[0, opening.first], [time, 0]])
    if (flow := schedules.get("flow")) and flow.first and not flow.moves:
        written = case.draft.get(("device", case.devices.index(device), "flow"))
        return Event("Stop", device.name, "flow", [[0, written], [_HYDRANT, 0]])
    return None
