"""What the wall takes from C+ and C- as they leave each grid point, in passes that vectorise.

Friction lowers the one and raises the other. Creep takes water in, and so lowers both. What acts
within the step is taken at its middle, which is stable however stiff the term.
"""

import math

from ..base.compiled import compiled, multiply_add
from ..network.damping import Drag
from .mesh import Mesh, Pipe


@compiled
def damp(mesh: Mesh, pipe: Pipe) -> None:
    if pipe.first_term < pipe.first_creep:
        shear(mesh, pipe)
    if pipe.first_creep < pipe.last_term:
        creep(mesh, pipe)


@compiled
def rubbed(drag: Drag, flow: float) -> float:
    """The share of C+ - C- that a reach takes, where its friction follows the flow."""
    size = abs(flow)
    root = math.sqrt(size)
    even = multiply_add(drag.c4, size, multiply_add(drag.c2, root, drag.c0))
    fast = multiply_add(multiply_add(drag.c3, root, drag.c1), math.sqrt(root), even)
    slow = multiply_add(drag.low_square, size, drag.low_linear)
    between = multiply_add(drag.rise, size, drag.bridge) * size
    below = slow if size <= drag.laminar_flow else between
    return fast if size >= drag.turbulent_flow else below


@compiled
def rub(mesh: Mesh, pipe: Pipe, drag: Drag) -> None:
    """At the inner grid points, after a sweep that has left it out."""
    pluses, minuses = mesh.plus[pipe.first + 1 :], mesh.minus[pipe.first + 1 :]
    for point in range(pipe.last - pipe.first - 1):
        flow = pluses[point] - minuses[point]
        loss = rubbed(drag, flow) * flow
        pluses[point] -= loss
        minuses[point] += loss


@compiled
def shear(mesh: Mesh, pipe: Pipe) -> None:
    wall, count, gain = mesh.wall, pipe.last - pipe.first + 1, 0.0
    pluses, minuses, before = (
        mesh.plus[pipe.first :],
        mesh.minus[pipe.first :],
        wall.flows[pipe.first :],
    )
    changes, losses = wall.scratch[0], wall.scratch[1]
    for term in range(pipe.first_term, pipe.first_creep):
        gain += wall.terms[term, 1]
    give = 1 / (1 + gain)
    for point in range(count):
        changes[point] = (pluses[point] - minuses[point] - before[point]) * give
        before[point] += changes[point]
        losses[point] = 0.0
    for term in range(pipe.first_term, pipe.first_creep):
        left, added = wall.terms[term, 0], wall.terms[term, 1]
        memory = wall.memory[term - pipe.first_term][pipe.first :]
        for point in range(count):
            memory[point] = left * memory[point] + added * changes[point]
            losses[point] += memory[point]
    for point in range(count):
        pluses[point] -= losses[point]
        minuses[point] += losses[point]


@compiled
def creep(mesh: Mesh, pipe: Pipe) -> None:
    """Each term is the head that the water which it holds would make in the elastic pipe."""
    wall, count, gain = mesh.wall, pipe.last - pipe.first + 1, 0.0
    pluses, minuses, rest = (
        mesh.plus[pipe.first :],
        mesh.minus[pipe.first :],
        wall.rest[pipe.first :],
    )
    loads, taken, heads = wall.scratch[0], wall.scratch[1], mesh.heads[pipe.first :]
    for term in range(pipe.first_creep, pipe.last_term):
        gain += wall.terms[term, 1]
    give, parts = 1 / (1 + gain / 2), len(mesh.floors) > 0
    for point in range(count):
        head = heads[point] if parts else (pluses[point] + minuses[point]) / 2
        loads[point], taken[point] = head - rest[point], 0.0
    for term in range(pipe.first_creep, pipe.last_term):
        lost, memory = 1 - wall.terms[term, 0], wall.memory[term - pipe.first_term][pipe.first :]
        for point in range(count):
            taken[point] -= lost * memory[point]
    for point in range(count):
        taken[point] = (taken[point] + gain * loads[point]) * give
        loads[point] -= taken[point] / 2
        pluses[point] -= taken[point]
        minuses[point] -= taken[point]
    for term in range(pipe.first_creep, pipe.last_term):
        left, added = wall.terms[term, 0], wall.terms[term, 1]
        memory = wall.memory[term - pipe.first_term][pipe.first :]
        for point in range(count):
            memory[point] = left * memory[point] + added * loads[point]
