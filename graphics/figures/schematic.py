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

_SYMBOLS = resources.table("symbols")
_RING = np.exp(2j * np.pi * np.linspace(0, 1, 25)).view(float).reshape(-1, 2)


class Region(NamedTuple):
    """Where a part of the case is drawn. A `vacancy` is the place for a closed end's device."""

    section: str
    name: str
    box: tuple[float, float, float, float]


@dataclass
class Schematic:
    height: float
    shapes: list[Shape] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    """The regions that lie on top come last."""
    strokes: list[tuple[str, Floats]] = field(default_factory=list)
    """The two ends of each pipe of a plan, which is picked by its distance and not by a box."""

    def region_at(self, x: float, y: float) -> Region | None:
        hits = [r for r in self.regions if r.box[0] <= x <= r.box[2] and r.box[1] <= y <= r.box[3]]
        if hits or not self.strokes:
            return hits[-1] if hits else None
        lines = shapely.linestrings(np.array([ends for _, ends in self.strokes]))
        gaps = shapely.distance(lines, shapely.Point(x, y))
        name = self.strokes[int(gaps.argmin())][0]
        return Region("pipe", name, (x, y, x, y)) if gaps.min() < _REACH else None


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

    widest = max(pipe.area for pipe in case.pipes)
    for rank, branch in enumerate((*tree, *closers), 1 - len(tree)):
        start, end = sorted((spots[branch.parent], spots[branch.node]), key=lambda spot: spot[0])
        x, y = end
        if rank > 0:  # a pipe that closes a loop gets a row of its own
            inset = 0.2 * pitch * (1 if x > start[0] else -2)
            bend, x, y = start[0] + inset, x - inset, (rows[last] + rank) * ROW + _AXIS
        else:
            bend = start[0] + (0.25 * pitch if start[1] != y else 0)
        path, middle = np.array((start, (bend, y), (x, y), end)), np.array(((bend + x) / 2, y))
        if branch.link in followed:
            drawing.add(Line(path, ROUTE))
        if branch.pipe is None:
            drawing.add(Line(path, Pen("muted", 1, "dotted")))
            devices = [network.elements[index].device for index in branch.elements]
            drawing.devices([(d.kind, d.name) for d in devices], middle - (0, 18), "ink", pitch)
            continue
        pipe = case.pipes[branch.pipe]
        drawing.add(Line(path, Pen("muted", 1.5 + 3 * (pipe.area / widest) ** 0.5)))
        drawing.region("pipe", pipe.whole, middle + np.array((0, 5)), x - bend - 10, 26)
        wordings = f"{pipe.whole}, {plane.scales.length.text(pipe.length)}", pipe.whole
        fitting = (text for text in wordings if measure(text, _SIZE) < x - bend - 26)
        drawing.text(next(fitting, ""), middle, "muted")

    for node, spot in spots.items():
        name, colour = network.nodes[node], plane.colour(node)
        devices = [(device.kind, device.name) for device in case.devices_at(name)]
        is_end = network.graph.degree(node) == 1
        drawing.add(Dots(spot[None], Pen(colour), min(10, pitch / 2.5)))
        drawing.region("node", name, spot + np.array((0, 5)), min(24, pitch / 2), 26)
        if maker := case.device_nodes.get(name):
            drawing.text(plane.scales.length.text(maker.chainage or 0), spot, colour)
        elif devices or is_end or measure(name, _SIZE) < pitch - 8:
            drawing.text(shortened(name, _SIZE, max(pitch, 2 * margin) - 8, measure), spot, colour)
        drawing.devices(devices, spot - (0, 21), colour, max(pitch, 2 * margin if is_end else 0))
        if is_end and not devices:
            drawing.text(vacancy, spot - (0, 33), "muted")
            drawing.region("vacancy", name, spot - (0, 21), measure(vacancy, _SIZE) + 12, 22)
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
        self.schematic.shapes += shapes

    def text(self, text: str, above: Floats, colour: str) -> None:
        width = self.measure(text, _SIZE)
        left = float(np.clip(above[0] - width / 2, 2, max(self.width - width - 2, 2)))
        self.add(TextShape(left, above[1] + 17, text, _SIZE, colour))

    def region(self, section: str, name: str, centre: Floats, width: float, height: float) -> None:
        x, y = centre
        box = x - width / 2, y - height / 2, x + width / 2, y + height / 2
        self.schematic.regions.append(Region(section, name, box))

    def devices(
        self, devices: list[tuple[str, str]], centre: Floats, colour: str, room: float
    ) -> None:
        """Draw devices side by side, with their names where there is room."""
        widths = [2 * _GLYPH + 14 + self.measure(name, _SIZE) for _, name in devices]
        named = sum(widths) <= room
        widths = widths if named else [2 * _GLYPH + 8] * len(devices)
        left = float(np.clip(centre[0] - sum(widths) / 2, 0, max(self.width - sum(widths), 0)))
        for (kind, name), width in zip(devices, widths, strict=True):
            self.add(*glyph(kind, np.array((left + _GLYPH + 4, centre[1])), colour))
            if named:
                self.add(TextShape(left + 2 * _GLYPH + 10, centre[1] + 4, name, _SIZE, colour))
            self.region("device", name, np.array((left + width / 2, centre[1])), width, 25)
            left += width


def glyph(kind: str, centre: Floats, colour: str) -> Iterator[Line]:
    for numbers in _SYMBOLS.get(kind, _SYMBOLS["box"]):
        is_circle = len(numbers) == 3
        stroke = numbers[:2] + numbers[2] * _RING if is_circle else np.reshape(numbers, (-1, 2))
        yield Line(centre + _GLYPH * stroke, Pen(colour, 1.5))
