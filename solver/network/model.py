"""A case as the engines see it: impedances, travel times, resistances and characteristics."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats
from ..base.units import instant
from ..case.model import Case
from ..curves.characteristic import Characteristic
from ..devices import Device
from ..devices.cavity import Cavity
from ..devices.equation import Equation
from ..schema.fields import Site
from ..schema.pipe import Pipe
from ..schema.tables import Section
from .fall import Fall
from .ground import Ground

NOWHERE = -1
"""The far side of a device that sits at one node."""


class Conduit(NamedTuple):
    """A pipe. Nodes are numbered by their place in the case."""

    name: str
    start: int
    end: int
    impedance: float
    """B = a / gA: the change in head that goes with a unit change in flow."""
    travel_time: float
    resistance: float
    viscous_resistance: float
    """These are R and r of the loss R Q|Q| + r Q."""
    friction_factor: float
    volume: float
    whole: str
    """The name of the written pipe, of which this may be a stretch."""

    def loss(self, flow: float) -> float:
        return (self.resistance * abs(flow) + self.viscous_resistance) * flow


@dataclass(frozen=True, eq=False)
class Element:
    """A device in its place. It draws flow from `node` and passes it to `other`."""

    device: Device
    site: Site
    node: int
    other: int

    @cached_property
    def characteristic(self) -> Characteristic:
        return self.device.characteristic(self.site)

    @cached_property
    def resting_curve(self) -> Callable[[Floats], Floats]:
        """Its exact characteristic before anything moves."""
        return self.characteristic.at(0.0)

    @cached_property
    def resting_origin(self) -> tuple[float, float]:
        now = self.characteristic.motion_at(0.0)
        return float(now.flow_shift), float(now.head_shift)

    @cached_property
    def resting_shape(self) -> Callable[[Floats], Floats]:
        """The same counted from that origin, so that its slopes lose nothing to the datum."""
        now = self.characteristic.motion_at(0.0)
        return self.characteristic.under(now._replace(flow_shift=0.0, head_shift=0.0))

    @cached_property
    def equation(self) -> Equation:
        return self.device.equation(self.site)


# What an edit leaves alone is not worked out again.
_element: Callable[..., Element] = lru_cache(maxsize=1024)(Element)


class Branch(NamedTuple):
    """How a node hangs from its parent in the tree: by one pipe, or by devices in the line."""

    node: int
    parent: int
    pipe: int | None
    elements: tuple[int, ...]


class Junction(NamedTuple):
    """Nodes with no pipe between them, whose states are therefore found together."""

    nodes: tuple[int, ...]
    elements: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Network:
    nodes: tuple[str, ...]
    pipes: tuple[Conduit, ...]
    elements: tuple[Element, ...]
    elevations: Floats
    grounds: tuple[Ground, ...]
    node_impedances: tuple[float, ...]
    """Of the pipes that each node belongs to, together."""
    vapour_head: float | None = None
    """The pressure head at which the medium parts, if it can."""
    atmosphere: float = 0.0
    starts_unloaded: bool = False
    """Whether the head is zero where nothing sets it."""
    falls: tuple[Fall, ...] = ()

    @classmethod
    def of(cls, case: Case) -> "Network":
        number = {node.name: index for index, node in enumerate(case.nodes)}
        pipes = tuple(_conduit(case, p, number[p.start], number[p.end], 0) for p in case.pipes)
        elements = tuple(
            _element(d, case.site_of(d), number[d.node], number.get(d.start or "", NOWHERE))
            for d in (d if case.run.disturbance is None else d.held() for d in case.devices)
        )
        parts = case.vapour_head if case.run.cavitation and case.medium.is_liquid else None
        return cls(
            tuple(number),
            pipes,
            elements,
            np.array([node.elevation for node in case.nodes]),
            tuple(_ground(case, pipe) for pipe in case.pipes),
            tuple(case.site(name).impedance for name in number),
            parts,
            case.fluid.atmospheric_pressure / case.weight,
            not case.medium.is_liquid,
        )

    def at_flows(self, case: Case, flows: Floats) -> "Network":
        """The same, with the friction that its case's roughness gives at some flows."""
        rows = zip(case.pipes, self.pipes, flows.tolist(), strict=True)
        return replace(self, pipes=tuple(_conduit(case, p, c.start, c.end, q) for p, c, q in rows))

    @cached_property
    def floors(self) -> Floats:
        """The head at each node below which the medium parts."""
        return self.elevations + (-np.inf if self.vapour_head is None else self.vapour_head)

    def floors_in(self, pipe: int, places: Floats) -> Floats:
        """The same at an engine's points along a pipe."""
        depth = -np.inf if self.vapour_head is None else self.vapour_head
        levels = self.grounds[pipe].crests(places)
        for fall in (fall for fall in self.falls if fall.pipe == pipe):
            levels = fall.lowered(self.grounds[pipe], places, levels)
        return levels + depth

    def preset(self, index: int, value: float) -> "Network":
        """The same, with one device set."""
        old = self.elements[index]
        new = Element(old.device, replace(old.site, preset=value), old.node, old.other)
        return replace(self, elements=(*self.elements[:index], new, *self.elements[index + 1 :]))

    @cached_property
    def drops(self) -> Floats:
        """By pipe, then its start or end: how far its steady head there lies below the node's."""
        drops = np.zeros((len(self.pipes), 2))
        for fall in self.falls:
            drops[fall.pipe, fall.side] = fall.drop
        return drops

    def differences(self, flows: Floats) -> Floats:
        """The head at each pipe's first node less that at its last, in steady flow."""
        return self.losses(flows) + self.drops[:, 0] - self.drops[:, 1]

    @cached_property
    def with_cavities(self) -> "Network":
        """The same, with one more element at each node whose head no reservoir holds."""
        cavities = (
            Element(
                Cavity.model_construct(name=name, at=name, vapour_head=floor),
                Site(impedance=self.node_impedances[node]),
                node,
                NOWHERE,
            )
            for node, (name, floor) in enumerate(zip(self.nodes, self.floors.tolist(), strict=True))
            if node not in self.held_nodes
        )
        return replace(self, elements=(*self.elements, *cavities))

    @cached_property
    def held_nodes(self) -> set[int]:
        """Those whose head a reservoir holds."""
        return {element.node for element in self.elements if element.device.holds_head}

    @cached_property
    def device_counts(self) -> Counter[int]:
        """How many devices sit at each node, or end there."""
        return Counter(node for element in self.elements for node in (element.node, element.other))

    @cached_property
    def impedance(self) -> float:
        """A typical impedance, by which flows and heads can be compared."""
        return max(self.pipes, key=lambda pipe: pipe.travel_time).impedance

    @cached_property
    def impedances(self) -> Floats:
        return np.array([pipe.impedance for pipe in self.pipes])

    @cached_property
    def travel_times(self) -> Floats:
        return np.array([pipe.travel_time for pipe in self.pipes])

    @cached_property
    def resistances(self) -> Floats:
        return np.array([pipe.resistance for pipe in self.pipes])

    @cached_property
    def viscous_resistances(self) -> Floats:
        return np.array([pipe.viscous_resistance for pipe in self.pipes])

    @property
    def has_friction(self) -> bool:
        return bool(self.resistances.any() or self.viscous_resistances.any())

    def losses(self, flows: Floats) -> Floats:
        """The head that each pipe loses. The pipes are the last axis."""
        return (self.resistances * np.abs(flows) + self.viscous_resistances) * flows

    def loss_slopes(self, flows: Floats) -> Floats:
        return 2 * self.resistances * np.abs(flows) + self.viscous_resistances

    def relative_losses(self, flows: Floats) -> Floats:
        """Each pipe's loss over Joukowsky's head of the same flow."""
        return (self.resistances * np.abs(flows) + self.viscous_resistances) / self.impedances

    @cached_property
    def travel_time(self) -> float:
        """Of all pipes together."""
        return sum(pipe.travel_time for pipe in self.pipes)

    @cached_property
    def ends(self) -> tuple[tuple[tuple[int, int], ...], ...]:
        """For each node, the pipes that meet there, each with 0 for its start or 1 for its end."""
        ends: list[list[tuple[int, int]]] = [[] for _ in self.nodes]
        for index, pipe in enumerate(self.pipes):
            ends[pipe.start].append((index, 0))
            ends[pipe.end].append((index, 1))
        return tuple(map(tuple, ends))

    @cached_property
    def resting_curves(self) -> list[Callable[[Floats], Floats]]:
        return [element.resting_curve for element in self.elements]

    @cached_property
    def is_plain(self) -> bool:
        """Whether it is pipes in series, with at most one device at each end and none between."""
        inlet, *_, outlet = self.from_inlet
        counts = [len(self.elements_at(node)) for node in (inlet, outlet)]
        in_series = max(map(len, self.neighbours)) <= 2
        return in_series and max(counts) <= 1 and sum(counts) == len(self.elements)

    def transmission(self, pipe: int, node: int) -> float:
        """The share of a wave in one pipe that goes on into each other pipe at a bare joint."""
        return 2 * self.node_impedances[node] / self.pipes[pipe].impedance

    def elements_at(self, node: int) -> list[int]:
        """The devices that sit at a node, leaving out those in the line."""
        return self._seated[node]

    @cached_property
    def _seated(self) -> list[list[int]]:
        seated: list[list[int]] = [[] for _ in self.nodes]
        for index, element in enumerate(self.elements):
            if element.other == NOWHERE:
                seated[element.node].append(index)
        return seated

    @cached_property
    def neighbours(self) -> tuple[dict[int, Branch], ...]:
        """For each node, the branches by which each of its neighbours would hang from it."""
        found: list[dict[int, Branch]] = [{} for _ in self.nodes]
        for index, pipe in enumerate(self.pipes):
            for here, there in ((pipe.start, pipe.end), (pipe.end, pipe.start)):
                found[here][there] = Branch(there, here, index, ())
        for index, element in enumerate(self.elements):
            if element.other != NOWHERE:
                for here, there in ((element.node, element.other), (element.other, element.node)):
                    beside = found[here][there].elements if there in found[here] else ()
                    found[here][there] = Branch(there, here, None, (*beside, index))
        return tuple(found)

    def tree(self, root: int, behind: int = NOWHERE) -> list[Branch]:
        """Every other node as it hangs from `root`, each branch followed to its end in turn.

        The branch of the neighbour `behind` is left out.
        """
        order, waiting = [], [b for b in self.neighbours[root].values() if b.node != behind][::-1]
        while waiting:
            branch = waiting.pop()
            order.append(branch)
            onward = self.neighbours[branch.node].values()
            waiting += [child for child in onward if child.node != branch.parent][::-1]
        return order

    @cached_property
    def inlet(self) -> int:
        """The end of the line that is drawn on the left: the one behind the first pipe's start."""
        behind, node = self.pipes[0].end, self.pipes[0].start
        while onward := [other for other in self.neighbours[node] if other != behind]:
            behind, node = node, onward[0]
        return node

    @cached_property
    def source(self) -> int:
        """A node at which the head is set, whichever way the pipes are written."""
        setting = [e for e in self.elements if not e.device.in_line and not e.device.imposes_flow]
        setting.sort(
            key=lambda e: (not e.device.holds_head, e.device.is_protection, not e.device.may_fold)
        )
        return setting[0].node if setting else self.inlet

    @cached_property
    def from_inlet(self) -> list[int]:
        """Every node, in the order of the tree that hangs from the inlet."""
        return [self.inlet, *(branch.node for branch in self.tree(self.inlet))]

    @cached_property
    def junctions(self) -> tuple[Junction, ...]:
        groups = {self.inlet: [self.inlet]}
        leader = {self.inlet: self.inlet}
        for branch in self.tree(self.inlet):
            leader[branch.node] = leader[branch.parent] if branch.pipe is None else branch.node
            groups.setdefault(leader[branch.node], []).append(branch.node)
        members: dict[int, list[int]] = {first: [] for first in groups}
        for index, element in enumerate(self.elements):
            members[leader[element.node]].append(index)
        return tuple(Junction(tuple(groups[first]), tuple(members[first])) for first in groups)

    def missed(self, junction: int, time: float) -> str:
        """Why a run ends at an instant at which no state satisfies a junction's devices."""
        devices = (self.elements[index].device for index in self.junctions[junction].elements)
        names = " and ".join(f'"{device.name}"' for device in devices if not device.is_implicit)
        return (
            f"The run stops at {instant(time)}, and its extremes hold only until then: the line "
            f"from the pipe no longer meets the characteristic of {names}. Draw the curve "
            "further, so that it resists the flow there."
        )


def _ground(case: Case, pipe: Section) -> Ground:
    ends = case.elevations[pipe.start], case.elevations[pipe.end]
    if not (isinstance(pipe, Pipe) and pipe.profile):
        return Ground(np.array([0.0, 1.0]), np.array(ends))
    return Ground.surveyed(pipe.profile.array, ends)


def _conduit(case: Case, pipe: Section, start: int, end: int, flow: float) -> Conduit:
    gravity, factor = case.run.gravity, pipe.darcy_factor(flow, case.fluid, case.run.gravity)
    resistance, viscous = pipe.friction(flow, case.fluid, gravity)
    return Conduit(
        pipe.name,
        start,
        end,
        impedance=pipe.impedance(gravity),
        travel_time=pipe.travel_time,
        resistance=resistance,
        viscous_resistance=viscous,
        friction_factor=factor,
        volume=pipe.area * pipe.length,
        whole=pipe.whole,
    )
