"""A figure laid out in a frame: clipped, thinned and labelled, ready for any painter.

The result is in pixels from the frame's top left corner.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ...solver.base.arrays import Floats
from .figure import Area, Dots, Figure, Image, Label, Line, Mark, Pen, Range, Segments
from .geometry import Box, clipped, clipped_segments
from .labelling import Labeller, Placement, Point

Measure = Callable[[str, float], float]
"""The width of a text at a font size."""

_MARGIN = 8.0
_SUBSCRIPT = 0.72
_FAINT = 0.5  # labels may cover ink of less opacity
_BACKING = Pen("paper", opacity=0.88)
_STAR = np.array([[-1, 0], [0, -1], [-0.75, -0.75], [-0.75, 0.75]])[:, None] * [[0.5], [-0.5]]
_LEGEND_SIZE, _LEGEND_ROW, _SAMPLE = 12.0, 17.0, 22.0


@dataclass(frozen=True)
class Frame:
    """The part of the plane that is in view, and its size."""

    x: Range
    y: Range
    width: float
    height: float

    @cached_property
    def pixel(self) -> Floats:
        """The size of one pixel in data."""
        return np.array(
            ((self.x[1] - self.x[0]) / self.width, (self.y[0] - self.y[1]) / self.height)
        )

    @property
    def reach(self) -> Box:
        """The pixels that are painted: a little more than shows, so that no cut end does."""
        return -_MARGIN, -_MARGIN, self.width + _MARGIN, self.height + _MARGIN

    def to_pixels(self, points: Floats) -> Floats:
        return (points - self._origin) / self.pixel

    def to_data(self, pixels: Floats) -> Floats:
        return pixels * self.pixel + self._origin

    @cached_property
    def _origin(self) -> Floats:
        return np.array((self.x[0], self.y[1]))


class Text(NamedTuple):
    left: float
    baseline: float
    text: str
    size: float
    colour: str
    upright: bool = False
    """Whether it reads upwards."""


Shape = Line | Segments | Dots | Area | Text | Image


@dataclass
class Sheet:
    shapes: list[Shape] = field(default_factory=list)
    labels: list[tuple[Label, Placement]] = field(default_factory=list)
    places: dict[tuple[str, float], list[Placement | None]] = field(default_factory=dict)
    """Of the labels of each colour and size in turn, with None for one that found no room."""


def lay_out(figure: Figure, frame: Frame, measure: Measure, earlier: Sheet | None = None) -> Sheet:
    """Labels keep their places on an `earlier` sheet, which is calm and quick.

    Only a required one then looks for another place.
    """
    drawn = [shape for mark in figure.marks for shape in shapes_of(mark, frame)]
    sheet, labeller = Sheet([*drawn]), Labeller(frame.width, frame.height, lambda: _ink(drawn))
    if figure.legend:
        sheet.shapes += _legend(figure.legend, frame, labeller, measure)
    labels = [mark for mark in figure.marks if isinstance(mark, Label)]
    labels.sort(key=lambda label: (label.offset is None, not label.is_note, -label.size))
    for label in labels:
        look, main = (label.colour, label.size), measure(label.text, label.size)
        width = main + measure(label.subscript, label.size * _SUBSCRIPT)
        size = width, label.size * (1.15 if label.subscript else 1.05)
        alike = sheet.places.setdefault(look, [])
        before = earlier.places.get(look, [])[len(alike) :] if earlier else None
        alike.append(
            placed := _placed(label, frame.to_pixels(label.anchors), size, labeller, before)
        )
        if placed:
            sheet.labels.append((label, placed))
            sheet.shapes += _lettering(label, placed, main)
    return sheet


def _placed(
    label: Label,
    anchors: Floats,
    size: Point,
    labeller: Labeller,
    before: list[Placement | None] | None,
) -> Placement | None:
    """`before` starts with the label's place on an earlier sheet, if there is such a sheet."""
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
            return [Segments(ends, mark.pen), *_arrowheads(ends, mark)]
        case Dots():
            points = frame.to_pixels(mark.points)
            seen = np.logical_and(*((points > -_MARGIN) & (points < frame.reach[2:])).T)
            return [Dots(points[seen], mark.pen, mark.size, mark.shape, mark.filled)]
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


def _arrowheads(ends: Floats, mark: Segments) -> list[Shape]:
    if mark.arrows == "none":
        return []
    changes = ends[:, 1] - ends[:, 0]
    lengths = np.hypot(*changes.T)[:, None]
    ahead = changes / lengths * (7.5 + 1.5 * mark.pen.width)
    aside = ahead[:, ::-1] * (0.36, -0.36)
    tips = ends[:, 1] if mark.arrows == "end" else ends[:, 0] + 0.55 * changes + ahead / 2
    heads = np.stack((tips, tips - ahead + aside, tips - 0.8 * ahead, tips - ahead - aside), axis=1)
    return [
        Area(head, mark.pen)
        for head in heads[lengths[:, 0] > {"middle": 22, "end": 9}.get(mark.arrows, 0)]
    ]


def _ink(shapes: list[Shape]) -> Floats:
    """The segments that a label should keep off."""
    starts, ends = [np.zeros((0, 2))], [np.zeros((0, 2))]
    for shape in shapes:
        if isinstance(shape, Text | Image) or shape.pen.opacity < _FAINT:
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


def _lettering(label: Label, placed: Placement, main_width: float) -> list[Shape]:
    left, baseline = placed.box[0], placed.box[1] + 0.82 * label.size
    shapes: list[Shape] = []
    if placed.leader is not None:
        leader = Segments(
            np.array([placed.leader[::-1]]),
            Pen(label.colour, 1 if label.arrow else 0.7),
            "end" if label.arrow else "none",
        )
        shapes += (
            [leader, *_arrowheads(leader.ends, leader)] if label.arrow or not label.is_note else []
        )
    if label.text and placed.covers_ink:
        shapes.append(rectangle(placed.box, _BACKING))
    shapes.append(Text(left, baseline, label.text, label.size, label.colour))
    if label.subscript:
        size = label.size * _SUBSCRIPT
        shapes.append(
            Text(left + main_width, baseline + 0.3 * size, label.subscript, size, label.colour)
        )
    return shapes


def rectangle(box: Box, pen: Pen) -> Area:
    left, top, right, bottom = box
    return Area(np.array(((left, top), (right, top), (right, bottom), (left, bottom))), pen)


def _legend(
    entries: list[tuple[str, Pen]], frame: Frame, labeller: Labeller, measure: Measure
) -> list[Shape]:
    """Entries run on in rows, in whichever corner has the least ink."""
    places, left, row, width = [], 0.0, 0, 0.0
    for text, _ in entries:
        needed = _SAMPLE + 5 + measure(text, _LEGEND_SIZE)
        if left and left + needed > frame.width - 2 * _MARGIN:
            left, row = 0.0, row + 1
        places.append((left, (row + 0.5) * _LEGEND_ROW))
        width, left = max(width, left + needed), left + needed + 12
    size = np.array((width, (row + 1) * _LEGEND_ROW))
    spare = np.array((frame.width, frame.height)) - size - (12, 8)
    corners = np.array(((1, 0), (0, 0), (1, 1), (0, 1))) * spare + (6, 4)
    box = min(np.hstack((corners, corners + size)).tolist(), key=labeller.ink_under)
    labeller.take(Placement(box, 0, box[:2]))

    shapes: list[Shape] = [rectangle(box, _BACKING)]
    for (text, pen), (left, middle) in zip(entries, box[:2] + np.array(places), strict=True):
        shapes.append(Line(np.array(((left, middle), (left + _SAMPLE, middle))), pen))
        shapes.append(
            Text(left + _SAMPLE + 5, middle + 0.35 * _LEGEND_SIZE, text, _LEGEND_SIZE, "ink")
        )
    return shapes
