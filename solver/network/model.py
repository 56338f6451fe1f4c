"""A case as the engines see it: impedances, travel times, resistances and characteristics."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base import limits
from ..base.arrays import Floats
from ..base.units import instant
from ..case.model import Case
from ..curves.characteristic import Characteristic
from ..devices import Device
from ..devices.cavity import Cavity
from ..devices.equation import Equation
from ..schema.fields import Site
from ..schema.pipe import Pipe
from ..schema.profile import Profile
from ..schema.tables import Section
from .damping import Lining
from .fall import Fall
from .graph import NOWHERE, Graph, graph_of
from .ground import Ground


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
    lining: Lining | None = None
    """None if a steady friction factor is all that damps it."""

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
_element: Callable[..., Element] = lru_cache(maxsize=4 * limits.DEVICES)(Element)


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
    filled: tuple[int, ...] = ()
    """The vessels whose fill pressure sets the steady head of a closed circuit."""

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

    @property
    def outline(self) -> list[tuple[int, int]]:
        """What each pipe and each device joins."""
        return [
            *((p.start, p.end) for p in self.pipes),
            *((e.node, e.other) for e in self.elements),
        ]

    @cached_property
    def floors(self) -> Floats:
        """The head at each node below which the medium parts."""
        return self.elevations + (-np.inf if self.vapour_head is None else self.vapour_head)

    def floors_in(self, pipe: int, places: Floats) -> Floats:
        """The same at an engine's points along a pipe."""
        depth = -np.inf if self.vapour_head is None else self.vapour_head
        return self.grounds[pipe].crests(places) + depth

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
    def operated(self) -> list[int]:
        """The elements that follow a schedule."""
        devices = enumerate(element.device for element in self.elements)
        return [n for n, device in devices if any(s.moves for s in device.movements.values())]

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
    def crossing_time(self) -> float:
        """The same, or in a network, where waves take many ways at once, from side to side."""
        return self.graph.width if self.graph.is_network else self.travel_time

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
        return self.graph.is_series and max(counts) <= 1 and sum(counts) == len(self.elements)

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
    def graph(self) -> Graph:
        pipes = tuple((pipe.start, pipe.end, pipe.travel_time) for pipe in self.pipes)
        sides = tuple((e.node, e.other) for e in self.elements if not e.device.is_implicit)
        return graph_of(len(self.nodes), pipes, sides)

    @cached_property
    def inlet(self) -> int:
        """The node drawn on the left: the end behind the first pipe, or else the nearest supply."""
        first = self.graph.links[0]
        if not self.graph.loops:
            return self.graph.end_behind(first)
        seated = (e for e in self.elements if not e.device.in_line)
        supplies = [e.node for e in seated if e.device.holds_head or e.device.delivers]
        found = (self.graph.nearest(first.parent, supplies, node) for node in (first.node, NOWHERE))
        return next((node for node in found if node is not None), first.parent)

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
        return [self.inlet, *(branch.node for branch in self.graph.tree(self.inlet))]

    @cached_property
    def junctions(self) -> tuple[Junction, ...]:
        groups: dict[int, list[int]] = {}
        leader: dict[int, int] = {}
        for first in (node for node in self.from_inlet if node not in leader):
            groups[first], leader[first] = [first], first
            for node in groups[first]:
                for step in self.graph.around[node]:
                    if step.pipe is None and step.node not in leader:
                        leader[step.node] = first
                        groups[first].append(step.node)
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
    return _surveyed(pipe.profile, pipe.length, ends)


@lru_cache(maxsize=64)
def _surveyed(profile: Profile, length: float, ends: tuple[float, float]) -> Ground:
    """Its ends are at the elevations of its nodes, which another survey may have set."""
    elevations = np.concatenate((ends[:1], profile.array[1:-1, 1], ends[1:]))
    return Ground(profile.places(length), elevations)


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
        lining=_lining(case, pipe),
    )


def _lining(case: Case, pipe: Section) -> Lining | None:
    if not isinstance(pipe, Pipe):
        return None
    lining = Lining(pipe, case.fluid, case.run.gravity, case.run.friction)
    return lining if lining.follows_the_flow or lining.remembers else None
