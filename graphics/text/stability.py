"""The stability of a case, in words and tables."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from ...solver.base import Measure, Message
from ...solver.base.units import show
from ...solver.modes.near_limit import idle_pumps
from ...solver.modes.point_stability import LineMode, PointStability
from ...solver.stability.analysis import Stability
from ...solver.stability.limit_cycle import Fate
from ...solver.stability.pump_speeds import LOWEST_SPEED, SpeedStability
from ...solver.stability.regions import MapRegion
from ...solver.stability.unstable_ranges import UnstableRanges
from ..drawing.palette import VERDICT_COLOURS
from ..view.scales import Scale, Scales
from .prose import Block, Heading, Number, Paragraph, Row, Rows

_WITHOUT_A_PERIOD = {
    "drift": Message("stability.drift"),
    "trading": Message("stability.trading"),
    "ripple": Message("stability.ripple"),
}
_LN_2 = math.log(2)
_STEEP = 2.0  # the logarithm of a change in one period, beyond which a percentage says little


def stability_text(
    stability: Stability, scales: Scales, with_modes: bool = True
) -> Iterator[Block]:
    duty, time = stability.duty, scales.time
    is_idle = stability.region == MapRegion.NO_DELIVERY and stability.word != "unstable"
    colour = "caution" if is_idle else VERDICT_COLOURS[stability.word]
    yield Paragraph(headline(stability, scales), colour)
    if stability.fate:
        yield from _fate(stability.fate, scales)
    flow, period = scales.flow, f"Period ({time.unit})"
    rows: Rows = [[flow.title, "Verdict", "A disturbance", period, "Schnyder", "Ratio"]]
    for point in stability.points:
        word, seconds = stability.word_of(point), point.deciding and point.deciding.period
        rows.append([Number(point.state.flow, flow), word, fate_in_words(point, scales)])
        rows[-1].append(Number(seconds, time) if seconds else "none")
        rows[-1] += [point.lumped_word, Number(point.ratio)]
    yield rows
    for point in stability.points:
        yield from _remarks(point, scales)
    if stability.sharings:
        yield Heading("Uneven sharing")
        yield Paragraph("Like pumps side by side can also stand at different points of their hump.")
        rows = [[flow.title, "Verdict"]]
        for flows, stable, marginal in stability.sharings:
            word = "marginal" if marginal else "stable" if stable else "unstable"
            rows.append([" + ".join(map(flow.number, flows)), word])
        yield rows
    for name, ranges in stability.curves.items():
        yield Heading(f"The curve of {name}")
        yield from _curve(ranges, scales)
        if speeds := stability.speeds.get(name):
            yield Paragraph(scales.say(_least_speed(speeds)), "ink" if speeds.least else "danger")
        if critical := stability.critical_deflections.get(name):
            yield Paragraph(scales.say(Message("stability.critical", deflection=Measure(critical))))
        elif name in stability.critical_deflections:
            yield Paragraph(scales.say(Message("stability.no_critical")))
    if with_modes and duty.deciding:
        yield Heading(scales.say(Message("stability.modes")))
        yield modes_table(duty, scales)
        yield Paragraph(scales.say(Message("stability.deciding", number=duty.deciding_number)))


def modes_table(point: PointStability, scales: Scales) -> Rows:
    time = scales.time
    titles = Message("stability.mode"), Message("stability.period"), Message("stability.growth")
    mode, period, growth = map(scales.say, titles)
    heading: Row = [mode, f"{period} ({time.unit})", f"{growth} (1/{time.unit})"]
    return [heading, *(_row(n, each, scales) for n, each in enumerate(point.table, start=1))]


def _row(number: int, mode: LineMode, scales: Scales) -> Row:
    row: Row = [Number(number)]
    if mode.period:
        row.append(Number(mode.period, scales.time))
    else:
        row.append(scales.say(_WITHOUT_A_PERIOD[mode.kind]))
    if mode.kind == "trading":
        return [*row, scales.say(Message("stability.at_once"))]
    return [*row, Number(mode.growth_rate * scales.time.size, digits=3)]


def fate_in_words(point: PointStability, scales: Scales) -> str:
    """What becomes of a small disturbance, such as "grows 13 % each 4 s"."""
    return scales.say(_fate_of_mode(point))


def _fate_of_mode(point: PointStability, period: Message | None = None) -> Message:
    if not (mode := point.deciding):
        return Message("stability.leaves")
    if mode.kind == "trading":
        return Message("stability.trades")
    if point.word == "neutral" or not (rate := mode.growth_rate):
        return Message("stability.stays")
    if mode.period and abs(rate * mode.period) < _STEEP:
        share = Measure.percent(abs(math.expm1(rate * mode.period)), 2)
        time = period or Measure.time(mode.period, 2)
        return Message(
            "stability.grows" if rate > 0 else "stability.shrinks", share=share, time=time
        )
    time = Measure.time(_LN_2 / abs(rate), 2)
    return Message("stability.doubles" if rate > 0 else "stability.halves", time=time)


def shading_name(ranges: UnstableRanges) -> str:
    if not ranges.state.network.elements[ranges.element].device.pumping:
        return "unstable"
    return f"unstable {'when throttled' if ranges.is_throttled else 'as the static head rises'}"


def headline(stability: Stability, scales: Scales) -> str:
    """The verdict on the duty point, with the mode that decides it and the cause."""
    duty, limit = stability.duty, stability.near_limit
    flow, mode = Measure.flow(duty.state.flow), _deciding_mode(duty)
    said = {
        "stable": Message("stability.stable", flow=flow, mode=mode),
        "neutral": Message("stability.neutral", flow=flow),
        "marginal": Message("stability.marginal", flow=flow, change=limit and limit.message),
        "unstable": Message("stability.unstable", flow=flow, mode=mode, cause=stability.cause),
    }[stability.word]
    names = [stability.case.devices[index].name for index in idle_pumps(duty.state)]
    idle = [Message("stability.idle", names=names, count=len(names))] if names else []
    return " ".join(map(scales.say, (*idle, said)))


def _deciding_mode(point: PointStability) -> Message:
    if not (mode := point.deciding):
        return Message("stability.no_reflection")
    number, period = point.deciding_number, Measure.time(mode.period or 0)
    fate = _fate_of_mode(point, Message("stability.one_period"))
    said = {
        "oscillation": Message(
            "stability.mode_oscillates", number=number, period=period, fate=fate
        ),
        "drift": Message("stability.mode_drifts", number=number, fate=fate),
        "ripple": Message("stability.mode_ripples", number=number, fate=fate),
        "trading": Message("stability.mode_trades", number=number),
    }[mode.kind]
    return said if point.word == "unstable" else Message("stability.slowest", mode=said)


def _remarks(point: PointStability, scales: Scales) -> Iterator[Block]:
    flow, rate = scales.flow.text(point.state.flow), Measure.flow(point.state.flow)
    differs = point.word != point.lumped_word
    kind = point.deciding and point.deciding.kind
    if differs and kind == "trading":
        yield Paragraph(scales.say(Message("stability.schnyder_misses_trading", flow=rate)))
    elif differs and point.state.network.has_friction:
        if point.word == "unstable" and kind != "drift":
            yield Paragraph(scales.say(Message("stability.schnyder_unsafe", flow=rate)), "danger")
        else:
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
    text = f"Left alone, it {outcomes[fate.kind]}."
    if (loop := fate.loop) and not math.isclose(*loop.flows, rel_tol=0.01):
        low, high = (Measure.flow(flow, 3) for flow in loop.flows)
        text += " " + scales.say(Message("stability.loop", device=loop.device, low=low, high=high))
    yield Paragraph(text)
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
