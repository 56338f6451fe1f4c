"""The uncertain inputs of a design, and what their ranges do, in words and a table."""

from collections.abc import Iterator

from ...solver import Case
from ...solver.base import Measure, Message
from ...solver.case.corners import Corner
from ...solver.case.numbers import numbers_named
from ...solver.case.uncertain_inputs import UncertainInput
from ...solver.schema.scenario import EVERY
from ...solver.studies.range_verdict import RangeVerdict
from ..view.scales import Scales
from . import summary
from .prose import Block, Number, Paragraph, Row, Rows, number_of, sentence

HEADING = "Uncertain input", "Source", "Low", "As entered", "High"


def ranges_text(ranges: RangeVerdict, scales: Scales) -> Iterator[Block]:
    if ranges.study.runs:
        yield Paragraph(f"Within the ranges: {extremes(ranges, scales)}.")
        yield register(ranges, scales)


def register(ranges: RangeVerdict, scales: Scales) -> Rows:
    """The inputs, and the end at which each stands for the highest and the lowest pressure."""
    corners = [ranges.extreme(f"{which}_pressure").corner for which in summary.SIDES]
    ends = [{each.input.key: each.end for each in corner.ends} for corner in corners]
    rows = (
        [*input_row(each, scales), *(own.get(each.key, "") for own in ends)]
        for each in ranges.study.inputs
    )
    return [[*HEADING, "For max", "For min"], *rows]


def input_row(varied: UncertainInput, scales: Scales) -> Row:
    levels = varied.low, varied.entered, varied.high
    cells = ("" if level is None else level_cell(varied, level, scales) for level in levels)
    return [sentence(scales.say(varied.title)), varied.source, *cells]


def level_cell(varied: UncertainInput, level: float, scales: Scales) -> Number | str:
    value = varied.measure(level)
    return number_of(value, scales.wording) if isinstance(value, Measure) else scales.say(value)


def extremes(ranges: RangeVerdict, scales: Scales) -> str:
    """The highest and the lowest pressure within the ranges."""
    texts, has_several = [], len(ranges.study.scenarios) > 1
    for which in summary.SIDES:
        scenario, _, result = ranges.extreme(f"{which}_pressure")
        value, spot = summary.extreme_value(result, scales, which)
        within = f' in "{scenario}"' * has_several
        texts.append(f"{which} {value}{within} {summary.where(spot, scales)}")
    return "; ".join(texts)


def in_brief(ranges: RangeVerdict, scales: Scales) -> Paragraph:
    """What the ranges do to a design that does not fail as entered, in one short sentence."""
    severities = {finding.severity for _, finding in ranges.findings}
    passes = ranges.word_as_entered == "pass"
    if ranges.failures:
        scenario, _, _, corner = ranges.failures[0]
        case = ranges.study.scenarios[scenario].entered.case
        opening = Message("ranges.passes_but_fails" if passes else "ranges.fails")
        within = f' in "{scenario}"' * (len(ranges.study.scenarios) > 1)
        text = f"{scales.say(opening)}{within} {scales.say(briefly(corner, case))}."
        return Paragraph(text, "danger" if ranges.binds else "caution")
    count = len([each for each in ranges.study.inputs if each.ends_to_try])
    if severities or any(ranges.omissions()):
        return Paragraph(scales.say(Message("ranges.leave_doubts", count=count)), "caution")
    said = Message("ranges.hold" if passes else "ranges.add_nothing", count=count)
    return Paragraph(scales.say(said), "ink")


def briefly(corner: Corner, case: Case) -> Message:
    """Such as `if the gas exponent is 1.4`."""
    clauses = [
        Message("ranges.is", input=short_title(e.input, case), value=e.input.measure(e.level))
        for e in corner.ends
    ]
    return Message("ranges.if", clauses=clauses) if corner else Message("ranges.within")


def short_title(varied: UncertainInput, case: Case) -> Message:
    """An input's title, which names its pipe or device only if another has such a number too."""
    alike = {number.key for number in numbers_named(case, f"{EVERY}.{varied.numbers[0].field}")}
    is_plain = alike == {number.key for number in varied.numbers}
    what = dict(varied.title.arguments)["what"]
    return Message("guess.title_alone", what=what) if is_plain else varied.title
