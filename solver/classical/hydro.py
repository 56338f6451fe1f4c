"""The constants by which a hydro plant's governing is judged."""

import math
from collections.abc import Iterator

from ..base import Message
from ..base.units import AREA, TIME
from ..network.graph import NOWHERE
from ..steady import SteadyState
from ..verdict.thoma import governed_tanks
from .formula import Formula, constant
from .subject import Subject


def formulas(subject: Subject) -> Iterator[Formula]:
    state = subject.steady
    elements = state.network.elements
    index = next((index for index, e in enumerate(elements) if e.device.generating), None)
    if index is None or state.network.graph.loops:
        return
    unit, turbine = elements[index], elements[index].device.generating
    assert turbine
    inlet, outlet = (unit.node, NOWHERE) if unit.other == NOWHERE else (unit.other, unit.node)
    level = float(unit.resting_curve(state.positions[[index]])[0, 1])
    if not (head := abs(level - turbine.tailwater(unit.site))):
        return
    surfaces = {e.node for e in elements if e.device.holds_head or e.device.storage}
    penstock = _pipes(state, inlet, surfaces, outlet)
    tailrace = _pipes(state, outlet, surfaces, inlet) if outlet != NOWHERE else []
    inertances = state.network.impedances * state.network.travel_times  # L/gA
    water = float(sum(inertances[pipe] * abs(state.flows[pipe]) for pipe in penstock + tailrace))
    mechanical = turbine.starting_time(unit.site)
    name = Message("formula.water_starting_time")
    expression = Message("formula.water_starting_time_expression")
    yield constant("water_starting_time", name, expression, water / head, TIME)
    name = Message("formula.mechanical_starting_time")
    yield constant("mechanical_starting_time", name, "Tm = Iω² / P", mechanical, TIME)
    if water:
        name, rule = Message("formula.starting_ratio"), Message("formula.starting_ratio_expression")
        yield constant("starting_ratio", name, rule, mechanical * head / water)
    tanks = (tank for tank in governed_tanks(state) if math.isfinite(tank.least_area))
    if tank := min(tanks, key=lambda tank: tank.area / tank.least_area, default=None):
        name, expression = Message("formula.thoma_area"), Message("formula.thoma_area_expression")
        yield constant("thoma_area", name, expression, tank.least_area, AREA)
        name, rule = Message("formula.thoma_ratio"), Message("formula.thoma_ratio_expression")
        yield constant("thoma_ratio", name, rule, tank.area / tank.least_area)


def _pipes(state: SteadyState, origin: int, targets: set[int], behind: int) -> list[int]:
    """The pipes from a node to the nearest of `targets`, not passing the node `behind`."""
    graph = state.network.graph
    target = graph.nearest(origin, targets, behind)
    way = [] if target is None else graph.route(origin, target, behind)
    return [step.pipe for step in way if step.pipe is not None]
