"""Sharing out each pipe's damping among its stations."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Integers
from ..network.damping import Drag
from ..steady import SteadyState
from .board import Damper, End, Station


class Walls:
    def __init__(self, start: SteadyState, time_step: float) -> None:
        self._start, self._time_step = start, time_step
        self.drags = [Drag()] * len(start.flows) if start.dampings else []
        self.dampers: list[Damper] = []
        self.terms: list[list[float]] = []

    def line(
        self,
        pipe: int,
        places: Sequence[End | Station],
        posts: Integers,
        friction: tuple[Integers, Floats],
    ) -> None:
        """`places` are a pipe's two ends with its stations between them, one at each post."""
        if not (damping := self._start.dampings.get(pipe)):
            return
        shares = np.zeros(len(posts))
        shares[np.searchsorted(posts, friction[0])] = friction[1]
        if damping.lining.follows_the_flow:
            self.drags[pipe] = damping.drag
            for place, share in zip(places, shares.tolist(), strict=True):
                place.share, place.known = share, abs(damping.flow)
        if damping.lining.remembers:
            stations = [place for place in places if isinstance(place, Station)]
            self._add_dampers(pipe, stations, posts / posts[-1], np.cumsum(shares) - shares / 2)

    def _add_dampers(self, pipe: int, stations: list[Station], at: Floats, lost: Floats) -> None:
        """Each stands for the pipe as far as halfway to the next, or as its end."""
        start, step = self._start, self._time_step
        conduit, damping = start.network.pipes[pipe], start.dampings[pipe]
        (rates, weights), (paces, stores) = damping.shear(step).T, damping.creep.T
        left = np.exp(-step * np.append(rates, paces))
        elastic = conduit.travel_time / conduit.impedance
        gains = (1 - left) * np.append(weights / (rates * step), elastic * stores)
        spans = np.diff(np.concatenate(([0], (at[1:-2] + at[2:-1]) / 2, [1])))
        rests = start.grade_line(pipe, lost[1:-1])
        for station, span, rest in zip(stations, spans.tolist(), rests.tolist(), strict=False):
            station.damper, first = len(self.dampers), len(self.terms)
            rows = first, first + len(rates), first + len(left)
            slopes = span * gains[: len(rates)].sum(), span * gains[len(rates) :].sum()
            self.dampers.append(Damper(*rows, *slopes, damping.flow, rest))
            self.terms += np.column_stack((left, span * gains, 0 * left)).tolist()
