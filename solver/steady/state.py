"""One steady state."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..curves.characteristic import Characteristic
from ..devices.dynamics import Dynamics, Threshold
from ..devices.parts.control import Control
from ..network.damping import Damping, damping_of
from ..network.grid_policy import LineGrids, grid_policy
from ..network.history import Unconverged
from ..network.model import Element, Network

_CONVERGED = 0.01  # m: no result is quoted more finely


class PipeState(NamedTuple):
    flow: float


class NodeState(NamedTuple):
    head: float


class ArmedTrigger(NamedTuple):
    element: int
    node: int
    threshold: Threshold
    holds: bool
    """Whether its condition holds in the steady state, so that it fires at 0 s."""


@dataclass(frozen=True, eq=False)
class SteadyState:
    """An operating point of the whole line. Arrays follow the order of the network."""

    network: Network = field(repr=False)
    heads: Floats
    """The head at each node (m above datum)."""
    flows: Floats
    """The flow in each pipe (m³/s), from its start to its end."""
    positions: Floats
    """Where each device is along its characteristic."""
    outflows: Floats
    """The flow that each device takes out of its node (m³/s)."""
    disturbance: float = 0.0
    """The head (m) that a run adds throughout the pipes as it starts."""
    unconverged: tuple[Unconverged, ...] = ()
    """Where the iteration on friction factors or on regulating devices did not converge."""

    def with_residuals(self, residuals: Floats) -> "SteadyState":
        """Record the error in head (m) that an iteration left at each node, if it matters."""
        worst = int(residuals.argmax())
        left = Unconverged(self.network.nodes[worst], 0.0, 1, float(residuals[worst]))
        return replace(self, unconverged=(left,)) if left.residual > _CONVERGED else self

    @property
    def first_heads(self) -> Floats:
        return self.heads + self.disturbance

    @cached_property
    def dynamics(self) -> list[Dynamics]:
        """Each device's law of state and starting value, for a run from here."""
        return [e.device.dynamics(e.site, *point) for e, point in self._device_points]

    @cached_property
    def controls(self) -> dict[int, Control]:
        """What steers each device that has a regulator, a governor, a load or a failure."""
        rows = zip(self.network.elements, self.positions.tolist(), strict=True)
        found = enumerate(e.device.control(e.site, position) for e, position in rows)
        return {index: control for index, control in found if control}

    @cached_property
    def triggers(self) -> list[ArmedTrigger]:
        network, found = self.network, []
        for index, element in enumerate(network.elements):
            if trigger := element.device.when:
                node = network.nodes.index(trigger.at)
                head = float(network.elevations[node]) + trigger.threshold
                holds = bool(trigger.sign * (self.heads[node] - head) > 0)
                found.append(ArmedTrigger(index, node, Threshold(head, trigger.sign), holds))
        return found

    @property
    def _device_points(self) -> list[tuple[Element, tuple[float, float]]]:
        """Each element, with its outflow and its node's head."""
        rows = zip(self.network.elements, self.outflows.tolist(), strict=True)
        return [(e, (outflow, float(self.heads[e.node]))) for e, outflow in rows]

    @cached_property
    def dampings(self) -> dict[int, Damping]:
        """The damping of each pipe that has more than a steady friction factor."""
        models, flows = (pipe.friction_model for pipe in self.network.pipes), self.flows.tolist()
        return {n: damping_of(model, flows[n]) for n, model in enumerate(models) if model}

    @cached_property
    def grids(self) -> LineGrids:
        """The grids on which the engines run from this state."""
        network, moving = self.network, (*self.dynamics, *self.controls.values())
        quickest = min(each.time_constant for each in moving)
        return grid_policy(network)(network, quickest, network.relative_losses(self.flows))

    @cached_property
    def responses(self) -> dict[int, Floats]:
        """The linear response of each device that has more to it than its curve's slope."""
        found = (e.device.transfer_function(e.site, *point) for e, point in self._device_points)
        steered = ((index, control.response) for index, control in self.controls.items())
        return {
            n: response for n, response in (*enumerate(found), *steered) if response is not None
        }

    @cached_property
    def sensed_nodes(self) -> dict[int, int]:
        """For each regulator that is off its stops, the node to which its response's third row
        refers. For any other device that is its own node.
        """
        regulated = (n for n in self.responses if self.network.elements[n].device.regulating)
        return {index: self.network.sensed_node(index) for index in regulated}

    @cached_property
    def running_curves(self) -> list[tuple[Characteristic, float]]:
        """The characteristic that each device follows in a run, and its position at the start."""
        rows = zip(self.network.elements, self.dynamics, self.positions.tolist(), strict=True)
        return [
            (run.characteristic, run.position) if run.characteristic else (e.characteristic, rest)
            for e, run, rest in rows
        ]

    @cached_property
    def can_separate(self) -> bool:
        """Whether column separation is modelled. A line that is separated at rest is not."""
        network = self.network
        if network.vapour_head is None or (self.heads <= network.vapour_heads).any():
            return False
        surveyed = ((i, g.places) for i, g in enumerate(network.centrelines) if len(g.places) > 2)
        return all(
            (self.heads_in(i, at) > network.vapour_heads_in(i, at)).all() for i, at in surveyed
        )

    def heads_in(self, pipe: int, places: Floats) -> Floats:
        """The head at some fractions of a pipe's length. Where it holds air, its elevation."""
        heads = self.grade_line(pipe, places)
        for slack in (each for each in self.network.slack_flows if each.pipe == pipe):
            heads = np.where(slack.is_dry(places), self.network.centrelines[pipe].at(places), heads)
        return heads

    def grade_line(self, pipe: int, places: Floats) -> Floats:
        """The hydraulic grade line of a pipe, carried straight on through any part with air."""
        conduit = self.network.pipes[pipe]
        first, last = self.heads[[conduit.start, conduit.end]] - self.network.drops[pipe]
        return first + places * (last - first)

    @cached_property
    def with_cavities(self) -> "SteadyState":
        network = self.network.with_cavities
        none = np.zeros(len(network.elements) - len(self.outflows))
        positions, outflows = np.append(self.positions, none), np.append(self.outflows, none)
        return replace(self, network=network, positions=positions, outflows=outflows)

    @cached_property
    def pipes(self) -> dict[str, PipeState]:
        flows = zip(self.network.pipes, self.flows.tolist(), strict=True)
        return {pipe.name: PipeState(flow) for pipe, flow in flows}

    @cached_property
    def nodes(self) -> dict[str, NodeState]:
        return dict(zip(self.network.nodes, map(NodeState, self.heads.tolist()), strict=True))

    @property
    def flow(self) -> float:
        """The flow that names this state: what the pumps deliver, or else the first pipe's."""
        pumps = [i for i, e in enumerate(self.network.elements) if e.device.pumping]
        return float(0.0 - self.outflows[pumps].sum() if pumps else self.flows[0])

    @cached_property
    def scale(self) -> float:
        """The size (m) of the surges that may follow, whatever the height above the datum.

        It is at least 1, since a line at rest tells nothing of the heads to come.
        """
        surge = self.network.impedance * np.abs(self.flows).max()
        return float(max(np.ptp(self.heads), surge, 1.0))

    def tolerance(self, fraction: float) -> float:
        """A fraction of the scale, plus the round-off of a head (m)."""
        return fraction * self.scale + 16 * float(np.spacing(np.abs(self.heads).max()))


def distinct(states: Sequence[SteadyState]) -> list[SteadyState]:
    """The states without their duplicates."""
    heads, outflows = np.array([s.heads for s in states]), np.array([s.outflows for s in states])
    kept, is_new = [], np.ones(len(states), dtype=bool)
    for index, state in enumerate(states):
        if is_new[index]:
            kept.append(state)
            pressure = np.abs(state.heads - state.network.elevations).max() + state.scale
            by_flow = np.abs(outflows - state.outflows).max(axis=1) * state.network.impedance
            by_head = np.abs(heads - state.heads).max(axis=1)
            is_new &= (by_flow > 1e-6 * state.scale) | (by_head > 1e-3 * pressure)
    return kept
