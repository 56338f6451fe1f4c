"""Why the engines differ. A cause is named only if the runs show it, and it is large enough."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..base import Floats, Measure, Message
from ..network.grid_policy import grid_policy
from ..network.history import History
from .hammering import hammering_in

if TYPE_CHECKING:
    from ..construction import Construction

RUNS_AWAY, JUMPS = Message("cross_check.runs_away"), Message("cross_check.jumps")
GROWS, LUMPED = Message("cross_check.grows"), Message("cross_check.lumped")
HAMMERS = "cross_check.hammers"

_ENOUGH = 0.5  # of the gap, which a cause must be able to account for
_FEW_REACHES = 20
_FEW_STEPS = 10  # in a short pipe
_FRONT = 3  # time steps, within which a steep front passes


def likely_cause(
    construction: "Construction", moc: History, node: int, gap: float, until: float
) -> Message:
    """The cause of a gap (m) between the extremes that one node reaches until some time (s)."""
    runs = _Evidence(construction, moc, node, _ENOUGH * gap, until)
    if moc.stopped or construction.stopped:
        return RUNS_AWAY
    if (moc.cavities is None) != (construction.cavities is None):
        return Message("cross_check.barely_separates")
    return (
        runs.lumped_friction()
        or runs.coarse_grid()
        or runs.jump()
        or runs.hammering()
        or runs.growth()
        or runs.short_pipe()
        or runs.check_valve()
        or runs.rounding()
        or runs.brief_peak()
        or Message("cross_check.unknown")
    )


def hammers(runs: Sequence[History], until: float = math.inf) -> Message | None:
    """That a check valve hammers, if it has begun to by some time (s)."""
    valve = hammering_in(runs)
    if not valve or valve.time > until:
        return None
    return Message("cross_check.hammers", device=valve.device)


class _Evidence:
    """Each method tests one cause, which must account for at least the head `least` (m)."""

    def __init__(
        self, construction: "Construction", moc: History, node: int, least: float, until: float
    ) -> None:
        self.construction, self.moc, self.network = construction, moc, moc.network
        self.runs: tuple[History, History] = construction, moc
        self.node, self.least = node, least
        self.step = max(run.grid.time_step for run in self.runs)

        # A trough is turned into a crest. The outer run is the one that goes further.
        heads = [run.heads[node, : max(run.times.searchsorted(until), 2)] for run in self.runs]
        apart = {sign: (sign * heads[0]).max() - (sign * heads[1]).max() for sign in (1, -1)}
        sign = max(apart, key=lambda sign: abs(apart[sign]))
        outer = int(apart[sign] < 0)
        self.heads, self.times = sign * heads[outer], self.runs[outer].times
        self.inner_crest = float((sign * heads[1 - outer]).max())
        self.crest = int(self.heads.argmax())
        self.time = float(self.times[self.crest]) + _FRONT * self.step
        """Nothing that comes later than this (s) can be the cause."""

    def lumped_friction(self) -> Message | None:
        """Stations that the program chose have been shown to be enough."""
        is_lossy = (self._losses / self.construction.stations).max() > self.least
        return LUMPED if is_lossy and self.construction.stations_given else None

    def coarse_grid(self) -> Message | None:
        grid, joukowsky = self.moc.grid, self.network.impedances * self.moc.largest_flows
        per_reach = self._losses / grid.delays
        is_lossy = (per_reach > np.maximum(0.01 * joukowsky, self.least)).any()
        is_coarse = grid.delays.sum() < _FEW_REACHES or grid.line_rounding > 0.01 or is_lossy
        is_a_line = not grid_policy(self.network).is_rough
        return Message("cross_check.coarse") if is_coarse and is_a_line else None

    def jump(self) -> Message | None:
        times = (events.first_jump for run in self.runs for events in run.events if events.jumps)
        return JUMPS if any(time is not None and time <= self.time for time in times) else None

    def hammering(self) -> Message | None:
        return hammers(self.runs, self.time)

    def growth(self) -> Message | None:
        """The head swings ever wider after all operations, and some device could feed that."""
        if not any(element.device.hunting_remedy for element in self.network.elements):
            return None
        end = self.times[len(self.heads) - 1]
        if end < 12 * self.network.crossing_time or self.network.last_operation > end / 3:
            return None
        thirds = np.array_split(self.heads, 3)
        first, second, last = (np.ptp(third) if third.size else 0.0 for third in thirds)
        return GROWS if last > 1.05 * second and last > first else None

    def short_pipe(self) -> Message | None:
        """A pipe of few steps, whose rounding changes the inertia or the period of its water.

        Its effect is taken as that share of the swing of the head across it.
        """
        delays = np.min([run.grid.delays for run in self.runs], axis=0)
        errors = np.abs(self._shifts).max(axis=0) / self.network.travel_times
        pipes, held = self.network.pipes, self.network.held_nodes
        reached = self.network.graph.reached(self.node, held) - held
        effects = {
            index: errors[index] * np.ptp(self._across(index))
            for index in np.flatnonzero(delays <= _FEW_STEPS).tolist()
            if {pipes[index].start, pipes[index].end} & reached
        }
        index = max(effects, key=effects.__getitem__, default=None)
        if index is None or effects[index] < self.least:
            return None
        pipe, share = self.network.pipes[index].whole, Measure.percent(float(errors[index]), 2)
        return Message("cross_check.short_pipe", pipe=pipe, share=share)

    def check_valve(self) -> Message | None:
        """A valve that shuts more often in one engine, or on another reverse flow."""
        for index, element in enumerate(self.network.elements):
            if element.device.closing_law:
                fronts = (
                    run.outflows[index, run.times <= self.time].clip(min=0) for run in self.runs
                )
                slams = [_slams(element.site.impedance * each, self.least) for each in fronts]
                counts_differ = len(slams[0]) != len(slams[1])
                if counts_differ or np.abs(slams[0] - slams[1]).max(initial=0) >= self.least:
                    return Message("cross_check.check_valve", device=element.device.name)
        return None

    def rounding(self) -> Message | None:
        """By the time of the crest, rounding has moved the waves enough to change their sum."""
        errors = np.abs(self._shifts).sum(axis=1) / self.network.travel_time
        drift = float(errors.sum()) * self.time
        if drift * self._front / (_FRONT * self.step) < self.least or drift < self._width / 4:
            return None
        if grid_policy(self.network).is_rough:
            return Message("cross_check.network")
        is_steep = self._front >= max(self.least, 0.1 * np.ptp(self.heads))
        return Message("cross_check.fronts_meet" if is_steep else "cross_check.out_of_step")

    def brief_peak(self) -> Message | None:
        is_brief = self._width <= 2 * self.step and self._front >= self.least
        return Message("cross_check.brief_peak") if is_brief else None

    @cached_property
    def _losses(self) -> Floats:
        return self.network.losses(self.moc.largest_flows)

    @cached_property
    def _shifts(self) -> Floats:
        """By engine and pipe, what rounding adds to the travel time (s)."""
        rounded = [run.grid.delays * run.grid.time_step for run in self.runs]
        return np.array(rounded) - self.network.travel_times

    @cached_property
    def _around(self) -> slice:
        """The samples about the crest that lie beyond the other engine's, and one to each side."""
        within = np.flatnonzero(self.heads <= self.inner_crest)
        before, after = within[within < self.crest], within[within > self.crest]
        return slice(before.max(initial=0), after.min(initial=len(self.heads) - 1) + 1)

    @cached_property
    def _width(self) -> float:
        """How long (s) the crest stands beyond the other engine's."""
        return float(np.ptp(self.times[self._around]) - self.times[1])

    @cached_property
    def _front(self) -> float:
        """The greatest change of head (m) within a few steps, on either flank of the crest."""
        times, span = self.times[self._around], _FRONT * self.step
        known = self.times[: len(self.heads)], self.heads
        flanks = (np.interp(times + lag, *known) for lag in (-span, span))
        return max(float(np.abs(self.heads[self._around] - flank).max()) for flank in flanks)

    def _across(self, index: int) -> Floats:
        pipe = self.network.pipes[index]
        return self.moc.heads[pipe.start] - self.moc.heads[pipe.end]


def _slams(fronts: Floats, least: float) -> Floats:
    """The greatest value in each spell of reverse flow that has ended, and that reaches `least`."""
    ends = np.flatnonzero((fronts[:-1] > 1e-3 * least) & (fronts[1:] <= 1e-3 * least)) + 1
    peaks = np.array([spell.max() for spell in np.split(fronts, ends)[:-1]])
    return peaks[peaks >= least]
