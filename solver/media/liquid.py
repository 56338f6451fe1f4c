"""Water hammer: head against flow."""

from ..base import Message, units
from ..devices.air_valve import AirValve
from ..devices.air_vessel import AirVessel
from ..devices.check_valve import CheckValve
from ..devices.demand import Demand
from ..devices.feed_tank import FeedTank
from ..devices.flexible_valve import FlexibleValve
from ..devices.free_curve import FreeCurve
from ..devices.imposed_flow import ImposedFlow
from ..devices.nozzle import Nozzle
from ..devices.orifice import Orifice
from ..devices.outfall import Outfall
from ..devices.piston_pump import PistonPump
from ..devices.pump import Pump
from ..devices.reducing_valve import ReducingValve
from ..devices.relief_valve import ReliefValve
from ..devices.reservoir import Reservoir
from ..devices.surge_tank import SurgeTank
from ..devices.turbine import Turbine
from ..devices.valve import Valve
from ..schema.pipe import Pipe
from .medium import Medium

LIQUID = Medium(
    "liquid",
    units.LENGTH,
    units.FLOW,
    Pipe,
    (
        Reservoir,
        Outfall,
        Pump,
        PistonPump,
        Turbine,
        Valve,
        Nozzle,
        Orifice,
        FlexibleValve,
        ImposedFlow,
        Demand,
        FreeCurve,
        AirVessel,
        SurgeTank,
        FeedTank,
        ReliefValve,
        AirValve,
        CheckValve,
        ReducingValve,
    ),
    bare_end=Message("medium.closed_end"),
)
