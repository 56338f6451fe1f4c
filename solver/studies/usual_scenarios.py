"""The scenarios that a study of a line usually has, as tables for its case file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ..base import Message, Progress
from ..case.draft import Draft
from ..case.load_cases import held_still
from ..case.model import Case
from ..case.numbers import numbers_named
from ..case.parameters import Parameter
from ..case.plant import Plant, usual_trip
from ..case.renaming import fresh_name
from ..case.scenario_edits import with_scenario
from ..case.scenarios import scenario_names
from ..case.uncertain_inputs import uncertain_inputs
from ..case.validation import validate
from ..devices import Device
from ..schema.guess import AGEING_FACTORS, INERTIA_FACTORS, ROUGHNESS_FACTORS, WAVE_SPEED_FACTORS
from ..schema.scenario import EVERY
from .design_check import DesignCheck, solve_scenarios
from .design_parameters import is_a_size
from .load_case_set import has_load_cases
from .usual_events import is_at_rest_when_it_trips, usual_event

Written = dict[str, Any]
"""A table as a case file writes it."""

_LONGEST_NAME = 100
_FEW_VALVES = 6  # among more, only the user knows which would be shut
_ROTOR_KEYS = ("rated_speed", "inertia")
_WAVES = Message("usual.slow_wave"), Message("usual.fast_wave")
_FRICTION_KEYS = tuple(AGEING_FACTORS)
_FRICTION_FACTORS = {
    Message("usual.smooth_pipe"): (ROUGHNESS_FACTORS[0], 0.85, 1.07),
    Message("usual.rough_pipe"): tuple(AGEING_FACTORS.values()),
}
_ROTORS = Message("usual.light_rotor"), Message("usual.heavy_rotor")
_GIVEN_INERTIA_FACTORS = 0.8, 1.25


def usual_scenarios(case: Case, trips: Mapping[str, Written] | None = None) -> list[Written]:
    """The usual scenarios that differ from the case, and that it does not have yet.

    `trips` gives the trip of any pump that has none in the case now, but had one earlier.
    """
    if not case.medium.is_liquid:
        return []
    tables = [*_events(case, trips or {}), *_uncertainties(case)]
    named = [table | {"name": _name(case, table["name"])} for table in tables]
    written = [{key: value for key, value in t.items() if value not in ({}, [])} for t in named]
    differing = (table for table in written if table.keys() - {"name", "design"})
    return [table for table in differing if table["name"] not in scenario_names(case)]


def with_unprotected_scenario(study: DesignCheck, progress: Progress) -> DesignCheck:
    """Add a scenario without protection, if there is none, to show what the protection is for."""
    case, bare = study.case, _unprotected(study.case)
    if not bare or any(set(bare["without"]) <= set(own.without) for own in case.scenarios):
        return study
    bare["name"] = fresh_name(_name(case, bare["name"]), scenario_names(case))
    extended = validate(case.draft.append("scenario", bare))
    wider = solve_scenarios(extended, progress, study.results.values())
    return replace(wider, ranges=study.ranges) if wider.outcomes[-1].result else study


def with_sweep(parameter: Parameter, values: dict[str, float]) -> Draft:
    """Add a scenario for each named value. Sizes are alternatives, and so only for comparison."""
    draft, taken = parameter.case.draft, scenario_names(parameter.case)
    for name, value in values.items():
        taken.append(fresh_name(name[:95], taken))
        shown = parameter.set(value, digits=9)
        draft = with_scenario(draft, taken[-1], shown, design=not is_a_size(parameter))
    return draft


def _name(case: Case, name: Message) -> str:
    """A scenario's name is written into the case, and from then on is the user's own text."""
    return case.wording.say(name)[:_LONGEST_NAME]


def _unprotected(case: Case, power_fails: bool = False) -> Written | None:
    """The scenario without the case's protection, if it has any."""
    if not (names := [device.name for device in case.devices if device.is_protection]):
        return None
    if names[1:]:
        name = Message("usual.failure_unprotected" if power_fails else "usual.unprotected")
    else:
        name = Message("usual.failure_without" if power_fails else "usual.without", device=names[0])
    return {"name": name, "without": names, "design": False}


def _events(case: Case, known: Mapping[str, Written]) -> Iterator[Written]:
    """Power failures, starts and closures, except those that the case's load cases cover."""
    plant, is_covered = Plant(case), has_load_cases(case)
    running, pumps = plant.duty, plant.pumps
    failing: Written = {}
    if not all(map(_trips_while_running, running)):
        idle = (pump for pump in running if pump.name in known and not pumps[pump.name].trip)
        rotors = {
            f"{pump.name}.trip.{key}": value
            for pump in idle
            for key, value in known[pump.name].items()
            if key in _ROTOR_KEYS and value != usual_trip(pump).get(key)
        }
        failing = {"event": "power_failure", "set": rotors}
    if failing and not is_covered:
        yield {"name": Message("usual.power_failure"), **failing}
    if bare := _unprotected(case, power_fails=bool(failing)):
        yield bare | failing

    parallel = [d.name for d in running if (d.node, d.start) == (running[0].node, running[0].start)]
    if sum(pumps[name].machines for name in parallel) > 1:
        first, *gone = parallel
        kept = {k: v for k, v in failing.get("set", {}).items() if k.startswith(f"{first}.trip.")}
        one = kept | ({f"{first}.count": 1} if pumps[first].machines > 1 else {})
        yield {"name": Message("usual.one_pump"), **failing, "set": one, "without": gone}
    if plant.holds_back_flow and not is_covered:
        yield {"name": Message("usual.pump_start"), "event": "start"}

    trips = [f"{device.name}.trip" for device in case.devices if device.pumping and not device.when]
    valves = (usual_event(case, device) for device in case.devices if "opening" in device.schedules)
    closures = [event for event in valves if event]
    for _, name, key, law in closures if len(closures) <= _FEW_VALVES else ():
        closing = Message("usual.closing", device=name)
        yield {"name": closing, "set": held_still(case) | {f"{name}.{key}": law}, "unset": trips}


def _trips_while_running(device: Device) -> bool:
    pump = device.pumping
    if device.when or not (pump and pump.trip):
        return False
    return not is_at_rest_when_it_trips(pump.speed, pump.trip.time)


def _uncertainties(case: Case) -> Iterator[Written]:
    """Scenarios for the usual doubts, unless the ranges hold those in every scenario already."""
    ranged = {number.meaning for each in uncertain_inputs(case) for number in each.numbers}
    for table in _doubts(case):
        numbers = (number for key in table["scale"] for number in numbers_named(case, key))
        if any(number.meaning not in ranged for number in numbers):
            yield table


def _doubts(case: Case) -> Iterator[Written]:
    for name, factor in zip(_WAVES, WAVE_SPEED_FACTORS, strict=True):
        yield {"name": name, "scale": {f"{EVERY}.wave_speed": factor}}
    if any(getattr(pipe, key) for pipe in case.liquid_pipes for key in _FRICTION_KEYS):
        keys = [f"{EVERY}.{key}" for key in _FRICTION_KEYS]
        for name, factors in _FRICTION_FACTORS.items():
            yield {"name": name, "scale": dict(zip(keys, factors, strict=True))}
    if trips := [d.pumping.trip for d in case.devices if d.pumping and d.pumping.trip]:
        is_estimated = any(trip.inertia is None for trip in trips)
        inertias = INERTIA_FACTORS if is_estimated else _GIVEN_INERTIA_FACTORS
        for name, factor in zip(_ROTORS, inertias, strict=True):
            yield {"name": name, "scale": {f"{EVERY}.trip.inertia": factor}}
