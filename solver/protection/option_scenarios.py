"""Options as scenarios of a case. They are for comparison, so they never change its verdict."""

from collections.abc import Iterable
from typing import NamedTuple

from ..case.draft import Draft
from ..case.model import Case
from ..case.renaming import fresh_name
from ..case.scenario_edits import with_scenario
from ..case.scenarios import scenario_names, without_stale_keys
from ..case.validation import validate


class Variant(NamedTuple):
    name: str
    kind: str
    case: Case
    """The case of one scenario."""


def with_options(case: Case, variants: Iterable[Variant]) -> Case:
    """Add a scenario for each variant, in place of those of any earlier search."""
    case = without_options(case)
    draft, taken = case.draft, {*scenario_names(case)}
    for name, kind, variant in variants:
        taken.add(name := fresh_name(name, taken))
        draft = with_scenario(draft, name, variant.draft, design=False)
        draft = draft.set((*_last_scenario(draft), "remedy"), kind)
    return validate(draft)


def without_options(case: Case) -> Case:
    """The case without the scenarios of an earlier search, unless they must now pass."""
    pairs = zip(case.scenarios, case.draft.get(("scenario",), ()), strict=True)
    kept = [table for scenario, table in pairs if scenario.design or not scenario.remedy]
    if len(kept) == len(case.scenarios):
        return case
    return validate(without_stale_keys(case.draft.set(("scenario",), kept or None)))


def _last_scenario(draft: Draft) -> tuple[str, int]:
    return "scenario", len(draft.get(("scenario",))) - 1
