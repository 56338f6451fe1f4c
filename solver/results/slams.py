"""The slam of each check valve: the pressure at closure, plus Joukowsky's a V_r / g.

V_r is the reverse velocity in the valve's bore as it shuts, and a is the wave speed of the pipes
at its outlet. A run may not show that rise. A vessel, a tank or another pump on the valve's own
node takes up the reverse flow at once, whereas in the plant some pipework lies between them, and
the water in it is stopped dead. See A. R. D. Thorley, Fluid Transients in Pipeline Systems.
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..case.allowed_pressures import Allowed, highest_allowed
from ..case.model import Case
from ..devices import Device
from ..network.history import History
from ..network.valve_closures import ValveClosure, greatest_deceleration
from .envelope import Spot

_LAG, _SWEEP = 0.1, 0.05  # s and m: see `ordinary_velocity`
METAL_WAVE_SPEED = 1200.0
"""The wave speed (m/s) in a station's pipework of steel or iron."""
_SOFT = 800.0  # m/s: a main with a slower wave is softer than its station's pipework
_HEADER_ROUND_TRIP = 0.05  # s, in 30 m of metal pipework that the case leaves out


def ordinary_velocity(deceleration: float) -> float:
    """The reverse velocity (m/s) of a plain swing check valve, in a flow that slows at some m/s².

    Its disc lags by 0.1 s, unless 5 cm of water, in passing back, has swept it shut sooner. That
    is the order of magnitude of published tests on DN200 to DN300, as recalled, and no maker's.

    >>> [round(ordinary_velocity(each), 2) for each in (2, 10, 40)]
    [0.2, 1.0, 2.0]
    """
    return min(_LAG * deceleration, math.sqrt(2 * _SWEEP * deceleration))


class ValveSlam(NamedTuple):
    """One closure of a check valve. Pressures are pressure heads (m)."""

    time: float
    pressure: float
    """The pressure at the valve's outlet as it shuts."""
    velocity: float
    """The reverse velocity V_r (m/s). It is 0 for an ideal valve."""
    rise_per_velocity: float
    """a / g (s), or more if the valve is wider than its pipe."""
    ordinary_velocity: float
    """The V_r of a plain swing check valve, where its slam could add to the pressure."""
    hidden_by: str | None
    """The vessel or the tank that keeps the slam out of the run's pressures."""

    @property
    def rise(self) -> float:
        return self.rise_per_velocity * self.velocity

    @property
    def peak(self) -> float:
        return self.pressure + self.rise

    @property
    def ordinary_peak(self) -> float:
        return self.pressure + self.rise_per_velocity * self.ordinary_velocity


class CheckValveDuty:
    """What some runs of one case ask of a check valve, or of those of one group of pumps."""

    def __init__(self, case: Case, runs: list[History], index: int) -> None:
        self._index, self._network = index, runs[0].network
        self._element = element = self._network.elements[index]
        assert element.device.non_return
        self.name, self.valve = element.device.name, element.device.non_return
        count = element.device.pumping.machines if element.device.pumping else 1
        self.bore = math.sqrt(4 * self.valve.area(element.site) / count / math.pi)
        self._nodes = self._nodes_beside()
        self.pipes = [pipe for node in self._nodes for pipe, _ in self._network.ends[node]]
        """The pipes at its outlet, by index."""
        pipes = [case.pipes[pipe] for pipe in self.pipes]
        self.wave_speed = max(pipe.wave_speed for pipe in pipes or case.pipes)
        limits = filter(None, (highest_allowed(case, pipe) for pipe in pipes or [None]))
        self.allowed: Allowed | None = min(limits, key=lambda own: own.head, default=None)
        self._steady_pressure = float(runs[0].heads[element.node, 0]) - element.site.elevation
        self.slams = [slam for run in runs for slam in self._slams_in(run)]
        found = (greatest_deceleration(run.closures[index]) for run in runs)
        self.deceleration = max(filter(None, found), default=0.0)

    @cached_property
    def worst(self) -> ValveSlam:
        """The closure with the highest pressure. For an ideal valve, that with an ordinary one."""
        return max(self.slams, key=lambda own: own.peak if self.valve.law else own.ordinary_peak)

    @property
    def spot(self) -> Spot:
        return Spot.at_node(self._element.device.node, self.worst.time)

    @property
    def bearable_velocity(self) -> float | None:
        """The greatest V_r (m/s) with which every closure keeps the limit, if there is one."""
        if not self.allowed:
            return None
        limit = self.allowed.head
        return max(min((limit - own.pressure) / own.rise_per_velocity for own in self.slams), 0.0)

    @property
    def stiffening(self) -> float:
        """How many times harder the slam is in metal pipework, if a soft main stands in for it."""
        is_left_out = self.wave_speed < _SOFT and any(own.hidden_by for own in self.slams)
        return METAL_WAVE_SPEED / self.wave_speed if is_left_out else 1.0

    @property
    def peak_in_metal(self) -> float:
        return max(own.pressure + self.stiffening * own.rise for own in self.slams)

    @property
    def ordinary_peak_in_metal(self) -> float:
        return max(
            own.pressure + self.stiffening * (own.ordinary_peak - own.pressure)
            for own in self.slams
        )

    def wanted_room(self, reserve: float | None) -> float:
        """The case's reserve (m), or half of the steady state's room where that is less."""
        room = self.allowed.head - self._steady_pressure if self.allowed else 0.0
        return max(min(reserve or 0.0, room / 2), 0.0)

    def to_dict(self) -> dict[str, object]:
        return {
            "ideal": not self.valve.law,
            "time": self.worst.time,
            "deceleration": self.deceleration,
            "reverse_velocity": self.worst.velocity,
            "wave_speed": self.wave_speed,
            "closure_pressure_head": self.worst.pressure,
            "slam": self.worst.rise,
            "bearable_velocity": self.bearable_velocity,
        }

    def _nodes_beside(self) -> list[int]:
        """The outlet node, and those that other devices join to it with no pipe between."""
        nodes = [self._element.node]
        for node in nodes:
            joined = (step.node for step in self._network.graph.around[node] if step.pipe is None)
            nodes += [other for other in joined if other not in (*nodes, self._element.other)]
        return nodes

    def _slams_in(self, run: History) -> Iterator[ValveSlam]:
        element, network = self._element, self._network
        site, area = element.site, self.valve.area(element.site)
        admittance = sum(1 / network.pipes[pipe].impedance for pipe in self.pipes)
        in_pipes = area / admittance if admittance else 0.0
        rise_per_velocity = max(self.wave_speed / site.gravity, in_pipes)
        backward, heads = run.outflows[self._index] / area, run.heads[element.node]
        for closure in run.closures[self._index]:
            if self._is_shut_in(run, closure):
                continue
            takers = self._takers(run, closure)
            lone_pipe = network.pipes[self.pipes[0]] if len(self.pipes) == 1 else None
            round_trip = 2 * lone_pipe.travel_time if lone_pipe and not takers else 0.0
            start, velocity = self._stopped(run.times, backward, closure, round_trip)
            head = float(np.interp(start, run.times, heads))
            is_resolved = self.valve.law and self.valve.law.time and round_trip > _HEADER_ROUND_TRIP
            if is_resolved or closure.shut == closure.turned + 1:  # other waves have come meanwhile
                head = min(head, float(heads[closure.shut]) - in_pipes * velocity * (not takers))
            # Until an echo returns, a slam only gives back the head that the reverse flow took.
            ordinary = closure.opening * ordinary_velocity(closure.deceleration)
            ordinary *= round_trip < 2 * _LAG
            stores = (each.name for each in takers if each.storage)
            time, pressure = float(run.times[closure.shut]), head - site.elevation
            yield ValveSlam(
                time, pressure, velocity, rise_per_velocity, ordinary, next(stores, None)
            )

    def _stopped(
        self, times: Floats, backward: Floats, closure: ValveClosure, round_trip: float
    ) -> tuple[float, float]:
        """When the valve begins to stop the reverse flow dead (s), and that flow's velocity.

        A valve with a closing time throttles the flow first. It stops dead only what still passes
        one round trip of its pipework before it seats.
        """
        law, last = self.valve.law, float(times[closure.shut - 1])
        if not law:
            return last, 0.0
        own = slice(closure.turned, closure.shut + 1)
        times, backward = times[own], backward[own].clip(min=0)
        if law.time:
            start = max(times[-1] - min(round_trip or np.inf, _HEADER_ROUND_TRIP), times[0])
            passing = max(np.interp(start, times, backward), backward[times >= start].max())
            return float(start), float(passing)
        # The valve shuts between two steps, so a run never shows all of its reverse flow.
        by_law = closure.opening * law.slam_velocity(closure.deceleration)
        return last, max(float(backward.max()), by_law)

    def _takers(self, run: History, closure: ValveClosure) -> list[Device]:
        """The devices that share the valve's flow as it shuts, with no pipe between."""
        during, nodes = slice(closure.turned, closure.shut + 2), {*self._nodes}
        return [
            other.device
            for index, other in enumerate(self._network.elements)
            if index != self._index
            and len({other.node, other.other} & nodes) == 1
            and run.outflows[index, during].any()
        ]

    def _is_shut_in(self, run: History, closure: ValveClosure) -> bool:
        """Whether a valve right behind it has stopped the flow, which then cannot turn."""
        node, time = self._element.node, run.times[closure.shut]
        others = [
            (index, other)
            for index, other in enumerate(self._network.elements)
            if index != self._index and node in (other.node, other.other)
        ]
        if self._network.ends[node] or len(others) != 1 or closure.shut > closure.turned + 1:
            return False
        index, other = others[0]
        law, own_time = other.device.orifice_law, np.array([time - min(run.origin(index), time)])
        return bool(law and law.unit_flow(own_time, other.site)[0] <= 0)


def check_valve_duties(case: Case, runs: list[History]) -> list[CheckValveDuty]:
    """The duty of each check valve that shuts in any of some runs."""
    if not (runs and case.medium.is_liquid):
        return []
    duties = (CheckValveDuty(case, runs, index) for index in runs[0].closures)
    return [duty for duty in duties if duty.slams]
