"""Water hammer: head against flow."""

from ..base import units
from ..devices import (
    air_valve,
    air_vessel,
    check_valve,
    curve,
    flexible_valve,
    flow,
    nozzle,
    orifice,
    pump,
    relief_valve,
    reservoir,
    surge_tank,
    valve,
)
from ..schema.tables import Pipe
from .medium import Medium

LIQUID = Medium(
    "liquid",
    units.LENGTH,
    units.FLOW,
    Pipe,
    (
        reservoir.Reservoir,
        pump.Pump,
        valve.Valve,
        nozzle.Nozzle,
        orifice.Orifice,
        flexible_valve.FlexibleValve,
        flow.Flow,
        curve.FreeCurve,
        air_vessel.AirVessel,
        surge_tank.SurgeTank,
        relief_valve.ReliefValve,
        air_valve.AirValve,
        check_valve.CheckValve,
    ),
    closed_end="closed end",
)
