"""The line as a schematic: nodes evenly spaced from the inlet, and each branch on its own row."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from ... import resources
from ...solver.base import Floats
from ...solver.network.graph import Branch
from ...solver.network.model import Network
from ..drawing.figure import Dots, Line, Pen
from ..drawing.layout import Shape, TextShape
from ..drawing.wrapping import TextWidth, shortened
from ..view.plane import Plane

ROW = 58.0
ROUTE = Pen("accent", 11, opacity=0.22)
_AXIS = 38.0  # from the top of a row to its pipes
_REACH = 6.0
_SIZE, _GLYPH = 12.0, 9.0
_LONGEST_NAME = 220.0  # of a node, so that a pipe's name has room too
_READING = 112.0  # the width of a symbol with a text such as "2.75 m³ of gas"

_SYMBOLS = resources.table("symbols")
_RING = np.exp(2j * np.pi * np.linspace(0, 1, 25)).view(float).reshape(-1, 2)


class Region(NamedTuple):
    """Where a part of the case is drawn. A `vacancy` is the place for a closed end's device."""

    section: str
    name: str
    box: tuple[float, float, float, float]


class SymbolPlace(NamedTuple):
    """Where a device's symbol is drawn."""

    kind: str
    centre: Floats
    colour: str
    room: float = 0.0
    """The width that is free for a reading, above the device's name."""


@dataclass
class Schematic:
    height: float
    pipework: list[Shape] = field(default_factory=list)
    """The pipes at rest, which a frame of the motion replaces."""
    fixtures: list[Shape] = field(default_factory=list)
    """The nodes, the devices and the names."""
    regions: list[Region] = field(default_factory=list)
    """The regions that lie on top come last."""
    strokes: list[tuple[str, Floats]] = field(default_factory=list)
    """For each of the case's `pipes`: its name in the file, and its path from start to end."""
    spots: dict[int, Floats] = field(default_factory=dict)
    """Where each node is drawn."""
    symbols: dict[str, SymbolPlace] = field(default_factory=dict)

    @property
    def shapes(self) -> list[Shape]:
        return [*self.pipework, *self.fixtures]

    def region_at(self, x: float, y: float) -> Region | None:
        hits = [r for r in self.regions if r.box[0] <= x <= r.box[2] and r.box[1] <= y <= r.box[3]]
        if hits or not self.strokes:
            return hits[-1] if hits else None
        pipe, _, gap = self.nearest_pipe(x, y)
        return Region("pipe", self.strokes[pipe][0], (x, y, x, y)) if gap < _REACH else None

    def nearest_pipe(self, x: float, y: float) -> tuple[int, float, float]:
        """The pipe that is nearest a pixel, the fraction of it there, and how far off that is."""
        lines = np.asarray(shapely.linestrings(np.array([path for _, path in self.strokes])))
        gaps = shapely.distance(lines, point := shapely.Point(x, y))
        pipe = int(gaps.argmin())
        place = lines[pipe].project(point, normalized=True) if lines[pipe].length else 0.0
        return pipe, place, float(gaps[pipe])

    def length_of(self, pipe: int) -> float:
        return shapely.LineString(self.strokes[pipe][1]).length

    def point_on(self, pipe: int, place: float) -> Floats:
        path = shapely.LineString(self.strokes[pipe][1])
        return shapely.get_coordinates(path.interpolate(place, normalized=True))[0]


def schematic(plane: Plane, width: float, measure: TextWidth, invitation: str = "") -> Schematic:
    """Draw the line, in pixels. An end without a device says so, and then any `invitation`."""
    case, network = plane.scales.case, plane.network
    vacancy = ": ".join(filter(None, (plane.scales.say(case.medium.bare_end), invitation)))
    depths, rows = {network.inlet: 0}, {network.inlet: 0}
    tree, last = _trunk_first(network), network.inlet
    for branch in tree:
        depths[branch.node] = depths[branch.parent] + 1
        rows[branch.node] = rows[last] + (branch.parent != last)
        last = branch.node
    margin = min(80.0, width / 6)
    pitch = (width - 2 * margin) / max(depths.values())
    spots = {n: np.array((margin + depths[n] * pitch, rows[n] * ROW + _AXIS)) for n in depths}
    closers = network.graph.loop_links(network.inlet)
    drawing = _Drawing(Schematic((rows[last] + 1 + len(closers)) * ROW), measure, width)
    followed = {step.link for step in plane.route_steps}
    pipework, paths = drawing.schematic.pipework, dict[int, Floats]()

    def label(node: int) -> str:
        name = network.nodes[node]
        if maker := case.device_nodes.get(name):
            return plane.scales.length.text(maker.chainage or 0)
        is_notable = case.devices_at(name) or network.graph.degree(node) == 1
        if is_notable or measure(name, _SIZE) < pitch - 8:
            return shortened(name, _SIZE, max(min(pitch, _LONGEST_NAME), 2 * margin) - 8, measure)
        return ""

    labels = {node: label(node) for node in spots}
    widest = max(pipe.area for pipe in case.pipes)
    for rank, branch in enumerate((*tree, *closers), 1 - len(tree)):
        start, end = sorted((spots[branch.parent], spots[branch.node]), key=lambda spot: spot[0])
        x, y = end
        if rank > 0:  # a pipe that closes a loop gets a row of its own
            inset = 0.2 * pitch if x > start[0] else -min(0.4 * pitch, 0.8 * margin)
            bend, x, y = start[0] + inset, x - inset, (rows[last] + rank) * ROW + _AXIS
        else:
            bend = start[0] + (0.25 * pitch if start[1] != y else 0)
        path, middle = np.array((start, (bend, y), (x, y), end)), np.array(((bend + x) / 2, y))
        if branch.link in followed:
            pipework.append(Line(path, ROUTE))
        if branch.pipe is None:
            drawing.add(Line(path, Pen("muted", 1, "dotted")))
            devices = [network.elements[index].device for index in branch.elements]
            drawing.devices([(d.kind, d.name) for d in devices], middle - (0, 18), "ink", pitch)
            continue
        pipe = case.pipes[branch.pipe]
        is_forward = (spots[network.pipes[branch.pipe].start] == start).all()
        paths[branch.pipe] = path if is_forward else path[::-1]
        pipework.append(Line(path, Pen("muted", 1.5 + 3 * (pipe.area / widest) ** 0.5)))
        drawing.region("pipe", pipe.whole, middle + np.array((0, 5)), x - bend - 10, 26)
        ends = branch.parent, branch.node
        taken = max(2 * drawing.reach(labels[node], spots[node], middle) for node in ends)
        room = x - bend - max(26, taken + 12)
        wordings = f"{pipe.whole}, {plane.scales.length.text(pipe.length)}", pipe.whole
        fitting = (text for text in wordings if measure(text, _SIZE) < room)
        cut = shortened(pipe.whole, _SIZE, room, measure) if room > _READING else ""
        drawing.text(next(fitting, cut), middle, "muted")

    for node, spot in spots.items():
        name, colour = network.nodes[node], plane.colour(node)
        devices = [(device.kind, device.name) for device in case.devices_at(name)]
        is_end = network.graph.degree(node) == 1
        drawing.add(Dots(spot[None], Pen(colour), min(10, pitch / 2.5)))
        drawing.region("node", name, spot + np.array((0, 5)), min(24, pitch / 2), 26)
        drawing.text(labels[node], spot, colour)
        room = margin + pitch / 2 if is_end else pitch
        drawing.devices(devices, spot - (0, 21), colour, max(room, 2 * margin if is_end else 0))
        if is_end and not devices:
            drawing.text(vacancy, spot - (0, 33), "muted")
            drawing.region("vacancy", name, spot - (0, 21), measure(vacancy, _SIZE) + 12, 22)
    drawing.schematic.strokes = [(pipe.whole, paths[n]) for n, pipe in enumerate(case.pipes)]
    drawing.schematic.spots = spots
    drawing.leave_room_for_readings()
    return drawing.schematic


def _trunk_first(network: Network) -> list[Branch]:
    """The tree from the inlet, with the longest branch taken first at each fork."""
    tree, reach = network.graph.tree(network.inlet), defaultdict(int)
    for branch in reversed(tree):
        reach[branch.parent] = max(reach[branch.parent], reach[branch.node] + 1)
    ranks: dict[int, tuple[tuple[int, int], ...]] = {network.inlet: ()}
    for branch in tree:
        ranks[branch.node] = (*ranks[branch.parent], (-reach[branch.node], branch.node))
    return sorted(tree, key=lambda branch: ranks[branch.node])


@dataclass
class _Drawing:
    schematic: Schematic
    measure: TextWidth
    width: float

    def add(self, *shapes: Shape) -> None:
        self.schematic.fixtures += shapes

    def text(self, text: str, above: Floats, colour: str) -> None:
        self.add(TextShape(self._span(text, above)[0], above[1] + 17, text, _SIZE, colour))

    def reach(self, text: str, above: Floats, towards: Floats) -> float:
        """How far the text below a point runs from it towards another point."""
        left, right = self._span(text, above)
        return float(right - above[0] if towards[0] > above[0] else above[0] - left)

    def _span(self, text: str, above: Floats) -> tuple[float, float]:
        width = self.measure(text, _SIZE)
        left = float(np.clip(above[0] - width / 2, 2, max(self.width - width - 2, 2)))
        return left, left + width

    def region(self, section: str, name: str, centre: Floats, width: float, height: float) -> None:
        x, y = centre
        box = x - width / 2, y - height / 2, x + width / 2, y + height / 2
        self.schematic.regions.append(Region(section, name, box))

    def devices(
        self, devices: list[tuple[str, str]], centre: Floats, colour: str, room: float
    ) -> None:
        """Draw devices side by side, with their names where there is room."""
        labels = [name for _, name in devices]
        if sum(self._width_with(name) for name in labels) > room >= _READING * len(labels):
            each = room / len(labels) - self._width_with("") - 1
            labels = [shortened(name, _SIZE, each, self.measure) for name in labels]
        widths = [self._width_with(label) for label in labels]
        named = sum(widths) <= room
        roomy = [max(width, _READING) for width in widths]
        widths = roomy if len(widths) > 1 and sum(roomy) <= room else widths
        widths = widths if named else [2 * _GLYPH + 8] * len(devices)
        left = float(np.clip(centre[0] - sum(widths) / 2, 4, max(self.width - sum(widths), 4)))
        for (kind, name), label, width in zip(devices, labels, widths, strict=True):
            symbol = SymbolPlace(kind, np.array((left + _GLYPH + 4, centre[1])), colour)
            self.schematic.symbols[name] = symbol
            self.add(*glyph(*symbol[:3]))
            if named:
                self.add(TextShape(left + 2 * _GLYPH + 10, centre[1] + 4, label, _SIZE, colour))
            own = min(width, self._width_with(label))
            self.region("device", name, np.array((left + own / 2, centre[1])), own, 25)
            left += width

    def _width_with(self, label: str) -> float:
        return 2 * _GLYPH + 14 + self.measure(label, _SIZE)

    def leave_room_for_readings(self) -> None:
        """A reading may run on to the next symbol in its row, or to the edge."""
        symbols = self.schematic.symbols
        centres = np.array([symbol.centre for symbol in symbols.values()]).reshape(-1, 2)
        for name, symbol in symbols.items():
            across, down = (centres - symbol.centre).T
            gaps = across[(across > 0) & (np.abs(down) < 2 * _GLYPH)] - 2 * _GLYPH
            room = gaps.min(initial=self.width - symbol.centre[0]) - _GLYPH - 6
            symbols[name] = symbol._replace(room=float(room))


def outline_of(kind: str, centre: Floats) -> Floats:
    """The first stroke of a symbol, which for a tank or a vessel is its wall."""
    return next(glyph(kind, centre, "ink")).points


def glyph(kind: str, centre: Floats, colour: str) -> Iterator[Line]:
    for numbers in _SYMBOLS.get(kind, _SYMBOLS["box"]):
        is_circle = len(numbers) == 3
        stroke = numbers[:2] + numbers[2] * _RING if is_circle else np.reshape(numbers, (-1, 2))
        yield Line(centre + _GLYPH * stroke, Pen(colour, 1.5))
