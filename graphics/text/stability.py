"""The stability of a case, in words and tables."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ...solver.base import Measure, Message
from ...solver.base.units import show
from ...solver.modes.point_stability import PointStability
from ...solver.stability.analysis import Stability
from ...solver.stability.limit_cycle import Fate
from ...solver.stability.pump_speeds import LOWEST_SPEED, SpeedStability
from ...solver.stability.unstable_ranges import UnstableRanges
from ..drawing.palette import VERDICT_COLOURS
from ..view.scales import Scale, Scales
from .prose import Block, Heading, Number, Paragraph, Rows


def stability_text(stability: Stability, scales: Scales) -> Iterator[Block]:
    duty, time = stability.duty, scales.time
    yield Paragraph(headline(duty, scales), VERDICT_COLOURS[duty.word])
    flow, period = scales.flow, f"Period ({time.unit})"
    rows: Rows = [[flow.title, "Verdict", "A disturbance", period, "Schnyder", "Ratio"]]
    for point in stability.points:
        rows.append([Number(point.state.flow, flow), point.word, fate_in_words(point, scales)])
        rows[-1].append(Number(point.period, time) if point.period else "none")
        rows[-1] += [point.lumped_word, Number(point.ratio)]
    yield rows
    for point in stability.points:
        yield from _remarks(point, scales)
    if stability.sharings:
        yield Heading("Uneven sharing")
        yield Paragraph("Like pumps side by side can also stand at different points of their hump.")
        rows = [[flow.title, "Verdict"]]
        for flows, stable in stability.sharings:
            rows.append([" + ".join(map(flow.number, flows)), "stable" if stable else "unstable"])
        yield rows
    if stability.fate:
        yield from _fate(stability.fate, scales)
    for name, ranges in stability.curves.items():
        yield Heading(f"The curve of {name}")
        yield from _curve(ranges, scales)
        if speeds := stability.speeds.get(name):
            yield Paragraph(scales.say(_least_speed(speeds)), "ink" if speeds.least else "danger")
        if critical := stability.critical_deflections.get(name):
            yield Paragraph(scales.say(Message("stability.critical", deflection=Measure(critical))))
        elif name in stability.critical_deflections:
            yield Paragraph(scales.say(Message("stability.no_critical")))
    if duty.modes:
        yield Heading("Natural periods")
        modes = ((mode.period, mode.growth_rate * time.size) for mode in duty.modes[:6])
        rows = [[Number(seconds, time), Number(growth, digits=3)] for seconds, growth in modes]
        yield [[period, f"Growth (1/{time.unit})"], *rows]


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


def shading_name(ranges: UnstableRanges) -> str:
    if not ranges.state.network.elements[ranges.element].device.pumping:
        return "unstable"
    return f"unstable {'when throttled' if ranges.is_throttled else 'as the static head rises'}"


def headline(verdict: PointStability, scales: Scales) -> str:
    flow = scales.flow.text(verdict.state.flow)
    start = f"At {flow} the line is {verdict.word}: a small disturbance"
    if verdict.word == "neutral":
        return f"{start} neither grows nor dies away."
    if verdict.pumps_trade_flow:
        return f"{start} makes the pumps side by side trade flow at once."
    change = "grows" if verdict.word == "unstable" else "shrinks"
    percent = show(abs(verdict.per_round_trip - 1) * 100, 3)
    period = verdict.period and f"with a period of {scales.time.text(verdict.period, 3)}"
    return f"{start} {change} by {percent} % each round trip, {period or 'without oscillating'}."


def _remarks(point: PointStability, scales: Scales) -> Iterator[Block]:
    flow, rate = scales.flow.text(point.state.flow), Measure.flow(point.state.flow)
    differs = point.state.network.has_friction and point.word != point.lumped_word
    if differs and point.word == "unstable":
        yield Paragraph(scales.say(Message("stability.schnyder_unsafe", flow=rate)), "danger")
    elif differs:
        yield Paragraph(scales.say(Message("stability.verdicts_differ", flow=rate)), "caution")
    if len(point.sides) > 1:
        rates = ", ".join(show(side * scales.time.size, 3) for side in point.sides)
        yield Paragraph(
            f"{flow} lies on a corner. The growth rates on its sides are {rates} per "
            f"{scales.time.unit}, and the worst counts."
        )


def _fate(fate: Fate, scales: Scales) -> Iterator[Block]:
    amplitude, low, high = map(scales.head.text, (fate.amplitude, fate.min_head, fate.max_head))
    swing = f"{fate.node} swings by ±{amplitude}, from {low} to {high}"
    swing += f", with a period of {scales.time.text(fate.period, 3)}" if fate.period else ""
    outcomes = {
        "limit cycle": f"runs into a limit cycle: {swing}",
        "unsettled": f"had not settled by the end of a long run, when {swing}",
        "rest": "leaves this point and comes to rest at another",
        "runaway": "runs away: the curves as drawn hold no limit cycle",
    }
    yield Paragraph(f"Left alone, it {outcomes[fate.kind]}.")
    for warning in fate.warnings:
        yield Paragraph(f"In that longer trial: {scales.say(warning)}", "caution")


def _least_speed(speeds: SpeedStability) -> Message:
    if not speeds.least:
        return Message("stability.no_safe_speed")
    speed = Measure.percent(math.ceil(1000 * speeds.least) / 1000, 4)
    if speeds.least <= LOWEST_SPEED + 1e-6:
        return Message("stability.every_speed", speed=speed)
    return Message("stability.stalls" if speeds.stalls else "stability.least_speed", speed=speed)


def _curve(ranges: UnstableRanges, scales: Scales) -> Iterator[Block]:
    flow, term = scales.flow, scales.wording.term
    device = ranges.state.network.elements[ranges.element].device

    def spans(pairs: Iterable[Any], scale: Scale = flow) -> str:
        return ", ".join(f"from {scale.number(low)} to {scale.text(high)}" for low, high in pairs)

    if device.rigid:
        # The flow of a flexible valve folds back, so only heads can say where.
        heads = spans((ranges.points(each)[:, 1] for each in ranges.unstable), scales.head)
        yield Paragraph(f"Unstable at {term('heads')} {heads}." if heads else "Unstable nowhere.")
    else:
        kinds = ranges.unstable, ranges.unstable_lumped, ranges.unstable_throttled
        true, lumped, throttled = (spans(ranges.flow_ranges(k)) or "nowhere" for k in kinds)
        cause = f"As the static {term('head')} changes"
        texts = [f"{cause}, it is unstable {true}. By Schnyder: {lumped}."]
        texts += [f"When throttled, it is unstable {throttled}."] * bool(device.pumping)
        yield from map(Paragraph, texts[::-1] if ranges.is_throttled else texts)
    if summits := ranges.summits:
        yield Paragraph(f"Summit at {', '.join(map(flow.text, ranges.flows(summits)))}.")
    if margin := ranges.margin:
        where = "short of" if margin.flow >= 0 else "past"
        yield Paragraph(
            f"The duty point is {flow.text(abs(margin.flow), 3)} {where} the nearest limit, which "
            f"it reaches if the static {term('head')} {'rises' if margin.rises else 'falls'} by "
            f"{scales.head.text(abs(margin.static_head), 3)}."
        )
