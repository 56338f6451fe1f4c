"""The line linearised about its steady states, and how fast a disturbance of each grows."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..base import CaseError, Message
from ..base.arrays import Complexes, Floats
from ..network.model import Network
from ..steady import SteadyState

NEUTRAL = 1e-9
"""A growth per round trip of less than this is none."""
_AT_ONCE = 30.0  # the logarithm of a growth per round trip that stands for an endless one
_MODES = 60  # how many are sought, where they do not all grow alike
_ROOT_ERROR = 1e-6  # relative, for a mode that neither grows nor decays
_UNREFLECTED = 1e-12  # what is left after a round trip, where an end reflects nothing


class ModesNotFound(CaseError):
    """The search did not converge, so the state is not known to be stable."""


@dataclass(frozen=True, eq=False)
class Linearised:
    """The line about several states at once. Each array has a row for each state."""

    about: SteadyState
    """The state that gives the directions of flow, and the contents of tanks and vessels."""
    slopes: Floats
    """For each device, a small change in its outflow and the change in head that goes with it."""
    flows: Floats

    @property
    def network(self) -> Network:
        return self.about.network

    @property
    def round_trip(self) -> float:
        return 2 * self.network.crossing_time

    @cached_property
    def resistances(self) -> Floats:
        """The slope dH/dQ (s/m²) of each pipe's friction loss."""
        slopes = self.network.loss_slopes(self.flows)
        for index, damping in self.about.dampings.items():
            if damping.lining.follows_the_flow and damping.flow:
                held = self.network.loss_slopes(self.about.flows)[index]
                slopes[:, index] *= damping.slope(damping.flow) / held
        return slopes

    @property
    def is_active(self) -> Floats:
        """Whether some device can feed energy into a disturbance. Without one, nothing grows."""
        has_oscillator = any(max(response.shape) > 2 for response in self.about.responses.values())
        return (self.slopes.prod(axis=2) < 0).any(axis=1) | has_oscillator

    @cached_property
    def active_growth(self) -> float | None:
        """The logarithm of the fastest growth in a round trip. None if nothing could feed one."""
        return float(self.growth().max()) * self.round_trip if self.is_active.any() else None

    @property
    def is_unstable(self) -> bool:
        """Whether a disturbance grows in any of the states."""
        return (self.active_growth or 0.0) > NEUTRAL

    def take(self, rows: Floats) -> "Linearised":
        return Linearised(self.about, self.slopes[rows], self.flows[rows])

    def modes(self, count: int = 0) -> Complexes:
        """Complex frequencies (1/s), with friction distributed. Some repeat or are not finite."""
        from .transfer import DISTRIBUTED

        return self._roots(DISTRIBUTED, self._responses, count)

    def modes_from(self, seeds: Complexes) -> Complexes:
        """Like `modes`, but from the caller's own first guesses."""
        from .transfer import DISTRIBUTED

        return self._roots(DISTRIBUTED, self._responses, seeds=seeds)

    def nodal_form(self) -> tuple[Any, Floats]:
        """The nodal matrix, even of a tree, and the transfer functions that go into it."""
        return _kernel_tables(self.about, is_nodal=True)[1], self._responses

    def growth(self, modes: Complexes | None = None) -> Floats:
        """The fastest growth in 1/s: of any mode, or of their limit at high frequencies."""
        from .transfer import HIGH_FREQUENCY

        responses = self._responses
        has_power = np.abs(responses).max(axis=2, keepdims=True) > 0
        top = has_power[..., ::-1].argmax(axis=3, keepdims=True)
        leading = np.take_along_axis(responses[..., ::-1], top, axis=3)
        limit = self._roots(HIGH_FREQUENCY, leading)
        growth = self._fastest(np.hstack((self.modes() if modes is None else modes, limit)))
        return np.where(self.pumps_trade_flow, np.fmax(growth, _AT_ONCE / self.round_trip), growth)

    @cached_property
    def pumps_trade_flow(self) -> Floats:
        """Whether parallel pumps would at once trade flow, which the pipe never sees.

        With their slopes as resistances, any two that are negative do so. A single one does if it
        outweighs the resistance of the others and the pipe together.
        """
        is_trading, groups = np.zeros(len(self.slopes), dtype=bool), defaultdict(list)
        for index, element in enumerate(self.network.elements):
            if pumping := element.device.pumping:
                groups[element.node, element.other] += [index] * pumping.machines
        for (node, _), members in groups.items():
            if len(members) > 1:
                outflows, heads = np.moveaxis(self.slopes[:, members], 2, 0)
                sizes = np.array([members.count(index) for index in members])
                is_negative = outflows * heads < 0
                heads = np.where(heads == 0, np.copysign(1e-300, outflows), heads)
                of_pipes = 1 / self.network.node_impedances[node]
                total = (outflows / heads / sizes).sum(axis=1) + of_pipes
                negatives = is_negative.sum(axis=1)
                is_trading |= (negatives > 1) | ((negatives > 0) & (total > 0))
        return is_trading

    def lumped_ratio(self) -> Floats:
        """What one round trip multiplies a disturbance by, with the loss at the outlet.

        For a plain line this is Schnyder's (su + B)/(su - B) × (sd - B)/(sd + B), on the mean pipe
        if there are several. For any other it is the magnitude that the fastest mode gives.
        """
        network = self.network
        if not network.is_plain or self._responses.shape[3] > 1:
            from .transfer import LUMPED

            growth = self._fastest(self._roots(LUMPED, self._responses)) * self.round_trip
            return np.exp(growth.clip(max=-np.log(_UNREFLECTED)))
        impedance = network.impedances @ network.travel_times / network.travel_time
        inlet, *_, outlet = network.from_inlet
        first = network.ends[inlet][0]
        forward = self.flows[:, first[0]] * (1 - 2 * first[1]) >= 0
        ratio = np.ones(len(self.slopes))
        for node, is_outlet in ((inlet, ~forward), (outlet, forward)):
            outflow, head = self.slopes[:, at[0]].T if (at := network.elements_at(node)) else (0, 1)
            head = head + is_outlet * self.resistances.sum(axis=1) * outflow
            reflected, incident = head - impedance * outflow, head + impedance * outflow
            ratio *= reflected / np.where(incident == 0, _UNREFLECTED * reflected, incident)
        return ratio

    def _fastest(self, roots: Complexes) -> Floats:
        return np.fmax.reduce(roots.real, axis=1, initial=np.log(_UNREFLECTED) / self.round_trip)

    @cached_property
    def _responses(self) -> Floats:
        """The transfer functions: by state, device, row of the function, and rising power of s."""
        dynamic = self.about.responses
        powers = max((response.shape[1] for response in dynamic.values()), default=1)
        responses = np.zeros((*self.slopes.shape[:2], 3, powers))
        responses[:, :, :2, 0] = self.slopes
        for index, response in dynamic.items():
            padding = (0, 3 - len(response)), (0, powers - response.shape[1])
            responses[:, index] = np.pad(response, padding)
        return responses

    def _usual_seeds(self, count: int, has_storage: bool) -> Complexes:
        """In a network in which nothing can grow, only the slowest modes are listed."""
        network = self.network
        seeds = _seeds(tuple(pipe.travel_time for pipe in network.pipes), count, has_storage)
        is_passive = network.graph.is_network and not self.is_active.any()
        return seeds[: 4 * count + 2 : 2] if is_passive else seeds

    def _roots(
        self, friction: int, responses: Floats, count: int = 0, seeds: Complexes | None = None
    ) -> Complexes:
        """Raises `ModesNotFound` if no seed converges in a state in which something could grow."""
        from .roots import DECAYS, find_modes
        from .transfer import HIGH_FREQUENCY

        network = self.network
        as_heads = responses * [[network.impedance], [1], [network.impedance]]
        sizes = np.abs(as_heads).max(axis=(2, 3), keepdims=True)
        responses = np.ascontiguousarray(responses / np.where(sizes > 0, sizes, 1))
        tried = self._usual_seeds(count, responses.shape[3] > 1) if seeds is None else seeds
        roots = np.empty((len(responses), len(tried)), dtype=complex)
        find_modes(*_kernel_tables(self.about), responses, self.resistances, friction, tried, roots)
        if friction != HIGH_FREQUENCY and (np.isnan(roots).all(axis=1) & self.is_active).any():
            raise ModesNotFound(Message("hunting.modes_not_found"))
        if network.filled:  # more water in a closed circuit is another fill, and no disturbance
            roots[np.abs(roots) < _ROOT_ERROR / self.round_trip] = DECAYS
        # Water that circles with no loss is a neutral mode, which a determinant finds only roughly.
        if network.graph.loops or self.about.sensed_nodes:
            error = _ROOT_ERROR * (np.abs(roots) + 1 / self.round_trip)
            is_neutral = np.abs(np.real(roots)) < error
            return np.where(is_neutral, 1j * np.imag(roots), roots)
        return roots


def slope_at(curve: Callable[[Floats], Floats], positions: Floats, side: Floats | int) -> Floats:
    """The tangents of a characteristic just before (-1) or just after (+1) some positions."""
    step = side * 1e-5 * np.minimum(np.maximum(np.abs(positions), 1), 1e9)
    three = np.concatenate((positions, positions + step, positions + 2 * step))
    here, near, far = curve(three).reshape(3, -1, 2)
    change = 4 * (near - here) - (far - here)
    return np.where(np.abs(change) > 1e-14 * np.abs(here), change, 0) / (2 * step[:, None])


@lru_cache(maxsize=4)
def _kernel_tables(about: SteadyState, is_nodal: bool = False) -> tuple[Any, Any]:
    """The line as the kernel reads it: a tree, and with loops or regulators, its nodal matrix."""
    from ..base.compiled import table
    from .loops import Coupling, NodalMatrix, elimination_order
    from .roots import NodeTree
    from .transfer import DeviceNode, TreeBranch

    network, terms, spans = about.network, np.zeros((0, 2)), {}
    highest = 1j * _MODES * np.pi / network.travel_time
    for index, damping in about.dampings.items():
        conduit = network.pipes[index]
        shear = damping.shear(1 / abs(highest)) / (1, conduit.impedance * conduit.travel_time)
        rows = np.vstack((shear, damping.creep.cumprod(axis=1)))
        damped = (rows[:, 1] * highest / (highest + rows[:, 0])).real.sum()
        attenuation = conduit.travel_time / 2 * damped
        spans[index] = len(terms), len(terms) + len(shear), len(terms) + len(rows), attenuation
        terms = np.vstack((terms, rows))

    def branch_of(pipe: int, node: int, parent: int) -> TreeBranch:
        conduit = network.pipes[pipe]
        outward = (about.flows[pipe] >= 0) == (conduit.end == node)
        constants = conduit.travel_time, conduit.impedance
        return TreeBranch(node, parent, pipe, *constants, outward, *spans.get(pipe, ()))

    branches, devices = [], [DeviceNode(element.node, False) for element in network.elements]
    for node, parent, pipe, elements in reversed(network.graph.tree(network.inlet)):
        for element in elements:
            devices[element] = DeviceNode(node, True)
        if pipe is None:
            outlet_is_node = network.elements[elements[0]].node == node
            branches.append(TreeBranch(node, parent, -1, 0, 0, outlet_is_node))
        else:
            branches.append(branch_of(pipe, node, parent))
    room = np.zeros((len(network.nodes), 2), dtype=complex)
    tables = table(TreeBranch, branches), table(DeviceNode, devices)
    tree = NodeTree(*tables, network.inlet, network.travel_time, room, terms)

    pipes, nodes, ends, sensing = [], 0, [], []
    if is_nodal or network.graph.loops or about.sensed_nodes:
        pipes = [branch_of(index, pipe.end, pipe.start) for index, pipe in enumerate(network.pipes)]
        nodes, ends = len(network.nodes), [(link.node, link.parent) for link in pipes]
        ends += [(element.node, element.other) for element in network.elements]
        for index, element in enumerate(network.elements):
            sensing += [
                (side, network.sensed_node(index)) for side in (element.node, element.other)
            ]
    couplings, eliminations, size = elimination_order(nodes, ends + sensing)
    sensings = np.array([each.there for each in couplings[len(ends) :]], np.int64).reshape(-1, 2)
    tables = table(TreeBranch, pipes), table(Coupling, couplings[: len(ends)]), sensings
    entries = np.zeros(size, complex)
    return tree, NodalMatrix(*tables, eliminations, entries, nodes, network.impedance, terms)


@lru_cache(maxsize=16)
def _seeds(travel_times: tuple[float, ...], count: int, has_storage: bool) -> Complexes:
    """Where the search starts. Modes lie π/T apart on average, and a short pipe adds more."""
    total, shortest = sum(travel_times), sorted(set(travel_times))[:3]
    count = max(count, 2 if len(travel_times) == 1 and not has_storage else _MODES)
    spacing = np.pi / total
    seeds = [1j * spacing * (np.arange(4 * count + 2) + 0.3) / 4, np.array([-0.3, 0.01, 1]) / total]
    if count > 2:
        slow = spacing * np.geomspace(1e-4, 0.1, 10)
        seeds += [1j * slow, slow]
        for time in shortest:
            quarter_wave = 0.5j * np.pi / time
            seeds.append(quarter_wave + 1j * spacing * np.arange(-12, 12) / 4)
            seeds.append(np.array([0.2, 1, 0.2 + quarter_wave * time]) / time)
    return np.concatenate(seeds)
