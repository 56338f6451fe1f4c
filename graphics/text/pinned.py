"""The pinned run in words: what it is, and how it differs from the case."""

from collections.abc import Iterator
from typing import Any

from ...solver import Case
from ...solver.case.keys import GENERAL
from ...solver.case.pinned import SOLVED
from ..view.scales import key_words
from .scenarios import value_text

_MOST = 12  # differences that are listed


def description(case: Case) -> str:
    """Say what the case's pinned run is, so that no reader takes it for the design."""
    assert case.pinned
    scenario = case.draft.get(("pinned", "scenario"))
    of = f'the scenario "{scenario}"' if scenario else "the case"
    opening = f"The pinned run is an earlier state of {of}, kept for comparison. "
    opening += "It does not count in the verdict."
    found = [text for section in SOLVED for text in _differences(case, case.pinned, section)]
    more = [f"{len(found) - _MOST} more differences"] * (len(found) > _MOST)
    listed = "; ".join([*found[:_MOST], *more])
    return f"{opening} " + (f"Where it differs: {listed}." if found else "Nothing differs.")


def _differences(case: Case, pinned: Case, section: str) -> Iterator[str]:
    now, then = _tables(case, section), _tables(pinned, section)
    if section == "node":  # one without a table is there all the same
        now, then = ({name: own.get(name, {}) for name in now | then} for own in (now, then))
    kind = case.wording.term(section)
    yield from (f'no {kind} "{name}"' for name in now if name not in then)
    for name, old in then.items():
        if name not in now:
            yield f'a {kind} "{name}"'
            continue
        for key in dict.fromkeys((*old, *now[name])):
            if key not in ("name", "position") and old.get(key) != now[name].get(key):
                what = key_words(key, case.wording) + f' of "{name}"' * bool(name)
                was, is_now = (
                    value_text(own[key], case.wording) if key in own else "not given"
                    for own in (old, now[name])
                )
                yield f"another {what}" if was == is_now else f"{what}: {was} (now {is_now})"


def _tables(case: Case, section: str) -> dict[str, dict[str, Any]]:
    if section in GENERAL:
        return {"": case.draft.get((section,), {})}
    return {table["name"]: table for table in case.draft.get((section,), [])}
