"""The worst manoeuvre, in words and tables."""

from collections.abc import Iterator

from ...solver.base.units import show
from ...solver.studies.stroke import Stroke
from ...solver.studies.worst import Worst
from ..view.scales import Scales
from .prose import Block, Heading, Paragraph

_ROWS = 10


def worst_text(worst: Worst, scales: Scales) -> Iterator[Block]:
    stroke, head = worst.manoeuvres.stroke, scales.head
    yield Heading(f"{'Closing' if stroke.closes else 'Opening'} {worst.manoeuvres.device.name}")
    yield Paragraph(f"{headline(worst, scales)} {law(stroke, scales)} {checked(worst)}")
    marks = [stroke.widest * row / _ROWS for row in range(_ROWS + 1)]
    shown = {min(worst.curve, key=lambda peak: abs(peak.opening - mark)) for mark in marks}
    shown = {peak.opening: peak for peak in (*shown, worst.peak)}
    yield [
        ["From opening", head.title, f"Surge ({head.unit})", "At", scales.time.title],
        *(
            [
                show(peak.opening, 3) + (" (worst)" if peak is worst.peak else ""),
                head.number(peak.head),
                head.number(peak.surge),
                peak.node,
                scales.time.number(peak.time, 3),
            ]
            for peak in sorted(shown.values())
        ),
    ]
    yield from (Paragraph(f"Warning: {warning}", "caution") for warning in worst.warnings)


def headline(worst: Worst, scales: Scales) -> str:
    peak, closes = worst.peak, worst.manoeuvres.stroke.closes
    start = f"an opening of {show(peak.opening, 3)}" if peak.opening else "shut"
    return (
        f"The {'highest' if closes else 'lowest'} head, {scales.head.text(peak.head)}, comes from "
        f"{start}: a {'rise' if closes else 'drop'} of {scales.head.text(abs(peak.surge))} at "
        f"{peak.node}, at {scales.time.text(peak.time, 3)}."
    )


def law(stroke: Stroke, scales: Scales) -> str:
    if not stroke.duration:
        return "It moves at once."
    full = f"A full stroke takes {scales.time.text(stroke.duration, 3)}"
    return f"{full}." if stroke.is_linear else f"{full}; a shorter one follows the end of that law."


def checked(worst: Worst) -> str:
    check = worst.result.cross_check
    return f"The {check.verdict}." if check else ""
