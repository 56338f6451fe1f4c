"""Solving the devices' equations together with C+ and C-, by Newton's method.

Steps are kept short and stop at corners, so the state cannot leave its branch unnoticed. Past a
fold the step is reversed, which carries the state on to the next branch. If neither
sense leads to a solution, as among several folded curves, the search starts afresh from the curves'
ends: each device in turn from its low end, and the others from their high ones.
"""

import math
from collections.abc import Sequence

from ..base.arrays import Floats
from ..base.compiled import compiled
from ..devices.dynamics import REJOINED, Constants
from ..devices.equation import Law
from .laws import base, evaluate, solve_directly
from .mesh import Device, Group, Mesh, Node

_LEAK = 1e-13  # keeps the Jacobian regular between two shut valves, or two equal levels
_SLIGHT = 1e-3  # m
_NEARLY_STRAIGHT = tuple(map(int, (Law.LEVEL, Law.FLOW, Law.SLOPE, Law.CAVITY)))


@compiled
def solve_group(mesh: Mesh, group: Group, step: int) -> bool:
    """Find the heads and the flows of a group. False if its equations have no solution."""
    node, count = mesh.nodes[group.first_node], group.last_device - group.first_device
    if count == 0:
        node.head = node.supply / node.admittance
        return True
    alone = count == 1 and group.last_node - group.first_node == 1
    if alone and solve_directly(mesh.devices[group.first_device], node):
        return True

    is_simple = group.cavities == group.last_node - group.first_node == 1 and count <= 2
    if is_simple and stays_whole(mesh, group, node):
        return True
    nodes = mesh.nodes[group.first_node : group.last_node]
    devices = mesh.devices[group.first_device : group.last_device]
    for member in nodes:
        member.previous = member.head
    for attempt in range(count + 3):
        afresh = attempt >= 2
        if afresh:
            group.orientation = 0
            for index in range(count):
                devices[index].previous = -1 if index == attempt - 2 else devices[index].pieces + 1
        solved, jumped = iterate(mesh, group, nodes, devices, -1 if attempt == 1 else 1)
        if solved:
            for device in devices:
                accept(device, jumped or afresh, step)
            return True
    return False


@compiled
def stays_whole(mesh: Mesh, group: Group, node: Node) -> bool:
    """Solve a node as if it had no cavity. True if its gas indeed has no say in the head."""
    cavity, law, before = (
        mesh.devices[group.last_device - 1],
        mesh.laws[group.last_device - 1],
        node.head,
    )
    node.head = node.supply / node.admittance
    if group.first_device == group.last_device - 1 or solve_directly(
        mesh.devices[group.first_device], node
    ):
        pressure = node.head - law.datum
        draw = (cavity.earlier - law.gas / pressure) / (2 * mesh.time_step)
        if pressure > REJOINED and abs(draw) < _SLIGHT * node.admittance:
            cavity.draw, cavity.position, cavity.previous = draw, pressure, pressure
            return True
    node.head = before
    return False


@compiled
def iterate(
    mesh: Mesh, group: Group, nodes: Sequence[Node], devices: Sequence[Device], sense: int
) -> tuple[bool, bool]:
    """Returns whether a solution was found, and whether it lies on another branch."""
    matrix, size = mesh.jacobian, len(nodes) + len(devices)
    laws = mesh.laws[group.first_device : group.last_device]
    allowance, jumped, orientation = 300, sense < 0, group.orientation
    for node in nodes:
        node.head = node.previous
    for device in devices:
        device.position, device.stride, device.heading = device.previous, 0.25, 0.0
        allowance += 8 * device.pieces
    for iteration in range(allowance):
        residual = residuals(mesh, nodes, devices, laws)
        if residual <= mesh.tolerance * (1 if iteration < 10 else 1e4):
            group.orientation = orientation
            return True, jumped
        linearise(mesh, nodes, devices, laws)
        orientation = back_substitute(matrix, size, triangulate(matrix, size))
        if orientation == 0 or not math.isfinite(residual):
            break
        if group.orientation == 0:
            group.orientation = orientation
        direction = sense * orientation * group.orientation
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
def residuals(
    mesh: Mesh, nodes: Sequence[Node], devices: Sequence[Device], laws: Sequence[Constants]
) -> float:
    """Put them, as heads, in the Jacobian's last column. Returns the largest."""
    matrix, scale, size = mesh.jacobian, mesh.impedance, len(nodes) + len(devices)
    for row in range(len(nodes)):
        matrix[row, size] = scale * (nodes[row].supply - nodes[row].admittance * nodes[row].head)
    for row in range(len(nodes), size):
        device, law = devices[row - len(nodes)], laws[row - len(nodes)]
        device.draw, device.rise = evaluate(device, law, mesh, device.position)
        matrix[row, size] = nodes[device.node].head - base(device, law) - device.rise
        matrix[device.node, size] -= scale * device.draw
        if device.other >= 0:
            matrix[row, size] -= nodes[device.other].head
            matrix[device.other, size] += scale * device.draw
    largest = 0.0
    for row in range(size):
        if not abs(matrix[row, size]) <= largest:
            largest = abs(matrix[row, size])
    return largest


@compiled
def linearise(
    mesh: Mesh, nodes: Sequence[Node], devices: Sequence[Device], laws: Sequence[Constants]
) -> None:
    """Fill in the rest of it, at the state that gave those residuals."""
    matrix, scale, size = mesh.jacobian, mesh.impedance, len(nodes) + len(devices)
    for row in range(size):
        for column in range(size):
            is_own = row == column < len(nodes)
            matrix[row, column] = scale * nodes[row].admittance + _LEAK if is_own else 0.0
    for row in range(len(nodes), size):
        device, position = devices[row - len(nodes)], devices[row - len(nodes)].position
        nudge = (
            1e-7 * max(abs(position), 1.0) * (1 if position - math.floor(position) < 0.5 else -1)
        )
        draw, rise = evaluate(device, laws[row - len(nodes)], mesh, position + nudge)
        draw_slope = scale * (draw - device.draw) / nudge
        matrix[row, row] = (rise - device.rise) / nudge + _LEAK * draw_slope
        matrix[row, device.node], matrix[device.node, row] = -1.0, draw_slope
        if device.other >= 0:
            matrix[row, device.other], matrix[device.other, row] = 1.0, -draw_slope


@compiled
def leeway(device: Device, change: float) -> float:
    """How far a device may move in one iteration: a stride, or just past its next corner."""
    position = device.position
    if change * device.heading < 0 and abs(change) > abs(device.heading) / 2:
        device.stride = max(device.stride / 2, 1e-6)
    else:
        device.stride = min(device.stride * 1.2, 0.25)
    device.heading = change
    beyond = max(-position, position - device.pieces, 0.0)
    if device.law in _NEARLY_STRAIGHT:
        return 1e300
    corner = math.floor(position) + 1 if change > 0 else math.ceil(position) - 1
    corner = max(corner, 0) if change > 0 else min(corner, device.pieces)
    room = abs(corner - position) + 1e-9 if 0 <= corner <= device.pieces else 1e300
    return min(room, device.stride * (1 + 3 * beyond))


@compiled
def accept(device: Device, jumped: bool, step: int) -> None:
    device.previous = device.position
    if device.left_range < 0 and not device.drawn_from <= device.position <= device.drawn_to:
        device.left_range = step
    if jumped:
        device.first_jump = device.first_jump if device.jumps else step
        device.jumps += 1


@compiled
def triangulate(matrix: Floats, size: int) -> int:
    """Gaussian elimination with partial pivoting. Returns the sign of the row permutation."""
    sign = 1
    for column in range(size - 1):
        for row in range(column + 1, size):
            if abs(matrix[row, column]) > abs(matrix[column, column]):
                sign = -sign
                for entry in range(column, size + 1):
                    matrix[row, entry], matrix[column, entry] = (
                        matrix[column, entry],
                        matrix[row, entry],
                    )
            if matrix[row, column] != 0:
                ratio = matrix[row, column] / matrix[column, column]
                for entry in range(column, size + 1):
                    matrix[row, entry] -= ratio * matrix[column, entry]
    return sign


@compiled
def back_substitute(matrix: Floats, size: int, sign: int) -> int:
    """Leaves the solution in the last column. Returns the sign of the determinant."""
    for row in range(size - 1, -1, -1):
        diagonal = matrix[row, row]
        sign *= (diagonal > 0) - (diagonal < 0)
        for column in range(row + 1, size):
            matrix[row, size] -= matrix[row, column] * matrix[column, size]
        matrix[row, size] /= diagonal
    return sign
