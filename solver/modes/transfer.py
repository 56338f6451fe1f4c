"""The transfer functions of one pipe and of one device, for a disturbance that goes as exp(st).

A pipe of impedance B (s/m²), travel time τ (s) and head loss R Q² carries a small head h and flow q
from one end to the other by the transmission line's equations, as recalled:

    h' = cosh γ h + Bτ (s + r) (sinh γ / γ) q        γ = τ √(s (s + r))
    q' = cosh γ q + (τ s / B) (sinh γ / γ) h         r = 2R|Q| / Bτ

Unsteady friction multiplies the s beside r, and creep the other, by 1 + Σ weight / (s + rate).
"""

import cmath
from dataclasses import dataclass

from ..base import Floats
from ..base.compiled import compiled

DISTRIBUTED, HIGH_FREQUENCY, LUMPED = 0, 1, 2
"""How friction acts. At high frequencies it only attenuates each crossing, by exp(-rτ/2)."""


@dataclass
class TreeBranch:
    """The join from a node to its parent: a pipe, or if `pipe` is negative, in-line devices."""

    node: int
    parent: int
    pipe: int
    travel_time: float
    impedance: float
    outlet_is_node: bool
    first_term: int = 0
    first_creep: int = 0
    last_term: int = 0
    """The bounds of the pipe's rows of rates and weights.

    First come those of unsteady friction, divided by the inertia, and then those of creep.
    """
    attenuation: float = 0.0
    """The exponent by which those terms damp one crossing, at the highest frequency searched."""


@dataclass
class DeviceNode:
    """Where a device sits: at a node, or in the line between that node and its parent."""

    node: int
    in_line: bool


@compiled
def device_response(response: Floats, s: complex) -> tuple[complex, complex]:
    """A device's small flow and head at `s`, from their polynomials in rising powers."""
    flow = head = 0j
    for power in range(response.shape[1] - 1, -1, -1):
        flow, head = flow * s + response[0, power], head * s + response[1, power]
    return flow, head


@compiled
def sensed_response(response: Floats, s: complex) -> complex:
    """The flow, over the same denominator, that a device adds for the head which it senses."""
    flow = 0j
    for power in range(response.shape[1] - 1, -1, -1):
        flow = flow * s + response[2, power]
    return flow


@compiled
def through_pipe(
    link: TreeBranch,
    terms: Floats,
    resistance: float,
    friction: int,
    s: complex,
    flow: complex,
    head: complex,
) -> tuple[complex, complex]:
    """Carry a flow and a head through a pipe, less a factor exp(τs) that would overflow."""
    delay, loss = link.travel_time * s, resistance / link.impedance
    if friction == DISTRIBUTED:
        inertia, elasticity = delay + loss, delay
        for row in range(link.first_term, link.first_creep):
            inertia += delay * terms[row, 1] / (s + terms[row, 0] + 1e-100)
        for row in range(link.first_creep, link.last_term):
            elasticity += delay * terms[row, 1] / (s + terms[row, 0] + 1e-100)
    else:
        inertia = elasticity = delay + (
            loss / 2 + link.attenuation if friction == HIGH_FREQUENCY else 0
        )
    gamma = cmath.sqrt(inertia * elasticity)
    rising, falling = cmath.exp(gamma - delay), cmath.exp(-gamma - delay)
    even = (rising + falling) / 2
    odd = (rising - falling) / (2 * gamma) if abs(gamma) > 1e-5 else even
    if friction == LUMPED and link.outlet_is_node:
        head += resistance * flow
    flow, head = (
        even * flow + elasticity * odd * head / link.impedance,
        even * head + inertia * odd * flow * link.impedance,
    )
    if friction == LUMPED and not link.outlet_is_node:
        head += resistance * flow
    return flow, head
