"""The numbers of a case that a study may vary, such as `basin.head` or `main.length`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..base import CaseError, Message, units
from ..curves.periodic import Sine
from ..curves.schedule import Schedule
from ..devices.air_valve import AntiSlam
from ..schema.controls import Governor, Regulator, Trigger
from ..schema.fields import Head, Quantity, Site, Table, kind_of
from ..schema.schedule import ScheduleOf
from ..schema.written_values import value_unit, with_values
from .draft import Draft
from .keys import locate, misspelt
from .model import Case

_TUNING = {"gain": 4.0, "integral_time": 1.5, "transient_droop": 1.5, "reset_time": 1.5}
"""How many times its present value each of a control's settings is explored."""


@dataclass(frozen=True, eq=False)
class Parameter:
    """One number or schedule of a case, and the means to change it."""

    case: Case
    key: str
    quantity: Quantity
    present: float | Schedule
    site: Site

    @property
    def value(self) -> float:
        """The present value in SI units. For a schedule, it is the first value."""
        return self.present.first if isinstance(self.present, Schedule) else self.present

    @property
    def usual_range(self) -> tuple[float, float]:
        """A range to explore: narrow for a level or a speed, which have a strong effect."""
        value, name = self.value, self.key.rpartition(".")[2]
        if name == "deflection":
            return -0.2, max(0.8, 1.5 * value)
        if name in _TUNING:
            return 0.15 * value, _TUNING[name] * value
        if not value:
            return 0, 1 if self.quantity.dimension is units.RATIO else 10
        spread = 0.6
        if isinstance(self.present, Schedule):
            spread = 0.04 if any(device.pumping for device in self.case.devices) else 0.2
        size = abs(value - self._origin) or abs(value)
        return value - spread * size, value + spread * size

    @property
    def _origin(self) -> float:
        """The value from which the size counts: for a level, the line's lowest elevation."""
        is_level = isinstance(self.quantity, Head) and self.quantity.level
        return min(self.case.elevations.values()) if is_level else 0.0

    @cached_property
    def unit(self) -> str:
        """The unit in which the case file gives the value."""
        draft, place = locate(self.case, self.key)
        written = draft.spelt_out(place)
        return value_unit(written) or self.quantity.dimension.si

    def set(self, value: float, draft: Draft | None = None, digits: int = 12) -> Draft:
        """A draft with another value. A schedule of levels is shifted, and any other is scaled."""
        draft, place = locate(self.case, self.key, draft)
        written = draft.spelt_out(place)
        if not isinstance(self.present, Schedule) or written is None:
            return draft.set(place, self.quantity.write(value, written, self.site, digits))
        first, shifts = self.value, self.quantity.dimension is units.LENGTH or not self.value

        def change(old: float) -> float:
            return old + value - first if shifts else old * value / first

        return draft.set(place, with_values(written, self.quantity, self.site, change, digits))


def parameters(case: Case) -> dict[str, Parameter]:
    tables: list[tuple[str, Table, Site]] = [(d.name, d, case.site_of(d)) for d in case.devices]
    tables += [
        (f"{name}.{key}", control, site)
        for name, device, site in tables[:]
        for key, control in device
        if isinstance(control, Trigger | Regulator | Governor | AntiSlam)
    ]
    free = [node for node in case.nodes if node.name not in case.surveyed_nodes]
    tables += [(table.name, table, case.site()) for table in (*case.written_pipes, *free)]
    tables += [("fluid", case.fluid, case.site())] if case.medium.is_liquid else []
    tables += [("run", case.run, case.site())]
    found = (
        Parameter(case, key, quantity.at(site), value, site)
        for name, table, site in tables
        for key, quantity, value in numbers_of(name, table)
        if key.rpartition(".")[2] not in case.medium.foreign
    )
    return {parameter.key: parameter for parameter in found}


def parameter(case: Case, key: str) -> Parameter:
    known = parameters(case)
    if key not in known:
        raise CaseError(Message("case.no_parameter", **misspelt(case, key, known)))
    return known[key]


def numbers_of(name: str, table: Table) -> Iterator[tuple[str, Quantity, Any]]:
    """The key, kind and value of each number in a table that is not derived from others."""
    for attribute, key in zip(type(table).model_fields, table.keys(), strict=True):
        value = getattr(table, attribute)
        if not isinstance(value, Schedule | int | float):
            continue
        kind = kind_of(type(table), key)
        is_number = not isinstance(value, Schedule) and not math.isnan(value)
        given = table.model_fields_set
        is_derivable = key in (*table.derivable, "impedance", "delay")
        is_replaced = given & table.alternative_keys(key, given)
        is_derived = attribute not in given and (is_derivable or is_replaced)
        if isinstance(kind, ScheduleOf):
            yield f"{name}.{key}", kind.quantity, value
            for part in ("amplitude", "frequency") if isinstance(value, Sine) else ():
                yield f"{name}.{key}.{part}", kind.quantity_of(part), getattr(value, part)
        elif isinstance(kind, Quantity) and is_number and not is_derived:
            yield f"{name}.{key}", kind, value
