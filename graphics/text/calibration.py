"""Measured traces in words: their gap to the result, and the fitting of a case to one."""

from collections.abc import Iterator
from dataclasses import replace

from ...solver import Result
from ...solver.base.units import VELOCITY, show
from ...solver.schema.presentation import Trace
from ...solver.studies.calibration import Calibration, gap
from ..view.scales import Scales
from .prose import Paragraph


def gap_text(trace: Trace, result: Result, scales: Scales) -> str:
    """The name of a trace with its RMS gap, and the computed peak less the measured."""
    if not (found := gap(trace, result.leading)):
        return f"{trace.name}: outside the run"
    rms, peak = (replace(scales.at(trace.at), zero=0).text(v, 3) for v in (found.rms, found.peak))
    return f"{trace.name}: RMS gap {rms}, peak {'+' * (found.peak > 0)}{peak}"


def calibration_text(found: Calibration, scales: Scales) -> Iterator[Paragraph]:
    change, pipe = replace(scales.head, zero=0), found.case.written_pipes[0]
    yield Paragraph(
        f"The wave speed is {show(found.wave_factor, 4)} times what it was, which makes "
        f'{scales.of("", VELOCITY).text(pipe.wave_speed)} in "{pipe.name}". The friction is '
        f"{show(found.friction_factor, 3)} times what it was."
    )
    (rms, peak), (new_rms, new_peak) = found.before, found.after
    yield Paragraph(
        f"The RMS gap goes from {change.text(rms, 3)} to {change.text(new_rms, 3)}, and the gap "
        f"between the peaks from {change.text(peak, 3)} to {change.text(new_peak, 3)}."
    )
    yield from (Paragraph(scales.say(warning), "caution") for warning in found.warnings)
