"""The discrete gas cavity model, with all the weight on the new instant.

A trace of gas at each grid point keeps (H - vapour head) × volume constant, while its volume grows
by the flow out less the flow in, over the two steps since that point was last reached.
"""

import math

from ..base.arrays import Floats
from ..base.compiled import compiled
from .mesh import Mesh, Pipe

_PARTED = 0.05  # the head above vapour pressure below which a cavity counts as open
_SMOOTHING = 0.02


@compiled
def sweep_with_gas(mesh: Mesh, pipe: Pipe, step: int) -> None:
    """Advance the inner grid points of a pipe in place."""
    swelling, volumes = 4 * mesh.time_step * pipe.admittance, mesh.cavities[step & 1]
    next_plus = mesh.plus[pipe.first]
    for point in range(pipe.first + 1, pipe.last):
        plus, minus, next_plus = next_plus, mesh.minus[point + 1], mesh.plus[point]
        at_vapour = volumes[point] + swelling * (mesh.floors[point] - (plus + minus) / 2)
        larger = (math.sqrt(at_vapour**2 + 4 * swelling * pipe.gas) + abs(at_vapour)) / 2
        volumes[point] = larger if at_vapour > 0 else swelling * pipe.gas / larger
        mesh.heads[point] = mesh.floors[point] + pipe.gas / volumes[point]
        twice = 2 * mesh.heads[point]
        outflow, inflow = twice - 2 * minus, 2 * plus - twice  # each times 2B
        mesh.plus[point] = twice - minus - (pipe.friction * abs(outflow) + pipe.viscous) * outflow
        mesh.minus[point] = twice - plus + (pipe.friction * abs(inflow) + pipe.viscous) * inflow
        mesh.highest[point] = max(mesh.highest[point], twice)
        mesh.lowest[point] = min(mesh.lowest[point], twice)


@compiled
def smooth_if_parted(mesh: Mesh, pipe: Pipe) -> None:
    for point in range(pipe.first, pipe.last + 1):
        pipe.has_parted |= mesh.heads[point] - mesh.floors[point] < _PARTED
    if pipe.has_parted:
        smooth(mesh.plus[pipe.first : pipe.last])
        smooth(mesh.minus[pipe.first + 1 : pipe.last + 1])


@compiled
def smooth(waves: Floats) -> None:
    """Cavities that collapse one grid point at a time make spikes that no real pipe shows.

    A little diffusion takes them out. It vanishes as the grid is refined.
    """
    before = waves[0]
    for point in range(1, len(waves) - 1):
        here = waves[point]
        waves[point] += _SMOOTHING * (before - 2 * here + waves[point + 1])
        before = here
