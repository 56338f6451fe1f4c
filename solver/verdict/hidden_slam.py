"""The slam of a check valve that has a vessel or a tank on the same node.

With no pipe between the two, the model lets the vessel take up the reverse flow at once. In the
plant a header lies between them, and the water in it is stopped dead: the pressure at the valve
rises by Joukowsky's a V_r / g, for the reverse velocity V_r at closure.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base import Measure, Message, units
from ..devices.parts.closing_law import ClosingLaw
from ..network.history import History
from ..network.model import Element, Network
from ..results.envelope import Spot
from ..results.finding import Finding
from ..results.runs import Runs

_SOFT = 800.0  # m/s: a main with a slower wave is softer than its station's metal pipework


class Slam(NamedTuple):
    pressure: float
    """The pressure head at closure, plus a V_r / g (m)."""
    velocity: float
    """The reverse velocity at closure (m/s)."""
    time: float
    store: str
    """The name of the vessel or the tank that hides it."""


def hidden_slams(runs: Runs) -> Iterator[Finding]:
    case, network = runs.case, runs.steady.network
    for index, element in enumerate(network.elements):
        valve = element.device
        if not (law := valve.closing_law):
            continue
        nodes = _nodes_beside(network, element)
        pipes = [case.pipes[pipe] for node in nodes for pipe, _ in network.ends[node]]
        speed = max(pipe.wave_speed for pipe in pipes or case.pipes)
        stores = [n for node in nodes for n in network.elements_at(node)]
        stores = [n for n in stores if network.elements[n].device.storage]
        slams = (slam for run in runs.runs for slam in _slams(run, index, law, stores, speed))
        if slam := max(slams, default=None):
            message = Message(
                "assumed.hidden_slam_in_soft_pipe" if speed < _SOFT else "assumed.hidden_slam",
                device=valve.name,
                store=slam.store,
                time=Measure.time(slam.time),
                velocity=Measure(slam.velocity, units.VELOCITY, 2),
                pressure=Measure.pressure(slam.pressure, 2),
            )
            spot = Spot.at_node(valve.node, slam.time)
            undermined = "max_pressure", "fatigue"
            yield Finding("assumed", message, spot, valve.name, undermines=undermined)


def _nodes_beside(network: Network, valve: Element) -> list[int]:
    """A valve's outlet node, and those that other devices join to it with no pipe between."""
    nodes = [valve.node]
    for node in nodes:
        joined = (step.node for step in network.graph.around[node] if step.pipe is None)
        nodes += [other for other in joined if other not in (*nodes, valve.other)]
    return nodes


def _slams(
    run: History, index: int, law: ClosingLaw, stores: list[int], wave_speed: float
) -> Iterator[Slam]:
    """Each closure of the valve at which a tank or a vessel takes up the reverse flow."""
    if not stores:
        return
    element = run.network.elements[index]
    site, backward = element.site, run.outflows[index] / law.area(element.site)
    is_forward, is_shut = backward < -1e-9, np.abs(backward) <= 1e-9
    for last in np.flatnonzero(is_forward[:-1] & ~is_forward[1:]).tolist():
        end = last + 1 + int((is_shut | is_forward)[last + 1 :].argmax())
        open_stores = [n for n in stores if run.outflows[n, last : end + 2].any()]
        if not (is_shut[end] and open_stores):
            continue
        # A valve may shut within one time step, so that the run never shows its reverse flow.
        step = max(last - 1, 0)
        slowing = (backward[step + 1] - backward[step]) / (run.times[step + 1] - run.times[step])
        velocity = max(float(backward[last:end].max()), law.slam_velocity(float(slowing)))
        if velocity > 0:
            pressure = float(run.heads[element.node, end]) - site.elevation
            store = run.network.elements[open_stores[0]].device.name
            rise = wave_speed * velocity / site.gravity
            yield Slam(pressure + rise, velocity, float(run.times[end]), store)
