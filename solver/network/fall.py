"""In steady flow: a pipe that falls from an open air valve, and runs full only below some level."""

from typing import NamedTuple

from ..base.arrays import Floats


class Fall(NamedTuple):
    """The steady state treats the pipe as full, and lowers the head at its top to make up."""

    element: int
    """The air valve."""
    pipe: int
    side: int
    drop: float
    """The height by which the water has sunk, less the friction that the dry part does not have."""
    reach: float = 0.0
    """The fraction of the pipe that has air in it."""

    def is_dry(self, places: Floats) -> Floats:
        return (1 - places if self.side else places) < self.reach
