"""The engines' runs of one case. Reading them never starts another run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..base import Floats, Message
from ..case.model import Case
from ..network.history import History
from ..steady import SteadyState
from .cavities import Cavity, cavities
from .cross_check import AFTER_COLLAPSE, CrossCheck, cross_check
from .envelope import Envelope, envelopes, settled_envelopes, steady_envelopes
from .extremes import LineExtremes, line_extremes, peak_after
from .finding import Finding
from .hammering import Hammering, hammering_in
from .outfall_pipes import with_free_surfaces
from .peak_range import low_end, with_allowance, with_spikes
from .slams import CheckValveDuty, check_valve_duties

if TYPE_CHECKING:  # the engines load numba, which a bad case need not wait for
    from ..construction import Construction
    from ..moc import Simulation


@dataclass(frozen=True)
class DurationCheck:
    """What a look ahead, past the end of a run, has shown."""

    until: float
    """How far the line was followed (s)."""
    findings: tuple[Finding, ...] = ()
    last_state: SteadyState | None = None
    """The steady state in which the line ends. It is sought only if a device could hunt there."""
    unchecked: tuple[Message, ...] = ()
    last_heads: Floats | None = field(default=None, repr=False, compare=False)
    """The head at which each node settles (m). It is sought only if a rating could depend on it."""
    ringing: History | None = field(default=None, repr=False)
    """A coarse run that lasts until the waves are dying away. It is made only for fatigue."""

    @property
    def bears_on_a_criterion(self) -> bool:
        """Whether some criterion's value would differ without the look ahead."""
        return any(each is not None for each in (self.last_state, self.last_heads, self.ringing))


@dataclass(frozen=True, eq=False)
class Runs:
    case: Case = field(repr=False)
    operating_points: list[SteadyState]
    steady: SteadyState
    duration: float = 0.0
    """The duration (s) that the case gives, or the one that was found to be enough."""
    construction: "Construction | None" = field(default=None, repr=False)
    moc: "Simulation | None" = field(default=None, repr=False)
    other_grids: "tuple[Simulation, ...]" = field(default=(), repr=False)
    """More runs of the MOC, which give the range of the peak after a cavity collapses."""
    close_up: "Simulation | None" = field(default=None, repr=False)
    """A short run of the MOC on a finer grid, until a station's check valves have shut."""
    duration_check: DurationCheck | None = field(default=None, repr=False)
    """None if no look ahead was made. The verdict is then not final, and never a pass."""

    @property
    def runs(self) -> list[History]:
        return [run for run in (self.construction, self.moc) if run]

    @property
    def more_runs(self) -> list[History]:
        """The MOC's runs on other grids, whose extremes count beside those of `runs`."""
        return [*self.other_grids, *filter(None, [self.close_up])]

    @property
    def leading(self) -> History:
        """The run to quote for devices: the construction, or with column separation, the MOC."""
        return self.moc if self.moc and self.moc.cavities is not None else self.runs[0]

    @property
    def stopped(self) -> Message | None:
        """Why the run ends early, if it does."""
        return next((run.stopped for run in self.runs if run.stopped), None)

    @cached_property
    def collapse(self) -> float | None:
        """When separated columns first rejoin (s)."""
        return min((run.collapse for run in self.runs if run.collapse is not None), default=None)

    @cached_property
    def hammering(self) -> Hammering | None:
        """The check valve that hammers, or may, in a station whose columns collide."""
        return None if self.collapse is None else hammering_in([*self.runs, *self.more_runs])

    @cached_property
    def check_valves(self) -> list[CheckValveDuty]:
        """The duty of each check valve that shuts, over all the runs."""
        return check_valve_duties(self.case, [*self.runs, *self.more_runs])

    @property
    def erratic_from(self) -> float | None:
        """From when (s) a peak is known only as a range: the collapse, or hammering before it."""
        if self.collapse is None or not self.hammering:
            return self.collapse
        return min(self.collapse, self.hammering.time)

    @cached_property
    def cross_check(self) -> CrossCheck | None:
        if not (self.construction and self.moc):
            return None
        grids = self.moc, *self.other_grids
        return cross_check(self.construction, grids, self.steady.scale, self.case.wording)

    @property
    def tie(self) -> float:
        """The difference (m) below which two heads count as equal."""
        return self.steady.tolerance(1e-6)

    @cached_property
    def line_envelopes(self) -> list[Envelope]:
        """The worse of both engines at the nodes, and between them the MOC, whose grid is finer.

        After a collapse no one run is right, so the worst of all runs counts everywhere, and the
        highest heads are the tops of their ranges.
        """
        if not self.runs:
            return steady_envelopes(self.case, self.steady)
        if self.collapse is not None:
            worst = self._envelopes_of([*self.runs[::-1], *self.more_runs])
            runs = (self.moc, *self.other_grids) if self.moc else self.runs
            tops = with_allowance(worst, self.steady, runs, self.collapse)
            if not self.hammering:
                return tops
            return with_spikes(tops, self.steady, [*self.runs, *self.more_runs], self.hammering)
        return self._envelopes_of([*self.runs[-1:], *self.more_runs], self.runs[:-1])

    def _envelopes_of(
        self, runs: list[History], at_nodes: Sequence[History] = ()
    ) -> list[Envelope]:
        return with_free_surfaces(envelopes(self.case, runs, at_nodes), runs)

    @property
    def envelopes(self) -> list[Envelope]:
        """The envelopes of the liquid's pipes alone. A bar or an electric line has none."""
        return self.line_envelopes[: len(self.case.liquid_pipes)]

    @cached_property
    def resting_envelopes(self) -> list[list[Envelope]]:
        """The envelopes of the steady state at the start, and if it was sought, of the last."""
        found, check = [steady_envelopes(self.case, self.steady)], self.duration_check
        if check and (heads := check.last_heads) is not None:
            found.append(settled_envelopes(self.case, self.steady.network, heads, self.duration))
        return found

    def lasting_heads(self, pipe: int, places: Floats) -> Floats:
        """The higher of the first and the last steady head, at some fractions of a pipe."""
        first, check = self.steady.heads_in(pipe, places), self.duration_check
        if not check or check.last_heads is None:
            return first
        conduit = self.steady.network.pipes[pipe]
        last = np.interp(places, (0, 1), check.last_heads[[conduit.start, conduit.end]])
        return np.maximum(first, last)

    @cached_property
    def cavities(self) -> list[Cavity]:
        """The places where the pressure falls to vapour pressure, the largest cavity first."""
        runs = (*self.runs[::-1], *self.more_runs) if self.case.medium.is_liquid else ()
        return next(filter(None, (cavities(self.case, run) for run in runs)), [])

    @cached_property
    def extremes(self) -> LineExtremes:
        found = line_extremes(self.line_envelopes, self.tie)
        if self.cavities and self.cavities[0].volume:  # all are at vapour pressure, and so tie
            at_largest = found.min_pressure._replace(spot=self.cavities[0].spot)
            found = found._replace(min_pressure=at_largest)
        if (since := self.erratic_from) is None:
            return found
        peaks = [peak_after(run, since) for run in (*self.runs, *self.other_grids)]
        top, spot = found.max_pressure
        if spot.time >= since:
            if self.close_up and spot.time <= self.close_up.times[-1]:
                peaks.append(peak_after(self.close_up, since))
            return found._replace(least_peak=low_end([*peaks, top], self.leading.surge))
        could_govern = max(peaks) + AFTER_COLLAPSE * self.leading.surge > top
        return found._replace(least_peak=min(max(peaks), top)) if could_govern else found

    def highest_at(self, node: str) -> tuple[float, float, float]:
        """A node's highest head (m above datum) as the two ends of its range, and its time.

        The ends are the same unless it comes after a collapse.
        """
        index = self.steady.network.nodes.index(node)
        tops = [run.extremes[index, :2].tolist() for run in (*self.runs, *self.other_grids)]
        peaks = [head for head, _ in tops]
        tops += [self.close_up.extremes[index, :2].tolist()] if self.close_up else []
        for envelope in self.line_envelopes if self.collapse is not None else ():
            if node in envelope.ends:
                end = -envelope.ends.index(node)
                tops.append([envelope.highest.item(end), envelope.high_times.item(end)])
        top, time = max(tops, key=lambda pair: pair[0])
        if self.erratic_from is None or time < self.erratic_from:
            return top, top, time
        if self.extremes.max_pressure.spot.node == node:
            least, most = self.extremes.peak_range
            return top - (most - least), top, time
        start = float(self.steady.heads[index])
        surge = max(top - start, start - self.leading.nodes[node].min_head)
        return low_end(peaks, surge), top, time

    @property
    def peak_is_a_range(self) -> bool:
        """Whether the highest pressure comes after a collapse, or amid the hammering before it."""
        since = self.erratic_from
        return since is not None and self.extremes.max_pressure.spot.time >= since


def is_at_rest(run: History) -> bool:
    """Whether no head moves by more than its rounding error."""
    return run.surge <= 1e-6 + 1e-9 * float(abs(run.heads[:, 0]).max())
