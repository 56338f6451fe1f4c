"""The closing or opening laws that valve stroking has found, in words and a table."""

from collections.abc import Iterator

from ...solver.base import Message
from ...solver.studies.stroking import Stroking
from ..view.scales import Scales
from . import verdict
from .prose import Block, Number, Paragraph, Rows

NAMES = {"stroked": "Stroked", "two_stage": "Two stages", "linear": "Linear"}


def stroking_text(found: Stroking, scales: Scales) -> Iterator[Block]:
    time, head, best = scales.time, scales.head, found.best
    saved = found.laws["linear"].time - best.time
    aim = f"{'shuts under' if found.closes else 'opens over'} {head.text(found.limit)}"
    aim = f'"{found.device}" {aim} in {time.text(best.time, 3)}'
    gain = f"{time.text(abs(saved), 3)} {'less' if saved >= 0 else 'more'} than at an even rate"
    if "stroked" in found.laws:
        yield Paragraph(f"{aim}, and leaves the line at rest. That is {gain}.")
    else:
        scope = scales.say(Message("method.stroking_scope"))
        yield Paragraph(f"In two stages {aim}, which is {gain}. {scope}")
    extreme = "Highest" if found.closes else "Lowest"
    rows: Rows = [["Law", time.title, f"{extreme} ({head.unit})", f"Swing left ({head.unit})"]]
    for name, law in found.laws.items():
        reached = law.result.extremes.max_head if found.closes else law.result.extremes.min_head
        left = Number(law.leftover, head, decimals=1, prefix="±")
        rows.append([NAMES[name], Number(law.time, time, 3), Number(reached.head, head), left])
    yield rows
    (start, _), (turn, opening), *_ = found.laws["two_stage"].rows
    after = time.text(turn - start, 3)
    yield Paragraph(f"The two stages meet at an opening of {opening:.2f}, after {after}.")
    if agreement := best.result.agreement:
        yield Paragraph(f"The {scales.say(agreement.message)}.")
    yield from verdict.cautions(found.warnings, scales)
    yield from verdict.answer(best.result, scales)
