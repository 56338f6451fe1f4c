"""The result of fitting a case to a measured trace, in words."""

from collections.abc import Iterator
from dataclasses import replace

from ...solver.base.units import VELOCITY, show
from ...solver.studies.calibration import Calibration
from ..view.scales import Scales
from .prose import Paragraph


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
