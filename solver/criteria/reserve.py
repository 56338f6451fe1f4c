"""The reserve: the room that a design must leave to each limit on the pressure."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base import Floats, Measure, Message
from ..results.envelope import Envelope, Spot
from ..results.finding import Finding
from ..results.runs import Runs
from .criterion import Assessment, PressureBound


class ReserveUse(NamedTuple):
    """The place where a limit's reserve is nearest to being used, or is used most (m of head)."""

    room: float
    wanted: float
    spot: Spot

    @property
    def shortfall(self) -> float:
        return self.wanted - self.room


def rooms(runs: Runs, bound: PressureBound) -> Iterator[Floats]:
    """The room (m) to a limit at the points of each envelope. It is infinite without a limit.

    So it is where the open air of an outfall keeps the limit.
    """
    for envelope, limit in zip(runs.line_envelopes, bound.heads, strict=True):
        reached = envelope.highest if bound.side == "max" else envelope.lowest
        room = _room(reached - envelope.elevations, limit, bound)
        if bound.side == "min" and limit is not None:
            room = np.where(envelope.open_to_air(limit), np.inf, room)
        yield room


def wanted_rooms(runs: Runs, bound: PressureBound) -> Iterator[Floats]:
    """The reserve at the same points, or half of the steady state's room where that is less."""
    reserve = runs.case.limits.reserve or 0.0
    for index, (envelope, limit) in enumerate(zip(runs.line_envelopes, bound.heads, strict=True)):
        steady = _steady_heads(runs, index, envelope) - envelope.elevations
        yield (_room(steady, limit, bound) / 2).clip(0, reserve)


def reserve_use(runs: Runs, assessment: Assessment) -> ReserveUse | None:
    """None if the case asks for no reserve, or the criterion is no limit on the pressure."""
    if not (runs.case.limits.reserve and (bound := assessment.bound)):
        return None
    uses = []
    rows = zip(runs.line_envelopes, rooms(runs, bound), wanted_rooms(runs, bound), strict=True)
    for envelope, room, wanted in rows:
        if np.isfinite(room[point := int((wanted - room).argmax())]):
            times = envelope.high_times if bound.side == "max" else envelope.low_times
            spot = envelope.spot(point, times[point])
            uses.append(ReserveUse(float(room[point]), float(wanted[point]), spot))
    return max(uses, key=lambda use: use.shortfall, default=None)


def eaten_reserves(runs: Runs, criteria: list[Assessment]) -> Iterator[Finding]:
    """A caution for the upper and for the lower side, unless a limit on that side is passed."""
    for side in ("max", "min"):
        own = [each for each in criteria if each.bound and each.bound.side == side]
        if any(finding.severity == "fail" for each in own for finding in each.findings):
            continue
        uses = [(use, each) for each in own if (use := reserve_use(runs, each))]
        use, assessment = max(uses, key=lambda pair: pair[0].shortfall, default=(None, None))
        if use and assessment and use.shortfall > runs.tie:
            reserve = runs.case.limits.reserve or 0.0
            message = Message(
                "ranges.eats_reserve" if use.wanted == reserve else "ranges.eats_half_the_room",
                criterion=assessment.title,
                room=Measure.pressure(use.room, 3),
                place=use.spot,
                wanted=Measure.pressure(use.wanted, 3),
                reserve=Measure.pressure(reserve, 3),
            )
            yield Finding("marginal", message, use.spot)


def _room(pressure_heads: Floats, limit: float | None, bound: PressureBound) -> Floats:
    if limit is None:
        return np.full(len(pressure_heads), np.inf)
    return limit - pressure_heads if bound.side == "max" else pressure_heads - limit


def _steady_heads(runs: Runs, index: int, envelope: Envelope) -> Floats:
    if envelope.pipe:
        return runs.steady.heads_in(index, envelope.places)
    return runs.steady.heads[[runs.steady.network.nodes.index(envelope.ends[0])]]
