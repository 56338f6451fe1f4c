"""How far the air of air valves and outfalls reaches into each pipe, as a run goes on."""

from itertools import groupby

import numpy as np

from ..base import Floats
from ..network.draining_legs import Leg, legs_of
from ..network.history import History

_INSTANTS = 3000  # at which a pocket is shared out


class DryLengths:
    """The fractions of the pipes that hold air, from their starts (side 0) and their ends (1)."""

    def __init__(self, run: History) -> None:
        kept = slice(None, None, len(run.times) // _INSTANTS + 1)
        self._times, self._fractions = run.times[kept], dict[tuple[int, int], Floats]()
        legs = legs_of(run.network) if run.air_in_pipes else ()
        for node, group in groupby(enumerate(legs), key=lambda pair: pair[1].node):
            own = dict(group)
            leads = {index: leg for index, leg in own.items() if leg.lead == index}
            air = dict(zip(leads, _air_by_chain(run, node, [*leads.values()], kept), strict=True))
            for leg in own.values():
                fractions = (air[leg.lead] - leg.before) / run.network.pipes[leg.pipe].volume
                if fractions.max() > 0:
                    self._fractions[leg.pipe, leg.side] = fractions.clip(0, 1)
        self.pipes = {pipe for pipe, _ in self._fractions}
        """The pipes that hold air at some time."""

    def at(self, pipe: int, side: int, times: Floats) -> Floats:
        fractions = self._fractions.get((pipe, side))
        return 0 * times if fractions is None else np.interp(times, self._times, fractions)

    def is_drained(self, pipe: int, first: float, last: float) -> bool:
        """Whether a pipe holds any air between two times."""
        start, stop = np.searchsorted(self._times, (first, last)).tolist()
        sides = (self._fractions.get((pipe, side)) for side in (0, 1))
        return any(dry[max(start - 1, 0) : stop + 1].any() for dry in sides if dry is not None)

    def covers(self, places: Floats, time: float) -> np.ndarray:
        """Whether air stands at some fractions of the length, of which each pipe has a row."""
        is_dry = np.zeros(places.shape, bool)
        for pipe, side in self._fractions:
            is_dry[pipe] |= np.abs(places[pipe] - side) < self.at(pipe, side, np.array(time))
        return is_dry


def _air_by_chain(run: History, node: int, leads: list[Leg], kept: slice) -> Floats:
    """The air (m³) in each chain of pipes from a node, by chain and then by time.

    As in the engines, each gains the air for the water that leaves it, and water that arrives at
    the valve spills into those that hold air. Together they hold the valve's pocket.
    """
    own = [air for n, air in run.air_in_pipes.items() if run.network.elements[n].node == node]
    if not own:
        return np.zeros((len(leads), len(run.times[kept])))
    outflows = np.array([run.flows[leg.pipe, leg.side] * (1 - 2 * leg.side) for leg in leads])
    left = (outflows * np.diff(run.times, prepend=0)).cumsum(axis=1)[:, kept]
    air, rows = [leg.air for leg in leads], []
    for pocket, gains in zip(
        np.sum(own, 0)[kept].tolist(), np.diff(left, prepend=0).T.tolist(), strict=True
    ):
        air = [max(volume + gain, 0.0) for volume, gain in zip(air, gains, strict=True)]
        if (total := sum(air)) > max(pocket, 0.0):
            air = [volume * max(pocket, 0.0) / total for volume in air]
        rows.append(air)
    return np.transpose(rows)
