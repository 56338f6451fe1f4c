"""What the wall takes from C+ and C- as they leave each grid point, in passes that vectorise.

Friction lowers the one and raises the other. Creep takes water in, and so lowers both. What acts
within the step is taken at its middle, which is stable however stiff the term.
"""

import math

from ..base.compiled import compiled, multiply_add
from ..network.damping import QuasiSteadyFriction
from .mesh import Mesh, MeshPipe


@compiled
def damp(mesh: Mesh, pipe: MeshPipe) -> None:
    if pipe.first_term < pipe.first_creep:
        take_unsteady_friction(mesh, pipe)
    if pipe.first_creep < pipe.last_term:
        take_creep(mesh, pipe)


@compiled
def friction_share(law: QuasiSteadyFriction, flow: float) -> float:
    """The share of C+ - C- that a reach takes, where its friction follows the flow."""
    size = abs(flow)
    root = math.sqrt(size)
    even = multiply_add(law.c4, size, multiply_add(law.c2, root, law.c0))
    fast = multiply_add(multiply_add(law.c3, root, law.c1), math.sqrt(root), even)
    slow = multiply_add(law.low_square, size, law.low_linear)
    between = multiply_add(law.rise, size, law.bridge) * size
    below = slow if size <= law.laminar_flow else between
    return fast if size >= law.turbulent_flow else below


@compiled
def take_friction(mesh: Mesh, pipe: MeshPipe, law: QuasiSteadyFriction) -> None:
    """Take varying friction at the inner grid points, after a sweep that has left it out."""
    pluses, minuses = mesh.plus[pipe.first + 1 :], mesh.minus[pipe.first + 1 :]
    for point in range(pipe.last - pipe.first - 1):
        flow = pluses[point] - minuses[point]
        loss = friction_share(law, flow) * flow
        pluses[point] -= loss
        minuses[point] += loss


@compiled
def take_unsteady_friction(mesh: Mesh, pipe: MeshPipe) -> None:
    """Convolve the changes in flow with the weighting function, as a sum of fading terms."""
    wall, count, gain = mesh.wall, pipe.last - pipe.first + 1, 0.0
    pluses, minuses = mesh.plus[pipe.first :], mesh.minus[pipe.first :]
    before, changes, losses = wall.last_flows[pipe.first :], wall.causes, wall.effects
    for term in range(pipe.first_term, pipe.first_creep):
        gain += wall.terms[term].gain
    implicit = 1 / (1 + gain)
    for point in range(count):
        changes[point] = (pluses[point] - minuses[point] - before[point]) * implicit
        before[point] += changes[point]
        losses[point] = 0.0
    for term in range(pipe.first_term, pipe.first_creep):
        kept, added = wall.terms[term].kept, wall.terms[term].gain
        values = wall.values[term - pipe.first_term][pipe.first :]
        for point in range(count):
            values[point] = kept * values[point] + added * changes[point]
            losses[point] += values[point]
    for point in range(count):
        pluses[point] -= losses[point]
        minuses[point] += losses[point]


@compiled
def take_creep(mesh: Mesh, pipe: MeshPipe) -> None:
    """Let a Kelvin–Voigt wall creep. Each term is a volume of water, as the head it would make."""
    wall, count, gain = mesh.wall, pipe.last - pipe.first + 1, 0.0
    pluses, minuses = mesh.plus[pipe.first :], mesh.minus[pipe.first :]
    heads, steady = mesh.heads[pipe.first :], wall.steady_heads[pipe.first :]
    loads, taken = wall.causes, wall.effects
    for term in range(pipe.first_creep, pipe.last_term):
        gain += wall.terms[term].gain
    implicit, with_cavities = 1 / (1 + gain / 2), pipe.gas_constant > 0
    for point in range(count):
        head = heads[point] if with_cavities else (pluses[point] + minuses[point]) / 2
        loads[point], taken[point] = head - steady[point], 0.0
    for term in range(pipe.first_creep, pipe.last_term):
        lost = 1 - wall.terms[term].kept
        values = wall.values[term - pipe.first_term][pipe.first :]
        for point in range(count):
            taken[point] -= lost * values[point]
    for point in range(count):
        taken[point] = (taken[point] + gain * loads[point]) * implicit
        loads[point] -= taken[point] / 2
        pluses[point] -= taken[point]
        minuses[point] -= taken[point]
    for term in range(pipe.first_creep, pipe.last_term):
        kept, added = wall.terms[term].kept, wall.terms[term].gain
        values = wall.values[term - pipe.first_term][pipe.first :]
        for point in range(count):
            values[point] = kept * values[point] + added * loads[point]
