"""One valve's closures or openings, from every starting opening."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base import CaseError, Message, suggest
from ..base.units import rounded
from ..case.draft import Draft
from ..case.model import Case
from ..case.validation import validate
from ..devices import Device
from ..modes.point_stability import point_stability
from ..network.graph import NOWHERE
from ..network.model import Network
from ..results.envelope import Envelope, Spot
from ..results.extremes import Extreme, line_extremes
from ..solving import steady_state
from ..solving.duration import PERIODS_WATCHED
from ..steady import SteadyState
from .full_stroke import FullStroke

_EVEN_STARTS = 30
_KINK_STARTS = 48


class Peak(NamedTuple):
    """The highest head of one closure, or the lowest of one opening, anywhere on the line."""

    opening: float
    """The opening from which the valve starts."""
    head: float
    surge: float
    """The head less the steady head at that place (m)."""
    spot: Spot
    pressure: Extreme


@dataclass(frozen=True, eq=False)
class Manoeuvres:
    """One valve's closures, or its openings, from every start. All else stays as it is written."""

    case: Case = field(repr=False)
    index: int
    stroke: FullStroke

    @classmethod
    def of(cls, case: Case, name: str, closing: bool = True) -> "Manoeuvres":
        index = _index_of(case, name)
        schedule = case.devices[index].schedules["opening"]
        widest = float(schedule.values.max())
        with suppress(CaseError):  # it may be too large for its pipe to be opened fully
            validate(case.draft.set(("device", index, "opening"), max(widest, 1.0)))
            widest = max(widest, 1.0)
        return cls(case, index, FullStroke.of(schedule, closing, widest))

    @property
    def device(self) -> Device:
        return self.case.devices[self.index]

    @cached_property
    def wide_open(self) -> SteadyState:
        """The steady state with the valve at its widest, or failing that, as the case starts."""
        draft = self.case.draft.set(("device", self.index, "opening"), self.stroke.widest)
        try:
            return steady_state(validate(draft))
        except CaseError:
            return steady_state(self.case)

    @cached_property
    def period(self) -> float:
        """The line's longest natural period (s)."""
        modes = point_stability(self.wide_open, modes=1).modes
        return max(4 * self.wide_open.network.crossing_time, *(mode.period for mode in modes), 0)

    @cached_property
    def watched(self) -> set[str]:
        """The nodes that count. An opening lowers the head only on the valve's supply side."""
        state, network = self.wide_open, self.wide_open.network
        element = network.elements[self.index]
        if self.stroke.closes or element.other == NOWHERE:
            return set(network.nodes)
        behind, supply = sorted((element.node, element.other), key=lambda n: state.heads[n])
        nodes = {supply, *(branch.node for branch in network.graph.tree(supply, behind))}
        has_pipe = any(network.ends[node] for node in nodes)
        return {network.nodes[node] for node in nodes} if has_pipe else set(network.nodes)

    def draft(self, opening: float) -> Draft:
        """The case with the manoeuvre from that opening, and a run long enough for its peak."""
        rest = self.stroke.rest_from(opening)
        draft = self.case.draft.set(("device", self.index, "opening"), rest.written())
        needed = rest.start + rest.duration + PERIODS_WATCHED * self.period
        if needed > (self.case.run.duration or np.inf):
            draft = draft.set(("run", "duration"), f"{rounded(1.005 * needed, 3)} s")
        return draft.set(("run", "disturbance"), None)

    def peak(self, opening: float, envelopes: list[Envelope], start: SteadyState) -> Peak:
        watched = [envelope for envelope in envelopes if envelope.ends[0] in self.watched]
        found, closes = line_extremes(watched, start.tolerance(1e-9)), self.stroke.closes
        head, spot = found.max_head if closes else found.min_head
        if spot.node:
            before = start.nodes[spot.node].head
        else:
            index, place = self.case.locate(spot.pipe or "", spot.chainage)
            before = float(start.heads_in(index, np.array([place]))[0])
        pressure = found.max_pressure if closes else found.min_pressure
        return Peak(opening, head, head - before, spot, pressure)

    def by_head(self, peak: Peak) -> tuple[float, ...]:
        """A sort key: greater is worse. Heads that differ only by rounding rank by their surge."""
        state = self.wide_open
        rise = peak.head - state.heads[state.network.elements[self.index].node]
        return round((rise if self.stroke.closes else -rise) / state.scale, 8), abs(peak.surge)

    def by_pressure(self, peak: Peak) -> tuple[float, ...]:
        pressure = peak.pressure.head if self.stroke.closes else -peak.pressure.head
        return round(pressure / self.wide_open.scale, 8), *self.by_head(peak)

    def starts(self) -> list[float]:
        """Evenly spaced openings, and those at which the curve of the peak can have a kink."""
        stroke = self.stroke
        returns = _reflection_times(self.wide_open.network, self.index, stroke.duration)
        openings = [
            *np.linspace(0, stroke.widest, _EVEN_STARTS + 1).tolist(),
            *map(stroke.opening_before_end, returns),
            *(opening for _, opening in stroke.rows[:: 1 + len(stroke.rows) // 8]),
        ]
        return sorted({min(round(opening, 6), stroke.widest) for opening in openings})


def valves(case: Case) -> list[Device]:
    """The devices that have an opening."""
    return [device for device in case.devices if "opening" in device.schedules]


def require_timed(case: Case, index: int) -> None:
    """Refuse a valve that does not simply follow its schedule from 0 s."""
    if (device := case.devices[index]).when or device.controlled:
        raise CaseError(Message("control.not_a_manoeuvre", device=device.name), ("device", index))


def _index_of(case: Case, name: str) -> int:
    names, known = [device.name for device in case.devices], [v.name for v in valves(case)]
    remedy = suggest(name, known) if known else Message("worst.add_a_valve")
    if name not in names:
        raise CaseError(Message("worst.no_device", device=name, remedy=remedy))
    device = case.devices[index := names.index(name)]
    if name not in known:
        raise CaseError(Message("worst.no_opening", device=name, kind=device.kind, remedy=remedy))
    require_timed(case, index)
    if device.pulsations:
        raise CaseError(Message("worst.swings", device=name), ("device", index, "opening"))
    if not device.schedules["opening"].moves:
        raise CaseError(Message("worst.never_moves", device=name), ("device", index, "opening"))
    return index


def _reflection_times(network: Network, element: int, longest: float) -> list[float]:
    """The times (s) at which the strongest reflections return: multiples of the round trips."""

    def reflection(pipe: int, node: int) -> float:
        return 1.0 if network.device_counts[node] else abs(network.transmission(pipe, node) - 1)

    valve = network.elements[element].node
    away, trips = {valve: 0.0}, []
    for node, parent, pipe, _ in network.graph.outwards(valve):
        trip = 0.0 if pipe is None else 2 * network.pipes[pipe].travel_time
        away.setdefault(node, away[parent] + trip)
        if pipe is not None:
            far, near = reflection(pipe, node), reflection(pipe, parent)
            trips += [(away[parent] + trip, far), (trip, far * near)]
    multiples = [
        (strength / count, rounded(count * trip))
        for trip, strength in trips
        for count in range(1, min(int(longest / trip), _KINK_STARTS) + 1)
    ]
    return list(dict.fromkeys(time for _, time in sorted(multiples, reverse=True)))[:_KINK_STARTS]
