"""Miner's sum along a pipe, from the cycles of pressure that one recurring event brings."""

import math
from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np
import rainflow

from ..base import Floats, units
from ..case.model import Case
from ..network.history import History
from ..results.ringing import crossing_samples, decay, heads_inside, late_quarters
from ..results.runs import Runs
from ..schema.pipe import Pipe
from ..schema.strength import FATIGUE_CYCLES

_DAY = units.LIFETIME.units["day"]
_POINTS = 48  # at which cycles are counted, in all pipes together
_RESOLUTION = 1e-5  # of a history's range. Lesser ripples are not counted
_LEAST_DECAY = 0.01  # from one quarter of a long run to the next. With less, it never dies away
_NEGLIGIBLE = 0.01  # of the sum, or of the sum allowed
_CYCLES = 60  # of a steady pulsation, that are counted
_SPARSE = 4  # times the resolving step, between samples that still give a range within 3 %
_APART = 1e-9  # of a pipe's length, between the two sides of a device in the line


class FatigueCurve(NamedTuple):
    """One event's effect on one pipe over the whole life."""

    unit_range: float
    """The range of head (m) of which one cycle in each event would give a sum of 1."""
    exponent: float

    @classmethod
    def of(cls, case: Case, pipe: Pipe, per_day: float | None = None) -> "FatigueCurve":
        """A range of pressure ΔP has the stress amplitude σ = ΔP (DR - 1)/4.

        The wall lasts 10⁶ (S/σ)^m such cycles, for its fatigue strength S and exponent m. The
        event recurs as the case says, unless it comes so many times `per_day`.
        """
        ratio, strength, exponent = (
            pipe.dimension_ratio,
            pipe.fatigue_strength,
            pipe.fatigue_exponent,
        )
        assert ratio
        assert strength
        assert exponent
        events = (per_day or case.run.events_per_day or 1) * case.limits.life / _DAY
        amplitude = strength * (FATIGUE_CYCLES / events) ** (1 / exponent)
        return cls(4 * amplitude / (ratio - 1) / case.weight, exponent)

    def of_ranges(self, ranges: Floats) -> Floats:
        return (ranges / self.unit_range) ** self.exponent

    def of_history(self, heads: Floats) -> float:
        """The sum for the cycles and half cycles of a history, counted by rainflow."""
        cycles = np.array([cycle[:3] for cycle in rainflow.extract_cycles(_reversals(heads))])
        return float(self.of_ranges(cycles[:, 0]) @ cycles[:, 2]) if cycles.size else 0.0

    def of_loop(self, heads: Floats) -> float:
        """The sum for a history that returns to its start, so that every cycle closes."""
        peak = int(heads.argmax())
        return self.of_history(np.concatenate((heads[peak:], heads[: peak + 1])))


class Damage(NamedTuple):
    """One event's share of the fatigue of one whole pipe."""

    curve: FatigueCurve
    places: Floats
    """Fractions of the pipe's length."""
    sums: Floats
    highest: Floats
    lowest: Floats
    """The extreme heads (m) at those places."""
    lasting: Floats
    """The part of the sums that a pulsation adds. Scenarios that share it do not add it twice."""
    rings_on: bool = False
    """Whether the run's ringing never dies away, so that what follows the run is not counted."""

    @property
    def rows(self) -> tuple[Floats, Floats, Floats, Floats]:
        return self.sums, self.highest, self.lowest, self.lasting

    def at(self, places: Floats) -> "Damage":
        sums, highest, lowest, lasting = (np.interp(places, self.places, row) for row in self.rows)
        return Damage(self.curve, places, sums, highest, lowest, lasting, self.rings_on)


def damage_by_pipe(runs: Runs) -> dict[str, Damage]:
    """The damage to each pipe that has a wall and a fatigue curve, by its name in the case file."""
    tiring = [(n, p) for n, p in enumerate(runs.case.liquid_pipes) if p.can_tire and p.wall]
    per_second = _POINTS / (sum(pipe.travel_time for _, pipe in tiring) or 1)
    stretches: dict[str, list[tuple[float, Damage]]] = {}
    for index, pipe in tiring:
        damage = _in_stretch(runs, index, max(math.ceil(per_second * pipe.travel_time), 2))
        stretches.setdefault(pipe.whole, []).append((pipe.length, damage))
    return {name: _end_to_end(*zip(*own, strict=True)) for name, own in stretches.items()}


def on_common_places(damages: Iterable[Damage]) -> list[Damage]:
    """The damage of several events to one pipe, at every place that any of them has."""
    damages = list(damages)
    places = np.unique(np.concatenate([damage.places for damage in damages]))
    return [damage.at(places) for damage in damages]


def if_they_alternate(damages: Sequence[Damage]) -> Floats:
    """What the sum gains at each place if two events take turns, as a pump's start and stop do.

    The peak of the one and the trough of the other then make one cycle, which is greater than
    that of either. The rarer of the two says how often.
    """
    gain = np.zeros(len(damages[0].places))
    for first, second in permutations(damages, 2):
        curve = max(first.curve, second.curve)
        together = first.highest - second.lowest, (second.highest - first.lowest)
        apart = first.highest - first.lowest, second.highest - second.lowest
        sums = [
            curve.of_ranges(np.array(pair).clip(min=0)).sum(axis=0) for pair in (together, apart)
        ]
        gain = np.maximum(gain, sums[0] - sums[1])
    return gain


def _in_stretch(runs: Runs, index: int, reaches: int) -> Damage:
    """The run's own cycles, then those of the coarser run that follows on, and then the rest."""
    curve = FatigueCurve.of(runs.case, runs.case.liquid_pipes[index])
    places, heads = _histories(runs.runs[-1], index, reaches)
    recurs = bool(runs.case.run.events_per_day)
    sums = np.array([curve.of_loop(row) if recurs else 0.0 for row in heads])
    counted = Damage(curve, places, sums, heads.max(axis=1), heads.min(axis=1), 0 * sums)
    if runs.steady.network.pulsations:
        lasting = np.interp(places, *_of_pulsation(runs, index, reaches))
        return counted._replace(sums=sums + lasting, lasting=lasting)
    if not (runs.duration_check and (ringing := runs.duration_check.ringing)):
        return counted
    since = ringing.last_operation
    loss, window = decay(ringing, index, since), late_quarters(ringing, since)[1]
    far, heads = _histories(ringing, index, reaches)
    last = np.array([curve.of_history(row[window.start - window.stop :]) for row in heads])
    quarter = (window.stop - window.start) * (ringing.times[1] - ringing.times[0])
    before_the_next = _DAY / (runs.case.run.events_per_day or 1) / quarter
    to_come = last * min(_quarters_to_come(loss, curve.exponent), before_the_next)
    is_slight = to_come.max() <= _NEGLIGIBLE * max(sums.max(), runs.case.limits.fatigue_sum)
    if loss < _LEAST_DECAY and not is_slight:
        return counted._replace(rings_on=True)
    end = int(ringing.times.searchsorted(runs.runs[-1].times[-1], "right"))
    both = [(curve.of_loop(row), curve.of_loop(row[:end])) for row in heads]
    whole, early = (np.interp(places, far, each) for each in np.transpose(both))
    rest = (whole - early).clip(min=0) + np.interp(places, far, to_come)
    return counted._replace(sums=np.maximum(sums, early) + rest)


def _of_pulsation(runs: Runs, index: int, reaches: int) -> tuple[Floats, Floats]:
    """Places, and the sum at each if the last cycles of the swing go on for the whole life."""
    case, run, network = runs.case, _steadiest(runs), runs.steady.network
    slowest = min(schedule.harmonics[0].frequency for _, schedule in network.pulsations)
    cycles = min(max(math.floor(slowest * (run.times[-1] - run.last_operation) / 4), 1), _CYCLES)
    count, end = round(cycles / slowest / run.times[1]) + 1, -crossing_samples(run, index)
    acting = _DAY * min((case.run.hours_per_day or 24) / 24, 1)
    curve = FatigueCurve.of(case, case.liquid_pipes[index], acting * slowest / cycles)
    places, heads = _histories(run, index, reaches)
    last = heads[:, end - count : end] if len(run.times) + end > 1 else heads
    return places, np.array([curve.of_loop(row) for row in last])


def misses_pulses(runs: Runs) -> bool:
    """Whether the history that was kept has too few instants to count a pulsation's cycles."""
    return _steadiest(runs).times[1] > _SPARSE * runs.steady.network.resolving_step


def _steadiest(runs: Runs) -> History:
    """A run of an open duration ends steady. For one that is given, the look ahead does."""
    ahead = runs.duration_check and runs.duration_check.ringing
    return ahead if ahead and runs.case.run.duration else runs.runs[-1]


def _quarters_to_come(loss: float, exponent: float) -> float:
    """The damage of all the ringing that is left, over that of a run's last quarter.

    Friction that goes as the square of the flow damps most slowly: after n more quarters the
    amplitude is 1/(1 + n × loss) of the last one's. The sum over n is taken as an integral from ½.
    """
    if loss < _LEAST_DECAY or exponent <= 1:
        return math.inf
    return (1 + loss / 2) ** (1 - exponent) / ((exponent - 1) * loss)


def _histories(run: History, pipe: int, reaches: int) -> tuple[Floats, Floats]:
    """Places at the ends of about so many reaches of a pipe, and the head's history at each."""
    lag = crossing_samples(run, pipe)
    points = np.unique(np.rint(np.linspace(0, lag, reaches + 1)).astype(int))
    conduit, inner = run.network.pipes[pipe], heads_inside(run, pipe, points.tolist())
    heads = np.pad(inner, ((0, 0), (0, len(run.times) - inner.shape[1])), "edge")
    heads[[0, -1]] = run.heads[[conduit.start, conduit.end]]
    return points / lag, heads


def _end_to_end(lengths: Sequence[float], stretches: Sequence[Damage]) -> Damage:
    ends = np.cumsum((0, *lengths)) / sum(lengths)
    starts = ends[:-1] + _APART * (ends[:-1] > 0)
    spans = zip(stretches, starts, (*ends[1:-1], 1.0), strict=True)
    places = np.concatenate([np.interp(own.places, (0, 1), span) for own, *span in spans])
    sums, highest, lowest, lasting = np.hstack([own.rows for own in stretches])
    rings_on = any(own.rings_on for own in stretches)
    return Damage(stretches[0].curve, places, sums, highest, lowest, lasting, rings_on)


def _reversals(heads: Floats) -> list[float]:
    """The peaks and troughs of a history, with its two ends. Only these bear on the count."""
    levels = np.rint(heads / (_RESOLUTION * np.ptp(heads) + 1e-9))
    moves = np.flatnonzero(np.diff(levels))
    turns = moves[1:][np.diff(np.sign(levels[moves + 1] - levels[moves])) != 0]
    return heads[[0, *turns, -1]].tolist()
