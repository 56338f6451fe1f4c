"""A result in a few words."""

from collections.abc import Iterator, Sequence
from typing import Literal

from ...solver import Result
from ...solver.base import Measure, Message
from ...solver.base.units import rounded
from ...solver.results.cross_check import AFTER_COLLAPSE
from ...solver.results.envelope import Spot
from ...solver.results.extremes import highest, lowest
from ...solver.results.peak_range import known_digits
from ..view.chain import Chain
from ..view.plane import Plane
from ..view.scales import Scales
from .prose import Number

Which = Literal["max", "min"]
SIDES: tuple[Which, Which] = "max", "min"
_FRICTIONS = {
    "steady": Message("method.steady_friction"),
    "quasi-steady": Message("method.quasi_steady_friction"),
    "unsteady": Message("method.unsteady_friction"),
}


def extreme(result: Result, scales: Scales, which: Which) -> str:
    """An extreme of the whole line, such as `max 27.92 bar at B, 1.09 s`."""
    value, spot = extreme_value(result, scales, which)
    return f"{which} {value} {where(spot, scales)}"


def both_extremes(result: Result, scales: Scales) -> str:
    return "; ".join(extreme(result, scales, which) for which in SIDES)


def extreme_value(result: Result, scales: Scales, which: Which) -> tuple[Number, Spot]:
    """An extreme and its place. A liquid's is a pressure, and after a collapse a range."""
    found = result.extremes
    if not result.case.medium.is_liquid:
        return _in_another_medium(result, scales, which)
    head, spot = found.max_pressure if which == "max" else found.min_pressure
    gauge = scales.for_case(result.case).gauge
    if which == "min" or not result.peak_is_a_range:
        return Number(head, gauge, with_unit=True), spot
    of_low, of_high = known_digits(*map(gauge.shown, found.peak_range))
    start = f"{gauge.number(found.least_peak, of_low)} to "
    return Number(head, gauge, of_high, with_unit=True, prefix=start), spot


def _in_another_medium(result: Result, scales: Scales, which: Which) -> tuple[Number, Spot]:
    """The extreme in a bar or an electric line. A stress is by the area of its section."""
    pick, sign, found = *((highest, 1) if which == "max" else (lowest, -1)), []
    for envelope, pipe in zip(result.line_envelopes, result.case.pipes, strict=False):
        is_stress = scales.axes.up == "pressure" and scales.at(pipe.end) is not scales.head
        scale = scales.pressure_in(pipe) if is_stress else scales.head
        head, spot = pick([envelope], result.tie, lambda _: 0.0)
        rank = rounded(sign * scale.shown(head)), bool(spot.node), -spot.time
        found.append((rank, Number(head, scale, with_unit=True), spot))
    return max(found, key=lambda candidate: candidate[0])[1:]


def fastest(result: Result) -> tuple[float, str] | None:
    """The greatest speed of any turbine that loses its load, and that turbine's name."""
    turbines = (d.name for d in result.case.devices if d.generating and d.generating.loses_load)
    speeds = ((run.devices[name]["max_speed"], name) for name in turbines for run in result.runs)
    return max(speeds, default=None)


def overspeed(result: Result) -> str:
    """The speed and the limit of the turbine that runs fastest, or nothing."""
    if not (found := fastest(result)):
        return ""
    speed, name = found
    turbine = next(d.generating for d in result.case.devices if d.name == name and d.generating)
    limit = turbine.speed_limit
    return f"speed of {name} {100 * speed:.1f} %" + (f", limit {100 * limit:g} %" if limit else "")


def heads(result: Result, scales: Scales) -> str:
    """The extremes of the piezometric head."""
    extremes = result.extremes.max_head, result.extremes.min_head
    high, low = (f"{scales.head.text(head)} {where(spot, scales)}" for head, spot in extremes)
    return f"The head is at most {high}, and at least {low}."


def where(spot: Spot, scales: Scales) -> str:
    return f"at {place_name(spot, scales)}, {scales.time.text(spot.time, 3)}"


def place_name(spot: Spot, scales: Scales) -> str:
    """A node's name, or a distance along a pipe."""
    return spot.node or scales.say(spot.place)


def method(result: Result, scales: Scales) -> list[str]:
    """How each engine was set up, a sentence each."""
    sentences, pipe = [], scales.wording.term("pipe")
    for name, run in (("Construction", result.construction), ("MOC", result.moc)):
        if not run:
            continue
        grid, parts = run.grid, [f"time step {scales.time.text(run.grid.time_step, 3)}"]
        if run is result.moc:
            first, *others = (str(each.grid.delays.sum()) for each in (run, *result.other_grids))
            parts.append(f"{first} reaches" + f" (and {', '.join(others)})" * bool(others))
        elif result.construction and run.network.has_friction:
            most = max(result.construction.stations)
            parts.append(scales.say(Message("method.friction_stations", count=most)))
        if grid.pipe_rounding < 1e-8:
            parts.append("travel times exact")
        else:
            each = f"{grid.pipe_rounding * 100:.2g} % in a {pipe}"
            whole = f"{grid.line_rounding * 100:.2g} % over the line"
            parts.append(f"travel times rounded by up to {each} and {whole}")
        sentences.append(f"{name}: {', '.join(parts)}.")
    if run := result.close_up:
        until, step = Measure.time(float(run.times[-1])), Measure.time(run.grid.time_step)
        sentences.append(scales.say(Message("method.close_up", until=until, step=step)))
    return sentences


def duration(result: Result) -> Message:
    """How long the run lasts, and how far the look ahead goes."""
    lasts, until = Measure.time(result.duration), Measure.time(result.followed_until)
    looks_ahead = until.value > lasts.value
    return Message("method.look_ahead" if looks_ahead else "method.run", lasts=lasts, until=until)


def narration(plane: Plane, chain: Chain) -> str:
    """What the latest line does, or how the extreme being explained came about."""
    scales, names = plane.scales, plane.network.nodes
    if chain.view.step is None:
        return _explanation(scales, names, chain) if chain.view.explain else ""
    if not chain.drawn:
        return "No wave has crossed the line yet."
    lines = chain.lines(chain.legs[chain.drawn - 1])
    origin, target = lines[0].origin, lines[-1].target
    elements = chain.construction.network.elements
    devices = [e.device.name for e in elements if target.node in (e.node, e.other)]
    met = scales.wording.fill("{devices:quoted and}", devices=devices)
    is_end = plane.network.graph.degree(target.node) == 1
    bare = f"the {scales.say(scales.case.medium.bare_end)}" if is_end else "the joint"
    start = f"at {scales.time.text(chain.time(origin.step), 3)}" if origin.step > 0 else "at rest"
    flow = scales.across.text(plane.pipe_signs[lines[-1].pipe] * target.flow, 3)
    return (
        f"Leaves {names[origin.node]} {start}, meets {met or bare} at "
        f"{names[target.node]} at {scales.time.text(chain.time(target.step), 3)}: "
        f"{scales.at(names[target.node]).text(target.head)}, {flow}."
    )


def _explanation(scales: Scales, names: Sequence[str], chain: Chain) -> str:
    (node, step), count, run = chain.anchor, len(chain.highlighted), chain.construction
    word = f"{'highest' if chain.view.explain == 'max' else 'lowest'} {scales.wording.term('head')}"
    head = f"{scales.at(names[node]).text(run.at(run.heads[node], step))} at {names[node]}"
    if not count:
        return f"The {word} is that of the steady state: {head}."
    lines = "the lit line" if count == 1 else f"the {count} lit lines"
    return f"The {word}, {head}, {scales.time.text(chain.time(step), 3)}, comes by {lines}."


def assumptions(result: Result) -> Iterator[Message]:
    """What a reader who signs for the result must know of the method, a paragraph each."""
    case = result.case
    yield Message("method.construction")
    yield Message("method.cross_check", after_collapse=Measure.percent(AFTER_COLLAPSE))
    yield Message("method.stability")
    yield duration(result)
    if not case.medium.is_liquid:
        yield Message("method.plane_waves")
        return
    creep = Message("method.creep") if any(pipe.creep for pipe in case.liquid_pipes) else None
    cavities = Message("method.cavities" if case.run.cavitation else "method.no_cavities")
    friction = _FRICTIONS[case.run.friction]
    yield Message("method.flow", friction=friction, creep=creep, cavities=cavities)
