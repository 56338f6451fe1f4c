"""The set of load cases that a line calls for, as scenarios of its case file."""

from collections.abc import Iterator
from itertools import product
from typing import Any

from ..base import CaseError, Message
from ..case.draft import Draft
from ..case.figure_edits import with_figure_keys
from ..case.load_cases import ageing, has_own_closure, loadings, possible_events
from ..case.model import Case
from ..case.plant import Plant
from ..case.renaming import fresh_name
from ..case.scenarios import in_scenario, scenario_names
from ..case.validation import validate
from ..schema.scenario import Scenario

Written = dict[str, Any]

_MOST_OUT_OF_SERVICE = 8  # beyond these, only the user knows which would matter
_LONGEST_NAME = 95


def can_have_load_cases(case: Case) -> bool:
    return case.medium.is_liquid and bool(possible_events(Plant(case)))


def has_load_cases(case: Case) -> bool:
    return any(scenario.level or scenario.aged for scenario in case.scenarios)


def with_load_cases(case: Case, answers: Written) -> Case:
    """The case with `answers` as its `[load_cases]`, and with each load case that it calls for.

    Raises `CaseError` if an answer cannot be used.
    """
    case = validate(case.draft.set(("load_cases",), answers or None))
    if case.load_cases.aged_friction and not ageing(case).changes:
        raise CaseError(Message("load_case.aged_is_smoother"), wording=case.wording)
    case = validate(brought_up_to_date(case, missing_load_cases(case)))
    for scenario in case.scenarios:
        if scenario.is_load_case and not (scenario.changes or scenario.add):
            in_scenario(case, scenario.name)
    return case


def brought_up_to_date(case: Case, missing: list[Written]) -> Draft:
    """Add some load cases that are missing, and remove those that the line can no longer have.

    One that is there already keeps its name, and whatever the user has changed in it.
    """
    gone = [scenario.name for scenario in obsolete_load_cases(case)]
    tables = [table for table in case.draft.get(("scenario",), []) if table["name"] not in gone]
    taken = [name for name in scenario_names(case) if name not in gone]
    for table in missing:
        taken.append(fresh_name(table["name"], taken))
        tables.append(table | {"name": taken[-1]})
    draft, shown = case.draft.set(("scenario",), tables or None), case.figure.scenarios
    kept = [name for name in shown if name not in gone]
    return draft if len(kept) == len(shown) else with_figure_keys(draft, scenarios=kept or None)


def missing_load_cases(case: Case) -> list[Written]:
    present = {(own.event, own.level, own.aged, own.without) for own in case.scenarios}
    tables = []
    for name, event, level, aged, without in _called_for(Plant(case)):
        if (event, level, aged, without) not in present:
            table = {"event": event, "level": level, "aged": aged, "without": [*without]}
            table = {key: value for key, value in table.items() if value}
            role = {"design": False} if without else {}
            tables.append({"name": case.wording.say(name)[:_LONGEST_NAME], **table, **role})
    return tables


def obsolete_load_cases(case: Case) -> list[Scenario]:
    def is_obsolete(scenario: Scenario) -> bool:
        try:
            _ = [*loadings(case, scenario)]
        except CaseError:
            return True
        return scenario.event == "one_trips" and not _has_several_pumps(Plant(case))

    return [own for own in case.scenarios if own.is_load_case and is_obsolete(own)]


def _has_several_pumps(plant: Plant) -> bool:
    return sum(plant.pumps[pump.name].machines for pump in plant.duty) > 1


def _called_for(
    plant: Plant,
) -> Iterator[tuple[Message, str, str | None, bool, tuple[str, ...]]]:
    """The name, the event, the level, whether the pipes are aged, and what is out of service.

    The gravest event meets each level in each age of pipe. The others are run once, in new pipe,
    which damps least: a fall of pressure at the low level, and a rise at the high one.
    """
    if not can_have_load_cases(case := plant.case):
        return
    events = possible_events(plant)
    low, high = ("low", "high") if plant.sump else (None, None)
    gravest = "power_failure" if plant.pumps else "closure"
    ages = (False, True) if ageing(case).changes else (False,)
    for level, aged in product(dict.fromkeys((low, high)), ages):
        parts = [Message("usual.power_failure" if plant.pumps else "load_case.closure")]
        parts += [_level_name(plant, level)] if level else []
        parts += [Message("load_case.aged_pipe" if aged else "load_case.new_pipe")] * (
            len(ages) - 1
        )
        yield Message("load_case.name", parts=parts), gravest, level, aged, ()

    # A gravity main's closure is its normal stop, unless the case has a closure of its own.
    is_another = plant.pumps or (has_own_closure(plant) and case.load_cases.stop_time)
    if "stop" in events and is_another:
        yield Message("load_case.stop"), "stop", low if plant.holds_back_flow else high, False, ()
    if "start" in events:
        yield (
            Message("load_case.start"),
            "start",
            high if plant.holds_back_flow else low,
            False,
            (),
        )
    if _has_several_pumps(plant):
        yield Message("load_case.one_pump_trips"), "one_trips", low, False, ()
    if "restart" in events:
        yield Message("load_case.restart"), "restart", high, False, ()
    stores = {device.name for device in case.devices if device.storage}
    for name in sorted(plant.protection, key=lambda own: own not in stores)[:_MOST_OUT_OF_SERVICE]:
        level = low if plant.pumps else high
        yield Message("load_case.out_of_service", device=name), gravest, level, False, (name,)


def _level_name(plant: Plant, level: str) -> Message:
    if plant.pumps:
        return Message("load_case.low_sump" if level == "low" else "load_case.high_sump")
    return Message("load_case.low_level" if level == "low" else "load_case.high_level")
