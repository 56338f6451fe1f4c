"""Solving the devices' equations together with C+ and C-, by Newton's method.

Steps are kept short and stop at corners, so the solution cannot leave its branch unnoticed. Past a
fold the step is reversed, which carries it on to the next branch. If neither sense leads to a
solution, as among several folded curves, the search starts afresh from the curves' ends: each
device in turn from its low end, and the others from their high ones.
"""

import math

from ..base import Floats
from ..base.compiled import compiled
from ..devices.dynamics import REJOINED
from ..devices.equation import Law
from .equations import base_head, evaluate, solve_directly
from .mesh import Boundaries, Boundary, Mesh, MeshJunction, MeshNode, MeshNodes

_LEAK = 1e-13  # keeps the Jacobian regular between two shut valves, or two equal levels
_SLIGHT = 1e-3  # m, by which the gas of a shut cavity may move the head and yet be left out
_NEARLY_STRAIGHT = tuple(map(int, (Law.HEAD, Law.FLOW, Law.LINEAR, Law.CAVITY, Law.OUTFALL)))


@compiled
def solve_junction(mesh: Mesh, junction: MeshJunction, step: int) -> bool:
    """Find a junction's heads and flows. False if no attempt converges, which ends the run."""
    node, count = mesh.nodes[junction.first_node], junction.last_device - junction.first_device
    if count == 0:
        node.head = node.supply / node.admittance
        return True
    alone = count == 1 and junction.last_node - junction.first_node == 1
    first = mesh.devices[junction.first_device]
    if alone and solve_directly(first, mesh, node):
        return True

    is_simple = junction.cavities == junction.last_node - junction.first_node == 1 and count <= 2
    if is_simple and solve_without_cavity(mesh, junction, node):
        return True
    nodes = mesh.nodes[junction.first_node : junction.last_node]
    devices = mesh.devices[junction.first_device : junction.last_device]
    for member in nodes:
        member.last_head = member.head
    for attempt in range(count + 3):
        afresh = attempt >= 2
        if afresh:
            junction.orientation = 0
            for index in range(count):
                high_end = devices[index].pieces + 1
                devices[index].last_position = -1 if index == attempt - 2 else high_end
        solved, jumped = iterate(mesh, junction, nodes, devices, -1 if attempt == 1 else 1)
        if solved:
            for device in devices:
                accept(device, jumped or afresh, step)
            return True
    return False


@compiled
def solve_without_cavity(mesh: Mesh, junction: MeshJunction, node: MeshNode) -> bool:
    """Solve a node as if it had no cavity. True if its gas is too little to move the head."""
    first, cavity = mesh.devices[junction.first_device], mesh.devices[junction.last_device - 1]
    before, node.head = node.head, node.supply / node.admittance
    if first.number == cavity.number or solve_directly(first, mesh, node):
        pressure = node.head - cavity.datum
        flow = (cavity.earlier_volume - cavity.free_gas / pressure) / cavity.interval
        if pressure > REJOINED and abs(flow) < _SLIGHT * node.admittance:
            cavity.flow, cavity.position, cavity.last_position = flow, pressure, pressure
            return True
    node.head = before
    return False


@compiled
def iterate(
    mesh: Mesh, junction: MeshJunction, nodes: MeshNodes, devices: Boundaries, sense: int
) -> tuple[bool, bool]:
    """Make one attempt. Returns whether it found a solution, and whether on another branch."""
    matrix, size = mesh.jacobian, len(nodes) + len(devices)
    allowance, jumped, orientation = 300, sense < 0, junction.orientation
    for node in nodes:
        node.head = node.last_head
    for device in devices:
        device.position, device.stride, device.last_change = device.last_position, 0.25, 0.0
        allowance += 8 * device.pieces
    for iteration in range(allowance):
        residual = residuals(mesh, nodes, devices)
        if residual <= mesh.tolerance * (1 if iteration < 10 else 1e4):
            junction.orientation = orientation
            return True, jumped
        linearise(mesh, nodes, devices)
        orientation = solve_linear(matrix, size)
        if orientation == 0 or not math.isfinite(residual):
            break
        if junction.orientation == 0:
            junction.orientation = orientation
        direction = sense * orientation * junction.orientation
        jumped |= direction < 0

        length = 1.0 if direction > 0 else 1e6
        for index in range(len(devices)):
            change = direction * matrix[len(nodes) + index, size]
            if change != 0:
                length = min(length, leeway(devices[index], change) / abs(change))
        for index in range(len(nodes)):
            nodes[index].head += length * direction * matrix[index, size]
        for index in range(len(devices)):
            devices[index].position += length * direction * matrix[len(nodes) + index, size]
    return False, jumped


@compiled
def residuals(mesh: Mesh, nodes: MeshNodes, devices: Boundaries) -> float:
    """Put the residuals, as heads, in the Jacobian's last column. Returns the largest."""
    matrix, scale, size = mesh.jacobian, mesh.impedance, len(nodes) + len(devices)
    for row in range(len(nodes)):
        matrix[row, size] = scale * (nodes[row].supply - nodes[row].admittance * nodes[row].head)
    for row in range(len(nodes), size):
        device = devices[row - len(nodes)]
        device.flow, device.rise = evaluate(device, mesh, device.position)
        matrix[row, size] = nodes[device.node].head - base_head(device) - device.rise
        matrix[device.node, size] -= scale * device.flow
        if device.other >= 0:
            matrix[row, size] -= nodes[device.other].head
            matrix[device.other, size] += scale * device.flow
    largest = 0.0
    for row in range(size):
        if not abs(matrix[row, size]) <= largest:
            largest = abs(matrix[row, size])
    return largest


@compiled
def linearise(mesh: Mesh, nodes: MeshNodes, devices: Boundaries) -> None:
    """Fill in the Jacobian by differences, at the positions that gave the residuals."""
    matrix, scale, size = mesh.jacobian, mesh.impedance, len(nodes) + len(devices)
    for row in range(size):
        for column in range(size):
            is_node_diagonal = row == column < len(nodes)
            matrix[row, column] = scale * nodes[row].admittance + _LEAK if is_node_diagonal else 0.0
    for row in range(len(nodes), size):
        device = devices[row - len(nodes)]
        position = device.position
        from_corner = 1 if position - math.floor(position) < 0.5 else -1
        nudge = 1e-7 * max(abs(position), 1.0) * from_corner
        flow, rise = evaluate(device, mesh, position + nudge)
        flow_slope = scale * (flow - device.flow) / nudge
        matrix[row, row] = (rise - device.rise) / nudge + _LEAK * flow_slope
        matrix[row, device.node], matrix[device.node, row] = -1.0, flow_slope
        if device.other >= 0:
            matrix[row, device.other], matrix[device.other, row] = 1.0, -flow_slope


@compiled
def leeway(device: Boundary, change: float) -> float:
    """How far a device may move in one iteration: a stride, or just past its next corner."""
    position = device.position
    if change * device.last_change < 0 and abs(change) > abs(device.last_change) / 2:
        device.stride = max(device.stride / 2, 1e-6)
    else:
        device.stride = min(device.stride * 1.2, 0.25)
    device.last_change = change
    beyond = max(-position, position - device.pieces, 0.0)
    if device.law in _NEARLY_STRAIGHT:
        return 1e300
    corner = math.floor(position) + 1 if change > 0 else math.ceil(position) - 1
    corner = max(corner, 0) if change > 0 else min(corner, device.pieces)
    room = abs(corner - position) + 1e-9 if 0 <= corner <= device.pieces else 1e300
    return min(room, device.stride * (1 + 3 * beyond))


@compiled
def accept(device: Boundary, jumped: bool, step: int) -> None:
    """Keep a solution, and note whether it jumped or left the drawn range."""
    device.last_position = device.position
    if device.left_range < 0 and not device.drawn_from <= device.position <= device.drawn_to:
        device.left_range = step
    if jumped:
        device.first_jump = device.first_jump if device.jumps else step
        device.jumps += 1


@compiled
def solve_linear(matrix: Floats, size: int) -> int:
    """Gaussian elimination with pivoting, into the last column. Returns the determinant's sign."""
    sign = 1
    for column in range(size - 1):
        for row in range(column + 1, size):
            if abs(matrix[row, column]) > abs(matrix[column, column]):
                sign = -sign
                for entry in range(column, size + 1):
                    pivot = matrix[row, entry]
                    matrix[row, entry], matrix[column, entry] = matrix[column, entry], pivot
            if matrix[row, column] != 0:
                ratio = matrix[row, column] / matrix[column, column]
                for entry in range(column, size + 1):
                    matrix[row, entry] -= ratio * matrix[column, entry]
    for row in range(size - 1, -1, -1):
        diagonal = matrix[row, row]
        sign *= (diagonal > 0) - (diagonal < 0)
        for column in range(row + 1, size):
            matrix[row, size] -= matrix[row, column] * matrix[column, size]
        matrix[row, size] /= diagonal
    return sign
