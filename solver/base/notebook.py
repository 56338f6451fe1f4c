"""Lets cases and answers show themselves in a notebook, although the solver draws nothing."""

from functools import singledispatch


@singledispatch
def as_html(answer: object) -> str | None:
    """`bergeron.api` registers the HTML of each class. On None, a notebook prints the `repr`."""
    return None


class ShownInNotebooks:
    def _repr_html_(self) -> str | None:
        return as_html(self)
