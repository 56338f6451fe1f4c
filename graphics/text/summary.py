"""A result in a few words."""

from typing import Literal

from ...solver import Result
from ...solver.base import Measure
from ...solver.base.units import rounded
from ...solver.results.cross_check import AFTER_COLLAPSE
from ...solver.results.envelope import Spot
from ...solver.results.extremes import highest, lowest
from ..view.chain import Chain
from ..view.plane import Plane
from ..view.scales import Scales
from .prose import Number

Which = Literal["max", "min"]
SIDES: tuple[Which, Which] = "max", "min"
_FRICTIONS = {
    "steady": "Friction is steady, with a constant factor, so real oscillations die away faster.",
    "quasi-steady": "Friction is that of a steady flow at each instant, so real oscillations die "
    "away faster.",
    "unsteady": "Friction is unsteady, after Zielke if laminar, and Vardy and Brown if turbulent.",
}


def extreme(result: Result, scales: Scales, which: Which) -> str:
    """An extreme of the whole line, such as `max 27.92 bar at B, 1.09 s`."""
    value, spot = extreme_value(result, scales, which)
    return f"{which} {value} {where(spot, scales)}"


def extreme_value(result: Result, scales: Scales, which: Which) -> tuple[Number, Spot]:
    """An extreme and its place. A liquid's is a pressure, and after a collapse a range."""
    found = result.extremes
    if not result.case.medium.is_liquid:
        return _in_another_medium(result, scales, which)
    head, spot = found.max_pressure if which == "max" else found.min_pressure
    gauge = scales.for_case(result.case).gauge
    if which == "min" or not result.peak_is_a_range:
        return Number(head, gauge, with_unit=True), spot
    least = gauge.number(found.least_peak, 3)
    start = f"{least} to " * (least != gauge.number(head, 3))
    return Number(head, gauge, 3, with_unit=True, prefix=start), spot


def _in_another_medium(result: Result, scales: Scales, which: Which) -> tuple[Number, Spot]:
    """The extreme in a bar or an electric line. A stress counts on each section's own area."""
    pick, sign, found = *((highest, 1) if which == "max" else (lowest, -1)), []
    for envelope, pipe in zip(result.line_envelopes, result.case.pipes, strict=False):
        is_own = scales.axes.up == "pressure" and scales.at(pipe.end) is not scales.head
        scale = scales.pressure_in(pipe) if is_own else scales.head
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
    limit = next(
        d.generating.speed_limit for d in result.case.devices if d.name == name and d.generating
    )
    return f"speed of {name} {100 * speed:.1f} %" + (f", limit {100 * limit:g} %" if limit else "")


def heads(result: Result, scales: Scales) -> str:
    """The extremes of the piezometric head."""
    high, low = result.extremes.max_head, result.extremes.min_head
    return (
        f"The head is at most {scales.head.text(high.head)} {where(high.spot, scales)}, and at "
        f"least {scales.head.text(low.head)} {where(low.spot, scales)}."
    )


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
            counts = [str(own.grid.delays.sum()) for own in (run, *result.other_grids)]
            parts.append(
                f"{counts[0]} reaches" + f" (and {', '.join(counts[1:])})" * len(counts[1:2])
            )
        elif result.construction and run.network.has_friction:
            most = max(result.construction.stations)
            parts.append(
                "friction at the outlet"
                if most == 1
                else f"up to {most} friction stations a {pipe}"
            )
        if grid.pipe_rounding < 1e-8:
            parts.append("travel times exact")
        else:
            parts.append(
                f"travel times rounded by up to {grid.pipe_rounding * 100:.2g} % in a {pipe} "
                f"and {grid.line_rounding * 100:.2g} % over the line"
            )
        sentences.append(f"{name}: {', '.join(parts)}.")
    return sentences


def duration_text(result: Result) -> str:
    """How long the run lasts, and how far past that the line was looked at."""
    times = result.duration, result.followed_until
    lasts, until = (result.case.wording.say(Measure.time(time)) for time in times)
    ahead = f", and a coarser one follows the line for {until}" * (times[1] > times[0])
    return f"The run lasts {lasts}{ahead}."


def narration(plane: Plane, chain: Chain) -> str:
    """What the latest line does, or how the extreme being explained came about."""
    scales, names = plane.scales, plane.network.nodes
    if chain.view.step is None and chain.view.explain:
        (node, step), count = chain.anchor, len(chain.highlighted)
        word = "highest" if chain.view.explain == "max" else "lowest"
        word += f" {scales.wording.term('head')}"
        head = scales.at(names[node]).text(
            chain.construction.at(chain.construction.heads[node], step)
        )
        if not count:
            return f"The {word} is that of the steady state: {head} at {names[node]}."
        lines = "the lit line" if count == 1 else f"the {count} lit lines"
        return (
            f"The {word}, {head} at {names[node]}, {scales.time.text(chain.time(step), 3)}, "
            f"comes by {lines}."
        )
    if chain.view.step is None:
        return ""
    if not chain.drawn:
        return "No wave has crossed the line yet."
    lines = chain.lines(chain.legs[chain.drawn - 1])
    origin, target = lines[0].origin, lines[-1].target
    elements = chain.construction.network.elements
    devices = [e.device.name for e in elements if target.node in (e.node, e.other)]
    met = scales.wording.fill("{devices:quoted and}", devices=devices)
    bare = (
        f"the {scales.say(scales.case.medium.bare_end)}"
        if plane.network.graph.degree(target.node) == 1
        else "the joint"
    )
    start = f"at {scales.time.text(chain.time(origin.step), 3)}" if origin.step > 0 else "at rest"
    flow = scales.across.text(plane.pipe_signs[lines[-1].pipe] * target.flow, 3)
    return (
        f"Leaves {names[origin.node]} {start}, meets {met or bare} at "
        f"{names[target.node]} at {scales.time.text(chain.time(target.step), 3)}: "
        f"{scales.at(names[target.node]).text(target.head)}, {flow}."
    )


def assumptions(result: Result) -> list[str]:
    """What a reader who signs for the result must know of the method."""
    case = result.case
    general = [
        "The épure is the graphical construction of Schnyder and Bergeron. The state at a node is "
        "where the line from its neighbour's state, one travel time earlier, meets the node's "
        "characteristic.",
        "The method of characteristics (MOC) solves the devices' equations on a grid. It shares no "
        "solving code with the construction. The two agree if their extremes at every node differ "
        f"by no more than 1 % of the largest {case.wording.term('surge')}, or once parted columns "
        f"have collided, {AFTER_COLLAPSE * 100:g} %. Agreement shows that the equations were "
        "solved, not that they describe the plant.",
        "Stability is judged for small disturbances, about the first state and about the last.",
        duration_text(result),
    ]
    if not case.medium.is_liquid:
        return [*general, "Waves are plane, and travel without loss or dispersion."]
    creep = " Plastic walls creep." * any(pipe.creep for pipe in case.liquid_pipes)
    return [
        *general,
        "The flow is one-dimensional, in full elastic pipes that follow their profiles. "
        f"{_FRICTIONS[case.run.friction]}{creep} The MOC "
        "has friction in every reach. The construction lumps it at stations, where it bends the "
        "lines. Devices follow their steady characteristics, and velocity heads are left out. "
        f"Column separation is {'' if case.run.cavitation else 'not '}modelled.",
    ]
