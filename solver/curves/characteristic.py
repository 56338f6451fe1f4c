"""A device's characteristic: its curve of head against flow, which may move with time.

The flow is the outflow from the node into the device, and the head is the node's. For a device in
the line, they are the outflow from its `to` node, and the rise in head towards that node.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache, reduce
from typing import NamedTuple

import numpy as np

from ..base import Floats, limits
from .blend import Blend


class Motion(NamedTuple):
    """The state of a characteristic at some times: its shape, which is scaled and then shifted."""

    shape: Floats | float = 0.0
    flow_scale: Floats | float = 1.0
    flow_shift: Floats | float = 0.0
    head_scale: Floats | float = 1.0
    head_shift: Floats | float = 0.0


MotionOf = Callable[[Floats], Motion]


def stationary(times: Floats) -> Motion:
    return Motion()


@dataclass(frozen=True, eq=False)
class Characteristic:
    """A parametric curve of flow and head, and its motion. The parameter is called the position."""

    trace: Callable[[Floats, float], tuple[Floats, Floats]]
    """Gives the flows and heads at some positions on one shape, before scaling and shifting."""
    knots: Callable[[float], Floats]
    """Gives the positions of a polyline's vertices, from their relative spacing in the bends."""
    motion: MotionOf = stationary
    shapes: Floats = field(default_factory=lambda: np.zeros(1))
    """Rising values of `Motion.shape`, close enough for linear interpolation between them."""
    drawn: tuple[float, float] = (-np.inf, np.inf)
    """The positions beyond which the curve is an extension of what the user drew."""
    ceiling: float = np.inf
    """The greatest flow of an interpolated shape, at which it is cut off."""

    def motion_at(self, time: float) -> Motion:
        return _motion_at(self.motion, time)

    def at(self, time: float) -> Callable[[Floats], Floats]:
        """The exact curve at one instant: a function from positions to rows of flow and head."""
        return self.under(self.motion_at(time))

    def under(self, now: Motion) -> Callable[[Floats], Floats]:
        """The exact curve in one state of its motion, as `at` gives it."""

        def curve(positions: Floats) -> Floats:
            flows, heads = self.trace(positions, float(now.shape))
            points = np.empty((len(positions), 2), order="F")
            points[:, 0] = flows * now.flow_scale + now.flow_shift
            points[:, 1] = heads * now.head_scale + now.head_shift
            return points

        return curve


@lru_cache(maxsize=2 * limits.DEVICES)
def _motion_at(motion: MotionOf, time: float) -> Motion:
    terms = motion(np.array([time]))
    return Motion(*(term.item() if isinstance(term, np.ndarray) else term for term in terms))


def straight(flow: float, head: float, motion: MotionOf = stationary) -> Characteristic:
    """The line through the origin and the given point."""
    ends = np.array([0.0, 1.0])
    return Characteristic(lambda along, _: (flow * along, head * along), lambda _: ends, motion)


def square_law(head: float, motion: MotionOf, *, two_way: bool) -> Characteristic:
    """An orifice, H = head × Q|Q|. Unless it is `two_way`, it opens to air and has no backflow."""

    def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
        if two_way:
            return positions, head * positions * np.abs(positions)
        return np.maximum(positions, 0), head * positions * np.where(positions > 0, positions, 1)

    return Characteristic(trace, two_way_knots if two_way else one_way_knots, motion)


def from_blend(blend: Blend, motion: MotionOf) -> Characteristic:
    """The characteristic of a drawn curve, or of several that hold at different times."""
    bent = reduce(np.logical_or, (spline.is_curved for spline in blend.splines))
    return Characteristic(
        lambda positions, shape: blend.at(shape).at(positions),
        lambda spacing: spline_knots(bent, spacing),
        lambda times: motion(times)._replace(shape=blend.shape.at(times)),
        shapes=np.arange(len(blend.splines), dtype=float),
        drawn=max(spline.drawn for spline in blend.splines),
    )


def spline_knots(bent: Floats, spacing: float) -> Floats:
    """The positions of a spline's joints, and of more vertices within its curved pieces."""
    pieces = len(bent) - 2
    wanted = max(8 / spacing / pieces, min(0.25, 200 / pieces) / spacing, 2)
    cuts = int(wanted) if bent[1:-1].any() else 1
    before, after = (
        graded_positions(spacing, 1e7)[1:] if curved else np.ones(1) for curved in bent[[0, -1]]
    )
    return np.concatenate((-before[::-1], np.arange(pieces * cuts + 1) / cuts, pieces + after))


@cache
def graded_positions(spacing: float, reach: float = 1e3) -> Floats:
    """Positions from 0 to `reach`: even at first, then each a fraction `spacing` past the last."""
    return 0.1 * np.sinh(np.arange(0, np.arcsinh(10 * reach), spacing))


@cache
def two_way_knots(spacing: float) -> Floats:
    return np.concatenate((-graded_positions(spacing)[:0:-1], graded_positions(spacing)))


@cache
def one_way_knots(spacing: float) -> Floats:
    return np.concatenate(([-1.0], graded_positions(spacing)))
