"""Following a printed curve from a click, through whatever crosses or interrupts it.

The curve is tracked from column to column as a radar tracks an aircraft. A Kalman filter predicts
its height from its slope and its curvature so far. Ink of the right colour and thickness near that
prediction counts for the track, and bare paper against it. Where the ink leaves a doubt, several
tracks go on side by side, and in the end the one with the most evidence wins.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PchipInterpolator, make_smoothing_spline

from ...solver.base import Floats
from .ink import Crossings, Ink, Seed

_STEP = 2  # pixels from one column to the next
_TRACKS = 24
_SCATTER = 0.7  # pixels, of a level line's middle
_JERK = 60.0  # how freely the curvature changes, in a picture of width 1
_BARE_PAPER, _HIDDEN = -0.3, -0.03  # the evidence of a column, where a perfect match gives 1
_OVERLOOKING = 8.0  # the cost of passing over a perfect match
_LONGEST_GAP = 0.09  # of the picture's width, counting what is hidden as a third
_SHORTEST = 0.04  # of the picture's width
_TOLERANCE = 0.0006  # of the picture's width, between the line and the curve through its points
_FEWEST_POINTS, _MOST_POINTS = 5, 25


class Tracks(NamedTuple):
    """Rival guesses at a line, each with an entry in every array."""

    states: Floats
    """The height, the slope and the curvature."""
    covariances: Floats
    evidence: Floats
    gaps: Floats
    """The pixels since the line was last seen."""


def follow(ink: Ink, click: Floats, reach: float) -> Floats | None:
    """A few points, from left to right, whose smooth curve is the line within reach of a click."""
    if not (seed := ink.seed(click, reach)):
        return None
    columns = np.arange(round(seed.point[0]) % _STEP, ink.width, _STEP)
    crossings = ink.crossings(seed.colour, columns)
    start = int(np.abs(columns - seed.point[0]).argmin())
    if not (thickness := _thickness(seed, columns, crossings, start)):
        return None
    hidden = ink.darkness[:, columns] > 0.4 * seed.colour.max()
    seen = np.full(len(columns), np.nan)
    for way in (1, -1):
        ahead = slice(start, None, way)
        state = np.array((seed.point[1], way * seed.slope, 0))
        seen[ahead] = _track(state, thickness, crossings[ahead], hidden.T[ahead], ink.width)
    points = np.column_stack((columns, seen))[np.isfinite(seen)]
    if len(points) < 10 or np.ptp(points[:, 0]) < _SHORTEST * ink.width:
        return None
    return _few_points(points, ink.width)


def _thickness(seed: Seed, columns: NDArray[np.intp], crossings: list[Crossings], at: int) -> float:
    """The line's usual thickness (pixels) about its seed, or 0 if it is not seen there."""
    stretch, heights = np.hypot(1, seed.slope), []
    for index in range(max(at - 20, 0), min(at + 21, len(columns))):
        expected = seed.point[1] + seed.slope * (columns[index] - seed.point[0])
        is_near = np.abs(crossings[index].middles - expected) < 2.5 * stretch
        heights += crossings[index].heights[is_near].tolist()
    return float(np.median(heights) / stretch) if len(heights) > 3 else 0.0


def _track(
    state: Floats,
    thickness: float,
    crossings: list[Crossings],
    hidden: NDArray[np.bool_],
    width: int,
) -> Floats:
    """The height of the line in each column ahead, or NaN where it is not seen."""
    d = _STEP
    advance = np.array([(1, d, d * d / 2), (0, 1, d), (0, 0, 1)])
    drift = np.diag((0.002, 0.002 / width, _JERK / width**3)) * d
    spread = np.diag((2.0, 0.05, 5 / width)) ** 2 * (1 + state[1] ** 2) ** 2
    tracks = Tracks(state[None], spread[None], np.zeros(1), np.zeros(1))
    history, best = [], (0.0, -1, 0)
    for column, (lines, is_hidden) in enumerate(zip(crossings, hidden, strict=True)):
        tracks, parents, seen = _next_tracks(tracks, thickness, lines, is_hidden, width)
        if not len(parents):
            break
        history.append((parents, seen))
        best = max(best, (float(tracks.evidence[0]), column, 0))
        steepness = (1 + tracks.states[:, 1, None, None] ** 2) ** 2
        covariances = advance @ tracks.covariances @ advance.T + drift * steepness
        tracks = tracks._replace(states=tracks.states @ advance.T, covariances=covariances)
    heights, (_, last, index) = np.full(len(crossings), np.nan), best
    for column in range(last, -1, -1):
        parents, seen = history[column]
        heights[column], index = seen[index], parents[index]
    return heights


def _next_tracks(
    tracks: Tracks, thickness: float, lines: Crossings, is_hidden: NDArray[np.bool_], width: int
) -> tuple[Tracks, NDArray[np.intp], Floats]:
    """Let each track take each line near it, or none, and keep the likeliest, best first.

    Also gives the track from which each stems, and the height of the line that it took.
    """
    states, covariances, evidence, gaps = tracks
    stretch = np.hypot(1, states[:, 1])
    scatter = (_SCATTER * stretch) ** 2
    variance = covariances[:, 0, 0] + scatter
    misses = lines.middles - states[:, :1]
    surprise = misses**2 / variance[:, None] + np.log(variance / scatter)[:, None]
    unlikeness = (np.log(lines.heights / (thickness * stretch[:, None])) / 0.4) ** 2
    rewards = 1 - 0.25 * surprise - 0.5 * unlikeness
    takers, taken = np.nonzero(rewards > -1.5)
    gains = covariances[takers, 0] / variance[takers, None]

    is_covered = is_hidden[np.clip(states[:, 0].round().astype(int), 0, len(is_hidden) - 1)]
    overlooked = _OVERLOOKING * rewards.max(axis=1, initial=0)  # or a track could coast to another
    passing = Tracks(
        states,
        covariances,
        evidence + np.where(is_covered, _HIDDEN, _BARE_PAPER) - overlooked,
        gaps + np.where(is_covered, _STEP / 3, _STEP),
    )
    taking = Tracks(
        states[takers] + gains * misses[takers, taken, None],
        covariances[takers] - gains[:, :, None] * covariances[takers, None, 0],
        evidence[takers] + rewards[takers, taken],
        np.maximum(gaps[takers] - 4 * _STEP, 0),
    )
    every = Tracks(*map(np.concatenate, zip(passing, taking, strict=True)))
    order = np.argsort(-every.evidence)
    order = order[every.gaps[order] < _LONGEST_GAP * width]
    cells = np.round(every.states[order, :2] / (1.5, 0.03)) @ (1, 1e5)  # one track for each
    kept = order[np.sort(np.unique(cells, return_index=True)[1])[:_TRACKS]]
    parents = np.concatenate((np.arange(len(states)), takers))
    seen = np.concatenate((np.full(len(states), np.nan), lines.middles[taken]))
    return Tracks(*(values[kept] for values in every)), parents[kept], seen[kept]


def _few_points(seen: Floats, width: int) -> Floats:
    """Smooth what was seen, and keep as few points as a monotone cubic needs to follow it."""
    stiffness = (width / 150) ** 4 / _STEP
    x = np.linspace(seen[0, 0], seen[-1, 0], 241)
    y = make_smoothing_spline(*seen.T, lam=stiffness)(x)
    allowed = _TOLERANCE * width * np.hypot(1, np.gradient(y, x))
    kept = np.linspace(0, len(x) - 1, _FEWEST_POINTS).astype(int)
    while len(kept) < _MOST_POINTS:
        errors = np.abs(PchipInterpolator(x[kept], y[kept])(x) - y) / allowed
        if errors.max() < 1:
            break
        kept = np.union1d(kept, [errors.argmax()])
    return np.column_stack((x, y))[kept]
