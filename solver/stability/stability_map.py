"""A map of the regions of stability over two parameters.

For each region, the part of the map that falls short of it is outlined by marching squares. An
outline's place on a side of a square is found by halving, so it is smooth however coarse the
squares are. A band that is far thinner than a square comes out whole, between two outlines. For
that, the points on each branch of a curve with a saddle have an outline of their own.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

import numpy as np
import shapely

from ..base import Floats, Progress, silent
from ..case.draft import Draft
from ..case.keys import locate
from ..case.parameters import Parameter
from ..modes.near_limit import Branch
from .regions import MapRegion, Standing

Report = Callable[[float], None]
Span = tuple[float, float]
MapPoint = tuple[int, int]
"""A point of the map, in steps of `1 / _STEPS` of each side."""

SQUARES = 6, 12, 24
"""The number of squares along each side, in the first rough map and in the finer ones."""
_STEPS = SQUARES[-1] * 2**16
_PRECISION = {6: 96, 12: 384, 24: 768}  # an outline's, as parts of a side: in the end, a pixel
_BEND = 1 / 250  # of a side: a chord then misses the true outline by about a pixel
_EVERYWHERE = SQUARES[1]  # up to this many squares every corner is solved, in case of an island


@dataclass(frozen=True, eq=False)
class StabilityMap:
    x: Span
    y: Span
    reaching: dict[MapRegion, Any]
    """The part of the map that lies in each region or a later one: shapes in the unit square."""
    is_complete: bool
    """Whether a finer map would show nothing more."""

    def area(self, region: MapRegion) -> Any:
        """One region, as a shape in the unit square."""
        whole = self.reaching[region]
        return (
            whole.difference(self.reaching[MapRegion(region + 1)])
            if region < max(MapRegion)
            else whole
        )

    @property
    def regions(self) -> list[MapRegion]:
        return [region for region in MapRegion if self.area(region).area > 0]

    @property
    def has_a_boundary(self) -> bool:
        return len({*self.regions} - {MapRegion.UNSOLVED}) > 1

    def region_at(self, x: float, y: float) -> MapRegion:
        point = shapely.Point(np.interp(x, self.x, (0, 1)), np.interp(y, self.y, (0, 1)))
        return max(region for region in MapRegion if self.reaching[region].intersects(point))

    def values(self, points: Floats) -> Floats:
        """The values of the two parameters (SI) at some points of the unit square."""
        low, high = np.transpose((self.x, self.y))
        return low + points * (high - low)


class MapSolver:
    """Draws a map ever more finely. Each map reuses every point that the earlier ones solved."""

    def __init__(self, across: Parameter, up: Parameter, x: Span, y: Span) -> None:
        self._across, self._up, self._x, self._y = across, up, x, y
        self._base = up.set(up.value, across.set(across.value))
        self._tables = [locate(across.case, each.key, self._base)[1][:2] for each in (across, up)]
        self._lines: dict[tuple[Parameter, int], Draft] = {}
        self._known: dict[MapPoint, Standing] = {}

    def chart(self, squares: int = SQUARES[-1], progress: Progress = silent) -> StabilityMap:
        """The map on so many squares along each side, which must be one of `SQUARES`."""
        beyond = shapely.box(0, 0, _STEPS, _STEPS)
        reaching = {MapRegion.STABLE: shapely.box(0, 0, 1, 1)}
        for region in list(MapRegion)[1:]:

            def report(done: float, region: MapRegion = region) -> None:
                progress("Stability map", (region - 1 + done) / max(MapRegion))

            for branch in self._branches(region, squares, report):
                beyond = beyond.difference(_Outline(self, region, branch, squares, report).shape())
            reaching[region] = shapely.transform(beyond, lambda points: points / _STEPS).buffer(0)
        is_enough = squares >= _EVERYWHERE and all(map(_is_smooth, reaching.values()))
        return StabilityMap(self._x, self._y, reaching, is_enough or squares == SQUARES[-1])

    def standing(self, point: MapPoint, *ends: MapPoint) -> Standing:
        """Solve a point, once. That is quicker if it lies between two `ends` that are solved."""
        if point not in self._known:
            column = self._line(self._across, self._x, point[0])
            if (table := self._tables[1]) == self._tables[0]:
                draft = self._up.set(_value(self._y, point[1]), column)
            else:  # reusing each table saves reading it again
                draft = column.set(table, self._line(self._up, self._y, point[1]).get(table))
            beside = [self._known[end] for end in ends]
            self._known[point] = Standing.between(draft, *beside) if ends else Standing.of(draft)
        return self._known[point]

    def _branches(self, region: MapRegion, squares: int, report: Report) -> list[Branch | None]:
        """The branches that are outlined one by one. None stands for all of them together."""
        if region > MapRegion.UNSTABLE:
            return [None]
        steps, found = range(0, _STEPS + 1, _STEPS // min(squares, _EVERYWHERE)), set()
        for point in product(steps, steps):
            report(0.0)
            if not (standing := self.standing(point)).reaches(MapRegion.UNSTABLE):
                found.add(standing.branch)
        return [*sorted(found)] if len(found) > 1 else [None]

    def _line(self, parameter: Parameter, span: Span, step: int) -> Draft:
        """The draft of a whole row or column."""
        if (parameter, step) not in self._lines:
            self._lines[parameter, step] = parameter.set(_value(span, step), self._base)
        return self._lines[parameter, step]


def _is_smooth(shape: Any) -> bool:
    """Whether no point of an outline within the map lies far off the chord of its neighbours."""
    for ring in shapely.get_rings(shapely.get_parts(shape)):
        points = shapely.get_coordinates(ring)[:-1]
        before, after = (np.roll(points, shift, axis=0) for shift in (1, -1))
        chords: Any = shapely.linestrings(np.stack((before, after), axis=1))
        is_within = ((points > 0) & (points < 1)).all(axis=1)
        if (shapely.distance(shapely.points(points), chords)[is_within] > _BEND).any():
            return False
    return True


def _value(span: Span, step: int) -> float:
    return span[0] + (span[1] - span[0]) * step / _STEPS


@dataclass(frozen=True, eq=False)
class _Outline:
    """The part of a map that falls short of one region, on one branch or on any."""

    solver: MapSolver
    region: MapRegion
    branch: Branch | None
    squares: int
    report: Report

    def shape(self) -> Any:
        inside, side, pieces = self._corners(), _STEPS // self.squares, []
        for column, row in product(range(self.squares), repeat=2):
            self.report(0.4 + 0.6 * column / self.squares)
            corners = [(column, row), (column + 1, row), (column + 1, row + 1), (column, row + 1)]
            ring = [((i * side, j * side), bool(inside[i, j])) for i, j in corners]
            if len(points := list(self._piece(ring))) > 2:
                pieces.append(shapely.Polygon(points))
        return shapely.union_all(pieces)

    def _piece(self, ring: list[tuple[MapPoint, bool]]) -> Iterator[tuple[float, float]]:
        """The corners of a square that lie inside, and the crossings of its sides between them."""
        for (here, is_in), (there, is_next_in) in pairwise([*ring, ring[0]]):
            if is_in:
                yield here
            if is_in != is_next_in:
                yield self._crossing(*((here, there) if is_in else (there, here)))

    def _corners(self) -> Floats:
        """Whether each corner is inside. In a fine map, only those beside an outline are solved."""
        count, side = self.squares + 1, _STEPS // self.squares
        stride = max(self.squares // _EVERYWHERE, 1)
        inside, is_solved = np.zeros((2, count, count), dtype=bool)
        for i, j in product(range(0, count, stride), repeat=2):
            self.report(0.4 * i / count)
            inside[i : i + stride, j : j + stride] = self._holds((i * side, j * side))
            is_solved[i, j] = True
        while True:
            around = np.pad(inside, 1, mode="edge")
            beside = around[:-2, 1:-1], around[2:, 1:-1], around[1:-1, :-2], around[1:-1, 2:]
            doubted = np.argwhere(np.any(np.not_equal(beside, inside), axis=0) & ~is_solved)
            if not len(doubted):
                return inside
            for i, j in doubted.tolist():
                self.report(0.4)
                inside[i, j], is_solved[i, j] = self._holds((i * side, j * side)), True

    def _crossing(self, inside: MapPoint, outside: MapPoint) -> tuple[float, float]:
        while (gap := abs(inside[0] - outside[0]) + abs(inside[1] - outside[1])) > 1:
            if gap * _PRECISION[self.squares] <= _STEPS and not self._hides_a_band(inside, outside):
                break
            middle = (inside[0] + outside[0]) // 2, (inside[1] + outside[1]) // 2
            is_inside = self._holds(middle, inside, outside)
            inside, outside = (middle, outside) if is_inside else (inside, middle)
        return (inside[0] + outside[0]) / 2, (inside[1] + outside[1]) / 2

    def _hides_a_band(self, inside: MapPoint, outside: MapPoint) -> bool:
        """Before a marginal point stalls or jumps lies an unstable band, however thin."""
        ends = map(self.solver.standing, (inside, outside))
        first, last = sorted(ends, key=lambda end: (end.reaches(MapRegion.UNSTABLE), end.branch))
        if self.region == MapRegion.MARGINAL or first.reaches(MapRegion.UNSTABLE):
            return False
        jumps = first.branch != last.branch and not last.reaches(MapRegion.UNSTABLE)
        return (jumps or last.reaches(MapRegion.NO_DELIVERY)) and first.region == MapRegion.MARGINAL

    def _holds(self, point: MapPoint, *ends: MapPoint) -> bool:
        standing = self.solver.standing(point, *ends)
        return not standing.reaches(self.region) and self.branch in (None, standing.branch)
