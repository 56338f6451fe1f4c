"""The line as a schematic: nodes evenly spaced from the inlet, and each branch on its own row."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...solver.base.arrays import Floats
from ...solver.network.model import Branch, Network
from ..drawing.figure import Dots, Line, Pen
from ..drawing.layout import Measure, Shape, Text
from ..view.plane import Plane

ROW = 58.0
_AXIS = 38.0  # from the top of a row to its pipes
_SIZE, _GLYPH = 12.0, 9.0

_RING = [(np.cos(turn), np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 25)]
_BOW_TIE = [(-1, -0.7), (1, 0.7), (1, -0.7), (-1, 0.7), (-1, -0.7)]
_GLYPHS = {  # strokes in a box from -1 to 1, with y downwards
    "reservoir": [[(-1, -0.9), (-1, 0.9), (1, 0.9), (1, -0.9)], [(-1, -0.3), (1, -0.3)]],
    "pump": [_RING, [(-0.5, -0.85), (1, 0), (-0.5, 0.85)]],
    "valve": [_BOW_TIE],
    "flexible_valve": [_BOW_TIE, [(0, 0), (-0.3, -0.5), (0.3, -0.8), (0, -1.2)]],
    "nozzle": [
        [(-1, -0.8), (0.4, -0.25), (0.4, 0.25), (-1, 0.8), (-1, -0.8)],
        [(0.4, 0), (1.2, 0)],
    ],
    "orifice": [
        [(0, -1), (0, -0.3)],
        [(0, 0.3), (0, 1)],
        [(-0.8, -1), (0.8, -1)],
        [(-0.8, 1), (0.8, 1)],
    ],
    "air_vessel": [
        [(-0.6, 1), (-0.6, -0.6), (-0.3, -1), (0.3, -1), (0.6, -0.6), (0.6, 1), (-0.6, 1)],
        [(-0.6, 0.1), (0.6, 0.1)],
    ],
    "surge_tank": [[(-0.5, -1), (-0.5, 1), (0.5, 1), (0.5, -1)], [(-0.5, -0.2), (0.5, -0.2)]],
    "relief_valve": [
        [(-0.6, 1), (0, 0.2), (0.6, 1), (-0.6, 1)],
        [(0, 0.2), (-0.5, -0.1), (0.5, -0.5), (-0.5, -0.8), (0, -1.1)],
    ],
    "air_valve": [[(0, 1), (0, 0.2)], [(0.55 * x, 0.55 * y - 0.35) for x, y in _RING]],
    "check_valve": [[(-0.9, -0.7), (0.7, 0), (-0.9, 0.7), (-0.9, -0.7)], [(0.7, -0.8), (0.7, 0.8)]],
    "fixed": [[(0, -1), (0, 1)], *([(0, y), (0.6, y + 0.5)] for y in (-1, -0.5, 0, 0.5))],
    "free": [[(-1, -0.4), (0.4, -0.4), (0.4, 0.4), (-1, 0.4)]],
    "dashpot": [
        [(-0.4, -0.7), (1, -0.7), (1, 0.7), (-0.4, 0.7)],
        [(0.3, -0.5), (0.3, 0.5)],
        [(-1, 0), (0.3, 0)],
    ],
    "resistor": [
        [(-1, 0), (-0.7, 0), (-0.5, -0.6), (-0.15, 0.6), (0.15, -0.6), (0.5, 0.6), (0.7, 0), (1, 0)]
    ],
    "source": [_RING, [(-0.6, 0.35), (0, 0.35), (0, -0.35), (0.6, -0.35)]],
    "capacitor": [
        [(-0.25, -0.9), (-0.25, 0.9)],
        [(0.25, -0.9), (0.25, 0.9)],
        [(-1, 0), (-0.25, 0)],
        [(1, 0), (0.25, 0)],
    ],
    "short": [
        [(0, -1), (0, 0.1)],
        [(-0.9, 0.1), (0.9, 0.1)],
        [(-0.5, 0.5), (0.5, 0.5)],
        [(-0.15, 0.9), (0.15, 0.9)],
    ],
    "open": [[(-1, 0), (0.2, 0)], [(0.3 * x + 0.5, 0.3 * y) for x, y in _RING]],
    "flow": [[(-1, 0), (1, 0)], [(0.3, -0.6), (1, 0), (0.3, 0.6)]],
    "curve": [[(-1, -1), (-1, 1), (1, 1)], [(-1, 0), (-0.4, -0.5), (0.2, -0.4), (0.9, 0.5)]],
}
_GLYPHS |= dict.fromkeys(("force", "velocity"), _GLYPHS["flow"])
_BOX = [[(-0.8, -0.8), (0.8, -0.8), (0.8, 0.8), (-0.8, 0.8), (-0.8, -0.8)]]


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
    """Those that lie on top come last."""


def schematic(plane: Plane, width: float, measure: Measure, invitation: str = "") -> Schematic:
    """In pixels. An end that has no device says what it is, and then any `invitation`."""
    case, network = plane.scales.case, plane.network
    vacancy = ": ".join(filter(None, (case.medium.closed_end, invitation)))
    depths, rows = {network.inlet: 0}, {network.inlet: 0}
    tree, last = _trunk_first(network), network.inlet
    for branch in tree:
        depths[branch.node] = depths[branch.parent] + 1
        rows[branch.node] = rows[last] + (branch.parent != last)
        last = branch.node
    margin = min(80.0, width / 6)
    pitch = (width - 2 * margin) / max(depths.values())
    spots = {n: np.array((margin + depths[n] * pitch, rows[n] * ROW + _AXIS)) for n in depths}
    drawing = _Drawing(Schematic((rows[last] + 1) * ROW), measure, width)

    widest = max(pipe.area for pipe in case.pipes)
    for branch in tree:
        start, (x, y) = spots[branch.parent], spots[branch.node]
        bend = start[0] + (0.25 * pitch if start[1] != y else 0)
        path, middle = np.array((start, (bend, y), (x, y))), np.array(((bend + x) / 2, y))
        if branch.pipe is None:
            drawing.add(Line(path, Pen("muted", 1, "dotted")))
            devices = [network.elements[index].device for index in branch.elements]
            drawing.devices([(d.kind, d.name) for d in devices], middle - (0, 18), "ink", pitch)
            continue
        pipe = case.pipes[branch.pipe]
        drawing.add(Line(path, Pen("muted", 1.5 + 3 * (pipe.area / widest) ** 0.5)))
        drawing.region("pipe", pipe.name, middle + np.array((0, 5)), x - bend - 10, 26)
        wordings = f"{pipe.name}, {plane.scales.length.text(pipe.length)}", pipe.name
        drawing.text(
            next((t for t in wordings if measure(t, _SIZE) < x - bend - 26), ""), middle, "muted"
        )

    for node, spot in spots.items():
        name, colour = network.nodes[node], plane.colour(node)
        devices = [(device.kind, device.name) for device in case.devices_at(name)]
        is_end = len(network.neighbours[node]) == 1
        drawing.add(Dots(spot[None], Pen(colour), min(10, pitch / 2.5)))
        drawing.region("node", name, spot + np.array((0, 5)), min(24, pitch / 2), 26)
        if devices or is_end or measure(name, _SIZE) < pitch - 8:
            drawing.text(name, spot, colour)
        drawing.devices(devices, spot - (0, 21), colour, max(pitch, 2 * margin if is_end else 0))
        if is_end and not devices:
            drawing.text(vacancy, spot - (0, 33), "muted")
            drawing.region("vacancy", name, spot - (0, 21), measure(vacancy, _SIZE) + 12, 22)
    return drawing.schematic


def _trunk_first(network: Network) -> list[Branch]:
    """The tree from the inlet, with the longest way on taken first at each fork."""
    tree, reach = network.tree(network.inlet), defaultdict(int)
    for branch in reversed(tree):
        reach[branch.parent] = max(reach[branch.parent], reach[branch.node] + 1)
    ways: dict[int, tuple[tuple[int, int], ...]] = {network.inlet: ()}
    for branch in tree:
        ways[branch.node] = (*ways[branch.parent], (-reach[branch.node], branch.node))
    return sorted(tree, key=lambda branch: ways[branch.node])


@dataclass
class _Drawing:
    schematic: Schematic
    measure: Measure
    width: float

    def add(self, *shapes: Shape) -> None:
        self.schematic.shapes += shapes

    def text(self, text: str, above: Floats, colour: str) -> None:
        width = self.measure(text, _SIZE)
        left = float(np.clip(above[0] - width / 2, 2, max(self.width - width - 2, 2)))
        self.add(Text(left, above[1] + 17, text, _SIZE, colour))

    def region(self, section: str, name: str, centre: Floats, width: float, height: float) -> None:
        x, y = centre
        box = x - width / 2, y - height / 2, x + width / 2, y + height / 2
        self.schematic.regions.append(Region(section, name, box))

    def devices(
        self, devices: list[tuple[str, str]], centre: Floats, colour: str, room: float
    ) -> None:
        """Side by side, and with their names where there is room."""
        widths = [2 * _GLYPH + 14 + self.measure(name, _SIZE) for _, name in devices]
        named = sum(widths) <= room
        widths = widths if named else [2 * _GLYPH + 8] * len(devices)
        left = float(np.clip(centre[0] - sum(widths) / 2, 0, max(self.width - sum(widths), 0)))
        for (kind, name), width in zip(devices, widths, strict=True):
            self.add(*_glyph(kind, np.array((left + _GLYPH + 4, centre[1])), colour))
            if named:
                self.add(Text(left + 2 * _GLYPH + 10, centre[1] + 4, name, _SIZE, colour))
            self.region("device", name, np.array((left + width / 2, centre[1])), width, 25)
            left += width


def _glyph(kind: str, centre: Floats, colour: str) -> Iterator[Line]:
    for stroke in _GLYPHS.get(kind, _BOX):
        yield Line(centre + _GLYPH * np.array(stroke), Pen(colour, 1.5))
