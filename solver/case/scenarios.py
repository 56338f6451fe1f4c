"""Applying a scenario's changes to a case."""

from dataclasses import replace

from ..base import CaseError, Message, Place, suggest, units
from ..schema.fields import Quantity, Table, kind_of
from ..schema.pipe import FRICTIONS
from ..schema.scenario import BASE, EVERY, Scenario
from .draft import Draft
from .keys import GENERAL, key_in_file, locate, require_tables, table_at
from .model import Case
from .renaming import with_scenario_keys, without_device
from .validation import validate


def scenario_names(case: Case) -> list[str]:
    return [BASE, *(scenario.name for scenario in case.scenarios)]


def design_names(case: Case) -> list[str]:
    """The names of the scenarios that must pass."""
    return [BASE, *(scenario.name for scenario in case.scenarios if scenario.design)]


def scenario_of(case: Case, name: str) -> Scenario:
    for scenario in case.scenarios:
        if scenario.name == name:
            return scenario
    remedy = suggest(name, scenario_names(case))
    raise CaseError(Message("scenario_table.unknown", name=name, remedy=remedy))


def in_scenario(case: Case, name: str) -> Case:
    """The case with one scenario's changes applied. The result holds no scenarios."""
    if name == BASE:
        return case
    scenario = scenario_of(case, name)
    try:
        changed = validate(unscaled(case, scenario))
        if not scenario.scale:
            return changed
        unmatched = _unmatched_scales(changed, scenario)
        return replace(validate(_scaled(changed, scenario)), unmatched_scales=unmatched)
    except CaseError as error:
        message = Message("scenario_table.within", name=name, cause=error.message)
        raise CaseError(message, error.place, error.wording or case.wording) from None


def without_scenarios(draft: Draft) -> Draft:
    return draft.set(("scenario",), None)


def unscaled(case: Case, scenario: Scenario) -> Draft:
    """The draft of a scenario with all of its changes except `scale`."""
    draft = without_scenarios(case.draft)
    for key, value in (*scenario.changes.items(), *((key, None) for key in scenario.unset)):
        draft, place = locate(case, key, draft)
        draft = _with_value(case, draft, place, value)
    for name in scenario.without:
        if place := draft.find("device", name):
            draft = without_device(draft, int(place[1]))
    for device in scenario.add:
        draft = draft.append("device", device)
    return draft


def _with_value(case: Case, draft: Draft, place: Place, value: object) -> Draft:
    """Set a value, and remove any key that gives the same property in another way."""
    depth = 1 if place[0] in GENERAL else 2
    require_tables(case, draft, place)
    table = table_at(case, place) if value is not None and len(place) == depth + 1 else None
    written = draft.get(place[:-1], {})
    rivals = table.alternative_keys(place[-1], written) & written.keys() if table else ()
    for rival in rivals:
        draft = draft.set((*place[:-1], rival), None)
    has_friction = written.keys() & FRICTIONS
    if table and "material" in rivals and not has_friction:  # the material gave the roughness too
        draft = draft.set((*place[:-1], "roughness"), f"{units.rounded(table.roughness)} m")
    return draft.set(place, value) if value is not None or draft.get(place) is not None else draft


def scaled(case: Case, factors: dict[str, float]) -> Case:
    """The case with some numbers multiplied, as by a scenario's `scale`."""
    return validate(_scaled(case, Scenario.model_construct(name="", scale=factors)))


def _scaled(case: Case, scenario: Scenario) -> Draft:
    """Apply `scale`, also to derived and estimated numbers, but not to those the scenario sets."""
    draft = case.draft
    for pattern, factor in scenario.scale.items():
        for key in _matches(case, pattern):
            place = locate(case, key)[1]
            if key not in scenario.changes and (number := _number(case, place)):
                value, quantity = number
                written = quantity.write(factor * value, draft.get(place), case.site(), 9)
                draft = _with_value(case, draft, place, written)
            elif key == pattern and key not in scenario.changes:
                raise CaseError(Message("scenario_table.not_a_number", key=key_in_file(case, key)))
    return draft


def _unmatched_scales(case: Case, scenario: Scenario) -> tuple[str, ...]:
    """The keys of `scale` that match no number. All ways of giving friction count as one key."""

    def meaning(pattern: str) -> str:
        return "friction" if pattern.removeprefix(f"{EVERY}.") in FRICTIONS else pattern

    found = {
        meaning(pattern)
        for pattern in scenario.scale
        for key in _matches(case, pattern)
        if key in scenario.changes or _number(case, locate(case, key)[1])
    }
    return tuple(pattern for pattern in scenario.scale if meaning(pattern) not in found)


def _matches(case: Case, pattern: str) -> list[str]:
    if not pattern.startswith(f"{EVERY}."):
        return [pattern]
    key = pattern.removeprefix(f"{EVERY}.")
    tables = (*case.written_pipes, *case.devices)
    return [f"{table.name}.{key}" for table in tables if key.split(".")[0] in table.keys()]  # noqa: SIM118


def _number(case: Case, place: Place) -> tuple[float, Quantity] | None:
    owner = table = table_at(case, place)
    *within, last = keys = tuple(map(str, place[1 if place[0] in GENERAL else 2 :]))
    for key in within:
        table = getattr(table, key, None)
    if not isinstance(table, Table) or last not in table.keys():  # noqa: SIM118
        return None
    value, kind = getattr(table, last, None), kind_of(type(table), last)
    if value is None and place[0] == "device":
        value = owner.estimate(keys, case.site_of(owner))
    return (value, kind) if isinstance(value, float) and isinstance(kind, Quantity) else None


def without_stale_keys(draft: Draft) -> Draft:
    """Remove what scenarios say about pipes, devices and nodes that the draft no longer has."""
    if not draft.get(("scenario",)):
        return draft
    try:
        case = validate(without_scenarios(draft))
    except CaseError:
        return draft

    def kept(key: str) -> list[str]:
        try:
            return [key] if key.startswith(f"{EVERY}.") or locate(case, key) else []
        except CaseError:
            return []

    draft = with_scenario_keys(draft, kept)
    for index, table in enumerate(draft.get(("scenario",))):
        remaining = [name for name in table.get("without", ()) if draft.find("device", name)]
        draft = draft.set(("scenario", index, "without"), remaining or None)
    return draft
