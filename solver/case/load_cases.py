"""Working out a scenario's `event`, `level` and `aged` for the line as it now is.

A load case says what happens, and not to which values. So it stays true when a pump is renamed or
added, or is given another inertia.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ..base import CaseError, Key, Measure, Message, Role
from ..curves.schedule import Schedule
from ..devices import Device
from ..schema.guess import AGEING_FACTORS
from ..schema.pipe import FRICTIONS, Pipe
from ..schema.pump_trip import USUAL_TRIP
from ..schema.scenario import Scenario
from .model import Case
from .plant import Plant, usual_trip
from .renaming import fresh_name

Values = dict[str, Any]
"""Written values by their keys, as in a scenario's `set`. None leaves a key out."""

_RUNNING_KEYS = ("opening", "speed")


class Loading(NamedTuple):
    """One part of a load case: its event, its level, or the age of its pipes."""

    changes: Values
    message: Message
    added: tuple[Values, ...] = ()


def resolved(case: Case, scenario: Scenario) -> Scenario:
    """The scenario with its load case as plain changes, which its own then override."""
    if not scenario.is_load_case:
        return scenario
    parts = [*loadings(case, scenario)]
    changes = {key: value for part in parts for key, value in part.changes.items()}
    changes = {key: value for key, value in changes.items() if key not in scenario.changes}
    own = {device.get("name") for device in scenario.add}
    added = [device for part in parts for device in part.added if device["name"] not in own]
    plain = {"changes": changes | scenario.changes, "add": (*added, *scenario.add)}
    return scenario.model_copy(update=plain | {"event": None, "level": None, "aged": False})


def loadings(case: Case, scenario: Scenario) -> Iterator[Loading]:
    """Raises `CaseError` if the line has nothing to which one of them can happen."""
    plant = Plant(case)
    level = _level(plant, scenario.level) if scenario.level else None
    if scenario.event:
        if scenario.event not in possible_events(plant):
            raise CaseError(Message("load_case.impossible", event=scenario.event))
        event = _EVENTS[scenario.event](plant, level.changes if level else {})
        yield event._replace(changes=event.changes | {"run.duration": None})
    if level:
        yield level
    if scenario.aged:
        yield ageing(case)


def possible_events(plant: Plant) -> set[str]:
    events = {"power_failure", "one_trips"} if plant.pumps else set[str]()
    events |= {"stop", "start", "restart"} if plant.holds_back_flow else set()
    events |= {"closure", "stop", "start"} if plant.valves else set()
    return events | ({"closure"} if has_own_closure(plant) else set())


def held_still(case: Case) -> Values:
    """The changes that stop the case's own manoeuvres, and leave the line running."""
    timed = (device for device in case.devices if not device.when)
    moving = ((d, key, s) for d in timed for key, s in d.schedules.items() if s.moving_rows)
    return {f"{device.name}.{key}": _running(key, law) for device, key, law in moving}


def has_own_closure(plant: Plant) -> bool:
    """Whether the case itself throttles a valve, or takes the load off a turbine."""
    laws = (valve.schedules[key.rpartition(".")[2]] for key, valve in plant.valves.items())
    is_throttled = any(abs(law.values[-1]) < abs(law.values).max() for law in laws)
    return is_throttled or any(d.generating and d.is_operated for d in plant.case.devices)


def ageing(case: Case) -> Loading:
    """The given friction, in each pipe that it makes rougher. Without one, each is aged alike."""
    given, changes = case.load_cases.aged_friction, {}
    for pipe in (pipe for pipe in case.written_pipes if isinstance(pipe, Pipe)):
        aged = given or _guessed_friction(pipe)
        older = pipe.model_copy(update=dict.fromkeys(FRICTIONS) | aged)
        if _loss(older, case) > _loss(pipe, case):
            changes |= {f"{pipe.name}.{key}": _friction_text(key, aged[key]) for key in aged}
    if not changes:
        return Loading({}, Message("load_case.no_older"))
    if not given:
        used = [key for key in FRICTIONS if any(own.endswith(f".{key}") for own in changes)]
        factors = [_friction_message(key, _times(AGEING_FACTORS[key])) for key in used]
        return Loading(changes, Message("load_case.aged", friction=_guess(factors)))
    ((key, value),) = given.items()
    measure = Measure(value, Role.BORE) if key == "roughness" else Measure(value, digits=4)
    return Loading(changes, Message("load_case.aged", friction=_friction_message(key, measure)))


def _guessed_friction(pipe: Pipe) -> dict[str, float]:
    key = next(key for key in reversed(FRICTIONS) if getattr(pipe, key) is not None)
    aged = getattr(pipe, key) * AGEING_FACTORS[key]
    return {key: min(aged, pipe.diameter / 20) if key == "roughness" else aged}


def _loss(pipe: Pipe, case: Case) -> float:
    """Darcy's factor at 1 m/s, by which one way of giving friction is compared with another."""
    return pipe.darcy_factor(pipe.area, case.fluid, case.run.gravity)


def _friction_text(key: str, value: float) -> str | float:
    return f"{1000 * value:.6g} mm" if key == "roughness" else float(f"{value:.6g}")


def _friction_message(key: str, value: Measure | Message) -> Message:
    name = Message("guess.hazen_williams_title") if key == "hazen_williams" else None
    name = name or Message("guess.key_title", key=Key(key))
    return Message("load_case.friction", name=name, value=value)


def _times(factor: float) -> Message:
    return Message("guess.factor", factor=Measure(factor, digits=3))


def _guess(values: list[Any]) -> Message:
    return Message("load_case.guess", values=values)


def _answer(plant: Plant, key: str) -> tuple[float, Measure | Message]:
    """A level or a time of `[load_cases]`, or else its guess, and how that is shown."""
    given = getattr(plant.case.load_cases, key)
    value = plant.guesses[key] if given is None else given
    measure = Measure.head(value, 5) if key.endswith("level") else Measure.time(value)
    return value, _guess([measure]) if given is None else measure


def _level(plant: Plant, end: str) -> Loading:
    if not plant.sump:
        raise CaseError(Message("load_case.no_sump"))
    level, shown = _answer(plant, f"{end}_level")
    message = Message("load_case.sump" if plant.pumps else "load_case.supply", level=shown)
    return Loading(dict.fromkeys(plant.sump, f"{level:.9g} m"), message)


def _running(key: str, law: Schedule) -> float:
    """A setting in normal running: the fullest of an opening, a speed or a demand."""
    if key in _RUNNING_KEYS:
        return float(law.values.max()) or 1.0
    return float(max(law.values, key=abs)) if key == "flow" else law.first


def _pumps_running(plant: Plant) -> Values:
    """Every duty pump runs steadily, every other stands still, and none trips."""
    changes: Values = {}
    for device in (device for device in plant.case.devices if device.pumping):
        speed = _running("speed", device.schedules["speed"]) if device in plant.duty else 0.0
        if device.schedules["speed"] != Schedule.constant(speed):
            changes[f"{device.name}.speed"] = speed
        changes |= {f"{device.name}.{key}": None for key in ("trip", "when", "later")}
    return changes


def _written(case: Case, device: Device) -> Values:
    return case.draft.get(("device", case.devices.index(device)))


def _known_trip(case: Case, pump: Device) -> Values | None:
    """A pump's own trip, or else that of a pump with the same curve."""
    tables = (_written(case, device) for device in (pump, *case.devices))
    curve = _written(case, pump).get("curve")
    return next(
        (own["trip"] for own in tables if "trip" in own and own.get("curve") == curve), None
    )


def _trip(plant: Plant, pump: Device) -> Values:
    """All pumps trip at the earliest of the case's own times, and none restarts."""
    known = _known_trip(plant.case, pump) or usual_trip(pump)
    rotor = {key: value for key, value in known.items() if key not in ("restart", "run_up")}
    return rotor | {"time": _trip_time(plant)}


def _trip_time(plant: Plant) -> float:
    return min(_own_trip_times(plant), default=0.0)


def _own_trip_times(plant: Plant) -> list[float]:
    times = (plant.pumps[pump.name].trip_time for pump in plant.duty if not pump.when)
    return [time for time in times if time is not None]


def _with_rotors(plant: Plant, pumps: list[Device], message: Message) -> Message:
    """Say so if a pump's rated speed is the usual one for want of any other."""
    if all(pump.shaft or _known_trip(plant.case, pump) for pump in pumps):
        return message
    return Message(
        "load_case.usual_rotor", event=message, speed=_guess([USUAL_TRIP["rated_speed"]])
    )


def _power_failure(plant: Plant, _: Values) -> Loading:
    """What the case does beside a trip of its own, such as shutting a valve, goes with the trip."""
    others = {} if _own_trip_times(plant) else held_still(plant.case)
    trips = {f"{pump.name}.trip": _trip(plant, pump) for pump in plant.duty}
    message = _with_rotors(plant, plant.duty, Message("load_case.all_trip"))
    return Loading(others | _pumps_running(plant) | trips, message)


def _restart(plant: Plant, _: Values) -> Loading:
    (delay, after), (run_up, within) = (_answer(plant, k) for k in ("restart_delay", "start_time"))
    restart = {"restart": _trip_time(plant) + delay, "run_up": run_up}
    trips = {f"{pump.name}.trip": _trip(plant, pump) | restart for pump in plant.duty}
    message = Message("load_case.all_restart", delay=after, time=within)
    changes = held_still(plant.case) | _pumps_running(plant) | trips
    return Loading(changes, _with_rotors(plant, plant.duty, message))


def _one_trips(plant: Plant, level: Values) -> Loading:
    """The largest pump trips. Of a `count`, the rest become a device of their own, and run on."""
    case = plant.case
    pump = max(plant.duty, key=lambda own: own.curves[("curve",)].array[:, 0].max())
    name, count = pump.name, plant.pumps[pump.name].machines
    changes = held_still(case) | _pumps_running(plant) | {f"{name}.trip": _trip(plant, pump)}
    message = _with_rotors(plant, [pump], Message("load_case.one_trips", device=name))
    if count == 1:
        return Loading(changes, message)
    changes[f"{name}.count"] = 1
    if "bore" not in _written(case, pump) and not pump.curves[("curve",)].by_velocity:
        site = case.site_of(pump)  # each check valve keeps its share of the pipe's area
        changes[f"{name}.bore"] = math.sqrt(4 / math.pi * site.area / site.parallel_count / count)
    own = {k.removeprefix(f"{name}."): v for k, v in (changes | level).items()
           if k.rpartition(".")[0] == name}  # fmt: skip
    others = case.wording.say(Message("load_case.other_pumps", device=name[:80]))
    others = fresh_name(others, (device.name for device in case.devices))
    rest = _written(case, pump) | own | {"name": others, "count": count - 1, "trip": None}
    return Loading(changes, message, ({k: v for k, v in rest.items() if v is not None},))


def _ramp(plant: Plant, by_pumps: bool, starts: bool) -> Loading:
    """The pumps' speeds, or else the valves' settings, go evenly between rest and running."""
    time, shown = _answer(plant, "start_time" if starts else "stop_time")
    moved = {f"{pump.name}.speed": pump for pump in plant.duty} if by_pumps else plant.valves
    changes = held_still(plant.case) | _pumps_running(plant)
    for key, device in moved.items():
        setting = key.rpartition(".")[2]
        full = _running(setting, device.schedules[setting])
        changes[key] = [[0, 0], [time, full]] if starts else [[0, full], [time, 0]]
        if by_pumps and starts and device.regulating:  # it would creep up, and hide the start
            changes[f"{device.name}.regulator"] = None
    names = [device.name for device in moved.values()]
    if by_pumps:
        message = Message("load_case.run_up" if starts else "load_case.run_down", time=shown)
    else:
        message = Message(
            "load_case.opens" if starts else "load_case.shuts", names=names, time=shown
        )
    return Loading(changes, message)


def _closure(plant: Plant, _: Values) -> Loading:
    if has_own_closure(plant):
        return Loading(_pumps_running(plant), Message("load_case.own_closure"))
    return _ramp(plant, by_pumps=False, starts=False)


_EVENTS: dict[str, Callable[[Plant, Values], Loading]] = {
    "power_failure": _power_failure,
    "one_trips": _one_trips,
    "restart": _restart,
    "stop": lambda plant, _: _ramp(plant, plant.holds_back_flow, starts=False),
    "start": lambda plant, _: _ramp(plant, plant.holds_back_flow, starts=True),
    "closure": _closure,
}
