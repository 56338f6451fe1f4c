"""The worst manoeuvre, in words and tables."""

from collections.abc import Iterator

from ...solver.base.units import show
from ...solver.studies.full_stroke import FullStroke, is_linear
from ...solver.studies.worst_start import Worst
from ..view.scales import Scales
from . import summary, verdict
from .prose import Block, Heading, Number, Paragraph, Rows

_ROWS = 10


def worst_text(worst: Worst, scales: Scales) -> Iterator[Block]:
    stroke, head, gauge, time = worst.manoeuvres.stroke, scales.head, scales.gauge, scales.time
    yield Heading(f"{'Closing' if stroke.closes else 'Opening'} {worst.manoeuvres.device.name}")
    sentences = headline(worst, scales), law(stroke, scales), cross_check_text(worst, scales)
    yield Paragraph(" ".join(sentences))
    marks = [stroke.widest * row / _ROWS for row in range(_ROWS + 1)]
    shown = {min(worst.curve, key=lambda peak: abs(peak.opening - mark)) for mark in marks}
    shown = {peak.opening: peak for peak in (*shown, worst.peak)}
    surge = f"Surge ({head.unit})"
    rows: Rows = [["From opening", gauge.title, "At", time.title, head.title, surge]]
    for opening, peak in sorted(shown.items()):
        start = Number(opening, digits=3, suffix=" (worst)" * (peak is worst.peak))
        pressure, spot = peak.pressure
        place = summary.place_name(spot, scales), Number(spot.time, time, 3)
        heads = Number(peak.head, head), Number(peak.surge, head)
        rows.append([start, Number(pressure, gauge), *place, *heads])
    yield rows
    yield from verdict.cautions(worst.cautions, scales)
    yield from verdict.answer(worst.result, scales)


def headline(worst: Worst, scales: Scales) -> str:
    closes, other = worst.manoeuvres.stroke.closes, worst.by_head.peak
    pressure, spot = worst.peak.pressure
    word, head = "highest" if closes else "lowest", scales.head
    start = "" if other is worst.peak else f" from {_start(other.opening)}"
    return (
        f"The {word} pressure, {scales.gauge.text(pressure)} {summary.where(spot, scales)}, comes "
        f"from {_start(worst.peak.opening)}. The {word} head is {head.text(other.head)}{start}: a "
        f"{'rise' if closes else 'drop'} of {head.text(abs(other.surge))} "
        f"{summary.where(other.spot, scales)}."
    )


def _start(opening: float) -> str:
    return f"an opening of {show(opening, 3)}" if opening else "shut"


def law(stroke: FullStroke, scales: Scales) -> str:
    if not stroke.duration:
        return "It moves at once."
    full = f"A full stroke takes {scales.time.text(stroke.duration, 3)}"
    return full + ("." if is_linear(stroke) else "; a shorter one follows the end of that law.")


def cross_check_text(worst: Worst, scales: Scales) -> str:
    agreement = worst.result.agreement
    return f"The {scales.say(agreement.message)}." if agreement else ""
