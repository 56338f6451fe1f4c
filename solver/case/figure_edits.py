"""Edits of a draft's `[figure]`."""

from .draft import Draft


def with_figure_keys(draft: Draft, **values: object) -> Draft:
    """Set some keys, or with None remove them. A table that is left empty goes too."""
    table = draft.get(("figure",), {}) | values
    return draft.set(("figure",), {k: v for k, v in table.items() if v is not None} or None)


def starting_at(draft: Draft, start: str | None) -> Draft:
    """Start the épure at a time, in place of any other choice of its lines."""
    return with_figure_keys(
        draft, start=start, through_node=None, through_time=None, last_line=None
    )
