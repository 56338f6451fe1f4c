"""Integrating the devices' states. `devices/dynamics.py` spells out each law."""

import math

from ..base import Floats
from ..base.compiled import compiled
from ..devices.dynamics import DeviceLaws, PumpRundown, StateKind, TurbineRunner, ValveLift
from .check_valves import follow_flow, stand_open
from .equations import free_air, gas_volume, on_curve, taken_in
from .mesh import Boundary, Cubics, Equations


@compiled
def prepare(
    device: Boundary, laws: DeviceLaws, cubics: Cubics, step: int, time_step: float
) -> None:
    """Before a step: set the terms of a device's equation that follow from its state."""
    device.last_flow, now = device.flow, step * time_step
    if device.kind == StateKind.TANK:
        device.weight = forward_weight(device.impedance * laws.tank.area, time_step)
    elif device.kind == StateKind.GAS:
        gas = laws.gas
        capacity = device.volume ** (gas.exponent + 1) / (gas.exponent * gas.gas_constant)
        device.weight = forward_weight(device.impedance * capacity, time_step)
        if device.volume >= gas.shell_volume:
            device.shape = 1.0
    elif device.kind == StateKind.POCKET:
        pressure = laws.pocket.atmospheric_head * math.exp(device.position * abs(device.position))
        device.shape = 1.0 if device.datum + pressure > laws.pocket.switch_head else 0.0
    elif device.kind == StateKind.LIFT or device.kind == StateKind.PILOT:
        device.setting = device.opening
    elif device.kind == StateKind.PUMP:
        turn_pump(device, laws.pump, now, time_step)
    elif device.kind == StateKind.TURBINE:
        device.setting = device.speed = turbine_speed(device, laws.turbine, cubics, now, time_step)
    elif device.kind == StateKind.MASS:
        device.weight = forward_weight(laws.striker.mass / device.impedance, time_step)
        device.velocity -= (1 - device.weight) * time_step * device.last_force / laws.striker.mass
    if device.has_closure:
        stand_open(device, laws.closure, time_step)


@compiled
def conclude(
    device: Boundary, terms: Equations, laws: DeviceLaws, head: float, time_step: float
) -> None:
    """After a step: bring a device's state up to the solution."""
    if device.kind == StateKind.TANK:
        device.level += taken_in(device, device.flow, time_step) / laws.tank.area
    elif device.kind == StateKind.GAS:
        device.volume = gas_volume(device, device.flow, time_step)
    elif device.kind == StateKind.CAVITY:
        volume = max(device.earlier_volume - device.interval * device.flow, 0.0)
        device.earlier_volume = device.volume if device.interval > time_step else volume
        device.volume = volume
    elif device.kind == StateKind.POCKET:
        device.free_air = free_air(device, terms.air_valve, laws.pocket, time_step, device.position)
        device.volume = device.free_air / math.exp(device.position * abs(device.position))
    elif device.kind == StateKind.OUTFALL:
        device.volume = max(device.volume - time_step * device.flow, 0.0)
    elif device.kind == StateKind.LIFT:
        lift_valve(device, laws.lift, terms.orifice.rated_head, head, time_step)
    elif device.kind == StateKind.PILOT:
        error = min(max((head - laws.pilot.set_head) / laws.pilot.band, -1.0), 1.0)
        opening = device.opening - error * time_step / laws.pilot.stroke_time
        device.opening = min(max(opening, 0.0), 1.0)
    elif device.kind == StateKind.MASS:
        device.velocity -= device.weight * time_step * head / laws.striker.mass
        device.gap, device.last_force = max(-time_step * device.position, 0.0), head
    if device.has_closure:
        follow_flow(device.valve, laws.closure, -device.flow, time_step)


@compiled
def forward_weight(time_constant: float, time_step: float) -> float:
    """A half, which gives the trapezoidal rule, or more where that rule would ring."""
    return max(0.5, 1 - time_constant / time_step)


@compiled
def turn_pump(device: Boundary, pump: PumpRundown, now: float, time_step: float) -> None:
    """Follow the schedule until the trip, then run down, and after a restart run up evenly."""
    if now <= pump.trip_time:
        device.speed = device.setting
        return
    unpowered = min(now - pump.trip_time, time_step) - max(now - pump.restart_time, 0.0)
    if unpowered > 0:
        device.speed = coast(pump, device.speed, -device.flow / pump.rated_flow, unpowered)
    if now > pump.restart_time:
        since, end = max(now - time_step, pump.restart_time), pump.restart_time + pump.run_up_time
        share = 1.0 if now >= end else (now - since) / (end - since)
        device.speed += share * (pump.full_speed - device.speed)
    device.setting = abs(device.speed)
    if pump.reverses:
        device.shape = 1.0 if device.speed < 0 else 0.0


@compiled
def coast(pump: PumpRundown, speed: float, flow: float, time: float) -> float:
    """The speed after some time without a motor, by the midpoint rule in enough substeps.

    A rotor so light that 1000 substeps do not fill the time has lost its torque within them.
    """
    substeps = min(1 + int(4 * time * math.hypot(speed, flow) / pump.rundown_time), 1000)
    share = min(time / substeps / pump.rundown_time, 0.25 / max(math.hypot(speed, flow), 1e-9))
    for _ in range(substeps):
        middle = speed - share / 2 * torque(pump.torques, speed, flow)
        speed -= share * torque(pump.torques, middle, flow)
    return speed if pump.reverses else max(speed, 0.0)


@compiled
def torque(suter: Floats, speed: float, flow: float) -> float:
    """A pump's torque by its Suter curve. All three are fractions of their rated values."""
    turn = (math.pi + math.atan2(flow, speed)) * (len(suter) - 1) / (2 * math.pi)
    below = min(int(turn), len(suter) - 2)
    between = (below + 1 - turn) * suter[below] + (turn - below) * suter[below + 1]
    return between * (speed**2 + flow**2)


@compiled
def turbine_speed(
    device: Boundary, runner: TurbineRunner, cubics: Cubics, now: float, step: float
) -> float:
    """The speed after a time `step`, by Euler's rule on the torque of the last solution."""
    unloaded = min(now - runner.rejection_time, step)
    device.shape += runner.gate_count
    _, driving = on_curve(device, cubics, device.position)
    device.shape -= runner.gate_count
    return device.speed + max(unloaded, 0.0) * driving * device.speed**2 / runner.starting_time


@compiled
def lift_valve(
    device: Boundary, disc: ValveLift, rated_head: float, head: float, time_step: float
) -> None:
    """Newmark's rule on a relief valve's lift, with the forces linearised about the present one."""
    lift, load, pressure = device.opening, disc.load, head - disc.elevation
    compressed = 1 / (1 - load.compression * lift)
    unbalanced = pressure - load.preload - load.stiffness * lift * compressed
    of_pipe = device.impedance * disc.rated_flow * math.sqrt(max(pressure / rated_head, 1.0))
    mass = disc.inertia / time_step**2 + (load.stiffness * compressed**2 + of_pipe) / 2
    travel = (unbalanced + mass * device.last_travel) / (mass + disc.damping / time_step)
    device.opening = min(max(lift + travel, 0.0), 1.0)
    device.last_travel = travel if device.opening == lift + travel else 0.0
