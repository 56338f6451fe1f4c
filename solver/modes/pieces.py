"""How one pipe and one device answer a disturbance that goes as exp(st).

Through a pipe of impedance B and travel time τ it is carried by

    h' = cosh γ h + Bτ (s + r) (sinh γ / γ) q        γ = τ √(s (s + r))
    q' = cosh γ q + (τ s / B) (sinh γ / γ) h         r = 2R|Q| / Bτ

Unsteady friction multiplies the s beside r, and creep the other, by 1 + Σ weight / (s + rate).
"""

import cmath
from dataclasses import dataclass

from ..base.arrays import Floats
from ..base.compiled import compiled

DISTRIBUTED, HIGH_FREQUENCY, LUMPED = 0, 1, 2
"""How friction acts. At high frequencies it only attenuates each crossing, by exp(-rτ/2)."""


@dataclass
class Link:
    """From a node to its parent: a pipe, or with a negative `pipe`, the devices between them."""

    node: int
    parent: int
    pipe: int
    travel_time: float
    impedance: float
    outlet_is_node: bool
    first_term: int = 0
    first_creep: int = 0
    last_term: int = 0
    """Its rows of rates and weights: of unsteady friction, over its inertia, and then of creep."""
    fading: float = 0.0
    """What those take from a crossing at the highest frequency searched, as an exponent."""


@dataclass
class Seat:
    """Where a device sits: at a node, or in the link from that node."""

    node: int
    in_line: bool


@compiled
def respond(response: Floats, s: complex) -> tuple[complex, complex]:
    flow = head = 0j
    for power in range(response.shape[1] - 1, -1, -1):
        flow, head = flow * s + response[0, power], head * s + response[1, power]
    return flow, head


@compiled
def carry(
    link: Link,
    terms: Floats,
    resistance: float,
    friction: int,
    s: complex,
    flow: complex,
    head: complex,
) -> tuple[complex, complex]:
    """Through a pipe, less a factor exp(τs) that would overflow and has no zero."""
    delay, loss = link.travel_time * s, resistance / link.impedance
    if friction == DISTRIBUTED:
        inertia, elasticity = delay + loss, delay
        for row in range(link.first_term, link.first_creep):
            inertia += delay * terms[row, 1] / (s + terms[row, 0] + 1e-100)
        for row in range(link.first_creep, link.last_term):
            elasticity += delay * terms[row, 1] / (s + terms[row, 0] + 1e-100)
    else:
        inertia = elasticity = delay + (loss / 2 + link.fading if friction == HIGH_FREQUENCY else 0)
    spread = cmath.sqrt(inertia * elasticity)
    rising, falling = cmath.exp(spread - delay), cmath.exp(-spread - delay)
    even = (rising + falling) / 2
    odd = (rising - falling) / (2 * spread) if abs(spread) > 1e-5 else even
    if friction == LUMPED and link.outlet_is_node:
        head += resistance * flow
    flow, head = (
        even * flow + elasticity * odd * head / link.impedance,
        even * head + inertia * odd * flow * link.impedance,
    )
    if friction == LUMPED and not link.outlet_is_node:
        head += resistance * flow
    return flow, head
