"""The stability of a case, in words and tables."""

import math
from collections.abc import Iterator

from ...solver.base.units import show
from ...solver.modes.point_stability import PointStability
from ...solver.stability.analysis import Stability
from ...solver.stability.limit_cycle import Fate
from ...solver.stability.pump_speeds import LOWEST_SPEED, SpeedStability
from ...solver.stability.unstable_ranges import CurveRange, UnstableRanges
from ..drawing.palette import VERDICT_COLOURS
from ..view.scales import Scales
from .prose import Block, Heading, Number, Paragraph, Rows


def stability_text(stability: Stability, scales: Scales) -> Iterator[Block]:
    duty, time = stability.duty, scales.time
    yield Paragraph(headline(duty, scales), VERDICT_COLOURS[duty.word])
    yield [
        [
            scales.flow.title,
            "Verdict",
            "A disturbance",
            f"Period ({time.unit})",
            "Schnyder",
            "Ratio",
        ],
        *(
            [
                Number(point.state.flow, scales.flow),
                point.word,
                fate_in_words(point, scales),
                Number(point.period, time) if point.period else "none",
                point.lumped_word,
                Number(point.ratio),
            ]
            for point in stability.points
        ),
    ]
    for point in stability.points:
        yield from _remarks(point, scales)
    if stability.sharings:
        yield Heading("Uneven sharing")
        yield Paragraph("Like pumps side by side can also stand at different points of their hump.")
        rows: Rows = [
            [" + ".join(map(scales.flow.number, flows)), "stable" if stable else "unstable"]
            for flows, stable in stability.sharings
        ]
        yield [[scales.flow.title, "Verdict"], *rows]
    if stability.fate:
        yield from _fate(stability.fate, scales)
    for name, stretches in stability.curves.items():
        yield Heading(f"The curve of {name}")
        yield from _curve(stretches, scales)
        if speeds := stability.speeds.get(name):
            yield _speeds(speeds)
        if name in stability.critical_deflections:
            critical = stability.critical_deflections[name]
            yield Paragraph(
                f"The critical deflection is {show(critical)}: past it, the line is unstable."
                if critical
                else "It has no critical deflection."
            )
    if duty.modes:
        yield Heading("Natural periods")
        rows = [
            [Number(mode.period, time), Number(mode.growth_rate * time.size, digits=3)]
            for mode in duty.modes[:6]
        ]
        yield [[f"Period ({time.unit})", f"Growth (1/{time.unit})"], *rows]


def fate_in_words(verdict: PointStability, scales: Scales) -> str:
    """What becomes of a small disturbance, such as "grows 13 % each 4.0 s"."""
    if verdict.pumps_trade_flow:
        return "the pumps trade flow at once"
    if verdict.word == "neutral":
        return "never dies away"
    span = verdict.period or 2 * verdict.state.network.crossing_time
    change = 100 * math.expm1(min(verdict.growth_rate * span, 30))
    each = scales.time.shown(span)
    time = f"{each:.1f} {scales.time.unit}".strip() if 1 <= each < 10 else scales.time.text(span, 2)
    if change > 900:
        return f"grows over tenfold each {time}"
    amount = "over 99" if change < -99 else show(abs(change), 2)
    return f"{'grows' if change > 0 else 'shrinks'} {amount} % each {time}"


def shading_name(stretches: UnstableRanges) -> str:
    if not stretches.state.network.elements[stretches.element].device.pumping:
        return "unstable"
    return (
        "unstable when throttled" if stretches.is_throttled else "unstable as the static head rises"
    )


def headline(verdict: PointStability, scales: Scales) -> str:
    start = (
        f"At {scales.flow.text(verdict.state.flow)} the line is {verdict.word}: a small disturbance"
    )
    if verdict.word == "neutral":
        return f"{start} neither grows nor dies away."
    if verdict.pumps_trade_flow:
        return f"{start} makes the pumps side by side trade flow at once."
    change = "grows" if verdict.word == "unstable" else "shrinks"
    swing = (
        f"with a period of {scales.time.text(verdict.period, 3)}"
        if verdict.period
        else "without oscillating"
    )
    return (
        f"{start} {change} by {show(abs(verdict.per_round_trip - 1) * 100, 3)} % each round trip, "
        f"{swing}."
    )


def _remarks(point: PointStability, scales: Scales) -> Iterator[Block]:
    flow = scales.flow.text(point.state.flow)
    differs = point.state.network.has_friction and point.word != point.lumped_word
    if differs and point.word == "unstable":
        yield Paragraph(
            f"At {flow} the two verdicts differ, and Schnyder's is on the unsafe side. His épure "
            "converges with friction lumped at the outlet, but friction spread along the "
            f"{scales.wording.term('pipe')} damps an oscillation less, and it grows.",
            "danger",
        )
    elif differs:
        yield Paragraph(
            f"At {flow} the two verdicts differ. That with friction distributed decides.", "caution"
        )
    if len(point.sides) > 1:
        rates = ", ".join(show(rate * scales.time.size, 3) for rate in point.sides)
        yield Paragraph(
            f"{flow} lies on a corner. The growth rates on its sides are {rates} per "
            f"{scales.time.unit}, and the worst counts."
        )


def _fate(fate: Fate, scales: Scales) -> Iterator[Block]:
    head = scales.head
    swing = (
        f"{fate.node} swings by ±{head.text(fate.amplitude)}, from {head.text(fate.min_head)} to "
        f"{head.text(fate.max_head)}"
    )
    period = f", with a period of {scales.time.text(fate.period, 3)}" if fate.period else ""
    yield Paragraph(
        {
            "limit cycle": f"Left alone, it runs into a limit cycle: {swing}{period}.",
            "unsettled": (
                f"Left alone, it had not settled by the end of a long run, when {swing}{period}."
            ),
            "rest": "Left alone, it leaves this point and comes to rest at another.",
            "runaway": "Left alone, it runs away: the curves as drawn hold no limit cycle.",
        }[fate.kind]
    )
    yield from (
        Paragraph(f"In that longer trial: {scales.say(own)}", "caution") for own in fate.warnings
    )


def _speeds(speeds: SpeedStability) -> Paragraph:
    if not speeds.least:
        return Paragraph("At no speed is it stable and delivering.", "danger")
    below = "delivers nothing" if speeds.stalls else "is unstable"
    percent = show(math.ceil(1000 * speeds.least) / 10)
    if speeds.least <= LOWEST_SPEED + 1e-6:
        return Paragraph(
            f"It is stable at every speed down to {percent} %, the least that was tried."
        )
    return Paragraph(f"The least safe speed is {percent} %. Below that it {below}.")


def _curve(stretches: UnstableRanges, scales: Scales) -> Iterator[Block]:
    flow, term = scales.flow, scales.wording.term
    device = stretches.state.network.elements[stretches.element].device

    def listed(parts: list[CurveRange]) -> str:
        ranges = (
            f"from {flow.number(a)} to {flow.text(b)}" for a, b in stretches.flow_ranges(parts)
        )
        return ", ".join(ranges) or "nowhere"

    if device.rigid:
        # The flow of a flexible valve folds back, so only heads can say where.
        heads = [stretches.points(stretch)[:, 1] for stretch in stretches.unstable]
        ranges = (
            f"from {scales.head.number(low)} to {scales.head.text(high)}" for low, high in heads
        )
        yield Paragraph(
            f"Unstable at {term('heads')} {', '.join(ranges)}." if heads else "Unstable nowhere."
        )
    else:
        true, lumped = listed(stretches.unstable), listed(stretches.unstable_lumped)
        static = (
            f"As the static {term('head')} changes, it is unstable {true}. By Schnyder: {lumped}."
        )
        throttled = f"When throttled, it is unstable {listed(stretches.unstable_throttled)}."
        said = [static, throttled] if device.pumping else [static]
        yield from map(Paragraph, said[::-1] if stretches.is_throttled else said)
    if stretches.summits:
        yield Paragraph(
            f"Summit at {', '.join(map(flow.text, stretches.flows(stretches.summits)))}."
        )
    if margin := stretches.margin:
        where = "short of" if margin.flow >= 0 else "past"
        yield Paragraph(
            f"The duty point is {flow.text(abs(margin.flow), 3)} {where} the nearest limit, which "
            f"it reaches if the static {term('head')} {'rises' if margin.rises else 'falls'} by "
            f"{scales.head.text(abs(margin.static_head), 3)}."
        )
