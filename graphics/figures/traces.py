"""Measured traces, and their gap to the result."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...solver import Result
from ...solver.base.arrays import Floats
from ...solver.schema.presentation import Trace
from ..view.scales import Scales


class Gap(NamedTuple):
    """Computed less measured, over the time that both cover."""

    rms: float
    peak: float


def measured(trace: Trace) -> Floats:
    """Rows of time and head."""
    return np.array(trace.history) + np.array((trace.shift, 0))


def gap(trace: Trace, result: Result) -> Gap | None:
    run, (times, heads) = result.leading, measured(trace).T
    during = (times >= 0) & (times <= run.times[-1])
    if not during.any() or trace.at not in run.nodes:
        return None
    times, heads, computed = times[during], heads[during], run.head(trace.at)
    sampled = np.interp(times, run.times, computed)
    highest = computed[(times[0] <= run.times) & (run.times <= times[-1])].max(
        initial=sampled.max()
    )
    return Gap(float(np.sqrt(np.mean((sampled - heads) ** 2))), float(highest - heads.max()))


def gap_text(trace: Trace, result: Result, scales: Scales) -> str:
    if not (found := gap(trace, result)):
        return f"{trace.name}: outside the run"
    change = replace(scales.at(trace.at), zero=0)
    return (
        f"{trace.name}: RMS gap {change.text(found.rms, 3)}, peak "
        f"{'+' * (found.peak > 0)}{change.text(found.peak, 3)}"
    )
