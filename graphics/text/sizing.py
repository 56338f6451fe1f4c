"""The answer of a sizing, in words and a table."""

from collections.abc import Iterator

from ...solver.base.units import LENGTH
from ...solver.studies.bounds import Bounds, Reach
from ...solver.studies.sizing import Sizing
from ...solver.studies.trials import Trial
from ..view.scales import Scale, Scales, scale_of
from .prose import Block, Heading, Paragraph, Rows

_ROWS = 12


def sizing_text(sizing: Sizing, scales: Scales) -> Iterator[Block]:
    yield Heading(f"Sizing {sizing.parameter.key}")
    yield Paragraph(" ".join(findings(sizing, scales)))
    yield _table(sizing, scales)
    yield from (Paragraph(f"Warning: {warning}", "caution") for warning in sizing.warnings)


def findings(sizing: Sizing, scales: Scales) -> Iterator[str]:
    """Sentences, of which the first is the answer."""
    best, kept = sizing.best, f"the whole line {_within(sizing.bounds, scales)}"
    if not sizing.answer:
        low, high = (sizing.text(sizing.curve[end].value) for end in (0, -1))
        yield f"No value from {low} to {high} keeps {kept}."
        yield sizing.reason or ""
    elif sizing.smallest_will_do:
        yield f"Even the smallest value tried, {sizing.text(sizing.answer.value)}, keeps {kept}."
    else:
        yield f"The least value that keeps {kept} is {sizing.text(sizing.answer.value)}."
    if best and best.reach:
        subject = "It" if sizing.answer else f"The best, {sizing.text(best.value)},"
        yield f"{subject} gives {_reached(best.reach, sizing.bounds, scales)}."
    if (below := sizing.just_below) and below.fault:
        yield f"With less, {below.fault}"
    if sizing.result and (check := sizing.result.cross_check) and check.agrees:
        yield f"The {check.verdict}."


def head_scales(bounds: Bounds, scales: Scales) -> tuple[Scale, Scale]:
    """For the highest and the lowest head, each as a head or a pressure like its limit."""
    head, unit = scales.of("head", LENGTH), scales.pressure
    pressure = Scale("pressure", unit.unit, unit.size / scales.case.weight)
    upper, lower = (pressure if is_pressure else head for is_pressure in bounds.are_pressures)
    return upper, lower


def _within(bounds: Bounds, scales: Scales) -> str:
    sides = zip(
        ("below", "above"), (bounds.upper, bounds.lower), head_scales(bounds, scales), strict=True
    )
    return " and ".join(f"{side} {scale.text(limit.head)}" for side, limit, scale in sides if limit)


def _reached(reach: Reach, bounds: Bounds, scales: Scales) -> str:
    upper, lower = head_scales(bounds, scales)
    return f"{upper.text(reach.highest, 5)} at most and {lower.text(reach.lowest, 5)} at least"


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
                across.number(value, 5),
                upper.number(trial.reach.highest, 5) if trial.reach else "",
                lower.number(trial.reach.lowest, 5) if trial.reach else "",
                _verdict(trial, sizing),
            ]
            for value, trial in sorted({trial.value: trial for trial in shown}.items())
        ),
    ]


def _verdict(trial: Trial, sizing: Sizing) -> str:
    if not trial.reach:
        return "no run"
    if trial.passes:
        return "the least" if trial is sizing.answer else "will do"
    over, under = sizing.bounds.excesses(trial.reach)
    faults = {"too high": over > 0, "too low": under > 0, "overflows or drains": trial.fault}
    return ", ".join(words for words, holds in faults.items() if holds)
