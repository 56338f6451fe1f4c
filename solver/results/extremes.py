"""The extremes of a whole line, which every view, command and study quotes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..network.history import History
from .envelope import Envelope, Spot


class Extreme(NamedTuple):
    head: float
    """A head above the datum (m), or for a pressure, above the pipe's axis."""
    spot: Spot

    def to_dict(self, key: str) -> dict[str, object]:
        return {key: self.head, **self.spot._asdict()}


class LineExtremes(NamedTuple):
    max_pressure: Extreme
    min_pressure: Extreme
    max_head: Extreme
    min_head: Extreme
    least_peak: float
    """After a collapse, the low end of the range whose top is `max_pressure`.

    If that peak comes before the collapse, this is the highest that a run reaches after it.
    """

    @property
    def peak_range(self) -> tuple[float, float]:
        return self.least_peak, self.max_pressure.head

    def to_dict(self) -> dict[str, object]:
        peak = self.max_pressure.to_dict("pressure_head")
        return {
            "max_pressure": {**peak, "range": list(self.peak_range)},
            "min_pressure": self.min_pressure.to_dict("pressure_head"),
            "max_head": self.max_head.to_dict("head"),
            "min_head": self.min_head.to_dict("head"),
        }


def line_extremes(envelopes: Sequence[Envelope], tie: float) -> LineExtremes:
    peak, trough = (pick(envelopes, tie, lambda e: e.elevations) for pick in (highest, lowest))
    top, bottom = (pick(envelopes, tie, lambda _: 0.0) for pick in (highest, lowest))
    return LineExtremes(peak, trough, top, bottom, peak.head)


Datum = Callable[[Envelope], Floats | float]


def highest(envelopes: Sequence[Envelope], tie: float, datum: Datum) -> Extreme:
    """The highest head above some datum, such as the pipe's axis."""
    return _greatest([(e, e.highest - datum(e), e.high_times) for e in envelopes], tie)


def lowest(envelopes: Sequence[Envelope], tie: float, datum: Datum) -> Extreme:
    depth, spot = _greatest([(e, datum(e) - e.lowest, e.low_times) for e in envelopes], tie)
    return Extreme(0.0 - depth, spot)


def _greatest(sides: list[tuple[Envelope, Floats, Floats]], tie: float) -> Extreme:
    """The greatest value. Among points that tie, a node comes first, and then the earliest."""
    top, tying = max(float(values.max()) for _, values, _ in sides), []
    for envelope, values, times in sides:
        if (points := np.flatnonzero(values >= top - tie)).size:
            some = points[0], points[-1], points[times[points].argmin()]
            tying += [(0 < envelope.places[n] < 1, times[n], envelope, int(n)) for n in some]
    _, time, envelope, point = min(tying, key=lambda row: row[:2])
    return Extreme(top, envelope.spot(point, time))


def peak_after(run: History, time: float) -> float:
    """The highest pressure head that one run is known to reach from some instant on."""
    network, later = run.network, run.times >= min(time, run.times[-1])
    piped = [node for node, ends in enumerate(network.ends) if ends]
    peaks = [(run.heads[piped][:, later].max(axis=1) - network.elevations[piped]).max()]
    for extent, centreline in zip(run.extents, network.centrelines, strict=True):
        pressures = extent.highest - centreline.at(extent.places)
        peaks.append(pressures[extent.high_times >= time].max(initial=-np.inf))
    return float(max(peaks))
