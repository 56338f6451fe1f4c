"""Interpolating in time between curves that are given at several instants."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base import CaseError, Floats, Message, limits
from .schedule import Schedule
from .spline import Spline, chords


@dataclass(frozen=True, eq=False)
class Blend:
    """Splines with the same number of pieces. Each point moves straight to its counterpart."""

    splines: tuple[Spline, ...]
    shape: Schedule
    """Which spline holds at each time: 0.25 is a quarter of the way from the first to the next."""

    @property
    def coefficients(self) -> Floats:
        return np.array([spline.coefficients for spline in self.splines])

    def at(self, shape: float) -> Spline:
        whole, part = divmod(shape, 1)
        first = self.splines[int(whole)]
        if not part:
            return first
        change = self.splines[int(whole) + 1].coefficients - first.coefficients
        return Spline(first.coefficients + part * change, first.drawn)


def on_common_pieces(splines: Sequence[Spline]) -> Sequence[Spline]:
    """Cut splines into matching pieces.

    Counterparts lie at equal fractions of the curves' ranges of flow, or of their lengths if any
    curve folds back.
    """
    if len({spline.pieces for spline in splines}) == 1:
        return splines
    joints = [np.column_stack(spline.at(np.arange(spline.pieces + 1.0))) for spline in splines]
    widths = [np.diff(points[:, 0]) for points in joints]
    if any((width <= 0).any() for width in widths):
        widths = [chords(points) for points in joints]
    fractions = [np.append(0, np.cumsum(width) / width.sum()).round(9) for width in widths]
    common = np.unique(np.concatenate(fractions))
    if len(common) * len(splines) > limits.BLENDED_POINTS:
        raise CaseError(Message("points.too_many_to_blend"))
    recut = []
    for spline, fraction in zip(splines, fractions, strict=True):
        breaks = np.interp(common, fraction, np.arange(len(fraction)))
        low, high = (
            float(np.searchsorted(breaks, end - 1e-9)) if np.isfinite(end) else end
            for end in spline.drawn
        )
        recut.append(Spline(spline.cut(breaks), (low, high)))
    return recut
