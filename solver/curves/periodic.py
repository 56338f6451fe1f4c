"""Schedules that repeat for ever: a sine, and the flow of a piston pump."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base import Floats
from .schedule import Schedule

_SAMPLES = 2048  # of one cycle, for its harmonics
_FAINT = 0.02  # of the strongest harmonic. A weaker one is in the run, but decides nothing
_STEPS = 48  # in a cycle of the strongest harmonic, so that a crest is missed by 0.2 % at most


class Harmonic(NamedTuple):
    order: int
    """The multiple of the schedule's own frequency."""
    frequency: float
    """In Hz."""
    amplitude: float


@dataclass(frozen=True, kw_only=True)
class Periodic(Schedule):
    """A value that swings about its mean from 0 s on, and never stops.

    Its `rows` outline the first cycle, which starts and ends at the mean.
    """

    frequency: float
    """In Hz."""

    @property
    def mean(self) -> float:
        return self.first

    @property
    def harmonics(self) -> tuple[Harmonic, ...]:
        """Those that matter, by rising frequency."""
        raise NotImplementedError

    @cached_property
    def resolving_step(self) -> float:
        """The time step (s) at which no harmonic's crest is missed by more than the strongest's."""
        strongest = max((each.amplitude for each in self.harmonics), default=0.0)
        steps = (
            math.sqrt(strongest / h.amplitude) / (_STEPS * h.frequency) for h in self.harmonics
        )
        return min(steps, default=math.inf)

    @property
    def moving_rows(self) -> tuple[tuple[float, float], ...]:
        """None, since there is no last movement: it is no manoeuvre."""
        return ()

    @cached_property
    def spans(self) -> list[tuple[float, float]]:
        """The swing is switched on at 0 s, and after that nothing new is done."""
        return [(0.0, 0.0)] * self.moves

    def moves_after(self, time: float) -> bool:
        return self.moves

    def at(self, times: Floats) -> Floats:
        return self.mean + self._swing(self.frequency * np.maximum(times, 0) % 1)

    def _swing(self, cycles: Floats) -> Floats:
        """The departure from the mean, at some fractions of a cycle."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Sine(Periodic):
    """mean + amplitude × sin(2π × frequency × t)."""

    amplitude: float

    @classmethod
    def about(cls, mean: float, amplitude: float, frequency: float) -> "Sine":
        quarters = enumerate((0, 1, 0, -1, 0))
        rows = tuple((n / (4 * frequency), mean + sign * amplitude) for n, sign in quarters)
        return cls(rows, frequency=frequency, amplitude=amplitude)

    @property
    def harmonics(self) -> tuple[Harmonic, ...]:
        return (Harmonic(1, self.frequency, self.amplitude),) * self.moves

    def _swing(self, cycles: Floats) -> Floats:
        return self.amplitude * np.sin(math.tau * cycles)


@dataclass(frozen=True, kw_only=True)
class PlungerFlow(Periodic):
    """The flow of single-acting plungers on evenly spaced cranks. `frequency` is the shaft's."""

    plungers: int
    obliquity: float
    """The crank over its connecting rod. It is negative for the suction strokes."""

    @classmethod
    def of(cls, mean: float, frequency: float, plungers: int, obliquity: float) -> "PlungerFlow":
        shares = _first_pulse(plungers, obliquity)[::16]
        times = np.linspace(0, 1 / (plungers * frequency), len(shares) + 1).tolist()
        rows = tuple(zip(times, (mean, *(mean * shares[1:]).tolist(), mean), strict=True))
        return cls(rows, frequency=frequency, plungers=plungers, obliquity=obliquity)

    @cached_property
    def harmonics(self) -> tuple[Harmonic, ...]:  # pyright: ignore[reportIncompatibleMethodOverride]
        shares = 2 / _SAMPLES * np.abs(np.fft.rfft(_first_pulse(self.plungers, self.obliquity)))[1:]
        strong = np.flatnonzero(shares >= _FAINT * shares.max()).tolist() if self.moves else []
        orders = (((index + 1) * self.plungers, float(shares[index])) for index in strong)
        return tuple(Harmonic(n, n * self.frequency, abs(self.mean) * share) for n, share in orders)

    def _swing(self, cycles: Floats) -> Floats:
        angles = math.tau * cycles + _starting_angle(self.plungers, self.obliquity)
        shares = displacement(angles, self.plungers, self.obliquity)
        return np.where(cycles > 0, self.mean * (shares - 1), 0.0)


def displacement(angles: Floats, plungers: int, obliquity: float) -> Floats:
    """The flow of all plungers over its mean, at some angles (rad) of the shaft.

    From its inner dead centre, a plunger delivers at a speed that goes as sin θ - (λ/2) sin 2θ, for
    a ratio λ of crank to connecting rod. That is the slider-crank's law to the first order in λ.
    The liquid is taken to be stiff, and the valves to act at the dead centres.

    >>> flows = displacement(np.linspace(0, math.tau, 3601), 3, 0.2)
    >>> round(float(flows.min()), 3), round(float(flows.max()), 3)
    (0.816, 1.067)
    """
    cranks = (angles + math.tau * plunger / plungers for plunger in range(plungers))
    speeds = sum(np.sin(crank).clip(min=0) * (1 - obliquity * np.cos(crank)) for crank in cranks)
    return np.asarray(speeds * math.pi / plungers)


@lru_cache(maxsize=64)
def _starting_angle(plungers: int, obliquity: float) -> float:
    """An angle at which the flow rises through its mean, so that a run starts without a jump."""
    angles = np.linspace(0, math.tau / plungers, 8 * _SAMPLES + 1)
    excess = displacement(angles, plungers, obliquity) - 1
    before = int(((excess[:-1] <= 0) & (excess[1:] > 0)).argmax())
    return float(np.interp(0, excess[before : before + 2], angles[before : before + 2]))


@lru_cache(maxsize=64)
def _first_pulse(plungers: int, obliquity: float) -> Floats:
    """Samples of the flow over its mean, from one plunger's stroke to the next one's."""
    angles = np.linspace(0, math.tau / plungers, _SAMPLES, endpoint=False)
    return displacement(angles + _starting_angle(plungers, obliquity), plungers, obliquity)
