"""Clipping polylines to what is in view, and measuring along them."""

from collections.abc import Callable
from functools import lru_cache, wraps
from itertools import accumulate
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
import shapely

from ...solver.base import Floats

P = ParamSpec("P")
R = TypeVar("R")

Box = tuple[float, float, float, float]
"""The least x and y, and then the greatest."""

_FEW_VERTICES = 40  # are quicker to draw than to simplify


def remembered(
    function: Callable[Concatenate[Floats, P], R],
) -> Callable[Concatenate[Floats, P], R]:
    """Cache a function of a polyline, since a drag leaves most curves where they were."""

    @lru_cache(maxsize=32)
    def answer(content: bytes, *arguments: Any, **keywords: Any) -> R:
        return function(np.frombuffer(content).reshape(-1, 2), *arguments, **keywords)

    @wraps(function)
    def ask(polyline: Floats, /, *arguments: P.args, **keywords: P.kwargs) -> R:
        return answer(np.asarray(polyline, float).tobytes(), *arguments, **keywords)

    return ask


def clipped(polyline: Floats, box: Box, tolerance: float = 0.0) -> list[Floats]:
    """The parts of a polyline within a box, less the vertices that lie within `tolerance`."""
    if len(polyline) < 2:
        return []
    if len(polyline) <= _FEW_VERTICES and _contains(box, polyline):
        return [polyline]
    return _cut(polyline, box, tolerance)


@remembered
def _cut(polyline: Floats, box: Box, tolerance: float) -> list[Floats]:
    seen: Any = shapely.clip_by_rect(shapely.linestrings(polyline), *box)
    if tolerance:
        seen = shapely.simplify(seen, tolerance, preserve_topology=False)
    parts = [seen] if isinstance(seen, shapely.LineString) else seen.geoms
    return [points for points in map(shapely.get_coordinates, parts) if len(points)]


def runs_where(values: Floats, kept: np.ndarray) -> list[Floats]:
    """The unbroken runs of those values that are `kept`."""
    cuts = np.flatnonzero(kept[1:] != kept[:-1]) + 1
    return np.split(values, cuts)[int(not kept[0]) :: 2]


def inside(points: Floats, box: Box) -> Floats:
    if 0 < len(points) <= _FEW_VERTICES and _contains(box, points):
        return points
    return points[((points >= box[:2]) & (points <= box[2:])).all(axis=1)]


def clipped_segments(ends: Floats, box: Box, shortest: float) -> Floats:
    """Liang and Barsky's clipping, which keeps each segment's direction."""
    starts, changes = ends[:, 0], ends[:, 1] - ends[:, 0]
    long_enough = np.maximum(*np.abs(changes).T) > shortest
    if _contains(box, ends.reshape(-1, 2)):
        return ends[long_enough]
    divisors = np.where(changes == 0, 1e-30, changes)
    near, far = (box[:2] - starts) / divisors, (box[2:] - starts) / divisors
    enter = np.minimum(near, far).max(axis=1, initial=0)
    leave = np.maximum(near, far).min(axis=1, initial=1)
    parts = starts[:, None] + changes[:, None] * np.column_stack((enter, leave))[..., None]
    return parts[(enter < leave) & long_enough]


def spread(parts: list[Floats], count: int) -> Floats:
    """Evenly spaced points on the parts of a line, starting from its upper right end."""
    points = np.concatenate(parts)
    lengths = np.hypot(*(points[1:] - points[:-1]).T)
    for end in accumulate(map(len, parts[:-1])):
        lengths[end - 1] = 0  # the gap between two parts does not count
    reached = np.concatenate(([0], lengths.cumsum()))
    wanted = np.arange(count) * (reached[-1] / (count - 1))
    spots = np.array([np.interp(wanted, reached, values) for values in points.T]).T
    return spots if sum(points[0]) > sum(points[-1]) else spots[::-1]


def _contains(box: Box, points: Floats) -> bool:
    left, low, right, high = box
    xs, ys = points.T.tolist()
    return left <= min(xs) and max(xs) <= right and low <= min(ys) and max(ys) <= high
