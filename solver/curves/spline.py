"""A curve in the plane as polynomial pieces, which may fold back or run vertically."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from ..base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubic pieces joined at whole values of a parameter, the *position* along the curve.

    Piece k runs from position k to k + 1. One more piece at each end goes on for ever.
    """

    coefficients: Floats
    """By piece, then coordinate (flow, head), then rising power of the position within it."""
    drawn: tuple[float, float]
    """The positions between which the user gave the curve."""

    @classmethod
    def linear(cls, points: Floats) -> "Spline":
        pieces = np.zeros((len(points) - 1, 2, 4))
        pieces[..., 0], pieces[..., 1] = points[:-1], np.diff(points, axis=0)
        return cls._along_tangents(pieces)

    @classmethod
    def smooth(cls, points: Floats) -> "Spline":
        """Fritsch and Carlson's cubics, which never overshoot: in flow, or else in arc length."""
        from scipy.interpolate import PchipInterpolator

        steps = np.diff(points[:, 0])
        one_way = (steps > 0).all() or (steps < 0).all()
        widths = np.abs(steps) if one_way else chords(points)
        breaks = np.concatenate(([0], np.cumsum(widths)))
        if (np.diff(breaks) <= 0).any():  # points too close to tell apart
            return cls.linear(points)
        pieces = PchipInterpolator(breaks, points).c[::-1].transpose(1, 2, 0)
        return cls._along_tangents(pieces * widths[:, None, None] ** np.arange(4))

    @classmethod
    def quadratic(cls, points: Floats) -> "Spline":
        """The least-squares parabola, which goes on as itself."""
        flows, heads = points.T
        low, span = flows.min(), np.ptp(flows)
        parabola = np.linalg.lstsq(np.vander((flows - low) / span, 3, increasing=True), heads)[0]
        piece = np.array([[low, span, 0, 0], [*parabola, 0]])
        return cls(np.array([piece, piece, _stretch(piece, 1, 2)]), (0, 1))

    @classmethod
    def _along_tangents(cls, pieces: Floats) -> "Spline":
        before, after = np.zeros((2, 1, 2, 4))
        before[0, :, 0], after[0, :, 0] = pieces[0, :, 0], pieces[-1].sum(axis=1)
        before[0, :, 1] = _tangent(pieces[0], pieces[0, :, 1])
        after[0, :, 1] = _tangent(pieces[-1], pieces[-1] @ np.arange(4))
        return cls(np.concatenate((before, pieces, after)), (0, len(pieces)))

    @property
    def pieces(self) -> int:
        return len(self.coefficients) - 2

    @cached_property
    def bent(self) -> Floats:
        """For each piece, the two endless ones included, whether it is anything but straight."""
        return np.asarray(self.coefficients[..., 2:].any(axis=(1, 2)))

    def at(self, positions: Floats) -> tuple[Floats, Floats]:
        """The flows and the heads at some positions."""
        piece = np.minimum(np.maximum(np.floor(positions), -1), self.pieces)
        within = positions - np.maximum(piece, 0)
        terms = self._terms.take(piece.astype(int) + 1, axis=2)
        points = terms[0]
        for term in terms[1:]:
            points = points * within + term
        return points[0], points[1]

    @cached_property
    def _terms(self) -> Floats:
        """By falling power, then coordinate, then piece. Straight pieces need only two."""
        powers = 4 if self.bent.any() else 2
        return np.ascontiguousarray(self.coefficients[..., powers - 1 :: -1].T)

    def cut(self, breaks: Floats) -> Floats:
        """The coefficients of the same curve, with new pieces that meet at the given positions."""
        spans = [(breaks[0], breaks[0] + 1, breaks[0] - 0.5)]
        spans += [(start, end, (start + end) / 2) for start, end in pairwise(breaks)]
        spans += [(breaks[-1], breaks[-1] + 1, breaks[-1] + 0.5)]
        pieces = []
        for start, end, inside in spans:
            piece = int(np.clip(np.floor(inside), -1, self.pieces))
            origin = max(piece, 0)
            pieces.append(_stretch(self.coefficients[piece + 1], start - origin, end - origin))
        return np.array(pieces)

    def without_reverse_flow(self) -> "Spline":
        """The curve behind a check valve: from zero flow it rises vertically."""
        zero = self._last_zero_flow()
        kept = min(max(int(np.floor(zero + 1e-9)) + 1, 0), self.pieces + 1)
        if kept > self.pieces:
            raise ValueError("the curve has no forward flow. Draw it for positive flows.")
        shut, first = self.cut(np.array([zero, kept]))[:2]
        first[0, 0] = 0
        shut[:] = 0
        low, high = map(int, self.drawn)
        shut[1, :2] = first[1, 0], -(np.abs(self.coefficients[low + 1 : high + 2, 1, 0]).max() or 1)
        pieces = np.concatenate(([shut, first], self.coefficients[kept + 1 :]))
        return Spline(pieces, (low + 1 - kept if zero < low - 1e-9 else -np.inf, high + 1 - kept))

    def _last_zero_flow(self) -> float:
        flows = self.coefficients[:, 0]
        piece = np.flatnonzero(flows[1:, 0] <= 0).max(initial=-1)
        if piece < 0 and flows[0, 1] <= 0:
            raise ValueError("the curve never reaches zero flow. Draw it from the shut-off head.")
        if piece < 0:
            return -flows[0, 0] / flows[0, 1]
        if flows[piece + 1, 0] == 0 or piece == self.pieces:
            return float(piece)
        from scipy.optimize import brentq

        flow = Polynomial(flows[piece + 1])
        return piece + (brentq(flow, 0, 1, xtol=1e-15) if flow(1) > 0 else 1.0)  # type: ignore


def chords(points: Floats) -> Floats:
    """The distances between neighbouring points, with each coordinate scaled by its range."""
    spans = np.ptp(points, axis=0)
    return np.hypot(*(np.diff(points, axis=0) / np.where(spans > 0, spans, 1)).T)


def _tangent(piece: Floats, derivative: Floats) -> Floats:
    """The direction at the end of a piece: its chord's, where the derivative vanishes."""
    chord = piece[:, 1:].sum(axis=1)
    derivative = np.where(np.abs(derivative) > 1e-9 * np.abs(chord), derivative, 0)
    return derivative if derivative.any() else chord


def _stretch(piece: Floats, start: float, end: float) -> Floats:
    """A cubic's stretch from `start` to `end`, as a cubic that runs from 0 to 1."""
    a, w = start, end - start
    substitution = [
        [1, 0, 0, 0],
        [a, w, 0, 0],
        [a**2, 2 * a * w, w**2, 0],
        [a**3, 3 * a**2 * w, 3 * a * w**2, w**3],
    ]
    return piece @ np.array(substitution)
