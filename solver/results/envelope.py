"""The highest and lowest heads along each pipe, against what the pipe can bear."""

from dataclasses import dataclass
from typing import ClassVar

from ..base.arrays import Floats
from ..case.model import Case
from ..schema.tables import Pipe


@dataclass(frozen=True, eq=False)
class Envelope:
    """At evenly spaced points, from the pipe's start to its end."""

    NEAR_VAPOUR: ClassVar = 0.05
    """The head above vapour pressure that counts as reaching it: free gas keeps a little."""

    pipe: Pipe
    elevations: Floats
    highest: Floats
    lowest: Floats

    @property
    def max_pressure_head(self) -> float:
        return float((self.highest - self.elevations).max())

    @property
    def min_pressure_head(self) -> float:
        return float((self.lowest - self.elevations).min())

    @property
    def exceeds_rating(self) -> bool:
        return self.pipe.rating is not None and self.max_pressure_head > self.pipe.rating


def boiling_head(case: Case) -> float:
    """The head above a point's elevation at which it counts as having reached vapour pressure."""
    return case.vapour_head + Envelope.NEAR_VAPOUR
