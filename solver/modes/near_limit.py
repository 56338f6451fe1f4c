"""Whether 2 % more or less static head, or speed, would make a stable operating point unstable.

The point is followed as the levels or the speeds change. It counts as unstable from where a
disturbance grows, and from where its curves part or it jumps to another branch.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal

import numpy as np

from ..base import CaseError, Floats, Measure, Message
from ..curves.schedule import Schedule
from ..network.model import Element, Network
from ..steady import SteadyState
from ..steady.device_polyline import outline_of
from ..steady.newton import newton_from
from ..steady.regulated import regulated
from ..steady.search import settled
from .point_stability import grows

RESERVE = 0.02
"""The change in static head or in speed, as a fraction, that a stable point must bear."""

Cause = Literal["speed", "static_head"]
_HALVINGS = 10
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

    @cached_property
    def narrowed(self) -> "NearLimit":
        """The limit with the least such change, which takes ten more steady states to find."""
        least = _Drift(self.state, self.cause).limit(self.change, exactly=True)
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
            return Message("hunting.more_speed" if is_more else "hunting.less_speed", share=share)
        return Message(
            "hunting.more_static_head" if is_more else "hunting.less_static_head",
            share=share,
            head=Measure.head(abs(head), 2),
        )

    def to_dict(self) -> dict[str, object]:
        return {"cause": self.cause, "change": self.change, "static_head": self.static_head}


@lru_cache(maxsize=8)
def near_limit(state: SteadyState) -> NearLimit | None:
    """A limit near a point that is itself stable. This solves nothing where nothing can hunt."""
    if not _could_hunt_nearby(state):
        return None
    for cause in ("static_head", "speed"):
        drift = _Drift(state, cause)
        for change in (RESERVE, -RESERVE) if drift.applies else ():
            if beyond := drift.limit(change):
                return NearLimit(state, cause, beyond)
    return None


def idle_pumps(state: SteadyState) -> list[int]:
    """The pumps that turn, but deliver nothing or are driven backwards."""
    pumps = ((n, e.device.pumping) for n, e in enumerate(state.network.elements))
    return [n for n, p in pumps if p and p.speed.first and state.outflows[n] > -_NO_FLOW]


def _passes_a_rise(state: SteadyState, element: int, first: Floats, last: Floats) -> bool:
    """Whether a device's curve could feed an oscillation anywhere between two sets of positions."""
    low, high = sorted((first[element], last[element]))
    places, _ = _feeding_stretches(state.network, element)
    return bool(((places[:, 0] < high) & (places[:, 1] > low)).any())


def _could_hunt_nearby(state: SteadyState) -> bool:
    """Whether a control acts, or a curve could feed an oscillation at a head within reach."""
    network = state.network
    elements = [(n, e) for n, e in enumerate(network.elements) if e.device.hunting_remedy]
    for index, element in elements:
        holds_a_pressure = element.device.regulating or element.device.set_point(element.site)
        if holds_a_pressure or index in state.responses:
            return True
    folding = [(n, heads) for n, _ in elements if len(heads := _feeding_stretches(network, n)[1])]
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


def _feeding_stretches(network: Network, element: int) -> tuple[Floats, Floats]:
    """The ranges of position, and of head, over which a curve's head falls as its outflow rises."""
    outline = outline_of(network.elements[element], network.impedance, network.starts_unloaded)
    if not outline.folds:
        return np.zeros((0, 2)), np.zeros((0, 2))
    positions, flows, heads = outline.likely
    rises = np.diff(heads)
    firsts = np.flatnonzero((np.diff(flows) * rises < 0) & (np.abs(rises) > _FLAT))
    ends = firsts[:, None] + np.arange(2)
    return positions[ends], np.sort(heads[ends])


@dataclass(frozen=True, eq=False)
class _Levels:
    """The free surfaces of a line, between which its static head acts."""

    network: Network

    @cached_property
    def movable(self) -> dict[int, float]:
        """The level of each reservoir and of each pump's sump (m above datum), by element."""
        found = {}
        for index, device in enumerate(element.device for element in self.network.elements):
            if device.holds_head:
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
            if device.orifice_law:
                yield device.orifice_law.outlet_level(element.site)
            elif device.generating:
                yield device.generating.tailwater(element.site)


@dataclass(frozen=True, eq=False)
class _Drift:
    """Follows an operating point as the static head changes, or the speed of every pump."""

    state: SteadyState
    cause: Cause

    @property
    def applies(self) -> bool:
        return bool(self._changes(RESERVE))

    def limit(self, change: float, exactly: bool = False) -> float | None:
        """A part of some change at which the point is unstable: `exactly` the least, or any."""
        low, high, last = 0.0, change, self.state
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
        with suppress(CaseError):
            state = regulated(settled(self._network(high), last))
            leap = np.abs(state.outflows - last.outflows).max() * state.network.impedance
            if not grows(state) and leap < _JUMP * self.state.scale:
                return self._rest_of(high, change)
        return high

    def _rest_of(self, reached: float, change: float) -> float | None:
        """The point passed a corner or a rise unharmed, so only the end remains to be judged."""
        state = self._followed(change, self.state) if reached != change else None
        return change if state and grows(state) else None

    def _may_have_leapt(self, last: SteadyState, state: SteadyState) -> bool:
        """Whether a pump has stalled or started, or a whole rise of some curve lies between."""
        if idle_pumps(last) != idle_pumps(state):
            return True
        for index, element in enumerate(self.state.network.elements):
            if element.device.may_be_multivalued:
                ends = [s.positions for s in (last, state)]
                is_on = (_passes_a_rise(self.state, index, at - 1e-9, at + 1e-9) for at in ends)
                if _passes_a_rise(self.state, index, *ends) and not any(is_on):
                    return True
        return False

    def _followed(self, change: float, near: SteadyState) -> SteadyState | None:
        with suppress(CaseError):
            return next(map(regulated, newton_from(near, self._network(change), True)), None)

    def _network(self, change: float) -> Network:
        """A copied pump keeps its fitted curve, so positions along it keep their meaning."""
        elements = list(self.state.network.elements)
        for index, values in self._changes(change).items():
            old = elements[index]
            elements[index] = Element(
                old.device.model_copy(update=values), old.site, old.node, old.other
            )
        return replace(self.state.network, elements=tuple(elements))

    def _changes(self, change: float) -> dict[int, dict[str, object]]:
        """The new values of each device that changes. A regulator sets its own pump's speed."""
        devices = [element.device for element in self.state.network.elements]
        if self.cause == "speed":
            pumps = ((n, d.pumping) for n, d in enumerate(devices) if not d.regulating)
            speeds = {n: p.speed.first * (1 + change) for n, p in pumps if p and p.speed.first}
            return {n: {"speed": Schedule.constant(speed)} for n, speed in speeds.items()}
        levels = _Levels(self.state.network)
        apart = {n: level for n, level in levels.movable.items() if level != levels.datum}
        moved = {n: level + change * (level - levels.datum) for n, level in apart.items()}
        return {
            n: {"suction_head": level} if devices[n].pumping else {"head": Schedule.constant(level)}
            for n, level in moved.items()
        }
