"""Characteristics that move with what has gone before: levels, gas, lifts and speeds.

`pose` puts a polyline where its memory has it for the coming instant, and `remember` updates that
memory from the state found. `Memory` spells out each law.
"""

import math

from ..base.arrays import Floats
from ..base.compiled import compiled
from ..devices.dynamics import Constants, Memory
from ..devices.equation import LEAST_SPEED
from .board import Board, Points, Polyline
from .flaps import throttle
from .meeting import resume, vertex


@compiled
def pose(polyline: Polyline, law: Constants, board: Board, step: int) -> None:
    time_step = board.time_step
    polyline.last_flow = polyline.flow
    if law.memory == Memory.LEVEL:
        polyline.lag = lag(polyline.impedance * law.area, time_step)
        polyline.shear = (time_step - polyline.lag) / law.area
        polyline.head_shift = polyline.reading + polyline.lag * polyline.last_flow / law.area
    elif law.memory == Memory.GAS:
        stiffness = law.exponent * law.gas / polyline.reading ** (law.exponent + 1)
        polyline.lag = lag(polyline.impedance / stiffness, time_step)
        polyline.trial = polyline.reading
        touch(polyline, law, time_step)
    elif law.memory == Memory.CAVITY or law.memory == Memory.POCKET:
        polyline.flow_shift = polyline.reading / time_step
        polyline.blend = polyline.rate / time_step
    elif law.memory == Memory.LIFT or law.memory == Memory.PILOT:
        polyline.flow_scale = law.rated_flow * polyline.reading
    elif law.memory == Memory.SPEED:
        tripped = step * time_step - law.trip_time
        if tripped > 0:
            powered = max(step * time_step - law.restart_time, 0.0)
            coasting = min(tripped, time_step) - min(powered, time_step)
            if coasting > 0:
                run_down(polyline, law, board.torques[polyline.number], coasting)
            turn(polyline, restarted(polyline.reading, law, powered, time_step))
        else:
            polyline.reading = -polyline.flow_scale
    elif law.memory == Memory.RUNNER:
        run_up(polyline, law, board, min(step * time_step - law.trip_time, time_step))
    elif law.memory == Memory.MOMENTUM:  # `trial` is the last force, and `rate` the gap
        polyline.lag = lag(law.inertia / polyline.impedance, time_step)
        polyline.head_scale = law.inertia / (time_step - polyline.lag)
        coasting = polyline.reading - polyline.lag * polyline.trial / law.inertia
        polyline.flow_shift = polyline.rate / time_step - coasting
    if law.closing_time:
        polyline.shear = 0.0
        throttle(polyline, law)
    if polyline.is_second:
        polyline.shape = polyline.first_vertex + polyline.segments + 1


@compiled
def lag(filling_time: float, time_step: float) -> float:
    """The part of a step that goes at the last flow: half, or less where that would ring."""
    return min(time_step / 2, filling_time)


@compiled
def touch(polyline: Polyline, law: Constants, time_step: float) -> float:
    """Lay the tangent to a gas's law at the present flow. Returns how far the last one was off."""
    span, idle = time_step - polyline.lag, polyline.reading - polyline.lag * polyline.last_flow
    before = polyline.head_shift + polyline.shear * polyline.flow
    volume = polyline.trial = max(idle - span * polyline.flow, 0.3 * polyline.trial)
    pressure = law.gas / volume**law.exponent
    stiffness = law.exponent * pressure / volume
    polyline.shear = stiffness * span
    polyline.head_shift = law.datum + pressure + stiffness * (volume - idle)
    return abs(polyline.head_shift + polyline.shear * polyline.flow - before)


@compiled
def run_down(polyline: Polyline, law: Constants, torques: Floats, time: float) -> None:
    """A step that is exact for a torque that goes with the square of the speed."""
    speed, flow = polyline.reading, -polyline.flow / law.rated_flow
    place = (math.atan2(flow, speed) / (2 * math.pi) + 0.5) * (len(torques) - 1)
    row = min(int(place), len(torques) - 2)
    suter = torques[row] + (place - row) * (torques[row + 1] - torques[row])
    size = math.hypot(speed, flow)
    braking = time / law.inertia * suter * size
    speed -= braking * size / (1 + abs(braking))
    polyline.reading = speed if polyline.can_reverse else max(speed, 0.0)


@compiled
def restarted(speed: float, law: Constants, powered: float, time_step: float) -> float:
    """What it lacks of full speed shrinks with the part of the run-up that is left."""
    if not powered:
        return speed
    left = max(law.run_up - powered, 0.0)
    return law.full_speed - (law.full_speed - speed) * left / (left + min(powered, time_step))


@compiled
def turn(polyline: Polyline, speed: float) -> None:
    """Scale a pump's curve to its speed, by the affinity laws."""
    polyline.reading = speed
    polyline.is_second = speed < 0 or (polyline.is_second and not polyline.can_reverse)
    polyline.flow_scale = -max(abs(speed), LEAST_SPEED)
    polyline.head_scale = polyline.flow_scale**2


@compiled
def run_up(polyline: Polyline, law: Constants, board: Board, time: float) -> None:
    """A turbine's. The step is exact while its state keeps its place on the curve."""
    if time > 0:
        resume(polyline)
        index = polyline.segment + law.gates * (polyline.segments + 1)
        here, there = (
            vertex(polyline, board.vertices, index),
            vertex(polyline, board.vertices, index + 1),
        )
        torque = here[1] + polyline.fraction * (there[1] - here[1])
        polyline.reading = 1 / max(1 / polyline.reading - time * torque / law.inertia, 0.1)
    polyline.flow_scale, polyline.head_scale = polyline.reading, polyline.reading**2


@compiled
def remember(polyline: Polyline, law: Constants, head: float, board: Board) -> None:
    time_step = board.time_step
    taken = polyline.lag * polyline.last_flow + (time_step - polyline.lag) * polyline.flow
    if law.memory == Memory.LEVEL:
        polyline.reading += taken / law.area
    elif law.memory == Memory.GAS:
        polyline.reading, polyline.is_second = polyline.trial, polyline.trial >= law.shell
    elif law.memory == Memory.CAVITY or law.memory == Memory.POCKET:
        left = polyline.reading - taken
        polyline.reading = left if left > 1e-9 * abs(taken) else 0.0
        if law.memory == Memory.POCKET:
            air = polyline.rate + time_step * air_let_in(polyline, law, board.vertices)
            polyline.rate = max(air, 0.0) if polyline.reading else 0.0
    elif law.memory == Memory.LIFT:
        lift(polyline, law, head - law.datum, time_step)
    elif law.memory == Memory.MOMENTUM:
        impulse = polyline.lag * polyline.trial + (time_step - polyline.lag) * head
        polyline.reading, polyline.trial = polyline.reading - impulse / law.inertia, head
        polyline.rate = max(polyline.rate - time_step * (polyline.flow + polyline.reading), 0.0)
    elif law.memory == Memory.PILOT:
        urge = (law.datum - head) / law.stiffness
        travel = urge / max(abs(urge), 1.0) * time_step / law.inertia
        polyline.reading = min(max(polyline.reading + travel, 0.0), 1.0)


@compiled
def air_let_in(polyline: Polyline, law: Constants, vertices: Floats) -> float:
    """Read off an air valve's first shape, which is that of an empty pocket."""
    row = polyline.first_vertex + polyline.segment
    here, there = vertices[row, 0] * vertices[row, 1], vertices[row + 1, 0] * vertices[row + 1, 1]
    return -(here + polyline.fraction * (there - here)) / law.atmosphere


@compiled
def lift(polyline: Polyline, law: Constants, pressure: float, time_step: float) -> None:
    """A leapfrog step, made stable at any length by counting some of the stiffness as inertia."""
    give = 1 - law.squeeze * polyline.reading
    force = pressure - law.preload - law.stiffness * polyline.reading / give
    stiffness = law.stiffness / give**2 + polyline.impedance * law.rated_flow * math.sqrt(
        max(pressure / law.preload, 1.0)
    )
    inertia = law.inertia + stiffness * time_step**2 / 2
    polyline.rate = (inertia * polyline.rate + force * time_step) / (
        inertia + law.damping * time_step
    )
    polyline.reading += polyline.rate * time_step
    if not 0 < polyline.reading < 1:
        polyline.reading, polyline.rate = min(max(polyline.reading, 0.0), 1.0), 0.0


@compiled
def keep_pose(polyline: Polyline, points: Points, sample: int) -> None:
    """Note where the polyline was, so that the épure can show it."""
    points.kept[polyline.number, sample] = polyline.reading
    if polyline.slot < len(points.poses):
        pose = points.poses[polyline.slot, sample]
        pose[0] = polyline.blend + (polyline.shape - polyline.first_vertex) // (
            polyline.segments + 1
        )
        pose[1], pose[2] = polyline.flow_scale, polyline.flow_shift
        pose[3], pose[4], pose[5] = polyline.head_scale, polyline.head_shift, polyline.shear
