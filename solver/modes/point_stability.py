"""The stability of one operating point."""

import itertools
import math
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ..base.arrays import Complexes
from ..steady import SteadyState
from .linearised import NEUTRAL, Linearised, ModesNotFound, slope_at

_MOST_CORNERS = 5
_ALIKE = 0.01  # of a growth rate: of modes that grow so nearly alike, the slowest decides
_EITHER_SIDE = np.array([-1, 1])


class Mode(NamedTuple):
    """One oscillation of the line: its period (s), and its growth rate (1/s)."""

    period: float
    growth_rate: float


class LineMode(NamedTuple):
    """Any way in which a disturbance can grow or die away."""

    kind: Literal["oscillation", "drift", "trading", "ripple"]
    """A drift does not oscillate. Trading is between parallel pumps, and never enters the pipes.
    A ripple is the limit of ever shorter waves."""
    root: complex
    """The complex frequency (1/s). A ripple has that of the shortest wave that was found."""

    @property
    def growth_rate(self) -> float:
        return self.root.real + 0.0

    @property
    def period(self) -> float | None:
        return math.tau / self.root.imag if self.kind == "oscillation" else None

    def to_dict(self) -> dict[str, object]:
        return {"kind": self.kind, "period": self.period, "growth_rate": self.growth_rate}


@dataclass(frozen=True)
class PointStability:
    state: SteadyState
    growth_rate: float
    """The growth rate (1/s) of the fastest mode, with friction distributed."""
    period: float | None
    """The period (s) of that mode. None if it does not oscillate."""
    ratio: float
    """Schnyder's factor for one round trip, with friction lumped."""
    sides: tuple[float, ...]
    """The growth rate, or at a curve's corner, that on each side, of which the worst counts."""
    modes: tuple[Mode, ...]
    """The modes that oscillate, the longest period first."""
    pumps_trade_flow: bool
    """Whether parallel pumps would at once trade flow."""
    deciding: LineMode | None
    """The mode that grows fastest, or dies slowest. None if the ends reflect nothing."""
    table: tuple[LineMode, ...]
    """That mode, the first that oscillate, and any drift that grows, by rising frequency."""
    line: Linearised = field(repr=False)
    """The linearised line of those modes: at a corner, on its worst side."""

    @property
    def per_round_trip(self) -> float:
        """The factor by which one round trip multiplies a disturbance."""
        return math.exp(min(self.growth_rate * 2 * self.state.network.crossing_time, 30))

    @property
    def word(self) -> str:
        return _word_for(self.per_round_trip)

    @property
    def deciding_number(self) -> int:
        """The number of the deciding mode in the table, from 1."""
        return self.table.index(self.deciding) + 1 if self.deciding else 1

    @property
    def lumped_word(self) -> str:
        return _word_for(abs(self.ratio))

    def to_dict(self) -> dict[str, object]:
        return {
            "flow": self.state.flow,
            "stable": self.word == "stable",
            "verdict": self.word,
            "growth_rate": self.growth_rate,
            "per_round_trip": self.per_round_trip,
            "period": self.period,
            "sides": list(self.sides),
            "lumped": {"ratio": self.ratio, "stable": self.lumped_word == "stable"},
        }


def _word_for(factor: float) -> str:
    if abs(factor - 1) < NEUTRAL:
        return "neutral"
    return "stable" if factor < 1 else "unstable"


def point_stability(state: SteadyState, modes: int = 12) -> PointStability:
    """Find the fastest growth of a disturbance, and list up to so many `modes`."""
    line = linearise(state)
    if state.network.graph.is_network and not line.is_active.any():
        line = line.take(np.zeros(1, dtype=int))
    roots = line.modes(modes)
    growths, ratios = line.growth(roots), line.lumped_ratio()
    worst, scale = int(growths.argmax()), 1 / line.round_trip
    found = _distinct(roots[worst], scale)
    oscillating = (s for s in found.tolist() if s.imag > 1e-6 * scale)
    listed = [Mode(2 * math.pi / s.imag, s.real + 0.0) for s in oscillating]

    # The harmonics of a plain pipe grow alike, and the fundamental is the one that shows.
    growth = float(growths[worst]) if abs(growths[worst]) > NEUTRAL * scale else 0.0
    close = growth - 0.1 * abs(growth) - 1e-4 * scale
    period = next((mode.period for mode in listed if mode.growth_rate >= close), None)
    if period is None and listed and not (found.real >= close).any():  # the limit is the fastest
        period = max(listed, key=lambda mode: mode.growth_rate).period
    period = None if line.pumps_trade_flow[worst] else period
    ratio = float(ratios[np.abs(ratios).argmax()])
    sides, is_trading = tuple(growths.tolist()), bool(line.pumps_trade_flow.any())
    every = [_line_mode(root, scale) for root in found.tolist()]
    deciding = _deciding(every, growth, scale, bool(line.pumps_trade_flow[worst]))
    table = [mode for mode in every if mode.kind == "drift" and mode.growth_rate > NEUTRAL * scale]
    table += [mode for mode in every if mode.kind == "oscillation"][:modes]
    table = sorted({*table, *filter(None, [deciding])}, key=_place_in_table)
    modal = tuple(listed[:modes]), is_trading, deciding, tuple(table), line.take(np.array([worst]))
    return PointStability(state, growth, period, ratio, sides, *modal)


def _line_mode(root: complex, scale: float) -> LineMode:
    if root.imag > 1e-6 * scale:
        return LineMode("oscillation", root)
    return LineMode("drift", complex(root.real))


def _place_in_table(mode: LineMode) -> tuple[bool, float, float]:
    return mode.kind == "ripple", mode.root.imag, -mode.growth_rate


def _deciding(
    modes: list[LineMode], growth: float, scale: float, is_trading: bool
) -> LineMode | None:
    """The first mode that grows about as fast as any, and on the same side of neutral."""
    if is_trading:
        return LineMode("trading", complex(growth))
    close = growth - _ALIKE * abs(growth) - 1e-4 * scale
    close = max(close, growth / 2) if growth > 0 else close
    alike = [mode for mode in modes if mode.growth_rate >= close]
    if alike or not modes:
        return next((mode for mode in alike if mode.period), next(iter(alike), None))
    return LineMode("ripple", complex(growth, modes[-1].root.imag))


def is_unstable(state: SteadyState) -> bool:
    """Whether a disturbance grows. This is quick where nothing could feed an oscillation."""
    return linearise(state).is_unstable


def grows(state: SteadyState) -> bool | None:
    """Like `is_unstable`, but None where that raises because no mode was found."""
    try:
        return is_unstable(state)
    except ModesNotFound:
        return None


@lru_cache(maxsize=8)
def linearise(state: SteadyState) -> Linearised:
    """Linearise about one state. At corners of curves, each choice of their sides is a row."""
    impedance, choices = state.network.impedance, []
    for element, position in zip(state.network.elements, state.positions.tolist(), strict=True):
        at = round(position) if abs(position - round(position)) < 3e-5 else position
        both = np.full(2, float(at))
        before, after = slope_at(element.resting_shape, both, _EITHER_SIDE).tolist()
        a, b = (complex(outflow * impedance, head) for outflow, head in (before, after))
        is_corner = abs((a.conjugate() * b).imag) > 1e-6 * abs(a) * abs(b)
        choices.append([before, after] if is_corner else [after if b else before])
    rows = np.array(list(itertools.islice(itertools.product(*choices), 2**_MOST_CORNERS)))
    return Linearised(state, rows, state.flows[None].repeat(len(rows), axis=0))


def _distinct(roots: Complexes, scale: float) -> Complexes:
    """Each root once, by rising frequency."""
    roots = roots[np.isfinite(roots)]
    roots = roots.real + 1j * np.abs(roots.imag)
    is_same = np.abs(roots[:, None] - roots) < 1e-6 * (scale + np.abs(roots))
    repeats = np.tril(is_same, -1).any(axis=1)
    return roots[~repeats][np.argsort(roots[~repeats].imag)]
