"""Finding clear spots for labels. Everything is in pixels, with y downwards.

Most labels fit at one of the first spots tried, so those are tried one by one, in plain floats.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from math import floor
from typing import NamedTuple

import numpy as np

from ...solver.base import Floats
from .geometry import Box

Point = tuple[float, float]
Leader = tuple[Point, Point]
"""A thin line from near an anchor to a label that had to move away."""

_CELL = 3.0  # pixels: the grid on which ink is counted
_CLEARANCE = 1.5  # pixels before and after a label
_GAPS = (6.0, 11.0, 20.0, 32.0, 48.0, 68.0, 95.0)
_LEADER_FROM = 12.0
_INK_COST = 60  # a label would rather move this many pixels than cover one inked cell


class _Direction(NamedTuple):
    """A direction from an anchor, and the shares of a box there that lie to the left and above."""

    x: float
    y: float
    back_x: float
    back_y: float

    @classmethod
    def towards(cls, degrees: float) -> "_Direction":
        x, y = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        longer = max(abs(x), abs(y))
        return cls(x, y, (1 - x / longer) / 2, (1 - y / longer) / 2)

    def leader(self, anchor: Point, gap: float) -> Leader | None:
        x, y = anchor
        if gap <= _LEADER_FROM:
            return None
        return (x + 4 * self.x, y + 4 * self.y), (x + gap * self.x, y + gap * self.y)


_ANGLES = -45, -135, 45, 135, -90, 0, 180, 90, -22, -158, 22, 158, -68, -112, 68, 112
_DIRECTIONS = tuple(map(_Direction.towards, _ANGLES))


class LabelPosition(NamedTuple):
    box: Box
    anchor: int
    """The index of the anchor to which the label belongs."""
    point: Point
    """Where that anchor is."""
    leader: Leader | None = None
    covers_ink: bool = False

    @property
    def middle(self) -> Floats:
        return np.reshape(self.box, (2, 2)).mean(axis=0)


class Labeller:
    """Places labels one by one, clear of the figure's ink and of the labels placed so far."""

    def __init__(self, width: float, height: float, ink: Callable[[], Floats]) -> None:
        """`ink` gives the segments to keep off. It is called only if they are needed."""
        self._width, self._height, self._ink = width, height, ink
        self._taken: list[Box] = []
        self._leaders: list[Leader] = []

    def follow(self, anchors: Floats, earlier: LabelPosition, size: Point) -> LabelPosition | None:
        """Move a label along with its anchor, unless another label is there now."""
        if earlier.anchor >= len(anchors):
            return None
        (x, y), (old_x, old_y) = anchors[earlier.anchor].tolist(), earlier.point
        left, top = earlier.box[0] + x - old_x, earlier.box[1] + y - old_y
        box, leader = (left, top, left + size[0], top + size[1]), earlier.leader
        if leader:
            near, far = ((a + x - old_x, b + y - old_y) for a, b in leader)
            leader = near, far
        if self._in_view(*box[:2]) and self._in_view(*box[2:]) and self._is_free(box, leader):
            return self.take(LabelPosition(box, earlier.anchor, (x, y), leader, earlier.covers_ink))
        return None

    def put(self, anchors: Floats, index: int, offset: Point, size: Point) -> LabelPosition | None:
        """Place a label at the offset to which the user dragged it, as far as the frame allows."""
        anchor, half = anchors[index], np.array(size) / 2
        if not (self._in_view(*anchor) and self._fits(size)):
            return None
        middle = np.clip(anchor + offset, half + 2, (self._width, self._height) - half - 2)
        edge = np.clip(anchor, middle - half - 2, middle + half + 2)
        distance, leader = math.dist(anchor, edge), None
        if distance > 10:
            leader = tuple(anchor + (edge - anchor) * 2 / distance), tuple(edge)
        box = *middle - half, *middle + half
        return self.take(LabelPosition(box, index, tuple(anchor), leader, self.ink_under(box) > 0))

    def place(
        self, anchors: Floats, size: Point, required: bool, at_a_distance: bool = False
    ) -> LabelPosition | None:
        """Find the nearest clear spot. Failing that, a required label takes the least crowded."""
        if not self._fits(size):
            return None
        seen = [(i, point) for i, point in enumerate(anchors.tolist()) if self._in_view(*point)]
        best, least = None, math.inf
        near = _GAPS[:5] if len(seen) == 1 else _GAPS[:1]
        for gap in _GAPS if required else near:
            for rank, (index, anchor) in enumerate(seen):
                remoteness = gap + rank / 2 + (1e3 if at_a_distance and gap < 30 else 0)
                boxes = self._boxes_around(anchor, gap, size) if remoteness < least else ()
                for box, direction, ink in boxes:
                    cost = remoteness + _INK_COST * ink
                    if cost < least and (required or not ink):
                        leader = direction.leader(anchor, gap)
                        if self._is_free(box, leader):
                            best, least = LabelPosition(box, index, anchor, leader, ink > 0), cost
                            if not ink:
                                break
        if required and seen and (not best or best.covers_ink):
            best = self._search_frame(*seen[0], size, over_ink=not best) or best
        return best and self.take(best)

    def _search_frame(
        self, index: int, anchor: Point, size: Point, over_ink: bool
    ) -> LabelPosition | None:
        """The nearest clear spot of the whole frame, or with `over_ink`, the least inked."""
        spare = self._width - size[0] - 3, self._height - size[1] - 3
        corners = np.mgrid[3 : spare[0] : 6, 3 : spare[1] : 4].reshape(2, -1).T
        edges = np.clip(anchor, corners - 2, corners + size + 2)
        i, j = ((corners - _CLEARANCE) // _CELL).astype(int).T
        k, m = ((corners + size + _CLEARANCE) // _CELL + 1).astype(int).T
        sums = np.asarray(self._ink_sums)
        ink = sums[k, m] - sums[i, m] - sums[k, j] + sums[i, j]
        spots = np.flatnonzero((ink == 0) | over_ink)
        for spot in spots[np.lexsort((np.hypot(*(edges[spots] - anchor).T), ink[spots]))].tolist():
            (left, top), leader = corners[spot].tolist(), (anchor, tuple(edges[spot].tolist()))
            if self._is_free(box := (left, top, left + size[0], top + size[1]), leader):
                return LabelPosition(box, index, anchor, leader, bool(ink[spot]))
        return None

    def take(self, placement: LabelPosition) -> LabelPosition:
        left, top, right, bottom = placement.box
        self._taken.append((left - 2, top - 1, right + 2, bottom + 1))
        if placement.leader:
            self._leaders.append(placement.leader)
        return placement

    def crowding(self, box: Box) -> float:
        return self.ink_under(box) + (0 if self._is_free(box, None) else math.inf)

    def ink_under(self, box: Box) -> int:
        """How many inked cells a box touches."""
        sums = self._ink_sums
        columns, rows = sums.shape or (0, 0)
        i, k = (min(max(floor(x / _CELL), 0), columns - 2) for x in box[::2])
        j, m = (min(max(floor(y / _CELL), 0), rows - 2) for y in box[1::2])
        return sums[k + 1, m + 1] - sums[i, m + 1] - sums[k + 1, j] + sums[i, j]

    @cached_property
    def _ink_sums(self) -> memoryview:
        """A summed-area table: the count of inked cells to the left of and above each corner."""
        size = np.array((self._width, self._height))
        cells = np.zeros((size / _CELL).astype(int) + 3, dtype=np.int32)
        starts, ends = (np.minimum(np.maximum(self._ink(), 0), size) / _CELL).transpose(1, 2, 0)
        cells[tuple(_points_along(starts, ends).astype(int) + 1)] = 1
        return cells.cumsum(axis=0, out=cells).cumsum(axis=1, out=cells).data

    def _fits(self, size: Point) -> bool:
        """Whether a box fits in the frame at all, with a margin."""
        return size[0] + 6 < self._width and size[1] + 6 < self._height

    def _in_view(self, x: float, y: float) -> bool:
        return -1 <= x <= self._width + 1 and -1 <= y <= self._height + 1

    def _boxes_around(
        self, anchor: Point, gap: float, size: Point
    ) -> Iterator[tuple[Box, _Direction, int]]:
        """The boxes at a gap from an anchor that fit in the frame, with the ink under each."""
        (x, y), (width, height), sums = anchor, size, self._ink_sums
        most_left, most_top = self._width - width - 2, self._height - height - 2
        for direction in _DIRECTIONS:
            along_x, along_y, back_x, back_y = direction
            left, top = x + gap * along_x - back_x * width, y + gap * along_y - back_y * height
            if 2 <= left <= most_left and 2 <= top <= most_top:
                right, bottom = left + width, top + height
                i, j = floor((left - _CLEARANCE) / _CELL), floor(top / _CELL)
                k, m = floor((right + _CLEARANCE) / _CELL) + 1, floor(bottom / _CELL) + 1
                ink = sums[k, m] - sums[i, m] - sums[k, j] + sums[i, j]
                yield (left, top, right, bottom), direction, ink

    def _is_free(self, box: Box, leader: Leader | None) -> bool:
        left, top, right, bottom = box
        for other in self._taken:
            if left < other[2] and right > other[0] and top < other[3] and bottom > other[1]:
                return False
        return not (
            any(_crosses(other, box) for other in self._leaders)
            or (leader and any(_crosses(leader, other) for other in self._taken))
        )


def _crosses(leader: Leader, box: Box) -> bool:
    """Whether a leader crosses a box, by the separating-axis test."""
    ((x0, y0), (x1, y1)), (left, top, right, bottom) = leader, box
    if max(x0, x1) <= left or min(x0, x1) >= right or max(y0, y1) <= top or min(y0, y1) >= bottom:
        return False
    corners = ((x, y) for x in (left, right) for y in (top, bottom))
    sides = [(x - x0) * (y1 - y0) - (y - y0) * (x1 - x0) for x, y in corners]
    return min(sides) < 0 < max(sides)


def _points_along(starts: Floats, ends: Floats) -> Floats:
    """Points less than a cell apart along some segments, as rows of x and of y, in cells."""
    changes = ends - starts
    counts = (np.maximum(*np.abs(changes)) / 0.8).astype(int) + 2
    ranks = np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)
    return starts.repeat(counts, axis=1) + (changes / (counts - 1)).repeat(counts, axis=1) * ranks
