"""The openings by which a valve holds a head, and leaves the line at rest."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from ..base import Floats
from ..curves.schedule import Schedule
from ..schema.schedule import FULL
from ..steady import SteadyState
from .inverse_construction import SeriesLine, flows_between

_EASINGS = 1, 0.9, 0.8, 0.65, 0.5, 0.35
"""Shares of the actuator's rate that the rigid column may use, since the waves ask for more."""
_OVERRUN = 0.01  # of a wave's travel time, by which the actuator may fall behind the law
_SHARES = np.geomspace(1e-7, 1, 120)  # of the way from the steady head to the one that is held


class _Discharge(NamedTuple):
    """What a valve of unit capacity passes under some heads, and the heads that some flows need."""

    flow: Callable[[Floats], Floats]
    head: Callable[[Floats], Floats]


class StrokedLaw:
    """The laws of one valve between two steady states, each for a head that it holds."""

    def __init__(
        self, start: SteadyState, end: SteadyState, index: int, openings: tuple[float, float]
    ) -> None:
        element = start.network.elements[index]
        self.valve, self.site, (self.first, self.last) = element.device, element.site, openings
        self.sign = 1 if self.last < self.first else -1
        self.line = SeriesLine.of(start, index) if self._discharge else None
        """None if the line or the valve allows no such law."""
        self.flows = float(start.outflows[index]), float(end.outflows[index])
        self.farthest = self.sign * max(self.sign * s.heads[element.node] for s in (start, end))
        """The higher of the valve's two steady heads (m) for a closure, or else the lower."""

    def rise_for(self, time: float) -> float:
        """The change of head (m) under which a rigid column makes its change of flow in a time."""
        assert self.line
        return self.line.inertance * (self.flows[0] - self.flows[1]) / time

    def heads(self, held: float) -> Floats:
        """The heads (m) at the valve, to which unlike sections and friction add a little."""
        return self._backwards(held)[2]

    def openings(self, held: float, stroke_time: float = 0.0) -> tuple[Floats, Floats]:
        """Times and openings, which as nearly as they can are no quicker than a full stroke."""
        assert self.line
        if not stroke_time:
            return self._simplified(*self._backwards(held))
        nearest = []
        for pace in (0, *(stroke_time / easing for easing in _EASINGS)):
            times, openings = self._simplified(*self._backwards(held, pace))
            overrun = (stroke_time * np.abs(np.diff(openings)) - np.diff(times)).clip(min=0).sum()
            nearest.append((overrun, times, openings))
            if overrun < _OVERRUN * self.line.network.travel_time:
                break
        return min(nearest, key=lambda law: law[0])[1:]

    def _backwards(self, held: float, stroke_time: float = 0.0) -> tuple[Floats, Floats, Floats]:
        assert self.line
        assert self._discharge
        flows = flows_between(*self.flows)
        if stroke_time:  # a valve that is wide open travels far for the first change of flow
            early = flows[0] + (flows[1] - flows[0]) * np.geomspace(1e-3, 1, 30, endpoint=False)
            flows = np.r_[flows[0], early, flows[1:]]
        heads = np.full(len(flows), held)
        if self.sign < 0:  # wide open, it can hold the head no lower than this
            heads = np.maximum(heads, self._discharge.head(flows / self._capacities[1][-1]))
        if stroke_time:
            heads = self._within_reach(flows, heads, stroke_time)
        return self.line.at_the_valve(flows, heads)

    def _within_reach(self, flows: Floats, wanted: Floats, stroke_time: float) -> Floats:
        """At each flow of a rigid column, the head nearest to that wanted which the valve can make.

        More head needs more travel of the valve, and leaves it less time to get there.
        """
        assert self.line
        steady = self.line.steady_heads(flows)[:, None]
        heads = steady + (wanted[:, None] - steady) * _SHARES
        openings = self._opening(flows[:, None], heads)
        driving = np.abs(heads - steady).clip(1e-12)
        impulses = self.line.inertance * np.abs(np.diff(flows))
        reached, opening, before = [float(steady[0, 0])], self.first, 0.0
        for row, impulse in enumerate(impulses, start=1):
            spans = 2 * impulse / (before + driving[row])
            late = stroke_time * self.sign * (opening - openings[row]) - spans
            share = np.interp(0, np.maximum.accumulate(late), _SHARES)
            head, opening, before = (
                float(np.interp(share, _SHARES, each[row])) for each in (heads, openings, driving)
            )
            reached.append(head)
        return np.array(reached)

    def _opening(self, flows: Floats, heads: Floats) -> Floats:
        """The openings that pass some flows under some heads."""
        assert self._discharge
        openings, capacities = self._capacities
        kept = np.append(np.diff(capacities) > 0, True)
        needed = flows.clip(min=0) / self._discharge.flow(heads)
        return np.interp(needed, capacities[kept], openings[kept])

    def _simplified(self, times: Floats, flows: Floats, heads: Floats) -> tuple[Floats, Floats]:
        """The openings for a history at the valve, thinned to as few rows as follow them."""
        law = self._opening(flows, heads)
        law[0], span = self.first, abs(self.last - self.first)
        end = min(int(np.flatnonzero(np.abs(law - law[-1]) > 1e-5 * span)[-1]) + 1, len(law) - 1)
        law[end] = self.last
        line = shapely.linestrings(times[: end + 1] / times[end], law[: end + 1] / span)
        shares, values = shapely.get_coordinates(shapely.simplify(line, 4e-5)).T
        return shares * times[end], values * span

    @cached_property
    def _discharge(self) -> _Discharge | None:
        """None unless the opening only scales a flow that rises with the head."""
        if law := self.valve.orifice_law:
            level = law.outlet_level(self.site)
            return _Discharge(lambda h: np.sqrt((h - level).clip(1e-9)), lambda q: level + q**2)
        if self.valve.generating or len(self.valve.curves) != 1:
            return None
        wide_open = self.valve.model_copy(update={"opening": FULL}).characteristic(self.site)
        knots = wide_open.knots(0.01)
        points = wide_open.at(0.0)(np.union1d(knots, [*np.linspace(0, 1), knots[-1] + 1e4]))
        flows, heads = points[points[:, 0] > 0].T
        if len(flows) < 2 or (np.diff(flows) <= 0).any() or (np.diff(heads) <= 0).any():
            return None
        return _Discharge(
            lambda h: np.interp(h, heads, flows), lambda q: np.interp(q, flows, heads)
        )

    @cached_property
    def _capacities(self) -> tuple[Floats, Floats]:
        """Openings, and the valve's capacity at each."""
        widest = max(self.first, self.last)
        swept = self.valve.model_copy(update={"opening": Schedule(((0, 0), (widest, widest)))})
        openings = np.linspace(0, widest, 2001)
        if not swept.orifice_law:
            return openings, openings
        flows = swept.orifice_law.unit_flow(openings, self.site)
        return openings, np.maximum.accumulate(flows)
