"""A check valve that slams, is drawn open, and slams again, as in a hydraulic ram.

Each slam sets up the next, so the least change to the grid changes them all. That is the
equations' own nature: ever finer grids scatter as widely as coarse ones.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..network.graph import NOWHERE
from ..network.grid_policy import pipework_pipes
from ..network.history import History

SPIKE = 0.5
"""The share of the surge that the spikes among repeated slams may add on another grid."""
_QUICK = 4  # periods of the pipework. Its ringing drives slams that follow each other within them
_SLOW_SPIKE = 0.15  # the share for slower slams, which the grid resolves better
_NOISE = 1e-3  # of the surge. A lesser front is no slam
_HARD, _MANY = 0.05, 10  # a valve hammers if so many of its fronts pass that share of the surge


class Slams(NamedTuple):
    times: Floats
    fronts: Floats
    """Joukowsky's head (m) for the greatest reverse flow before each."""


class Hammering(NamedTuple):
    device: str
    time: float
    """When it first slams hard (s)."""
    spike: float
    """The share of the surge by which a run may fall short from then on."""


def is_flowing_back(run: History, index: int, least_front: float) -> Floats:
    """Whether, at each time, a check valve that has yet to shut lets water back.

    A flow counts if stopping it would send out a front of over `least_front` times the surge.
    """
    element = run.network.elements[index]
    if not element.device.closing_law:
        return np.zeros(len(run.times), dtype=bool)
    return run.outflows[index].clip(min=0) * element.site.impedance > least_front * run.surge


def slams_of(run: History, index: int) -> Slams:
    """Each time that an element's check valve shuts on a reverse flow."""
    is_open = is_flowing_back(run, index, _NOISE)
    ends = np.flatnonzero(is_open[:-1] & ~is_open[1:])
    greatest = np.maximum.reduceat(run.outflows[index], np.append(0, ends + 1))[:-1]
    return Slams(run.times[ends], greatest * run.network.elements[index].site.impedance)


def hammering_in(runs: Iterable[History]) -> Hammering | None:
    """The valve of a station that hammers hardest in any of some runs, dated by the earliest.

    If none is seen to, it is one that would on a slightly different grid.
    """
    seen, possible = [], []
    for run in (run for run in runs if pipework_pipes(run.network)):
        for index, element in enumerate(run.network.elements):
            times, fronts = slams_of(run, index)
            is_hard, name = fronts > _HARD * run.surge, element.device.name
            hard = Slams(times[is_hard], fronts[is_hard])
            if len(hard.times) >= _MANY:
                seen.append(Hammering(name, float(hard.times[0]), _spike(run, hard)))
            elif len(hard.times) and _may_be_thrown_open(run, index, hard.times[0]):
                possible.append(Hammering(name, float(hard.times[0]), SPIKE))
    found = seen or possible
    hardest = max(found, key=lambda each: each.spike, default=None)
    return hardest and hardest._replace(time=min(each.time for each in found))


def _spike(run: History, slams: Slams) -> float:
    """The spike is as great as the fronts that recur, up to a bound that follows their pace."""
    recurring = float(np.sort(slams.fronts)[-_MANY])
    intervals = np.diff(slams.times[slams.fronts >= recurring / 2])
    is_quick = (intervals < _QUICK * _period(run)).sum() >= _MANY - 1
    return min(recurring / run.surge, SPIKE if is_quick else _SLOW_SPIKE)


def _may_be_thrown_open(run: History, index: int, slam: float) -> bool:
    """Whether the pipework's collapse could open a slow valve again, if it met a trough beyond it.

    A valve with a `closing_velocity` slams no harder for that.
    """
    element, law = run.network.elements[index], run.network.elements[index].device.closing_law
    if not (run.grid.whole_pipes and law and law.time and element.other != NOWHERE):
        return False
    soon = (run.times > slam) & (run.times < slam + _QUICK * _period(run))
    suction, delivery = (run.heads[node, soon] for node in (element.other, element.node))
    return bool(suction.max(initial=-np.inf) > delivery.min(initial=np.inf))


def _period(run: History) -> float:
    """The period (s) at which the longest pipe of the pipework rings behind a shut valve."""
    return 4 * run.grid.time_step * int(run.grid.delays[pipework_pipes(run.network)].max())
