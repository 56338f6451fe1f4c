"""What an edit has done besides what was asked, or has left without effect."""

from collections.abc import Iterator, Sequence
from itertools import islice, takewhile
from typing import NamedTuple

from ...graphics.view.scales import Scale, Scales
from ...solver import Case
from ...solver.base.units import LENGTH, instant, show
from ...solver.case.draft import Draft
from ...solver.studies.events import is_at_rest_when_it_trips
from .document import Document
from .levels import SAME, Level, elevations_in, elevations_of, levels_of

_FAR = 10.0  # m: no water stays in a pipe that lies higher than this above its level
_MOST_NAMED = 4
_TOLD_APART = {"profile", "length", "speed", "trip", "power", "efficiency"}


class Aside(NamedTuple):
    """A remark on an edit. It may offer another edit, to be made with one click."""

    text: str
    offer: str = ""
    draft: Draft | None = None


def consequences(document: Document, scales: Scales) -> Iterator[Aside]:
    """Those of the last edit. A level that is left far below its pipe stays on the list."""
    last, case = document.before_last_edit, document.case
    if not last or document.in_gesture or not case.medium.is_liquid:
        return
    own = takewhile(lambda version: version.scenario == document.scenario, document.earlier)
    earlier, metres = [version.case for version in own], scales.of("", LENGTH)
    if not earlier:
        return
    draft, before = document.draft, earlier[0]
    elevations = elevations_in(draft, case) if document.error else elevations_of(case)
    yield from _left_behind(earlier, case, draft, elevations, metres)
    yield from _taken_along(before, draft, elevations, metres)
    if not document.error:
        yield from _of_a_survey(before, case, scales.length)
        yield from _of_pumps(before, case)
        yield from _of_idle_scenarios(before, case)
        yield from islice(_of_rivals(before.draft, draft), _MOST_NAMED)


def _left_behind(
    earlier: list[Case], case: Case, draft: Draft, elevations: dict[str, float], metres: Scale
) -> Iterator[Aside]:
    """Levels that have stayed, and no longer suit their pipe."""
    moved, said = draft, []
    for level in levels_of(case):
        place, ground = level.place_in(draft), elevations.get(level.device.name)
        if not place or ground is None or draft.get(place) != level.written:
            continue
        if not level.is_a_pressure and (rise := _rise_since_it_suited(level, ground, earlier)):
            moved, value = moved.set(place, level.raised(rise, ground)), level.values_at(ground)[0]
            side = "above" if value > ground else "below"
            said.append(
                (
                    f"{_name(level)} stays at {metres.text(value, 6)}, "
                    f"{metres.text(abs(value - ground))} {side} its pipe",
                    metres.text(value + rise, 6),
                )
            )
    if said:
        stays, targets = zip(*said, strict=True)
        offer = f"Move {'them' if said[1:] else 'it'} to {_listed(targets, ' and ')}"
        yield Aside(f"The pipe has moved, and {_listed(stays)}.", offer, moved)


def _rise_since_it_suited(level: Level, ground: float, earlier: list[Case]) -> float:
    """How far its pipe has risen under a level that is now out of place. Otherwise 0."""
    height = level.values_at(ground)[0] - ground
    for case in earlier if height < -_FAR else earlier[:1]:
        place = level.place_in(case.draft)
        if not place or case.draft.get(place) != level.written:
            break
        rise = ground - case.device_sites[level.device.name].elevation
        has_sunk = height < -SAME <= height + rise or height < -_FAR <= height + rise
        if has_sunk or (abs(rise) > _FAR and abs(height) > abs(height + rise) + _FAR):
            return rise
    return 0.0


def _taken_along(
    before: Case, draft: Draft, elevations: dict[str, float], metres: Scale
) -> Iterator[Aside]:
    """Placeholders, and levels that are written as pressures."""
    placeholders, pressures, kept = [], [], draft
    for level in levels_of(before):
        place, old = level.place_in(draft), level.site.elevation
        ground = elevations.get(level.device.name, old)
        if not place or abs(rise := ground - old) < SAME:
            continue
        was = level.values_at(old)[0]
        course = f"{_name(level)} from {metres.text(was, 6)} to {metres.text(was + rise, 6)}"
        if level.is_a_pressure and draft.get(place) == level.written:
            pressures.append(course)
            kept = kept.set(place, level.raised(-rise, ground))
        elif draft.get(place) == level.raised(rise, ground):
            placeholders.append(course)
    if placeholders:
        yield Aside(
            f"A level that you have not typed follows the pipe: {_listed(placeholders)}. "
            "Type the true one."
        )
    if pressures:
        yield Aside(
            f"A pressure counts from the pipe, so its level follows: {_listed(pressures)}.",
            "Keep the level instead",
            kept,
        )


def _of_a_survey(before: Case, case: Case, metres: Scale) -> Iterator[Aside]:
    """What else had to give way to a new profile."""

    def changed(section: str, key: str) -> list[tuple[str, object, object]]:
        now = {table["name"]: table.get(key) for table in case.draft.get((section,), [])}
        pairs = (
            (t["name"], t.get(key), now.get(t["name"])) for t in before.draft.get((section,), [])
        )
        return [(name, old, new) for name, old, new in pairs if old != new]

    surveyed = [name for name, _, new in changed("pipe", "profile") if new]
    if not surveyed or len(before.written_pipes) != len(case.written_pipes):
        return
    said = [
        f'it replaces the length of "{name}" ({old})'
        for name, old, new in changed("pipe", "length")
        if new is None
    ]
    said += [
        f'it takes node "{name}" from {metres.text(old, 6)} to {metres.text(new, 6)}'
        for name, _, _ in changed("node", "elevation")
        if abs((old := before.elevations.get(name, 0)) - (new := case.elevations.get(name, old)))
        > SAME
    ]
    said += [
        f'it moves "{name}" from chainage {old} to {new}'
        for name, old, new in changed("device", "chainage")
        if old and new
    ]
    if surveyed[1:]:
        names = _listed([f'"{name}"' for name in surveyed], " and ")
        said.append(f"the ends of {names} move together, so that they still meet")
    if said:
        yield Aside(f"The profile has changed more: {_listed(said)}.")


def _of_pumps(before: Case, case: Case) -> Iterator[Aside]:
    pumps = {device.name: device for device in before.devices if device.delivers}
    for index, pump in enumerate(case.devices):
        if not (pump.delivers and pump.name in pumps):
            continue
        place, name = ("device", index), f'"{pump.name}"'
        old = before.draft.get(before.draft.find("device", pump.name) or ())
        new = case.draft.get(place)
        changed = {key for key in (*old, *new) if old.get(key) != new.get(key)}
        if "curve" in changed:
            yield from _of_a_datasheet(name, old, case.draft, index)
        if {"speed", "trip"} <= changed and "trip" not in new:
            yield Aside(
                f"The power failure of {name} is taken off, so that it follows this speed. "
                "Tick Power failure to have it back with its values."
            )
        elif {"speed", "trip"} <= changed:
            speed = show(100 * pump.schedules["speed"].first, 3)
            yield Aside(
                f"The speed of {name} now starts at {speed} %, so that it runs until it trips."
            )
        elif changed & {"speed", "trip"} and (time := pump.trip_time) is not None:
            off = "Take the power failure off", case.draft.set((*place, "trip"), None)
            failure = f"its power fails at {instant(time)}"
            if pump.schedules["speed"].moves_after(time):
                yield Aside(f"The speed of {name} has no effect once {failure}.", *off)
            elif is_at_rest_when_it_trips(pump.schedules["speed"], time):
                yield Aside(f"Nothing runs down: {name} is at rest when {failure}.", *off)
            elif "run_up" in new["trip"] and "restart" not in new["trip"]:
                yield Aside(f"The run-up of {name} has no effect until you give it a restart.")


def _of_a_datasheet(name: str, old: dict[str, object], draft: Draft, index: int) -> Iterator[Aside]:
    new = draft.get(("device", index))
    for key, other in (("power", "efficiency"), ("efficiency", "power")):
        is_replaced = key in old and not isinstance(old[key], dict) and old[key] != new.get(key)
        if is_replaced or (key in old and key not in new):
            what = f"{key} ({old[key]})" if is_replaced else f"{key} curve"
            back = draft.set(("device", index, key), old[key]).set(("device", index, other), None)
            given = next((own for own in (key, other) if own in new), None)
            why = f"the datasheet gives its {given}" if given else "it went with the old curve"
            yield Aside(f"The {what} of {name} is removed, since {why}.", "Put it back", back)


def _of_idle_scenarios(before: Case, case: Case) -> Iterator[Aside]:
    """Those that vary a power failure, once the last one has been taken off."""
    had, has = (any(getattr(d, "trip", None) for d in own.devices) for own in (before, case))
    names = [
        f'"{own.name}"'
        for own in case.scenarios
        if any(".trip." in key for key in own.scale)
        and not any(key.endswith(".trip") for key in own.changes)
    ]
    if had and not has and names:
        yield Aside(f"There is now no power failure to vary in {_listed(names, ' and ')}.")


def _of_rivals(before: Draft, draft: Draft) -> Iterator[Aside]:
    """Values that gave way to one that says the same in another way, or had to come with it."""
    for section in ("pipe", "device"):
        tables = {table["name"]: table for table in before.get((section,), [])}
        for new in draft.get((section,), []):
            old = tables.get(new["name"], new)
            if old is new or old.get("kind") != new.get("kind"):
                continue
            gone = [key for key in old if key not in new and key not in _TOLD_APART]
            given = [key for key in new if new[key] != old.get(key) and key not in _TOLD_APART]
            if given and (gone or len(set(given) - old.keys()) > 1):
                instead = f", in place of {_values(old, gone)}" * bool(gone)
                yield Aside(f'"{new["name"]}" now has {_values(new, given)}{instead}.')


def _values(table: dict[str, object], keys: list[str]) -> str:
    said = [
        ("SDR" if key == "sdr" else key.replace("_", " "))
        + ("" if isinstance(table[key], dict | list) else f" {table[key]}")
        for key in keys
    ]
    return " and ".join(said)


def _name(level: Level) -> str:
    return f'the {level.key.replace("_", " ")} of "{level.device.name}"'


def _listed(phrases: Sequence[str], joint: str = "; ") -> str:
    more = [f"{len(phrases) - _MOST_NAMED} more"] * (len(phrases) > _MOST_NAMED)
    return joint.join([*phrases[:_MOST_NAMED], *more])
