"""The places within the ranges at which a mode lies on a pulsation.

A peak of resonance is far narrower than the range of a wave speed, so no corner need come near it.
Linear theory tells which way each input moves each mode. The inputs that tune the line then move
together until a mode meets the excitation, and the others go to the end that damps it less.

A mode is given here as a share of the excitation's angular frequency, so that it is in tune when
its imaginary part is 1.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base import CaseError
from ..case.corners import Corner, InputAtEnd, at_corner
from ..case.uncertain_inputs import UncertainInput
from ..modes.point_stability import grows
from ..resonance.crossings import crossings
from ..resonance.excitations import Excitation, scheduled, steady_swings
from ..resonance.linear_line import LinearLine
from ..solving import Plan, solve
from ..solving.last_state import as_it_ends
from ..steady import nearest_state, operating_points
from ..verdict.result import Result

_WIDEST = 0.9  # the margin within which modes are sought
_NUDGE = 0.05  # of the modes' spacing, or of a range: a step after which a mode is still known
_OVERREACH = 1.5  # times the reach of a tangent, within which a mode is tried
_SLIGHT = 1e-3  # of a mode's damping
_TRIED, _KEPT = 6, 2  # of the modes that can be reached: so many are tuned, and so many then run
_SECANT_STEPS = 8
_ON_THE_PEAK = 0.05  # of a mode's half width
_WORTH = 1.02  # times the swing as entered


class _Tuning(NamedTuple):
    """The linear line at one corner."""

    corner: Corner
    line: LinearLine
    excitations: list[Excitation]

    def mode_near(self, harmonic: int, near: complex) -> complex:
        """NaN if none is found."""
        angular = math.tau * self.excitations[harmonic].frequency
        seeds = near * angular + 1j * self.line.spacing * np.array([-0.1, 0, 0.1])
        modes: list[complex] = (self.line.modes_near(seeds) / angular).tolist()
        return min(modes, key=lambda mode: abs(mode - near), default=complex(math.nan))

    @property
    def swing(self) -> float:
        return float(steady_swings(self.excitations, self.line).sum())


class _Path(NamedTuple):
    """The way from the case as entered to one mode."""

    tuning: list[InputAtEnd]
    """The ends that move the mode towards the excitation."""
    damping: list[InputAtEnd]
    """The ends that only damp it less."""
    share: float
    """How much of the way to the first ones should do."""


def resonant_corners(entered: Result, inputs: Sequence[UncertainInput]) -> list[Corner]:
    """The few with the greatest swing, at the start or after the events. Each is yet to be run."""
    if not (entered.steady.network.pulsations and inputs):
        return []
    swings: dict[Corner, float] = {}
    for is_last in (False, True)[: 1 + entered.steady.network.has_events]:
        with suppress(CaseError):
            swings |= _Tuner(entered, inputs, is_last).corners()
    return sorted(swings, key=swings.__getitem__)[-_KEPT:]


class _Tuner:
    def __init__(self, entered: Result, inputs: Sequence[UncertainInput], is_last: bool) -> None:
        self.entered, self.inputs, self.is_last = entered, inputs, is_last
        self.base = self._at()
        highest = max(each.frequency for each in self.base.excitations)
        self._nudge = _NUDGE * min(self.base.line.spacing / highest, 0.2)
        self._nudged: dict[InputAtEnd, _Tuning | None] = {}

    def corners(self) -> dict[Corner, float]:
        """Each corner that puts a mode on an excitation, or nearer to it, with its swing."""
        if grows(self.base.line.state) is not False:
            return {}
        found, tried = [], 0
        for harmonic, mode in self._modes():
            if tried < _TRIED and (path := self._path(harmonic, mode)):
                tried += 1
                with suppress(CaseError):
                    found.append(self._tuned(harmonic, mode, path))
        least = 0.0 if self.base.corner else _WORTH * self.base.swing
        return {own.corner: swing for own in found if (swing := own.swing) > least}

    def _modes(self) -> Iterator[tuple[int, complex]]:
        """The index of each harmonic with each of its modes, the gravest first."""
        found = []
        for harmonic, each in enumerate(self.base.excitations):
            as_run = each._replace(band=(each.frequency, each.frequency))
            found += [(own, harmonic) for own in crossings(as_run, self.base.line, _WIDEST)]
        for own, harmonic in sorted(found, key=lambda pair: pair[0].gravity[1:], reverse=True):
            ratio = own.frequency / own.excitation.frequency
            mode = self.base.mode_near(harmonic, ratio * complex(-(own.damping_ratio or 0), 1))
            yield from [(harmonic, mode)] * math.isfinite(abs(mode))

    def _path(self, harmonic: int, mode: complex) -> _Path | None:
        """None if the mode is out of reach."""
        tuning, damping, reach, gap = [], [], 0.0, 1 - mode.imag
        for varied in self.inputs:
            ends = (InputAtEnd(varied, end) for end in varied.ends_to_try)
            moves = {end: self._move(end, harmonic, mode) for end in ends}
            nearer = [e for e, move in moves.items() if move.imag * gap > abs(move.real * gap)]
            least = _SLIGHT * abs(mode.real)
            lighter = [e for e, move in moves.items() if move.real > max(abs(move.imag), least)]
            tuning += nearer[:1]
            damping += [] if nearer else lighter[:1]
            reach += abs(moves[nearer[0]].imag) if nearer else 0.0
        return _Path(tuning, damping, abs(gap) / reach) if abs(gap) < _OVERREACH * reach else None

    def _move(self, end: InputAtEnd, harmonic: int, mode: complex) -> complex:
        """How far an end would move a mode, along the tangent. NaN if that is not known."""
        start = end.part_way(0).level
        share = self._nudge / max(abs(end.level / start - 1) if start else 1, 1)
        if end not in self._nudged:
            self._nudged[end] = None
            with suppress(CaseError):
                self._nudged[end] = self._at(end.part_way(share))
        nudged = self._nudged[end]
        return (nudged.mode_near(harmonic, mode) - mode) / share if nudged else complex(math.nan)

    def _tuned(self, harmonic: int, mode: complex, path: _Path) -> _Tuning:
        """Find the share of the way by the secant method. It stops at the ends of the ranges."""
        before, share, there = (0.0, mode.imag - 1), min(path.share, 1.0), self.base
        for _ in range(_SECANT_STEPS):
            there = self._at(*(each.part_way(share) for each in path.tuning), *path.damping)
            found = there.mode_near(harmonic, complex(mode.real, 1))
            gap = found.imag - 1
            if not abs(gap) > _ON_THE_PEAK * abs(found.real) or gap == before[1]:
                break
            ahead = min(max(share - gap * (share - before[0]) / (gap - before[1]), 0.0), 1.0)
            if ahead == share:
                break
            before, share = (share, gap), ahead
        return there

    def _at(self, *moved: InputAtEnd) -> _Tuning:
        """An input that is not moved stays as entered, unless that lies outside its range."""
        outside = (InputAtEnd(e, "high").part_way(0) for e in self.inputs if not e.holds_entered)
        ends = {each.input: each for each in (*outside, *moved)}
        corner = Corner(tuple(ends[each] for each in self.inputs if each in ends))
        case, start = self.entered.case, self.entered.steady
        if corner:
            case = at_corner(case, corner)
            start = solve(case, Plan.steady(start)).steady
        state = nearest_state(operating_points(as_it_ends(case)), None) if self.is_last else start
        line = LinearLine(state)
        excitations = scheduled(start.network, line)
        if not excitations or (moved and len(excitations) != len(self.base.excitations)):
            raise CaseError(corner.message)  # it has other harmonics, which do not compare
        return _Tuning(corner, line, excitations)
