"""What the search of the ranges keeps of one run: how hard it presses on each criterion."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base import Floats
from ..case.corners import Corner
from ..case.model import Case
from ..criteria import assessments
from ..criteria.criterion import Assessment
from ..criteria.reserve import rooms, wanted_rooms
from ..results.envelope import Envelope
from ..results.extremes import LineExtremes
from ..verdict.result import Result

HIGHEST = "highest"
"""The aim of the highest pressure, whatever the limits."""
_NO_LIMIT = -1e9  # m: the demand at a point that has no limit


@dataclass(frozen=True, eq=False)
class CornerSample:
    """One run of the MOC at one corner, without its histories."""

    corner: Corner
    case: Case
    criteria: dict[str, Assessment]
    extremes: LineExtremes
    envelopes: list[Envelope]
    demands: dict[str, Floats]
    """For each aim of the search, a value at each point of the line or device. More is worse.

    They are kept by point, since the place that governs as entered may not govern at a corner.
    """
    is_erratic: bool
    """Whether columns collide, after which the peak is no smooth function of any input."""

    @classmethod
    def of(cls, corner: Corner, result: Result, entered: Result) -> "CornerSample":
        """Take the MOC's run alone, at the points of the run as `entered`, so that all compare."""
        alone = result
        if result.moc and (result.construction or result.other_grids):
            alone = replace(result, construction=None, other_grids=(), close_up=None)
        criteria = assessments(alone)
        return cls(
            corner,
            result.case,
            {each.name: each for each in criteria},
            alone.extremes,
            alone.line_envelopes,
            dict(_demands(alone, criteria, entered)),
            alone.collapse is not None,
        )

    @property
    def failures(self) -> set[str]:
        """The names of the criteria that are not met."""
        return {name for name, each in self.criteria.items() if each.status == "not_met"}

    @property
    def limited_aims(self) -> set[str]:
        """The aims that are criteria with a limit. Their demands are positive beyond it."""
        return {name for name, each in self.criteria.items() if each.margin is not None}

    def worst(self, aim: str) -> float:
        return float(self.demands[aim].max()) if aim in self.demands else -np.inf


def _demands(
    result: Result, criteria: list[Assessment], entered: Result
) -> Iterator[tuple[str, Floats]]:
    envelopes = result.line_envelopes

    def along(values: Iterable[Floats]) -> Floats:
        pairs = zip(envelopes, values, entered.line_envelopes, strict=False)
        finite = ((own, np.fmax(value, _NO_LIMIT), other) for own, value, other in pairs)
        return np.concatenate([np.interp(to.places, own.places, v) for own, v, to in finite])

    marks = (np.broadcast_to(e.at_outfall, e.places.shape) for e in entered.line_envelopes)
    at_outfalls = np.concatenate([*marks])
    can_fall = not entered.cavities  # a line that reaches vapour pressure can go no lower
    yield HIGHEST, along(envelope.highest - envelope.elevations for envelope in envelopes)
    if can_fall:
        yield "lowest", along(envelope.elevations - envelope.lowest for envelope in envelopes)
    yield from _of_triggers(result, entered)
    for each in criteria:
        if steady := each.steady_bound:
            yield f"{each.name} steady", np.array([*map(steady.excess, result.resting_envelopes)])
        if not (bound := each.bound):
            yield from _of_devices(each) if each.parts else [(each.name, _demand([each]))]
        elif can_fall or bound.side == "max":
            excess = along(-room for room in rooms(result, bound))
            if bound.side == "min":  # suction beside an outfall is left to the aim "lowest"
                excess[at_outfalls & np.isinf(np.concatenate([*rooms(entered, bound)]))] = _NO_LIMIT
            yield each.name, excess
            if entered.case.limits.reserve and entered.case.uncertainty:
                yield f"{each.name} reserve", excess + along(wanted_rooms(result, bound))


def _of_triggers(result: Result, entered: Result) -> Iterator[tuple[str, Floats]]:
    """Aim at the corner in which a trigger does otherwise than as entered, which is a cliff.

    One that stands by is pressed towards its threshold, and one that fires is put off.
    """
    run = result.runs[-1]
    for index, node, threshold, _ in result.steady.triggers:
        reached = run.extremes[node, 0 if threshold.sign > 0 else 2]
        beyond = threshold.sign * (reached - threshold.head)
        late = run.fired.get(index, 2 * result.duration)
        yield f"trigger {index}", np.array([late if index in entered.runs[-1].fired else beyond])


def _of_devices(assessment: Assessment) -> Iterator[tuple[str, Floats]]:
    """Margins can be compared. Devices without a limit are each an aim, for the size to buy."""
    if limited := [part for part in assessment.parts if part.margin is not None]:
        yield assessment.name, _demand(limited)
    for part in (part for part in assessment.parts if part.margin is None):
        yield f"{assessment.name} {part.device}", _demand([part])


def _demand(parts: list[Assessment]) -> Floats:
    return np.array([part.demand if part.margin is None else -part.margin for part in parts])
