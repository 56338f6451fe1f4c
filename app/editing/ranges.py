"""Changes to `[uncertainty]`. Each is made to the draft of the whole case."""

from ...solver.case.draft import Draft

BIND = "Design for the ranges"
_TABLE = ("uncertainty",)


def with_binding(draft: Draft, binds: bool = True) -> Draft:
    """Make the design pass throughout its ranges, or drop the table with all that it gives."""
    return draft.set(_TABLE, draft.get(_TABLE, {}) if binds else None)
