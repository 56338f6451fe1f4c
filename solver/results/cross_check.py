"""The cross-check: how far the construction and the MOC differ."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..base import Floats, Measure, Message, Wording
from ..network.grid_policy import grid_policy
from ..network.history import History
from ..network.uniform_spans import is_bare
from .gap_causes import GROWS, HAMMERS, JUMPS, LUMPED, RUNS_AWAY, hammers, likely_cause

if TYPE_CHECKING:
    from ..construction import Construction

AGREEMENT = 0.01
"""The share of the surge within which the engines' extremes must agree."""
AFTER_COLLAPSE = 0.15
"""The share that is allowed after a collapse, when one engine alone varies so with its grid."""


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
    gaps: Floats = field(kw_only=True, repr=False, compare=False)
    """The gap at each node (m). It is 0 where it is within the tolerance."""
    gap: float = field(kw_only=True)
    """The one at `node` (m)."""

    @property
    def cause(self) -> str | None:
        return self.likely_cause and self.wording.say(self.likely_cause)

    @property
    def agrees(self) -> bool:
        return self.deviation <= AGREEMENT and self.deviation_after <= AFTER_COLLAPSE

    @property
    def share(self) -> float:
        """The gap at `node` as a share of the surge, if they disagree."""
        return self.deviation if self.deviation > AGREEMENT else self.deviation_after

    @property
    def bounds_the_error(self) -> bool:
        """Whether the gap is a measure of the error. It is none if small differences grow."""
        cause = self.likely_cause
        return cause not in (RUNS_AWAY, JUMPS, GROWS) and not (cause and cause.id == HAMMERS)

    @property
    def wants_resolution(self) -> bool:
        """Whether they disagree in a way that finer grids might mend."""
        return self.deviation > AGREEMENT and self.bounds_the_error and self.likely_cause != LUMPED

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
        worst, until = before, collapse or math.inf
        cause = likely_cause(construction, moc, int(worst.argmax()), worst.max() * surge, until)
    elif after.max() > AFTER_COLLAPSE:
        cause = hammers((construction, moc)) or Message("cross_check.collapses")
    beyond = surge * np.maximum(before * (before > AGREEMENT), after * (after > AFTER_COLLAPSE))
    return CrossCheck(
        float(before.max()),
        float(rms_gap / surge),
        moc.network.nodes[worst.argmax()],
        cause,
        collapse,
        float(after.max()),
        wording,
        gaps=beyond,
        gap=float(surge * (before if before.max() > AGREEMENT else after)[worst.argmax()]),
    )


def _outside(extremes: Floats, others: Floats) -> Floats:
    """How far each node's highest or lowest head lies beyond those of some other runs."""
    beyond = np.maximum(extremes - others.max(axis=0), others.min(axis=0) - extremes)
    return beyond.max(axis=1).clip(0)


def _gaps_before(construction: History, moc: History, collapse: float) -> Floats:
    """The gaps until the first collapse, whose front may arrive a few steps apart in the two."""
    slack = 3 * max(construction.grid.time_step, moc.grid.time_step)
    if grid_policy(moc.network).is_large:  # it has passed many pipes, and few steps are kept
        slack = max(slack, 0.05 * collapse)
    around = np.array([_reached(moc, collapse - 2 * slack), _reached(moc, collapse)])
    gaps = _outside(_reached(construction, collapse - slack), around)
    return (gaps - _displaced(construction, moc, around[1])).clip(0)


def _reached(run: History, time: float) -> Floats:
    """Each node's highest and lowest head before some time.

    A thinned history misses the tips of crests, so the run's own extremes count if they come early.
    """
    heads = run.heads[:, : max(int(np.searchsorted(run.times, time)), 1)]
    sampled = np.column_stack((heads.max(axis=1), heads.min(axis=1)))
    return np.where(run.extremes[:, 1::2] < time, run.extremes[:, ::2], sampled)


def _displaced(construction: History, moc: History, extremes: Floats) -> Floats:
    """The gap (m) that is excused at each plain joint of pipes, which goes to the nearest step."""
    network, slack = moc.network, np.zeros(len(extremes))
    shift = (construction.grid.time_step + moc.grid.time_step) / 2
    for pipe in network.pipes:
        slope = np.abs(extremes[pipe.start] - extremes[pipe.end]).max() / pipe.travel_time
        for node in (node for node in (pipe.start, pipe.end) if is_bare(network, node)):
            slack[node] = max(slack[node], slope * shift)
    return slack
