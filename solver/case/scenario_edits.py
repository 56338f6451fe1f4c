"""Storing an edit of a scenario as its differences from the base case."""

from collections.abc import Iterator
from typing import Any

from ..base import CaseError, Message
from ..schema.scenario import BASE, RECURRENCE, flattened
from .draft import Draft
from .keys import GENERAL
from .pinned import SOLVED
from .renaming import without_device
from .validation import medium_of
from .written_units import wording_of


def with_scenario_edit(whole: Draft, name: str, before: Draft, after: Draft) -> Draft:
    """The `whole` case, once the draft of one of its scenarios has gone from `before` to `after`.

    Values and devices go to the scenario. Titles, notes and figures belong to the case. So do the
    ranges, of which a scenario sees only its own, and which are therefore edited in the base alone.
    """
    place = whole.find("scenario", name)
    assert place
    sections = before.data.keys() | after.data.keys()
    for section in sections - {*SOLVED, "scenario", "uncertainty"}:
        if before.get((section,)) != after.get((section,)):
            whole = whole.set((section,), after.get((section,)))
    table = dict(whole.get(place))
    changes, unset = flattened(table.get("set", {})), [*table.get("unset", ())]
    without, added = [*table.get("without", ())], {d.get("name"): d for d in table.get("add", ())}

    old, new = _named(before, "device"), _named(after, "device")
    for device, written in old.items():
        if written.get("kind") == new.get(device, {}).get("kind"):
            continue
        before = without_device(before, list(_named(before, "device")).index(device))
        changes = {key: v for key, v in changes.items() if not key.startswith(f"{device}.")}
        if added.pop(device, None) is None:
            without.append(device)
    if _pipe_ends(before) != _pipe_ends(after):
        wording = wording_of(whole, medium_of(whole.data))
        raise CaseError(Message("scenario_table.changes_layout", base=BASE), wording=wording)
    shared = _named(before, "device").keys() - added.keys()
    made = {device for device in shared if not whole.find("device", device)}  # by its load case
    shared -= made
    own = new.keys() - shared - {device for device in made if new.get(device) == old[device]}
    added |= {device: written for device, written in new.items() if device in own}
    is_derived = any(table.get(key) for key in ("scale", "event", "level", "aged"))

    base = dict(_settable(whole, shared))
    old_values, new_values = dict(_settable(before, shared)), dict(_settable(after, shared))
    for key, value in _differences(old_values, new_values):
        changes = {k: v for k, v in changes.items() if not f"{k}.".startswith(f"{key}.")}
        unset = [k for k in unset if not f"{k}.".startswith(f"{key}.")]
        if key == ".".join(RECURRENCE):
            table["events_per_day"] = value
            continue
        is_within = any(key.startswith(f"{other}.") for other in changes)
        if value == _value_of(base, key) and not is_within and not is_derived:
            continue
        if value is None:
            unset.append(key)
        else:
            changes[key] = value
    parts = {"set": changes, "unset": unset, "without": without, "add": [*added.values()]}
    return whole.set(place, {k: v for k, v in (table | parts).items() if v not in ({}, [], None)})


def with_scenario(whole: Draft, name: str, shown: Draft, design: bool = True) -> Draft:
    """Add a scenario that turns the case into `shown`.

    One for comparison is the same event, and keeps its count. A design scenario is another event.
    """
    compared = {"design": False, "events_per_day": shown.get(RECURRENCE)}
    table = {"name": name} | ({} if design else compared)
    physical = {key: shown.data.get(key) for key in SOLVED}
    after = Draft({k: v for k, v in (whole.data | physical).items() if v is not None})
    return with_scenario_edit(whole.append("scenario", table), name, whole, after)


def _named(draft: Draft, section: str) -> dict[str, dict[str, Any]]:
    return {str(table.get("name")): table for table in draft.get((section,), [])}


def _pipe_ends(draft: Draft) -> dict[str, object]:
    return {name: (p.get("from"), p.get("to")) for name, p in _named(draft, "pipe").items()}


def _settable(draft: Draft, devices: set[str]) -> Iterator[tuple[str, object]]:
    """The key and the value of everything that a scenario can set."""
    tables = [(section, draft.get((section,), {})) for section in GENERAL]
    tables += [*_named(draft, "node").items(), *_named(draft, "pipe").items()]
    tables += [named for named in _named(draft, "device").items() if named[0] in devices]
    for name, table in tables:
        for key, value in table.items():
            if key != "name" or name in GENERAL:
                yield f"{name}.{key}", value


def _differences(old: dict[str, Any], new: dict[str, Any]) -> Iterator[tuple[str, object]]:
    """The keys whose values differ. Within an inline table such as a trip, only those that do."""
    for key in dict.fromkeys((*new, *old)):
        pair = old.get(key), new.get(key)
        if all(isinstance(value, dict) and "points" not in value for value in pair):
            inner = _differences(old[key], new[key])
            yield from ((f"{key}.{rest}", value) for rest, value in inner)
        elif pair[0] != pair[1]:
            yield key, pair[1]


def _value_of(values: dict[str, Any], key: str) -> object:
    table, _, rest = key.rpartition(".")
    within = values.get(table)
    return values.get(key, within.get(rest) if isinstance(within, dict) else None)
