"""The lattice: where each observer of the chain is, against time."""

from collections.abc import Iterable

import numpy as np

from ...solver.base import Floats
from ..drawing.figure import Axis, Dots, Figure, Label, Line, Mark, Pen, Segments, padded
from ..view.chain import Chain, ChainLeg
from ..view.plane import Plane
from .epure import chain_points

_MOST_CROSSINGS = 12  # for each observer


def lattice(plane: Plane, chain: Chain) -> Figure:
    """Draw the first legs that the épure shows in full, and a few more on either side."""
    scales, names, full, run = plane.scales, plane.network.nodes, chain.in_full, chain.construction
    places = {node: scales.length.shown(distance) for node, distance in plane.chainages.items()}
    few = _MOST_CROSSINGS * max(len(chain.nodes) - 1, 1)
    if not chain.view.window:  # more would crowd their labels: the first, or the latest stepped to
        full = full[:few] if chain.view.step is None else full[-few:]
    beyond = min(chain.window, few) // 4
    reach = max(full.stop + beyond, min(chain.window, few))

    def paths(legs: Iterable[ChainLeg]) -> Floats:
        states = [(line.origin, line.target) for leg in legs for line in chain.lines(leg)]
        ends = [[(places[state.node], state.step) for state in pair] for pair in states]
        return np.reshape(ends, (-1, 2, 2)) * (1, scales.time.shown(run.grid.time_step))

    near = paths(chain.legs[max(full.start - beyond, 0) : reach])
    y = padded(near[..., 1] if len(near) else [0, scales.time.shown(run.times[-1])], 0.04, 0.08)
    marks: list[Mark] = [
        Line(np.array([(places[node], y[0]), (places[node], y[1])]), Pen(plane.colour(node), 1.6))
        for node in chain.nodes
    ]
    lit = chain.highlighted[-chain.window * 2 :]
    marks.append(Segments(near, Pen("ink", opacity=0.2)))
    marks.append(
        Segments(paths(chain.legs[full.start : full.stop]), Pen("ink", 1.2), arrows="middle")
    )
    marks.append(Segments(paths(lit), Pen("accent", 2.4), arrows="middle"))
    drawn = (line for leg in chain.legs[full.start : full.stop] for line in chain.lines(leg))
    ends = {(end.node, max(end.step, 0)) for line in drawn for end in (line.origin, line.target)}
    for spot in (own for own in chain_points(plane, chain) if own[:2] in ends or not ends):
        point, colour = lattice_point(plane, chain, spot.node, spot.step), plane.colour(spot.node)
        marks.append(Dots(point, Pen(colour), 6))
        marks.append(Label(point, names[spot.node], chain.index(spot.step), colour))
    x = padded([*places.values()], 0.22, 0.22)
    return Figure(Axis(scales.length.title, x), Axis(scales.time.title, y), marks)


def lattice_point(plane: Plane, chain: Chain, node: int, step: int) -> Floats:
    distance = plane.chainages[node]
    if step == 0:  # the first line left this node at rest, at or before the start
        first = (chain.lines(leg)[0].origin.step for leg in chain.legs[:40] if leg.origin == node)
        step = min(next(first, 0), 0)
    time = step * chain.construction.grid.time_step
    return np.array([(plane.scales.length.shown(distance), plane.scales.time.shown(time))])
