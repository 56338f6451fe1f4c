"""Triggers, regulators and governors in the construction. `ControlLaw` spells out their law."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..base.compiled import column, compiled, table
from ..devices.dynamics import SLOWEST_RUNNER, Actuator, ControlLaw, StateKind, Threshold
from ..devices.equation import LEAST_SPEED
from ..steady import SteadyState
from .intersection import interpolate, resume, vertex_at
from .state import EndCurve, RunState


@dataclass
class PressureSwitch:
    number: int
    """The place in the network of the device that it starts."""
    node: int
    threshold: Threshold
    fired: float = math.inf


@dataclass
class Servo:
    """The state of a control, with the rows of the curve that it moves and the node it senses."""

    law: ControlLaw
    curve: int
    node: int
    first_effect: int
    last_effect: int
    setting: float
    reset: float
    error: float


class ControlRoom(NamedTuple):
    switches: Sequence[PressureSwitch]
    servos: Sequence[Servo]
    travels: Floats
    effects: Floats
    """The two rows of `Control.effects`, for each servo in turn."""
    settings: Floats
    """The history of each servo's setting."""


def control_room(start: SteadyState, state: RunState, samples: int) -> ControlRoom:
    nodes, curves = (np.argsort(column(rows, "number")) for rows in (state.nodes, state.curves))
    switches = [
        PressureSwitch(number, nodes[node], threshold, 0.0 if holds else math.inf)
        for number, node, threshold, holds in start.triggers
    ]
    servos, row, settings = [], 0, np.empty((len(start.controls), samples))
    for (number, control), history in zip(start.controls.items(), settings, strict=True):
        law, node = control.law, start.network.sensed_node(number)
        rows = row, (row := row + control.effects.shape[1])
        error = law.set_head - start.heads[node]
        servos.append(
            Servo(law, curves[number], nodes[node], *rows, law.setting, law.setting, error)
        )
        history[0] = law.setting
    curves_of_effect = (each.effects for each in start.controls.values())
    travels, effects = np.hstack([np.zeros((2, 0)), *curves_of_effect])
    return ControlRoom(
        table(PressureSwitch, switches), table(Servo, servos), travels, effects, settings
    )


@compiled
def fire_switches(room: ControlRoom, state: RunState, step: int) -> bool:
    """After a step: True if any switch fires, so that the schedules must be read anew."""
    has_fired = False
    for switch in room.switches:
        beyond = switch.threshold.sign * (state.nodes[switch.node].head - switch.threshold.head)
        if beyond > 0 and switch.fired == math.inf:
            switch.fired, has_fired = step * state.time_step, True
    return has_fired


@compiled
def steer(servo: Servo, room: ControlRoom, state: RunState, command: float, step: int) -> None:
    """Before a step: find a control's setting from the last points, and move its curve to that."""
    law, curve, time_step = servo.law, state.curves[servo.curve], state.time_step
    laws, most = state.laws[curve.number], law.most
    travels = room.travels[servo.first_effect : servo.last_effect]
    effects = room.effects[servo.first_effect : servo.last_effect]
    if law.actuator == Actuator.PILOT:
        laws.pilot.set_head = command
        return
    if law.actuator == Actuator.LOAD or law.actuator == Actuator.GATE:
        if law.actuator == Actuator.GATE:
            set_shape(curve, interpolate(travels, effects, servo.setting))
        if not math.isnan(command):
            turn_under_load(curve, state, command * law.power)
        if law.actuator == Actuator.LOAD:
            return
        servo.error = 1 - curve.speed
    else:
        error, most = law.set_head - state.nodes[servo.node].head, min(most, command)
        servo.error = error + (servo.error - error) * math.exp(-time_step / law.lag)

    pump, now = laws.pump, step * time_step
    if (
        curve.kind == StateKind.PUMP
        and pump.trip_time < now <= pump.restart_time + pump.run_up_time
    ):
        servo.setting = servo.reset = curve.speed
        return
    servo.reset += (servo.reset - servo.setting) * math.expm1(-time_step / law.reset_time)
    wanted = servo.reset + law.gain * (servo.error + law.droop * law.setting)
    travel = wanted / (1 + law.gain * law.droop) - servo.setting
    travel = min(max(travel, -law.falling_rate * time_step), law.rising_rate * time_step)
    servo.setting = min(max(servo.setting + travel, law.least), most)

    if law.actuator == Actuator.SPEED:
        curve.speed, curve.flow_scale = servo.setting, -max(servo.setting, LEAST_SPEED)
        curve.head_scale = curve.flow_scale**2
    elif law.actuator == Actuator.OPENING:
        curve.flow_scale = interpolate(travels, effects, servo.setting)
    else:
        set_shape(curve, interpolate(travels, effects, servo.setting))


@compiled
def set_shape(curve: EndCurve, shape: float) -> None:
    curve.shape_start = curve.first_vertex + int(shape) * (curve.segments + 1)
    curve.blend = shape - int(shape)


@compiled
def turn_under_load(curve: EndCurve, state: RunState, load: float) -> None:
    """Step a runner's energy, which its own power raises and the load lowers."""
    runner = state.laws[curve.number].turbine
    resume(curve)
    index, torque = curve.segment + runner.gate_count * (curve.segments + 1), 0.0
    for end in range(2):
        share = curve.fraction if end else 1 - curve.fraction
        torque += share * vertex_at(curve, state.vertices, index + end)[1]
    speed = curve.speed
    gain = 2 * (torque * speed * speed * speed - load) * state.time_step / runner.starting_time
    curve.head_scale = max(speed * speed + gain, SLOWEST_RUNNER * SLOWEST_RUNNER)
    curve.speed = curve.flow_scale = math.sqrt(curve.head_scale)
