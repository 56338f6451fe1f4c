"""A pipe's surveyed profile."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import chain

import numpy as np

from ..base import CaseError, Floats, Message, units
from .fields import Kind, Quantity, Site, check_keys
from .point_lists import read_pairs, units_of_columns

DISTANCE = Quantity(units.LENGTH)


@dataclass(frozen=True)
class Profile:
    """Points of chainage and elevation. A riser has two at one chainage."""

    points: tuple[tuple[float, float], ...]

    def __hash__(self) -> int:
        """Hash only a few points, since each edit looks the pipe up many times."""
        return hash(self.points[:: len(self.points) // 16 + 1])

    @cached_property
    def array(self) -> Floats:
        return np.fromiter(chain.from_iterable(self.points), float).reshape(-1, 2)

    @property
    def span(self) -> float:
        return self.points[-1][0] - self.points[0][0]

    @cached_property
    def distances(self) -> Floats:
        """The distance (m) from the first point to each, along the slopes and risers."""
        return np.append(0.0, np.hypot(*np.diff(self.array, axis=0).T).cumsum())

    @property
    def length(self) -> float:
        """The length (m) along the slopes and risers, with the chainages measured in plan."""
        return float(self.distances[-1])

    @property
    def least_length(self) -> float:
        """The shortest possible length (m), which holds if the chainages run along the slopes."""
        return float(np.abs(np.diff(self.array, axis=0)).max(axis=1).sum())

    @lru_cache(maxsize=64)  # noqa: B019, since each finding and each figure asks again
    def places(self, length: float) -> Floats:
        """The fraction of a pipe's length (m) at which each point lies. No two are the same.

        Any excess of the length over the span is shared among the slopes and risers, in
        proportion. A pipe no longer than the span lies evenly along the chainage.
        """
        in_plan, needed = self.array[:, 0] - self.points[0][0], self.length - self.span
        share = min(max((length - self.span) / needed, 0.0), 1.0) if needed > 0 else 0.0
        distances = (1 - share) * in_plan + share * self.distances
        if not (np.diff(distances) > 0).all():
            distances = distances + 1e-12 * distances[-1] * np.arange(len(distances))
        places = distances / distances[-1]
        places.flags.writeable = False
        return places

    def elevation_at(self, chainage: float) -> float:
        """The elevation (m) at a chainage. At a riser, it is the elevation of the last point."""
        return float(np.interp(chainage, *self.array.T))

    def between(self, first: float, last: float) -> "Profile":
        """The part between two chainages. A riser at a cut belongs to the part before it."""
        chainages = self.array[:, 0]
        low, high = chainages.searchsorted((first, last), "right")
        before = self.points[:low] if first <= chainages[0] else [(first, self.elevation_at(first))]
        ends_at_a_point = last >= chainages[-1] or last == chainages[high - 1]
        after = [] if ends_at_a_point else [(last, self.elevation_at(last))]
        return Profile((*before, *self.points[low:high], *after))


class ProfileOf(Kind):
    """Reads `{ chainage = "m", elevation = "m", points = [[x, z], ...] }`."""

    @staticmethod
    def units_of(written: dict[str, object]) -> tuple[str, str]:
        return units_of_columns(written, "chainage", "elevation")

    def read(self, written: object, site: Site) -> Profile:
        if not isinstance(written, dict):
            raise CaseError(Message("points.not_a_profile"))
        check_keys(written, ("chainage", "elevation", "points"))
        rows = written.get("points")
        profile = Profile(read_pairs(rows, (DISTANCE, DISTANCE), self.units_of(written), site))
        if (back := np.flatnonzero(np.diff(profile.array[:, 0]) < 0)).size:
            raise CaseError(Message("points.chainage_falls", number=int(back[0]) + 2))
        if profile.span < 1e-9:
            raise CaseError(Message("points.one_chainage"))
        return profile
