"""The answer of a sizing, in words and a table."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ...solver.base import Measure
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
    elif sizing.result:
        yield from verdict.answer(sizing.result, scales)
    yield from verdict.cautions(sizing.cautions(), scales)


def findings(sizing: Sizing, scales: Scales) -> Iterator[str]:
    """The result of a sizing in sentences, of which the first is the answer."""
    best, kept = sizing.best, f"the whole line {_limits_text(sizing, scales)}"
    value = partial(value_text, sizing, scales)
    is_unsafe = sizing.answer and sizing.result and sizing.result.verdict == "fail"
    if not sizing.is_needed and not is_unsafe:
        name = sizing.parameter.key.rpartition(".")[0]
        yield f'No protection is needed to keep {kept}: it stays so without "{name}".'
        return
    if not sizing.answer:
        low, high = (value(sizing.curve[end].value) for end in (0, -1))
        yield f"No value from {low} to {high} keeps {kept}."
        yield scales.say(sizing.reason)
    elif sizing.smallest_will_do:
        yield f"Even the smallest value tried, {value(sizing.answer.value)}, keeps {kept}."
    else:
        yield f"The least value that keeps {kept} is {value(sizing.answer.value)}."
    if is_unsafe:
        yield "But with it the case FAILS. Size for pressures instead, which hold at every point."
    elif (total := sizing.total_volume) and sizing.result:
        name = sizing.parameter.key.rpartition(".")[0]
        water = 1 - max(r.readings.max() for r in histories_of(name, sizing.results)) / total
        volume, percent = scales.say(Measure.volume(total)), math.floor(100 * water + 0.05)
        yield (
            f"Buy a vessel of {volume} in all: {percent} % of it is still water when the gas is at "
            "its largest."
        )
    if best and best.reach:
        subject = "It" if sizing.answer else f"The best, {value(best.value)},"
        yield f"{subject} gives {_reached(best.reach, sizing, scales)}."
    if (below := sizing.just_below) and below.fault:
        yield f"With less, {scales.say(below.fault)}"
    worst = sizing.design and sizing.design.least_agreed
    if sizing.design and worst and (check := worst.result.cross_check) and check.agrees:
        yield whole_design.cross_check(sizing.design, worst, scales)


def value_text(sizing: Sizing, scales: Scales, value: float) -> str:
    """A value of the parameter that is being sized."""
    return scales.say(sizing.measure(value))


def head_scales(bounds: Bounds, scales: Scales) -> tuple[Scale, Scale]:
    """The scales of the highest and the lowest head: each a head or a pressure, like its limit."""
    head, pressure = scales.of("head", LENGTH), replace(scales.gauge, name="pressure")
    upper, lower = (pressure if is_pressure else head for is_pressure in bounds.are_pressures)
    return upper, lower


def _limits_text(sizing: Sizing, scales: Scales) -> str:
    bounds, case, said = sizing.bounds, sizing.parameter.case, []
    sides = ("below", "above"), (bounds.upper, bounds.lower), head_scales(bounds, scales)
    for side, limit, scale in zip(*sides, strict=True):
        if limit == (separation_head(case), True):
            said.append("from parting")
        elif limit:
            said.append(
                f"{side} {'' if limit.is_pressure else 'a head of '}{scale.text(limit.head)}"
            )
    is_rated = bounds.must_pass and len({pipe.rating for pipe in case.liquid_pipes}) > 1
    return " and ".join(["within its ratings"] * is_rated + said)


def _reached(reach: HeadRange, sizing: Sizing, scales: Scales) -> str:
    """A trial holds the figures of one scenario, so those of several come from the whole design."""
    design, bounds = sizing.design, sizing.bounds
    if not (design and design.outcomes[1:]):
        upper, lower = head_scales(bounds, scales)
        return f"{upper.text(reach.highest, 5)} at most and {lower.text(reach.lowest, 5)} at least"
    said = []
    sides = zip(summary.SIDES, ("most", "least"), bounds.are_pressures, strict=True)
    for which, word, is_pressure in sides:
        key = f"{which}_{'pressure' if is_pressure else 'head'}"
        name, result = design.extreme(key)
        scale = scales.for_case(result.case).gauge if is_pressure else scales.of("head", LENGTH)
        said.append(f'{scale.text(getattr(result.extremes, key).head, 5)} at {word} in "{name}"')
    return " and ".join(said)


def _table(sizing: Sizing, scales: Scales) -> Rows:
    """Some of the trials, with the best one and the first to fail again."""
    curve, across = sizing.curve, scale_of(sizing.parameter)
    upper, lower = head_scales(sizing.bounds, scales)
    marks = sizing.span.spread(curve[0].value, curve[-1].value, _ROWS)
    shown = [min(curve, key=lambda trial: abs(trial.value - mark)) for mark in marks]
    shown += filter(None, (sizing.best, *sizing.failing_again[:1]))
    return [
        [across.title, f"Highest {upper.title}", f"Lowest {lower.title}", ""],
        *(
            [
                Number(value, across, 5),
                Number(trial.reach.highest, upper, 5) if trial.reach else "",
                Number(trial.reach.lowest, lower, 5) if trial.reach else "",
                _verdict(trial, sizing, scales),
            ]
            for value, trial in sorted({trial.value: trial for trial in shown}.items())
        ),
    ]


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
