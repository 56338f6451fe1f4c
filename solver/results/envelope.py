"""The highest and lowest heads along each pipe."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import Floats, Measure, Message, Role
from ..case.model import Case
from ..network.draining_legs import legs_of
from ..network.history import Extent, History
from ..network.model import Network
from ..schema.tables import Section
from ..steady import SteadyState


class Spot(NamedTuple):
    """A place on the line, and an instant."""

    pipe: str | None
    chainage: float
    """The distance (m) as the pipe's profile counts it, or else from the pipe's start."""
    node: str | None
    """The node at that place, if there is one."""
    time: float

    @classmethod
    def at_node(cls, node: str, time: float) -> "Spot":
        return cls(None, 0.0, node, time)

    @property
    def place(self) -> Message:
        if self.node:
            return Message("place.at_node", node=self.node)
        chainage = Measure(self.chainage, Role.CHAINAGE)
        return Message("place.along", chainage=chainage, pipe=self.pipe)

    @property
    def message(self) -> Message:
        if self.time:
            return Message("place.after", place=self.place, time=Measure.time(self.time))
        return Message("place.from_the_start", place=self.place)


@dataclass(frozen=True, eq=False)
class Envelope:
    """The extreme heads (m above datum) and their times, at points from a pipe's start to its end.

    A node that lies between devices has an envelope of one point, with no pipe.
    """

    pipe: Section | None
    ends: tuple[str, str]
    places: Floats
    """The points, as fractions of the pipe's length."""
    elevations: Floats
    highest: Floats
    high_times: Floats
    lowest: Floats
    low_times: Floats
    at_outfall: Floats | bool = False
    """Whether each point owes its lowest pressure only to an outfall's free surface."""

    def open_to_air(self, limit: float) -> Floats | bool:
        """The points that need no room to a lower `limit`, which the atmosphere itself keeps."""
        return self.at_outfall if limit <= 0 else False

    @property
    def max_pressure_head(self) -> float:
        return float((self.highest - self.elevations).max())

    @property
    def min_pressure_head(self) -> float:
        return float((self.lowest - self.elevations).min())

    def spot(self, point: int, time: float) -> Spot:
        place = float(self.places[point])
        node = {0.0: self.ends[0], 1.0: self.ends[1]}.get(place)
        if not self.pipe:
            return Spot(None, 0.0, node, float(time))
        return Spot(self.pipe.whole, self.pipe.chainage_at(place), node, float(time))


def separation_head(case: Case) -> float:
    """The pressure head (m) at which a point counts as having reached vapour pressure."""
    return case.vapour_head + case.fluid.near_vapour


def envelopes(
    case: Case, runs: Sequence[History], at_nodes: Sequence[History] = ()
) -> list[Envelope]:
    """The worst heads of some runs, and at the nodes alone, of some more.

    Each pipe has an envelope, with a point wherever a run or the survey has one. Then comes one for
    each node that lies between devices.
    """
    network, found = runs[0].network, []
    nodes = _worst([_node_rows(case, run) for run in (*runs, *at_nodes)])
    for index, (pipe, conduit) in enumerate(zip(case.pipes, network.pipes, strict=True)):
        extents, centreline = [run.extents[index] for run in runs], network.centrelines[index]
        places = np.unique(np.concatenate([centreline.places, *(e.places for e in extents)]))
        rows = _worst([_at(extent, places) for extent in extents])
        elevations = centreline.at(places)
        if all(run.cavities is not None for run in runs):
            np.maximum(rows[2], elevations + case.vapour_head, out=rows[2])
        for leg in (leg for leg in legs_of(network) if leg.pipe == index):
            least_air = min(run.leg_air[leg.lead, 0] for run in runs) - leg.before
            is_never_wet = (1 - places if leg.side else places) * conduit.volume < least_air
            in_the_air = nodes[[0, 2], leg.node, None] - network.elevations[leg.node] + elevations
            rows[[0, 2]] = np.where(is_never_wet, in_the_air, rows[[0, 2]])
        rows[:, [0, -1]] = nodes[:, [conduit.start, conduit.end]]
        found.append(Envelope(pipe, (pipe.start, pipe.end), places, elevations, *rows))
    for node, name in enumerate(network.nodes):
        if not network.ends[node] and node not in network.held_nodes:
            level = network.elevations[[node]]
            found.append(Envelope(None, (name, name), np.zeros(1), level, *nodes[:, [node]]))
    return found


def steady_envelopes(case: Case, state: SteadyState) -> list[Envelope]:
    """The envelopes of the steady state, in which the highest and lowest heads are the same."""
    found, centrelines = [], state.network.centrelines
    for index, (pipe, centreline) in enumerate(zip(case.pipes, centrelines, strict=True)):
        heads, start = state.heads_in(index, centreline.places), np.zeros(len(centreline.places))
        along = centreline.places, centreline.elevations
        found.append(Envelope(pipe, (pipe.start, pipe.end), *along, heads, start, heads, start))
    return found


def settled_envelopes(case: Case, network: Network, heads: Floats, time: float) -> list[Envelope]:
    """The envelopes of a line that has settled at some heads of its nodes, by some time."""
    found = []
    for pipe, conduit, axis in zip(case.pipes, network.pipes, network.centrelines, strict=True):
        grade = np.interp(axis.places, (0, 1), heads[[conduit.start, conduit.end]])
        rows = (grade, np.full(len(grade), time)) * 2
        found.append(Envelope(pipe, (pipe.start, pipe.end), axis.places, axis.elevations, *rows))
    return found


def _node_rows(case: Case, run: History) -> Floats:
    """The extremes at each node. Where a cavity opens, the lowest is dated by its first opening."""
    rows, vapour = run.extremes.T.copy(), run.network.elevations + separation_head(case)
    for node in np.flatnonzero(rows[2] <= vapour).tolist() if run.cavities is not None else ():
        rows[3, node] = run.first_below(node, vapour[node])
    return rows


def _at(extent: Extent, places: Floats) -> Floats:
    """An engine's extremes along a pipe, interpolated to other places."""
    nearest = np.interp(places, extent.places, np.arange(len(extent.places))).round().astype(int)
    highest, lowest = (np.interp(places, extent.places, h) for h in (extent.highest, extent.lowest))
    return np.array((highest, extent.high_times[nearest], lowest, extent.low_times[nearest]))


def _worst(tables: list[Floats]) -> Floats:
    """Merge tables whose rows are the highest heads, their times, the lowest heads and theirs."""
    worst = tables[0]
    for table in tables[1:]:
        worst[:2] = np.where(table[0] > worst[0], table[:2], worst[:2])
        worst[2:] = np.where(table[2] < worst[2], table[2:], worst[2:])
    return worst
