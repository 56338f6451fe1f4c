"""Sharing out each pipe's varying friction, unsteady friction and creep among its stations."""

from collections.abc import Sequence

import numpy as np

from ..base import Floats, Integers
from ..network.damping import QuasiSteadyFriction
from ..steady import SteadyState
from .state import Damper, PipeEnd, Station


class DampingLayout:
    def __init__(self, start: SteadyState, time_step: float) -> None:
        self._start, self._time_step = start, time_step
        self.drags = [QuasiSteadyFriction()] * len(start.flows) if start.dampings else []
        self.dampers: list[Damper] = []
        self.terms: list[Floats] = [np.zeros((0, 3))]
        """For each pipe, rows of the fields of a `FadingTerm`."""

    def add_pipe(
        self, pipe: int, places: Sequence[PipeEnd | Station], steps: Integers, shares: Floats
    ) -> None:
        """`places` are a pipe's ends and stations, so many `steps` along, with `shares` of loss."""
        if not (damping := self._start.dampings.get(pipe)):
            return
        if damping.lining.follows_the_flow:
            self.drags[pipe] = damping.quasi_steady
            for place, share in zip(places, shares.tolist(), strict=True):
                place.loss.share, place.loss.read_at = share, abs(damping.flow)
        if damping.lining.has_history:
            stations = [place for place in places if isinstance(place, Station)]
            self._add_dampers(pipe, stations, steps / steps[-1], np.cumsum(shares) - shares / 2)

    def _add_dampers(self, pipe: int, stations: list[Station], at: Floats, lost: Floats) -> None:
        """Each damper stands for the pipe as far as halfway to the next station, or as its end."""
        start, step = self._start, self._time_step
        conduit, damping = start.network.pipes[pipe], start.dampings[pipe]
        (rates, weights), (creep_rates, compliances) = damping.shear(step).T, damping.creep.T
        kept = np.exp(-step * np.append(rates, creep_rates))
        elastic = conduit.travel_time / conduit.impedance
        gains = (1 - kept) * np.append(weights / (rates * step), elastic * compliances)
        spans = np.diff(np.concatenate(([0], (at[1:-2] + at[2:-1]) / 2, [1])))
        heads = start.grade_line(pipe, lost[1:-1])
        resistance, capacity = float(gains[: len(rates)].sum()), float(gains[len(rates) :].sum())
        first = self.dampers[-1].last_term if self.dampers else 0
        for station, span, head in zip(stations, spans.tolist(), heads.tolist(), strict=False):
            station.damper = len(self.dampers)
            rows = first, first + len(rates), (first := first + len(kept))
            damper = Damper(*rows, span * resistance, span * capacity, damping.flow, head)
            self.dampers.append(damper)
        each = np.outer(spans[: len(stations)], gains).ravel()
        self.terms.append(np.column_stack((np.tile(kept, len(stations)), each, 0 * each)))
