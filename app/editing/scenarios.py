"""Adding, renaming and removing scenarios."""

from ...solver import Case
from ...solver.case.draft import Draft
from ...solver.case.figure_edits import with_figure_keys
from ...solver.case.renaming import fresh_name
from ...solver.case.scenarios import scenario_names
from ...solver.schema.scenario import BASE


def free_name(case: Case, stem: str) -> str:
    return fresh_name(stem[:95], scenario_names(case))


def with_shown(draft: Draft, name: str, is_shown: bool = True) -> Draft:
    """Overlay a scenario on the figures, or take it off them."""
    others = [other for other in draft.get(("figure", "scenarios"), []) if other != name]
    return with_figure_keys(draft, scenarios=others + [name] * is_shown or None)


def with_key(draft: Draft, name: str, key: str, value: object) -> Draft:
    return draft.set((*(draft.find("scenario", name) or ()), key), value)


def with_name(draft: Draft, name: str, new: str) -> Draft:
    is_shown = name in draft.get(("figure", "scenarios"), [])
    return with_shown(with_shown(with_key(draft, name, "name", new), name, False), new, is_shown)


def without_scenario(draft: Draft, name: str) -> Draft:
    others = [table for table in draft.get(("scenario",)) if table["name"] != name]
    draft = with_shown(draft.set(("scenario",), others or None), name, False)
    return draft if others else with_shown(draft, BASE, False)
