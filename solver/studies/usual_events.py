"""The event that is usually studied at a device: a trip, a closure, or a demand that stops."""

from typing import Literal, NamedTuple

import numpy as np

from ..base import Message
from ..base.units import rounded
from ..case.draft import Draft
from ..case.model import Case
from ..case.plant import CLOSURE_ROUND_TRIPS, stopping_key, usual_trip
from ..curves.schedule import Schedule
from ..devices import Device

_HYDRANT_CLOSURE = 2  # s


class Event(NamedTuple):
    kind: Literal["trip", "shut", "stop"]
    device: str
    key: str
    value: object
    """The key's new value, as a case file writes it."""

    @property
    def verb(self) -> Message:
        if self.kind == "trip":
            return Message("usual.trip")
        return Message("usual.shut" if self.kind == "shut" else "usual.stop")

    @property
    def message(self) -> Message:
        return Message("usual.event", verb=self.verb, device=self.device)

    def applied(self, draft: Draft) -> Draft:
        return draft.set((*(draft.find("device", self.device) or ()), self.key), self.value)


def is_at_rest_when_it_trips(speed: Schedule, trip_time: float) -> bool:
    return not speed.at(np.array([trip_time], float))[0]


def usual_event(case: Case, device: Device) -> Event | None:
    """None for a device that is idle or already ends so, or whose speed a trip would override."""
    schedules = device.schedules
    if device.when:  # its trigger has the say
        return None
    if pump := device.pumping:
        is_running = not pump.trip and pump.speed.first > 0 and not pump.speed.moves
        return Event("trip", device.name, "trip", usual_trip(device)) if is_running else None
    if not stopping_key(device):
        return None
    if (opening := schedules.get("opening")) and opening.first and opening.values[-1]:
        time = rounded(2 * CLOSURE_ROUND_TRIPS * case.travel_time, 1)
        return Event("shut", device.name, "opening", [[0, opening.first], [time, 0]])
    if (flow := schedules.get("flow")) and flow.first and not flow.moves:
        written = case.draft.get(("device", case.devices.index(device), "flow"))
        return Event("stop", device.name, "flow", [[0, written], [_HYDRANT_CLOSURE, 0]])
    return None
