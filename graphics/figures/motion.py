"""The line at one instant: coloured by pressure, with its flow, cavities, devices and observers.

A frame is plain shapes on a schematic or a plan, so that any painter can draw it.
"""

import math
from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import shapely

from ...solver.base import Floats, Measure, Message, Scale
from ...solver.results.wave_field import LineState, WaveField
from ..drawing.figure import Area, Dots, Line, Mark, Pen, Segments
from ..drawing.geometry import Box
from ..drawing.layout import Shape, TextShape, rectangle
from ..drawing.palette import PRESSURES, SUCTIONS
from ..drawing.wrapping import TextWidth
from ..view.gauges import gauges
from ..view.observers import observers
from .scene import Scene
from .schematic import Schematic, SymbolPlace, outline_of
from .wave_paths import paths

if TYPE_CHECKING:
    from ...solver.moc import Simulation

_SHADES = (*SUCTIONS, *PRESSURES)
_PALE, _DEEP = PRESSURES[0], "deep"
_TAKES_DEEP_INK = range(len(SUCTIONS) * 2 // 5, len(SUCTIONS) + len(PRESSURES) * 3 // 5)
_BORE, _THIN_BORE, _SHORT = 11.0, 5.0, 30.0  # pixels. A plan of short pipes has the thin one
_ARROW_PITCH, _ARROW = 44.0, 26.0  # pixels between arrows, and of that for the greatest velocity
_STILL = 0.02  # of the greatest velocity: a slower flow has no arrow
_SPECK_PITCH = 5.0
_SIZE = 10.5
_OBSERVER = Pen("accent", 2.5)


class PressureColours(NamedTuple):
    """The scale of one run. Suction is blue, and pressure runs from cream to dark red."""

    low: float
    high: float
    """Heads above the pipe's centreline (m)."""
    scale: Scale

    @classmethod
    def holding(cls, low: float, high: float, scale: Scale) -> "PressureColours":
        """Round a range outwards, to two digits of its span in the units shown."""
        low, high = scale.shown(low), scale.shown(high)
        span = max(high - low, 1e-3 * max(abs(low), abs(high))) or 1.0
        step = 10.0 ** math.floor(math.log10(span / 2) - 0.5)
        first = math.floor(low / step + 1e-6)
        last = max(math.ceil(high / step - 1e-6), first + 1)
        return cls(scale.si(first * step), scale.si(last * step), scale)

    def shades(self, pressures: Floats) -> np.ndarray:
        """The index of each pressure's shade. A trace of suction is only rounding, and is none."""
        zero, trace = min(max(self.low, 0.0), self.high), 1e-6 * (self.high - self.low)
        below = np.interp(pressures, (self.low, zero), (0, len(SUCTIONS) - 0.5))
        above = np.interp(pressures, (zero, self.high + trace), (0, len(PRESSURES)))
        is_suction = (pressures < -trace) & (self.low < 0)
        above = len(SUCTIONS) + above.clip(max=len(PRESSURES) - 1)
        return np.where(is_suction, below, above).astype(int)


class _Recording:
    """All that is worked out once for a run."""

    def __init__(self, run: "Simulation") -> None:
        self.field, self.gauges = WaveField(run), gauges(run)


_recording = lru_cache(maxsize=1)(_Recording)


def can_move(scene: Scene) -> bool:
    """Whether the scene has the MOC's run of the very case that is drawn."""
    return bool(scene.result and scene.result.moc and scene.result.case is scene.scales.case)


def _recording_of(scene: Scene) -> _Recording:
    assert scene.result
    return _recording(scene.result.moc)


def pressure_colours(scene: Scene) -> PressureColours:
    """A bar is coloured by its force, and an electric line by its voltage."""
    scales = scene.scales
    scale = scales.gauge if scales.case.medium.is_liquid else scales.head
    return PressureColours.holding(*_recording_of(scene).field.pressure_range, scale)


def frame(scene: Scene, drawing: Schematic, time: float, measure: TextWidth) -> list[Shape]:
    """All that is drawn of the line at an instant (s), in the pixels of a schematic or a plan."""
    recording, pipes = _recording_of(scene), _Pipes(drawing)
    field, state = recording.field, recording.field.at(time)
    shades = pressure_colours(scene).shades(state.heads - field.elevations)
    label = []
    if state.is_vapour.any() and (volume := field.vapour_at(time)):
        own, cells = np.nonzero(state.is_vapour)
        middle = pipes.at(own[len(own) // 2], field.places[cells[len(own) // 2]])
        label = _vapour_label(scene, drawing, middle, volume, measure)
    return [
        *_coloured(pipes, field.places, shades, state.is_dry),
        *_arrows(pipes, field.places, _speeds(scene, field, state), shades),
        *_voids(pipes, field.places, state),
        *drawing.fixtures,
        *_pockets(field, drawing, pipes.bore, time),
        *label,
        *_devices(scene, drawing, time, measure),
        *_observers(scene, pipes, time),
        TextShape(6, drawing.height - 3, _clock(scene, time), 12, "accent"),
    ]


def key(scene: Scene, box: Box, measure: TextWidth) -> list[Shape]:
    """The scale of colours as one line that fills a box: its name, and a bar between its ends."""
    colours, (left, top, right, bottom) = pressure_colours(scene), box
    scale, baseline = colours.scale, (top + bottom) / 2 + 0.36 * _SIZE
    first, last = f"{scale.name}  {scale.number(colours.low, 6)}", scale.text(colours.high, 6)
    start, end = left + measure(first, _SIZE) + 4, right - measure(last, _SIZE) - 4
    xs = np.linspace(start, end, max(int(end - start), 2))
    bar = np.column_stack((xs, np.full(len(xs), (top + bottom) / 2)))[None]
    shades = colours.shades(np.linspace(colours.low, colours.high, len(xs)))[None]
    shapes: list[Shape] = [
        TextShape(left, baseline, first, _SIZE, "ink"),
        TextShape(end + 4, baseline, last, _SIZE, "ink"),
        Line(bar[0, [0, -1]], Pen("muted", _BORE + 2)),
        *_bands(bar[:, :-1], bar[:, 1:], shades[:, :-1], _BORE),
    ]
    zero = float(np.interp(0, (colours.low, colours.high), (start, end)))
    if start < zero < end - 10:
        shapes.append(TextShape(zero + 1.5, baseline, "0", _SIZE, _DEEP))
    return shapes


def observers_on_epure(scene: Scene, time: float) -> list[Mark]:
    """The line that each observer is on, and on it the head and the flow that he reads."""
    chain, marks = scene.chain, list[Mark]()
    for observer in observers(chain, time) if chain else ():
        assert chain
        (path,) = paths(scene.plane, chain, [observer.leg])
        point = np.array(scene.plane.state(observer.pipe, observer.flow, observer.head))
        size = np.ptp(path, axis=0).clip(1e-12)
        link = shapely.shortest_line(shapely.LineString(path / size), shapely.Point(point / size))
        nearest = shapely.get_coordinates(link)[0] * size
        if chain.has_separation or chain.construction.air_in_pipes:  # which break the line
            point = nearest
        marks.append(Line(path, Pen("accent", 1.6, "dashed")))
        marks.append(Line(np.array((nearest, point)), Pen("accent", 1.2, "dotted")))
        marks += _observer_mark(point)
    return marks


def _clock(scene: Scene, time: float) -> str:
    """The time with as many decimals all through the run, so that its digits stand still."""
    scale, end = scene.scales.time, _recording_of(scene).field.run.times.item(-1)
    decimals = max(3 - math.floor(math.log10(scale.shown(end) or 1)), 0)
    return f"{scale.shown(time):.{decimals}f} {scale.unit}".strip()


def _observer_mark(point: Floats) -> list[Dots]:
    return [Dots(point[None], Pen("paper"), 15), Dots(point[None], _OBSERVER, 9)]


class _Pipes:
    """The paths of the pipes in a drawing."""

    def __init__(self, drawing: Schematic) -> None:
        self.paths = np.array([path for _, path in drawing.strokes])
        steps = np.linalg.norm(np.diff(self.paths, axis=1), axis=2)
        self._reached = np.pad(steps.cumsum(axis=1), ((0, 0), (1, 0)))
        self.lengths = self._reached[:, -1].clip(1e-9)

    @cached_property
    def bore(self) -> float:
        return _THIN_BORE if self.lengths[1:].size and np.median(self.lengths) < _SHORT else _BORE

    def at(self, pipes: np.ndarray, places: Floats) -> Floats:
        """The pixels at some fractions of some pipes. The two broadcast together."""
        corners = (
            2 * np.arange(len(self.paths))[:, None] + self._reached / self.lengths[:, None]
        ).ravel()
        wanted = 2 * pipes + np.clip(places, 0, 1)
        xs, ys = self.paths.reshape(-1, 2).T
        return np.stack((np.interp(wanted, corners, xs), np.interp(wanted, corners, ys)), axis=-1)

    def direction(self, pipes: np.ndarray, places: Floats) -> Floats:
        """Unit vectors towards the pipes' ends."""
        onward = self.at(pipes, places + 1e-4) - self.at(pipes, places - 1e-4)
        return onward / np.linalg.norm(onward, axis=-1, keepdims=True).clip(1e-12)

    def spaced(self, pitch: float, most: int) -> tuple[np.ndarray, Floats]:
        """Pipes and fractions about `pitch` pixels apart, but at `most` so many in one pipe."""
        counts = np.rint(self.lengths / pitch).astype(int).clip(max=most)
        pipes = np.repeat(np.arange(len(counts)), counts)
        ranks = np.arange(len(pipes)) - (counts.cumsum() - counts)[pipes]
        return pipes, (ranks + 0.5) / counts[pipes]


def _coloured(
    pipes: _Pipes, places: Floats, shades: np.ndarray, is_dry: np.ndarray
) -> Iterator[Shape]:
    """Each pipe in a casing, which sets its colours off from a light or a dark ground."""
    walls = np.stack((pipes.paths[:, :-1], pipes.paths[:, 1:]), axis=2).reshape(-1, 2, 2)
    yield Segments(walls, Pen("muted", pipes.bore + 2))
    edges = np.concatenate(([0], (places[:-1] + places[1:]) / 2, [1]))
    points = pipes.at(np.arange(len(shades))[:, None], edges)
    yield from _bands(points[:, :-1], points[:, 1:], np.where(is_dry, -1, shades), pipes.bore)


def _bands(starts: Floats, ends: Floats, shades: np.ndarray, width: float) -> Iterator[Segments]:
    """Rows of cells as one mark for each shade, of which -1 is empty. Like cells are joined."""
    turns = np.abs(np.diff(ends - starts, axis=1)).sum(axis=2) > 1e-6
    breaks = turns | (np.diff(shades, axis=1) != 0)
    is_first, is_last = (
        np.pad(breaks, ((0, 0), pad), constant_values=True) for pad in ((1, 0), (0, 1))
    )
    first, last, own = starts[is_first], ends[is_last], shades[is_first]
    along = (last - first) / np.linalg.norm(last - first, axis=1, keepdims=True).clip(1e-9)
    bands = np.stack((first - 0.4 * along, last + 0.4 * along), axis=1)  # overlaps hide the seams
    for shade in np.unique(own).tolist():
        yield Segments(bands[own == shade], Pen(_SHADES[shade] if shade >= 0 else "paper", width))


def _speeds(scene: Scene, field: WaveField, state: LineState) -> Floats:
    """The velocities as shares of the greatest of the run. Where there is no water they are 0."""
    case = scene.scales.case
    areas = np.array([pipe.area if case.medium.is_liquid else 1.0 for pipe in case.pipes])
    largest = field.run.largest_flows
    if (largest * field.run.network.impedances).max() < 1e-6:  # only rounding
        return 0 * state.flows
    shares = state.flows / areas[:, None] / (largest / areas).max()
    return np.where(state.is_vapour | state.is_dry, 0.0, shares.clip(-1, 1))


def _nearest(places: Floats, wanted: Floats) -> np.ndarray:
    return np.rint(wanted * (len(places) - 1)).astype(int)


def _arrows(pipes: _Pipes, places: Floats, speeds: Floats, shades: np.ndarray) -> Iterator[Shape]:
    """Arrows whose length goes with the velocity, in an ink that shows on their shade."""
    own, at = pipes.spaced(_ARROW_PITCH, len(places))
    cells = own, _nearest(places, at)
    middles, speed = pipes.at(own, at), speeds[cells][:, None]
    along = np.sign(speed) * pipes.direction(own, at)
    barb = pipes.bore * 0.3 * np.minimum(0.45 + 2 * np.abs(speed), 1)
    half, aside = (_ARROW * np.abs(speed) + barb) / 2 * along, barb * along[:, ::-1] * (1, -1)
    tips, behind = middles + half, middles + half - 1.2 * barb * along
    tails = np.stack((middles - half, behind + aside, behind - aside), axis=1)
    strokes = np.stack(np.broadcast_arrays(tails, tips[:, None]), axis=2)
    is_deep = np.isin(shades[cells], _TAKES_DEEP_INK)
    for ink, chosen in ((_DEEP, is_deep), (_PALE, ~is_deep)):
        if len(shown := strokes[chosen & (np.abs(speed[:, 0]) > _STILL)]):
            yield Segments(shown.reshape(-1, 2, 2), Pen(ink, 1.3))


def _specks(pipes: _Pipes, places: Floats, is_void: np.ndarray) -> Floats:
    """A staggered row of points over some cells of the pipes. A single cell gets one."""
    own, cells = np.nonzero(is_void)
    slots = np.rint(places[cells] * pipes.lengths[own] / _SPECK_PITCH)
    firsts = np.unique(np.column_stack((own, slots)), axis=0, return_index=True)[1]
    own, slots = own[firsts], slots[firsts]
    at = slots * _SPECK_PITCH / pipes.lengths[own]
    aside = pipes.direction(own, at)[:, ::-1] * (1, -1)
    return pipes.at(own, at) + aside * pipes.bore * (slots[:, None] % 2 - 0.5) / 3


def _voids(pipes: _Pipes, places: Floats, state: LineState) -> Iterator[Dots]:
    """Vapour along a pipe is a row of bubbles, and air is an empty pipe with specks."""
    if state.is_dry.any():
        yield Dots(_specks(pipes, places, state.is_dry), Pen("muted"), 0.1 * pipes.bore)
    if state.is_vapour.any():
        yield Dots(_specks(pipes, places, state.is_vapour), Pen(_PALE), 0.3 * pipes.bore)


def _pockets(field: WaveField, drawing: Schematic, bore: float, time: float) -> Iterator[Dots]:
    """Vapour or air at a node is one bubble, whose area goes with its volume."""
    for node, volume in field.pockets_at(time).items():
        size = bore * (0.7 + math.sqrt(min(volume / field.largest_pocket, 1)))
        yield Dots(drawing.spots[node][None], Pen("paper"), size)
        yield Dots(drawing.spots[node][None], Pen("ink", 1.2), size, filled=False)


def _vapour_label(
    scene: Scene, drawing: Schematic, point: Floats, volume: float, measure: TextWidth
) -> Iterator[TextShape]:
    """The volume of all the line's cavities, at a clear spot above or beside a point."""
    text = scene.scales.say(Message("motion.vapour", value=Measure.volume(volume, 2)))
    width, (x, y) = measure(text, _SIZE), point.tolist()
    taken = shapely.box(*np.array([r.box for r in drawing.regions if r.section != "pipe"]).T)
    for left in (x - width / 2, x - width - 45, x + 45, x - width - 90, x + 90):
        is_inside = 2 < left < max(spot[0] for spot in drawing.spots.values()) - width / 2
        if (
            is_inside
            and not shapely.intersects(taken, shapely.box(left, y - 20, left + width, y - 11)).any()
        ):
            yield TextShape(left, y - 11, text, _SIZE, "ink")
            return


def _devices(scene: Scene, drawing: Schematic, time: float, measure: TextWidth) -> Iterator[Shape]:
    """Each device's gauges, and as much of their readings as there is room for."""
    recording, say = _recording_of(scene), scene.scales.say
    for name, symbol in drawing.symbols.items():
        texts, numbers = [], []
        for rank, gauge in enumerate(recording.gauges.get(name, ())):
            value = float(np.interp(time, recording.field.run.times, gauge.values))
            share = gauge.share(value)
            yield from _water(symbol, share) if gauge.is_water else _bar(symbol, share, rank)
            if symbol.room > 0:
                texts.append(say(gauge.message(value)))
                numbers.append(say(gauge.measure(value)))
        choices = ", ".join(texts), *texts[:1], *numbers[:1]
        if text := next((text for text in choices if measure(text, _SIZE) <= symbol.room), ""):
            x, y = symbol.centre.tolist()
            yield TextShape(x + 15, y - 7.5 if y > 16 else y + 15, text, _SIZE, "ink")


def _water(symbol: SymbolPlace, share: float) -> Iterator[Shape]:
    """A tank's symbol, filled to a share of its height."""
    outline = outline_of(symbol.kind, symbol.centre)
    (left, top), (right, bottom) = outline.min(axis=0), outline.max(axis=0)
    level = bottom - share * (bottom - top)
    yield Area(outline, Pen("paper"))
    if share > 1e-3:
        water = shapely.clip_by_rect(shapely.Polygon(outline), left, level, right, bottom)
        yield Area(shapely.get_coordinates(water), Pen("series5"))
    yield Line(outline, Pen(symbol.colour, 1.5))


def _bar(symbol: SymbolPlace, share: float, rank: int) -> Iterator[Shape]:
    """An upright gauge on the left of a symbol."""
    x, y = (symbol.centre - (12 + 4 * rank, 0)).tolist()
    yield rectangle((x - 3, y - 9, x, y + 9), Pen("muted", opacity=0.3))
    yield rectangle((x - 3, y + 9 - 18 * share, x, y + 9), Pen(symbol.colour))


def _observers(scene: Scene, pipes: _Pipes, time: float) -> Iterator[Shape]:
    """Each observer with a nose that points his way. He has the same mark on the épure."""
    for observer in observers(scene.chain, time) if scene.chain else ():
        where = np.array(observer.pipe), np.array(observer.place)
        point, along = pipes.at(*where), observer.sense * pipes.direction(*where)
        aside = along[::-1] * (1, -1)
        nose = np.array((15 * along, 4 * along + 6.5 * aside, 4 * along - 6.5 * aside))
        yield Area(point + nose, Pen("paper"))
        ring, dot = _observer_mark(point)
        yield from (ring, Area(point + 0.78 * nose, _OBSERVER), dot)
