"""The elevation of a pipe's centreline along its length."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..base import Floats


@dataclass(frozen=True, eq=False)
class Centreline:
    places: Floats
    """Rising fractions of the pipe's length, from 0 to 1."""
    elevations: Floats
    """Metres above the datum, at each of the places."""

    def at(self, places: Floats) -> Floats:
        return np.interp(places, self.places, self.elevations)

    def seen_from(self, side: int) -> tuple[Floats, Floats]:
        """Fractions of the length from the start (0) or the end (1), and the elevation at each."""
        places, levels = self.places, self.elevations
        return (1 - places[::-1], levels[::-1]) if side else (places, levels)

    def crests(self, places: Floats) -> Floats:
        """Elevations at an engine's grid points. The nearest inner point takes each summit's."""
        is_surveyed = len(places) > 2 and len(self.places) > 2
        return _crests(self, places.tobytes()) if is_surveyed else self.at(places)


@lru_cache(maxsize=64)  # a drag changes neither argument, so a long survey does not slow it
def _crests(centreline: Centreline, points: bytes) -> Floats:
    places = np.frombuffer(points)
    levels = centreline.at(places)
    after = np.searchsorted(places, centreline.places).clip(1, len(places) - 1)
    is_summit = centreline.elevations > np.maximum(levels[after - 1], levels[after])
    nearest = after - (2 * centreline.places < places[after - 1] + places[after])
    inner = nearest[is_summit].clip(1, len(places) - 2)
    np.maximum.at(levels, inner, centreline.elevations[is_summit])
    levels.flags.writeable = False
    return levels
