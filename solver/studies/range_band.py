"""How far the ranges of the uncertain inputs can move a design's envelope."""

from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..case.model import Case
from ..results.envelope import Envelope
from .design_envelope import DesignEnvelope
from .range_study import RangeStudy


class RangeBand(NamedTuple):
    """Gauge pressures (Pa) at the stations of a `DesignEnvelope`, NaN where there is no pipe.

    Each has two rows: the mildest of the runs that were made, and the most severe.
    """

    highest: Floats
    lowest: Floats

    @classmethod
    def of(cls, study: RangeStudy, envelope: DesignEnvelope) -> "RangeBand":
        """At each corner the worst scenario counts, so the mild edge is that of the worst too."""
        edges = []
        for ranges in study.scenarios.values():
            runs = [(own.case, own.envelopes) for own in ranges.samples.values()]
            runs += [(own.case, own.line_envelopes) for own in ranges.results.values()]
            found = np.array([_outwards(*run, envelope) for run in runs])
            edges.append((np.fmin.reduce(found), np.fmax.reduce(found)))
        highest, depths = np.fmax.reduce(np.array(edges)).transpose(1, 0, 2)
        return cls(highest, -depths)


def _outwards(case: Case, envelopes: list[Envelope], design: DesignEnvelope) -> Floats:
    """One run's highest pressure, and its lowest with the sign turned, so that more is worse."""
    spans, stations = design.spans(case), design.stations
    pipes = sorted(zip(spans.tolist(), envelopes, strict=False), key=lambda pair: pair[0])
    own = np.concatenate([start + pipe.places * (end - start) for (start, end), pipe in pipes])
    highest = np.concatenate([pipe.highest - pipe.elevations for _, pipe in pipes])
    depths = np.concatenate([pipe.elevations - pipe.lowest for _, pipe in pipes])
    values = np.array([np.interp(stations, own, side) for side in (highest, depths)])
    return np.where(np.isin(stations // 2, own // 2), values * case.weight, np.nan)
