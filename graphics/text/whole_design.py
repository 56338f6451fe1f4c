"""The verdict on a whole design in words, with the scenario from which each figure comes."""

from collections.abc import Iterator, Sequence

from ...solver.base import Message
from ...solver.schema.scenario import BASE
from ...solver.studies.whole_design import SharedFinding, WholeDesign, WorstScenario
from ..view.scales import Scales
from . import criteria, summary, verdict
from .prose import Block, Paragraph, sentence
from .ranges import ranges_text


def within(design: WholeDesign, *names: str) -> str:
    """A phrase such as ` in "Hydrant"`, or nothing if `names` are all the design scenarios."""
    return "" if len(names) == len(design.outcomes) else f" in {_listed(design, names)}"


def governs(design: WholeDesign) -> str:
    count, name = len(design.outcomes), design.governing.name
    return f'Of the {count} design scenarios, "{name}" governs.' * (count > 1)


def margins_and_omissions(design: WholeDesign, scales: Scales) -> str:
    return f"{margins(design, scales)} {omissions(design, scales)}".strip()


def margins(design: WholeDesign, scales: Scales) -> str:
    """The least margin to each limit."""
    least = [
        text + within(design, name)
        for assessment, name in design.criteria
        if (text := verdict.margin(assessment, scales.for_case(design.case_of(assessment, name))))
    ]
    ranges, title = design.ranges, "Margin"
    if ranges and ranges.study.runs:
        title += " within the ranges" if ranges.binds else " as entered"
    return verdict.as_grounds(least, [], title)


def omissions(design: WholeDesign, scales: Scales) -> str:
    """All that was not checked."""
    unchecked = [
        f"in {_listed(design, names)}, " * bool(within(design, *names)) + scales.say(phrase)
        for phrase, names in design.unchecked.items()
        if not (design.awaits_ranges and phrase.id == "ranges.not_tried")  # the badge says so
    ]
    return verdict.as_grounds([], unchecked)


def extreme(
    design: WholeDesign, scales: Scales, which: summary.Which, always_named: bool = False
) -> str:
    """Such as `max 14.51 bar in "Closure" at C, 20.2 s`."""
    name, result = design.extreme(f"{which}_pressure")
    value, spot = summary.extreme_value(result, scales, which)
    scenario = f' in "{name}"' if always_named else within(design, name)
    return f"{which} {value}{scenario} {summary.where(spot, scales)}"


def overspeed(design: WholeDesign) -> str:
    """The speed and the limit of the turbine that runs fastest in any scenario, or nothing."""
    worst = design.worst(summary.fastest)
    return summary.overspeed(worst.result) + within(design, worst.scenario) if worst else ""


def extremes(design: WholeDesign, scales: Scales) -> str:
    both = "; ".join(extreme(design, scales, which) for which in summary.SIDES)
    speed = f"; greatest {text}" if (text := overspeed(design)) else ""
    return f"{sentence(both)}{speed}."


def site_test(design: WholeDesign, scales: Scales) -> str:
    """The test pressure and where it comes from, or nothing if no pipe's code asks for one."""
    if not (found := design.test_pressure):
        return ""
    text = scales.for_case(found.run.result.case).say(found.message)
    return text + f' It comes from "{found.run.scenario}".' * (len(design.outcomes) > 1)


def site_test_paragraph(design: WholeDesign, scales: Scales) -> Iterator[Paragraph]:
    if text := site_test(design, scales):
        yield Paragraph(f"Test pressure: {text}")


def cross_check(design: WholeDesign, worst: WorstScenario, scales: Scales) -> str:
    agreement = worst.result.agreement
    assert agreement
    opening = f"The {scales.say(agreement.message)}"
    if not agreement.finding:
        return f"{opening}{' at worst' * (len(design.results) > 1)}."
    said = f"{opening}{within(design, worst.scenario)}."
    if agreement.finding.severity == "note":
        return f"{said} {scales.say(Message('cross_check.harmless'))}"
    cause = agreement.check.likely_cause
    return f"{said} Likely cause: {scales.say(cause)}." if cause else said


def findings(
    design: WholeDesign, scales: Scales, notes: bool = False, most: int = 1000
) -> Iterator[Paragraph]:
    """The findings of every design scenario.

    If there are more than `most`, a finding that recurs in other scenarios only names them.
    """
    listed = [f for f in design.distinct_findings if notes or f.finding.severity != "note"]
    for first, *others in _recurring(listed) if len(listed) > most else ([f] for f in listed):
        result = design.results.get(first.scenarios[0])
        local = scales.for_case(result.case) if result else scales
        text, colour = verdict.finding_text(first.finding, local, within(design, *first.scenarios))
        names = [name for other in others for name in other.scenarios]
        yield Paragraph(f"{text} Likewise in {_listed(design, names)}." if names else text, colour)


def answer(design: WholeDesign, scales: Scales, notes: bool = False) -> Iterator[Block]:
    opening = f"Verdict on the design: {verdict.badge(design)}.", governs(design)
    headline = " ".join(filter(None, (*opening, margins_and_omissions(design, scales))))
    yield Paragraph(headline, verdict.colour(design))
    yield from criteria.of_design(design, scales).blocks
    yield Paragraph(extremes(design, scales))
    yield from site_test_paragraph(design, scales)
    yield from ranges_text(design.ranges, scales) if design.ranges else ()
    yield from findings(design, scales, notes)


def sole_answer(design: WholeDesign, scales: Scales) -> Iterator[Block]:
    """The answer on a design that has no scenarios."""
    headline = f"Verdict: {verdict.badge(design)}. {margins_and_omissions(design, scales)}"
    yield Paragraph(headline.strip(), verdict.colour(design))
    yield from criteria.of_design(design, scales).blocks
    yield verdict.extremes(design.results[BASE], scales)
    yield from site_test_paragraph(design, scales)
    yield from ranges_text(design.ranges, scales) if design.ranges else ()
    yield from findings(design, scales, notes=True)


def _recurring(listed: list[SharedFinding]) -> list[list[SharedFinding]]:
    """Group findings by code and device. Those without a place must have equal messages."""
    groups: dict[tuple[object, ...], list[SharedFinding]] = {}
    for shared in listed:
        finding = shared.finding
        key = finding.code, finding.device, bool(finding.spot) or finding.message
        is_another = any({*shared.scenarios} & {*seen.scenarios} for seen in groups.get(key, ()))
        groups.setdefault((*key, finding.message) if is_another else key, []).append(shared)
    return list(groups.values())


def _listed(design: WholeDesign, names: Sequence[str]) -> str:
    return design.results[BASE].case.wording.fill("{names:quoted and}", names=names)
