"""Water levels, and the pipe under them.

A level stays when the pipe moves, unless it is only a placeholder: one that the program proposed,
and that the user has not touched.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ...solver import Case, CaseError
from ...solver.base import Place
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.curves.schedule import Schedule
from ...solver.devices import Device
from ...solver.schema.fields import Head, Site, kind_of
from ...solver.schema.schedule import ScheduleOf
from ...solver.schema.written_values import with_values

TOLERANCE = 1e-3  # m: levels closer than this are equal
_ABOVE_ANY_PIPE = 1e5  # m


class Level(NamedTuple):
    """A water level that is written in a device: a sump, an outfall, or the top of a tank."""

    device: Device
    key: str
    written: object
    quantity: Head
    site: Site

    def values_at(self, elevation: float) -> tuple[float, ...]:
        """The level (m above datum) if its pipe were at that elevation. A schedule has several."""
        kind = kind_of(type(self.device), self.key)
        value = kind.read(self.written, replace(self.site, elevation=elevation))
        return tuple(value.values.tolist()) if isinstance(value, Schedule) else (value,)

    @property
    def heights(self) -> tuple[float, ...]:
        """The level's height (m) above its pipe."""
        return tuple(value - self.site.elevation for value in self.values_at(self.site.elevation))

    @property
    def is_a_pressure(self) -> bool:
        """Whether the level is written as a pressure, and so is measured from the pipe."""
        return self.values_at(0) != self.values_at(1)

    def place_in(self, draft: Draft) -> Place | None:
        table = draft.find("device", self.device.name)
        return table and (*table, self.key)

    def raised(self, rise: float, elevation: float) -> object:
        """The level as it is written once raised by `rise` (m), with its pipe at `elevation`."""
        site = replace(self.site, elevation=elevation)
        return with_values(self.written, self.quantity, site, lambda level: level + rise, 9)


def levels_of(case: Case, names: Iterable[str] | None = None) -> Iterator[Level]:
    """The levels of the named devices, or of all."""
    wanted = None if names is None else set(names)
    for index, device in enumerate(case.devices if case.medium.is_liquid else ()):
        if wanted is not None and device.name not in wanted:
            continue
        for key, written in case.draft.get(("device", index)).items():
            kind = kind_of(type(device), key) if key != "kind" else None
            quantity = kind.quantity if isinstance(kind, ScheduleOf) else kind
            if isinstance(quantity, Head) and quantity.level:
                yield Level(device, key, written, quantity, case.site_of(device))


def elevations_of(case: Case) -> dict[str, float]:
    """The pipe's elevation (m) at each device."""
    return {name: site.elevation for name, site in case.device_sites.items()}


def elevations_in(draft: Draft, like: Case) -> dict[str, float]:
    """The pipe's elevation (m) at each device of a draft whose only faults are its levels."""
    places = {level.place_in(draft) for level in levels_of(like)}
    while True:
        try:
            return elevations_of(validate(draft))
        except CaseError as error:
            if error.place not in places:
                return {}
            places.remove(error.place)
            draft = draft.set(error.place, _ABOVE_ANY_PIPE)


class Placeholders:
    """The untouched proposed levels. Each is recognised by its height above the pipe."""

    def __init__(self) -> None:
        self._proposed: list[Level] = []

    def __bool__(self) -> bool:
        return bool(self._proposed)

    def add(self, case: Case, names: Iterable[str] | None = None) -> None:
        self._proposed += [level for level in levels_of(case, names) if not level.is_a_pressure]

    def forget(self, device: Device, key: str) -> None:
        """Stop treating a level as a placeholder: the user has typed it, even if unchanged."""
        self._proposed = [level for level in self._proposed if not _belongs_to(level, device, key)]

    def followed(self, cases: Iterable[Case], draft: Draft, elevations: dict[str, float]) -> Draft:
        """The draft with each placeholder as high above its pipe as it was before.

        The draft is an edit of one of `cases`: in a drag, the case before it or the one on show.
        """
        for level in (level for case in cases for level in levels_of(case)):
            rise = elevations.get(level.device.name, level.site.elevation) - level.site.elevation
            place = level.place_in(draft)
            if rise and place and draft.get(place) == level.written and self._has(level):
                draft = draft.set(place, level.raised(rise, level.site.elevation + rise))
        return draft

    def _has(self, level: Level) -> bool:
        proposed = (p.heights for p in self._proposed if _belongs_to(p, level.device, level.key))
        heights = level.heights
        return not level.is_a_pressure and any(
            len(old) == len(heights) and math.dist(old, heights) < TOLERANCE for old in proposed
        )


def _belongs_to(level: Level, device: Device, key: str) -> bool:
    """Whether a level is that key of that device. A renamed device is recognised by its node."""
    is_same = level.device.name == device.name or level.device.node == device.node
    return is_same and (level.device.kind, level.key) == (device.kind, key)
