"""Applying a scenario's changes to a case."""

from dataclasses import replace
from functools import partial

from ..base import CaseError, Message, Place, suggest
from ..schema.scenario import BASE, EVERY, RECURRENCE, Scenario, is_out_of_service
from ..schema.standard_pipes import KEYS_OF_MATERIAL
from .bends import with_bends_following
from .draft import Draft
from .keys import GENERAL, key_in_file, locate, require_tables, table_at
from .load_cases import resolved
from .model import Case
from .numbers import NamedNumber, meaning_of, numbers_named
from .renaming import with_range_keys, with_scenario_keys, without_device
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
        scenario = resolved(case, scenario)
        changed = validate(unscaled(case, scenario))
        changed = _with_own_ranges(changed, scenario)
        if not scenario.scale:
            return changed
        unmatched = _unmatched_scales(changed, scenario)
        return replace(validate(_scaled(changed, scenario)), unmatched_scales=unmatched)
    except CaseError as error:
        message = Message("scenario_table.within", name=name, cause=error.message)
        raise CaseError(message, error.place, error.wording or case.wording) from None


def without_scenarios(draft: Draft) -> Draft:
    return _with_ranges_for(draft.set(("scenario",), None), draft)


def unscaled(case: Case, scenario: Scenario) -> Draft:
    """The draft of a scenario with all of its changes except `scale`."""
    draft, scenario = without_scenarios(case.draft), resolved(case, scenario)
    if scenario.events_per_day != case.run.events_per_day:
        draft = draft.set(RECURRENCE, scenario.events_per_day)
    # A wave speed comes last, since a new wall would take its place.
    changes = sorted(scenario.changes.items(), key=lambda pair: pair[0].endswith(".wave_speed"))
    for key, value in (*changes, *((key, None) for key in scenario.unset)):
        draft, place = locate(case, key, draft)
        draft = with_value(case, draft, place, value)
    for name in scenario.without:
        if place := draft.find("device", name):
            draft = without_device(draft, int(place[1]))
    for device in scenario.add:
        draft = draft.append("device", device)
    return _with_ranges_for(with_bends_following(case, draft), case.draft)


def with_value(case: Case, draft: Draft, place: Place, value: object) -> Draft:
    """Set a value, and remove any key that gives the same property in another way."""
    depth = 1 if place[0] in GENERAL else 2
    require_tables(case, draft, place)
    table = table_at(case, place) if value is not None and len(place) == depth + 1 else None
    written = draft.get(place[:-1], {})
    rivals = table.alternative_keys(place[-1], written) & written.keys() if table else ()
    for rival in rivals:
        draft = draft.set((*place[:-1], rival), None)
    return draft.set(place, value) if value is not None or draft.get(place) is not None else draft


def scaled(case: Case, factors: dict[str, float]) -> Case:
    """The case with some numbers multiplied, as by a scenario's `scale`."""
    return validate(_scaled(case, Scenario.model_construct(name="", scale=factors)))


def _scaled(case: Case, scenario: Scenario) -> Draft:
    """Apply `scale`, also to derived and estimated numbers, but not to those the scenario sets."""
    draft = case.draft
    for pattern, factor in scenario.scale.items():
        numbers = _scalable(case, pattern)
        if not (numbers or pattern.startswith(f"{EVERY}.") or pattern in scenario.changes):
            raise CaseError(Message("scenario_table.not_a_number", key=key_in_file(case, pattern)))
        for number in (number for number in numbers if number.key not in scenario.changes):
            value, old = factor * (number.value or 0), draft.spelt_out(number.place)
            written = number.quantity.write(value, old, number.site, 9)
            draft = with_value(case, draft, number.place, written)
    return with_bends_following(case, draft)


def _unmatched_scales(case: Case, scenario: Scenario) -> tuple[str, ...]:
    """The keys of `scale` that match no number. All ways of giving friction count as one key."""

    def is_matched(pattern: str) -> bool:
        is_set = any(key.endswith(pattern.removeprefix(EVERY)) for key in scenario.changes)
        return is_set or bool(_scalable(case, pattern))

    found = {meaning_of(pattern) for pattern in scenario.scale if is_matched(pattern)}
    return tuple(pattern for pattern in scenario.scale if meaning_of(pattern) not in found)


def _scalable(case: Case, pattern: str) -> list[NamedNumber]:
    numbers = numbers_named(case, pattern)
    return [n for n in numbers if isinstance(n.present, float) and n.place[0] != "node"]


def _with_own_ranges(case: Case, scenario: Scenario) -> Case:
    """A value that the scenario decides is not replaced by a `range`. Factors still apply to it.

    A scenario that sets a pipe's material decides all that goes with the material.
    """
    if not (case.uncertainty and case.uncertainty.values):
        return case
    scaled_keys = (number.key for key in scenario.scale for number in _scalable(case, key))
    decided = {meaning_of(key) for key in (*scenario.changes, *scenario.unset, *scaled_keys)}
    remade = (key.removesuffix("material") for key in decided if key.endswith(".material"))
    decided |= {meaning_of(pipe + key) for pipe in remade for key in KEYS_OF_MATERIAL}

    def left(key: str) -> list[str]:
        numbers = [*numbers_named(case, key)]
        free = [number.key for number in numbers if number.meaning not in decided]
        return [key] if len(free) == len(numbers) else free

    draft = with_range_keys(case.draft, left, parts=("range",))
    return case if draft is case.draft else validate(draft)


def _with_ranges_for(draft: Draft, whole: Draft) -> Draft:
    """Give a draft those ranges of the whole case whose pipes, devices and nodes it has."""
    if (table := whole.get(("uncertainty",))) is None:
        return draft
    parts = [part for name in ("pipe", "device", "node") for part in draft.get((name,), ())]
    names = {part.get(key) for part in parts for key in ("name", "from", "to", "at")}
    starts = tuple(f"{name}." for name in (*names, *GENERAL, EVERY))
    draft = draft.set(("uncertainty",), table)
    return with_range_keys(draft, lambda key: [key] * key.startswith(starts))


def without_stale_keys(draft: Draft) -> Draft:
    """Remove what scenarios and ranges say of pipes, devices and nodes that the draft has lost."""
    if not (draft.get(("scenario",)) or draft.get(("uncertainty",))):
        return draft
    try:
        case = validate(draft.set(("uncertainty",), None).set(("scenario",), None))
    except CaseError:
        return draft

    def kept(key: str, unless_of: tuple[str, ...] = ()) -> list[str]:
        try:
            return [key] if key.startswith((f"{EVERY}.", *unless_of)) or locate(case, key) else []
        except CaseError:
            return []

    scenarios = draft.get(("scenario",), ())
    added = tuple(f"{device.get('name')}." for own in scenarios for device in own.get("add", ()))
    draft = with_range_keys(with_scenario_keys(draft, kept), partial(kept, unless_of=added))
    for index, table in reversed([*enumerate(scenarios)]):
        remaining = [name for name in table.get("without", ()) if draft.find("device", name)]
        draft = draft.set(("scenario", index, "without"), remaining or None)
        if is_out_of_service(table) and not remaining:
            draft = draft.set(("scenario", index), None)
    return draft
