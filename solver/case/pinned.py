"""The pinned run: an earlier state of the line, which a case keeps in `[pinned]` for comparison.

A scenario holds only differences, so it follows every edit of the base, and it cannot have other
pipes. A pinned run must stay what it was. So it holds its own copy of every table that is solved.
"""

from typing import Any

from ..schema.scenario import BASE
from .draft import Draft
from .keys import GENERAL

SOLVED = (*GENERAL, "node", "pipe", "device")
"""The sections of a case file on which a run depends."""


def with_pinned(draft: Draft, shown: Draft, scenario: str = BASE) -> Draft:
    """Pin the line as `shown` has it, which may be one of the draft's scenarios."""
    table: dict[str, Any] = {} if scenario == BASE else {"scenario": scenario}
    table |= {section: shown.data[section] for section in SOLVED if shown.data.get(section)}
    return draft.set(("pinned",), table)


def without_pinned(draft: Draft) -> Draft:
    return draft.set(("pinned",), None)
