"""The constants by which a hydro plant's governing is judged."""

import math
from collections.abc import Iterator

import numpy as np

from ..base.units import AREA, TIME
from ..network.graph import NOWHERE
from ..results.thoma import governed_tanks, turbines_of
from ..steady import SteadyState
from .comparison_runs import Subject
from .formula import Formula, constant

_WATER = "Tw = Σ LV / gH, between the nearest free surfaces"
_THOMA = "(V²/2g) LA / hH: h is the tunnel's loss, and H the net head less twice the other losses"


def formulas(subject: Subject) -> Iterator[Formula]:
    state = subject.steady
    elements = state.network.elements
    turbines = turbines_of(state)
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
    tanks = (tank for tank in governed_tanks(state) if math.isfinite(tank.least_area))
    if tank := min(tanks, key=lambda tank: tank.area / tank.least_area, default=None):
        yield constant("thoma_area", "Thoma's area", _THOMA, tank.least_area, AREA)
        advice = "under a governor a tank below Thoma's area swings ever wider, and 1.5 is usual"
        ratio = tank.area / tank.least_area
        yield constant("thoma_ratio", "The tank's area over Thoma's", advice, ratio)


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
