"""The options for protection side by side, in words and a table."""

from collections.abc import Iterable, Iterator

from ...solver.base import Message
from ...solver.base.units import typeset
from ...solver.criteria.criterion import Assessment
from ...solver.protection.option import Option, Protection, least_room
from ...solver.protection.remedies import purchases_of
from ...solver.protection.remedy import Purchase
from ...solver.studies.design_check import DesignCheck
from ..view.scales import Scales
from . import scenarios
from .prose import Block, Heading, Number, Paragraph, Row, Rows, sentence


def options_text(protection: Protection, scales: Scales) -> Iterator[Block]:
    say = scales.say
    yield Heading(say(Message("protect.heading")))
    yield from outcome(protection, scales)
    if not protection.options:
        return
    yield table(protection.options, scales)
    yield Paragraph(say(Message("protect.margins_are")), "muted")
    for option in protection.options:
        yield Heading(option.name)
        yield from details(option, scales)


def outcome(protection: Protection, scales: Scales) -> Iterator[Paragraph]:
    """How many options pass, or why there are none, and what holds for them all."""
    if not protection.is_needed:
        yield Paragraph(scales.say(Message("protect.not_needed")))
    elif protection.options or not protection.notes:
        count = sum(option.passes for option in protection.options)
        yield Paragraph(scales.say(Message("protect.found", count=count)))
    yield from (Paragraph(scales.say(note), "caution") for note in protection.notes)


def table(options: Iterable[Option], scales: Scales) -> Rows:
    """An option that does not pass has no size to buy, and no margins."""
    rows = [_heading(scales, [], Message("protect.verdict"))]
    for option in options:
        size = " + ".join(scales.say(purchase.brief) for purchase in option.purchases)
        figures = [size, *margins(option.criteria, scales)] if option.passes else ["", "", ""]
        rows.append([option.name, *figures, scales.say(word(option))])
    return rows


def comparison(study: DesignCheck, scales: Scales) -> Iterator[Block]:
    """The options that a case holds as scenarios, from their results. Nothing if it has none."""
    kinds = {own.name: own.remedy for own in study.case.scenarios if own.remedy}
    extremes = [Message("protect.highest"), Message("protect.lowest")]
    rows, objections = [_heading(scales, extremes, Message("protect.in_this_event"))], []
    for outcome in (own for own in study.outcomes if own.name in kinds):
        result = outcome.result
        purchases = [*purchases_of(kinds[outcome.name], result.case)] if result else []
        rooms = margins(result.criteria if result else [], scales)
        reached = scenarios.figures(outcome, study, scales)[:2]
        rows.append([outcome.name, sizes(purchases, scales), *reached, *rooms, outcome.verdict])
        objections += [(outcome.name, own.objection) for own in purchases if own.objection]
    if rows[1:]:
        yield from (rows, Paragraph(scales.say(Message("protect.in_one_event")), "muted"))
    for name, text in objections:
        yield Paragraph(scales.say(Message("protect.of_option", name=name, text=text)), "caution")


def _heading(scales: Scales, extremes: list[Message], verdict: Message) -> Row:
    unit = typeset(scales.gauge.unit)
    pressures = *extremes, Message("protect.room_above"), Message("protect.room_below")
    titled = (Message("protect.pressure_in", title=title, unit=unit) for title in pressures)
    return [
        *map(scales.say, (Message("protect.remedy"), Message("protect.sizes"), *titled, verdict))
    ]


def sizes(purchases: Iterable[Purchase], scales: Scales) -> str:
    return sentence("; ".join(scales.say(purchase.message) for purchase in purchases))


def margins(criteria: list[Assessment], scales: Scales) -> Row:
    """The least room above the highest pressure, and below the lowest."""
    nearest = (least_room(criteria, side) for side in ("max", "min"))
    return [Number(own.room.value, scales.gauge, 2) if own and own.room else "" for own in nearest]


def word(option: Option) -> Message:
    if not option.passes:
        return Message("protect.fails")
    if option.objections:
        return Message("protect.impractical")
    return Message("protect.passes" if colour(option) == "good" else "protect.with_cautions")


def colour(option: Option) -> str:
    if not (option.passes and option.design):
        return "danger"
    return "good" if option.design.is_unqualified and not option.objections else "caution"


def details(option: Option, scales: Scales) -> Iterator[Paragraph]:
    """An option's sizes, and why it does not pass, or what must be known of one that does."""
    if option.purchases:
        yield Paragraph(f"{sizes(option.purchases, scales)}.")
    if option.reason:
        yield Paragraph(scales.say(option.reason), "danger")
    if not (option.passes and option.design):
        return
    yield from (Paragraph(scales.say(own), "caution") for own in option.objections)
    cautions = (own.finding for own in option.design.distinct_findings)
    by_code = {own.code: own for own in reversed([*cautions]) if own.severity == "caution"}
    for finding in reversed(by_code.values()):
        yield Paragraph(sentence(scales.say(finding.message)), "caution")
    if unchecked := [*option.design.unchecked]:
        yield Paragraph(scales.say(Message("protect.unchecked", what=unchecked)), "caution")
    yield from (Paragraph(scales.say(note)) for note in option.notes)
