"""How near the line comes to its limits and its ratings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..case.allowed_pressures import Allowed
from .envelope import Envelope
from .extremes import Extreme, highest, lowest
from .runs import Runs

PipeLimits = Sequence[Allowed | None]
"""A limit, or None, for each of some envelopes."""


class Margin(NamedTuple):
    """The place where one limit is nearest, or is passed furthest. All are pressure heads (m)."""

    room: float
    """The distance to the limit, which is negative beyond it."""
    allowed: Allowed
    reached: Extreme

    @property
    def limit(self) -> float:
        return self.allowed.head

    def to_dict(self) -> dict[str, object]:
        return {"margin": self.room, "limit": self.limit, **self.reached.to_dict("pressure_head")}


def upper_margins(envelopes: Sequence[Envelope], limits: PipeLimits, tie: float) -> list[Margin]:
    """The margin of each pipe that has an upper limit, the least first."""
    margins = []
    for envelope, allowed in zip(envelopes, limits, strict=False):
        if allowed:
            peak = highest([envelope], tie, lambda e: e.elevations)
            margins.append(Margin(allowed.head - peak.head, allowed, peak))
    return sorted(margins, key=lambda margin: margin.room)


def lower_margin(runs: Runs, limits: PipeLimits) -> Margin | None:
    """The least margin to some lower limits, one for each of the line's envelopes."""
    pairs = zip(runs.line_envelopes, limits, strict=True)
    limited = [(_without_open_air(e, own.head), own) for e, own in pairs if own]
    limited = [(e, own) for e, own in limited if e.min_pressure_head < np.inf]
    if not limited:
        return None
    _, allowed = min(limited, key=lambda pair: pair[0].min_pressure_head - pair[1].head)
    alike, trough = [e for e, own in limited if own == allowed], runs.extremes.min_pressure
    if len(alike) < len(limits) or any(np.any(e.at_outfall) for e in alike):
        trough = lowest(alike, runs.tie, lambda e: e.elevations)
    return Margin(trough.head - allowed.head, allowed, trough)


def lowest_against(runs: Runs, limit: float) -> Extreme:
    """The lowest pressure, leaving out the places where an outfall's open air keeps a limit."""
    envelopes = [_without_open_air(envelope, limit) for envelope in runs.line_envelopes]
    return lowest(envelopes, runs.tie, lambda e: e.elevations)


def _without_open_air(envelope: Envelope, limit: float) -> Envelope:
    is_open = envelope.open_to_air(limit)
    if not np.any(is_open):
        return envelope
    return replace(envelope, lowest=np.where(is_open, np.inf, envelope.lowest))
