"""Taking the hand's tremor out of a freehand stroke. Everything here is in pixels."""

from itertools import pairwise

import numpy as np
import shapely

from ...solver.base import Floats
from ...solver.schema.curve import Curve

_MOST_HANDLES = 10
_STRIDE = 8.0  # the hand has moved on, and is not just trembling
_HOOK = 14.0  # the longest flick as the button goes down or comes up
_TREMOR = 3.0  # the most by which a steadied stroke may leave the hand's mean path
_CLOSE = 1.5  # a curve that is this near the steadied stroke needs no more handles
_SAMPLES = 161


def as_curve(stroke: Floats) -> Floats:
    """The few points through which a smooth curve follows a stroke. A summit is one of them."""
    path = _steadied(stroke)
    path = path if path[0, 0] <= path[-1, 0] else path[::-1]
    return path[_handles(path, "smooth", _CLOSE)]


def as_polyline(stroke: Floats) -> Floats:
    """The few corners between which straight lines follow a stroke."""
    path = _mean_path(*_evenly(stroke))
    rows = _handles(path, "linear", _TREMOR)
    sides = (path[start:end] for start, end in pairwise(rows))
    inner = (_sharpened(before, after) for before, after in pairwise(sides))
    return np.array([path[0], *inner, path[-1]])


def as_law(stroke: Floats) -> Floats:
    """A polyline from left to right, which holds level wherever the hand only wavered."""
    if stroke[0, 0] > stroke[-1, 0] + _HOOK:  # an upright stroke keeps the order of its ends
        stroke = stroke[::-1]
    corners = as_polyline(_without_slips(stroke))
    corners[:, 0].sort()
    for before, corner in pairwise(corners):
        if abs(corner[1] - before[1]) < 1.5 * _TREMOR:
            corner[1] = before[1]
    moves = np.diff(corners[:, 1]) != 0
    return corners[np.r_[True, moves[:-1] | moves[1:], True]]


def _without_slips(stroke: Floats) -> Floats:
    """Bridge each place where the hand slipped back, over a few times the width of the slip."""
    slips = np.maximum.accumulate(stroke[:, 0]) - stroke[:, 0]
    places, slips = stroke[slips > _TREMOR], slips[slips > _TREMOR]
    is_kept = (np.hypot(*(stroke[:, None] - places).T) > 3 * slips[:, None]).all(axis=0)
    is_kept[[0, -1]] = True
    return stroke[is_kept]


def _handles(path: Floats, shape: str, tolerance: float) -> list[int]:
    """The rows of a path's ends and turns, and of as many more as a curve of that shape needs."""
    turns = sorted({*_turns(path[:, 0]), *_turns(path[:, 1])})
    kept = sorted({0, len(path) - 1, *turns[: _MOST_HANDLES - 2]})
    while len(kept) < _MOST_HANDLES:
        spline = Curve(tuple(map(tuple, path[kept].tolist())), shape).spline
        curve = shapely.linestrings(*spline.at(np.arange(20 * spline.pieces + 1) / 20))
        gaps = shapely.distance(curve, shapely.points(path))
        if gaps.max() <= tolerance:
            break
        kept = sorted({*kept, int(gaps.argmax())})
    return kept


def _steadied(stroke: Floats) -> Floats:
    """The smoothest path that stays with the hand's mean path, so that a sharp bend survives."""
    even, along = _evenly(stroke)
    mean_path, reach = _mean_path(even, along), along[-1] / 6
    while reach > _STRIDE:
        path = _local_parabolas(even, along, reach)
        if shapely.distance(shapely.linestrings(path), shapely.points(mean_path)).max() < _TREMOR:
            return path
        reach /= 1.3
    return mean_path


def _evenly(stroke: Floats) -> tuple[Floats, Floats]:
    """Evenly spaced points of a stroke without its hooks, and their distances along it."""
    line = shapely.LineString(_without_hook(_without_hook(_strides(stroke))[::-1])[::-1])
    along = np.linspace(0, line.length, _SAMPLES)
    return shapely.get_coordinates(shapely.line_interpolate_point(line, along)), along


def _mean_path(even: Floats, along: Floats) -> Floats:
    return _local_parabolas(even, along, max(_STRIDE, 1.5 * along[1]))


def _sharpened(before: Floats, after: Floats) -> Floats:
    """Where the straight lines of two sides meet, if that is at a corner that averaging rounded."""
    sides, corner = (before, after), after[0]
    if min(map(len, sides)) < 6:
        return corner
    middles = [side[1:-1].mean(axis=0) for side in sides]
    normals = np.array([np.linalg.eigh(np.cov(side[1:-1].T))[1][:, 0] for side in sides])
    meeting = np.linalg.lstsq(normals, (normals * middles).sum(axis=1))[0]
    return meeting if np.hypot(*(meeting - corner)) < _STRIDE else corner


def _strides(stroke: Floats) -> Floats:
    """The stroke's ends, and between them the mean of each cluster in which the hand lingered."""
    starts = [0]
    for index, point in enumerate(stroke):
        if np.hypot(*(point - stroke[starts[-1]])) > _STRIDE:
            starts.append(index)
    means = [cluster.mean(axis=0) for cluster in np.split(stroke, starts[1:])]
    return np.array([stroke[0], *means, stroke[-1]])


def _without_hook(path: Floats) -> Floats:
    """Start from the rearmost of the first points, as seen along the way that the path sets out."""
    away = np.maximum.accumulate(np.hypot(*(path - path[0]).T))
    if away[-1] < 4 * _HOOK:
        return path
    heading = path[np.searchsorted(away, 4 * _HOOK)] - path[0]
    return path[(path[away <= _HOOK] @ heading).argmin() :]


def _local_parabolas(points: Floats, along: Floats, reach: float) -> Floats:
    """Fit a parabola around each point. Unlike a moving average, that does not lower a summit."""
    offsets = (along - along[:, None]) / reach
    powers = offsets[..., None] ** np.arange(3)
    weighted = (powers * np.exp(-(offsets[..., None] ** 2) / 2)).transpose(0, 2, 1)
    return np.linalg.solve(weighted @ powers, weighted @ points)[:, 0]


def _turns(values: Floats) -> list[int]:
    """The indices of the summits and troughs that stand out from the tremor on both sides."""
    turns, extreme, direction = [], 0, 0
    for index, value in enumerate(values):
        change = value - values[extreme]
        if change * direction > 0:
            extreme = index
        elif abs(change) > _TREMOR:
            turns += [extreme] if direction else []
            extreme, direction = index, np.sign(change)
    return turns
