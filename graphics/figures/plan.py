"""A network in plan, its pipes coloured by how near they come to their limits."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...solver import Case, Result
from ...solver.base import Floats
from ...solver.network.graph import Graph
from ..drawing.figure import Dots, Line, Pen, Segments
from ..drawing.layout import TextShape
from ..drawing.wrapping import TextWidth
from ..view.plane import Plane
from .limits import bounds_in, failures
from .schematic import ROUTE, Region, Schematic, SymbolPlace, glyph

NEAR = 0.15
"""A pipe is near its limit if the surge leaves less than this share of its steady margin."""
PENS = {
    "fails": Pen("danger", 3.4),
    "near a limit": Pen("series1", 2.4, "dashed"),
    "clear": Pen("series0", 1.4),
    "no limit set": Pen("muted", 1.4),
    "not solved": Pen("muted", 1.2),
}
_MARGIN, _FOOT, _SIZE = 26.0, 20.0, 11.5
_SELECTED = Pen("accent", 6)
_BESIDE = np.array([(0, -15), (0, 15), (-19, 0), (19, 0)])
_ROOMY = 45.0  # pixels of a typical pipe, from which every node is named


class Lens(NamedTuple):
    """How the plan is magnified, and then shifted in pixels, from where it fits."""

    zoom: float = 1.0
    shift: complex = 0j

    def magnified(self, factor: float, about: complex) -> "Lens":
        zoom = min(max(self.zoom * factor, 1), 500)
        return Lens(zoom, about + (self.shift - about) * zoom / self.zoom) if zoom > 1 else Lens()


def plan(
    plane: Plane,
    result: Result | None,
    size: tuple[float, float],
    measure: TextWidth,
    lens: Lens = Lens(),  # noqa: B008
    selected: str = "",
) -> Schematic:
    """Draw the network, in pixels. `selected` names a pipe to highlight."""
    case, network, drawn = plane.scales.case, plane.network, Schematic(size[1])
    spots = _fitted(_positions(network.graph, _given_positions(case)), size)
    spots = spots * lens.zoom + (lens.shift.real, lens.shift.imag)
    ends = spots[[(pipe.start, pipe.end) for pipe in network.pipes]]
    grades = np.array(graded(result) if result else ["not solved"] * len(ends))
    drawn.spots = dict(enumerate(spots))
    drawn.strokes = [(pipe.whole, line) for pipe, line in zip(case.pipes, ends, strict=True)]
    drawn.pipework.append(Line(spots[plane.nodes], ROUTE))
    drawn.pipework += [Line(line, _SELECTED) for name, line in drawn.strokes if name == selected]
    for grade, pen in reversed(PENS.items()):
        drawn.pipework += [Segments(ends[grades == grade], pen)] if grade in grades else []
    inside = np.flatnonzero(((spots > 0) & (spots < size)).all(axis=1)).tolist()
    is_roomy = np.median(np.hypot(*(ends[:, 1] - ends[:, 0]).T)) > _ROOMY
    drawn.fixtures.append(Dots(spots[inside], Pen("muted"), 5 if is_roomy else 2))
    drawn.regions += [Region("node", network.nodes[n], _box(spots[n], 5)) for n in inside]
    names = _LabelSpace(drawn, measure, size[0])
    for element in sorted(
        network.elements, key=lambda e: (not e.device.is_operated, not e.device.in_line)
    ):
        device, is_event = element.device, element.device.is_operated
        is_major = is_event or device.in_line or device.holds_head or device.is_protection
        if not (is_major or is_roomy):
            continue
        sides = spots[[element.node, element.other if device.in_line else element.node]]
        colour, around = "accent" if is_event else "ink", sides.mean(axis=0) + _BESIDE
        drawn.fixtures.append(Line(sides, Pen("muted", 1, "dotted")))
        tried = around[: 1 if device.at and not device.holds_head else 4]
        free = (spot for spot in tried if names.claim(_box(spot, 9)))
        if (centre := next(free, None)) is not None:
            drawn.fixtures += glyph(device.kind, centre, colour)
            drawn.symbols[device.name] = SymbolPlace(device.kind, centre, colour, 120 * is_event)
            drawn.regions.append(Region("device", device.name, _box(centre, 9)))
            if is_event or not (device.orifice_law or device.rigid or device.imposes_flow):
                names.write(device.name, centre + np.array((13, 4)), colour)
    for node in dict.fromkeys((plane.nodes[0], plane.nodes[-1], *(inside if is_roomy else ()))):
        names.write(network.nodes[node], spots[node] + (5, 14), "muted")
    _legend(drawn, [grade for grade in PENS if grade in grades], measure)
    return drawn


@lru_cache(maxsize=2)
def graded(result: Result) -> list[str]:
    """Grade each pipe by the criteria, and by how much of its steady margin the surge leaves.

    A pipe is not clear without a limit for its highest pressure, and for any suction that it has.
    """
    spots = (failure.spot for failure in failures(result) if not failure.bound)
    failing = {result.case.locate(s.pipe, s.chainage)[0] for s in spots if s and s.pipe}
    grades = []
    for index, envelope in enumerate(result.envelopes):
        bounds = list(bounds_in(result, index))
        steady = result.steady.heads_in(index, envelope.places)
        sides = {bound.side for bound in bounds if not bound.is_vapour}
        has_suction = envelope.min_pressure_head < -result.tie
        if index in failing or any(bound.is_breached.any() for bound in bounds):
            grades.append("fails")
        elif any((bound.room(bound.reached) < NEAR * bound.room(steady)).any() for bound in bounds):
            grades.append("near a limit")
        else:
            is_judged = "max" in sides and ("min" in sides or not has_suction)
            grades.append("clear" if is_judged else "no limit set")
    return grades


def _given_positions(case: Case) -> tuple[tuple[int, tuple[float, float]], ...]:
    written, names = dict(case.presentation.positions), (node.name for node in case.nodes)
    return tuple((node, written[name]) for node, name in enumerate(names) if name in written)


@lru_cache(maxsize=4)
def _positions(graph: Graph, given: tuple[tuple[int, tuple[float, float]], ...]) -> Floats:
    """The nodes' positions: as given, with the rest near their neighbours, or else by a layout."""
    known = {node: np.array(position) for node, position in given}
    if len(set(dict(given).values())) < max(len(graph.around) / 2, 2):
        return _laid_out(graph)
    reach = 0.01 * np.ptp(np.array([*known.values()]), axis=0).max()
    for node in graph.arrivals(given[0][0]):
        if node not in known:
            beside = [known[step.node] for step in graph.around[node] if step.node in known]
            known[node] = np.mean(beside, axis=0) + (reach if len(beside) == 1 else 0)
    return np.array([known[node] for node in range(len(graph.around))])


def _laid_out(graph: Graph) -> Floats:
    """Kamada and Kawai's springs, or for very many nodes the quicker spectral layout."""
    import networkx

    joined = networkx.Graph((link.parent, link.node) for link in graph.links)
    layout = networkx.kamada_kawai_layout if len(joined) <= 300 else networkx.spectral_layout
    found = layout(joined)
    spots = np.array([found[node] for node in range(len(graph.around))])
    spots -= spots.mean(axis=0)
    return spots @ np.linalg.svd(spots, full_matrices=False)[2].T  # with its long axis across


def _fitted(positions: Floats, size: tuple[float, float]) -> Floats:
    """Fit positions into a size in pixels, with north up and one scale for both directions."""
    room = np.array(size) - (2 * _MARGIN, 2 * _MARGIN + _FOOT)
    middle = (positions.min(axis=0) + positions.max(axis=0)) / 2
    scale = (room.clip(10) / np.ptp(positions, axis=0).clip(1e-9)).min()
    return (positions - middle) * (scale, -scale) + room / 2 + _MARGIN


def _box(centre: Floats, half: float) -> tuple[float, float, float, float]:
    return centre[0] - half, centre[1] - half, centre[0] + half, centre[1] + half


class _LabelSpace:
    """The places that symbols and names have taken. The first to claim a place keeps it."""

    def __init__(self, drawn: Schematic, measure: TextWidth, width: float) -> None:
        self._drawn, self._measure, self._taken = drawn, measure, np.zeros((0, 4))
        self._width = width

    def claim(self, box: tuple[float, float, float, float]) -> bool:
        if ((self._taken[:, :2] < box[2:]) & (self._taken[:, 2:] > box[:2])).all(axis=1).any():
            return False
        self._taken = np.vstack((self._taken, box))
        return True

    def write(self, text: str, spot: Floats, colour: str) -> None:
        """Write a name to the right of a spot, or at the plan's edge, to the left of its part."""
        (x, y), width = spot.tolist(), self._measure(text, _SIZE)
        x -= (width + _MARGIN) * (x < self._width + _MARGIN and x + width > self._width)
        if self.claim((x, y - _SIZE, x + width, y)):
            self._drawn.fixtures.append(TextShape(x, y, text, _SIZE, colour))


def _legend(drawn: Schematic, grades: list[str], measure: TextWidth) -> None:
    x, y = 10.0, drawn.height - 10
    for word, pen in [*((grade, PENS[grade]) for grade in grades), ("route", ROUTE)]:
        drawn.pipework.append(Line(np.array([(x, y), (x + 22, y)]), pen))
        drawn.pipework.append(TextShape(x + 30, y + 4, word, _SIZE, "ink"))
        x += 46 + measure(word, _SIZE)
