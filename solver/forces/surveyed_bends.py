"""Finding the bends of a pipe from surveyed points: its profile, or its route in plan."""

import math
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Floats, Measure, Message
from ..schema.pipe import Pipe

LEAST_ANGLE = math.radians(5)
"""The smallest turn that counts as a bend, unless the user chooses another."""
MOST_FOUND = 100
_LENGTH_GAP = 0.02  # of a pipe's span, by which a survey in plan may differ from it


class SurveyedBend(NamedTuple):
    chainage: float
    angle: float
    """How far the pipe turns (rad)."""
    elevation: float | None = None
    """Given only in a riser, where the chainage does not tell the place."""


def bends_of_profile(pipe: Pipe, least_angle: float = LEAST_ANGLE) -> list[SurveyedBend]:
    """The vertical bends of a pipe. A profile cannot show where it turns in plan."""
    if not pipe.profile:
        return []
    points = pipe.profile.array
    return _bends(points, points[:, 0], pipe, least_angle)


def bends_in_plan(
    pipe: Pipe, points: Floats, least_angle: float = LEAST_ANGLE
) -> list[SurveyedBend]:
    """The bends, with their true angles, of a route from the pipe's start to its end.

    `points` are rows of easting, northing and level (m). Without levels, the profile gives them.
    """
    is_levelled = points.shape[1] > 2
    along = points if is_levelled and not pipe.profile else points[:, :2]
    distances = np.append(0.0, np.linalg.norm(np.diff(along, axis=0), axis=1).cumsum())
    if not abs(distances[-1] / pipe.span - 1) <= _LENGTH_GAP:
        lengths = {"survey": Measure.length(distances[-1]), "span": Measure.length(pipe.span)}
        raise CaseError(Message("forces.survey_of_another_length", pipe=pipe.name, **lengths))
    chainages = pipe.chainages[0] + distances * pipe.span / distances[-1]
    if not is_levelled:
        points, chainages = _draped(pipe, points, chainages)
    return _bends(points, chainages, pipe, least_angle)


def _draped(pipe: Pipe, plan: Floats, chainages: Floats) -> tuple[Floats, Floats]:
    """The points of a plan and of the pipe's profile together, in three dimensions."""
    profile = pipe.profile.array if pipe.profile else np.column_stack((pipe.chainages, (0, 0)))
    others = np.setdiff1d(chainages, profile[:, 0])
    rows = np.vstack((profile, np.column_stack((others, np.interp(others, *profile.T)))))
    every, levels = rows[np.argsort(rows[:, 0], kind="stable")].T
    return np.column_stack([*(np.interp(every, chainages, axis) for axis in plan.T), levels]), every


def _bends(points: Floats, chainages: Floats, pipe: Pipe, least_angle: float) -> list[SurveyedBend]:
    """The sharpest corners, in order. The last column of the points is their level."""
    corners = _corners(points, pipe.diameter)
    legs = np.diff(points[corners], axis=0)
    directions = legs / np.linalg.norm(legs, axis=1, keepdims=True).clip(min=1e-12)
    angles = np.arccos((directions[:-1] * directions[1:]).sum(axis=1).clip(-1, 1))
    sharpest = np.argsort(-angles, kind="stable")[:MOST_FOUND]
    found = []
    for turn in np.sort(sharpest[angles[sharpest] >= max(least_angle - 1e-9, 1e-6)]):
        point = corners[turn + 1]
        is_in_riser = np.count_nonzero(chainages == chainages[point]) > 1
        level = float(points[point, -1]) if is_in_riser else None
        found.append(SurveyedBend(float(chainages[point]), float(angles[turn]), level))
    return found


def _corners(points: Floats, tolerance: float) -> list[int]:
    """The points that Douglas and Peucker's rule keeps, so that a survey's scatter is no bend.

    shapely has the rule too, but only in two dimensions.
    """
    kept, waiting = {0, len(points) - 1}, [(0, len(points) - 1)]
    while waiting:
        first, last = waiting.pop()
        chord, offsets = points[last] - points[first], points[first + 1 : last] - points[first]
        shares = (offsets @ chord / max(chord @ chord, 1e-12)).clip(0, 1)
        gaps = np.linalg.norm(offsets - shares[:, None] * chord, axis=1)
        if gaps.size and gaps.max() > tolerance:
            kept.add(farthest := first + 1 + int(gaps.argmax()))
            waiting += [(first, farthest), (farthest, last)]
    return sorted(kept)
