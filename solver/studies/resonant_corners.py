"""The places within the ranges at which a mode lies on a pulsation.

A peak of resonance is far narrower than the range of a wave speed, so no corner need come near it.
Linear theory tells which way each input moves each mode. The inputs that tune the line then move
together until a mode meets the excitation, and the others go to the end that damps it less.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base import CaseError
from ..case.corners import AS_ENTERED, Corner, InputAtEnd, at_corner
from ..case.uncertain_inputs import End, UncertainInput
from ..modes.point_stability import grows
from ..resonance.crossings import crossings
from ..resonance.excitations import Excitation, scheduled, steady_swings
from ..resonance.linear_line import LinearLine, linear_line
from ..solving import Plan, solve
from ..solving.last_state import as_it_ends
from ..steady import nearest_state, operating_points
from ..verdict.result import Result

_WIDEST = 0.9  # the margin within which modes are sought
_NUDGE = 0.1  # of the modes' spacing: the most that a first step may move one, so that it is known
_TRIED, _KEPT = 6, 2  # of the modes that can be reached: so many are tuned, and so many then run
_SECANT_STEPS = 8
_ON_THE_PEAK = 0.05  # of a mode's half width
_WORTH = 1.02  # times the swing as entered


class _Tuning(NamedTuple):
    """The linear line at one corner."""

    line: LinearLine
    excitations: list[Excitation]

    def offset(self, which: int, near: complex) -> complex:
        """The mode that is nearest to `near` times an excitation's angular frequency, over that."""
        angular = math.tau * self.excitations[which].frequency
        seeds = near * angular + 1j * self.line.spacing * np.array([-1, 0, 1]) / 10
        modes = self.line.modes_near(seeds) / angular
        return complex(min(modes, key=lambda mode: abs(mode - near), default=complex(math.nan)))

    @property
    def swing(self) -> float:
        return float(steady_swings(self.excitations, self.line).sum())


def resonant_corners(entered: Result, inputs: Sequence[UncertainInput]) -> list[Corner]:
    """The few with the greatest swing, at the start or after the events. Each is yet to be run."""
    if not (entered.steady.network.pulsations and inputs):
        return []
    found: dict[Corner, float] = {}
    for is_last in (False, True)[: 1 + entered.steady.network.has_events]:
        with suppress(CaseError):
            found |= _Tuner(entered, inputs, is_last).corners()
    return sorted(found, key=found.__getitem__)[-_KEPT:]


class _Tuner:
    def __init__(self, entered: Result, inputs: Sequence[UncertainInput], is_last: bool) -> None:
        self.entered, self.inputs, self.is_last = entered, inputs, is_last
        self.base = self._at(AS_ENTERED)
        self._nudged: dict[tuple[UncertainInput, End], _Tuning | None] = {}
        highest = max(each.frequency for each in self.base.excitations)
        self._nudge = min(_NUDGE * self.base.line.spacing / highest, 0.01)

    def corners(self) -> dict[Corner, float]:
        """Each corner that puts a mode on an excitation, or nearer to it, with its swing."""
        if grows(self.base.line.state) is not False:
            return {}
        found, tried = {}, 0
        for which, mode in self._modes():
            if tried < _TRIED and (path := self._path(which, mode)):
                tried += 1
                with suppress(CaseError):
                    corner, tuning = self._tuned(which, mode, *path)
                    found[corner] = tuning.swing
        return {corner: own for corner, own in found.items() if own > _WORTH * self.base.swing}

    def _modes(self) -> Iterator[tuple[int, complex]]:
        """Each excitation's index with each mode over its frequency, the gravest first."""
        found = []
        for which, each in enumerate(self.base.excitations):
            as_run = each._replace(band=(each.frequency, each.frequency))
            near = crossings(as_run, self.base.line, _WIDEST)
            found += [
                (own.gravity[1:], which, own) for own in near if own.damping_ratio is not None
            ]
        for _, which, own in sorted(found, key=lambda row: row[0], reverse=True):
            ratio = own.frequency / own.excitation.frequency
            yield which, ratio * complex(-(own.damping_ratio or 0), 1)

    def _path(
        self, which: int, mode: complex
    ) -> tuple[list[InputAtEnd], list[InputAtEnd], float] | None:
        """The ends that move a mode towards an excitation, and those that only damp it less.

        With them comes the share of the way to the first ones that should do. It is None if the
        mode is out of reach.
        """
        tuning, damping, reach, gap = [], [], 0.0, 1 - mode.imag
        for varied in self.inputs:
            moves = {end: self._move(varied, end, which, mode) for end in varied.ends_to_try}
            moves = {end: move for end, move in moves.items() if math.isfinite(abs(move))}
            nearer = max(moves, key=lambda end: moves[end].imag * gap, default=None)
            if nearer and moves[nearer].imag * gap > abs(moves[nearer].real * gap):
                tuning.append(InputAtEnd(varied, nearer))
                reach += abs(moves[nearer].imag)
            elif lighter := [
                end
                for end in moves
                if moves[end].real > max(abs(moves[end].imag), 1e-3 * -mode.real)
            ]:
                damping.append(InputAtEnd(varied, lighter[0]))
        # The reach is that of a tangent, so it is given some room.
        return (tuning, damping, abs(gap) / reach) if abs(gap) < 1.5 * reach else None

    def _move(self, varied: UncertainInput, end: End, which: int, mode: complex) -> complex:
        """How far an end would move a mode, along the tangent at the case as entered."""
        share = self._nudge / max(
            abs(math.log(abs(varied.high / varied.low or 1) if varied.low else 1)), 1
        )
        if (varied, end) not in self._nudged:
            self._nudged[varied, end] = None
            with suppress(CaseError):
                self._nudged[varied, end] = self._at(
                    Corner((InputAtEnd(varied, end).part_way(share),))
                )
        if not (nudged := self._nudged[varied, end]):
            return complex(math.nan)
        exact = self.base.offset(which, mode)
        return (nudged.offset(which, exact) - exact) / share

    def _tuned(
        self,
        which: int,
        mode: complex,
        tuning: list[InputAtEnd],
        damping: list[InputAtEnd],
        share: float,
    ) -> tuple[Corner, _Tuning]:
        """Find the share of the way by the secant method. It stops at the ends of the ranges."""
        last_share, last_gap, share = 0.0, mode.imag - 1, min(share, 1.0)
        for step in range(_SECANT_STEPS + 1):
            corner = Corner((*(each.part_way(share) for each in tuning), *damping))
            there = self._at(corner)
            found = there.offset(which, complex(mode.real, 1))
            gap = found.imag - 1
            if (
                step == _SECANT_STEPS
                or not abs(gap) > _ON_THE_PEAK * -found.real
                or gap == last_gap
            ):
                break
            ahead = min(max(share - gap * (share - last_share) / (gap - last_gap), 0.0), 1.0)
            if ahead == share:
                break
            last_share, last_gap, share = share, gap, ahead
        return corner, there  # pyright: ignore[reportPossiblyUnboundVariable]

    def _at(self, corner: Corner) -> _Tuning:
        case, start = self.entered.case, self.entered.steady
        if corner:
            case = at_corner(case, corner)
            start = solve(case, Plan.steady(start)).steady
        state = nearest_state(operating_points(as_it_ends(case)), None) if self.is_last else start
        line = LinearLine(state) if corner or self.is_last else linear_line(state)
        excitations = scheduled(start.network, line)
        if corner and len(excitations) != len(self.base.excitations):
            raise CaseError(corner.message)  # it has other harmonics, which do not compare
        return _Tuning(line, excitations)
