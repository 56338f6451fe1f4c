"""The devices' boundary conditions. `devices/equation.py` spells each one out."""

import math

from ..base import Floats
from ..base.compiled import compiled
from ..devices import equation
from ..devices.dynamics import CHOKING, AirPocket, Recession
from ..devices.equation import AirValveEquation, Law, NozzleEquation, ReliefEquation
from .mesh import Boundary, CubicPiece, Cubics, Mesh, MeshNode

FlowAndHead = tuple[float, float]


@compiled
def evaluate(device: Boundary, mesh: Mesh, position: float) -> FlowAndHead:
    """The flow and the head that satisfy a device's equation, at a position along it.

    The head counts from `base_head`, so that a small change is not lost beside a large head.
    """
    law, setting, time_step = device.law, device.setting, mesh.time_step
    terms, laws = mesh.equations[device.number], mesh.laws[device.number]
    if law == Law.HEAD:
        return position, 0.0
    if law == Law.FLOW:
        return terms.flow.sense * setting, position
    if law == Law.LINEAR:
        return terms.linear.unit_flow * position, terms.linear.unit_head * position
    if law == Law.ORIFICE:
        if position < 0 and not terms.orifice.two_way:
            return 0.0, terms.orifice.rated_head * position
        head = terms.orifice.rated_head * (position * abs(position))
        return terms.orifice.rated_flow * setting * position, head
    if law == Law.NOZZLE:
        return on_nozzle(terms.nozzle, setting, position)
    if law == Law.CURVE:
        speed, valve = max(setting, equation.LEAST_SPEED), device.valve
        flow, head = on_curve(device, mesh.cubics, position)
        if terms.curve.is_throttled:
            return terms.curve.sense * setting * flow, head
        flow *= terms.curve.sense * speed
        return flow + valve.slip, speed * speed * head + valve.loss * max(flow, 0.0) ** 2
    if law == Law.RELIEF:
        return on_relief_valve(terms.relief, position)
    if law == Law.TANK:
        tank, is_shut = terms.tank, terms.tank.outflow_only and position > 0
        flow, loss = throat(tank.unit_flow, tank.inflow_loss, tank.outflow_loss, is_shut, position)
        return flow, taken_in(device, flow, time_step) / laws.tank.area + loss
    if law == Law.VESSEL:
        neck, gas, is_shut = terms.vessel, laws.gas, device.shape > 0 and position < 0
        flow, loss = throat(neck.unit_flow, neck.inflow_loss, neck.outflow_loss, is_shut, position)
        return flow, gas.gas_constant / gas_volume(device, flow, time_step) ** gas.exponent + loss
    if law == Law.AIR_VALVE:
        ratio = math.exp(position * abs(position))
        air = free_air(device, terms.air_valve, laws.pocket, time_step, position)
        return (device.volume - air / ratio) / time_step, laws.pocket.atmospheric_head * ratio
    if law == Law.OUTFALL:
        return position, -sunk_in_riser(laws.recession, device.volume - time_step * position)
    if law == Law.CAVITY:
        return on_cavity(device, terms.cavity.admittance, position)
    # An impact, whose position is the velocity at which the mass and the end would close.
    force = laws.striker.mass * max(position, 0.0) / (device.weight * time_step)
    return position - (device.velocity - device.gap / time_step), force


@compiled
def base_head(device: Boundary) -> float:
    """The part of a device's head that does not change with its position."""
    if device.law == Law.HEAD or device.law == Law.LINEAR:
        return device.setting
    return device.level if device.law == Law.TANK else device.datum


@compiled
def sunk_in_riser(outfall: Recession, air: float) -> float:
    """How far (m) the head at an outfall's node lies below the crest, with some air (m³)."""
    return min(max(air, 0.0), outfall.riser_volume) / outfall.area


@compiled
def on_nozzle(nozzle: NozzleEquation, opening: float, position: float) -> FlowAndHead:
    """The position is the root of the pressure, over the rated one."""
    if position < 0:
        return 0.0, nozzle.rated_head * position
    pressure = position * position
    jet = nozzle.area_ratio * (opening - nozzle.deflection * pressure)
    jet = min(max(jet, 0.0), equation.WIDEST_GAP)
    passing = jet / math.sqrt(1 - jet * jet)
    return nozzle.pipe_flow * passing * position, nozzle.rated_head * pressure


@compiled
def on_relief_valve(valve: ReliefEquation, position: float) -> FlowAndHead:
    """The position is the lift, and beyond its ends goes on in pressure."""
    lift, load = min(max(position, 0.0), 1.0), valve.load
    pressure = load.preload + load.stiffness * lift / (1 - load.compression * lift)
    if position <= 0:
        return 0.0, pressure + valve.rated_head * position
    if position > 1:
        pressure += valve.rated_head * (position * position - 1)
    return valve.rated_flow * lift * math.sqrt(pressure / valve.rated_head), pressure


@compiled
def throat(
    unit_flow: float, inflow_loss: float, outflow_loss: float, is_shut: bool, position: float
) -> FlowAndHead:
    """The flow into a tank or a vessel, and the head that it loses on the way."""
    if is_shut:
        return 0.0, equation.SHUT_HEAD * position
    flow = unit_flow * position
    return flow, (inflow_loss if flow > 0 else outflow_loss) * flow * abs(flow)


@compiled
def taken_in(device: Boundary, flow: float, time_step: float) -> float:
    """The volume that enters a device in a step which ends at some flow."""
    return time_step * (device.weight * flow + (1 - device.weight) * device.last_flow)


@compiled
def gas_volume(device: Boundary, flow: float, time_step: float) -> float:
    """A vessel's gas after that step. A hyperbola keeps any trial flow from leaving it none."""
    volume, least = device.volume - taken_in(device, flow, time_step), device.volume / 20
    return volume if volume > least else least * least / (2 * least - volume)


@compiled
def free_air(
    device: Boundary, valve: AirValveEquation, pocket: AirPocket, time_step: float, position: float
) -> float:
    """A pocket's free air (m³) after a step at exp(s|s|) atmospheres, for a position s.

    The air's flow is worked out from s, since a pocket may stand within rounding of the atmosphere.
    """
    ratio, across = math.exp(position * abs(position)), max(-(position**2), math.log(CHOKING))
    capacity = valve.inflow_capacity if position < 0 else -valve.outflow_capacity * ratio
    if position >= 0 and device.shape:
        capacity = -valve.anti_slam_capacity * ratio
    elif pocket.capacity_curve.is_given:
        capacity *= look_up(pocket.capacity_curve.x, pocket.capacity_curve.y, ratio)
    inflow = capacity * math.exp(5 / 7 * across) * math.sqrt(-math.expm1(2 / 7 * across))
    return max(device.free_air + time_step * inflow, 0.0)


@compiled
def look_up(xs: Floats, ys: Floats, x: float) -> float:
    """Find y by bisection, and then along a straight line. Past both ends y is held."""
    low, high = 0, len(xs) - 1
    if not xs[low] < x < xs[high]:
        return ys[low if x <= xs[low] else high]
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if xs[middle] <= x else (low, middle)
    share = (x - xs[low]) / (xs[high] - xs[low])
    return (1 - share) * ys[low] + share * ys[high]


@compiled
def on_cavity(device: Boundary, admittance: float, position: float) -> FlowAndHead:
    """The position is the pressure less the volume, each as a head, which rounds the corner."""
    product = device.free_gas / (device.interval * admittance)
    larger = (math.sqrt(position * position + 4 * product) + abs(position)) / 2
    pressure = larger if position > 0 else product / larger
    return (device.earlier_volume - device.free_gas / pressure) / device.interval, pressure


@compiled
def on_curve(device: Boundary, cubics: Cubics, position: float) -> FlowAndHead:
    """The position counts the pieces. One more before them, and one after, go on for ever."""
    piece = int(min(max(position + 1, 0.0), device.pieces + 1.0))
    row = device.first_piece + int(device.shape) * (device.pieces + 2) + piece
    within, blend = position - max(piece - 1, 0), device.shape - int(device.shape)
    flow, head = on_piece(cubics[row], within)
    if blend:
        next_flow, next_head = on_piece(cubics[row + device.pieces + 2], within)
        return flow + blend * (next_flow - flow), head + blend * (next_head - head)
    return flow, head


@compiled
def on_piece(cubic: CubicPiece, within: float) -> FlowAndHead:
    flow = head = 0.0
    for power in range(3, -1, -1):
        flow = flow * within + cubic.flow[power]
        head = head * within + cubic.head[power]
    return flow, head


@compiled
def solve_directly(device: Boundary, mesh: Mesh, node: MeshNode) -> bool:
    """Solve a device's equation together with H = C - BQ in closed form. False if there is none."""
    terms = mesh.equations[device.number]
    if device.law == Law.OUTFALL:
        outfall, time_step = mesh.laws[device.number].recession, mesh.time_step
        at_crest = device.volume - time_step * (node.supply - node.admittance * outfall.crest)
        air = at_crest / (1 + time_step * node.admittance / outfall.area)
        node.head = outfall.crest - sunk_in_riser(outfall, air)
        device.flow = node.supply - node.admittance * node.head
        return True
    if device.law == Law.HEAD:
        node.head = device.setting
        device.flow = node.supply - node.admittance * node.head
        return True
    impedance = 1 / node.admittance
    if device.law == Law.FLOW:
        device.flow = terms.flow.sense * device.setting
    elif device.law == Law.LINEAR:
        slope = terms.linear.unit_head / terms.linear.unit_flow
        device.flow = (node.supply * impedance - device.setting) / (impedance + slope)
    elif device.law == Law.ORIFICE:
        drive = node.supply * impedance - device.datum
        capacity = terms.orifice.rated_flow * device.setting
        if capacity == 0 or (drive <= 0 and not terms.orifice.two_way):
            device.flow = 0.0
        else:
            half = impedance * capacity / 2
            root = math.sqrt(half**2 + terms.orifice.rated_head * abs(drive))
            device.flow = capacity * drive / (half + root)
    else:
        return False
    node.head = (node.supply - device.flow) * impedance
    return True
