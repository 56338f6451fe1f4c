"""The values with which a new control starts, and the controls that are offered ready made."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from ...graphics.view.scales import Scales
from ...solver import Case, CaseError
from ...solver.base import Measure, Message, units
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.modes.hunting import hunters
from ...solver.modes.point_stability import grows
from ...solver.schema.fields import Head, Quantity
from ...solver.schema.pump_trip import USUAL_TRIP
from ...solver.solving import steady_state
from ...solver.steady import SteadyState
from ..device_kinds import DesignPoint
from .new_devices import Written, design_point_at, starting_keys

_LOW, _HIGH = 0.7, 1.3  # of the steady pressure, for a trigger
_SUCTION_ROOM = 5.0  # m
_BURSTING_TIME = 0.05  # s
_USUAL_GAIN = 0.5
_EARLY_SWITCH = 0.05  # m


class ReadyDevice(NamedTuple):
    """A device that comes with its control."""

    kind: str
    title: Message
    keys: Callable[[str, DesignPoint, Scales], Written]
    """Gives the device's keys, for the node at which it is to sit."""


def _anticipation_valve(node: str, design: DesignPoint, scales: Scales) -> Written:
    """It opens on the downsurge before the wave returns, and later shuts slowly."""
    opened, held, shut = (units.rounded(n * design.travel_time, 2) for n in (1, 6, 30))
    sized = starting_keys("valve", design._replace(flow=design.line_flow / 2), scales)
    when = _safeguard(node, "below", _LOW * design.pressure_head, scales)
    return sized | {"opening": [[0, 0], [opened, 1], [held, 1], [shut, 0]], "when": when}


def _bursting_disc(node: str, design: DesignPoint, scales: Scales) -> Written:
    sized = starting_keys("orifice", design._replace(flow=design.line_flow), scales)
    when = _safeguard(node, "above", _HIGH * design.pressure_head, scales)
    return sized | {"opening": [[0, 0], [_BURSTING_TIME, 1]], "when": when}


READY_AT_A_NODE = (
    ReadyDevice("valve", Message("control.anticipation_valve"), _anticipation_valve),
    ReadyDevice("orifice", Message("control.bursting_disc"), _bursting_disc),
)
FAILING_VALVE: Written = {"failure": {"position": "open"}}
"""The keys that make a reducing valve fail."""


def with_suction_trip(scales: Scales, index: int, steady: SteadyState | None) -> Draft:
    """Make a pump trip when the pressure at its inlet falls well below the steady one."""
    case = scales.case
    if not (inlet := case.devices[index].start):
        raise CaseError(Message("control.no_suction_pipe", device=case.devices[index].name))
    now = steady.nodes[inlet].head - case.elevations[inlet] if steady else 0.0
    lowest = max(min(now / 2, now - _SUCTION_ROOM), (now + case.vapour_head) / 2)
    table = case.draft.get(("device", index))
    trip = {**table.get("trip", USUAL_TRIP), "time": "0 s"}
    keys = {"trip": trip, "when": _safeguard(inlet, "below", lowest, scales)}
    return case.draft.set(("device", index), table | keys)


def with_control(scales: Scales, index: int, key: str, steady: SteadyState | None) -> Draft:
    """Give a device the control of that key, with values at which it works and does not hunt."""
    case, place = scales.case, ("device", index, key)
    if key == "failure":
        return case.draft.set(place, FAILING_VALVE[key])
    if key == "governor":
        return case.draft.set(place, _paynter_s_governor(case, index, steady))
    if key == "anti_slam":
        return case.draft.set(place, _anti_slam_stage(scales, index))
    node = _free_node(case, index)
    pressure = design_point_at(node, case, steady).pressure_head
    if key == "when":
        return case.draft.set(place, {"at": node, "below": _written(_LOW * pressure, scales)})
    device = case.devices[index]
    throttles_inlet = not (device.pumping or device.in_line)
    regulator = {
        "at": node,
        "set_pressure": _written((1.05 if throttles_inlet else 0.95) * pressure, scales),
        "gain": _USUAL_GAIN,
        "integral_time": f"{units.rounded(max(5, 4 * case.travel_time), 1)} s",
    }
    draft = case.draft.set(place, regulator)
    with suppress(CaseError):
        if grows(state := steady_state(validate(draft))) and (gain := hunters(state).get(index)):
            return draft.set((*place, "gain"), gain)
    return draft


def _anti_slam_stage(scales: Scales, index: int) -> Written:
    """It switches early, to a fifth of the outflow orifice, or to a sixtieth of the pipe's bore."""
    valve = scales.case.devices[index]
    site, wide = scales.case.site_of(valve), getattr(valve, "outflow_diameter", None)
    diameter = math.sqrt(4 * site.area / math.pi) / 60 if wide is None else wide / 5
    unit = "in" if scales.system == "US" else "mm"
    written = Quantity(units.LENGTH).write(diameter, f"1 {unit}", site, 2)
    return {"diameter": written, "switch_pressure": _written(_EARLY_SWITCH, scales)}


def _paynter_s_governor(case: Case, index: int, steady: SteadyState | None) -> Written:
    """Paynter's settings, as recalled: a transient droop of 2.5 Tw/Tm, and a reset time of 6 Tw."""
    turbine = case.devices[index]
    assert turbine.generating
    water_time = _water_starting_time(steady, index) if steady else 1.0
    droop = 2.5 * water_time / turbine.generating.starting_time(case.site_of(turbine))
    stroke = f"{units.rounded(8 * water_time, 1)} s"
    return {
        "transient_droop": units.rounded(droop, 2),
        "reset_time": f"{units.rounded(6 * water_time, 2)} s",
        "opening_time": stroke,
        "closing_time": stroke,
    }


def _water_starting_time(steady: SteadyState, index: int) -> float:
    """Tw = ΣLV/gH (s), over the pipes from a turbine to the free surface on each side of it."""
    network, unit = steady.network, steady.network.elements[index]
    surfaces = network.held_nodes | {e.node for e in network.elements if e.device.storage}
    momentum, sides = 0.0, [(unit.node, unit.other), (unit.other, unit.node)]
    for side, behind in sides[: 1 + unit.device.in_line]:
        if (surface := network.graph.nearest(side, surfaces, behind)) is not None:
            route = network.graph.route(side, surface, behind)
            for pipe in (branch.pipe for branch in route if branch.pipe is not None):
                inertance = network.impedances[pipe] * network.travel_times[pipe]
                momentum += inertance * abs(steady.flows[pipe])
    assert unit.device.generating
    tail = unit.device.generating.tailwater(unit.site)
    head = abs(
        steady.heads[unit.node] - (steady.heads[unit.other] if unit.device.in_line else tail)
    )
    return max(float(momentum / max(head, 1)), 0.5)


def _free_node(case: Case, index: int) -> str:
    """The device's own node, or if a reservoir holds that, another."""
    held, device = {d.node for d in case.devices if d.holds_head}, case.devices[index]
    nodes = (device.node, device.start, *case.elevations)
    return next((node for node in nodes if node and node not in held), device.node)


def _safeguard(node: str, side: str, pressure: float, scales: Scales) -> Written:
    return {"at": node, side: _written(pressure, scales), "safeguard": True}


def _written(pressure: float, scales: Scales) -> str | float:
    unit = scales.wording.scale_for(Measure.pressure(pressure)).unit
    return Head().write(pressure, f"1 {unit}", scales.case.site(), 3)
