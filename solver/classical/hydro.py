"""The constants by which a hydro plant's governing is judged."""

from collections.abc import Iterator

import numpy as np

from ..base.units import AREA, TIME
from ..devices.dynamics import Memory
from ..network.graph import NOWHERE
from ..steady import SteadyState
from .comparison_runs import Subject
from .formula import Formula, constant

_WATER = "Tw = Σ LV / gH, between the nearest free surfaces"
_THOMA = "(V²/2g) LA / hH: h is the tunnel's loss, and H the net head less twice the penstock's"


def thoma_area(inertance: float, flow: float, loss: float, head: float) -> float:
    """(V²/2g) LA / (h H), in which the inertance is L/gA.

    >>> round(thoma_area(3000 / (9.81 * 10), 20, 4, 200), 2)
    7.65
    """
    return inertance * flow**2 / (2 * loss * head)


def formulas(subject: Subject) -> Iterator[Formula]:
    state = subject.steady
    elements = state.network.elements
    turbines = [n for n, own in enumerate(state.dynamics) if own.constants.memory == Memory.RUNNER]
    if not turbines or state.network.graph.loops:
        return
    unit = elements[turbines[0]]
    inlet, outlet = (unit.node, NOWHERE) if unit.other == NOWHERE else (unit.other, unit.node)
    head = abs(
        float(unit.resting_curve(state.positions[turbines[:1]])[0, 1] - _level(state, turbines[0]))
    )
    if not head:
        return
    surfaces = {e.node for e in elements if e.device.holds_head or e.device.stores}
    penstock = _pipes(state, inlet, surfaces, outlet)
    tailrace = _pipes(state, outlet, surfaces, inlet) if outlet != NOWHERE else []
    water = sum(
        _inertance(state, [pipe]) * abs(state.flows[pipe]) for pipe in (*penstock, *tailrace)
    )
    mechanical = state.dynamics[turbines[0]].constants.inertia
    yield constant("water_starting_time", "Water starting time", _WATER, water / head, TIME)
    name = "Mechanical starting time"
    yield constant("mechanical_starting_time", name, "Tm = Iω² / P", mechanical, TIME)
    if water:
        ratio = mechanical * head / water
        yield constant("starting_ratio", "Tm / Tw", "governing wants a Tm/Tw of 4 or more", ratio)
    tank = state.network.graph.nearest(inlet, surfaces, outlet)
    laws = (state.dynamics[n].constants for n in state.network.elements_at(tank or 0))
    if tank is None or not (area := sum(law.area for law in laws if law.memory == Memory.LEVEL)):
        return
    tunnel = _pipes(state, tank, state.network.held_nodes, outlet)
    flow, loss = (
        abs(state.flows[tunnel[:1]]).sum(),
        state.network.losses(abs(state.flows))[tunnel].sum(),
    )
    left = head - 2 * state.network.losses(abs(state.flows))[penstock].sum()
    if loss and left > 0:
        least = float(thoma_area(_inertance(state, tunnel), flow, loss, left))
        yield constant("thoma_area", "Thoma's area", _THOMA, least, AREA)
        advice = "under a governor a tank below Thoma's area swings ever wider, and 1.5 is usual"
        yield constant("thoma_ratio", "The tank's area over Thoma's", advice, area / least)


def _level(state: SteadyState, element: int) -> float:
    """That which a turbine's head counts from."""
    own = state.network.elements[element]
    return float(own.device.placed(np.zeros(2), own.site)[1])


def _pipes(state: SteadyState, origin: int, targets: set[int], behind: int) -> list[int]:
    graph = state.network.graph
    target = graph.nearest(origin, targets, behind)
    way = [] if target is None else graph.way(origin, target, behind)
    return [step.pipe for step in way if step.pipe is not None]


def _inertance(state: SteadyState, pipes: list[int]) -> float:
    return float(state.network.impedances[pipes] @ state.network.travel_times[pipes])
