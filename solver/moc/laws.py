"""The devices' equations. `Law` spells each one out."""

import math

from ..base.arrays import Floats
from ..base.compiled import compiled
from ..devices.dynamics import CHOKING, Constants
from ..devices.equation import LEAST_SPEED, SHUT_HEAD, WIDEST_GAP, Law
from .mesh import Device, Mesh, Node


@compiled
def evaluate(
    device: Device, constants: Constants, mesh: Mesh, position: float
) -> tuple[float, float]:
    """The flow and the head that satisfy a device's law, at a position along it.

    The head counts from the device's `base`, so that a small change is not lost beside a large one.
    """
    law, setting = device.law, device.setting
    if law == Law.LEVEL:
        return position, 0.0
    if law == Law.FLOW:
        return device.flow * setting, position
    if law == Law.CURVE:
        speed = max(setting, LEAST_SPEED)
        flow, head = on_curve(device, mesh.curves, position)
        flow *= device.flow * speed
        return flow + device.slip, speed * speed * head + device.choke * max(flow, 0.0) ** 2
    if law == Law.SLOPE:
        return device.flow * position, device.head * position
    if law == Law.IMPACT:  # the position is the velocity at which the two would close
        force = constants.inertia * max(position, 0.0) / (device.weight * mesh.time_step)
        return position - device.setting, force
    if law == Law.RELIEF:
        return relieving(device, constants, position)
    if law == Law.TANK or law == Law.VESSEL:
        return storing(device, constants, mesh.time_step, position)
    if law == Law.POCKET:
        ratio = math.exp(position * abs(position))
        air = max(
            device.earlier + mesh.time_step * free_air(device, constants, mesh, position), 0.0
        )
        return (device.reading - air / ratio) / mesh.time_step, constants.atmosphere * ratio
    if law == Law.CAVITY:
        return parting(device, constants, 2 * mesh.time_step, position)

    if position < 0 and law != Law.ORIFICE:
        return 0.0, device.head * position
    load = position * abs(position)
    if law == Law.NOZZLE:
        gap = min(max(device.gap * (setting - device.deflection * load), 0.0), WIDEST_GAP)
        setting = gap / math.sqrt(1 - gap * gap)
    return device.flow * setting * position, device.head * load


@compiled
def base(device: Device, constants: Constants) -> float:
    """The part of a device's head that does not change with its position."""
    if device.law == Law.LEVEL or device.law == Law.SLOPE:
        return device.setting
    if device.law == Law.TANK:
        return device.reading
    if device.law == Law.VESSEL or device.law == Law.POCKET or device.law == Law.CAVITY:
        return constants.datum
    return device.datum


@compiled
def relieving(device: Device, load: Constants, position: float) -> tuple[float, float]:
    """The position is the lift, and beyond its ends goes on in pressure."""
    lift = min(max(position, 0.0), 1.0)
    pressure = load.preload + load.stiffness * lift / (1 - load.squeeze * lift)
    if position <= 0:
        return 0.0, pressure + device.head * position
    if position > 1:
        pressure += device.head * (position * position - 1)
    return device.flow * lift * math.sqrt(pressure / device.head), pressure


@compiled
def storing(
    device: Device, law: Constants, time_step: float, position: float
) -> tuple[float, float]:
    is_shut = device.shape * device.barred * position > 0
    flow = 0.0 if is_shut else device.flow * position
    loss = (device.inward if flow > 0 else device.outward) * flow * abs(flow)
    if is_shut:
        loss = SHUT_HEAD * position
    if device.law == Law.TANK:
        return flow, stored(device, flow, time_step) / law.area + loss
    return flow, law.gas / gas_volume(device, flow, time_step) ** law.exponent + loss


@compiled
def stored(device: Device, flow: float, time_step: float) -> float:
    return time_step * (device.weight * flow + (1 - device.weight) * device.last_draw)


@compiled
def gas_volume(device: Device, flow: float, time_step: float) -> float:
    """A trial flow that would leave no gas meets a hyperbola, and so an endless pressure."""
    volume, least = device.reading - stored(device, flow, time_step), device.reading / 20
    return volume if volume > least else least * least / (2 * least - volume)


@compiled
def free_air(device: Device, law: Constants, mesh: Mesh, position: float) -> float:
    """The m³/s of free air that an air valve lets in, at exp(s|s|) atmospheres for a position s.

    It is worked out from s, since a pocket may stand within rounding of the atmosphere.
    """
    ratio, across = math.exp(position * abs(position)), max(-(position**2), math.log(CHOKING))
    capacity = device.inward if position < 0 else -device.outward * ratio
    if law.has_chart:
        capacity *= charted(mesh.charts[device.row], ratio)
    return capacity * math.exp(5 / 7 * across) * math.sqrt(-math.expm1(2 / 7 * across))


@compiled
def charted(chart: Floats, x: float) -> float:
    """By bisection, and then along a straight line."""
    low, high = 0, len(chart) - 1
    if not chart[low, 0] < x < chart[high, 0]:
        return chart[low if x <= chart[low, 0] else high, 1]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if chart[middle, 0] <= x else (low, middle)
    share = (x - chart[low, 0]) / (chart[high, 0] - chart[low, 0])
    return (1 - share) * chart[low, 1] + share * chart[high, 1]


@compiled
def parting(
    device: Device, law: Constants, interval: float, position: float
) -> tuple[float, float]:
    """The position is the pressure less the volume, each as a head, which rounds the corner."""
    product = law.gas / (interval * device.flow)
    larger = (math.sqrt(position * position + 4 * product) + abs(position)) / 2
    pressure = larger if position > 0 else product / larger
    return (device.earlier - law.gas / pressure) / interval, pressure


@compiled
def on_curve(device: Device, curves: Floats, position: float) -> tuple[float, float]:
    piece = int(min(max(position + 1, 0.0), device.pieces + 1.0))
    row = device.first_piece + int(device.shape) * (device.pieces + 2) + piece
    within, blend = position - max(piece - 1, 0), device.shape - int(device.shape)
    flow, head = on_piece(curves, row, within)
    if blend:
        next_flow, next_head = on_piece(curves, row + device.pieces + 2, within)
        return flow + blend * (next_flow - flow), head + blend * (next_head - head)
    return flow, head


@compiled
def on_piece(curves: Floats, row: int, within: float) -> tuple[float, float]:
    flow = head = 0.0
    for power in range(3, -1, -1):
        flow = flow * within + curves[row, 0, power]
        head = head * within + curves[row, 1, power]
    return flow, head


@compiled
def solve_directly(device: Device, node: Node) -> bool:
    """Solve a law together with H = C - BQ in closed form. False if it has none."""
    if device.law == Law.LEVEL:
        node.head = device.setting
        device.draw = node.supply - node.admittance * node.head
        return True
    impedance = 1 / node.admittance
    if device.law == Law.FLOW:
        device.draw = device.flow * device.setting
    elif device.law == Law.SLOPE:
        device.draw = (node.supply * impedance - device.setting) / (
            impedance + device.head / device.flow
        )
    elif device.law == Law.ORIFICE or device.law == Law.OUTFALL:
        drive = node.supply * impedance - device.datum
        capacity = device.flow * device.setting
        if capacity == 0 or (drive <= 0 and device.law == Law.OUTFALL):
            device.draw = 0.0
        else:
            half = impedance * capacity / 2
            device.draw = capacity * drive / (half + math.sqrt(half**2 + device.head * abs(drive)))
    else:
        return False
    node.head = (node.supply - device.draw) * impedance
    return True
