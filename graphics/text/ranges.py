"""The uncertain inputs of a design, and what their ranges do, in words and a table."""

from collections.abc import Iterator

from ...solver.base import Measure, Message
from ...solver.case.uncertain_inputs import UncertainInput
from ...solver.studies.range_verdict import RangeVerdict
from ..view.scales import Scales
from . import summary
from .criteria import CriterionRow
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


def for_spreadsheet(ranges: RangeVerdict, scales: Scales) -> Rows:
    """The register with its keys and bases, and the guesses that are not varied."""
    heading, *rows = register(ranges, scales)
    for row, each in zip(rows, ranges.study.inputs, strict=True):
        for column, level in enumerate((each.low, each.entered, each.high), 2):
            if level is not None and not isinstance(row[column], Number):
                row[column] = Number(level, prefix="× ")
        row += [each.key, scales.say(each.basis)]
    for guess in ranges.unvaried:
        title, gap = sentence(scales.say(guess.title)), [""] * (len(heading) - 2)
        rows.append(
            [title, f"{guess.source}, not varied", *gap, guess.key, scales.say(guess.basis)]
        )
    return [[*heading, "Key", "Basis"], *rows]


def effects(ranges: RangeVerdict, scales: Scales) -> Rows:
    """The numbers of every tornado chart: each criterion with each input alone at each end."""
    rows: Rows = [["Criterion", "Scenario", "Corner", "Value", "Limit", "Margin"]]
    for worst, scenario in ranges.criteria:
        runs, name = ranges.study.scenarios[scenario], worst.name
        if not (worst.value and runs.runs):
            continue
        alone = (own for own in runs.samples.values() if len(own.corner.ends) <= 1)
        found = [("", s.corner, s.criteria[name], s.case) for s in alone if name in s.criteria]
        corner = ranges.corner_of(scenario, name)
        found.append(("the worst: ", corner, worst, runs.results[corner].case))
        for opening, corner, own, case in found:
            title, _, *numbers = CriterionRow(own, "", scales.for_case(case)).cells[:5]
            condition = scales.say(corner) if corner else "as entered"
            rows.append([title, scenario, sentence(opening + condition), *numbers])
    return rows


def method(ranges: RangeVerdict, scales: Scales) -> str:
    """What the ranges mean for the verdict, and how they were tried."""
    left_out = "; ".join(dict.fromkeys(scales.say(what) for what, _ in ranges.study.omissions()))
    left_out = left_out and f" Not checked: {left_out}."
    if not ranges.study.runs:
        return scales.say(Message("ranges.none_varied")) + left_out
    role = Message("ranges.bind" if ranges.binds else "ranges.only_caution")
    how = Message("ranges.how_tried", runs=ranges.study.runs)
    return f"{scales.say(role)} {scales.say(how)}{left_out}"


def bases(ranges: RangeVerdict, scales: Scales) -> Rows:
    """Where each guess comes from: those that are varied, and then those that no range covers."""
    guessed = [each for each in ranges.study.inputs if each.source != "given"]
    rows: Rows = [["What the program guessed", "Varied", "Basis"]]
    for is_varied, guesses in (("yes", guessed), ("no", ranges.unvaried)):
        for guess in guesses:
            rows.append([sentence(scales.say(guess.title)), is_varied, scales.say(guess.basis)])
    return rows


def input_row(varied: UncertainInput, scales: Scales) -> Row:
    levels = varied.low, varied.entered, varied.high
    cells = ("" if level is None else level_cell(varied, level, scales) for level in levels)
    source = varied.source if varied.ends_to_try else "fixed"
    return [sentence(scales.say(varied.title)), source, *cells]


def level_cell(varied: UncertainInput, level: float, scales: Scales) -> Number | str:
    value = varied.measure(level)
    return number_of(value, scales.wording) if isinstance(value, Measure) else scales.say(value)


def extremes(ranges: RangeVerdict, scales: Scales) -> str:
    """The highest and the lowest pressure within the ranges."""
    return "; ".join(extreme(ranges, scales, which) for which in summary.SIDES)


def extreme(ranges: RangeVerdict, scales: Scales, which: summary.Which, remark: str = "") -> str:
    """Such as `max 14.51 bar in "Closure" at C, 20.2 s`. A remark follows the value."""
    scenario, _, result = ranges.extreme(f"{which}_pressure")
    value, spot = summary.extreme_value(result, scales, which)
    within = f' in "{scenario}"' * (len(ranges.study.scenarios) > 1)
    return f"{which} {value}{remark}{within} {summary.where(spot, scales)}"


def in_brief(ranges: RangeVerdict, scales: Scales) -> Paragraph:
    """What the ranges do to a design that does not fail as entered, in one short sentence."""
    severities = {finding.severity for _, finding in ranges.findings}
    passes = ranges.word_as_entered == "pass"
    if ranges.failures:
        scenario, _, _, corner = ranges.failures[0]
        opening = Message("ranges.passes_but_fails" if passes else "ranges.fails")
        within = f' in "{scenario}"' * (len(ranges.study.scenarios) > 1)
        text = f"{scales.say(opening)}{within} {scales.say(corner or Message('ranges.within'))}."
        return Paragraph(text, "danger" if ranges.binds else "caution")
    if not ranges.study.runs:
        return Paragraph(scales.say(Message("ranges.none_varied")), "caution")
    count = len([each for each in ranges.study.inputs if each.ends_to_try])
    if severities or any(ranges.omissions()):
        return Paragraph(scales.say(Message("ranges.leave_doubts", count=count)), "caution")
    said = Message("ranges.hold" if passes else "ranges.add_nothing", count=count)
    return Paragraph(scales.say(said), "ink")
