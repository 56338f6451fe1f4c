"""The height of a pipe's axis along its length."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats


class Ground(NamedTuple):
    places: Floats
    """Rising fractions of the pipe's length, from 0 to 1."""
    elevations: Floats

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
