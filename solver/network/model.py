"""A case as the engines see it: impedances, travel times, resistances and characteristics."""

import math
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base import Floats, Measure, Message, limits
from ..case.model import Case
from ..curves.characteristic import Characteristic
from ..curves.periodic import Periodic
from ..devices import Device
from ..devices.equation import Equation
from ..devices.node_cavity import NodeCavity
from ..schema.fields import Site
from ..schema.pipe import Pipe
from ..schema.profile import Profile
from ..schema.tables import Fluid, Section
from .centreline import Centreline
from .damping import FrictionModel
from .graph import NOWHERE, Graph, graph_of


class Conduit(NamedTuple):
    """A pipe as the engines see it. Nodes are numbered by their order in the case."""

    name: str
    start: int
    end: int
    impedance: float
    """B = a / gA (s/m²): the change in head that goes with a unit change in flow."""
    travel_time: float
    """L / a (s)."""
    resistance: float
    viscous_resistance: float
    """The two resistances are R (s²/m⁵) and r (s/m²) of the head loss R Q|Q| + r Q."""
    friction_factor: float
    volume: float
    whole: str
    """The name of the pipe in the case file, of which this may be one stretch."""
    friction_model: FrictionModel | None = None
    """None if a steady friction factor is all that damps the pipe."""

    def loss(self, flow: float) -> float:
        return (self.resistance * abs(flow) + self.viscous_resistance) * flow


@dataclass(frozen=True, eq=False)
class Element:
    """A device in its place. It takes flow out of `node`, and passes it to `other`."""

    device: Device
    site: Site
    node: int
    other: int

    @cached_property
    def characteristic(self) -> Characteristic:
        return self.device.characteristic(self.site)

    @cached_property
    def resting_curve(self) -> Callable[[Floats], Floats]:
        """The exact characteristic before anything moves: flow and head, for each position."""
        return self.characteristic.at(0.0)

    @cached_property
    def resting_origin(self) -> tuple[float, float]:
        """The flow and the head by which that characteristic is shifted."""
        now = self.characteristic.motion_at(0.0)
        return float(now.flow_shift), float(now.head_shift)

    @cached_property
    def resting_shape(self) -> Callable[[Floats], Floats]:
        """The characteristic without that shift, so that a high datum costs it no digits."""
        now = self.characteristic.motion_at(0.0)
        return self.characteristic.under(now._replace(flow_shift=0.0, head_shift=0.0))

    @cached_property
    def equation(self) -> Equation:
        return self.device.equation(self.site)


# A device that an edit leaves alone keeps its element, and so its cached curves.
_element: Callable[..., Element] = lru_cache(maxsize=4 * limits.DEVICES)(Element)


class SlackFlow(NamedTuple):
    """A falling pipe below an open air valve, which runs full only from some level down.

    The steady state treats it as full, and lowers the head at its top.
    """

    element: int
    """The index of the air valve."""
    pipe: int
    side: int
    """0 if the air valve is at the pipe's start, and 1 if it is at its end."""
    drop: float
    """How far the water has sunk (m), less the friction that the dry part does not have."""
    dry_fraction: float = 0.0
    """The fraction of the pipe's length that holds air."""

    def is_dry(self, places: Floats) -> Floats:
        """Whether the pipe holds air at each of some fractions of its length."""
        return (1 - places if self.side else places) < self.dry_fraction


class Junction(NamedTuple):
    """Nodes with no pipe between them, whose heads must therefore be solved together."""

    nodes: tuple[int, ...]
    elements: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Network:
    nodes: tuple[str, ...]
    pipes: tuple[Conduit, ...]
    elements: tuple[Element, ...]
    elevations: Floats
    centrelines: tuple[Centreline, ...]
    node_impedances: tuple[float, ...]
    """For each node, the impedance of all its pipes in parallel (s/m²)."""
    vapour_head: float | None = None
    """The gauge pressure head at which the column separates, or None if it cannot."""
    atmosphere: float = 0.0
    """Atmospheric pressure, as a head (m)."""
    fluid: Fluid = field(default_factory=Fluid, kw_only=True)
    """It gives the free gas."""
    starts_unloaded: bool = False
    """Whether the head is zero where nothing sets it, as in a bar or an electric line."""
    slack_flows: tuple[SlackFlow, ...] = ()
    filled: tuple[int, ...] = ()
    """The vessels whose fill pressure sets the steady head of a closed circuit."""

    @classmethod
    def of(cls, case: Case) -> "Network":
        number = {node.name: index for index, node in enumerate(case.nodes)}
        pipes = tuple(_conduit(case, p, number[p.start], number[p.end], 0) for p in case.pipes)
        elements = tuple(
            _element(d, case.site_of(d), number[d.node], number.get(d.start or "", NOWHERE))
            for d in (d if case.run.disturbance is None else d.held_steady() for d in case.devices)
        )
        vapour_head = case.vapour_head if case.run.cavitation and case.medium.is_liquid else None
        return cls(
            tuple(number),
            pipes,
            elements,
            np.array([node.elevation for node in case.nodes]),
            tuple(_centreline(case, pipe) for pipe in case.pipes),
            tuple(case.site(name).impedance for name in number),
            vapour_head,
            case.fluid.atmospheric_pressure / case.weight,
            not case.medium.is_liquid,
            fluid=case.fluid,
        )

    def at_flows(self, case: Case, flows: Floats) -> "Network":
        """The network with the friction factors that the pipes' roughness gives at some flows."""
        rows = zip(case.pipes, self.pipes, flows.tolist(), strict=True)
        return replace(self, pipes=tuple(_conduit(case, p, c.start, c.end, q) for p, c, q in rows))

    @property
    def link_nodes(self) -> list[tuple[int, int]]:
        """The two nodes of each pipe, and then of each device."""
        return [(p.start, p.end) for p in self.pipes] + [(e.node, e.other) for e in self.elements]

    @cached_property
    def vapour_heads(self) -> Floats:
        """The vapour head at each node (m above datum)."""
        return self.elevations + (-np.inf if self.vapour_head is None else self.vapour_head)

    @property
    def near_vapour(self) -> float:
        """The height above vapour head (m) that counts as reaching it."""
        return self.fluid.near_vapour

    @property
    def gas_content(self) -> float:
        """The void fraction of the free gas × its head above vapour (m), which stays constant."""
        return self.fluid.free_gas * self.atmosphere

    def vapour_heads_in(self, pipe: int, places: Floats) -> Floats:
        """The vapour head at an engine's grid points along a pipe (m above datum)."""
        gauge = -np.inf if self.vapour_head is None else self.vapour_head
        return self.centrelines[pipe].crests(places) + gauge

    def preset(self, index: int, value: float) -> "Network":
        """The network with the steady setting of one regulating device replaced."""
        old = self.elements[index]
        new = Element(old.device, replace(old.site, preset=value), old.node, old.other)
        return self.with_element(index, new)

    def with_element(self, index: int, new: Element) -> "Network":
        return replace(self, elements=(*self.elements[:index], new, *self.elements[index + 1 :]))

    def sensed_node(self, index: int) -> int:
        """The node whose head a device holds: its regulator's, or else its own."""
        element = self.elements[index]
        regulating = element.device.regulating
        return self.nodes.index(regulating.regulator.at) if regulating else element.node

    def origin(self, index: int, fired: Mapping[int, float]) -> float:
        """The time (s) from which a device's schedules count, given when triggers have fired."""
        trigger = self.elements[index].device.when
        return fired.get(index, math.inf) + trigger.delay if trigger else 0.0

    @cached_property
    def drops(self) -> Floats:
        """By pipe and end: how far slack flow puts the pipe's steady head below its node's (m)."""
        drops = np.zeros((len(self.pipes), 2))
        for slack in self.slack_flows:
            drops[slack.pipe, slack.side] = slack.drop
        return drops

    def differences(self, flows: Floats) -> Floats:
        """The head at each pipe's first node less the head at its last, in steady flow (m)."""
        return self.losses(flows) + self.drops[:, 0] - self.drops[:, 1]

    @cached_property
    def with_cavities(self) -> "Network":
        """The network with a vapour cavity at each node whose head no reservoir holds."""
        cavities = []
        for node, head in enumerate(self.vapour_heads.tolist()):
            if node not in self.held_nodes:
                name, site = self.nodes[node], Site(impedance=self.node_impedances[node])
                cavity = NodeCavity.model_construct(name=name, at=name, vapour_head=head)
                cavities.append(Element(cavity, site, node, NOWHERE))
        return replace(self, elements=(*self.elements, *cavities))

    @cached_property
    def operated(self) -> list[int]:
        """The indices of the elements that follow a moving schedule."""
        devices = enumerate(element.device for element in self.elements)
        return [n for n, device in devices if any(s.moves for s in device.movements.values())]

    @cached_property
    def pulsations(self) -> list[tuple[int, Periodic]]:
        """Each periodic schedule that forces the line for good, after the index of its element."""
        devices = enumerate(element.device for element in self.elements)
        return [(n, each) for n, device in devices for each in device.pulsations.values()]

    @cached_property
    def has_events(self) -> bool:
        """Whether anything is done to the line, besides its pulsations."""
        devices = (element.device for element in self.elements)
        return any(each.key not in d.pulsations for d in devices for each in d.operations)

    @cached_property
    def resolving_step(self) -> float:
        """The longest time step (s) that follows every periodic schedule. It may be infinite."""
        schedules = (s for n in self.operated for s in self.elements[n].device.movements.values())
        return min((s.resolving_step for s in schedules if isinstance(s, Periodic)), default=np.inf)

    @property
    def last_operation(self) -> float:
        """The time (s) after which nothing more is done, were each trigger to fire at once.

        A run knows better: see `History.last_operation`.
        """
        at_once = dict.fromkeys(range(len(self.elements)), 0.0)
        done = ((n, each) for n, e in enumerate(self.elements) for each in e.device.operations)
        return max((self.origin(index, at_once) + each.end for index, each in done), default=0.0)

    @cached_property
    def held_nodes(self) -> set[int]:
        """The nodes whose head a reservoir holds."""
        return {element.node for element in self.elements if element.device.holds_head}

    @cached_property
    def device_counts(self) -> Counter[int]:
        """How many devices sit at each node, or end there."""
        return Counter(node for element in self.elements for node in (element.node, element.other))

    @cached_property
    def impedance(self) -> float:
        """The impedance of the longest pipe, by which flows and heads are compared."""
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
        """The head that each pipe loses (m). The pipes are the last axis."""
        return (self.resistances * np.abs(flows) + self.viscous_resistances) * flows

    def loss_slopes(self, flows: Floats) -> Floats:
        return 2 * self.resistances * np.abs(flows) + self.viscous_resistances

    def relative_losses(self, flows: Floats) -> Floats:
        """Each pipe's head loss over the Joukowsky head of the same flow."""
        return (self.resistances * np.abs(flows) + self.viscous_resistances) / self.impedances

    @cached_property
    def travel_time(self) -> float:
        """The sum of all the pipes' travel times (s)."""
        return sum(pipe.travel_time for pipe in self.pipes)

    @cached_property
    def crossing_time(self) -> float:
        """The time that a wave takes to cross the system: in a network, by the quickest route."""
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
        """Whether the line is pipes in series, with at most a device at each end and no other."""
        inlet, *_, outlet = self.from_inlet
        counts = [len(self.elements_at(node)) for node in (inlet, outlet)]
        return self.graph.is_series and max(counts) <= 1 and sum(counts) == len(self.elements)

    def transmission(self, pipe: int, node: int) -> float:
        """The fraction of a wave in one pipe that enters each other pipe at a plain joint."""
        return 2 * self.node_impedances[node] / self.pipes[pipe].impedance

    def elements_at(self, node: int) -> list[int]:
        """The indices of the devices that sit at a node, leaving out those in the line."""
        return self._elements_by_node[node]

    @cached_property
    def _elements_by_node(self) -> list[list[int]]:
        at_nodes: list[list[int]] = [[] for _ in self.nodes]
        for index, element in enumerate(self.elements):
            if element.other == NOWHERE:
                at_nodes[element.node].append(index)
        return at_nodes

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
        at_nodes = (e for e in self.elements if not e.device.in_line)
        supplies = [e.node for e in at_nodes if e.device.holds_head or e.device.pumping]
        found = (self.graph.nearest(first.parent, supplies, node) for node in (first.node, NOWHERE))
        return next((node for node in found if node is not None), first.parent)

    @cached_property
    def source(self) -> int:
        """A node at which the head is set, whichever way the pipes are written."""

        def rank(device: Device) -> tuple[bool, ...]:
            return not device.holds_head, device.is_protection, not device.may_be_multivalued

        setting = [e for e in self.elements if not e.device.in_line and not e.device.imposes_flow]
        return min(setting, key=lambda e: rank(e.device)).node if setting else self.inlet

    @cached_property
    def from_inlet(self) -> list[int]:
        """Every node, in the order of the tree that hangs from the inlet."""
        return [self.inlet, *(branch.node for branch in self.graph.tree(self.inlet))]

    @cached_property
    def junctions(self) -> tuple[Junction, ...]:
        groups = self.graph.groups(self.from_inlet, by_pipes=False)
        members: list[list[int]] = [[] for _ in groups]
        group_of = {node: number for number, nodes in enumerate(groups) for node in nodes}
        for index, element in enumerate(self.elements):
            members[group_of[element.node]].append(index)
        return tuple(Junction(tuple(nodes), tuple(members[n])) for n, nodes in enumerate(groups))

    def no_intersection(self, junction: int, time: float) -> Message:
        """Why a run stops, at an instant at which no state satisfies a junction's devices."""
        devices = (self.elements[index].device for index in self.junctions[junction].elements)
        names = [device.name for device in devices if not device.is_implicit]
        return Message("history.curve_missed", time=Measure.time(time), devices=names)


def _centreline(case: Case, pipe: Section) -> Centreline:
    ends = case.elevations[pipe.start], case.elevations[pipe.end]
    if not (isinstance(pipe, Pipe) and pipe.profile):
        return Centreline(np.array([0.0, 1.0]), np.array(ends))
    return _surveyed(pipe.profile, pipe.length, ends)


@lru_cache(maxsize=64)
def _surveyed(profile: Profile, length: float, ends: tuple[float, float]) -> Centreline:
    """The centreline of a profile. Its ends take the nodes' elevations, which another may set."""
    elevations = np.concatenate((ends[:1], profile.array[1:-1, 1], ends[1:]))
    return Centreline(profile.places(length), elevations)


def _conduit(case: Case, pipe: Section, start: int, end: int, flow: float) -> Conduit:
    gravity, factor = case.run.gravity, pipe.darcy_factor(flow, case.fluid, case.run.gravity)
    resistance, viscous = pipe.friction(flow, case.fluid, gravity)
    is_pipe = isinstance(pipe, Pipe)
    model = FrictionModel(pipe, case.fluid, gravity, case.run.friction) if is_pipe else None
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
        friction_model=model if model and (model.follows_the_flow or model.has_history) else None,
    )
