"""The height of a pipe's axis along its length."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats


class Ground(NamedTuple):
    places: Floats
    """Rising fractions of the pipe's length, from 0 to 1."""
    elevations: Floats

    @classmethod
    def surveyed(cls, points: Floats, ends: tuple[float, float]) -> "Ground":
        """A riser is given the least of slopes, so that each place has one elevation."""
        distances, elevations = points[:, 0] - points[0, 0], points[:, 1]
        if not np.diff(distances).all():
            distances = distances + 1e-12 * distances[-1] * np.arange(len(distances))
        return cls(
            distances / distances[-1], np.concatenate((ends[:1], elevations[1:-1], ends[1:]))
        )

    def at(self, places: Floats) -> Floats:
        return np.interp(places, self.places, self.elevations)

    def crests(self, places: Floats) -> Floats:
        """The same at an engine's points, of which the nearest inner one takes each summit."""
        levels = self.at(places)
        if len(places) > 2 and len(self.places) > 2:
            after = np.searchsorted(places, self.places).clip(1, len(places) - 1)
            is_summit = self.elevations > np.maximum(levels[after - 1], levels[after])
            nearest = after - (2 * self.places < places[after - 1] + places[after])
            inner = nearest[is_summit].clip(1, len(places) - 2)
            np.maximum.at(levels, inner, self.elevations[is_summit])
        return levels
