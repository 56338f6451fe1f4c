"""The pressures of several scenarios, and their limits, side by side along the same pipes.

Scenarios have different devices, which cut the pipes into different stretches, and each has its own
grid. So all are sampled at common *stations*. A station is a number: twice the rank of a pipe in
the case file, plus the fraction of that pipe's length. A node between two devices ranks after the
pipes. Pressures are gauge pressures in Pa, since scenarios may have different liquids.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ..base import Floats, Message
from ..case.model import Case
from ..criteria.criterion import Assessment, PressureBound
from ..results.envelope import Envelope, Spot
from ..verdict.result import Result

Side = Literal["max", "min"]
_Ranks = dict[tuple[bool, str], int]
"""The rank of each pipe, and of each node without a pipe, by whether it is a pipe and its name."""
_INSET = 1e-8  # of a stretch's ends, so that the two sides of a valve have a station each


class ScenarioLimit(NamedTuple):
    """One criterion's limit in one scenario, at each station. It is NaN where there is none."""

    scenario: int
    assessment: Assessment
    bound: PressureBound
    stretches: np.ndarray
    """The index in the scenario's own `line_envelopes`."""
    allowed: Floats
    reached: Floats
    """The pressure that is held to the limit."""
    room: Floats
    is_breached: np.ndarray
    """Where the limit is passed, if the solver finds that the criterion is not met."""

    def title(self, point: int) -> Message:
        return self.assessment.limit_title(self.bound, self.stretches[point])


class Location(NamedTuple):
    node: str | None
    pipe: str | None
    chainage: float


class DesignEnvelope:
    """Arrays have a row for each scenario and a column for each station, NaN if it lacks that."""

    def __init__(self, scenarios: "list[_Scenario]", stations: Floats) -> None:
        self._scenarios, self.stations = scenarios, stations
        self.names = [scenario.name for scenario in scenarios]
        self.results = [scenario.result for scenario in scenarios]
        self._nearest = np.array([scenario.nearest(stations) for scenario in scenarios])
        ranks = stations.astype(int) // 2
        sampled = np.array([scenario.at(stations, ranks) for scenario in scenarios]).transpose(
            1, 0, 2
        )
        elevations, self.steady, self.highest, self.lowest = sampled
        self._first = np.isfinite(elevations).argmax(axis=0)
        self.elevations: Floats = elevations[self._first, np.arange(len(stations))]

    @classmethod
    def of(cls, results: Mapping[str, Result]) -> "DesignEnvelope":
        """Sample the results wherever any of them has a point, so that no peak is lost."""
        ranks: _Ranks = {}
        scenarios = [_Scenario(name, result, ranks) for name, result in results.items()]
        stations = np.concatenate([scenario.stations for scenario in scenarios])
        return cls(scenarios, _with_ends(scenarios, stations))

    def at(self, stations: Floats) -> "DesignEnvelope":
        """The same scenarios at every node, and at some more stations."""
        return DesignEnvelope(self._scenarios, _with_ends(self._scenarios, stations))

    def extreme(self, side: Side) -> tuple[Floats, np.ndarray]:
        """The highest or the lowest pressure at each station, and the first scenario with it."""
        return self._extremes[side]

    @cached_property
    def _extremes(self) -> dict[Side, tuple[Floats, np.ndarray]]:
        highest, lowest = np.fmax.reduce(self.highest), np.fmin.reduce(self.lowest)
        return {
            "max": (highest, (self.highest == highest).argmax(axis=0)),
            "min": (lowest, (self.lowest == lowest).argmax(axis=0)),
        }

    @cached_property
    def limits(self) -> list[ScenarioLimit]:
        found = []
        for index, scenario in enumerate(self._scenarios):
            result, stretches = scenario.result, scenario.stretches[self._nearest[index]]
            weight, is_there = result.case.weight, np.isfinite(self.highest[index])
            for assessment, bound in ((a, b) for a in result.criteria for b in a.bounds):
                heads = np.array(bound.heads, dtype=float)[stretches]
                allowed = np.where(is_there, heads * weight, np.nan)
                reached = (self.highest if bound.side == "max" else self.lowest)[index]
                reached = scenario.lasting(self.stations) if bound.is_steady else reached
                room = allowed - reached if bound.side == "max" else reached - allowed
                is_breached = (room < -result.tie * weight) & (assessment.status == "not_met")
                arrays = stretches, allowed, reached, room, is_breached
                found.append(ScenarioLimit(index, assessment, bound, *arrays))
        return found

    def least_room(self, side: Side | None = None) -> tuple[Floats, np.ndarray]:
        """The least margin at each station, and its index in `limits`. It is inf without one."""
        least, indices = np.full(len(self.stations), np.inf), np.zeros(len(self.stations), int)
        for index, limit in enumerate(self.limits):
            if side in (None, limit.bound.side):
                is_less = limit.room < least
                least[is_less], indices[is_less] = limit.room[is_less], index
        return least, indices

    def allowed(self, side: Side) -> Floats:
        """The strictest limit on each station's extreme, in that extreme's scenario, or NaN."""
        scenarios, found = self.extreme(side)[1], np.full(len(self.stations), np.nan)
        for limit in self.limits:
            if limit.bound.side == side and not limit.bound.is_steady:
                its = np.where(scenarios == limit.scenario, limit.allowed, np.nan)
                found = (np.fmin if side == "max" else np.fmax)(found, its)
        return found

    @cached_property
    def places(self) -> list[Location]:
        """Where each station lies. It has a node if any scenario has one there."""
        found: dict[float, Location] = {}
        for scenario in self._scenarios[::-1]:
            found |= scenario.nodes
        located = np.array([scenario.chainages(self.stations) for scenario in self._scenarios])
        places = []
        for point, (station, first) in enumerate(zip(self.stations, self._first, strict=True)):
            pipe = self._scenarios[first].envelope(self._nearest[first, point]).pipe
            chainage = float(located[first, point])
            places.append(found.get(station) or Location(None, pipe and pipe.whole, chainage))
        return places

    def spot(self, point: int, scenario: int, side: Side | None) -> Spot:
        """A station in one scenario, at the instant of an extreme, or of its higher steady head."""
        own, station = self._scenarios[scenario], self.stations[[point]]
        nearest, chainage = self._nearest[scenario, point], float(own.chainages(station)[0])
        pipe, node = own.envelope(nearest).pipe, own.nodes.get(station[0])
        if side:
            time = float(own.times[side][nearest])
        else:
            time = own.result.duration * bool(
                own.lasting(station) > self.steady[scenario, point] + 1
            )
        return Spot(pipe and pipe.whole, chainage, node and node.node, time)

    def spans(self, case: Case) -> Floats:
        """The stations of the two ends of each of a case's stretches. NaN in a pipe that is new."""
        return _spans(case, self._scenarios[0].ranks)


class _Scenario:
    """One result's envelopes end to end, by rising station."""

    def __init__(self, name: str, result: Result, ranks: _Ranks) -> None:
        self.name, self.result, self.ranks = name, result, ranks
        case, envelopes, steady = result.case, result.line_envelopes, result.steady
        self._ranks = [ranks.setdefault(_key(envelope), len(ranks)) for envelope in envelopes]
        points = 2.0 * np.array(self._ranks[len(case.pipes) :]).repeat(2).reshape(-1, 2)
        self.ends = np.vstack((_spans(case, ranks), points))
        stretches = np.repeat(np.arange(len(envelopes)), [len(e.places) for e in envelopes])
        places, (first, last) = (
            np.concatenate([e.places for e in envelopes]),
            self.ends[stretches].T,
        )
        stations = np.where(places == 1, last, first + places * (last - first))
        order = stations.argsort(kind="stable")
        self.stations, self.stretches = stations[order], stretches[order]

        def joined(attribute: str) -> Floats:
            return np.concatenate([getattr(envelope, attribute) for envelope in envelopes])[order]

        at_rest = [
            steady.heads_in(index, e.places) if e.pipe else [steady.nodes[e.ends[0]].head]
            for index, e in enumerate(envelopes)
        ]
        elevations = joined("elevations")
        heads = np.concatenate(at_rest)[order], joined("highest"), joined("lowest")
        self._values = elevations, *((each - elevations) * case.weight for each in heads)
        self.times = {"max": joined("high_times"), "min": joined("low_times")}
        self._order = order

    def at(self, stations: Floats, ranks: np.ndarray) -> Floats:
        """Rows of the elevation, and of the steady, the highest and the lowest pressure."""
        values = np.array([np.interp(stations, self.stations, each) for each in self._values])
        values[:, ~np.isin(ranks, self._ranks)] = np.nan
        return values

    def lasting(self, stations: Floats) -> Floats:
        """The higher of the first and the last steady pressure."""
        return np.interp(stations, self.stations, self._lasting)

    @cached_property
    def _lasting(self) -> Floats:
        along = [
            self.result.lasting_heads(index, e.places) - e.elevations if e.pipe else [0.0]
            for index, e in enumerate(self.result.line_envelopes)
        ]
        return np.concatenate(along)[self._order] * self.result.case.weight

    def nearest(self, stations: Floats) -> np.ndarray:
        return np.interp(stations, self.stations, np.arange(len(self.stations))).round().astype(int)

    def envelope(self, point: int) -> Envelope:
        return self.result.line_envelopes[self.stretches[point]]

    def chainages(self, stations: Floats) -> Floats:
        return np.interp(stations, self.stations, self._chainages)

    @cached_property
    def _chainages(self) -> Floats:
        envelopes = self.result.line_envelopes
        along = [e.pipe.chainages_at(e.places) if e.pipe else e.places for e in envelopes]
        return np.concatenate(along)[self._order]

    @cached_property
    def nodes(self) -> dict[float, Location]:
        """The nodes by their stations, one for each pipe that ends there."""
        return {
            station: Location(node, e.pipe and e.pipe.whole, chainage)
            for e, ends in zip(self.result.line_envelopes, self.ends.tolist(), strict=True)
            for station, node, chainage in zip(
                ends, e.ends, e.pipe.chainages if e.pipe else (0.0, 0.0), strict=True
            )
        }


def _key(envelope: Envelope) -> tuple[bool, str]:
    return (True, envelope.pipe.whole) if envelope.pipe else (False, envelope.ends[0])


def _spans(case: Case, ranks: _Ranks) -> Floats:
    lengths, done, spans = {pipe.name: pipe.length for pipe in case.written_pipes}, {}, []
    for pipe in case.pipes:
        start = done.get(pipe.whole, 2.0 * ranks.get((True, pipe.whole), np.nan))
        done[pipe.whole] = start + pipe.length / lengths[pipe.whole]
        spans.append((start, done[pipe.whole]))
    return np.round(spans, 9) + np.array((_INSET, -_INSET))


def _with_ends(scenarios: list[_Scenario], stations: Floats) -> Floats:
    """The ends of every stretch, and those of some stations that do not lie at an end too."""
    ends = np.unique(np.concatenate([scenario.ends for scenario in scenarios]))
    after = np.searchsorted(ends, stations).clip(1, len(ends) - 1)
    apart = np.minimum(np.abs(stations - ends[after - 1]), np.abs(stations - ends[after]))
    return np.union1d(ends, stations[apart > 3 * _INSET])
