"""Valves, nozzles and orifices that pass the steady flow."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from ...solver.base import Floats, units
from ...solver.curves.schedule import Schedule
from ...solver.devices.flexible_valve import FlexibleValve
from ...solver.devices.nozzle import Nozzle
from ...solver.devices.orifice import Orifice
from ...solver.devices.reducing_valve import ReducingValve
from ...solver.devices.throttle import Throttle
from ...solver.devices.valve import Valve
from ...solver.schema.fields import Site
from .kind import DesignPoint, DeviceKind, Handle, StartingValues

T = TypeVar("T", bound=Throttle)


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


def _flexible_valve_fit(
    valve: FlexibleValve, outflows: Floats, heads: Floats, site: Site
) -> dict[str, float]:
    """The jet's area is a straight line against the pressure. High pressures show it best."""
    areas = np.array([_jet_area(*point, site) for point in zip(outflows, heads, strict=True)])
    loads = (heads[areas > 0] - site.elevation) / valve.rated_head
    if len(np.unique(loads)) < 2:
        return {}
    slope, unloaded = np.polyfit(loads, areas[areas > 0], 1, w=np.sqrt(loads))
    area = float(unloaded / _dragged_opening(valve.opening))
    return {"area": area, "deflection": float(-slope / area)} if area > 0 else {}


def _square_law_fit(
    handles: Callable[[T, Site], Iterator[Handle]],
    throttle: T,
    outflows: Floats,
    heads: Floats,
    site: Site,
) -> dict[str, float]:
    """Find k of ΔH = kQ|Q| by least squares, and take the handle to a point of that parabola."""
    level, squares = throttle.outlet_level(site), outflows * np.abs(outflows)
    if not squares.any():
        return {}
    far = np.abs(outflows).argmax()
    head = level + squares[far] * (squares @ (heads - level)) / (squares @ squares)
    sizes = {each.key: each.solve(outflows[far], head) for each in handles(throttle, site)}
    return {key: size for key, size in sizes.items() if isinstance(size, float)}


def _new_reducing_valve(design: DesignPoint) -> StartingValues:
    rated = {"rated_flow": design.line_flow, "rated_head": design.pressure_head / 50}
    return {"set_pressure": units.rounded(0.8 * design.pressure_head, 2), **rated}


KINDS = (
    DeviceKind(Valve, _new_valve, _valve_handles, partial(_square_law_fit, _valve_handles)),
    DeviceKind(
        Nozzle,
        _new_nozzle,
        _nozzle_handles,
        partial(_square_law_fit, _nozzle_handles),
    ),
    DeviceKind(Orifice, _new_orifice, _orifice_handles, partial(_square_law_fit, _orifice_handles)),
    DeviceKind(
        FlexibleValve,
        _new_flexible_valve,
        _flexible_valve_handles,
        _flexible_valve_fit,
    ),
    DeviceKind(
        ReducingValve,
        _new_reducing_valve,
        menu_title="Pressure-reducing valve",
    ),
)
