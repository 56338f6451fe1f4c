"""The highest and lowest heads along each pipe, against what the pipe can bear."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ..base.arrays import Floats
from ..schema.tables import Pipe

if TYPE_CHECKING:
    from ..case.model import Case
    from .result import Result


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


def boiling_head(case: "Case") -> float:
    """The head above a point's elevation at which it counts as having reached vapour pressure."""
    return case.vapour_head + Envelope.NEAR_VAPOUR


def envelopes(result: "Result") -> list[Envelope]:
    """From the MOC's grid. The construction alone knows only the pipes' ends."""
    found, case, nodes = [], result.case, result.runs[0].nodes
    for index, pipe in enumerate(case.liquid_pipes):
        if result.moc:
            highest, lowest = result.moc.envelopes[index]
        else:
            highest, lowest = np.array([nodes[pipe.start], nodes[pipe.end]]).T[::2]
        elevations = np.linspace(
            case.elevations[pipe.start], case.elevations[pipe.end], len(highest)
        )
        found.append(Envelope(pipe, elevations, highest, lowest))
    return found
