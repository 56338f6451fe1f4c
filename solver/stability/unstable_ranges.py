"""The ranges of a device's curve on which an operating point would be unstable.

The point is moved along the curve in two ways. Under a change of static head, every other device
stays on its curve and takes up its share of the change in flow. Under throttling, the same change
of head is a loss kQ² at the line's valve, or if it has none, at its outlet.

A network has too many modes to search at every point. There, every range that could feed an
oscillation counts as unstable, which errs on the safe side.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..base import Floats, Progress, silent
from ..modes.linearised import NEUTRAL, Linearised, slope_at
from ..modes.point_stability import grows
from ..network.graph import NOWHERE
from ..steady import SteadyState
from .flow_sensitivity import flow_sensitivity

CurveRange = tuple[float, float]
"""The first and the last position of a range along a curve."""

_SAMPLES = 96
_AT_A_TIME = 24  # points whose modes are sought between two reports of progress
_BESIDE = 1e-7  # how near to a corner of the curve its two sides are judged


class StabilityMargin(NamedTuple):
    """The distance from the duty point to the nearest limit: negative if that point is unstable."""

    flow: float
    static_head: float
    rises: bool
    """Whether the static head must rise to reach that limit."""


@dataclass(frozen=True, eq=False)
class UnstableRanges:
    """The unstable ranges of one device's curve, as positions along that curve."""

    state: SteadyState
    element: int
    extent: CurveRange
    unstable: list[CurveRange]
    """Under a change of static head, with friction distributed."""
    unstable_lumped: list[CurveRange]
    """Under a change of static head, by Schnyder's criterion, which lumps the friction."""
    unstable_throttled: list[CurveRange]
    is_throttled: bool
    """Whether the line has a valve or a nozzle, by which its flow would be controlled."""
    summits: list[float]
    margin: StabilityMargin | None

    @property
    def unstable_as_controlled(self) -> list[CurveRange]:
        """The unstable ranges for the way in which this line's flow is controlled."""
        return self.unstable_throttled if self.is_throttled else self.unstable

    @property
    def has_a_hump(self) -> bool:
        """Whether the curve has a summit that is more than an artefact of its fit."""
        return any(map(self.is_past_shutoff, self.summits))

    def is_past_shutoff(self, position: float) -> bool:
        """Whether a position lies past the first 0.5 % of the curve's range of flow."""
        first, last, flow = self.flows([*self.extent, position])
        return bool(abs(flow - first) > 0.005 * abs(last - first))

    def points(self, positions: ArrayLike) -> Floats:
        """Rows of outflow from the line (m³/s) and head (m)."""
        return self.state.network.resting_curves[self.element](np.ravel(positions).astype(float))

    def flows(self, positions: ArrayLike) -> Floats:
        """The flows (m³/s) at some positions, with the sign that the device's curve uses."""
        element = self.state.network.elements[self.element]
        return element.device.flow_sign(element.site) * self.points(positions)[:, 0] + 0.0

    def limits(self, ranges: list[CurveRange]) -> list[float]:
        """The ends of some ranges, other than the ends of the curve."""
        return [end for ends in ranges for end in ends if end not in self.extent]

    def flow_ranges(self, ranges: list[CurveRange]) -> list[list[float]]:
        """The least and the greatest flow (m³/s) of each range."""
        spans = [self.flows(np.linspace(*ends, 200)) for ends in ranges]
        return sorted([float(flows.min()), float(flows.max())] for flows in spans)

    def to_dict(self) -> dict[str, object]:
        return {
            "unstable_flows": self.flow_ranges(self.unstable),
            "unstable_flows_throttled": self.flow_ranges(self.unstable_throttled),
            "unstable_flows_lumped": self.flow_ranges(self.unstable_lumped),
            "summits": self.flows(self.summits).tolist(),
            "margin": self.margin._asdict() if self.margin else None,
        }


def unstable_ranges(
    state: SteadyState, element: int, progress: Progress = silent
) -> UnstableRanges:
    sweep = _Sweep(state, element, progress)
    unstable = sweep.where(_is_unstable)
    lumped = sweep.where(partial(_is_unstable, is_lumped=True))
    rising = sweep.where(lambda line: line.slopes[:, element, 1] > 0)
    summits = [end for _, end in rising if end != sweep.extent[1]]
    valves, throttled = [], unstable
    if state.network.elements[element].device.pumping:
        valves = sweep.valves
        throttled = _Sweep(state, element, progress, True).where(_is_unstable) if rising else []
    found = unstable, lumped, throttled, bool(valves), summits
    return UnstableRanges(state, element, sweep.extent, *found, sweep.margin(unstable))


def _is_unstable(line: Linearised, is_lumped: bool = False) -> Floats:
    unstable = line.is_active
    if unstable.any() and not line.network.graph.is_network:
        active = line.take(unstable)
        if is_lumped:
            unstable[unstable] = np.abs(active.lumped_ratio()) > 1 + NEUTRAL
        else:
            unstable[unstable] = active.growth() * line.round_trip > NEUTRAL
    return unstable


@dataclass(frozen=True, eq=False)
class _Sweep:
    """Moves one device's operating point along its curve, and linearises the line at each."""

    state: SteadyState
    element: int
    progress: Progress
    is_throttled: bool = False

    @cached_property
    def valves(self) -> list[int]:
        """The valves that would throttle: the outlets, or else the tightest one in the line."""
        network, shares = self.state.network, self._sensitivity[0]
        found = [i for i, e in enumerate(network.elements) if shares[i] and e.device.orifice_law]
        outlets = [index for index in found if not network.elements[index].device.in_line]
        return outlets or sorted(found, key=lambda index: -abs(self.state.positions[index]))[:1]

    @cached_property
    def extent(self) -> CurveRange:
        """The range that was drawn, or for a formula, up to four times the present pressure."""
        low, high = self.state.network.elements[self.element].characteristic.drawn
        if np.isfinite(high):
            return float(max(low, 0)), float(high)
        return 0.0, float(2 * max(self.state.positions[self.element], 1))

    def where(self, test: Callable[[Linearised], Floats]) -> list[CurveRange]:
        """The ranges on which a test holds, with their ends narrowed down."""
        (low, high), (samples, line) = self.extent, self._sampled
        holds = self._tested(test, line)
        changes = np.flatnonzero(holds[1:] != holds[:-1])
        left, right = samples[changes], samples[changes + 1]
        for _ in range(5):
            wide = np.flatnonzero(right - left > 1e-6 * (high - low))
            if not len(wide):
                break
            trials = np.linspace(left[wide], right[wide], 14, axis=1)
            found = self._tested(test, self._linearised(trials[:, 1:-1].ravel()))
            found = found.reshape(len(wide), -1)
            last = np.cumprod(found == holds[changes[wide], None], axis=1).sum(axis=1)
            left[wide], right[wide] = (trials[np.arange(len(wide)), last + k] for k in (0, 1))
        ends = [low] * int(holds[0]) + ((left + right) / 2).tolist() + [high] * int(holds[-1])
        return [(a, b) for a, b in zip(ends[::2], ends[1::2], strict=True) if b - a > 1e-5]

    def _tested(self, test: Callable[[Linearised], Floats], line: Linearised) -> Floats:
        """Test a few points at a time, so that a long search can be cancelled."""
        count, found = len(line.slopes), []
        is_quick = len(self.state.network.pipes) == 1 and not self.state.responses
        for rows in np.array_split(np.arange(count), 1 if is_quick else -(-count // _AT_A_TIME)):
            self.progress("Unstable ranges", rows[0] / count)
            found.append(test(line.take(rows)))
        return np.concatenate(found)

    @cached_property
    def _sampled(self) -> tuple[Floats, Linearised]:
        """Evenly spaced positions, and both sides of each corner, with the line linearised."""
        low, high = self.extent
        corners = np.arange(low, high + 0.5)
        even = low + np.arange(1, _SAMPLES + 1) * (high - low) / (_SAMPLES + 1) + 2 * _BESIDE
        samples = np.concatenate((even, corners - _BESIDE, corners + _BESIDE))
        samples = np.sort(samples[(low < samples) & (samples < high)])
        return samples, self._linearised(samples)

    def _linearised(self, positions: Floats) -> Linearised:
        """Each slope is taken on the side that faces away from the nearest corner."""
        places, flows = self._moved(positions)
        slopes = [
            slope_at(element.resting_shape, at, np.where(at % 1 < 0.5, 1, -1))
            for element, at in zip(self.state.network.elements, places, strict=True)
        ]
        if self.is_throttled:
            outflows = self.state.network.resting_curves[self.element](positions)[:, 0]
            forward = np.where(outflows > 0, -1, 1)
            self._throttle(slopes, places, forward * self._static_head_rises(places, flows))
        return Linearised(self.state, np.stack(slopes, axis=1), flows)

    def _throttle(self, slopes: list[Floats], places: list[Floats], losses: Floats) -> None:
        """Add the slope 2ΔH/Q of a loss. A valve can be opened no further than to lose nothing."""
        network, shares = self.state.network, self._sensitivity[0]
        ends = [i for i, e in enumerate(network.elements) if shares[i] < 0 and e.other == NOWHERE]
        for index in self.valves or ends:
            outflows = np.abs(network.resting_curves[index](places[index])[:, 0]).clip(1e-12)
            across, up = slopes[index].T
            throttled = up + 2 * losses / outflows * across
            slopes[index] = np.column_stack((across, throttled * (throttled * across >= 0)))

    def _static_head_rises(self, places: list[Floats], flows: Floats) -> Floats:
        """The rise of static head that brings the devices to some positions.

        Along the path that the change in flow takes, the changes in head must sum to zero.
        """
        state, network = self.state, self.state.network
        outflow_shares, flow_shares = self._sensitivity
        rises = (network.losses(flows) - network.losses(state.flows)) @ flow_shares
        for index in np.flatnonzero(outflow_shares).tolist():
            heads = network.resting_curves[index](np.append(places[index], state.positions[index]))
            rises += outflow_shares[index] * (heads[:-1, 1] - heads[-1, 1])
        return self._static_sign * rises

    @property
    def _static_sign(self) -> int:
        """The static head is a pumped line's lift, or else its fall, whichever way it now flows.

        The sum is the rise of the level beyond the line, or for a device in it, of that downstream.
        """
        elements, heads = self.state.network.elements, self.state.heads
        own, is_pumped = elements[self.element], any(each.device.pumping for each in elements)
        if own.device.in_line:
            return 1 if is_pumped or heads[own.node] > heads[own.other] else -1
        return -1 if is_pumped and own.device.flow_sign(own.site) > 0 else 1

    def margin(self, unstable: list[CurveRange]) -> StabilityMargin | None:
        state, duty = self.state, self.state.positions[self.element]
        limits = np.array([end for ends in unstable for end in ends if end not in self.extent])
        if not len(limits):
            return None
        places, flows = self._moved(limits[[np.abs(limits - duty).argmin()]])
        outflow = state.network.resting_curves[self.element](places[self.element])[0, 0]
        rise = float(self._static_head_rises(places, flows)[0])
        sign = -1 if any(low <= duty <= high for low, high in unstable) or grows(state) else 1
        flow = abs(float(outflow - state.outflows[self.element]))
        return StabilityMargin(sign * flow, sign * abs(rise), rise > 0)

    def _moved(self, positions: Floats) -> tuple[list[Floats], Floats]:
        """Every device's position, and every pipe's flow, with this device at some positions."""
        state, (outflow_shares, flow_shares) = self.state, self._sensitivity
        curve = state.network.resting_curves[self.element]
        change = curve(positions)[:, 0] - state.outflows[self.element]
        places = [np.full(len(positions), position) for position in state.positions]
        places[self.element] = positions
        for index, branch in self._branches.items():
            outflows = state.outflows[index] + outflow_shares[index] * change
            places[index] = np.interp(outflows, *branch)
        return places, state.flows + change[:, None] * flow_shares

    @cached_property
    def _branches(self) -> dict[int, tuple[Floats, Floats]]:
        """Outflows and positions of each other device that moves, while its flow is monotonic."""
        network, branches = self.state.network, {}
        for index, position in enumerate(self.state.positions):
            if index == self.element or not self._sensitivity[0][index]:
                continue
            knots = network.elements[index].characteristic.knots(0.01)
            knots = np.union1d(knots, (knots[0] - 1e6, position, knots[-1] + 1e6))
            outflows = network.resting_curves[index](knots)[:, 0]
            here, signs = np.searchsorted(knots, position), np.sign(np.diff(outflows))
            sign = int(signs[min(here, len(signs) - 1)] or signs[max(here - 1, 0)])
            breaks = np.concatenate(([-1], np.flatnonzero(signs != sign), [len(signs)]))
            segment = here if here < len(signs) and signs[here] == sign else here - 1
            run = slice(breaks[breaks < segment].max() + 1, breaks[breaks > segment].min() + 1)
            if sign:
                branches[index] = outflows[run][::sign], knots[run][::sign]
        return branches

    @cached_property
    def _sensitivity(self) -> tuple[Floats, Floats]:
        return flow_sensitivity(self.state, self.element)
