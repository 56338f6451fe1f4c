"""How near the line comes to its limits and its ratings."""

from typing import NamedTuple

from ..case.model import Case
from .envelope import Envelope
from .extremes import Extreme, highest
from .runs import Runs


class Margin(NamedTuple):
    """The place where one limit is nearest, or is passed furthest. All are pressure heads (m)."""

    room: float
    """The distance to the limit, which is negative beyond it."""
    limit: float
    reached: Extreme
    is_rating: bool = False

    def to_dict(self) -> dict[str, object]:
        return {"margin": self.room, "limit": self.limit, **self.reached.to_dict("pressure_head")}


def allowed_pressure(case: Case, envelope: Envelope) -> float | None:
    """The highest pressure head (m) allowed in a pipe: the lesser of its rating and the limit."""
    rating = getattr(envelope.pipe, "rating", None)
    return min(filter(None, (rating, case.limits.max_pressure)), default=None)


def upper_margins(case: Case, envelopes: list[Envelope], tie: float) -> list[Margin]:
    """The margin of each pipe that has an upper limit, the least first."""
    margins = []
    for envelope in envelopes:
        if limit := allowed_pressure(case, envelope):
            peak = highest([envelope], tie, lambda e: e.elevations)
            is_rating = limit != case.limits.max_pressure
            margins.append(Margin(limit - peak.head, limit, peak, is_rating))
    return sorted(margins, key=lambda margin: margin.room)


def lower_margin(runs: Runs) -> Margin | None:
    limit, trough = runs.case.limits.min_pressure, runs.extremes.min_pressure
    return None if limit is None else Margin(trough.head - limit, limit, trough)
