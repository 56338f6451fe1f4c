"""Advancing what devices remember. `Memory` spells out each law."""

import math

from ..base.arrays import Floats
from ..base.compiled import compiled
from ..devices.dynamics import Constants, Memory
from .check_valves import follow_flow, stand_open
from .laws import free_air, gas_volume, on_curve, stored
from .mesh import Device, Mesh


@compiled
def prepare(device: Device, law: Constants, mesh: Mesh, torques: Floats, step: int) -> None:
    """Before a step is solved: set what follows from the last one."""
    device.last_draw, device.slip = device.draw, 0.0
    if law.memory == Memory.LEVEL or law.memory == Memory.GAS:
        capacity = law.area
        if law.memory == Memory.GAS:
            capacity = device.reading ** (law.exponent + 1) / (law.exponent * law.gas)
        # The trapezoidal rule, leaning forwards only where storage fills within half a step.
        device.weight = max(0.5, 1 - device.impedance * capacity / mesh.time_step)
        if device.reading >= law.shell:
            device.shape = 1.0
    elif law.memory == Memory.LIFT or law.memory == Memory.PILOT:
        device.setting = device.reading
    elif law.memory == Memory.SPEED:
        now = step * mesh.time_step
        if now <= law.trip_time:
            device.reading = device.setting
        else:
            free = min(now - law.trip_time, mesh.time_step) - max(now - law.restart_time, 0.0)
            if free > 0:
                device.reading = coast(device, law, torques, free)
            if now > law.restart_time:
                device.reading = driven(device.reading, law, now, mesh.time_step)
            device.setting = abs(device.reading)
            if device.reverses:
                device.shape = 1.0 if device.reading < 0 else 0.0
    elif law.memory == Memory.RUNNER:
        device.setting = device.reading = race(device, law, mesh, step)
    elif law.memory == Memory.MOMENTUM:
        device.weight = max(0.5, 1 - law.inertia / device.impedance / mesh.time_step)
        device.reading -= (1 - device.weight) * mesh.time_step * device.last_head / law.inertia
        device.setting = device.reading - device.earlier / mesh.time_step
    if law.opening_flow:
        stand_open(device, law, mesh.time_step)


@compiled
def coast(device: Device, law: Constants, torques: Floats, time: float) -> float:
    """The speed after some time without a motor, by the midpoint rule in enough parts."""
    speed, flow = device.reading, -device.draw / law.rated_flow
    parts = min(1 + int(4 * time * math.hypot(speed, flow) / law.inertia), 1000)
    share = min(time / parts / law.inertia, 0.25 / max(math.hypot(speed, flow), 1e-9))
    for _ in range(parts):
        middle = speed - share / 2 * torque(torques, speed, flow)
        speed -= share * torque(torques, middle, flow)
    return speed if device.reverses else max(speed, 0.0)


@compiled
def driven(speed: float, law: Constants, now: float, time_step: float) -> float:
    """The speed at the end of a step in which the motor brings it evenly up to full."""
    since, end = max(now - time_step, law.restart_time), law.restart_time + law.run_up
    share = 1.0 if now >= end else (now - since) / (end - since)
    return speed + share * (law.full_speed - speed)


@compiled
def race(device: Device, law: Constants, mesh: Mesh, step: int) -> float:
    """A turbine's speed, by Euler's rule on the torque of the last state."""
    free = min(step * mesh.time_step - law.trip_time, mesh.time_step)
    device.shape += law.gates
    _, driving = on_curve(device, mesh.curves, device.position)
    device.shape -= law.gates
    return device.reading + max(free, 0.0) * driving * device.reading**2 / law.inertia


@compiled
def torque(torques: Floats, speed: float, flow: float) -> float:
    turn = (math.pi + math.atan2(flow, speed)) * (len(torques) - 1) / (2 * math.pi)
    below = min(int(turn), len(torques) - 2)
    return ((below + 1 - turn) * torques[below] + (turn - below) * torques[below + 1]) * (
        speed**2 + flow**2
    )


@compiled
def conclude(device: Device, law: Constants, mesh: Mesh) -> None:
    """After a step is solved."""
    head, time_step = mesh.nodes[device.seat].head, mesh.time_step
    if law.memory == Memory.LEVEL:
        device.reading += stored(device, device.draw, time_step) / law.area
    elif law.memory == Memory.GAS:
        device.reading = gas_volume(device, device.draw, time_step)
    elif law.memory == Memory.CAVITY:  # it belongs to two grids, each of every other step
        volume = max(device.earlier - 2 * time_step * device.draw, 0.0)
        device.reading, device.earlier = volume, device.reading
    elif law.memory == Memory.POCKET:
        ratio = math.exp(device.position * abs(device.position))
        device.earlier = max(
            device.earlier + time_step * free_air(device, law, mesh, device.position), 0.0
        )
        device.reading = device.earlier / ratio
    elif law.memory == Memory.LIFT:
        move_disc(device, law, head - law.datum, time_step)
    elif law.memory == Memory.MOMENTUM:
        device.reading -= device.weight * time_step * head / law.inertia
        device.earlier, device.last_head = max(-time_step * device.position, 0.0), head
    elif law.memory == Memory.PILOT:
        error = min(max((head - law.datum) / law.stiffness, -1.0), 1.0)
        device.reading = min(max(device.reading - error * time_step / law.inertia, 0.0), 1.0)
    if law.opening_flow:
        follow_flow(device, law, time_step)


@compiled
def move_disc(device: Device, law: Constants, pressure: float, time_step: float) -> None:
    """Newmark's rule on the lift, with the forces linearised about the present one."""
    lift, slack = device.reading, 1 / (1 - law.squeeze * device.reading)
    unbalanced = pressure - law.preload - law.stiffness * lift * slack
    yielding = device.impedance * device.flow * math.sqrt(max(pressure / device.head, 1.0))
    mass = law.inertia / time_step**2 + (law.stiffness * slack**2 + yielding) / 2
    travel = (unbalanced + mass * device.earlier) / (mass + law.damping / time_step)
    device.reading = min(max(lift + travel, 0.0), 1.0)
    device.earlier = travel if device.reading == lift + travel else 0.0
