"""The answer on a design as a whole in words, with the scenario from which each figure comes."""

from collections.abc import Iterator, Sequence

from ...solver.studies.whole_design import SharedFinding, WholeDesign, Worst
from ..view.scales import Scales
from . import summary, verdict
from .prose import Block, Paragraph, sentence


def within(design: WholeDesign, *names: str) -> str:
    """Such as ` in "Hydrant"`. It is empty if that goes for every design scenario."""
    return "" if len(names) == len(design.outcomes) else f" in {_quoted(names)}"


def governs(design: WholeDesign) -> str:
    count, name = len(design.outcomes), design.governing.name
    return f'Of the {count} design scenarios, "{name}" governs.' * (count > 1)


def grounds(design: WholeDesign, scales: Scales) -> str:
    """The least margin to each limit, and all that was not checked."""
    margins = [
        verdict.margin(worst.result, scales, which) + within(design, worst.scenario)
        for worst, which in zip((design.upper, design.lower), summary.SIDES, strict=True)
        if worst
    ]
    unchecked = [
        f"{place.strip()}, {phrase}" if (place := within(design, *names)) else phrase
        for phrase, names in design.unchecked.items()
    ]
    return verdict.as_grounds(margins, unchecked)


def extreme(
    design: WholeDesign, scales: Scales, which: summary.Which, always_named: bool = False
) -> str:
    """Such as `max 14.51 bar in "Closure" at C, 20.2 s`."""
    name, result = design.extreme(f"{which}_pressure")
    value, spot = summary.extreme_value(result, scales, which)
    scenario = f' in "{name}"' if always_named else within(design, name)
    return f"{which} {value}{scenario} {summary.where(spot, scales)}"


def overspeed(design: WholeDesign) -> str:
    """Of the turbine that runs fastest in any scenario, or nothing."""
    worst = design.worst(summary.fastest)
    return summary.overspeed(worst.result) + within(design, worst.scenario) if worst else ""


def extremes(design: WholeDesign, scales: Scales) -> str:
    both = "; ".join(extreme(design, scales, which) for which in summary.SIDES)
    speed = f"; greatest {own}" if (own := overspeed(design)) else ""
    return f"{sentence(both)}{speed}."


def cross_check(design: WholeDesign, worst: Worst) -> str:
    check = worst.result.cross_check
    assert check
    if check.agrees:
        return f"The {check.verdict}{' at worst' * (len(design.results) > 1)}."
    cause = f" Likely cause: {check.cause}." if check.cause else ""
    return f"The {check.verdict}{within(design, worst.scenario)}.{cause}"


def findings(design: WholeDesign, notes: bool = False, most: int = 1000) -> Iterator[Paragraph]:
    """Those of every design scenario.

    Of more than `most`, one that recurs in other scenarios with other figures only names them.
    """
    listed = [own for own in design.distinct_findings if notes or own.finding.severity != "note"]
    for first, *others in _recurring(listed) if len(listed) > most else ([own] for own in listed):
        said = verdict.worded(first.finding, within(design, *first.scenarios))
        names = [name for other in others for name in other.scenarios]
        yield said._replace(text=f"{said.text} Likewise in {_quoted(names)}.") if names else said


def answer(design: WholeDesign, scales: Scales, notes: bool = False) -> Iterator[Block]:
    said = f"Verdict on the design: {verdict.badge(design)}.", governs(design)
    headline = " ".join(filter(None, (*said, grounds(design, scales))))
    yield Paragraph(headline, verdict.colour(design))
    yield Paragraph(extremes(design, scales))
    yield from findings(design, notes)


def _recurring(listed: list[SharedFinding]) -> list[list[SharedFinding]]:
    """Grouped by code and device. One without a place is no event of a run, and stands alone."""
    groups: dict[tuple[object, ...], list[SharedFinding]] = {}
    for own in listed:
        finding = own.finding
        key = finding.code, finding.device, bool(finding.spot) or finding.text
        is_another = any(set(own.scenarios) & set(seen.scenarios) for seen in groups.get(key, ()))
        groups.setdefault((*key, finding.text) if is_another else key, []).append(own)
    return list(groups.values())


def _quoted(names: Sequence[str]) -> str:
    *first, last = (f'"{name}"' for name in names)
    return f"{', '.join(first)} and {last}" if first else last
