"""Characteristics that move with a device's state. `devices/dynamics.py` spells out each law."""

import math

from ..base.compiled import compiled
from ..devices.dynamics import (
    POCKET_SPAN,
    DeviceLaws,
    GasVolume,
    PumpRundown,
    StateKind,
    TurbineRunner,
    ValveLift,
)
from ..devices.equation import LEAST_SPEED
from .check_valves import lay_closing_tangent
from .intersection import resume, vertex_at
from .state import EndCurve, Vertices


@compiled
def move_with_state(
    curve: EndCurve, laws: DeviceLaws, vertices: Vertices, step: int, time_step: float
) -> None:
    """Before a step: put a curve where its device's state has it for the coming instant."""
    curve.last_flow = curve.flow
    if curve.kind == StateKind.TANK:
        area = laws.tank.area
        curve.lag = lag(curve.impedance * area, time_step)
        curve.shear = (time_step - curve.lag) / area
        curve.head_shift = curve.level + curve.lag * curve.last_flow / area
    elif curve.kind == StateKind.GAS:
        gas = laws.gas
        stiffness = gas.exponent * gas.gas_constant / curve.volume ** (gas.exponent + 1)
        curve.lag = lag(curve.impedance / stiffness, time_step)
        curve.tangent_volume = curve.volume
        lay_gas_tangent(curve, gas, time_step)
    elif curve.kind == StateKind.CAVITY or curve.kind == StateKind.POCKET:
        curve.flow_shift = curve.volume / time_step
        curve.blend = curve.free_air / (time_step * POCKET_SPAN)
    elif curve.kind == StateKind.OUTFALL:
        curve.flow_scale, curve.flow_shift = 1 / time_step, curve.volume / time_step
    elif curve.kind == StateKind.LIFT:
        curve.flow_scale = laws.lift.rated_flow * curve.opening
    elif curve.kind == StateKind.PILOT:
        curve.flow_scale = -laws.pilot.rated_flow * curve.opening
    elif curve.kind == StateKind.PUMP:
        turn_pump(curve, laws.pump, step * time_step, time_step)
    elif curve.kind == StateKind.TURBINE:
        unloaded = min(step * time_step - laws.turbine.rejection_time, time_step)
        turn_turbine(curve, laws.turbine, vertices, unloaded)
    elif curve.kind == StateKind.MASS:
        mass = laws.striker.mass
        curve.lag = lag(mass / curve.impedance, time_step)
        curve.head_scale = mass / (time_step - curve.lag)
        coasting = curve.velocity - curve.lag * curve.last_force / mass
        curve.flow_shift = curve.gap / time_step - coasting
    if curve.has_closure and laws.closure.closing_time:
        curve.shear = 0.0
        lay_closing_tangent(curve, laws.closure)
    if curve.on_second_shape:  # an air valve has two shapes for each of its stages
        skipped = 2 if curve.kind == StateKind.POCKET else 1
        curve.shape_start = curve.first_vertex + skipped * (curve.segments + 1)


@compiled
def integrate_state(
    curve: EndCurve, laws: DeviceLaws, vertices: Vertices, head: float, time_step: float
) -> None:
    """After a step: bring a device's state up to the point that was found."""
    taken_in = curve.lag * curve.last_flow + (time_step - curve.lag) * curve.flow
    if curve.kind == StateKind.TANK:
        curve.level += taken_in / laws.tank.area
    elif curve.kind == StateKind.GAS:
        curve.volume = curve.tangent_volume
        curve.on_second_shape = curve.volume >= laws.gas.shell_volume
    elif curve.kind == StateKind.CAVITY or curve.kind == StateKind.POCKET:
        left = curve.volume - taken_in
        curve.volume = left if left > 1e-9 * abs(taken_in) else 0.0
        if curve.kind == StateKind.POCKET:
            inflow = air_inflow(curve, vertices, laws.pocket.atmospheric_head)
            curve.free_air = max(curve.free_air + time_step * inflow, 0.0) if curve.volume else 0.0
            curve.on_second_shape = head > laws.pocket.switch_head
    elif curve.kind == StateKind.OUTFALL:
        curve.volume = max(curve.volume - taken_in, 0.0)
    elif curve.kind == StateKind.LIFT:
        lift_valve(curve, laws.lift, head - laws.lift.elevation, time_step)
    elif curve.kind == StateKind.PILOT:
        error = (laws.pilot.set_head - head) / laws.pilot.band
        travel = error / max(abs(error), 1.0) * time_step / laws.pilot.stroke_time
        curve.opening = min(max(curve.opening + travel, 0.0), 1.0)
    elif curve.kind == StateKind.MASS:
        impulse = curve.lag * curve.last_force + (time_step - curve.lag) * head
        curve.velocity, curve.last_force = curve.velocity - impulse / laws.striker.mass, head
        curve.gap = max(curve.gap - time_step * (curve.flow + curve.velocity), 0.0)


@compiled
def lag(time_constant: float, time_step: float) -> float:
    """Half a step, which gives the trapezoidal rule, or less where that rule would ring."""
    return min(time_step / 2, time_constant)


@compiled
def lay_gas_tangent(curve: EndCurve, gas: GasVolume, time_step: float) -> float:
    """Lay the tangent to a vessel's gas law. Returns the last tangent's error in head."""
    span, at_no_flow = time_step - curve.lag, curve.volume - curve.lag * curve.last_flow
    before = curve.head_shift + curve.shear * curve.flow
    volume = curve.tangent_volume = max(at_no_flow - span * curve.flow, 0.3 * curve.tangent_volume)
    pressure = gas.gas_constant / volume**gas.exponent
    stiffness = gas.exponent * pressure / volume
    curve.shear = stiffness * span
    curve.head_shift = gas.vacuum_head + pressure + stiffness * (volume - at_no_flow)
    return abs(curve.head_shift + curve.shear * curve.flow - before)


@compiled
def turn_pump(curve: EndCurve, pump: PumpRundown, now: float, time_step: float) -> None:
    """Find a pump's speed, and scale its curve to that by the affinity laws."""
    tripped, powered = now - pump.trip_time, max(now - pump.restart_time, 0.0)
    if tripped <= 0:
        curve.speed = -curve.flow_scale
        return
    coasting = min(tripped, time_step) - min(powered, time_step)
    speed = run_down(curve, pump, coasting) if coasting > 0 else curve.speed
    if powered:  # the shortfall from full speed shrinks with the time left of the run-up
        left = max(pump.run_up_time - powered, 0.0)
        shortfall = (pump.full_speed - speed) * left / (left + min(powered, time_step))
        speed = pump.full_speed - shortfall
    curve.speed = speed
    curve.on_second_shape = speed < 0 or (curve.on_second_shape and not pump.reverses)
    curve.flow_scale = -max(abs(speed), LEAST_SPEED)
    curve.head_scale = curve.flow_scale**2


@compiled
def run_down(curve: EndCurve, pump: PumpRundown, time: float) -> float:
    """The speed after some time without a motor. Exact for a torque that goes with its square."""
    speed, flow, torques = curve.speed, -curve.flow / pump.rated_flow, pump.torques
    place = (math.atan2(flow, speed) / (2 * math.pi) + 0.5) * (len(torques) - 1)
    row = min(int(place), len(torques) - 2)
    suter = torques[row] + (place - row) * (torques[row + 1] - torques[row])
    size = math.hypot(speed, flow)
    braking = time / pump.rundown_time * suter * size
    speed -= braking * size / (1 + abs(braking))
    return speed if pump.reverses else max(speed, 0.0)


@compiled
def turn_turbine(
    curve: EndCurve, runner: TurbineRunner, vertices: Vertices, unloaded: float
) -> None:
    """Speed a turbine up for a time. That is exact while its point keeps its place on the curve."""
    if unloaded > 0:
        resume(curve)
        index = curve.segment + runner.gate_count * (curve.segments + 1)
        _, here = vertex_at(curve, vertices, index)
        _, there = vertex_at(curve, vertices, index + 1)
        torque = here + curve.fraction * (there - here)
        curve.speed = 1 / max(1 / curve.speed - unloaded * torque / runner.starting_time, 0.1)
    curve.flow_scale, curve.head_scale = curve.speed, curve.speed**2


@compiled
def air_inflow(curve: EndCurve, vertices: Vertices, atmospheric_head: float) -> float:
    """The free air (m³/s) that an air valve lets in. A stage's first shape has an empty pocket."""
    row = curve.shape_start + curve.segment
    here = vertices[row].flow * vertices[row].head
    there = vertices[row + 1].flow * vertices[row + 1].head
    return -(here + curve.fraction * (there - here)) / atmospheric_head


@compiled
def lift_valve(curve: EndCurve, lift: ValveLift, pressure: float, time_step: float) -> None:
    """A leapfrog step, made stable at any length by counting some of the stiffness as inertia."""
    load = lift.load
    uncompressed = 1 - load.compression * curve.opening
    force = pressure - load.preload - load.stiffness * curve.opening / uncompressed
    of_pipe = curve.impedance * lift.rated_flow * math.sqrt(max(pressure / load.preload, 1.0))
    inertia = lift.inertia + (load.stiffness / uncompressed**2 + of_pipe) * time_step**2 / 2
    momentum = inertia * curve.lift_rate + force * time_step
    curve.lift_rate = momentum / (inertia + lift.damping * time_step)
    curve.opening += curve.lift_rate * time_step
    if not 0 < curve.opening < 1:
        curve.opening, curve.lift_rate = min(max(curve.opening, 0.0), 1.0), 0.0
