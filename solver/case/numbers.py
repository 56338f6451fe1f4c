"""The numbers of a case that a key such as `main.length` or `*.wave_speed` names."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from ..base import Place
from ..curves.periodic import Sine
from ..curves.schedule import Schedule
from ..schema.fields import Quantity, Site, Table, kind_of
from ..schema.pipe import FRICTIONS
from ..schema.scenario import EVERY
from ..schema.schedule import SINE_KEYS, ScheduleOf
from .keys import GENERAL, locate, table_at
from .model import Case


class NamedNumber(NamedTuple):
    owner: str
    """The name of its pipe, device or node, or of a table such as `fluid`."""
    field: str
    """Its key within that, such as `trip.inertia`."""
    place: Place
    quantity: Quantity
    present: float | Schedule | None
    """What is given, derived or estimated. It is None if the case does without this number."""
    site: Site

    @property
    def key(self) -> str:
        return f"{self.owner}.{self.field}"

    @property
    def meaning(self) -> str:
        return meaning_of(self.key)

    @property
    def value(self) -> float | None:
        """The present value in SI units. For a schedule, it is the first value."""
        return self.present.first if isinstance(self.present, Schedule) else self.present


def meaning_of(key: str) -> str:
    """A key that is the same for all the ways of giving a pipe's friction."""
    owner, _, last = key.rpartition(".")
    return f"{owner}.friction" if last in FRICTIONS else key


def numbers_named(case: Case, key: str) -> Iterator[NamedNumber]:
    """The number of one key, or with `*`, that of every pipe and device which has one."""
    if (field := key.removeprefix(f"{EVERY}.")) != key:
        found = (number_at(case, (*place, *field.split("."))) for place, _ in parts_of(case))
        yield from (number for number in found if number and number.present is not None)
        return
    draft, place = locate(case, key)
    if not place[1:]:  # the title
        return
    nodes = (node for node in case.nodes if node.name == draft.get((*place[:2], "name")))
    if number := number_at(case, place, next(nodes) if place[0] == "node" else None):
        yield number


def parts_of(case: Case) -> Iterator[tuple[Place, Any]]:
    """Each pipe and device as it is written, after its place in the draft."""
    for section, tables in (("pipe", case.written_pipes), ("device", case.devices)):
        yield from (((section, index), table) for index, table in enumerate(tables))


def number_at(case: Case, place: Place, owner: Any = None) -> NamedNumber | None:
    """None if the place is not that of a number, or lies within a table that the case lacks."""
    owner = table = owner or table_at(case, place)
    is_general = place[0] in GENERAL
    *within, last = keys = tuple(map(str, place[1 if is_general else 2 :]))
    if last in SINE_KEYS and within and place[0] == "device":
        return _of_a_sine(number_at(case, place[:-1]), last)
    for key in within:
        table = getattr(table, key, None)
    if not isinstance(table, Table) or last == "kind" or last not in table.keys():  # noqa: SIM118
        return None
    kind = kind_of(type(table), last)
    quantity = kind.quantity if isinstance(kind, ScheduleOf) else getattr(kind, "single", kind)
    site = case.site_of(owner) if place[0] == "device" else case.site()
    if (present := getattr(table, last, None)) is None:
        present = owner.estimate(keys, site)
    if not (isinstance(quantity, Quantity) and isinstance(present, float | Schedule | None)):
        return None
    name = str(place[0]) if is_general else owner.name
    present = None if present != present else present  # a derived value that nothing needed
    return NamedNumber(name, ".".join(keys), place, quantity.at(site), present, site)


def _of_a_sine(whole: NamedNumber | None, key: str) -> NamedNumber | None:
    """The mean, the amplitude or the frequency of a schedule, if that is a sine."""
    if not (whole and isinstance(whole.present, Sine)):
        return None
    quantity, value = ScheduleOf(whole.quantity).quantity_of(key), getattr(whole.present, key)
    place, field = (*whole.place, key), f"{whole.field}.{key}"
    return whole._replace(field=field, place=place, quantity=quantity, present=value)
