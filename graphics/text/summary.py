"""A result in a few words."""

from typing import Literal

import numpy as np

from ...solver import Result
from ..view.chain import Chain
from ..view.plane import Plane
from ..view.scales import Scale, Scales

_NOTABLE = 0.01  # of the surge: by how much a pipe must pass its nodes to be quoted instead

Which = Literal["max", "min"]


def extreme(result: Result, scales: Scales, which: Which) -> str:
    """Such as `max 285.1 m at B, 1.09 s`. A pressure is the node's own."""
    nodes = result.leading.nodes
    column, pick = (0, max) if which == "max" else (2, min)
    node = pick(nodes, key=lambda name: scales.at(name).shown(nodes[name][column]))
    (head, time), scale = nodes[node][column : column + 2], scales.at(node)
    if further := _further_in_a_pipe(result, scales, which, scale, head):
        return f"{which} {further} (MOC)"
    engine = " (MOC)" if result.construction and result.leading is result.moc else ""
    return f"{which} {scale.text(head)} at {node}, {scales.time.text(time, 3)}{engine}"


def _further_in_a_pipe(
    result: Result, scales: Scales, which: Which, scale: Scale, head: float
) -> str | None:
    """Between the nodes, where only the MOC looks, the line may pass a node's `head`.

    It must pass the MOC's own nodes too, or it would only tell of the engines' disagreement.
    """
    if not result.moc:
        return None
    sign, case = (1 if which == "max" else -1), result.case
    margin = sign * (_NOTABLE * result.leading.surge + 1e-6 * result.steady.scale)
    at_nodes, inside = [sign * scale.shown(head + margin)], []
    for pipe, heads in zip(case.pipes, result.moc.envelopes, strict=True):
        own, values = scales.head, heads[int(which == "min")]
        if scale is not own:
            own = scales.pressure_in(pipe)
            ends = case.elevations[pipe.start], case.elevations[pipe.end]
            values = values - np.linspace(*ends, len(values))
        at_nodes.extend(sign * own.shown(values[[0, -1]] + margin))
        furthest = sign * (sign * values).max()
        inside.append((sign * own.shown(furthest), f"{own.text(furthest)} inside {pipe.name}"))
    record, text = max(inside)
    return text if record > max(at_nodes) else None


def method(result: Result, scales: Scales) -> list[str]:
    """How each engine was set up, a sentence each."""
    sentences = []
    for name, run in (("Construction", result.construction), ("MOC", result.moc)):
        if not run:
            continue
        grid, parts = run.grid, [f"time step {scales.time.text(run.grid.time_step, 3)}"]
        if run is result.moc:
            parts.append(f"{grid.delays.sum()} reaches")
        elif result.construction and run.network.has_friction:
            most = max(result.construction.stations)
            parts.append(
                "friction at the outlet" if most == 1 else f"up to {most} friction stations a pipe"
            )
        if grid.pipe_rounding < 1e-8:
            parts.append("travel times exact")
        else:
            parts.append(
                f"travel times rounded by up to {grid.pipe_rounding * 100:.2g} % in a pipe "
                f"and {grid.line_rounding * 100:.2g} % over the line"
            )
        sentences.append(result.case.medium.reword(f"{name}: {', '.join(parts)}."))
    return sentences


def narration(plane: Plane, chain: Chain) -> str:
    """What the latest line does, or how the extreme being explained came about."""
    scales, names = plane.scales, plane.network.nodes
    if chain.view.step is None and chain.view.explain:
        (node, step), count = chain.anchor, len(chain.lit)
        word = "highest" if chain.view.explain == "max" else "lowest"
        word += scales.case.medium.reword(" head")
        head = scales.at(names[node]).text(chain.construction.heads[node, step])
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
        return "The line rests in its steady state."
    lines = chain.lines(chain.legs[chain.drawn - 1])
    origin, target = lines[0].origin, lines[-1].target
    met = [
        f'"{e.device.name}"'
        for e in chain.construction.network.elements
        if target.node in (e.node, e.other)
    ]
    bare = (
        f"the {scales.case.medium.closed_end}"
        if len(plane.network.neighbours[target.node]) == 1
        else "the joint"
    )
    start = f"at {scales.time.text(chain.time(origin.step), 3)}" if origin.step > 0 else "at rest"
    flow = scales.across.text(plane.pipe_signs[lines[-1].pipe] * target.flow, 3)
    return (
        f"Leaves {names[origin.node]} {start}, meets {' and '.join(met) or bare} at "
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
        "by no more than 1 % of the largest surge. Agreement shows that the equations were solved, "
        "not that they describe the plant.",
        "Stability is judged for small disturbances about the state before any manoeuvre.",
    ]
    if not case.medium.is_liquid:
        plain = "Waves are plane, and travel without loss or dispersion."
        return [*map(case.medium.reword, general), plain]
    return [
        *general,
        "The flow is one-dimensional, in full elastic pipes that run straight from node to node. "
        "Friction is steady, with a constant factor, so real oscillations die away faster. The MOC "
        "has it in every reach. The construction lumps it at stations, which show as short upright "
        "steps. Devices follow their steady characteristics, and velocity heads are left out. "
        f"Column separation is {'' if case.run.cavitation else 'not '}modelled.",
    ]
