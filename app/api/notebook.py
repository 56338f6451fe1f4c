"""Cases and answers as HTML for a notebook, in the words of the commands."""

from collections.abc import Iterable, Iterator

from ...graphics.drawing.palette import PRINT
from ...graphics.text.as_html import as_html
from ...graphics.text.calibration import calibration_text
from ...graphics.text.forces import forces_text
from ...graphics.text.formulas import formulas_text
from ...graphics.text.options import options_text
from ...graphics.text.prose import Block, Heading, Number, Paragraph, Rows
from ...graphics.text.resonance import resonance_text
from ...graphics.text.scenarios import study_text
from ...graphics.text.sizing import sizing_text
from ...graphics.text.stability import stability_text
from ...graphics.text.stroking import stroking_text
from ...graphics.text.verdict import answer as verdict_text
from ...graphics.text.worst_manoeuvre import worst_text
from ...graphics.view.scales import Scales
from ...solver import Case, Result
from ...solver.base import Role
from ...solver.classical.comparison import Comparison
from ...solver.protection.option import Protection
from ...solver.resonance.analysis import Resonance
from ...solver.stability.analysis import Stability
from ...solver.studies.calibration import Calibration
from ...solver.studies.design_check import DesignCheck
from ...solver.studies.design_forces import DesignForces
from ...solver.studies.sizing import Sizing
from ...solver.studies.stroking import Stroking
from ...solver.studies.worst_start import Worst
from .questions import WorstStarts

_MOST_ROWS = 30


def html_of(answer: object) -> str:
    return as_html(_blocks(answer), PRINT)


def _blocks(answer: object) -> Iterable[Block]:
    match answer:
        case Case():
            return _case_text(answer, Scales.of_case(answer))
        case Result():
            return verdict_text(answer, Scales.of_case(answer.case))
        case DesignCheck():
            return study_text(answer, Scales.of_case(answer.case))
        case Sizing():
            return sizing_text(answer, Scales.of_case(answer.parameter.case))
        case Protection():
            return options_text(answer, Scales.of_case(answer.case))
        case Worst():
            return worst_text(answer, Scales.of_case(answer.result.case))
        case WorstStarts():
            scales = Scales.of_case(answer.closure.result.case)
            problems = [Paragraph(scales.say(answer.problem), "caution")] if answer.problem else []
            return [*_blocks(answer.closure), *(problems or _blocks(answer.opening))]
        case Stroking():
            return stroking_text(answer, Scales.of_case(answer.best.result.case))
        case Stability():
            return stability_text(answer, Scales.of_case(answer.case))
        case Resonance():
            return resonance_text(answer, Scales.of_case(answer.case))
        case DesignForces():
            return forces_text(answer, Scales.of_case(answer.case))
        case Comparison():
            return formulas_text(answer, Scales.of_case(answer.case))
        case Calibration():
            return calibration_text(answer, Scales.of_case(answer.case))
    raise TypeError(f"no text describes a {type(answer).__name__}")


def _case_text(case: Case, scales: Scales) -> Iterator[Block]:
    """List the pipes and the devices, by the names that `edit` takes. This solves nothing."""
    yield Heading(case.title or "Untitled case")
    length, bore = scales.length, scales.wording.scale(Role.BORE, "Bore")
    pipes: Rows = [[scales.wording.term("Pipe"), "From", "To", f"Length ({length.unit})"]]
    pipes += [[p.name, p.start, p.end, Number(p.span, length)] for p in case.written_pipes]
    if case.medium.is_liquid:
        pipes[0].append(bore.title)
        for row, pipe in zip(pipes[1:], case.written_pipes, strict=True):
            row.append(Number(getattr(pipe, "diameter", 0.0), bore))
    devices: Rows = [["Device", "Kind", "At"]]
    devices.extend([device.name, device.kind, device.node] for device in case.devices)
    for rows in (pipes, devices):
        yield rows[: _MOST_ROWS + 1]
        if left_out := rows[_MOST_ROWS + 1 :]:
            yield Paragraph(f"There are {len(left_out)} more.", "muted")
    if case.scenarios:
        yield Paragraph(f"Scenarios: {', '.join(own.name for own in case.scenarios)}.")
