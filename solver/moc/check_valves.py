"""Check valves that lag behind the flow. `Constants` spells out their laws."""

from ..base.compiled import compiled
from ..devices.dynamics import Constants
from .laws import charted
from .mesh import Device, Group, Mesh


@compiled
def stand_open(device: Device, law: Constants, time_step: float) -> None:
    """Before a step is solved."""
    device.choke = 0.0
    if law.closing_time and device.draw > 0:
        closed_by = law.opening_flow * time_step / law.closing_time
        device.opened_by = min(device.opened_by, law.opening_flow) - closed_by
    if device.opened_by > 1e-9 * law.opening_flow:
        device.shape = 1.0
        device.choke = law.seat * max(law.opening_flow / device.opened_by - 1, 0.0) ** 2


@compiled
def slam(mesh: Mesh, group: Group) -> bool:
    """Shut each check valve whose flow has reversed as far as it can. True if any was."""
    slammed = False
    for index in range(group.first_device, group.last_device):
        device, law = mesh.devices[index], mesh.laws[index]
        if not (law.slam_flow and device.shape and device.draw > 0):
            continue
        if device.slam_flow < 0:
            device.slam_flow = min(device.opened_by / law.opening_flow, 1.0) * law.slam_flow
            if law.has_chart:
                fall = (device.slowing_from + device.draw) / (device.slowing_for + mesh.time_step)
                device.slam_flow *= charted(mesh.charts[index], fall)
        if device.draw > device.slam_flow:
            device.shape, device.opened_by, device.slip = 0.0, 0.0, device.slam_flow
            slammed = True
    return slammed


@compiled
def follow_flow(device: Device, law: Constants, time_step: float) -> None:
    """After a step is solved."""
    forward = -device.draw
    device.opened_by = max(device.opened_by, forward, 0.0)
    device.slowing_for += time_step
    if forward > 0:
        device.slam_flow = -1.0
    if 2 * forward >= min(device.opened_by, law.opening_flow):
        device.slowing_from, device.slowing_for = forward, 0.0
