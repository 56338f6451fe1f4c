"""A pipe's surveyed profile."""

from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from ..base import units
from ..base.arrays import Floats
from .fields import Kind, Quantity, Site, Text, check_keys
from .pairs import read_pairs

DISTANCE = Quantity(units.LENGTH)


@dataclass(frozen=True)
class Profile:
    """Points of chainage and elevation. A riser has two at one chainage."""

    points: tuple[tuple[float, float], ...]

    def __hash__(self) -> int:
        """By a few points, since each edit looks its pipe up many times."""
        return hash(self.points[:: len(self.points) // 16 + 1])

    @cached_property
    def array(self) -> Floats:
        return np.fromiter(chain.from_iterable(self.points), float).reshape(-1, 2)

    @property
    def span(self) -> float:
        return self.points[-1][0] - self.points[0][0]

    def elevation_at(self, chainage: float) -> float:
        return float(np.interp(chainage, *self.array.T))

    def between(self, first: float, last: float) -> "Profile":
        chainages = self.array[:, 0]
        low, high = chainages.searchsorted(first, "right"), chainages.searchsorted(last, "left")
        before = self.points[:low] if first <= chainages[0] else [(first, self.elevation_at(first))]
        after = self.points[high:] if last >= chainages[-1] else [(last, self.elevation_at(last))]
        return Profile((*before, *self.points[low:high], *after))


class ProfileOf(Kind):
    """Reads `{ chainage = "m", elevation = "m", points = [[x, z], ...] }`."""

    @staticmethod
    def units_of(written: dict[str, object]) -> tuple[str, str]:
        across, up = (Text().read(written.get(k, ""), Site()) for k in ("chainage", "elevation"))
        return across, up

    def read(self, written: object, site: Site) -> Profile:
        if not isinstance(written, dict):
            raise ValueError(
                'write it like { chainage = "m", elevation = "m", points = [[0, 2], [600, 14]] }.'
            )
        check_keys(written, ("chainage", "elevation", "points"))
        rows = written.get("points")
        profile = Profile(read_pairs(rows, (DISTANCE, DISTANCE), self.units_of(written), site))
        if (back := np.flatnonzero(np.diff(profile.array[:, 0]) < 0)).size:
            raise ValueError(
                f'the chainage falls at point {back[0] + 2}. Put the points in order, from "from" '
                'to "to".'
            )
        if profile.span < 1e-9:
            raise ValueError("it needs points at two different chainages. Add one.")
        return profile
