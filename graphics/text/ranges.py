"""The uncertain inputs of a design, and what their ranges do, in words and a table."""

from collections.abc import Iterator

from ...solver.base import Measure, Message
from ...solver.case.uncertain_inputs import UncertainInput
from ...solver.studies.range_verdict import RangeVerdict
from ..view.scales import Scales
from . import summary
from .prose import Block, Number, Paragraph, Row, Rows, number_of, sentence


def ranges_text(ranges: RangeVerdict, scales: Scales) -> Iterator[Block]:
    if ranges.study.runs:
        yield register(ranges, scales)
        yield Paragraph(extremes(ranges, scales))


def register(ranges: RangeVerdict, scales: Scales) -> Rows:
    rows = (_row(each, scales) for each in ranges.study.inputs)
    return [["Uncertain input", "Source", "Low", "As entered", "High"], *rows]


def extremes(ranges: RangeVerdict, scales: Scales) -> str:
    """The highest and the lowest pressure within the ranges, each with its corner."""
    texts, has_several = [], len(ranges.study.scenarios) > 1
    for which in summary.SIDES:
        scenario, corner, result = ranges.extreme(f"{which}_pressure")
        value, spot = summary.extreme_value(result, scales, which)
        within, condition = f' in "{scenario}"' * has_several, scales.say(corner or None)
        texts.append(
            f"{which} {value}{within} {summary.where(spot, scales)}, {condition or 'as entered'}"
        )
    return f"Within the ranges, by {ranges.study.runs} more runs: {'; '.join(texts)}."


def _row(varied: UncertainInput, scales: Scales) -> Row:
    levels = varied.low, varied.entered, varied.high
    cells = ("" if level is None else _cell(varied.measure(level), scales) for level in levels)
    return [sentence(scales.say(varied.title)), varied.source, *cells]


def _cell(value: Measure | Message, scales: Scales) -> Number | str:
    return number_of(value, scales.wording) if isinstance(value, Measure) else scales.say(value)
