"""Valves, nozzles and orifices that pass the steady flow."""

import math
from collections.abc import Iterator

import numpy as np

from ...solver.base import units
from ...solver.curves.schedule import Schedule
from ...solver.devices.flexible_valve import FlexibleValve
from ...solver.devices.nozzle import Nozzle
from ...solver.devices.orifice import Orifice
from ...solver.devices.reducing_valve import ReducingValve
from ...solver.devices.valve import Valve
from ...solver.schema.fields import Site
from .kind import DesignPoint, DeviceKind, Handle, StartingValues


def diameter_of(area: float) -> float:
    return math.sqrt(4 * area / math.pi)


def _jet_area(flow: float, head: float, site: Site) -> float:
    """Area (m²) of the free jet that passes a flow, by Bernoulli: Q / √(2gp + V²), or 0 if none.

    p is the pressure head, and V the velocity of approach.
    """
    if flow <= 0 or head <= site.elevation:
        return 0.0
    return flow / math.sqrt(2 * site.gravity * (head - site.elevation) + (flow / site.area) ** 2)


def _dragged_opening(opening: Schedule) -> float:
    """The opening whose curve is dragged: the first, or the widest if the valve starts shut."""
    return opening.first or opening.values.max() or 1.0


def _new_valve(design: DesignPoint) -> StartingValues:
    loss = design.pressure_head / (50 if design.in_line else 1)
    return {"rated_flow": design.flow, "rated_head": loss}


def _valve_handles(valve: Valve, site: Site) -> Iterator[Handle]:
    def rated_flow(outflow: float, head: float) -> float | None:
        drop = (head - valve.outlet_level(site)) / valve.head
        if outflow * drop <= 0 or (drop < 0 and not valve.two_way):
            return None
        flows = valve.passing(np.append(0, valve.opening.times + 1e-9), site)
        capacity = (flows[0] or flows.max() or np.inf) / (valve.rated_flow or 1)
        return abs(outflow) / abs(drop) ** 0.5 / capacity

    if valve.rated_flow:
        yield Handle("Size {name}", "rated_flow", rated_flow)


def _new_nozzle(design: DesignPoint) -> StartingValues:
    return {"diameter": diameter_of(_jet_area(design.flow, design.head, design.site))}


def _nozzle_handles(nozzle: Nozzle, site: Site) -> Iterator[Handle]:
    def diameter(outflow: float, head: float) -> float | None:
        area = _jet_area(outflow, head, site) / _dragged_opening(nozzle.opening)
        return diameter_of(area) or None

    yield Handle("Size {name}", "diameter", diameter)


def _new_orifice(design: DesignPoint) -> StartingValues:
    if design.in_line:
        return {"diameter": diameter_of(design.site.area / 2)}
    return {"diameter": diameter_of(_jet_area(design.flow, design.head, design.site) / 0.61)}


def _orifice_handles(orifice: Orifice, site: Site) -> Iterator[Handle]:
    def diameter(outflow: float, head: float) -> float | None:
        if outflow * (drop := head - orifice.outlet_level(site)) <= 0:
            return None
        area = abs(outflow) / math.sqrt(2 * site.gravity * abs(drop))
        jet = area / (1 + area / site.area) if orifice.in_line else area
        return diameter_of(jet / _dragged_opening(orifice.opening) / orifice.discharge_coefficient)

    yield Handle("Size {name}", "diameter", diameter)


def _new_flexible_valve(design: DesignPoint) -> StartingValues:
    area = min(_jet_area(design.flow, design.head, design.site) / 0.8, 0.9 * design.site.area)
    return {"area": area, "deflection": 0.2, "rated_head": design.pressure_head}


def _flexible_valve_handles(valve: FlexibleValve, site: Site) -> Iterator[Handle]:
    def area(outflow: float, head: float) -> float | None:
        gap = valve.opening.first - valve.deflection * (head - site.elevation) / valve.rated_head
        return (_jet_area(outflow, head, site) / gap or None) if gap > 0 else None

    def deflection(outflow: float, head: float) -> float | None:
        if head <= site.elevation:
            return None
        closed = valve.opening.first - _jet_area(outflow, head, site) / valve.area
        return closed * valve.rated_head / (head - site.elevation)

    yield Handle("Size {name}", "area", area, position=0.8)
    yield Handle("Bend {name}", "deflection", deflection, position=0.2, drags_anywhere=False)


def _new_reducing_valve(design: DesignPoint) -> StartingValues:
    rated = {"rated_flow": design.line_flow, "rated_head": design.pressure_head / 50}
    return {"set_pressure": units.rounded(0.8 * design.pressure_head, 2), **rated}


KINDS = (
    DeviceKind(Valve, _new_valve, _valve_handles),
    DeviceKind(Nozzle, _new_nozzle, _nozzle_handles, stability_key=(3, "diameter")),
    DeviceKind(Orifice, _new_orifice, _orifice_handles),
    DeviceKind(
        FlexibleValve, _new_flexible_valve, _flexible_valve_handles, stability_key=(0, "deflection")
    ),
    DeviceKind(ReducingValve, _new_reducing_valve, menu_title="Pressure-reducing valve"),
)
