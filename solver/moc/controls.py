"""Triggers, regulators and governors in the MOC. `ControlLaw` spells out their law."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base import Floats
from ..base.compiled import column, compiled, table
from ..devices.dynamics import SLOWEST_RUNNER, Actuator, ControlLaw, StateKind, Threshold
from ..steady import SteadyState
from .equations import look_up, on_curve
from .mesh import Boundary, Mesh


@dataclass
class MeshTrigger:
    number: int
    """The place in the network of the device that it starts."""
    node: int
    threshold: Threshold
    fired: float


@dataclass
class MeshControl:
    """The state of a control, and the rows of the device that it moves and the node it senses."""

    law: ControlLaw
    device: int
    node: int
    first_effect: int
    last_effect: int
    sensed_head: float
    """The head as the control knows it, behind its lag."""
    setting: float
    reset: float
    effect: float
    """The valve's capacity or the turbine's shape, at that setting."""


class MeshControls(NamedTuple):
    triggers: Sequence[MeshTrigger]
    controls: Sequence[MeshControl]
    travels: Floats
    effects: Floats
    """The two rows of `Control.effects`, for each control in turn."""
    settings: Floats
    """The history of each control's setting."""


def build_controls(start: SteadyState, mesh: Mesh, samples: int) -> MeshControls:
    nodes, devices = (column(rows, "number").argsort() for rows in (mesh.nodes, mesh.devices))
    triggers = [
        MeshTrigger(each.element, nodes[each.node], each.threshold, 0 if each.holds else math.inf)
        for each in start.triggers
    ]
    controls, effects = [], np.zeros((2, 0))
    for number, control in start.controls.items():
        law, node, first = control.law, start.network.sensed_node(number), effects.shape[1]
        effects = np.hstack((effects, control.effects))
        place = devices[number], nodes[node], first, effects.shape[1]
        _, shape = start.network.elements[number].equation.at_rest
        controls.append(
            MeshControl(law, *place, start.heads[node], law.setting, law.setting, shape)
        )
    settings = np.outer([each.setting for each in controls], np.ones(samples))
    tables = table(MeshTrigger, triggers), table(MeshControl, controls)
    return MeshControls(*tables, effects[0], effects[1], settings)


@compiled
def any_fires(triggers: Sequence[MeshTrigger], mesh: Mesh, now: float) -> bool:
    """After a step: note the triggers whose condition holds for the first time."""
    count = 0
    for index in range(len(triggers)):
        trigger = triggers[index]
        head, limit = mesh.nodes[trigger.node].head, trigger.threshold.head
        if trigger.fired > now and (head > limit if trigger.threshold.sign > 0 else head < limit):
            trigger.fired, count = now, count + 1
    return count > 0


@compiled
def act(control: MeshControl, tables: MeshControls, mesh: Mesh, command: float, now: float) -> None:
    """Before a step: set the term of a device's equation that a control has taken over."""
    law, device, time_step = control.law, mesh.devices[control.device], mesh.time_step
    actuator, laws, ceiling = law.actuator, mesh.laws[device.number], law.most
    if actuator == Actuator.PILOT:
        laws.pilot.set_head = command
        return
    if actuator == Actuator.SPEED or actuator == Actuator.OPENING:
        share = time_step / (law.lag + time_step / 2)
        control.sensed_head += min(share, 1.0) * (
            mesh.nodes[control.node].head - control.sensed_head
        )
        error, ceiling = law.set_head - control.sensed_head, min(ceiling, command)
    else:
        device.shape = control.effect if actuator == Actuator.GATE else device.shape
        if command >= 0:
            device.setting = device.speed = loaded_speed(device, mesh, law.power * command)
        if actuator == Actuator.LOAD:
            return
        error = 1 - device.speed

    has_tripped = device.kind == StateKind.PUMP and now > laws.pump.trip_time
    if has_tripped and now - laws.pump.run_up_time <= laws.pump.restart_time:
        control.setting = control.reset = device.speed
        return
    control.setting = next_setting(control, error, ceiling, time_step)
    if actuator == Actuator.SPEED:
        device.setting = device.speed = control.setting
        return
    first, last = control.first_effect, control.last_effect
    control.effect = look_up(
        tables.travels[first:last], tables.effects[first:last], control.setting
    )
    if actuator == Actuator.OPENING:
        device.setting = control.effect
    else:
        device.shape = control.effect


@compiled
def next_setting(control: MeshControl, error: float, ceiling: float, time_step: float) -> float:
    law, setting = control.law, control.setting
    control.reset += min(time_step / law.reset_time, 1.0) * (setting - control.reset)
    offset = (control.reset - law.setting + law.gain * error) / (1 + law.gain * law.droop)
    lowest, highest = setting - time_step * law.falling_rate, setting + time_step * law.rising_rate
    reached = max(min(law.setting + offset, highest), lowest)
    return min(max(reached, law.least), ceiling)


@compiled
def loaded_speed(device: Boundary, mesh: Mesh, load: float) -> float:
    """A runner's speed after a step, by Euler's rule on its own torque less that of its load."""
    runner, shape, speed = mesh.laws[device.number].turbine, device.shape, device.speed
    device.shape = shape + runner.gate_count
    _, driving = on_curve(device, mesh.cubics, device.position)
    device.shape = shape
    surplus = driving * speed * speed - load / speed
    return max(speed + surplus * mesh.time_step / runner.starting_time, SLOWEST_RUNNER)
