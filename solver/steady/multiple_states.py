"""Every steady state of a network in which some characteristic folds back, as a humped pump's does.

Each folding device is held at some points of its curve in turn. The rest of the network is then
passive, and its one state is a guess from which Newton's method sets out. A *seed* is such a
point's position, and the two ends of the stretch of curve on which it is kept.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base import Floats
from ..network.model import Network
from .device_polyline import Outline
from .equations import Balance
from .first_guess import passive_states
from .newton import newton_states
from .state import SteadyState, distinct

_WORK = 25_000  # guesses × unknowns
_REACH = 1e7  # m; no state lies farther from the drawn curve than this
_SEEDS = 20  # on one of several devices
_SHARES = (0.5,), (0.1, 0.9), (0.3, 0.7), (0.02, 0.2, 0.4, 0.6, 0.8, 0.98)  # of a stretch
_ROUNDS = 3
_ANYWHERE = -np.inf, np.inf


@dataclass(frozen=True)
class Folds:
    network: Network
    outlines: Sequence[Outline]

    def states(self, known: list[SteadyState], far: bool) -> list[SteadyState]:
        """The `known` states and all others. Those on a curve's far extension only if `far`."""
        if len(self._folding) == 1:
            return distinct(known + self._states_from(self._crossings(far)[:, None]))
        choices = [_seeds(self.outlines[index], far) for index in self._folding]
        first = self._states_from(_combinations(choices, self._most_guesses))
        found = fresh = distinct(known + first)
        for _ in range(_ROUNDS):
            seeds = self._neighbours(fresh, choices)[: self._most_guesses]
            more = distinct(found + self._states_from(seeds))
            found, fresh = more, more[len(found) :]
        return found

    def _neighbours(self, states: Sequence[SteadyState], choices: Sequence[Floats]) -> Floats:
        """Seeds that repeat each state, but with one device elsewhere on its curve."""
        neighbours = []
        for state, (index, seeds) in itertools.product(states, enumerate(choices)):
            same = [(position, *_ANYWHERE) for position in state.positions[self._folding]]
            neighbours += [[*same[:index], seed, *same[index + 1 :]] for seed in seeds]
        return np.array(neighbours)

    def with_shut_heads_set(self, state: SteadyState) -> list[SteadyState]:
        """The state with the same flows, and the heads behind shut devices set by a leak."""
        lines, held = [outline.passive for outline in self.outlines], {}
        for index in self._folding:
            if shut := self.outlines[index].shut_stretch(state.positions[index]):
                lines[index] = shut
            else:
                held[index] = self._intercepts(index, state.positions[index, None])
        guess, _ = passive_states(self.network, lines, held)
        guess.positions[:, list(held)] = state.positions[list(held)]
        return newton_states(self.network, guess)

    @cached_property
    def _folding(self) -> list[int]:
        return [index for index, outline in enumerate(self.outlines) if outline.folds]

    @cached_property
    def _most_guesses(self) -> int:
        return min(max(_WORK // Balance.of(self.network).size, 12), _SEEDS**2)

    def _states_from(self, seeds: Floats) -> list[SteadyState]:
        """The states that some seeds lead to. The seeds are by guess, then by folding device."""
        if not len(seeds):
            return []
        held = {i: self._intercepts(i, seeds[:, n, 0]) for n, i in enumerate(self._folding)}
        guess, _ = passive_states(self.network, [o.passive for o in self.outlines], held)
        low, high = (np.full(guess.positions.shape, end) for end in _ANYWHERE)
        for column, values in enumerate((guess.positions, low, high)):
            values[:, self._folding] = seeds[..., column]
        return distinct(newton_states(self.network, guess, (low, high)))

    def _intercepts(self, index: int, positions: Floats) -> Floats:
        outflows, heads = self.network.elements[index].resting_curve(positions).T
        return heads - outflows * self.network.impedance

    def _crossings(self, far: bool) -> Floats:
        """Seeds where the one folding curve meets the system curve, or passes close to it.

        The rest of the network meets each line of constant head - flow once, so it has one value of
        head + flow there.
        """
        (index,) = self._folding
        outline = self.outlines[index]
        positions, flows, heads = outline.leaking(outline.exact if far else outline.likely)
        intercepts = heads - flows
        near = np.abs(intercepts - np.median(intercepts)) < _REACH
        positions, intercepts, sums = positions[near], intercepts[near], (heads + flows)[near]
        samples = np.quantile(intercepts, np.linspace(0, 1, min(self._most_guesses, 100)))
        lines = [outline.passive for outline in self.outlines]
        _, taken = passive_states(self.network, lines, {index: samples})
        gaps = sums - np.interp(intercepts, samples, samples + 2 * taken[:, index])

        before = np.flatnonzero((gaps[:-1] > 0) != (gaps[1:] > 0))
        crossings = before + gaps[before] / (gaps[before] - gaps[before + 1])
        sizes = np.abs(gaps)
        dips = 1 + np.flatnonzero((sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] < sizes[2:]))
        dips = np.setdiff1d(dips, (before, before + 1))
        dips = dips[np.argsort(sizes[dips])[:2]]
        places = np.concatenate((crossings, dips - 1, dips + 1))
        seeds = np.interp(places, np.arange(len(positions)), positions)
        return np.column_stack((seeds, np.full((len(seeds), 2), _ANYWHERE)))


def _seeds(outline: Outline, far: bool) -> Floats:
    """Seeds on each monotonic stretch of a curve, the most promising first.

    Each stretch is halved, the longest first. It is then cut finer, and one that is not passive
    before the others.
    """
    positions, flows, heads = outline.exact if far else outline.likely
    drawn = outline.element.characteristic.drawn
    directions = np.sign(np.diff(flows).round(9)) + 3 * np.sign(np.diff(heads))
    turns = [0, *(1 + np.flatnonzero(np.diff(directions))), len(directions)]
    first, last = (max(drawn[0], 0), drawn[1]) if np.isfinite(drawn[1]) else (0, 3)
    margin, rows = 0.3 * (last - first), []
    for start, end in itertools.pairwise(turns):
        is_passive = (flows[end] - flows[start]) * (heads[end] - heads[start]) >= 0
        low, high = positions[max(start - 1, 0)], positions[min(end + 1, len(directions))]
        left = max(positions[start], min(first, positions[end]) - margin)
        right = min(positions[end], max(last, positions[start]) + margin)
        is_shut = abs(flows[end] - flows[start]) < 1e-6
        for level, shares in enumerate(_SHARES[:1] if is_shut else _SHARES):
            rank = level + 1.5 * is_passive if level else 1 / (2 + right - left)
            rows += [(rank, left + share * (right - left), low, high) for share in shares]
        distant = [at for at in (left - 15 * margin, right + 15 * margin) if low < at < high]
        rows += [(3, at, low, high) for at in distant]
    return np.array(sorted(rows))[:_SEEDS, 1:]


def _combinations(choices: list[Floats], most: int) -> Floats:
    """Combinations of seeds, one for each device.

    If there are too many, it gives those in which all devices are alike, and a fixed random sample.
    """
    each = max(round(most ** (1 / len(choices))), 5)
    counts = np.array([min(len(seeds), each) for seeds in choices])
    if math.prod(counts.tolist()) <= 2 * most:
        picks = np.array(list(itertools.product(*map(range, counts))))
    else:
        alike = np.arange(each)[:, None] % counts
        sample = np.random.default_rng(0).integers(counts, size=(most, len(counts)))
        picks = np.vstack((alike, sample))
    return np.stack([seeds[pick] for seeds, pick in zip(choices, picks.T, strict=True)], axis=1)
