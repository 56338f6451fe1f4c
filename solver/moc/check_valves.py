"""Check valves that lag behind the flow. `CheckValveClosure` spells out their laws."""

from ..base.compiled import compiled
from ..devices.dynamics import CheckValveClosure
from .equations import look_up
from .mesh import Boundary, Mesh, MeshCheckValve, MeshJunction


@compiled
def stand_open(device: Boundary, closure: CheckValveClosure, time_step: float) -> None:
    """Before a step: give a valve that is still open its second shape, and its loss."""
    valve = device.valve
    valve.loss = valve.slip = 0.0
    if closure.closing_time and device.flow > 0:
        closed_by = closure.opening_flow * time_step / closure.closing_time
        valve.opened_by = min(valve.opened_by, closure.opening_flow) - closed_by
    if valve.opened_by > 1e-9 * closure.opening_flow:
        device.shape = 1.0
        valve.loss = closure.seat_loss * max(closure.opening_flow / valve.opened_by - 1, 0.0) ** 2


@compiled
def slam(mesh: Mesh, junction: MeshJunction) -> bool:
    """Shut each check valve whose flow has reversed as far as it can. True if any was."""
    slammed = False
    for index in range(junction.first_device, junction.last_device):
        device = mesh.devices[index]
        if not (device.has_closure and device.shape and device.flow > 0):
            continue
        valve, closure = device.valve, mesh.laws[device.number].closure
        slam_curve, slam_flow = closure.slam_curve, closure.slam_flow
        if not (slam_flow or slam_curve.is_given):
            continue
        if valve.slam_flow < 0:
            if slam_curve.is_given:
                time = valve.slowing_for + mesh.time_step
                deceleration = (valve.slowing_from + device.flow) / time
                slam_flow = look_up(slam_curve.x, slam_curve.y, deceleration)
            valve.slam_flow = min(valve.opened_by / closure.opening_flow, 1.0) * slam_flow
        if device.flow > valve.slam_flow:
            device.shape, valve.opened_by, valve.slip = 0.0, 0.0, valve.slam_flow
            slammed = True
    return slammed


@compiled
def follow_flow(
    valve: MeshCheckValve, closure: CheckValveClosure, forward: float, time_step: float
) -> None:
    """After a step: note how far the forward flow has opened a valve, and how it has slowed."""
    valve.opened_by = max(valve.opened_by, forward, 0.0)
    valve.slowing_for += time_step
    if forward > 0:
        valve.slam_flow = -1.0
    if 2 * forward >= min(valve.opened_by, closure.opening_flow):
        valve.slowing_from, valve.slowing_for = forward, 0.0
