"""The answer of a sizing, in words and a table."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce

from ...solver.base import Measure, Message
from ...solver.base.units import LENGTH
from ...solver.results.envelope import separation_head
from ...solver.studies.design_check import histories_of
from ...solver.studies.sizing import Sizing
from ...solver.studies.sizing_bounds import Bounds, HeadRange
from ...solver.studies.sizing_trials import Trial
from ..view.scales import Scale, Scales, scale_of
from . import summary, verdict, whole_design
from .prose import Block, Heading, Number, Paragraph, Rows

_ROWS = 12


def sizing_text(sizing: Sizing, scales: Scales) -> Iterator[Block]:
    yield Heading(f"Sizing: {scale_of(sizing.parameter).name}")
    yield Paragraph(" ".join(findings(sizing, scales)))
    yield _table(sizing, scales)
    yield from checks(sizing, scales)


def checks(sizing: Sizing, scales: Scales) -> Iterator[Block]:
    """The verdict on the value found, whatever it was sized for."""
    if sizing.design and sizing.design.outcomes[1:]:
        yield from whole_design.answer(sizing.design, scales, notes=True)
    elif sizing.design:
        yield from whole_design.sole_answer(sizing.design, scales)
    yield from verdict.cautions(sizing.cautions(), scales)


def findings(sizing: Sizing, scales: Scales) -> Iterator[str]:
    """The result of a sizing in sentences, of which the first is the answer."""
    best, limits, device = sizing.best, _limits(sizing), sizing.parameter.key.rpartition(".")[0]
    if not sizing.is_needed and not sizing.is_unsafe:
        yield scales.say(Message("sized.not_needed", limits=limits, device=device))
        return
    yield from map(scales.say, _answer(sizing, limits))
    if sizing.is_unsafe:
        yield scales.say(Message("sized.unsafe"))
    elif (total := sizing.total_volume) and sizing.result:
        water = 1 - max(r.readings.max() for r in histories_of(device, sizing.results)) / total
        volume, percent = Measure.volume(total), math.floor(100 * water + 0.05)
        yield scales.say(Message("sized.vessel_to_buy", volume=volume, percent=percent))
    if best and best.reach:
        subject = "It" if sizing.answer else f"The best, {scales.say(sizing.measure(best.value))},"
        yield f"{subject} gives {_reached(best.reach, sizing, scales)}."
    if (below := sizing.just_below) and below.fault:
        yield f"With less, {scales.say(below.fault)}"
    worst = sizing.design and sizing.design.least_agreed
    if sizing.design and worst and (found := worst.result.agreement) and not found.matters:
        yield whole_design.cross_check(sizing.design, worst, scales)


def _answer(sizing: Sizing, limits: Message) -> list[Message | None]:
    if not sizing.answer:
        low, high = (sizing.measure(sizing.curve[end].value) for end in (0, -1))
        return [Message("sized.no_value", low=low, high=high, limits=limits), sizing.reason]
    value, is_smallest = sizing.measure(sizing.answer.value), sizing.smallest_will_do
    return [Message("sized.smallest" if is_smallest else "sized.least", value=value, limits=limits)]


def head_scales(bounds: Bounds, scales: Scales) -> tuple[Scale, Scale]:
    """The scales of the highest and the lowest head: each a head or a pressure, like its limit."""
    head, pressure = scales.of("head", LENGTH), replace(scales.gauge, name="pressure")
    upper, lower = (pressure if is_pressure else head for is_pressure in bounds.are_pressures)
    return upper, lower


def _limits(sizing: Sizing) -> Message:
    """What the line must keep to, as a phrase that follows "keeps the whole line"."""
    bounds, case = sizing.bounds, sizing.parameter.case
    phrases = [Message("sized.within_ratings")] * bounds.leaves_out_limits_of(case)
    for is_upper, limit in ((True, bounds.upper), (False, bounds.lower)):
        if limit == (separation_head(case), True):
            phrases.append(Message("sized.from_parting"))
        elif limit:
            head = Message("sized.head", head=Measure.length(limit.head))
            value = Measure.pressure(limit.head) if limit.is_pressure else head
            phrases.append(Message("sized.below" if is_upper else "sized.above", limit=value))
    limits = reduce(lambda a, b: Message("list.and", others=a, last=b), phrases)
    if bounds.must_pass and (reserve := case.limits.reserve):
        limits = Message("sized.with_reserve", limits=limits, reserve=Measure.pressure(reserve))
    is_ranged = (
        case.uncertainty and sizing.study and sizing.study.ranges and sizing.study.ranges.runs
    )
    return Message("sized.throughout", limits=limits) if is_ranged else limits


def _reached(reach: HeadRange, sizing: Sizing, scales: Scales) -> str:
    """The extremes in words. With several scenarios, each names the one that it comes from."""
    design, bounds = sizing.design, sizing.bounds
    if not (design and design.outcomes[1:]) or sizing.parameter.case.uncertainty:
        upper, lower = head_scales(bounds, scales)
        return f"{upper.text(reach.highest, 5)} at most and {lower.text(reach.lowest, 5)} at least"
    texts = []
    sides = zip(summary.SIDES, ("most", "least"), bounds.are_pressures, strict=True)
    for which, word, is_pressure in sides:
        key = f"{which}_{'pressure' if is_pressure else 'head'}"
        name, result = design.extreme(key)
        scale = scales.for_case(result.case).gauge if is_pressure else scales.of("head", LENGTH)
        texts.append(f'{scale.text(getattr(result.extremes, key).head, 5)} at {word} in "{name}"')
    return " and ".join(texts)


def _table(sizing: Sizing, scales: Scales) -> Rows:
    """Some of the trials, with the best one and the first to fail again."""
    curve, across = sizing.curve, scale_of(sizing.parameter, scales.axes.system)
    upper, lower = head_scales(sizing.bounds, scales)
    marks = sizing.span.spread(curve[0].value, curve[-1].value, _ROWS)
    shown = [min(curve, key=lambda trial: abs(trial.value - mark)) for mark in marks]
    shown += filter(None, (sizing.best, *sizing.failing_again[:1]))
    rows: Rows = [[across.title, f"Highest {upper.title}", f"Lowest {lower.title}", ""]]
    for value, trial in sorted({trial.value: trial for trial in shown}.items()):
        heads = map(Number, trial.reach, (upper, lower), (5, 5)) if trial.reach else ("", "")
        rows.append([Number(value, across, 5), *heads, _verdict(trial, sizing, scales)])
    return rows


def _verdict(trial: Trial, sizing: Sizing, scales: Scales) -> str:
    if not trial.reach:
        return "no run"
    if trial.passes:
        return "the least" if trial is sizing.answer else "will do"
    over, under = trial.excesses
    faults = {"too high": over > 0, "too low": under > 0, "a fault": trial.fault}
    if trial.other:
        faults[scales.say(trial.other.title)] = trial.other.excess > 0
    return ", ".join(words for words, holds in faults.items() if holds)
