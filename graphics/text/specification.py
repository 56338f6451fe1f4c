"""The specification as paragraphs and tables, with no code for any particular device."""

from collections.abc import Iterator

from ...solver.base import Measure, Message
from ...solver.devices.parts.supply import Stipulation
from ...solver.studies.specification import Specification, SpecifiedItem
from ..view.scales import Scales
from .prose import PERCENT, Block, Heading, Number, Paragraph, Row, Rows, number_of


def preamble(specification: Specification, scales: Scales) -> Iterator[Paragraph]:
    """Whether anything may be ordered from it, and what its figures are the worst of."""
    design, say = specification.design, scales.say
    if design.word != "pass":
        fails = design.word == "fail"
        warning = Message("specification.fails" if fails else "specification.unsure")
        yield Paragraph(say(warning), "danger")
    elif not design.is_unqualified:
        yield Paragraph(say(Message("specification.not_green")), "caution")
    basis = Message(
        "specification.within_ranges"
        if specification.is_within_ranges
        else "specification.entered",
        count=len(design.results),
    )
    yield Paragraph(say(Message("specification.basis", basis=basis)), "muted")


def title(item: SpecifiedItem, scales: Scales) -> str:
    device = item.device
    count = device.pumping.machines if device.pumping else 1
    where = Message("specification.at", node=device.at)
    if device.on:
        chainage = Measure.length(device.chainage or 0.0, 6)
        where = Message("place.along", chainage=chainage, pipe=device.on)
    elif device.in_line:
        where = Message("specification.between", start=device.start, end=device.end)
    said = {"device": device.name, "what": item.title, "where": where}
    return scales.say(Message("specification.item", **said, count=count))


def item_blocks(item: SpecifiedItem, scales: Scales) -> Iterator[Block]:
    """Rules and corners are too long for a column, so the table points to numbered notes."""
    marks: dict[str, str] = {}
    rows: Rows = [_heading(scales)]
    for each in item.stipulations:
        notes = filter(None, (scales.say(each.rule), _corner(each, scales)))
        own = [marks.setdefault(note, f"[{len(marks) + 1}]") for note in notes]
        *cells, origin = _cells(each, scales)
        rows.append([*cells, " ".join((str(origin), *own)).strip()])
    yield from (Heading(title(item, scales)), rows)
    if marks:
        yield Paragraph("\n".join(f"{mark} {note}" for note, mark in marks.items()), "muted")
    if item.law:
        rows = [[Number(time, scales.time), Number(share, PERCENT)] for time, share in item.law]
        yield [[scales.time.title, scales.say(Message("specification.opening"))], *rows]


def blocks(specification: Specification, scales: Scales) -> Iterator[Block]:
    if not specification.items:
        yield Paragraph(scales.say(Message("specification.nothing")), "muted")
        return
    yield from preamble(specification, scales)
    for item in specification.items:
        yield from item_blocks(item, scales)


def for_spreadsheet(specification: Specification, scales: Scales) -> Rows:
    """One table, whose first rows are the preamble. It is only a heading if there is no item."""
    say = scales.say
    rule, corner = Message("specification.rule"), Message("specification.corner")
    rows: Rows = [[say(Message("specification.thing")), *_heading(scales), say(rule), say(corner)]]
    if specification.items:
        rows.extend([paragraph.text] for paragraph in preamble(specification, scales))
    for item in specification.items:
        name = title(item, scales)
        for each in item.stipulations:
            rows.append([name, *_cells(each, scales), say(each.rule), say(each.condition)])
        for time, share in item.law:
            label = say(Message("specification.opening_at", time=Measure.time(time, 5)))
            rows.append([name, label, Number(share, PERCENT, with_unit=True)])
    return rows


def _heading(scales: Scales) -> Row:
    quantity, value = Message("specification.quantity"), Message("specification.value")
    return [*map(scales.say, (quantity, value, Message("specification.governed_by")))]


def _cells(stipulation: Stipulation, scales: Scales) -> Row:
    is_chosen = not (stipulation.scenario or stipulation.rule)
    origin = Message("specification.chosen") if is_chosen else stipulation.scenario
    value = number_of(stipulation.value, scales.wording)
    return [scales.say(stipulation.title), value, scales.say(origin)]


def _corner(stipulation: Stipulation, scales: Scales) -> str:
    corner = stipulation.condition
    return scales.say(corner and Message("specification.worst_if", corner=corner))
