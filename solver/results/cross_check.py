"""The cross-check: how far the construction and the MOC differ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..base import Floats, Measure, Message, Wording
from ..network.history import History
from ..network.uniform_spans import is_bare

if TYPE_CHECKING:
    from ..construction import Construction

AGREEMENT = 0.01
"""The share of the surge within which the engines' extremes must agree."""
AFTER_COLLAPSE = 0.15
"""The share that is allowed after a collapse, when one engine alone varies so with its grid."""
_RUNS_AWAY, _JUMPS = Message("cross_check.runs_away"), Message("cross_check.jumps")
_GROWS, _LUMPED = Message("cross_check.grows"), Message("cross_check.lumped")


@dataclass(frozen=True)
class CrossCheck:
    deviation: float
    """The largest gap between the engines' extremes at any node, as a share of the surge.

    If a cavity collapses, only the time before the first collapse counts.
    """
    rms_gap: float
    """The root mean square gap between the histories at the worst node, as a share of the surge."""
    node: str
    """The node at which the gap is largest for its tolerance."""
    likely_cause: Message | None
    """Why they disagree, if they do."""
    collapse: float | None = None
    """The time of the first collapse (s)."""
    deviation_after: float = 0.0
    """The gap over the whole of a run with a collapse, to the nearest of the MOC's grids."""
    wording: Wording = field(default=Wording(), repr=False, compare=False)

    @property
    def cause(self) -> str | None:
        return self.likely_cause and self.wording.say(self.likely_cause)

    @property
    def agrees(self) -> bool:
        return self.deviation <= AGREEMENT and self.deviation_after <= AFTER_COLLAPSE

    @property
    def wants_resolution(self) -> bool:
        """Whether they disagree in a way that finer grids might mend."""
        has_another_cause = self.likely_cause in (_RUNS_AWAY, _JUMPS, _GROWS, _LUMPED)
        return self.deviation > AGREEMENT and not has_another_cause

    @property
    def message(self) -> Message:
        """A clause that says how well they agree. Gaps within the tolerance are rounded up."""
        if self.deviation > AGREEMENT:
            gap = Measure.percent(round(self.deviation, 3), 5)
            return Message("cross_check.disagree", gap=gap, node=self.node)
        after = Measure.percent(max(math.ceil(self.deviation_after * 100), 1) / 100)
        if not self.agrees:
            return Message("cross_check.disagree_after_collapse", after=after, node=self.node)
        gap = Measure.percent(max(math.ceil(self.deviation * 1e4), 1) / 1e4)
        if self.collapse is None:
            return Message("cross_check.agree", gap=gap)
        return Message("cross_check.agree_with_collapse", gap=gap, after=after)

    def to_dict(self) -> dict[str, object]:
        keys = "deviation", "rms_gap", "node", "cause", "collapse", "deviation_after"
        allowed = {"tolerance": AGREEMENT, "tolerance_after": AFTER_COLLAPSE}
        return {**{key: getattr(self, key) for key in keys}, **allowed, "agrees": self.agrees}


def cross_check(
    construction: "Construction", grids: Sequence[History], scale: float, wording: Wording
) -> CrossCheck:
    """Compare the construction with the MOC's runs. A surge far below `scale` (m) is rounding."""
    moc = grids[0]
    surge = max(construction.surge, moc.surge, 1e-6 * scale)
    reached = np.array([run.extremes[:, ::2] for run in grids])
    outside = _outside(construction.extremes[:, ::2], reached)
    gaps = (outside - _displaced(construction, moc, reached[0])).clip(0) / surge
    collapse = min((run.collapse for run in (construction, moc) if run.collapse), default=None)
    before = gaps if collapse is None else _gaps_before(construction, moc, collapse) / surge
    after = np.zeros(len(gaps)) if collapse is None else gaps
    times = moc.times[:: 1 + len(moc.times) // 4000]
    heads = zip(construction.heads, moc.heads, strict=True)
    apart = (
        np.interp(times, construction.times, a) - np.interp(times, moc.times, b) for a, b in heads
    )
    rms_gap = max(np.sqrt(np.mean(gap**2)) for gap in apart)
    cause, worst = None, np.maximum(before / AGREEMENT, after / AFTER_COLLAPSE)
    if before.max() > AGREEMENT:
        cause, worst = _likely_cause(construction, moc), before
    elif after.max() > AFTER_COLLAPSE:
        cause = Message("cross_check.collapses")
    node, gap = moc.network.nodes[worst.argmax()], float(rms_gap / surge)
    return CrossCheck(float(before.max()), gap, node, cause, collapse, float(after.max()), wording)


def _outside(extremes: Floats, others: Floats) -> Floats:
    """How far each node's highest or lowest head lies beyond those of some other runs."""
    beyond = np.maximum(extremes - others.max(axis=0), others.min(axis=0) - extremes)
    return beyond.max(axis=1).clip(0)


def _gaps_before(construction: History, moc: History, collapse: float) -> Floats:
    """The gaps until the first collapse, whose front may arrive a few steps apart in the two."""
    slack = 3 * max(construction.grid.time_step, moc.grid.time_step)
    if moc.network.graph.is_network:  # where it has passed many pipes, each rounded
        slack = max(slack, 0.05 * collapse)

    def reached(run: History, time: float) -> Floats:
        heads = run.heads[:, : max(int(np.searchsorted(run.times, time)), 1)]
        return np.column_stack((heads.max(axis=1), heads.min(axis=1)))

    around = np.array([reached(moc, collapse - 2 * slack), reached(moc, collapse)])
    gaps = _outside(reached(construction, collapse - slack), around)
    return (gaps - _displaced(construction, moc, around[1])).clip(0)


def _displaced(construction: History, moc: History, extremes: Floats) -> Floats:
    """The gap (m) that is excused at each plain joint of pipes, which goes to the nearest step."""
    network, slack = moc.network, np.zeros(len(extremes))
    shift = (construction.grid.time_step + moc.grid.time_step) / 2
    for pipe in network.pipes:
        slope = np.abs(extremes[pipe.start] - extremes[pipe.end]).max() / pipe.travel_time
        for node in (node for node in (pipe.start, pipe.end) if is_bare(network, node)):
            slack[node] = max(slack[node], slope * shift)
    return slack


def _likely_cause(construction: "Construction", moc: History) -> Message:
    losses = moc.network.losses(moc.largest_flows)
    has_lossy_stations = (losses / construction.stations).max() > AGREEMENT * moc.surge
    joukowsky = moc.network.impedances * moc.largest_flows
    has_lossy_reaches = (losses / moc.grid.delays > AGREEMENT * joukowsky).any()
    if moc.stopped or construction.stopped:
        return _RUNS_AWAY
    if (moc.cavities is None) != (construction.cavities is None):
        return Message("cross_check.barely_separates")
    if moc.network.graph.is_network:
        return Message("cross_check.network")
    if moc.grid.delays.sum() < 20 or moc.grid.line_rounding > 0.01 or has_lossy_reaches:
        return Message("cross_check.coarse")
    if any(events.jumps for events in (*construction.events, *moc.events)):
        return _JUMPS
    if _grows(moc) or _grows(construction):
        return _GROWS
    if has_lossy_stations and construction.stations_given:
        return _LUMPED
    if max(moc.grid.pipe_rounding, construction.grid.pipe_rounding) > 1e-6:
        return Message("cross_check.fronts_meet")
    return Message("cross_check.brief_peak")


def _grows(run: History) -> bool:
    """Whether the head swings ever wider over the last thirds of the run."""
    thirds = np.array_split(run.heads, 3, axis=1)
    if thirds[-1].size == 0 or run.times[-1] < 12 * run.network.crossing_time:
        return False
    first, second, last = (np.ptp(third, axis=1).max() for third in thirds)
    return bool(last > 1.05 * second and last > first)
