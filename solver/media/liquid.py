"""Water hammer: head against flow."""

from .. import devices
from ..base import units
from ..schema.tables import Pipe
from .medium import Medium

LIQUID = Medium(
    "liquid",
    units.LENGTH,
    units.FLOW,
    Pipe,
    (
        devices.Reservoir,
        devices.Pump,
        devices.Valve,
        devices.Nozzle,
        devices.Orifice,
        devices.FlexibleValve,
        devices.Flow,
        devices.FreeCurve,
        devices.AirVessel,
        devices.SurgeTank,
        devices.ReliefValve,
        devices.AirValve,
        devices.CheckValve,
    ),
    closed_end="closed end",
)
