"""One engine's run: heads and flows against time, and their extremes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from ..base import CaseError, Floats, Message, suggest
from ..devices.device import Operation
from ..devices.dynamics import REJOINED
from ..devices.history import DeviceHistory
from .model import Network
from .time_step import Grid, step_work
from .valve_closures import ValveClosure, closures_of, greatest_deceleration

TIE = 1e-9
"""Peaks within this fraction of the steady state's scale are equal, and the first one counts."""


class Extremes(NamedTuple):
    """The highest and lowest head at one point (m above datum), and when each comes (s)."""

    max_head: float
    max_time: float
    min_head: float
    min_time: float


class Extent(NamedTuple):
    """The extreme heads at an engine's grid points along one pipe, from its start to its end."""

    places: Floats
    """Fractions of the pipe's length."""
    highest: Floats
    high_times: Floats
    lowest: Floats
    low_times: Floats
    """Where the column separates, the time at which it first does."""

    @classmethod
    def between(cls, ends: Floats, places: Floats, inner: Floats) -> "Extent":
        """Join the rows of `Extremes` at a pipe's two nodes and at its inner points."""
        highest, high_times, lowest, low_times = np.vstack((ends[0], inner, ends[1])).T
        return cls(places, highest, high_times, lowest, low_times)


class Events(NamedTuple):
    """What happened to one device in a run. A time is None if that never happened."""

    left_range: float | None
    """When its operating point first left the drawn range of its curve."""
    first_jump: float | None
    """When its operating point first jumped to another branch of its curve."""
    jumps: int


class Unconverged(NamedTuple):
    """An iteration at one node that used all its passes without reaching a solution."""

    node: str
    time: float
    """When that first happened (s)."""
    steps: int
    """The number of time steps in which it happened."""
    residual: float
    """The largest error that was left, as a head (m)."""


@dataclass(frozen=True, eq=False)
class History:
    """One engine's run. Arrays follow the order of the network, with time last."""

    network: Network = field(repr=False)
    grid: Grid
    times: Floats
    heads: Floats
    """The head at each node (m above datum)."""
    flows: Floats
    """The flow (m³/s) by pipe, and then at its start (0) or its end (1)."""
    outflows: Floats
    """The flow that each device takes out of its node (m³/s)."""
    device_states: Floats
    """The state variable of each device, such as a gas volume or a speed."""
    inner_cavities: Floats
    """The volume of the cavities within each pipe (m³). It has no rows if none ever opens."""
    extremes: Floats
    """A row of `Extremes` for each node, taken over every step."""
    extents: tuple[Extent, ...]
    inner_collapse: float
    """When a cavity within a pipe first collapses (s). It is infinite if none does."""
    events: tuple[Events, ...]
    stopped: Message | None
    """Why the run ends early, if it does."""
    line_pack: float = field(kw_only=True)
    """The water that the pipes have gained by the end: by compression, gas and creep (m³)."""
    leg_air: Floats = field(kw_only=True)
    """For each leg at an air valve, the least and the most air in its chain of pipes (m³)."""
    cavities: dict[int, Floats] | None = field(default=None, kw_only=True)
    """The cavity volume at each node (m³), or None if the run has no gas and no cavities."""
    zone_closure: float = field(default=np.inf, kw_only=True)
    """When a vapour zone first closes (s). From then on the run filters its grid's pulses."""
    later_extents: tuple[Extent, ...] = field(default=(), kw_only=True)
    """The extents with the highest heads since that closure, if the engine keeps them."""
    unconverged: tuple[Unconverged, ...] = field(default=(), kw_only=True)
    fired: dict[int, float] = field(default_factory=dict, kw_only=True)
    """When each trigger's condition first holds (s), by element, unless it never does."""
    settings: dict[int, Floats] = field(default_factory=dict, kw_only=True)
    """The speed or the opening that each regulator or governor has set, by element."""

    def origin(self, index: int) -> float:
        """The time (s) from which a device's schedules count. It is infinite if they never do."""
        return self.network.origin(index, self.fired)

    def operations(self, index: int) -> list[Operation]:
        """What is done to a device, in the time of the run. Some may lie past its end."""
        origin, own = self.origin(index), self.network.elements[index].device.operations
        dated = [Operation(key, origin + start, origin + end) for key, start, end in own]
        return dated if origin < np.inf else []

    @cached_property
    def last_operation(self) -> float:
        """The time (s) after which nothing more is done to the line, unless a trigger yet fires."""
        indices = range(len(self.network.elements))
        return max((each.end for index in indices for each in self.operations(index)), default=0.0)

    def without_cavity_elements(self, network: Network) -> Self:
        """Restate a run of `network.with_cavities` as a run of the network itself."""
        count = len(network.elements)
        added = zip(self.network.elements[count:], self.device_states[count:], strict=True)
        return replace(
            self,
            network=network,
            outflows=self.outflows[:count],
            device_states=self.device_states[:count],
            events=self.events[:count],
            cavities={element.node: volumes for element, volumes in added},
        )

    @property
    def work(self) -> float:
        """About what the run cost, in updates of one reach."""
        nodes, separates = len(self.network.nodes), self.cavities is not None
        return self.grid.steps * step_work(float(self.grid.delays.sum()), nodes, separates)

    @property
    def boils(self) -> bool:
        """Whether the head passes below vapour pressure anywhere, as without cavities it can."""
        return self._least_above_vapour < 0

    @property
    def separates(self) -> bool:
        """Whether the head comes down to vapour pressure anywhere."""
        return self._least_above_vapour <= self.network.near_vapour

    def bears_out(self, grid: Grid) -> bool:
        """Whether the head stays above vapour pressure in the pipes that a grid takes as whole."""
        above = (self.extents[n].lowest - self.vapour_heads[n] for n in grid.whole_pipes)
        return not any((heads <= self.network.near_vapour).any() for heads in above)

    @cached_property
    def _least_above_vapour(self) -> float:
        lowest = [self.extremes[:, 2], *(extent.lowest for extent in self.extents)]
        pairs = zip(lowest, [self.network.vapour_heads, *self.vapour_heads], strict=True)
        return float(np.nanmin(np.concatenate([heads - limit for heads, limit in pairs])))

    @cached_property
    def parts(self) -> bool:
        """Whether the run follows a column that separates. One with much gas may stay whole."""
        if self.cavities is None or not self.network.fluid.is_gassy:
            return self.cavities is not None
        pairs, near = zip(self.extents, self.vapour_heads, strict=True), self.network.near_vapour
        return any((extent.lowest < vapour + near).any() for extent, vapour in pairs)

    @property
    def needs_gas(self) -> bool:
        """Whether a run without gas must be made again with it, if the line can separate."""
        return self.network.fluid.is_gassy or self.boils

    @cached_property
    def vapour_heads(self) -> list[Floats]:
        """The vapour head (m above datum) at the grid points of each pipe."""
        return [self.network.vapour_heads_in(n, e.places) for n, e in enumerate(self.extents)]

    @cached_property
    def pockets(self) -> dict[int, Floats]:
        """The volume of air (m³) at each air valve that lets any in, by element."""
        rows = enumerate(zip(self.network.elements, self.device_states, strict=True))
        return {index: air for index, (e, air) in rows if e.device.admits_air and air.any()}

    @cached_property
    def air_in_pipes(self) -> dict[int, Floats]:
        """The `pockets`, and the air (m³) that has passed down the riser of each outfall."""
        found = dict(self.pockets)
        for index, element in enumerate(self.network.elements):
            if element.device.spills and (crest := element.device.held_level(element.site)):
                riser = element.site.area * (crest.first - element.site.elevation)
                if (air := (self.device_states[index] - riser).clip(0)).any():
                    found[index] = air
        return found

    @cached_property
    def vapour(self) -> Floats | None:
        """The volume of all cavities together (m³), or None if the column never separates."""
        if self.cavities is None:
            return None
        return sum(self.cavities.values()) + self.inner_cavities.sum(axis=0)

    def first_below(self, node: int, head: float) -> float:
        """When the head at a node first falls to a level, or else when it is lowest."""
        below = self.heads[node] <= head
        return float(self.times[below.argmax()] if below.any() else self.extremes[node, 3])

    @cached_property
    def collapse(self) -> float | None:
        """When separated columns first rejoin, at a vapour cavity or at a pocket of air."""
        above = (self.heads[n] - self.network.vapour_heads[n] for n in self.cavities or ())
        near = self.network.near_vapour
        states = [(head < near, head > near + REJOINED) for head in above]
        states += [(air > 0, air <= 0) for air in self.pockets.values()]
        closings = (np.logical_or.accumulate(is_open) & is_shut for is_open, is_shut in states)
        times = [self.times[closed.argmax()] for closed in closings if closed.any()]
        first = float(min([self.inner_collapse, *times]))
        return first if first < np.inf else None

    def record(self, index: int) -> DeviceHistory:
        """The history of one device, by its index among the elements."""
        element = self.network.elements[index]
        outflows, states = self.outflows[index], self.device_states[index]
        if (reading := element.device.reading) and reading.history:
            states = reading.history(element.site, states, outflows, self.heads[element.node])
        round_trip = 2 * self.network.crossing_time
        controls = self.origin(index), self.settings.get(index)
        return DeviceHistory(element.site, self.times, outflows, states, round_trip, *controls)

    @cached_property
    def closures(self) -> dict[int, list[ValveClosure]]:
        """Each time that a check valve shuts, by element."""
        return {
            index: [*closures_of(valve, element.site, self.times, self.outflows[index])]
            for index, element in enumerate(self.network.elements)
            if (valve := element.device.non_return)
        }

    @cached_property
    def devices(self) -> dict[str, dict[str, Any]]:
        """The summary figures of each pump, check valve, and device with a state or a control."""
        found: dict[str, dict[str, Any]] = {}
        for index, device in enumerate(element.device for element in self.network.elements):
            if device.reading or device.pumping or device.sensors:
                found[device.name] = device.summary(self.record(index))
            if device.non_return:
                slowing = greatest_deceleration(self.closures[index])
                found.setdefault(device.name, {})["deceleration"] = slowing
            if device.when:
                found[device.name]["fired"] = self.fired.get(index)
        return found

    @cached_property
    def nodes(self) -> dict[str, Extremes]:
        rows = zip(self.network.nodes, self.extremes.tolist(), strict=True)
        return {name: Extremes(*row) for name, row in rows}

    def head(self, node: str) -> Floats:
        """The head at a node, at each of `times`."""
        return self.heads[self._index_of(node)]

    def flow(self, pipe: str, node: str) -> Floats:
        """The flow in a pipe at one of its two nodes, at each of `times`."""
        for index, side in self.network.ends[self._index_of(node)]:
            if pipe in (self.network.pipes[index].name, self.network.pipes[index].whole):
                return self.flows[index, side]
        raise CaseError(Message("history.no_such_end", pipe=str(pipe), node=node))

    def _index_of(self, node: str) -> int:
        if not isinstance(node, str) or node not in self.network.nodes:
            remedy = suggest(str(node), self.network.nodes)
            raise CaseError(Message("history.no_such_node", node=str(node), remedy=remedy))
        return self.network.nodes.index(node)

    @cached_property
    def largest_flows(self) -> Floats:
        """The greatest flow in each pipe, in either direction (m³/s)."""
        return np.maximum(self.flows.max(axis=(1, 2)), -self.flows.min(axis=(1, 2)))

    @cached_property
    def surge(self) -> float:
        """The largest departure from the starting head at any node (m)."""
        return float(np.abs(self.extremes[:, [0, 2]] - self.heads[:, :1]).max())


def events_of(devices: Sequence[object], grid: Grid) -> tuple[Events, ...]:
    """Read the events from an engine's table of devices, where a negative step means never."""

    def time(step: int) -> float | None:
        return None if step < 0 else step * grid.time_step

    rows = sorted(np.asarray(devices)[["number", "left_range", "first_jump", "jumps"]].tolist())
    return tuple(Events(time(left), time(jump), jumps) for _, left, jump, jumps in rows)
