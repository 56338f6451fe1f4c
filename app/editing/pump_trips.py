"""Keeping a pump's speed schedule and its power failure from overriding each other."""

from collections.abc import Iterable
from typing import Any

from ...solver import Case, CaseError
from ...solver.case.draft import Draft
from ...solver.case.plant import usual_trip
from ...solver.curves.schedule import Schedule
from ...solver.schema.fields import kind_of
from ...solver.schema.schedule import INSTANT
from ...solver.studies.usual_events import is_at_rest_when_it_trips

Written = dict[str, Any]


def table_when_last_tripped(case: Case, index: int, earlier: Iterable[Case]) -> Written:
    """A pump's table as it was when it last had a trip, or else the usual trip alone.

    `earlier` starts with the latest case. A pump that has been renamed is found by its index.
    """
    name = case.devices[index].name
    for former in earlier:
        table = former.draft.get(former.draft.find("device", name) or ("device", index), {})
        is_another = table.get("name") != name and case.draft.find("device", table.get("name", ""))
        if "trip" in table and not is_another:
            return table
    return {"trip": usual_trip(case.devices[index])}


def with_trip(draft: Draft, case: Case, index: int, remembered: Written) -> Draft:
    """Put the power failure back, with a speed schedule under which it has an effect.

    That is the present schedule if it will do, or else the one that went with the trip, or else the
    present one's highest speed, held constant.
    """
    place, speed = ("device", index, "speed"), case.devices[index].schedules["speed"]
    draft = draft.set(("device", index, "trip"), remembered["trip"])
    former = [draft.set(place, remembered.get("speed"))] if "name" in remembered else []
    for candidate in (draft, *former):
        if _trip_has_effect(candidate, case, index):
            return candidate
    highest = float(speed.values.max())
    return draft.set(place, None if highest in (0, 1) else highest)


def without_overriding_trip(
    draft: Draft, case: Case, index: int, key: str, is_a_start: bool = False
) -> Draft:
    """After a schedule has been chosen, remove any trip that would override it."""
    place = "device", index, "trip"
    if key != "speed" or not draft.get(place):
        return draft
    speed, time = _speed_and_trip(draft, case, index)
    is_overridden = speed.moves and speed.spans[0][0] >= time
    is_a_start = is_a_start or (speed.first == 0 and speed.moves_after(time))
    return draft.set(place, None) if is_a_start or is_overridden else draft


def _trip_has_effect(draft: Draft, case: Case, index: int) -> bool:
    speed, time = _speed_and_trip(draft, case, index)
    return not (speed.moves_after(time) or is_at_rest_when_it_trips(speed, time))


def _speed_and_trip(draft: Draft, case: Case, index: int) -> tuple[Schedule, float]:
    """Read a pump's speed and trip time alone, since the rest of the draft may be invalid."""
    pump, table = case.devices[index], draft.get(("device", index))
    site = case.site_of(pump)
    try:
        speed = kind_of(type(pump), "speed").read(table.get("speed", 1), site)
        return speed, INSTANT.read(table["trip"].get("time", 0), site)
    except CaseError:
        assert pump.pumping
        return pump.pumping.speed, pump.pumping.trip_time or 0.0
