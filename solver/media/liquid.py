"""Water hammer: head against flow."""

from ..base import Message, units
from ..devices import (
    air_valve,
    air_vessel,
    check_valve,
    demand,
    feed_tank,
    flexible_valve,
    free_curve,
    imposed_flow,
    nozzle,
    orifice,
    pump,
    reducing_valve,
    relief_valve,
    reservoir,
    surge_tank,
    turbine,
    valve,
)
from ..schema.pipe import Pipe
from .medium import Medium

LIQUID = Medium(
    "liquid",
    units.LENGTH,
    units.FLOW,
    Pipe,
    (
        reservoir.Reservoir,
        pump.Pump,
        turbine.Turbine,
        valve.Valve,
        nozzle.Nozzle,
        orifice.Orifice,
        flexible_valve.FlexibleValve,
        imposed_flow.ImposedFlow,
        demand.Demand,
        free_curve.FreeCurve,
        air_vessel.AirVessel,
        surge_tank.SurgeTank,
        feed_tank.FeedTank,
        relief_valve.ReliefValve,
        air_valve.AirValve,
        check_valve.CheckValve,
        reducing_valve.ReducingValve,
    ),
    bare_end=Message("medium.closed_end"),
)
