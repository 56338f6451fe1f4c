"""Pumps and turbines."""

from collections.abc import Iterator

import numpy as np

from ...solver.base import Floats
from ...solver.devices.piston_pump import PistonPump
from ...solver.devices.pump import Pump
from ...solver.devices.turbine import Turbine
from ...solver.schema.curve import Curve
from ...solver.schema.fields import Site
from .kind import DesignPoint, DeviceKind, Handle, StartingValues

_PUMP_CURVE = (0, 1.25), (0.5, 1.19), (1, 1), (1.5, 0.68)  # in fractions of the design point
_LOW_SPEED = 0.3  # at which a pump's curve is too small to edit, and is shown at full speed


def _new_pump(design: DesignPoint) -> StartingValues:
    lift = design.pressure_head * (0.3 if design.in_line else 1)
    curve = Curve(tuple((flow * design.flow, head * lift) for flow, head in _PUMP_CURVE), "smooth")
    if design.in_line:
        return {"curve": curve}
    return {"suction_head": design.site.elevation, "check_valve": True, "curve": curve}


def _starts_at_speed(pump: Pump) -> bool:
    """A regulated pump's speed changes with its curve, so that is edited at full speed."""
    return pump.speed.first > _LOW_SPEED and not pump.regulator


def _pump_curve_on_plane(pump: Pump, points: Floats, site: Site) -> Floats:
    """By the affinity laws, the flow goes with the speed, and the head with its square."""
    speed = pump.speed.first if _starts_at_speed(pump) else 1.0
    return points * (-speed * pump.count, speed**2) + (0, pump.suction_head or 0)


def _new_piston_pump(design: DesignPoint) -> StartingValues:
    """A triplex pump at 120 rpm."""
    return {"flow": design.flow, "rated_speed": 4 * np.pi, "plungers": 3}


def _piston_pump_handles(pump: PistonPump, site: Site) -> Iterator[Handle]:
    def flow(outflow: float, _: float) -> float | None:
        wanted = outflow * pump.flow_sign(site)
        return wanted / pump.speed if wanted > 0 else None

    if pump.speed:
        yield Handle("Set the flow of {name}", "flow", flow)


def _new_turbine(design: DesignPoint) -> StartingValues:
    """A Francis turbine of the usual specific speed, with a mechanical starting time of 8 s."""
    head = design.pressure_head * (0.5 if design.in_line else 1)
    power = 0.9 * design.site.weight * design.flow * head
    speed = min(2000 * head**0.7 / (power / 1000) ** 0.5, 1500) * np.pi / 30
    rated = {"rated_head": head, "rated_flow": design.flow, "rated_speed": speed}
    return {**rated, "inertia": 8 * power / speed**2}


def _turbine_handles(turbine: Turbine, site: Site) -> Iterator[Handle]:
    sign = turbine.flow_sign(site)

    def rated_flow(outflow: float, head: float) -> float | None:
        flows, heads = turbine.characteristic(site).at(0.0)(np.arange(400.0)).T * sign
        present = np.interp(head * sign, np.maximum.accumulate(heads), flows)
        if min(present, outflow * sign) <= 0:
            return None
        return turbine.rated_flow * abs(outflow) / present

    if not (turbine.curve or (turbine.chart and turbine.chart.diameter)):
        yield Handle("Size {name}", "rated_flow", rated_flow)


def _turbine_curve_on_plane(turbine: Turbine, points: Floats, site: Site) -> Floats:
    scaled = turbine.flow_sign(site) * points * (turbine.opening.first or 1, 1)
    return scaled + np.array((0, turbine.tailwater(site)))


KINDS = (
    DeviceKind(
        Pump,
        _new_pump,
        name_in_line="booster",
        can_be_a_curve=lambda pump: not (pump.trip or pump.closing_law or pump.quadrants),
        curve_on_plane=_pump_curve_on_plane,
        is_drawn_as_it_starts=_starts_at_speed,
    ),
    DeviceKind(PistonPump, _new_piston_pump, _piston_pump_handles, can_be_a_curve=lambda _: False),
    DeviceKind(Turbine, _new_turbine, _turbine_handles, curve_on_plane=_turbine_curve_on_plane),
)
