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
    if found.limit is None:
        aim = f"{'shuts' if found.closes else 'opens'} within the limits of every pipe"
    else:
        aim = f"{'shuts under' if found.closes else 'opens over'} {head.text(found.limit)}"
    aim = f'"{found.device}" {aim} in {time.text(best.time, 3)}'
    gain = f"{time.text(abs(saved), 3)} {'less' if saved >= 0 else 'more'} than at an even rate"
    two_stage = found.laws["two_stage"].rows
    if found.leaves_at_rest:
        yield Paragraph(f"{aim}, and leaves the line at rest. That is {gain}.")
    elif len(two_stage) == 2:
        yield Paragraph(f"At an even rate {aim}.")
    else:
        scope = "" if found.least_stroke_time else scales.say(Message("method.stroking_scope"))
        yield Paragraph(f"In two stages {aim}, which is {gain}. {scope}".strip())
    yield _table(found, scales)
    if two_stage[2:]:
        (start, _), (turn, opening), _ = two_stage
        after = time.text(turn - start, 3)
        yield Paragraph(f"The two stages meet at an opening of {opening:.2f}, after {after}.")
    if least := found.least_stroke_time:
        yield Paragraph(f"No part is quicker than a full stroke in {time.text(least)}.")
    else:
        pace = (
            f"At its quickest it moves as in a full stroke of {time.text(best.quickest_stroke, 3)}"
        )
        yield Paragraph(f"{pace}. Give the least stroke time, if the actuator is slower.")
    if others := ", ".join(f'"{name}"' for name in found.scenarios[1:]):
        yield Paragraph(f"The table is of the base. The limits are also kept in {others}.")
    if agreement := best.result.agreement:
        yield Paragraph(f"The {scales.say(agreement.message)}.")
    yield from verdict.cautions(found.warnings, scales)
    yield from verdict.answer(best.result, scales)


def _table(found: Stroking, scales: Scales) -> Rows:
    """The extreme is a head if one was given, and otherwise a pressure."""
    time, head, by_head = scales.time, scales.head, found.limit is not None
    scale, extreme = head if by_head else scales.gauge, "Highest" if found.closes else "Lowest"
    rows: Rows = [["Law", time.title, f"{extreme} ({scale.unit})", f"Swing left ({head.unit})"]]
    for name, law in found.laws.items():
        own = law.result.extremes
        high, low = (
            (own.max_head, own.min_head) if by_head else (own.max_pressure, own.min_pressure)
        )
        reached = Number((high if found.closes else low).head, scale)
        left = Number(law.leftover, head, decimals=1, prefix="±")
        rows.append([NAMES[name], Number(law.time, time, 3), reached, left])
    return rows
