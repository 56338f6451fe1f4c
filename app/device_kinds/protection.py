"""Surge protection. The starting sizes are rough guesses, for a sizing study to refine."""

from ...solver.base import units
from ...solver.devices.air_valve import AirValve
from ...solver.devices.air_vessel import AirVessel
from ...solver.devices.check_valve import CheckValve
from ...solver.devices.feed_tank import FeedTank
from ...solver.devices.relief_valve import ReliefValve
from ...solver.devices.surge_tank import SurgeTank
from .kind import DesignPoint, DeviceKind, StartingValues
from .valves import diameter_of


def _new_feed_tank(design: DesignPoint) -> StartingValues:
    depth = min(3.0, design.pressure_head / 2)
    volume = 10 * design.line_flow * design.travel_time
    return {"level": design.site.elevation + depth, "area": volume / depth}


def _new_relief_valve(design: DesignPoint) -> StartingValues:
    set_head = units.rounded(1.2 * design.pressure_head, 2)
    return {"set_head": set_head, "full_head": 1.1 * set_head, "rated_flow": design.line_flow}


def _new_air_valve(design: DesignPoint) -> StartingValues:
    bore = diameter_of(design.site.area)
    return {"inflow_diameter": bore / 6, "outflow_diameter": bore / 60}


def _new_check_valve(design: DesignPoint) -> StartingValues:
    return {} if design.in_line else {"suction_head": design.head - 0.8 * design.pressure_head}


KINDS = (
    DeviceKind(
        AirVessel, lambda design: {"gas_volume": 20 * design.line_flow * design.travel_time}
    ),
    DeviceKind(SurgeTank, lambda design: {"area": 10 * design.site.area}),
    DeviceKind(FeedTank, _new_feed_tank),
    DeviceKind(ReliefValve, _new_relief_valve),
    DeviceKind(AirValve, _new_air_valve),
    DeviceKind(CheckValve, _new_check_valve),
)
