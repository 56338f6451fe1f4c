"""Remarks on what an edit has changed besides what was asked, or has left without effect."""

from collections.abc import Collection, Iterator
from functools import partial
from itertools import islice, takewhile

from ...graphics.view.scales import Scale, Scales, written_on_show
from ...solver import Case
from ...solver.base import Measure, Wording
from ...solver.base.units import LENGTH, show
from ...solver.case.draft import Draft
from ...solver.schema.scenario import BASE
from ...solver.studies.usual_events import is_at_rest_when_it_trips
from .document import Document
from .levels import TOLERANCE, Level, elevations_in, elevations_of, levels_of
from .load_case_remarks import load_case_remarks
from .pipe_remarks import wall_changes
from .remark import MOST_NAMED, EditRemark, listed, written_values

_MAX_LIFT = 10.0  # m: a pipe any higher above its water level cannot stay full
_REMARKED_ELSEWHERE = {"profile", "length", "speed", "trip", "power", "efficiency", "npsh"}


def remarks_on_edit(document: Document, scales: Scales) -> Iterator[EditRemark]:
    """Remark on the last edit. A level far below its pipe is mentioned until it is moved."""
    last, case, draft = document.before_last_edit, document.case, document.draft
    if not last or last.scenario != document.scenario:
        return
    if document.in_gesture or not case.medium.is_liquid:
        return
    before, metres = last.case, scales.of("", LENGTH)
    elevations = elevations_in(draft, case) if document.error else elevations_of(case)
    yield from _levels_left_behind(document, elevations, metres)
    yield from _levels_moved(before, draft, elevations, metres)
    walls = list(wall_changes(before, case, draft))
    for wall in walls[:MOST_NAMED]:
        yield from wall.remarks(case, scales.wording)
    if others := [f'"{w.before.name}"' for w in walls[MOST_NAMED:] if w.tells_its_values]:
        yield EditRemark(f"Check the wall and the rating of {listed(others, ', ')} too.")
    if not document.error:
        yield from _survey_remarks(before, case, scales)
        yield from _bends_moved(before, case)
        yield from _pump_remarks(before, case)
        yield from _idle_scenarios(before, case)
        if document.scenario == BASE:
            yield from load_case_remarks(before, case, scales.wording)
        told = {wall.before.name for wall in walls if wall.tells_its_values}
        yield from islice(_replaced_values(before.draft, draft, told, scales.wording), MOST_NAMED)


def _bends_moved(before: Case, case: Case) -> Iterator[EditRemark]:
    """Remark on the bends that have followed an edit of their pipe."""
    if before.written_pipes != case.written_pipes:
        places = {(bend.name, bend.on): bend.chainage for bend in before.bends}
        moved = [b.name for b in case.bends if places.get((b.name, b.on), b.chainage) != b.chainage]
        if moved:
            yield EditRemark(
                f"These bends have new chainages, to follow their pipe: {listed(moved, ', ')}."
            )


def _levels_left_behind(
    document: Document, elevations: dict[str, float], metres: Scale
) -> Iterator[EditRemark]:
    """Remark on the water levels that stayed when their pipe moved, and now look wrong."""
    draft = moved = document.draft
    stays, targets = [], []
    for level in levels_of(document.case):
        place, elevation = level.place_in(draft), elevations.get(level.device.name)
        if not place or elevation is None or draft.get(place) != level.written:
            continue
        if not level.is_a_pressure and (rise := _rise_since_plausible(level, elevation, document)):
            moved = moved.set(place, level.raised(rise, elevation))
            value = level.values_at(elevation)[0]
            side = "above" if value > elevation else "below"
            gap = f"{metres.text(abs(value - elevation))} {side} its pipe"
            stays.append(f"{_name(level)} stays at {metres.text(value, 6)}, {gap}")
            targets.append(metres.text(value + rise, 6))
    if stays:
        offer = f"Move {'them' if stays[1:] else 'it'} to {listed(targets, ' and ')}"
        yield EditRemark(f"The pipe has moved, and {listed(stays)}.", offer, moved)


def _rise_since_plausible(level: Level, elevation: float, document: Document) -> float:
    """How far (m) the pipe has risen since this level was plausible, or 0 if it still is."""
    height = level.values_at(elevation)[0] - elevation
    earlier = takewhile(lambda revision: revision.scenario == document.scenario, document.earlier)
    for case in (old.case for old in islice(earlier, None if height < -_MAX_LIFT else 1)):
        place = level.place_in(case.draft)
        if not place or case.draft.get(place) != level.written:
            break
        rise = elevation - case.device_sites[level.device.name].elevation
        has_sunk = height < -TOLERANCE <= height + rise or height < -_MAX_LIFT <= height + rise
        if has_sunk or (abs(rise) > _MAX_LIFT and abs(height) > abs(height + rise) + _MAX_LIFT):
            return rise
    return 0.0


def _levels_moved(
    before: Case, draft: Draft, elevations: dict[str, float], metres: Scale
) -> Iterator[EditRemark]:
    """Remark on levels that moved with their pipe: placeholders, and those given as pressures."""
    placeholders, pressures, kept = [], [], draft
    for level in levels_of(before):
        place, old = level.place_in(draft), level.site.elevation
        elevation = elevations.get(level.device.name, old)
        if not place or abs(rise := elevation - old) < TOLERANCE:
            continue
        was = level.values_at(old)[0]
        change = f"{_name(level)} from {metres.text(was, 6)} to {metres.text(was + rise, 6)}"
        if level.is_a_pressure and draft.get(place) == level.written:
            pressures.append(change)
            kept = kept.set(place, level.raised(-rise, elevation))
        elif draft.get(place) == level.raised(rise, elevation):
            placeholders.append(change)
    if placeholders:
        text = f"A level that you have not typed follows the pipe: {listed(placeholders)}."
        yield EditRemark(f"{text} Type the true one.")
    if pressures:
        text = f"A pressure counts from the pipe, so its level follows: {listed(pressures)}."
        yield EditRemark(text, "Keep the level instead", kept)


def _survey_remarks(before: Case, case: Case, scales: Scales) -> Iterator[EditRemark]:
    """Remark on the lengths, elevations and chainages that a new profile has changed."""

    def changed(section: str, key: str) -> list[tuple[str, object, object]]:
        now = {table["name"]: table.get(key) for table in case.draft.get((section,), [])}
        was = {table["name"]: table.get(key) for table in before.draft.get((section,), [])}
        return [(name, old, now.get(name)) for name, old in was.items() if old != now.get(name)]

    surveyed = [name for name, _, new in changed("pipe", "profile") if new]
    if not surveyed or len(before.written_pipes) != len(case.written_pipes):
        return
    effects, metres, shown = [], scales.length, partial(written_on_show, wording=scales.wording)
    for name, old, new in changed("pipe", "length"):
        if new is None:
            effects.append(f'it replaces the length of "{name}" ({shown(old)})')
    for name, _, _ in changed("node", "elevation"):
        old = before.elevations.get(name, 0)
        if abs(old - (new := case.elevations.get(name, old))) > TOLERANCE:
            move = f"from {metres.text(old, 6)} to {metres.text(new, 6)}"
            effects.append(f'it takes node "{name}" {move}')
    for name, old, new in changed("device", "chainage"):
        if old and new:
            effects.append(f'it moves "{name}" from chainage {shown(old)} to {shown(new)}')
    if surveyed[1:]:
        names = listed([f'"{name}"' for name in surveyed], " and ")
        effects.append(f"the ends of {names} move together, so that they still meet")
    if effects:
        yield EditRemark(f"The profile has changed more: {listed(effects)}.")


def _pump_remarks(before: Case, case: Case) -> Iterator[EditRemark]:
    pumps = {device.name for device in before.devices if device.pumping}
    for index, pump in enumerate(case.devices):
        if not (pump.pumping and pump.name in pumps):
            continue
        place, name = ("device", index), f'"{pump.name}"'
        old = before.draft.get(before.draft.find("device", pump.name) or ())
        new = case.draft.get(place)
        changed = {key for key in (*old, *new) if old.get(key) != new.get(key)}
        if "curve" in changed:
            yield from _datasheet_remarks(name, old, case.draft, index)
        if {"speed", "trip"} <= changed and "trip" not in new:
            yield EditRemark(
                f"The power failure of {name} is taken off, so that it follows this speed. "
                "Tick Power failure to have it back with its values."
            )
        elif {"speed", "trip"} <= changed:
            speed = show(100 * pump.pumping.speed.first, 3)
            yield EditRemark(
                f"The speed of {name} now starts at {speed} %, so that it runs until it trips."
            )
        elif changed & {"speed", "trip"} and (time := pump.pumping.trip_time) is not None:
            off = "Take the power failure off", case.draft.set((*place, "trip"), None)
            failure = f"its power fails at {case.wording.say(Measure.time(time))}"
            if pump.pumping.speed.moves_after(time):
                yield EditRemark(f"The speed of {name} has no effect once {failure}.", *off)
            elif is_at_rest_when_it_trips(pump.pumping.speed, time):
                yield EditRemark(f"Nothing runs down: {name} is at rest when {failure}.", *off)
            elif "run_up" in new["trip"] and "restart" not in new["trip"]:
                yield EditRemark(f"The run-up of {name} has no effect until you give it a restart.")


def _datasheet_remarks(
    name: str, old: dict[str, object], draft: Draft, index: int
) -> Iterator[EditRemark]:
    new = draft.get(("device", index))
    for key, other in (("power", "efficiency"), ("efficiency", "power")):
        is_replaced = key in old and not isinstance(old[key], dict) and old[key] != new.get(key)
        if is_replaced or (key in old and key not in new):
            what = f"{key} ({old[key]})" if is_replaced else f"{key} curve"
            back = draft.set(("device", index, key), old[key]).set(("device", index, other), None)
            given = next((each for each in (key, other) if each in new), None)
            why = f"the datasheet gives its {given}" if given else "it went with the old curve"
            yield EditRemark(f"The {what} of {name} is removed, since {why}.", "Put it back", back)
    if (npsh := old.get("npsh")) and not isinstance(npsh, type(new.get("npsh"))):
        back = draft.set(("device", index, "npsh"), npsh)
        why = "the datasheet gives a curve" if "npsh" in new else "it went with the old curve"
        yield EditRemark(f"The NPSH of {name} is removed, since {why}.", "Put it back", back)


def _idle_scenarios(before: Case, case: Case) -> Iterator[EditRemark]:
    """Remark on scenarios that vary a power failure, once the last one has been removed."""
    had, has = (any(d.pumping and d.pumping.trip for d in c.devices) for c in (before, case))
    names = [
        f'"{scenario.name}"'
        for scenario in case.scenarios
        if any(".trip." in key for key in scenario.scale)
        and not any(key.endswith(".trip") for key in scenario.changes)
    ]
    if had and not has and names:
        yield EditRemark(f"There is now no power failure to vary in {listed(names, ' and ')}.")


def _replaced_values(
    before: Draft, draft: Draft, told: Collection[str], wording: Wording
) -> Iterator[EditRemark]:
    """Remark on keys that an edit replaced by an alternative, or had to add with it."""
    for section in ("pipe", "device"):
        tables = {table["name"]: table for table in before.get((section,), [])}
        for new in draft.get((section,), []):
            old = tables.get(new["name"], new)
            if old is new or new["name"] in told or old.get("kind") != new.get("kind"):
                continue
            gone = [key for key in old if key not in new and key not in _REMARKED_ELSEWHERE]
            given = [k for k in new if new[k] != old.get(k) and k not in _REMARKED_ELSEWHERE]
            if given and (gone or len(set(given) - old.keys()) > 1):
                instead = f", in place of {written_values(old, gone, wording)}" * bool(gone)
                values = written_values(new, given, wording)
                yield EditRemark(f'"{new["name"]}" now has {values}{instead}.')


def _name(level: Level) -> str:
    return f'the {level.key.replace("_", " ")} of "{level.device.name}"'
