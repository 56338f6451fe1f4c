"""The discrete gas cavity model, with all the weight on the new instant, and a cushion.

The gas at each grid point keeps (H - vapour head) × volume at a constant C, while its volume V
grows by the flow out less the flow in, over the two steps since that point was last reached.
With k = 4Δt/B, and the volume b that it would have at vapour pressure,

    V (V - b) = kC + θ (V_old - V)²   and   H = vapour head + (V - b) / k,

where θ is the `CUSHION` while the gas shrinks, and otherwise zero.
"""

import math

from ..base.compiled import compiled, greater, lesser, multiply_add
from ..devices.dynamics import CUSHION, REJOINED
from .mesh import EVEN, ODD, Mesh, MeshPipe


@compiled
def sweep_with_gas(mesh: Mesh, pipe: MeshPipe, step: int) -> None:
    """Advance the inner grid points of a pipe, in three passes that each vectorise."""
    inner, count = pipe.first + 1, pipe.last - pipe.first - 1
    swelling, gas = 4 * mesh.time_step * pipe.admittance, pipe.gas_constant
    volumes, vapour = mesh.gas_volumes[step & 1][inner:], mesh.vapour_heads[inner:]
    heads, pluses, minuses = mesh.heads[inner:], mesh.plus[inner:], mesh.minus[inner:]
    from_behind, from_ahead = mesh.plus[inner - 1 :], mesh.minus[inner + 1 :]
    stiffness = 1 / swelling
    for point in range(count):
        old, without_gas = volumes[point], (from_behind[point] + from_ahead[point]) / 2
        at_vapour = old + swelling * (vapour[point] - without_gas)
        cushion = CUSHION if old * (old - at_vapour) > swelling * gas else 0.0
        square, half = 1 - cushion, at_vapour / 2 - cushion * old
        constant = swelling * gas + cushion * old * old
        larger = math.sqrt(half * half + square * constant) + abs(half)
        volume = (larger if half > 0 else constant) / (square if half > 0 else larger)
        volumes[point], heads[point] = volume, vapour[point] + stiffness * (volume - at_vapour)

    next_plus, friction, viscous = mesh.plus[pipe.first], pipe.friction, pipe.viscous
    for point in range(count):
        plus, minus, next_plus = next_plus, minuses[point + 1], pluses[point]
        twice = 2 * heads[point]
        outflow, inflow = twice - 2 * minus, 2 * plus - twice  # each times 2B
        pluses[point] = twice - minus - multiply_add(friction, abs(outflow), viscous) * outflow
        minuses[point] = twice - plus + multiply_add(friction, abs(inflow), viscous) * inflow

    highest, lowest = mesh.highest[inner:], mesh.lowest[inner:]
    for point in range(count):
        highest[point] = greater(highest[point], 2 * heads[point])
        lowest[point] = lesser(lowest[point], 2 * heads[point])


@compiled
def note_cavities(mesh: Mesh, pipe: MeshPipe, step: int) -> None:
    """Add up a pipe's open cavities, and see whether any has collapsed."""
    pipe.cavity_volume, pipe.rejoined, near = 0.0, 0, mesh.near_vapour
    for point in range(pipe.first + 1, pipe.last):
        above = mesh.heads[point] - mesh.vapour_heads[point]
        has_separated = mesh.lowest[point] / 2 - mesh.vapour_heads[point] < near
        if above < near:
            pipe.cavity_volume += (mesh.gas_volumes[EVEN, point] + mesh.gas_volumes[ODD, point]) / 2
        elif above > near + REJOINED and has_separated:
            pipe.rejoined += 1
    if pipe.rejoined and pipe.collapse_step < 0:
        pipe.collapse_step = max(step - mesh.look_stride, 1)
