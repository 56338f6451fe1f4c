"""A case as the user wrote it: in their units, and not necessarily valid."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ..base import Place, limits

Value = TypeVar("Value")


@dataclass(frozen=True)
class Draft:
    """The tables of a case file as plain data. Edits give a new draft that shares the rest."""

    data: dict[str, Any]
    text: str = field(default="", compare=False)
    """The text of the file that it was read from, whose comments and layout are kept on saving."""

    def get(self, place: Place, default: object = None) -> Any:
        value: Any = self.data
        try:
            for key in place:
                value = value[key]
        except (KeyError, IndexError, TypeError):
            return default
        return value

    def spelt_out(self, place: Place) -> Any:
        """Like `get`, but a bare mean or amplitude of a sine comes with its table's unit."""
        value, table = self.get(place), self.get(place[:-1])
        unit = place[-1] in ("mean", "amplitude") and isinstance(table, dict) and table.get("unit")
        return f"{value} {unit}" if unit and isinstance(value, int | float) else value

    def set(self, place: Place, value: object) -> "Draft":
        """A draft with one value replaced or added. None removes it."""
        return Draft(_replaced(self.data, place, value), self.text)

    def append(self, section: str, table: dict[str, Any]) -> "Draft":
        return self.set((section,), [*self.get((section,), []), table])

    def find(self, section: str, name: str) -> Place | None:
        """The place of the node, pipe or device with that name."""
        tables = enumerate(self.get((section,), []))
        return next(((section, i) for i, table in tables if table.get("name") == name), None)


def once_per_table(read: Callable[..., Value]) -> Callable[..., Value]:
    """Cache a function by the identity of its first argument, a written table, and by the rest.

    Drafts share the tables that an edit leaves alone, so a drag reads only one of them again.
    """
    known: dict[object, tuple[object, Value]] = {}  # a table is kept, so that none takes its id

    def cached(table: object, *others: object) -> Value:
        if (found := known.get(key := (id(table), *others))) is None:
            if len(known) > 12 * limits.PIPES:
                known.clear()
            found = known[key] = table, read(table, *others)
        return found[1]

    return cached


def _replaced(container: Any, place: Place, value: Any) -> Any:
    key, rest = place[0], place[1:]
    copy = container.copy()
    present = key in copy if isinstance(copy, dict) else True
    if value is None and not present:
        return copy
    if rest:
        copy[key] = _replaced(copy[key] if present else {}, rest, value)
    elif value is None:
        del copy[key]
    else:
        copy[key] = value
    return copy
