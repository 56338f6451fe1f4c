"""A leg that falls from an open air valve, and runs full only below some level."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from .ground import Ground


class Fall(NamedTuple):
    """The head in the pipe is that in the air, less the height by which the water has sunk.

    The whole length still counts as full, as it is once the air has gone.
    """

    element: int
    """The air valve."""
    pipe: int
    side: int
    drop: float
    """In the steady state."""
    chart: Floats = np.zeros((0, 2))
    """Rows of the air's volume and the drop."""
    reach: float = 0.0
    """The fraction of the pipe that starts with air in it."""

    def lowered(self, ground: Ground, places: Floats, levels: Floats) -> Floats:
        """Some levels along the pipe, which wherever there is air are that of the water."""
        has_air = (1 - places if self.side else places) < self.reach
        surface = ground.at(np.array([1 - self.reach if self.side else self.reach]))
        return np.where(has_air, np.minimum(levels, surface), levels)


def drops_along(ground: Ground, side: int, loss: float) -> tuple[Floats, Floats]:
    """Fractions of a pipe from one end to its lowest point, and the drop with air that far.

    `loss` is that of the whole pipe, which its empty part does not have.
    """
    places, levels = ground.places, ground.elevations
    places, levels = (1 - places[::-1], levels[::-1]) if side else (places, levels)
    drops = np.maximum.accumulate(levels[0] - levels - loss * places)
    end = int(drops.argmax()) + 1
    return places[:end], drops[:end]
