"""What a gap between the engines means for the verdict: whether it could change a criterion.

The truth need not lie between the two engines, so the worse of them is given a *doubt*. A gap
within the cross-check's tolerance is the method's own accuracy, and is not weighed: a design that
is sized to its limit could never pass otherwise.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..base import Floats, Measure, Message
from ..criteria.criterion import Assessment, PressureBound
from ..criteria.reserve import rooms, wanted_rooms
from ..results.cross_check import AGREEMENT, CrossCheck
from ..results.envelope import Spot
from ..results.finding import Finding
from ..results.runs import Runs

BEYOND, SHARED = 2.0, 0.05
"""The doubt is so many gaps, and this share of the surge for an error that both engines make."""
SMALL = 0.02
"""The share of the line's highest steady pressure up to which a gap is small."""
UNSOUND = 0.25
"""The share of the surge beyond which a gap that is not small no longer measures the error."""


class Agreement(NamedTuple):
    """The cross-check, weighed against the criteria."""

    check: CrossCheck
    message: Message
    """A clause that says how well the engines agree."""
    finding: Finding | None = None
    doubt: float = 0.0
    """How far (m) the true extremes may lie beyond those that are quoted, if the heads differ."""

    @property
    def matters(self) -> bool:
        """Whether the engines differ so that the run cannot be relied on."""
        return bool(self.finding and self.finding.severity == "unsure")

    def to_dict(self) -> dict[str, object]:
        return {**self.check.to_dict(), "matters": self.matters}


def weigh_gaps(runs: Runs, criteria: Sequence[Assessment]) -> Agreement | None:
    """None unless both engines ran."""
    if not (check := runs.cross_check):
        return None
    apart = next((found for each in criteria for found in _values_apart(runs, check, each)), None)
    if check.agrees:
        return apart or Agreement(check, check.message)
    doubts = _doubts(runs, check.gaps)
    found = _heads_apart(runs, check, criteria, doubts)
    found = apart if apart and not found.matters else found
    return found._replace(doubt=max(float(doubt.max()) for doubt in doubts))


def _heads_apart(
    runs: Runs, check: CrossCheck, criteria: Sequence[Assessment], doubts: list[Floats]
) -> Agreement:
    spot = Spot.at_node(check.node, runs.leading.nodes[check.node].max_time)
    cause = check.likely_cause
    if reason := next(_reasons(runs, check, criteria, doubts), None):
        message = Message("finding.disagree", check=check.message, reason=reason, cause=cause)
        return Agreement(check, check.message, Finding("disagree", message, spot))
    clause = Message("cross_check.differ", gap=Measure.head(check.gap, 2), node=check.node)
    if eaten := next((each for each in criteria if _may_eat_reserve(runs, each, doubts)), None):
        message = Message("finding.gap_eats_reserve", check=clause, title=eaten.title, cause=cause)
        return Agreement(check, clause, Finding("coarse", message, spot))
    share = Measure.percent(check.share, 2)
    message = Message("finding.gap", check=clause, share=share, cause=cause)
    return Agreement(check, clause, Finding("gap", message, spot))


def _doubts(runs: Runs, gaps: Floats) -> list[Floats]:
    """How far (m) the true extremes may lie beyond each envelope, for some gaps at the nodes.

    Waves carry an error about, and the engines may agree at one node by chance. So a gap counts
    everywhere, but in proportion at a point that swings less than the node which has the gap.
    """
    nodes = np.flatnonzero(gaps)
    ranges = (np.ptp(run.extremes[nodes, ::2], axis=1) for run in runs.runs)
    swings = np.max([gaps[nodes], *ranges], axis=0)[:, None]
    at_nodes = BEYOND * gaps[nodes, None] + SHARED * swings.clip(max=runs.leading.surge)
    return [
        (at_nodes * np.minimum((each.highest - each.lowest) / swings, 1)).max(axis=0, initial=0)
        for each in runs.line_envelopes
    ]


def _reasons(
    runs: Runs, check: CrossCheck, criteria: Sequence[Assessment], doubts: list[Floats]
) -> Iterator[Message]:
    """Why a gap between the heads makes the run unsure."""
    steady = max(abs(envelope.max_pressure_head) for envelope in runs.resting_envelopes[0])
    great = check.gaps * (check.gaps > SMALL * steady)
    if not check.bounds_the_error or (check.deviation > UNSOUND and great.any()):
        yield Message("cross_check.unsound")
    great_doubts = _doubts(runs, great)
    for each in criteria:
        if each.bound and _may_change(runs, each, each.bound, doubts):
            yield Message("cross_check.could_change", title=each.title)
        if each.implied_bound and _may_pass(runs, each.implied_bound, great_doubts):
            yield Message("cross_check.could_change", title=each.title)

    # Vapour pressure always bounds the lower side, so only the upper can lack a limit.
    nodes = {runs.steady.network.nodes[node] for node in np.flatnonzero(great)}
    limits = [each.bound.heads for each in criteria if each.bound and each.bound.side == "max"]
    for envelope, *own in zip(runs.line_envelopes, *limits, strict=True):
        if nodes.intersection(envelope.ends) and all(limit is None for limit in own):
            yield Message("cross_check.no_limit")


def _may_change(runs: Runs, found: Assessment, bound: PressureBound, doubts: list[Floats]) -> bool:
    """A breach stands if each engine finds it by itself."""
    if found.status != "not_met":
        return _may_pass(runs, bound, doubts)
    alone = (found.criterion.assess(each) for each in _each_engine(runs))
    return not all(own and own.status == "not_met" for own in alone)


def _may_pass(runs: Runs, bound: PressureBound, doubts: list[Floats]) -> bool:
    pairs = zip(rooms(runs, bound), doubts, strict=True)
    return any(((doubt > runs.tie) & (doubt > room + runs.tie)).any() for room, doubt in pairs)


def _may_eat_reserve(runs: Runs, found: Assessment, doubts: list[Floats]) -> bool:
    """A reserve that is eaten already has its own caution."""
    if not (runs.case.limits.reserve and (bound := found.bound)):
        return False
    pairs = zip(rooms(runs, bound), wanted_rooms(runs, bound), strict=True)
    spare = np.concatenate([room - wanted for room, wanted in pairs]) + runs.tie
    return bool(spare.min() >= 0 and (np.concatenate(doubts) > spare).any())


def _values_apart(runs: Runs, check: CrossCheck, found: Assessment) -> Iterator[Agreement]:
    """Gaps that could change a criterion which is not on the pressure, whatever the heads do."""
    if found.bound or not any(part.margin is not None for part in found.parts or (found,)):
        return
    first, second = (found.criterion.assess(each) for each in _each_engine(runs))
    if not (first and second):
        return
    for one, other in zip(first.parts or (first,), second.parts or (second,), strict=False):
        if one.margin is None or other.margin is None or one.status == other.status == "not_met":
            continue
        margins = np.array((one.margin, other.margin))  # shares of the room at the start
        if np.isfinite(excesses := np.array((one.excess, other.excess))).all():
            margins = -excesses / (2 * runs.leading.surge + runs.tie)  # of a swing up and down
        gap = float(np.ptp(margins))
        if gap > AGREEMENT and BEYOND * gap + SHARED > margins.min():
            clause = Message("cross_check.disagree_on", title=found.title)
            message = Message(
                "finding.values_apart",
                check=clause,
                construction=one.value,
                moc=other.value,
                place=other.spot and other.spot.place,
                limit=other.limit,
            )
            yield Agreement(check, clause, Finding("disagree", message, other.spot, other.device))


def _each_engine(runs: Runs) -> tuple[Runs, Runs]:
    return replace(runs, moc=None, other_grids=()), replace(runs, construction=None)
