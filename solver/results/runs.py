"""What the engines made of a case, before anything is said of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..case.model import Case
from ..network.history import History
from ..steady import SteadyState
from .cross_check import CrossCheck, cross_check
from .ending import why_too_short
from .envelope import Envelope

if TYPE_CHECKING:  # the engines load numba, which a bad case need not wait for
    from ..construction import Construction
    from ..moc import Simulation


@dataclass(frozen=True, eq=False)
class Runs:
    case: Case = field(repr=False)
    operating_points: list[SteadyState]
    steady: SteadyState
    construction: "Construction | None" = field(default=None, repr=False)
    moc: "Simulation | None" = field(default=None, repr=False)

    @property
    def runs(self) -> list[History]:
        return [run for run in (self.construction, self.moc) if run]

    @property
    def leading(self) -> History:
        """The run to quote: the construction, or if the line parts, the MOC's better model."""
        return self.moc if self.moc and self.moc.cavities is not None else self.runs[0]

    @property
    def stopped(self) -> str | None:
        """Why the run ends early, if it does."""
        return next((run.stopped for run in self.runs if run.stopped), None)

    @cached_property
    def incomplete(self) -> str | None:
        """Why the extremes may not be final: the run stops early, or is plainly too short."""
        return self.stopped or why_too_short(self.steady, self.runs[0])

    @cached_property
    def cross_check(self) -> CrossCheck | None:
        if self.construction and self.moc:
            return cross_check(self.construction, self.moc, self.steady.scale)
        return None

    @cached_property
    def envelopes(self) -> list[Envelope]:
        """From the MOC's grid. The construction alone knows only the pipes' ends."""
        found, level, nodes = [], self.case.elevations, self.runs[0].nodes
        for index, pipe in enumerate(self.case.liquid_pipes):
            ends = np.array([nodes[pipe.start], nodes[pipe.end]]).T[::2]
            highest, lowest = self.moc.envelopes[index] if self.moc else ends
            elevations = np.linspace(level[pipe.start], level[pipe.end], len(highest))
            found.append(Envelope(pipe, elevations, highest, lowest))
        return found
