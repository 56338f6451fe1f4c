"""A piecewise cubic curve of head against flow, which may fold back or run vertically."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial

from ..base import CaseError, Floats, Message


@dataclass(frozen=True, eq=False)
class Spline:
    """Cubic pieces joined at whole values of a parameter, the *position* along the curve.

    Piece k runs from position k to k + 1. One more piece at each end extends it without limit.
    """

    coefficients: Floats
    """Indexed by piece, coordinate (flow, head), and rising power of the position in the piece."""
    drawn: tuple[float, float]
    """The positions between which the user gave the curve."""

    @classmethod
    def linear(cls, points: Floats) -> "Spline":
        pieces = np.zeros((len(points) - 1, 2, 4))
        pieces[..., 0], pieces[..., 1] = points[:-1], np.diff(points, axis=0)
        return cls._extended_along_tangents(pieces)

    @classmethod
    def smooth(cls, points: Floats) -> "Spline":
        """Fritsch and Carlson's monotone cubics, against flow, or arc length if the curve folds."""
        steps = np.diff(points[:, 0])
        one_way = (steps > 0).all() or (steps < 0).all()
        widths = np.abs(steps) if one_way else chords(points)
        if len(points) == 2 or widths.min() <= 1e-16 * widths.sum():  # too close to tell apart
            return cls.linear(points)
        rises, widths = points[1:] - points[:-1], widths[:, None]
        slopes = _monotone_slopes(rises / widths, widths)
        first, last = slopes[:-1] * widths - rises, slopes[1:] * widths - rises  # past the chord
        terms = points[:-1], rises + first, -2 * first - last, first + last
        return cls._extended_along_tangents(np.array(terms).transpose(1, 2, 0))

    @classmethod
    def quadratic(cls, points: Floats) -> "Spline":
        """The least-squares parabola, which is also its own extension."""
        flows, heads = points.T
        low, span = flows.min(), np.ptp(flows)
        parabola = np.linalg.lstsq(np.vander((flows - low) / span, 3, increasing=True), heads)[0]
        piece = np.array([[low, span, 0, 0], [*parabola, 0]])
        return cls(np.array([piece, piece, piece @ _substitution(1, 1)]), (0, 1))

    @classmethod
    def _extended_along_tangents(cls, pieces: Floats) -> "Spline":
        before, after = np.zeros((2, 1, 2, 4))
        before[0, :, 0], after[0, :, 0] = pieces[0, :, 0], pieces[-1].sum(axis=1)
        before[0, :, 1] = _tangent(pieces[0], pieces[0, :, 1])
        after[0, :, 1] = _tangent(pieces[-1], pieces[-1] @ np.arange(4))
        return cls(np.concatenate((before, pieces, after)), (0, len(pieces)))

    @property
    def pieces(self) -> int:
        return len(self.coefficients) - 2

    @cached_property
    def is_curved(self) -> Floats:
        """Whether each piece is curved, the two extensions included."""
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
        """The coefficients by falling power, coordinate and piece. Straight pieces need two."""
        powers = 4 if self.is_curved.any() else 2
        return np.ascontiguousarray(self.coefficients[..., powers - 1 :: -1].T)

    def cut(self, breaks: Floats) -> Floats:
        """The coefficients of the same curve, with new pieces that meet at the given positions."""
        at = breaks.tolist()
        spans = [(at[0], at[0] + 1, at[0] - 0.5)]
        spans += [(start, end, (start + end) / 2) for start, end in pairwise(at)]
        spans += [(at[-1], at[-1] + 1, at[-1] + 0.5)]
        rows, substitutions = [], []
        for start, end, inside in spans:
            piece = min(max(math.floor(inside), -1), self.pieces)
            rows.append(piece + 1)
            substitutions.append(_substitution(start - max(piece, 0), end - start))
        return self.coefficients[rows] @ np.array(substitutions)

    def without_reverse_flow(self) -> "Spline":
        """The curve with a check valve: at zero flow it rises vertically."""
        zero = self._last_zero_flow()
        kept = min(max(int(np.floor(zero + 1e-9)) + 1, 0), self.pieces + 1)
        if kept > self.pieces:
            raise CaseError(Message("points.no_forward_flow"))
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
            raise CaseError(Message("points.no_zero_flow"))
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


def _monotone_slopes(secants: Floats, widths: Floats) -> Floats:
    """The slope at each point: a weighted harmonic mean of the adjacent secants, or 0 at a turn.

    An end takes the slope of a parabola through three points, limited so as not to overshoot. This
    is scipy's PCHIP, which takes half a second to load.
    """
    before, after = secants[:-1], secants[1:]
    near, far = 2 * widths[1:] + widths[:-1], widths[1:] + 2 * widths[:-1]
    slopes, product = np.zeros((len(secants) + 1, 2)), before * after
    np.divide((near + far) * product, near * after + far * before, slopes[1:-1], where=product > 0)
    for end, inner in ((0, 1), (-1, -2)):
        secant, share = secants[end], widths[end] / (widths[end] + widths[inner])
        slope = secant + share * (secant - secants[inner])
        slopes[end] = np.minimum(np.abs(slope), 3 * np.abs(secant)) * np.sign(secant)
        slopes[end] *= slope * secant > 0
    return slopes


def _tangent(piece: Floats, derivative: Floats) -> Floats:
    """The direction at the end of a piece: its chord's, where the derivative vanishes."""
    chord = piece[:, 1:].sum(axis=1)
    derivative = np.where(np.abs(derivative) > 1e-9 * np.abs(chord), derivative, 0)
    return derivative if derivative.any() else chord


def _substitution(a: float, w: float) -> list[list[float]]:
    """The matrix that maps a cubic's interval from a to a + w onto that from 0 to 1."""
    return [
        [1, 0, 0, 0],
        [a, w, 0, 0],
        [a**2, 2 * a * w, w**2, 0],
        [a**3, 3 * a**2 * w, 3 * a * w**2, w**3],
    ]
