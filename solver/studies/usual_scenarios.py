"""The scenarios that a study of a line usually has, as tables for its case file."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..base.progress import Progress
from ..base.units import rounded
from ..case.differences import with_scenario
from ..case.draft import Draft
from ..case.model import Case
from ..case.names import fresh_name
from ..case.parameters import Parameter
from ..case.scenarios import names_of
from ..case.validation import validate
from ..devices import Device
from ..schema.scenario import EVERY
from ..schema.trip import USUAL_TRIP
from .design import is_a_size
from .events import is_at_rest_when_it_trips, usual_event
from .scenarios import Study, solve_scenarios

Written = dict[str, Any]

_START = 2  # seconds, of a motor that is switched straight onto the supply
_FEW_VALVES = 6  # among more, only the user knows which would be shut
_RUNNING = ("opening", "speed")
_OF_THE_ROTOR = ("rated_speed", "inertia")
_WAVE_SPEED = 0.15
_FRICTION = {
    "Smooth pipe": {"roughness": 0.3, "friction_factor": 0.85, "hazen_williams": 1.07},
    "Rough pipe": {"roughness": 5, "friction_factor": 1.3, "hazen_williams": 0.87},
}
_INERTIA = {True: (0.5, 2), False: (0.8, 1.25)}  # by whether it is only an estimate


def usual_scenarios(case: Case, trips: Mapping[str, Written] | None = None) -> list[Written]:
    """Those that differ from the case, and that it does not have yet.

    `trips` has the power failure of any pump that has none in the case, but is known to have had.
    """
    if not case.medium.is_liquid:
        return []
    tables = [*_events(case, trips or {}), *_doubts(case)]
    written = [{key: value for key, value in t.items() if value not in ({}, [])} for t in tables]
    return [t for t in written if t.keys() - {"name", "design"} and t["name"] not in names_of(case)]


def unprotected(case: Case) -> Written | None:
    """The case without its protection, if it has any."""
    guards = [device.name for device in case.devices if device.is_protection]
    name = f"Without {guards[0]}" if len(guards) == 1 else "Without protection"
    return {"name": name[:100], "without": guards, "design": False} if guards else None


def with_the_bare_line(study: Study, progress: Progress) -> Study:
    """A reader must see what the protection is for, so one scenario at least goes without it."""
    case, bare = study.case, unprotected(study.case)
    if not bare or any(set(bare["without"]) <= set(own.without) for own in case.scenarios):
        return study
    bare["name"] = fresh_name(bare["name"], names_of(case))
    wider = solve_scenarios(
        validate(case.draft.append("scenario", bare)), progress, study.results.values()
    )
    return wider if wider.outcomes[-1].result else study


def swept(parameter: Parameter, values: dict[str, float]) -> Draft:
    """Add a scenario for each named value. Sizes are alternatives, and so only for comparison."""
    draft, taken = parameter.case.draft, names_of(parameter.case)
    for name, value in values.items():
        taken.append(fresh_name(name[:95], taken))
        shown = parameter.set(value, digits=9)
        draft = with_scenario(draft, taken[-1], shown, design=not is_a_size(parameter))
    return draft


def _events(case: Case, known: Mapping[str, Written]) -> Iterator[Written]:
    """A standby pump, which stands still while others run, takes no part."""
    every = [device for device in case.devices if device.delivers and "trip" in device.keys()]  # noqa: SIM118
    pumps = [pump for pump in every if pump.schedules["speed"].values.any()] or every
    calm, trips = _held(case), [f"{pump.name}.trip" for pump in every]
    failure = _failure(pumps, known)
    if failure:
        yield {"name": "Power failure", "set": calm | failure}
    if bare := unprotected(case):
        name = f"Power failure, {bare['name'][0].lower()}{bare['name'][1:]}"[:100]
        yield bare | ({"name": name, "set": calm | failure} if failure else {})

    abreast = [pump for pump in pumps if (pump.node, pump.start) == (pumps[0].node, pumps[0].start)]
    if sum(pump.machines for pump in abreast) > 1:
        first, *others = abreast
        one = {f"{first.name}.count": 1} if first.machines > 1 else {}
        gone = [pump.name for pump in others]
        own = {k: v for k, v in (calm | failure).items() if k.rpartition(".")[0] not in gone}
        yield {"name": "One pump", "set": own | one, "without": gone}
    if pumps and all(getattr(pump, "check_valve", False) for pump in pumps):
        ramps = {f"{p.name}.speed": [[0, 0], [_START, _running_speed(p)]] for p in pumps}
        yield {"name": "Pump start", "set": calm | ramps, "unset": trips}

    valves = (usual_event(case, device) for device in case.devices if "opening" in device.schedules)
    closures = [event for event in valves if event]
    for _, name, key, law in closures if len(closures) <= _FEW_VALVES else ():
        yield {
            "name": f"Closing {name}"[:100],
            "set": calm | {f"{name}.{key}": law},
            "unset": trips,
        }


def _failure(pumps: list[Device], known: Mapping[str, Written]) -> Written:
    """The changes by which all the pumps run, and then trip together. None if they do already."""
    times = [pump.trip_time for pump in pumps if pump.trip_time is not None]
    time = f"{rounded(min(times, default=0))} s"
    changes: Written = {}
    for pump in pumps:
        if pump.trip_time is None:
            trip = known.get(pump.name, USUAL_TRIP)
            rotor = {key: value for key, value in trip.items() if key in _OF_THE_ROTOR}
            changes[f"{pump.name}.trip"] = {"time": time, **rotor}
        if is_at_rest_when_it_trips(pump.schedules["speed"], pump.trip_time or 0):
            changes[f"{pump.name}.speed"] = _running_speed(pump)
    return changes


def _running_speed(pump: Device) -> float:
    return float(pump.schedules["speed"].values.max()) or 1


def _held(case: Case) -> Written:
    """The changes that stop the case's own manoeuvres, and leave the line running."""
    moving = ((d, key, s) for d in case.devices for key, s in d.schedules.items() if s.moves)
    return {
        f"{device.name}.{key}": float(own.values.max()) if key in _RUNNING else own.first
        for device, key, own in moving
    }


def _doubts(case: Case) -> Iterator[Written]:
    for word, sign in (("Slow", -1), ("Fast", 1)):
        yield {"name": f"{word} wave", "scale": {f"{EVERY}.wave_speed": 1 + sign * _WAVE_SPEED}}
    for name, factors in _FRICTION.items():
        if any(getattr(pipe, key) for pipe in case.liquid_pipes for key in factors):
            yield {"name": name, "scale": {f"{EVERY}.{key}": f for key, f in factors.items()}}
    if trips := [trip for device in case.devices if (trip := getattr(device, "trip", None))]:
        ends = _INERTIA[any(trip.inertia is None for trip in trips)]
        for word, factor in zip(("Light", "Heavy"), ends, strict=True):
            yield {"name": f"{word} rotor", "scale": {f"{EVERY}.trip.inertia": factor}}
