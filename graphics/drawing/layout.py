"""A figure laid out in a frame: clipped, thinned and labelled, ready for any painter.

The result is in pixels from the frame's top left corner.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, pairwise, starmap
from typing import NamedTuple

import numpy as np
import shapely

from ...solver.base import Floats
from .figure import (
    Area,
    Dots,
    Figure,
    Image,
    Inset,
    Label,
    Line,
    Mark,
    Paths,
    Pen,
    Range,
    Segments,
    Tag,
)
from .geometry import Box, clipped, clipped_segments, inside
from .labelling import Labeller, LabelPosition, Point
from .wrapping import TextWidth, shortened, wrapped

_MARGIN = 8.0
_SUBSCRIPT = 0.72
_TINT = 0.5  # labels may cover an area of less opacity, or a band as faint
_LONG_LABEL = 24  # letters: such a label is placed before the others
_LEADING = 1.15  # font sizes, from one line of a label to the next
_MOST_LINES = 5
_NARROW = 0.55  # of the frame: the width of a label that finds no place on one line
_READABLE = 160.0  # pixels: a block that is narrower is a last resort
_INSET = 0.46  # of the frame's width and height
_BACKING = Pen("paper", opacity=0.88)
_STAR = np.array([[-1, 0], [0, -1], [-0.75, -0.75], [-0.75, 0.75]])[:, None] * [[0.5], [-0.5]]
_ARROWHEAD = (0, 0), (1, 0.36), (0.8, 0), (1, -0.36)  # behind its tip, and to the side
_LEAST_FOR_ARROW = {"middle": 22, "end": 9}  # pixels of line
_CAPTION_SIZE = 10.5
_LEGEND_SIZE, _LEGEND_ROW, _SAMPLE = 12.0, 17.0, 22.0
_LEGEND_LINES = 3


@dataclass(frozen=True)
class Frame:
    """The part of the plane that is in view, and its size."""

    x: Range
    y: Range
    width: float
    height: float
    overhang: float = _MARGIN

    @cached_property
    def pixel(self) -> Floats:
        """The width and height of one pixel, in the units of the axes."""
        (left, right), (bottom, top) = self.x, self.y
        return np.array(((right - left) / self.width, (bottom - top) / self.height))

    @cached_property
    def reach(self) -> Box:
        """The pixels that are painted: a little more than the frame, to hide the cut ends."""
        more = self.overhang
        return -more, -more, self.width + more, self.height + more

    def to_pixels(self, points: Floats) -> Floats:
        return (points - self._origin) / self.pixel

    def to_data(self, pixels: Floats) -> Floats:
        return pixels * self.pixel + self._origin

    @cached_property
    def _origin(self) -> Floats:
        return np.array((self.x[0], self.y[1]))


class TextShape(NamedTuple):
    left: float
    baseline: float
    text: str
    size: float
    colour: str
    upright: bool = False
    """Whether the text reads upwards."""


Shape = Line | Segments | Dots | Area | TextShape | Image


@dataclass
class FigureLayout:
    shapes: list[Shape] = field(default_factory=list)
    labels: list[tuple[Label, LabelPosition]] = field(default_factory=list)
    places: dict[tuple[str, float], list[LabelPosition | None]] = field(default_factory=dict)
    """Where the labels of each colour and size went, in turn. None stands for no room."""


def lay_out(
    figure: Figure, frame: Frame, measure: TextWidth, earlier: FigureLayout | None = None
) -> FigureLayout:
    """Turn a figure's marks into shapes, and place its legend, inset and labels.

    Labels keep their places from an `earlier` layout, which is calm and quick during a drag. Only a
    required label then looks for another place.
    """
    drawn = [shape for mark in figure.marks for shape in shapes_of(mark, frame)]
    sheet = FigureLayout([*drawn])
    for tag in (mark for mark in figure.marks if isinstance(mark, Tag)):
        sheet.shapes += _tag(tag, frame, measure)
    labeller = Labeller(frame.width, frame.height, lambda: _ink(drawn))
    labels = sorted((mark for mark in figure.marks if isinstance(mark, Label)), key=_turn)
    fixed = sum(label.offset is not None for label in labels)  # insets and the legend avoid these
    _set_labels(labels[:fixed], sheet, frame, labeller, measure, earlier)
    for inset in (mark for mark in figure.marks if isinstance(mark, Inset)):
        sheet.shapes += _inset(inset.figure, frame, labeller, measure)
    if figure.legend:
        sheet.shapes += _legend(figure.legend, frame, labeller, measure)
    _set_labels(labels[fixed:], sheet, frame, labeller, measure, earlier)
    return sheet


def _set_labels(
    labels: list[Label],
    sheet: FigureLayout,
    frame: Frame,
    labeller: Labeller,
    measure: TextWidth,
    earlier: FigureLayout | None,
) -> None:
    for label in labels:
        look, anchors = (label.colour, label.size), frame.to_pixels(label.anchors)
        alike = sheet.places.setdefault(look, [])
        before = earlier.places.get(look, [])[len(alike) :] if earlier else None
        placed = None
        for lines in _wrappings(label, frame, measure):
            if placed := _placed(label, anchors, _size(label, lines, measure), labeller, before):
                sheet.labels.append((label, placed))
                sheet.shapes += _lettering(label, lines, placed, measure)
                break
        alike.append(placed)


def _tag(tag: Tag, frame: Frame, measure: TextWidth) -> list[Shape]:
    """A tag that would leave the frame moves back into it, over whatever lies there."""
    text = shortened(tag.text, tag.size, frame.width - _MARGIN, measure)
    (x, y), width = frame.to_pixels(np.array(tag.point)).tolist(), measure(text, tag.size)
    wanted = {"left": x - width - 4, "right": x + 4}.get(tag.side, x - width / 2)
    if tag.otherwise and not 2 <= wanted <= frame.width - width - 2:
        side = "right" if tag.side == "left" else "left"
        return _tag(replace(tag, point=tag.otherwise, side=side, otherwise=None), frame, measure)
    left = max(min(wanted, frame.width - width - 2), 2)
    baseline = y + tag.size * {"above": -0.3, "below": 0.95}.get(tag.side, 0.36)
    baseline = max(min(baseline, frame.height - 0.3 * tag.size), 0.9 * tag.size)
    box = left - 1, baseline - 0.85 * tag.size, left + width + 1, baseline + 0.25 * tag.size
    lettering = TextShape(left, baseline, text, tag.size, tag.colour)
    return [rectangle(box, _BACKING), lettering] if text else []


def _turn(label: Label) -> tuple[bool, bool, bool, float]:
    """Labels that were dragged choose their places first, then notes, long ones and large ones."""
    return label.offset is None, not label.is_note, len(label.text) < _LONG_LABEL, -label.size


def _wrappings(label: Label, frame: Frame, measure: TextWidth) -> Iterator[list[str]]:
    """The ways to set a label, the best first. A narrow block finds a clear spot more easily."""
    room = frame.width - 2 * _MARGIN - measure(label.subscript, label.size * _SUBSCRIPT)
    most = int(min(max(frame.height / 2 / (_LEADING * label.size), 1), _MOST_LINES))
    if (whole := measure(label.text, label.size)) <= room:
        yield [label.text]
        if not label.required:
            return
    longest_word = measure(max(label.text.split(), key=len, default=""), label.size)
    narrow = min(max(_NARROW * room, longest_word), room)
    suits_narrow = narrow > _READABLE and whole < (most - 1) * narrow
    for width in (narrow, room) if suits_narrow else (room, narrow):
        if whole > width and (lines := wrapped(label.text, label.size, width, most, measure)):
            yield lines


def _size(label: Label, lines: list[str], measure: TextWidth) -> Point:
    widths = [measure(line, label.size) for line in lines]
    widths[-1] += measure(label.subscript, label.size * _SUBSCRIPT)
    last = 1.15 if label.subscript else 1.05
    return max(widths), label.size * (last + _LEADING * (len(lines) - 1))


def _placed(
    label: Label,
    anchors: Floats,
    size: Point,
    labeller: Labeller,
    before: list[LabelPosition | None] | None,
) -> LabelPosition | None:
    """Place one label. `before` starts with its place in an earlier layout, if there is one."""
    if label.offset:
        return labeller.put(anchors, label.pinned, label.offset, size)
    if before is not None:
        followed = labeller.follow(anchors, before[0], size) if before and before[0] else None
        if followed or not label.required:
            return followed
    return labeller.place(anchors, size, label.required, at_a_distance=label.arrow)


def shapes_of(mark: Mark, frame: Frame) -> list[Shape]:
    """What to paint for a mark. Labels are placed afterwards, and all together."""
    match mark:
        case Line():
            points = _thinned(mark.points, frame) if mark.is_history else mark.points
            parts = clipped(frame.to_pixels(points), frame.reach, tolerance=0.15)
            return [Line(part, mark.pen) for part in parts]
        case Segments() if len(mark.ends):
            ends = clipped_segments(frame.to_pixels(mark.ends), frame.reach, shortest=0.3)
            return [Segments(ends, mark.pen), *_arrowheads(ends.tolist(), mark.pen, mark.arrows)]
        case Paths() if mark.paths:
            seen = [clipped(frame.to_pixels(path), frame.reach, 0.15) for path in mark.paths]
            lines: list[Shape] = [Line(part, mark.pen) for parts in seen for part in parts]
            chords = filter(None, (_arrow_chord(parts) for parts in seen if parts and mark.arrows))
            return lines + _arrowheads(chords, mark.pen, "middle")
        case Dots():
            points = frame.to_pixels(mark.points)
            return [Dots(inside(points, frame.reach), mark.pen, mark.size, mark.shape, mark.filled)]
        case Image():
            return [replace(mark, corners=frame.to_pixels(mark.corners))]
        case Area():
            outline = shapely.make_valid(shapely.polygons(frame.to_pixels(mark.outline)))
            parts = shapely.get_parts(shapely.clip_by_rect(outline, *frame.reach))
            return [Area(shapely.get_coordinates(part), mark.pen) for part in parts if part.area]
    return []


def _thinned(points: Floats, frame: Frame) -> Floats:
    """The part in view of a long history, cut down to the highest and lowest in each pixel."""
    first, last = np.searchsorted(points[:, 0], frame.x)
    points = points[max(first - 1, 0) : last + 1]
    group = int(len(points) / frame.width)
    if group < 3:
        return points
    whole = len(points) // group * group
    values, starts = points[:whole, 1].reshape(-1, group), np.arange(0, whole, group)
    keep = np.zeros(len(points), dtype=bool)
    keep[0] = keep[whole - 1 :] = keep[starts + values.argmin(axis=1)] = True
    keep[starts + values.argmax(axis=1)] = True
    return points[keep]


def _arrow_chord(parts: list[Floats]) -> list[Point] | None:
    """A tangent as long as the longest part of a path, whose arrowhead then lies on that part."""
    paths = [part.tolist() for part in parts]
    lengths = [list(starmap(math.dist, pairwise(path))) for path in paths]
    path, steps = max(zip(paths, lengths, strict=True), key=lambda pair: sum(pair[1]))
    *reached, whole = accumulate(steps, initial=0.0)
    if not whole:
        return None
    piece = bisect_left(reached, 0.55 * whole) - 1
    (x0, y0), (x, y), length = path[piece], path[piece + 1], steps[piece]
    spare = min(5, length / 2)
    back = min(max(reached[piece] + length - 0.55 * whole, spare), length - spare)
    ends = ((share * whole - back) / length for share in (-0.55, 0.45))
    return [(x + (x - x0) * on, y + (y - y0) * on) for on in ends]


def _arrowheads(lines: Iterable[Sequence[Point]], pen: Pen, where: str) -> list[Shape]:
    heads: list[Shape] = []
    for (x0, y0), (x1, y1) in lines if where in _LEAST_FOR_ARROW else ():
        if (length := math.hypot(x1 - x0, y1 - y0)) > _LEAST_FOR_ARROW[where]:
            size = (7.5 + 1.5 * pen.width) / length
            tip = 1 if where == "end" else 0.55 + size / 2
            corners = ((tip - size * back, size * aside) for back, aside in _ARROWHEAD)
            dx, dy = x1 - x0, y1 - y0
            outline = [(x0 + on * dx + by * dy, y0 + on * dy - by * dx) for on, by in corners]
            heads.append(Area(np.array(outline), pen))
    return heads


def _ink(shapes: list[Shape]) -> Floats:
    """The segments that a label should keep off."""
    starts, ends = [np.zeros((0, 2))], [np.zeros((0, 2))]
    for shape in shapes:
        if isinstance(shape, TextShape | Image):
            continue
        if shape.pen.opacity < _TINT and (isinstance(shape, Area) or shape.pen.width > 5):
            continue
        if isinstance(shape, Line | Area):
            points = shape.points if isinstance(shape, Line) else shape.outline
            starts.append(points[:-1])
            ends.append(points[1:])
            continue
        if isinstance(shape, Dots):
            shape = Segments((shape.points[:, None, None] + _STAR * shape.size).reshape(-1, 2, 2))
        starts.append(shape.ends[:, 0])
        ends.append(shape.ends[:, 1])
    return np.stack((np.concatenate(starts), np.concatenate(ends)), axis=1)


def _lettering(
    label: Label, lines: list[str], placed: LabelPosition, measure: TextWidth
) -> list[Shape]:
    left, top = placed.box[:2]
    baselines = [top + (0.82 + _LEADING * row) * label.size for row in range(len(lines))]
    shapes: list[Shape] = []
    if placed.leader is not None and (label.arrow or not label.is_note):
        width, arrows = (1, "end") if label.arrow else (0.7, "none")
        leader = Segments(np.array([placed.leader[::-1]]), Pen(label.colour, width), arrows)
        shapes += [leader, *_arrowheads(leader.ends.tolist(), leader.pen, arrows)]
    if label.text and placed.covers_ink:
        shapes.append(rectangle(placed.box, _BACKING))
    for baseline, line in zip(baselines, lines, strict=True):
        shapes.append(TextShape(left, baseline, line, label.size, label.colour))
    if label.subscript:
        size, end = label.size * _SUBSCRIPT, left + measure(lines[-1], label.size)
        baseline = baselines[-1] + 0.3 * size
        shapes.append(TextShape(end, baseline, label.subscript, size, label.colour))
    return shapes


def rectangle(box: Box, pen: Pen) -> Area:
    left, top, right, bottom = box
    return Area(np.array(((left, top), (right, top), (right, bottom), (left, bottom))), pen)


def outline_of(box: Box, pen: Pen) -> Line:
    return Line(rectangle(box, pen).outline[[0, 1, 2, 3, 0]], pen)


def _inset(figure: Figure, frame: Frame, labeller: Labeller, measure: TextWidth) -> list[Shape]:
    """Draw an inset, with its ranges below it and an outline round the part that it magnifies."""
    part = frame.to_pixels(np.array((figure.x.limits, figure.y.limits[::-1])).T).ravel()
    part += 3 * np.array((-1, -1, 1, 1))
    size = _INSET * np.array((frame.width, frame.height))
    titles = figure.x.title, figure.y.title
    caption = [shortened(title, _CAPTION_SIZE, size[0] - 4, measure) for title in titles]
    foot = 1.2 * _CAPTION_SIZE * len(caption) + 3
    if min(size[0], size[1] - foot) < 2 * _MARGIN:  # it would show nothing
        return []

    def crowding(box: Box) -> float:
        covers = box[0] < part[2] and part[0] < box[2] and box[1] < part[3] and part[1] < box[3]
        return min(labeller.crowding(box), 1e5) + 1e6 * covers

    box = min(_corners(frame, size), key=crowding)
    labeller.take(LabelPosition(box, 0, box[:2]))
    inner = Frame(figure.x.limits, figure.y.limits, size[0], size[1] - foot, overhang=0)
    shapes = [_moved(shape, np.array(box[:2])) for shape in lay_out(figure, inner, measure).shapes]
    for row, text in enumerate(caption):
        baseline = box[3] - foot + (1 + 1.2 * row) * _CAPTION_SIZE
        shapes.append(TextShape(box[0] + 4, baseline, text, _CAPTION_SIZE, "ink"))
    outlines = [outline_of(edges, Pen("ink", 0.7)) for edges in (box, tuple(part))]
    return [rectangle(box, Pen("paper")), *shapes, *outlines]


def _moved(shape: Shape, by: Floats) -> Shape:
    match shape:
        case TextShape():
            return shape._replace(left=shape.left + by[0], baseline=shape.baseline + by[1])
        case Line() | Dots():
            return replace(shape, points=shape.points + by)
        case Segments():
            return replace(shape, ends=shape.ends + by)
        case Area():
            return replace(shape, outline=shape.outline + by)
    return shape


def _corners(frame: Frame, size: Floats) -> list[Box]:
    spare = np.array((frame.width, frame.height)) - size - (12, 8)
    corners = np.array(((1, 0), (0, 0), (1, 1), (0, 1))) * spare + (6, 4)
    return [(left, top, left + size[0], top + size[1]) for left, top in corners.tolist()]


def _legend(
    entries: list[tuple[str, Pen]], frame: Frame, labeller: Labeller, measure: TextWidth
) -> list[Shape]:
    """Set the legend in rows, in whichever corner has the least ink. A long entry is wrapped."""
    room, rows = frame.width - 2 * _MARGIN, int((frame.height - _MARGIN) / _LEGEND_ROW)
    most = min(max(rows // (2 * len(entries)), 1), _LEGEND_LINES)
    listed: list[tuple[list[str], Pen, float, int]] = []
    left, row, depth, width = 0.0, 0, 0, 0.0
    for text, pen in entries:
        if lines := wrapped(text, _LEGEND_SIZE, room - _SAMPLE - 5, most, measure):
            needed = _SAMPLE + 5 + max(measure(line, _LEGEND_SIZE) for line in lines)
            if left and left + needed > room:
                left, row = 0.0, depth
            if row + len(lines) > rows:
                break
            listed.append((lines, pen, left, row))
            depth = max(depth, row + len(lines))
            width, left = max(width, left + needed), left + needed + 12
    if not listed:
        return []
    box = min(_corners(frame, np.array((width, depth * _LEGEND_ROW))), key=labeller.crowding)
    labeller.take(LabelPosition(box, 0, box[:2]))

    shapes: list[Shape] = [rectangle(box, _BACKING)]
    for lines, pen, left, row in listed:
        x, middle = box[0] + left, box[1] + (row + 0.5) * _LEGEND_ROW
        shapes.append(Line(np.array(((x, middle), (x + _SAMPLE, middle))), pen))
        for number, line in enumerate(lines):
            baseline = middle + number * _LEGEND_ROW + 0.35 * _LEGEND_SIZE
            shapes.append(TextShape(x + _SAMPLE + 5, baseline, line, _LEGEND_SIZE, "ink"))
    return shapes
