"""Whether 2 % more or less static head, or speed, would make a stable operating point unstable.

The point is followed as the levels or the speeds change. It counts as unstable from where a
disturbance grows, and from where its curves part or it jumps to another branch.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ..base import CaseError, Floats, Measure, Message
from ..curves.schedule import Schedule
from ..devices.pump import Pump
from ..network.model import Element, Network
from ..steady import SteadyState
from ..steady.device_polyline import Outline, outline_of
from ..steady.newton import newton_from
from ..steady.regulated import regulated
from ..steady.search import settled
from .point_stability import grows

RESERVE = 0.02
"""The change in static head or in speed, as a fraction, that a stable point must bear."""

Cause = Literal["speed", "static_head"]
Branch = tuple[int, ...]
"""For each drawn curve, how many of its rises lie behind an operating point."""
_HALVINGS = 10
_MOST_ALONE = 6  # pumps whose speeds are also changed one by one
_ATTEMPTS = 8  # to follow a point past a corner, or past where Newton's method strays
_REACH = 2.5 * RESERVE  # of the heads in a line: a pump's goes with the square of its speed
_JUMP = 0.01  # of the Joukowsky head: the flows on both sides of a limit differ by more
_NO_FLOW = 1e-9  # m³/s
_FLAT = 1e-7  # m


@dataclass(frozen=True, eq=False)
class NearLimit:
    """A limit of stability within the reserve of an operating point."""

    state: SteadyState
    cause: Cause
    change: float
    """A change, as a signed fraction, that makes the point unstable."""
    pump: int | None = None
    """The pump, or the `count` of them, of which one alone changes speed. None if all do."""

    @cached_property
    def narrowed(self) -> "NearLimit":
        """The limit with the least such change, which takes ten more steady states to find."""
        drift = _Drift(_with_one_apart(self.state, self.pump), self.cause, self.pump)
        least = drift.limit(self.change, exactly=True)
        return replace(self, change=least or self.change)

    @property
    def static_head(self) -> float | None:
        """That change as a head (m), unless it is one of speed."""
        is_head = self.cause == "static_head"
        return self.change * _Levels(self.state.network).static_head if is_head else None

    @property
    def message(self) -> Message:
        """Such as "0.07 m more static head (0.13 %)"."""
        share, head = Measure.percent(abs(self.change), 2), self.static_head
        is_more = self.change > 0
        if head is None:
            said = Message("hunting.more_speed" if is_more else "hunting.less_speed", share=share)
            if self.pump is None:
                return said
            is_lone = _machines(self.state, self.pump) == 1
            return Message(
                "hunting.of_pump" if is_lone else "hunting.of_one_of", change=said, pump=self._name
            )
        return Message(
            "hunting.more_static_head" if is_more else "hunting.less_static_head",
            share=share,
            head=Measure.head(abs(head), 2),
        )

    @property
    def _name(self) -> str | None:
        return None if self.pump is None else self.state.network.elements[self.pump].device.name

    def to_dict(self) -> dict[str, object]:
        found = {"cause": self.cause, "change": self.change, "static_head": self.static_head}
        return {**found, "device": self._name}


@lru_cache(maxsize=8)
def near_limit(state: SteadyState) -> NearLimit | None:
    """A limit near a point that is itself stable. This solves nothing where nothing can hunt."""
    is_near_a_rise = _is_near_a_rise(state)
    if not (is_near_a_rise or _has_a_control(state)):
        return None
    drifts = [_Drift(state, "static_head"), together := _Drift(state, "speed")]
    pumps = list(together.changes(RESERVE))
    # On a hump, the other pumps can stall one that slows. Elsewhere all together do more.
    if is_near_a_rise and sum(_machines(state, pump) for pump in pumps) > 1:
        drifts += [_Drift(_with_one_apart(state, n), "speed", n) for n in pumps[:_MOST_ALONE]]
    for drift in drifts:
        for change in (RESERVE, -RESERVE) if drift.changes(RESERVE) else ():
            if beyond := drift.limit(change):
                return NearLimit(state, drift.cause, beyond, drift.pump)
    return None


def _machines(state: SteadyState, pump: int) -> int:
    pumping = state.network.elements[pump].device.pumping
    return pumping.machines if pumping else 0


def _with_one_apart(state: SteadyState, pump: int | None) -> SteadyState:
    """The same state, in which a `count` of pumps keeps one, and the rest are a last element."""
    if pump is None or (count := _machines(state, pump)) == 1:
        return state
    elements = list(state.network.elements)
    whole, outflows = elements[pump], state.outflows.copy()
    assert isinstance(whole.device, Pump)
    elements[pump] = replace(whole, device=whole.device.some(1))
    elements.append(replace(whole, device=whole.device.some(count - 1)))
    outflows[pump] /= count
    return replace(
        state,
        network=replace(state.network, elements=tuple(elements)),
        positions=np.append(state.positions, state.positions[pump]),
        outflows=np.append(outflows, (count - 1) * outflows[pump]),
    )


def idle_pumps(state: SteadyState) -> list[int]:
    """The pumps that turn, but deliver nothing or are driven backwards."""
    pumps = ((n, e.device.pumping) for n, e in enumerate(state.network.elements))
    return [n for n, p in pumps if p and p.speed.first and state.outflows[n] > -_NO_FLOW]


def branch_of(state: SteadyState, network: Network | None = None) -> Branch:
    """Where a state lies among the rises of the drawn curves: of its own network, or a like one."""
    network = network or state.network
    drawn = (n for n, element in enumerate(network.elements) if element.device.curves)
    return tuple(int(_rises(network, n).steepest.searchsorted(state.positions[n])) for n in drawn)


def _has_a_control(state: SteadyState) -> bool:
    """Whether some device that can hunt holds a pressure, or responds in its own time."""
    return any(
        e.device.regulating or e.device.set_point(e.site) or n in state.responses
        for n, e in enumerate(state.network.elements)
        if e.device.hunting_remedy
    )


def _is_near_a_rise(state: SteadyState) -> bool:
    """Whether a curve could feed an oscillation at a head within reach."""
    network = state.network
    elements = [(n, e) for n, e in enumerate(network.elements) if e.device.hunting_remedy]
    folding = [(n, heads) for n, _ in elements if len(heads := _rises(network, n).heads)]
    if not folding:
        return False
    across = [float(e.resting_curve(state.positions[[n]])[0, 1]) for n, e in elements]
    here = dict(zip((n for n, _ in elements), across, strict=True))
    boosts = sum(abs(here[n]) for n, e in elements if e.device.in_line)
    reach = _REACH * (float(np.ptp([*state.heads, *_Levels(network).heads])) + boosts)
    return any(
        ((heads[:, 0] < here[n] + reach) & (heads[:, 1] > here[n] - reach)).any()
        for n, heads in folding
    )


class _Rises(NamedTuple):
    """The stretches of a curve over which its head falls as its outflow rises, as on a hump."""

    heads: Floats
    """The least and the greatest head (m) of each short piece of them."""
    steepest: Floats
    """The position of each stretch's steepest point, which a jump across it must pass."""


def _rises(network: Network, element: int) -> _Rises:
    outline = outline_of(network.elements[element], network.impedance, network.starts_unloaded)
    return _rises_of(outline)


@lru_cache(maxsize=64)
def _rises_of(outline: Outline) -> _Rises:
    if not outline.folds:
        return _Rises(np.zeros((0, 2)), np.zeros(0))
    positions, flows, heads = outline.likely
    across, up = np.diff(flows), np.diff(heads)
    pieces = np.flatnonzero((across * up < 0) & (np.abs(up) > _FLAT))
    stretches = np.split(pieces, np.flatnonzero(np.diff(pieces) > 1) + 1)
    steepest = [each[np.abs(up[each] / across[each]).argmax()] for each in stretches if len(each)]
    return _Rises(np.sort(heads[pieces[:, None] + np.arange(2)]), positions[steepest])


@dataclass(frozen=True, eq=False)
class _Levels:
    """The free surfaces of a line, between which its static head acts."""

    network: Network

    @cached_property
    def movable(self) -> dict[int, float]:
        """The level of each reservoir and of each pump's sump (m above datum), by element."""
        found = {}
        for index, device in enumerate(element.device for element in self.network.elements):
            if device.holds_head and not device.spills:
                found[index] = device.schedules["head"].first
            elif device.pumping and device.pumping.suction_head is not None:
                found[index] = device.pumping.suction_head
        return found

    @cached_property
    def datum(self) -> float:
        """The level that stays: the lowest outlet, or else the lowest surface or pipe."""
        outlets = list(self._outlets())
        if len(self.movable) > 1 and not outlets:
            return min(self.movable.values())
        return min(outlets, default=float(self.network.elevations.min()))

    @property
    def heads(self) -> list[float]:
        return [self.datum, *self.movable.values()]

    @property
    def static_head(self) -> float:
        return float(np.ptp(self.heads))

    def _outlets(self) -> Iterator[float]:
        for element in self.network.elements:
            device = element.device
            if device.in_line or device.is_protection:
                continue
            if device.spills and (crest := device.held_level(element.site)):
                yield crest.first
            elif device.orifice_law:
                yield device.orifice_law.outlet_level(element.site)
            elif device.generating:
                yield device.generating.tailwater(element.site)


@dataclass(frozen=True, eq=False)
class _Drift:
    """Follows an operating point as the static head changes, or the speed of one pump or all."""

    state: SteadyState
    cause: Cause
    pump: int | None = None

    def limit(self, change: float, exactly: bool = False) -> float | None:
        """A part of some change at which the point is unstable: `exactly` the least, or any."""
        low, last = 0.0, self.state
        for _ in range(_ATTEMPTS):
            high = change
            for halving in range(_HALVINGS + 1):
                middle = (low + high) / 2 if halving else change
                state = self._followed(middle, last)
                is_unstable = bool(state and grows(state))
                if is_unstable and not exactly:
                    return middle
                if state is None or is_unstable or self._may_have_leapt(last, state):
                    high = middle
                elif not halving:
                    return None
                else:
                    low, last = middle, state
            if not (state := self._just_beyond(high, last)):
                return high
            if high == change:
                break
            low, last = high, state
        return None

    def _just_beyond(self, change: float, last: SteadyState) -> SteadyState | None:
        """The state after a very small step. None if that is unstable, far off or missing."""
        with suppress(CaseError):
            state = regulated(settled(self._network(change), last))
            leap = np.abs(state.outflows - last.outflows).max() * state.network.impedance
            return state if leap < _JUMP * self.state.scale and not grows(state) else None

    def _may_have_leapt(self, last: SteadyState, state: SteadyState) -> bool:
        """Whether a pump has stalled or started, or the steepest point of a rise lies between."""
        first, second = (branch_of(each, self.state.network) for each in (last, state))
        return first != second or idle_pumps(last) != idle_pumps(state)

    def _followed(self, change: float, near: SteadyState) -> SteadyState | None:
        with suppress(CaseError):
            return next(map(regulated, newton_from(near, self._network(change), True)), None)

    def _network(self, change: float) -> Network:
        """A copied pump keeps its fitted curve, so positions along it keep their meaning."""
        elements = list(self.state.network.elements)
        for index, values in self.changes(change).items():
            old = elements[index]
            elements[index] = Element(
                old.device.model_copy(update=values), old.site, old.node, old.other
            )
        return replace(self.state.network, elements=tuple(elements))

    def changes(self, change: float) -> dict[int, dict[str, object]]:
        """The new values of each device that changes. A regulator sets its own pump's speed."""
        devices = [element.device for element in self.state.network.elements]
        if self.cause == "speed":
            chosen = ((n, d) for n, d in enumerate(devices) if self.pump in (None, n))
            pumps = ((n, device.pumping) for n, device in chosen if not device.regulating)
            speeds = {n: p.speed.first * (1 + change) for n, p in pumps if p and p.speed.first}
            return {n: {"speed": Schedule.constant(speed)} for n, speed in speeds.items()}
        levels = _Levels(self.state.network)
        apart = {n: level for n, level in levels.movable.items() if level != levels.datum}
        moved = {n: level + change * (level - levels.datum) for n, level in apart.items()}
        return {
            n: {"suction_head": level} if devices[n].pumping else {"head": Schedule.constant(level)}
            for n, level in moved.items()
        }
