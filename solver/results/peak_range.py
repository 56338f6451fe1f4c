"""The doubt in a peak that follows a collapse. docs/validation.md gives the grounds for its size.

Each allowance is a share of the surge at the point itself, so a reservoir has none.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base import Floats
from ..network.history import History
from ..steady import SteadyState
from .envelope import Envelope
from .hammering import Hammering

AFTER_A_ZONE = 0.06
"""What a crest may lack once a vapour zone has closed, and the engines filter their pulses."""
AFTER_A_CAVITY = 0.01
"""What it may lack after single cavities, since its tip falls between two time steps."""
TOO_HIGH = 0.03
"""By how much the crests of all runs may lie above the true one, since a real line damps more."""


def with_allowance(
    envelopes: list[Envelope], steady: SteadyState, runs: Sequence[History], collapse: float
) -> list[Envelope]:
    """Raise the highest heads to the crests that follow the collapse, and their allowance.

    The crests are the mean of the two finest runs, since a spike on one grid alone may be chance.
    Air pockets by themselves leave a line whole, and its runs unfiltered, so they get none.
    """
    parted = sorted((run for run in runs if run.parts), key=lambda run: run.grid.time_step)
    if parted:
        envelopes = _raised(envelopes, steady, dict.fromkeys(parted[:2], collapse), AFTER_A_CAVITY)
    if filtered := [run for run in parted if run.zone_closure < math.inf]:
        closures = {run: run.zone_closure for run in filtered[:2]}
        envelopes = _raised(envelopes, steady, closures, AFTER_A_ZONE)
    return envelopes


def with_spikes(
    envelopes: list[Envelope], steady: SteadyState, runs: Sequence[History], valve: Hammering
) -> list[Envelope]:
    """Raise the highest heads to each run's crests while a valve hammers, and a spike on those."""
    for run in (run for run in runs if run.times[-1] > valve.time):
        envelopes = _raised(envelopes, steady, {run: valve.time}, valve.spike)
    return envelopes


def _raised(
    envelopes: list[Envelope], steady: SteadyState, since: dict[History, float], share: float
) -> list[Envelope]:
    """Envelopes that hold some runs' crests, each from its instant on, and a share of the surge."""
    at_nodes, raised = {run: _crests_at_nodes(run, time) for run, time in since.items()}, []
    numbers = {name: number for number, name in enumerate(steady.network.nodes)}
    for index, envelope in enumerate(envelopes):
        ends, places = [numbers[name] for name in envelope.ends], envelope.places
        if envelope.pipe:
            start = steady.heads_in(index, places)
            each = [_crests_along(r, index, since[r], at_nodes[r][:, ends], places) for r in since]
        else:
            start, each = steady.heads[ends[:1]], [at_nodes[run][:, ends[:1]] for run in since]
        crests, times = sum(heads for heads, _ in each) / len(each), each[0][1]
        tops = crests + share * np.maximum(crests - start, start - envelope.lowest)
        is_higher = tops > envelope.highest + steady.tolerance(1e-6)
        before = envelope.highest, envelope.high_times
        highest, high_times = np.where(is_higher, (tops, times), before)
        raised.append(replace(envelope, highest=highest, high_times=high_times))
    return raised


def low_end(peaks: Sequence[float], surge: float) -> float:
    """The low end of a range, from the peak of each run and the surge."""
    return min(peaks) - TOO_HIGH * surge


def known_digits(low: float, high: float) -> tuple[int, int]:
    """The significant digits of a range's two ends, down to a place of at most half its width.

    >>> known_digits(6.17, 6.41), known_digits(97.2, 104.9)
    ((2, 2), (2, 3))
    """
    if not high > low:
        return 3, 3
    last = math.floor(math.log10((high - low) / 2))
    of_low, of_high = (math.floor(math.log10(abs(end) or 1)) - last + 1 for end in (low, high))
    return min(max(of_low, 1), 4), min(max(of_high, 1), 4)


def _crests_at_nodes(run: History, since: float) -> Floats:
    """A row of each node's highest head from some instant on, and a row of their times."""
    first = min(int(np.searchsorted(run.times, since)), len(run.times) - 1)
    later, (highest, times) = run.heads[:, first:], run.extremes[:, :2].T
    sampled = later.max(axis=1), run.times[first + later.argmax(axis=1)]
    return np.where(times >= since, (highest, times), sampled)


def _crests_along(
    run: History, pipe: int, since: float, at_ends: Floats, places: Floats
) -> tuple[Floats, Floats]:
    """The same at some places of a pipe. Where a run has not kept them, its lowest heads."""
    is_later = run.later_extents and since >= run.zone_closure
    extent = (run.later_extents if is_later else run.extents)[pipe]
    is_kept = (extent.high_times >= since) & (extent.highest > extent.lowest)
    rows = np.array((np.where(is_kept, extent.highest, extent.lowest), extent.high_times))
    rows[:, [0, -1]] = at_ends
    crests, times = (np.interp(places, extent.places, row) for row in rows)
    return crests, times.clip(since)
