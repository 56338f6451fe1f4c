"""What the engines made of a case, before anything is said of it."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from ..case.model import Case
from ..network.history import History
from ..steady import SteadyState
from .cavities import Cavity, cavities
from .cross_check import AFTER_COLLAPSE, CrossCheck, cross_check
from .envelope import Envelope, envelopes
from .extremes import LineExtremes, line_extremes, peak_after

if TYPE_CHECKING:  # the engines load numba, which a bad case need not wait for
    from ..construction import Construction
    from ..moc import Simulation


@dataclass(frozen=True, eq=False)
class Runs:
    case: Case = field(repr=False)
    operating_points: list[SteadyState]
    steady: SteadyState
    duration: float = 0.0
    """The case's own, or the one that was found to be enough."""
    construction: "Construction | None" = field(default=None, repr=False)
    moc: "Simulation | None" = field(default=None, repr=False)
    other_grids: "tuple[Simulation, ...]" = field(default=(), repr=False)
    """The MOC again, if columns collide."""

    @property
    def runs(self) -> list[History]:
        return [run for run in (self.construction, self.moc) if run]

    @property
    def leading(self) -> History:
        """The run to quote of devices: the construction, or if the line parts, the MOC."""
        return self.moc if self.moc and self.moc.cavities is not None else self.runs[0]

    @property
    def stopped(self) -> str | None:
        """Why the run ends early, if it does."""
        return next((run.stopped for run in self.runs if run.stopped), None)

    @cached_property
    def collapse(self) -> float | None:
        """When parted columns first meet again."""
        return min((run.collapse for run in self.runs if run.collapse is not None), default=None)

    @cached_property
    def cross_check(self) -> CrossCheck | None:
        if self.construction and self.moc:
            return cross_check(self.construction, (self.moc, *self.other_grids), self.steady.scale)
        return None

    @property
    def tie(self) -> float:
        """Heads that differ by less are the same."""
        return self.steady.tolerance(1e-6)

    @cached_property
    def line_envelopes(self) -> list[Envelope]:
        """The worst of both engines at the nodes. Between them the MOC's grid is the finer.

        After a collapse no one run is right, and the worst of all counts everywhere.
        """
        if self.collapse is not None:
            return envelopes(self.case, [*self.runs[::-1], *self.other_grids])
        return envelopes(self.case, self.runs[-1:], self.runs[:-1])

    @property
    def envelopes(self) -> list[Envelope]:
        """Those of the liquid's pipes alone."""
        return self.line_envelopes[: len(self.case.liquid_pipes)]

    @cached_property
    def cavities(self) -> list[Cavity]:
        """Wherever the pressure falls to that of vapour, largest first."""
        case = self.case
        for run in (*self.runs[::-1], *self.other_grids) if case.medium.is_liquid else ():
            if found := cavities(case, run, envelopes(case, [run])):
                return found
        return []

    @cached_property
    def extremes(self) -> LineExtremes:
        found = line_extremes(self.line_envelopes, self.tie)
        if self.cavities and self.cavities[0].volume:  # all of them tie
            at_largest = found.min_pressure._replace(spot=self.cavities[0].spot)
            found = found._replace(min_pressure=at_largest)
        if self.collapse is None:
            return found
        peaks = [peak_after(run, self.collapse) for run in (*self.runs, *self.other_grids)]
        could_govern = max(peaks) + AFTER_COLLAPSE * self.leading.surge > found.max_pressure.head
        return found._replace(least_peak=min(*peaks, found.least_peak)) if could_govern else found

    @property
    def peak_is_a_range(self) -> bool:
        """Whether the highest pressure comes after a collapse."""
        return self.collapse is not None and self.extremes.max_pressure.spot.time >= self.collapse
