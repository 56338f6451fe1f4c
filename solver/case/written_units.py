"""The units that a case file is written in, which its results and messages then follow."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

from ..base import units
from ..base.wording import SYSTEMS, UnitSystem, Wording
from ..media import Medium
from ..schema.written_values import unit_of
from .draft import Draft, once_per_table

_UNIT_KEYS = ("unit", "flow", "velocity", "head", "pressure")
_WITHOUT_UNITS = ("points", "name", "title", "picture", "pinned")


def wording_of(draft: Draft, medium: Medium, weight: float = Wording.weight) -> Wording:
    """The wording in the system that most of a draft's values use. The draft may be invalid."""
    written = Counter(chain.from_iterable(map(_units_of_table, _tables(draft))))
    votes = {name: sum(written[unit] for unit in known) for name, known in SYSTEMS.items()}
    system: UnitSystem = "US" if votes["US"] > votes["SI"] else "SI"
    dimensions = medium.head, medium.flow, medium.chainage
    return Wording(system, written, *dimensions, medium.words, weight, _unit_of_limits(draft))


def _unit_of_limits(draft: Draft) -> str | None:
    """The unit of the first limit or pipe rating. A plain number is a head in metres."""
    limits, pipes = draft.data.get("limits"), draft.data.get("pipe")
    limits = limits if isinstance(limits, dict) else {}
    written = [value for key, value in limits.items() if key in ("max_pressure", "min_pressure")]
    for pipe in pipes if isinstance(pipes, list) else ():
        written += [pipe["rating"]] if isinstance(pipe, dict) and "rating" in pipe else []
    found = (units.canonical(unit_of(value) or "m") for value in written)
    return next(filter(_measures_a_head, found), None)


def _measures_a_head(unit: str) -> bool:
    is_usual = unit in units.PRESSURE.units or unit in units.LENGTH.units
    return is_usual or any(units.size_of(unit, kind) for kind in (units.PRESSURE, units.LENGTH))


def _tables(draft: Draft) -> Iterator[object]:
    for key, section in draft.data.items():
        if key not in _WITHOUT_UNITS:
            yield from section if isinstance(section, list) else (section,)


@once_per_table
def _units_of_table(table: object) -> list[str]:
    return list(_units_in(table))


def _units_in(written: object, key: str = "") -> Iterator[str]:
    if isinstance(written, dict):
        for key, value in written.items():
            if key not in _WITHOUT_UNITS:
                yield from _units_in(value, key)
    elif isinstance(written, list):
        for item in written:
            yield from _units_in(item, key)
    elif isinstance(written, str) and (key in _UNIT_KEYS or written[:1] in "+-.0123456789"):
        yield units.canonical(written.lstrip("0123456789+-.,e "))
