"""Head and flow at any place and instant of a finished run, which has kept far fewer.

Along a characteristic, C+ = H + BQ or C- = H - BQ changes by friction alone. Each of the two that
meet at a point left one end of the pipe and will reach the other, and the run has the histories of
both ends. So a front is as sharp, and moves as evenly, in a long run as in a short one.

A cavity or a pocket of air breaks the characteristics. In a pipe that has one, the heads come from
the MOC's grade lines, and the flows from those characteristics that get past.
"""

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..base import Floats, Integers
from ..network.history import History
from .dry_lengths import DryLengths

if TYPE_CHECKING:
    from ..moc import Simulation

_PLACES, _LEAST_PLACES = 480, 5  # along all pipes together, and along each
_SENSES = 1, 1, -1, -1
_SIDES = 0, 1, 0, 1
"""The four ways from a point to an end: along C+ or C-, to the pipe's start or its end."""


class LineState(NamedTuple):
    """One instant. The arrays are by pipe, and then by the field's `places`."""

    heads: Floats
    flows: Floats
    """Counted from the pipe's start to its end (m³/s)."""
    is_vapour: np.ndarray
    is_dry: np.ndarray
    """Where air has taken the place of the water."""


def head_and_flow(run: History, pipe: int, place: float, time: float) -> tuple[float, float]:
    """The state at a fraction of a pipe's length, from the histories at its two ends alone."""
    ways = _Ways.to_ends(run, np.array([pipe]), np.array([place]), time)
    return ways.heads.item(), ways.flows(ways.heads).item()


class _Ways(NamedTuple):
    """What the four ways tell of some points. The first index of each array is the way."""

    waves: Floats
    """C+ or C- at the point (m), from its value at that end."""
    weights: Floats
    """A shorter way counts for more, and one that ends after the run for nothing."""
    impedances: Floats

    @classmethod
    def to_ends(cls, run: History, pipes: Integers, places: Floats, time: float) -> "_Ways":
        network, waves, weights = run.network, [], []
        impedances, crossings = network.impedances[pipes], _crossings(run)[pipes]
        square, linear = network.resistances[pipes], network.viscous_resistances[pipes]
        nodes = np.array([(pipe.start, pipe.end) for pipe in network.pipes])[pipes]
        for sense, side in zip(_SENSES, _SIDES, strict=True):
            ahead = side - places
            times = time + sense * ahead * crossings
            before, after, share = _between(times, _interval(run), len(run.times))
            node = nodes[..., side]
            heads = _mixed(run.heads[node, before], run.heads[node, after], share)
            flows = _mixed(run.flows[pipes, side, before], run.flows[pipes, side, after], share)
            loss = (square * np.abs(flows) + linear) * flows
            waves.append(heads + sense * impedances * flows + ahead * loss)
            is_known = (times <= run.times[-1]) | (sense * ahead <= 0)
            weights.append(is_known / (np.abs(ahead) + 1e-12))
        return cls(np.array(waves), np.array(weights), impedances)

    @property
    def heads(self) -> Floats:
        waves, weights = self.waves, self.weights
        plus, minus = (np.average(waves[n : n + 2], 0, weights[n : n + 2]) for n in (0, 2))
        return (plus + minus) / 2

    def flows(self, heads: Floats) -> Floats:
        """The flows that go with some heads. NaN where no way counts."""
        differences = (self.waves - heads) * self.weights
        total = differences[:2].sum(axis=0) - differences[2:].sum(axis=0)
        weights = self.weights.sum(axis=0)
        return total / np.where(weights > 0, weights, np.nan) / self.impedances


class WaveField:
    """The state of every pipe at evenly spaced `places`, which are fractions of its length."""

    def __init__(self, run: "Simulation") -> None:
        from ..moc.building import watched_points  # which loads numba

        self.run, network, count = run, run.network, len(run.network.pipes)
        self.places = np.linspace(0, 1, max(_PLACES // count, _LEAST_PLACES))
        self.elevations = np.array([line.at(self.places) for line in network.centrelines])
        self._points = watched_points(run.grid)
        self._watched = [points / points[-1] for points in self._points]
        self._firsts = np.cumsum([0, *map(len, self._points)])
        self._columns = self._firsts[:-1, None] + np.array(
            [np.interp(self.places, at, np.arange(len(at))) for at in self._watched]
        )
        """Where each place lies among the columns of the run's `frames`."""
        self._dry_lengths = DryLengths(run)
        self._parting = set(np.flatnonzero(run.inner_cavities.any(axis=1)).tolist())

    @cached_property
    def pressure_range(self) -> tuple[float, float]:
        """The lowest and the highest head above the pipe's centreline in the whole run (m)."""
        pairs = zip(self.run.extents, self.run.network.centrelines, strict=True)
        rows = [np.array((e.lowest, e.highest)) - line.at(e.places) for e, line in pairs]
        return float(np.nanmin(np.hstack(rows))), float(np.nanmax(np.hstack(rows)))

    def at(self, time: float) -> LineState:
        run, network = self.run, self.run.network
        time = min(max(time, 0.0), float(run.times[-1]))
        pipes, places = np.broadcast_arrays(np.arange(len(network.pipes))[:, None], self.places)
        ways = _Ways.to_ends(run, pipes, places, time)
        before, after, share = _between(np.array(time), run.frame_interval, len(run.frames))
        gaps = _mixed(self._gaps(int(before)), self._gaps(int(after)), share)
        heads = ways.heads + self._at_places(gaps)
        noted = self._at_places(_mixed(run.frames[before], run.frames[after], share))
        is_dry, is_vapour = self._dry_lengths.covers(places, time), np.zeros(places.shape, bool)
        broken = self._broken_pipes(time)
        for pipe in broken:
            heads[pipe] = noted[pipe]
            ways.weights[:, pipe] *= self._clear_ways(pipe, time)
        if run.cavities is not None and network.vapour_head is not None:
            heads = np.maximum(heads, self.elevations + network.vapour_head)
        flows = ways.flows(heads)
        for pipe in broken:
            flows[pipe] = self._bridged(pipe, flows[pipe], time)
            is_vapour[pipe] = self._cavities_in(pipe, heads[pipe], time)
        for node in self._node_cavities(time):
            for pipe, side in network.ends[node]:
                is_vapour[pipe, -side] = True
        return LineState(np.where(is_dry, noted, heads), flows, is_vapour & ~is_dry, is_dry)

    def pockets_at(self, time: float) -> dict[int, float]:
        """The volume (m³) of vapour or air at each node that has any."""
        run, sample = self.run, self._sample(time)
        found = self._node_cavities(time)
        for index, air in run.pockets.items():
            node = run.network.elements[index].node
            found[node] = found.get(node, 0.0) + air.item(sample)
        return {node: volume for node, volume in found.items() if volume > 0}

    @cached_property
    def largest_pocket(self) -> float:
        volumes = *self.run.pockets.values(), *(self.run.cavities or {}).values()
        return max((float(each.max()) for each in volumes), default=0.0)

    def vapour_at(self, time: float) -> float:
        """The volume (m³) of all open cavities together."""
        within = float(self.run.inner_cavities[:, self._sample(time)].sum())
        return within + sum(self._node_cavities(time).values())

    def _node_cavities(self, time: float) -> dict[int, float]:
        """The volume of each cavity that is open at a node."""
        run, sample, cavities = self.run, self._sample(time), self.run.cavities or {}
        above = run.heads[:, sample] - run.network.vapour_heads
        near = np.flatnonzero(above < run.network.near_vapour).tolist()
        return {node: cavities[node].item(sample) for node in near if node in cavities}

    def _sample(self, time: float) -> int:
        return min(max(round(time / _interval(self.run)), 0), len(self.run.times) - 1)

    def _at_places(self, noted: Floats) -> Floats:
        return np.interp(self._columns, np.arange(len(noted)), noted)

    def _gaps(self, frame: int) -> Floats:
        """What a grade line has beyond the ends' histories: the uneven part of the damping."""
        pipes = np.repeat(np.arange(len(self._points)), np.diff(self._firsts))
        places, time = np.concatenate(self._watched), frame * self.run.frame_interval
        return self.run.frames[frame] - _Ways.to_ends(self.run, pipes, places, time).heads

    def _broken_pipes(self, time: float) -> list[int]:
        """The pipes that hold vapour or air within a crossing of an instant, or much free gas."""
        run, broken = self.run, []
        if run.network.fluid.is_gassy:
            return list(range(len(run.network.pipes)))
        reaches = _crossings(run) + run.frame_interval
        for pipe in self._parting | self._dry_lengths.pipes:
            first, last = time - reaches[pipe], time + reaches[pipe]
            during = slice(self._sample(first), self._sample(last) + 1)
            has_vapour = pipe in self._parting and run.inner_cavities[pipe, during].any()
            if has_vapour or self._dry_lengths.is_drained(pipe, first, last):
                broken.append(pipe)
        return broken

    def _is_parted(self, pipe: int, times: Floats) -> np.ndarray:
        """Whether each watched point within a pipe is at vapour pressure, at its own time."""
        run, inner = self.run, self._points[pipe][1:-1]
        frames = np.rint(times / run.frame_interval).astype(int).clip(0, len(run.frames) - 1)
        heads = run.frames[frames, self._firsts[pipe] + 1 + np.arange(len(inner))]
        return heads < run.vapour_heads[pipe][inner] + run.network.near_vapour

    def _clear_ways(self, pipe: int, time: float) -> np.ndarray:
        """By way and place: whether that way meets neither a cavity nor air."""
        crossing, clear = _crossings(self.run)[pipe], []
        ahead = self._watched[pipe][1:-1] - self.places[:, None]
        for sense in (1, -1):
            is_met = self._is_parted(pipe, time + sense * ahead * crossing)
            for side, is_on_way in enumerate((ahead <= 0, ahead >= 0)):
                arrivals = time + sense * (side - self.places) * crossing
                is_wet = self._dry_lengths.at(pipe, side, arrivals) == 0
                clear.append(is_wet & ~(is_met & is_on_way).any(axis=1))
        return np.array(clear)

    def _bridged(self, pipe: int, flows: Floats, time: float) -> Floats:
        """Where no characteristic gets through, the flow is interpolated along the pipe."""
        flows[[0, -1]] = self.run.flows[pipe, :, self._sample(time)]
        is_known = ~np.isnan(flows)
        return np.interp(self.places, self.places[is_known], flows[is_known])

    def _cavities_in(self, pipe: int, heads: Floats, time: float) -> np.ndarray:
        """A cavity that lies between the watched points is put where the pressure is least."""
        found = np.zeros(len(self.places), bool)
        if pipe in self._parting and self.run.inner_cavities[pipe, self._sample(time)]:
            is_parted = np.pad(self._is_parted(pipe, np.array(time)), 1)
            found = is_parted[np.rint(self._columns[pipe] - self._firsts[pipe]).astype(int)]
            if not found.any():
                found[(heads - self.elevations[pipe]).argmin()] = True
        return found


def _crossings(run: History) -> Floats:
    """The time (s) in which a wave crosses each pipe, on the run's grid."""
    return run.grid.delays * run.grid.time_step


def _interval(run: History) -> float:
    return float(run.times[1]) if len(run.times) > 1 else math.inf


def _between(times: Floats, interval: float, count: int) -> tuple[Integers, Integers, Floats]:
    """The samples on either side of each time, and its share of the way between them."""
    index = (times / interval).clip(0, count - 1)
    before = index.astype(int)
    return before, np.minimum(before + 1, count - 1), index - before


def _mixed(before: Floats, after: Floats, share: Floats) -> Floats:
    return before + share * (after - before)
