"""Measured traces, and their gap to the result."""

from dataclasses import replace

from ...solver import Result
from ...solver.schema.presentation import Trace
from ...solver.studies.calibration import gap
from ..view.scales import Scales


def gap_text(trace: Trace, result: Result, scales: Scales) -> str:
    """The name of a trace with its RMS gap, and the computed peak less the measured."""
    if not (found := gap(trace, result.leading)):
        return f"{trace.name}: outside the run"
    change = replace(scales.at(trace.at), zero=0)
    return (
        f"{trace.name}: RMS gap {change.text(found.rms, 3)}, peak "
        f"{'+' * (found.peak > 0)}{change.text(found.peak, 3)}"
    )
