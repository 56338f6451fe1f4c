"""Finding the ink of one line in a picture, apart from the paper, the grid and other colours.

Places are in pixels, with the middle of the first pixel at (0, 0). The grid must be upright.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ...solver.base import Floats

_FAINTEST = 0.1  # of black. Anything fainter is noise
_LEAST_INK = 0.35  # of a line's darkness, for a pixel to be part of it
_PAPER_BLOCK = 8  # pixels. The paper is the lightest of a few such blocks
_HUE_TOLERANCE = 0.3  # radians between two colours of ink that still look alike
_SEED_LENGTH = 24  # pixels to each side, over which the line at a click is measured
_FEWEST_GRID_LINES = 8
_STEEPEST = np.radians(76)


class Seed(NamedTuple):
    """The line at a click."""

    point: Floats
    slope: float
    colour: Floats
    """How much of the red, the green and the blue of the paper it takes away."""


class Crossings(NamedTuple):
    """The lines that cross one column of pixels."""

    middles: Floats
    heights: Floats
    """The ink of each, as pixels of the followed line's own darkness."""


class Ink:
    def __init__(self, colours: NDArray[np.uint8]) -> None:
        """`colours` is indexed by row, column and red, green or blue."""
        self.absorbed = np.stack([_absorbed(colours[..., each]) for each in range(3)])
        self.darkness = self.absorbed.max(axis=0)
        self.height, self.width = self.darkness.shape

    @cached_property
    def _without_grid(self) -> Floats:
        """The darkness, less the lines that run straight across or up for a long way."""
        level = _long_runs(self.darkness, 1, self.width // 4)
        upright = _long_runs(self.darkness, 0, self.height // 10)
        level[_is_a_flat_curve(np.maximum(self.darkness - upright, 0), level)] = 0
        return np.maximum(self.darkness - np.maximum(level, upright), 0)

    def seed(self, click: Floats, reach: float) -> Seed | None:
        """The darkest short stretch of line that passes within reach of a click."""
        angles = np.linspace(-_STEEPEST, _STEEPEST, 77)[:, None, None]
        aside = np.arange(-reach, reach + 0.5)[None, :, None]
        along = np.arange(-_SEED_LENGTH, _SEED_LENGTH + 1)
        x = click[0] + along * np.cos(angles) - aside * np.sin(angles)
        y = click[1] + along * np.sin(angles) + aside * np.cos(angles)
        darkness = ndimage.map_coordinates(self._without_grid, (y, x), order=1)
        means = ndimage.gaussian_filter1d(darkness.mean(axis=2), 1.2, axis=1, mode="nearest")
        nearness = 1 - 0.5 * (aside[..., 0] / reach) ** 2
        best = np.unravel_index((means * nearness).argmax(), means.shape)
        if means[best] < 0.6 * _FAINTEST:
            return None
        inked = darkness[best] >= np.quantile(darkness[best], 0.7)
        places = y[best][inked], x[best][inked]
        colour = [np.median(ndimage.map_coordinates(own, places, order=1)) for own in self.absorbed]
        point = np.array((x[best][_SEED_LENGTH], y[best][_SEED_LENGTH]))
        return Seed(point, float(np.tan(angles[best[0], 0, 0])), np.array(colour))

    def crossings(self, colour: Floats, columns: NDArray[np.intp]) -> list[Crossings]:
        """Where lines of one colour cross some columns."""
        absorbed, darkness = self.absorbed[:, :, columns], self.darkness[:, columns]
        lengths = np.sqrt((absorbed**2).sum(axis=0)) * np.linalg.norm(colour) + 1e-6
        angles = np.arccos(np.minimum(np.tensordot(colour, absorbed, 1) / lengths, 1))
        ink = self._without_grid[:, columns] * np.exp(-((angles / _HUE_TOLERANCE) ** 4))
        mended = np.minimum(ndimage.grey_closing(ink, (7, 1)), darkness)  # where the grid was
        ink = np.pad(mended.T / colour.max(), ((0, 0), (1, 0))).ravel()
        places = np.flatnonzero(ink > _LEAST_INK)
        runs = np.cumsum(np.diff(places, prepend=-2) > 1) - 1
        heights = np.bincount(runs, ink[places])
        middles = np.bincount(runs, ink[places] * places) / heights
        owners, rows = np.divmod(middles, self.height + 1)
        cuts = np.searchsorted(owners, np.arange(1, len(columns)))
        return list(map(Crossings, np.split(rows - 1, cuts), np.split(heights, cuts)))


def _absorbed(light: NDArray[np.uint8]) -> Floats:
    """The share of the light that the ink takes, on paper that may be tinted or unevenly lit."""
    size, (height, width) = _PAPER_BLOCK, light.shape
    lightest = ndimage.maximum_filter(light[::2, ::2], size // 2)[:: size // 2, :: size // 2]
    paper = ndimage.grey_closing(lightest, 3).repeat(size, 0).repeat(size, 1)[:height, :width]
    return np.maximum(1 - light / np.maximum(paper, 32).astype(np.float32), 0)


def _long_runs(darkness: Floats, axis: int, length: int) -> Floats:
    """The lines that are at least so long, along an axis. They may be dotted, or a little askew."""
    lines = ndimage.maximum_filter1d(darkness, 3, axis=1 - axis)
    lines = ndimage.uniform_filter1d(lines, 15, axis=axis)
    lines = ndimage.minimum_filter1d(lines, length | 1, axis=axis, mode="constant")
    return ndimage.maximum_filter1d(lines, length | 1, axis=axis)


def _is_a_flat_curve(darkness: Floats, level: Floats) -> NDArray[np.bool_]:
    """Where a level line is much heavier than the usual grid line, and not all across the grid."""
    is_line = level[:, ::8] - ndimage.grey_opening(level[:, ::8], (15, 1)) > _FAINTEST / 2
    counts = np.diff(is_line, axis=0).sum(axis=0) / 2
    if counts.max() < _FEWEST_GRID_LINES:
        return np.ones(level.shape, bool)
    weights = ndimage.uniform_filter1d(ndimage.uniform_filter1d(darkness, 9, axis=0), 15, axis=1)
    usual = np.median(weights[:, ::8][is_line])
    all_across = np.quantile(weights[:, ::8][:, counts > counts.max() / 2], 0.06, axis=1)
    all_across = ndimage.maximum_filter1d(all_across, 5)
    weights = ndimage.grey_opening(weights, (1, level.shape[1] // 8 | 1))
    return weights > np.maximum(all_across, usual)[:, None] + 0.6 * usual
