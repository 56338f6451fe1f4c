"""Where the column parts, and how far."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..case.model import Case
from ..network.history import History
from .envelope import Envelope, Spot, boiling_head

_BESIDE = 0.02  # of a pipe's length, within which its cavities are placed at a parted end


class Cavity(NamedTuple):
    """That at one node, or all those within one pipe."""

    spot: Spot
    """Where it is largest, and when it first opens there."""
    volume: float
    """The most that it holds. Zero if the run does not model it."""
    node: int | None
    pipe: int | None

    def volumes(self, run: History) -> Floats | None:
        """Its history in a run, if the line parts in that one."""
        if run.cavities is None:
            return None
        return run.voids[self.pipe] if self.node is None else run.cavities.get(self.node)


def cavities(case: Case, run: History, envelopes: Sequence[Envelope]) -> list[Cavity]:
    """Largest first. The envelopes are those of that one run."""
    found = []
    for cavity in _at_vapour(case, run, envelopes):
        volumes = cavity.volumes(run)
        found.append(cavity._replace(volume=0.0 if volumes is None else float(volumes.max())))
    return sorted(found, key=lambda cavity: (-cavity.volume, cavity.spot.time))


def _at_vapour(case: Case, run: History, envelopes: Sequence[Envelope]) -> Iterator[Cavity]:
    boiling, seen = boiling_head(case), set()
    for index, envelope in enumerate(envelopes):
        pressures = envelope.lowest - envelope.elevations
        for point, name in zip((0, -1), envelope.ends, strict=True):
            if pressures[point] <= boiling and name not in seen:
                seen.add(name)
                spot = envelope.spot(point, envelope.low_times[point])
                yield Cavity(spot, 0.0, run.network.nodes.index(name), None)
        if (pressures[1:-1] <= boiling).any():
            inner = pressures[1:-1]
            lowest = np.flatnonzero(inner <= inner.min() + 1e-9)
            point = 1 + int(lowest[envelope.elevations[1:-1][lowest].argmax()])
            end = -round(place := float(envelope.places[point]))
            if abs(place + end) < _BESIDE and pressures[end] <= boiling:
                point = end
            yield Cavity(envelope.spot(point, envelope.low_times[point]), 0.0, None, index)
