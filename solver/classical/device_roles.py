"""The roles that devices play in the classical formulas. Any other device is outside them."""

import math

from ..devices import Device
from ..devices.air_vessel import AirVessel
from ..devices.nozzle import Nozzle
from ..devices.orifice import Orifice
from ..devices.relief_valve import ReliefValve
from ..devices.surge_tank import SurgeTank
from ..devices.valve import Valve
from ..network.model import Element


def is_outlet(device: Device) -> bool:
    """Whether a device is an orifice, rigid or yielding, or an imposed flow."""
    return bool(device.orifice_law or device.rigid or device.imposes_flow)


def is_rigid_end_outlet(device: Device) -> bool:
    """Whether a device is an outlet that does not yield, and has no pipe beyond it."""
    return is_outlet(device) and not (device.in_line or device.rigid)


def opens_evenly(device: Device) -> bool:
    """Whether an outlet's open area, or its imposed flow, is proportional to its schedule."""
    if isinstance(device, Valve):
        return not device.capacity
    return device.imposes_flow or device.rigid == device or isinstance(device, Nozzle | Orifice)


def ends_shut(element: Element) -> bool:
    """Whether a device passes nothing at any head, once its manoeuvre is over."""
    last = Element(element.device.in_final_state(None), element.site, element.node, element.other)
    return not last.resting_curve(last.characteristic.knots(0.1))[:, 0].any()


def is_classical_protection(device: Device) -> bool:
    is_plain_vessel = isinstance(device, AirVessel) and not device.is_bladder
    return is_plain_vessel or isinstance(device, SurgeTank | ReliefValve)


def swing_time(
    protection: Device, inertance: float, flow: float, static: float, running: float
) -> float:
    """The time scale (s) of a rigid column, of inertance I = L/gA, against its protection.

    Against an air vessel it is the period 2π√(IU/np), with the gas volume U at the absolute
    `running` head p. Against a relief valve it is the time IQ/H in which the surcharge H over the
    gauge `static` head stops the flow. It is 0 for a surge tank, whose formula does not need it.
    """
    if isinstance(protection, AirVessel) and running > 0:
        compliance = (protection.gas_volume or 0.0) / (protection.exponent * running)
        return 2 * math.pi * (inertance * compliance) ** 0.5
    if isinstance(protection, ReliefValve) and protection.set_head > static:
        return inertance * flow / (protection.set_head - static)
    return 0.0
