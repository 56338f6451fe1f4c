"""The window's record of each kind of device: its starting values and its handles.

A kind with no entry here is still in the menus, has its form, and starts from its keys' defaults.
"""

from typing import Any

from ...solver.devices import Device
from . import bar_and_line, boundaries, machines, protection, valves
from .kind import DesignPoint, DeviceKind, Handle

_KINDS: dict[type[Device], DeviceKind[Any]] = {
    kind.model: kind
    for family in (boundaries, machines, valves, protection, bar_and_line)
    for kind in family.KINDS
}


def device_kind(device: Device | type[Device]) -> DeviceKind[Any]:
    """The entry for a device or its class, or one of defaults if there is none."""
    model = device if isinstance(device, type) else type(device)
    return _KINDS.get(model) or DeviceKind(model)
