"""Where the liquid column separates, and how large the cavities grow."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..case.model import Case
from ..network.history import History
from .envelope import Spot, envelopes, separation_head

_BESIDE = 0.02  # of a pipe's length. A cavity so near an end that separates is placed there


class Cavity(NamedTuple):
    """The vapour cavity at one node, or all the cavities within one pipe."""

    spot: Spot
    """Where it is largest, and when it first opens there."""
    volume: float
    """The largest volume (m³). Zero if the run does not model cavities."""
    node: int | None
    pipe: int | None

    def volumes(self, run: History) -> Floats | None:
        """The volume (m³) at each time of a run. None if that run has no cavities."""
        if run.cavities is None:
            return None
        return run.inner_cavities[self.pipe] if self.node is None else run.cavities.get(self.node)


def cavities(case: Case, run: History) -> list[Cavity]:
    """The cavities of one run, the largest first."""
    found = []
    for cavity in _at_vapour(case, run):
        volumes = cavity.volumes(run)
        found.append(cavity._replace(volume=0.0 if volumes is None else float(volumes.max())))
    return sorted(found, key=lambda cavity: (-cavity.volume, cavity.spot.time))


def _at_vapour(case: Case, run: History) -> Iterator[Cavity]:
    vapour, seen = separation_head(case), set()
    for index, envelope in enumerate(envelopes(case, [run])):
        pressures = envelope.lowest - envelope.elevations
        for point, name in zip((0, -1), envelope.ends, strict=True):
            if pressures[point] <= vapour and name not in seen:
                seen.add(name)
                spot = envelope.spot(point, envelope.low_times[point])
                yield Cavity(spot, 0.0, run.network.nodes.index(name), None)
        if ((inner := pressures[1:-1]) <= vapour).any():
            lowest = np.flatnonzero(inner <= inner.min() + 1e-9)
            point = 1 + int(lowest[envelope.elevations[1:-1][lowest].argmax()])
            end = -round(place := float(envelope.places[point]))
            if abs(place + end) < _BESIDE and pressures[end] <= vapour:
                point = end
            yield Cavity(envelope.spot(point, envelope.low_times[point]), 0.0, None, index)
