"""Lets cases and answers show themselves in a notebook, although the solver draws nothing."""

from collections.abc import Callable
from typing import ClassVar


class ShownInNotebooks:
    """Until `bergeron.api` is imported and supplies the HTML, a notebook prints the `repr`."""

    as_html: ClassVar[Callable[[object], str | None]] = lambda _: None

    def _repr_html_(self) -> str | None:
        return type(self).as_html(self)
