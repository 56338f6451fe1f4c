"""Which grids a system is solved on. The kind of system is decided here, once, for both engines.

`effort` is the fineness of a grid as a share of the usual one: less for a drag or a look ahead,
and more where the engines have disagreed.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import compress
from typing import ClassVar

import numpy as np

from ..base import Floats
from .model import Network
from .time_step import Grid, best_fit, fit, network_grid, pulsation_step, rounding, wanted_step
from .uniform_spans import has_many_offtakes, spans_of

MOC_ROUNDING, CONSTRUCTION_ROUNDING = 0.01, 0.001  # of a travel time, to whole steps
MOC_STEPS = 400  # in a wave's crossing of the line
UNSTABLE_LOSS = 0.5  # of one reach, over Joukowsky's head, past which the MOC may diverge
FINE_LOSS = 0.002  # the same ratio, at which it is accurate: the scheme is of first order in it
SKETCH = 0.15  # below this effort the construction's curves are coarser, and its cavities no fewer
_CHAINS = 500  # the construction's steps in a crossing
_FEWEST_CAVITIES = 340  # reaches, in the MOC
_SEPARATION_STATIONS = 360  # along a line whose column separates
_EASY_UPDATES = 100_000_000  # of the MOC. More are spent only where accuracy demands it
_EASY_POINTS = 400_000  # of the construction. More are spent only to hold the whole line's rounding
_EASY_PASSAGES = 10_000_000  # its stations × steps
_REFITTED = 0.004  # the rounding of the whole line on a refined grid, times the effort squared
_FINER = 1.13  # the construction's step than the MOC's, so that the two do not round alike

_SHORT = 0.02  # of the crossing time: a pipe beside a pump that is shorter is pipework
_FEW_MAINS = 12  # the spans, other than pipework, with which a network still counts as a station
_STATION_WORK = 6e8  # updates of one reach, for one run
_VALVE_WORK = 1000  # the cost of a pump or a check valve in one step, in those updates
_STATION_CAVITY_WORK = 18  # and of a reach with a cavity, in the slower engine
_OVERSPENT = 1.3  # times finer than that work allows, which a closer fit of the line is worth
_RESOLVED = 0.02  # the misfit of pipework that is not worth a finer grid
_IN_TUNE = 4  # times less misfit, where a pulsation may meet one of its modes
_MISSED_CREST = 0.1  # over a pipe's reaches: what sampling its ringing counts for, beside rounding


@dataclass(frozen=True, eq=False)
class LineGrids:
    """A few pipes. Each engine has a step of its own, which fits every one of them."""

    network: Network
    quickest: float
    """The least time constant of any device (s)."""
    losses: Floats
    """Each pipe's loss over Joukowsky's head, at the flows that the grid must serve."""

    is_large: ClassVar[bool] = False
    """Whether runs are so costly that few are made, and few of their steps are kept."""
    is_rough: ClassVar[bool] = False
    """Whether waves pass many pipes, each of them rounded, and are soon scattered."""
    searches_stations: ClassVar[bool] = True
    """Whether the construction seeks the fewest friction stations, or takes many at once."""

    def moc(self, duration: float, effort: float) -> Grid:
        network = self.network
        rate = (self.losses / network.travel_times).max()
        least = math.sqrt(duration * network.travel_time / _EASY_UPDATES) / effort**2
        for_friction = max(FINE_LOSS / rate, min(least / 3, 0.05 / rate)) if rate else math.inf
        wanted = wanted_step(network, self.quickest, duration, effort * MOC_STEPS, least)
        grid = self._fit(
            duration, effort, min(wanted, for_friction), least, self._tolerance(effort)
        )
        return self._refitted(grid, duration, least, effort)

    def construction(self, duration: float, effort: float) -> Grid:
        network = self.network
        least = duration * len(network.nodes) / (min(effort, 1) * effort * _EASY_POINTS)
        wanted = wanted_step(network, self.quickest, duration, effort * _CHAINS, least)
        grid = self._fit(duration, effort, wanted, least, CONSTRUCTION_ROUNDING)
        return self._refitted(grid, duration, least, effort)

    def moc_with_cavities(self, duration: float, effort: float, without: Grid) -> Grid:
        usual = self.of_about(duration, effort * MOC_STEPS)
        is_coarse = without.delays.sum() < _FEWEST_CAVITIES and usual.steps > without.steps
        return usual if effort < 1 or is_coarse else without

    def construction_with_cavities(self, duration: float, effort: float, without: Grid) -> Grid:
        """A grid that is coarse enough to have a station at every step.

        Between cavities farther apart a wave is trapped, and rings up to peaks half as high again.
        """
        crossing, effort = self.network.travel_time, max(effort, SKETCH)
        least = min(math.sqrt(duration * crossing / _EASY_PASSAGES), crossing / 100) / effort
        usual = crossing / (effort * _SEPARATION_STATIONS)
        wanted = max(min(usual, without.time_step), usual / 1.6, least)
        return self._fit(duration, effort, wanted, wanted / 1.2, 4 * CONSTRUCTION_ROUNDING / effort)

    def of_about(self, duration: float, reaches: float) -> Grid:
        """A grid for the MOC with cavities, of about so many reaches on a plain line.

        A very long run gets fewer, and a system of many pipes more.
        """
        network = self.network
        least = math.sqrt(duration * network.travel_time / _EASY_UPDATES)
        wanted = max(network.travel_time, least * MOC_STEPS) / reaches
        effort = reaches / MOC_STEPS
        return self._fit(duration, effort, wanted, wanted / 1.1, self._tolerance(effort))

    def _fit(
        self, duration: float, effort: float, wanted: float, least: float, tolerance: float
    ) -> Grid:
        """A pulsation must be resolved, and leaves a choice of steps that keep the line in tune."""
        if (longest := pulsation_step(self.network, effort)) < math.inf:
            wanted = min(wanted, longest)
            least = min(least, wanted / 2)
        return fit(self.network, duration, wanted, least, tolerance)

    def with_cavities_in_pipework(self, duration: float, effort: float) -> Grid | None:
        """A grid to try first, in case a station's mains stay whole. Other lines have none."""
        return None

    def _tolerance(self, effort: float) -> float:
        """The rounding that the MOC's grid may have."""
        return MOC_ROUNDING

    def _refitted(self, grid: Grid, duration: float, least: float, effort: float) -> Grid:
        """A refined grid must also fit better: over many crossings, rounding shifts the waves."""
        enough = _REFITTED / effort**2
        if effort <= 1 or grid.line_rounding <= enough:
            return grid
        steps = grid.time_step, max(least, grid.time_step / 3)
        better = best_fit(self.network, duration, *steps, rounding, enough)
        return better if better.line_rounding < grid.line_rounding else grid


class StationGrids(LineGrids):
    """Pumps or check valves with short pipes of their own, beside a few long ones.

    That pipework rings when a valve shuts, by an amount that the last per cent of its travel times
    can change. So both engines take one grid, which fits it as well as the work allows.
    """

    searches_stations = False

    def moc(self, duration: float, effort: float) -> Grid:
        return self._fitted_to_pipework(duration, effort, separates=False)

    def construction(self, duration: float, effort: float) -> Grid:
        return self._fitted_to_pipework(duration, effort, separates=False)

    def moc_with_cavities(self, duration: float, effort: float, without: Grid) -> Grid:
        return self._fitted_to_pipework(duration, effort, separates=True)

    def construction_with_cavities(self, duration: float, effort: float, without: Grid) -> Grid:
        return self._fitted_to_pipework(duration, max(effort, SKETCH), separates=True)

    def of_about(self, duration: float, reaches: float) -> Grid:
        return self._fitted_to_pipework(duration, reaches / MOC_STEPS, separates=True)

    def with_cavities_in_pipework(self, duration: float, effort: float) -> Grid | None:
        """Mains without gas cost so little that the step can be about half as long."""
        if self.network.fluid.is_gassy:
            return None
        pipework = pipework_pipes(self.network)
        mains = tuple(pipe for pipe in range(len(self.network.pipes)) if pipe not in pipework)
        grid = self._fitted_to_pipework(duration, effort, separates=True, whole_pipes=mains)
        return replace(grid, whole_pipes=mains)

    def _tolerance(self, effort: float) -> float:
        """Or else the pipework would make a coarse run cost as much as a full one."""
        return MOC_ROUNDING * min(max(0.8 / effort, 1), 3)

    def _fitted_to_pipework(
        self, duration: float, effort: float, separates: bool, whole_pipes: tuple[int, ...] = ()
    ) -> Grid:
        network, is_short = self.network, pipework_of(self.network)
        per_reach, per_valve = (_STATION_CAVITY_WORK, 3) if separates else (1, 1)
        without_gas = network.travel_times[list(whole_pipes)].sum()
        per_step = (
            per_reach * (network.travel_time - without_gas) + without_gas,
            per_valve * _VALVE_WORK * len(valves_of(network)),
        )
        least = 1 / np.roots((*per_step, -_STATION_WORK / duration)).max() / effort
        if separates:
            affordable = min(least / _OVERSPENT, network.travel_time / (effort * MOC_STEPS))
            coarsest = max(super().of_about(duration, effort * MOC_STEPS).time_step, affordable)
        else:
            coarsest = super().moc(duration, min(effort, 1)).time_step / max(effort, 1)

        def misfit(network: Network, steps: Floats, delays: Floats) -> Floats:
            errors = np.abs(delays * steps[:, None] / spans_of(network).travel_times - 1)
            of_pipework = (errors + _MISSED_CREST / delays)[:, is_short].mean(axis=1)
            return of_pipework + errors[:, ~is_short].max(axis=1)

        steps = coarsest, min(least, coarsest / 1.15)
        enough = _RESOLVED / effort / (_IN_TUNE if network.pulsations else 1)
        return best_fit(network, duration, *steps, misfit, enough)


class OfftakeGrids(LineGrids):
    """A main with many offtakes, each of which goes to the nearest step."""

    is_large = True
    searches_stations = False

    def moc(self, duration: float, effort: float) -> Grid:
        return self._with_room(super().moc(duration, effort), duration, effort)

    def construction(self, duration: float, effort: float) -> Grid:
        return self.moc(duration, _FINER * effort)

    def construction_with_cavities(self, duration: float, effort: float, without: Grid) -> Grid:
        return self.of_about(duration, _FINER * effort * MOC_STEPS)

    def of_about(self, duration: float, reaches: float) -> Grid:
        return self._with_room(super().of_about(duration, reaches), duration, reaches / MOC_STEPS)

    def _with_room(self, grid: Grid, duration: float, effort: float) -> Grid:
        """No two offtakes share a step. Where they crowd, refine until none is pushed far away."""
        network, farthest = self.network, MOC_ROUNDING / 2 / min(effort, 1)
        spans = spans_of(network)
        while True:
            shifts = grid.delays * grid.time_step - network.travel_times
            moved = max(np.abs(np.cumsum(shifts[pipes])).max() for pipes in spans.members)
            if moved <= max(farthest * network.travel_time, grid.time_step):
                return grid
            step = grid.time_step / 1.2
            grid = fit(network, duration, step, step / 1.1, MOC_ROUNDING)


class NetworkGrids(LineGrids):
    """So many pipes that no step fits them all. Only their mean rounding is held."""

    is_large = is_rough = True
    searches_stations = False

    def moc(self, duration: float, effort: float) -> Grid:
        grid = network_grid(self.network, self.quickest, duration, effort)
        finer = (self.losses / grid.delays).max() / (UNSTABLE_LOSS / 4)
        if finer < 1:
            return grid
        return network_grid(self.network, self.quickest, duration, effort * finer)

    def construction(self, duration: float, effort: float) -> Grid:
        return network_grid(self.network, self.quickest, duration, _FINER * effort)

    def moc_with_cavities(self, duration: float, effort: float, without: Grid) -> Grid:
        return self.of_about(duration, effort * MOC_STEPS)

    def construction_with_cavities(self, duration: float, effort: float, without: Grid) -> Grid:
        return network_grid(self.network, self.quickest, duration, _FINER * effort, separates=True)

    def of_about(self, duration: float, reaches: float) -> Grid:
        effort = reaches / MOC_STEPS
        return network_grid(self.network, self.quickest, duration, effort, separates=True)


@lru_cache(maxsize=8)
def grid_policy(network: Network) -> type[LineGrids]:
    if has_many_offtakes(network):
        return OfftakeGrids
    is_short = pipework_of(network)
    if network.graph.is_network and (~is_short).sum() > _FEW_MAINS:
        return NetworkGrids
    if is_short.any():
        return StationGrids
    return NetworkGrids if network.graph.is_network else LineGrids


def valves_of(network: Network) -> list[int]:
    """The indices of the pumps and the check valves."""
    return [index for index, element in enumerate(network.elements) if element.device.may_slam]


@lru_cache(maxsize=8)
def pipework_of(network: Network) -> np.ndarray:
    """Whether each span is short, and is joined to a pump or a check valve by short ones alone."""
    spans = spans_of(network)
    is_short = spans.travel_times < min(_SHORT * network.crossing_time, spans.travel_times.max())
    span_of = {pipe: span for span, pipes in enumerate(spans.members) for pipe in pipes}
    found = np.zeros(len(is_short), dtype=bool)
    nodes = [network.elements[index].node for index in valves_of(network)]
    seen = set(nodes)
    for step in (step for node in nodes for step in network.graph.around[node]):
        if step.pipe is not None and not is_short[span_of[step.pipe]]:
            continue
        if step.pipe is not None:
            found[span_of[step.pipe]] = True
        if step.node not in seen:
            seen.add(step.node)
            nodes.append(step.node)
    return found


def pipework_pipes(network: Network) -> list[int]:
    """The pipes of a station's pipework. Any other kind of system has none."""
    if grid_policy(network) is not StationGrids:
        return []
    spans = compress(spans_of(network).members, pipework_of(network))
    return [int(pipe) for span in spans for pipe in span]


def pipework_nodes(network: Network) -> list[int]:
    """The nodes of a station at which only pipework ends."""
    pipes = set(pipework_pipes(network))
    return [n for n, ends in enumerate(network.ends) if ends and all(p in pipes for p, _ in ends)]
