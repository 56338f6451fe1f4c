"""What damps a wave besides a steady friction factor, as constants that each engine integrates."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base import limits
from ..base.arrays import Floats
from ..schema.materials import LAMINAR
from ..schema.pipe import Pipe
from ..schema.tables import Fluid

_TURBULENT = 4000
_POWERS = np.arange(5) / 4
_LADDER = 1.2  # between the usual flows of two fits, so that a drag seldom needs a new one
_ZIELKE = 26.3746, 70.85, 135.0207, 218.9202, 322.5551
_FADED = 100  # times a time step: a term that dies quicker than this is lumped with the last


class Lining(NamedTuple):
    """What decides how a pipe damps."""

    pipe: Pipe
    fluid: Fluid
    gravity: float
    friction: str

    @property
    def follows_the_flow(self) -> bool:
        return self.friction != "steady" and self.pipe.friction_factor is None

    @property
    def remembers(self) -> bool:
        return self.friction == "unsteady" or bool(self.pipe.creep)

    def secant(self, flow: float) -> float:
        """The true loss over the flow."""
        square, linear = self.pipe.friction(flow, self.fluid, self.gravity)
        return square * abs(flow) + linear


@dataclass
class Drag:
    """The loss of a whole pipe over its flow q, where its friction follows that flow.

    Up to `laminar_flow` it is low_square q + low_linear. From `turbulent_flow` it is a quartic in
    the fourth root of q, whose cubic term is Blasius's law. Between them it is (bridge + rise q) q.
    """

    usual_flow: float = 0.0
    laminar_flow: float = 0.0
    turbulent_flow: float = 0.0
    low_square: float = 0.0
    low_linear: float = 0.0
    bridge: float = 0.0
    rise: float = 0.0
    c0: float = 0.0
    c1: float = 0.0
    c2: float = 0.0
    c3: float = 0.0
    c4: float = 0.0


@dataclass(frozen=True, eq=False)
class Damping:
    """Of one pipe, in a run that starts from some flow."""

    lining: Lining
    flow: float

    def slope(self, flow: float) -> float:
        """Of the true loss, against the flow."""
        secant = self.lining.secant
        return (1.001 * secant(1.001 * flow) - 0.999 * secant(0.999 * flow)) / 0.002

    @cached_property
    def drag(self) -> Drag:
        """Exact at the starting flow, and within 0.5 % of the loss at others."""
        pipe, fluid, gravity, _ = self.lining
        flow, usual, secant = abs(self.flow), max(abs(self.flow), pipe.area), self.lining.secant
        per_reynolds = pipe.area / pipe.reynolds(pipe.area, fluid)
        low, high = LAMINAR * per_reynolds, _TURBULENT * per_reynolds
        if pipe.hazen_williams:
            low = high = 0.005 * pipe.area
        is_creeping = 0 < flow <= 1e-3 * pipe.area
        low, high = (max(limit, 1.01e-3 * pipe.area) for limit in (low, high))
        slow = pipe.friction(
            flow if is_creeping or 0 < flow <= low else 0.9999 * low, fluid, gravity
        )
        first, last = (secant(1.0001 * limit) / (1.0001 * limit) for limit in (low, high))
        rise = (last - first) / (high - low) if high > low else 0.0

        rung = _LADDER ** math.ceil(math.log(usual / pipe.area, _LADDER))
        fitted = _quartic(self.lining, high, rung * pipe.area)
        if flow >= high:
            fitted = fitted * secant(flow) / (fitted @ flow**_POWERS)
        bridge = secant(flow) / flow - rise * flow if low < flow < high else first - rise * low
        return Drag(flow or usual, low, high, *slow, bridge, rise, *fitted.tolist())

    def shear(self, time_step: float) -> Floats:
        """Rows of a rate r and a weight w. The loss of the pipe gains Σ w ∫ exp(-r(t - u)) dQ(u).

        They add up to Zielke's weighting if the flow is laminar, or else Vardy and Brown's.
        """
        pipe, fluid, gravity, friction = self.lining
        if friction != "unsteady":
            return np.zeros((0, 2))
        pace = 4 * fluid.viscosity / fluid.density / pipe.diameter**2
        reynolds, quickest = pipe.reynolds(self.flow, fluid), _FADED / (pace * time_step)
        terms = _laminar(quickest) if reynolds <= LAMINAR else _turbulent(reynolds, quickest)
        return terms * (pace, 4 * pace * pipe.length / (gravity * pipe.area))

    @cached_property
    def creep(self) -> Floats:
        """Rows of a rate, and of what the wall then stores as a share of the elastic store."""
        elements = self.lining.pipe.yielding(self.lining.fluid.density)
        return np.array([(1 / time, share) for time, share in elements]).reshape(-1, 2)


damping_of = lru_cache(maxsize=2 * limits.PIPES)(Damping)


@lru_cache(maxsize=2 * limits.PIPES)
def _quartic(lining: Lining, least: float, usual: float) -> Floats:
    """The factors of `Drag`, fitted from the least turbulent flow to six times the usual one."""
    flows = np.geomspace(1.0001 * least, 6 * max(usual, least), 14)
    terms = (flows[:, None] / usual) ** _POWERS
    secants = np.array([lining.secant(own) for own in flows.tolist()])
    weights = np.sqrt(np.minimum(flows / usual, 0.3))
    return np.linalg.lstsq(terms * (weights / secants)[:, None], weights)[0] / usual**_POWERS


def _laminar(quickest: float) -> Floats:
    """Five of Zielke's own terms, and then ever wider bands of the rest."""
    count = max(math.ceil(math.log(math.sqrt(quickest) / 19.5384, 1.4)), 1)
    edges = 19.5384 * 1.4 ** np.arange(count + 1)
    weights = np.append(np.diff(edges)[:-1], edges[-1]) / math.pi
    return np.column_stack(
        (np.append(_ZIELKE, edges[:-1] * edges[1:]), np.append([1] * 5, weights))
    )


def _turbulent(reynolds: float, quickest: float) -> Floats:
    """exp(-Bτ) / 2√(πτ), with 1/√τ as an integral over rates that are a factor of 4 apart."""
    decay = reynolds ** math.log10(15.29 / reynolds**0.0567) / 12.86
    rates = decay / 16 * 4.0 ** np.arange(max(math.ceil(math.log(16 * quickest / decay, 4)), 1) + 1)
    weights = math.log(4) * np.sqrt(rates) / (2 * math.pi)
    weights[-1] *= 2
    return np.column_stack((decay + np.append(rates, rates[0] / 7), np.append(weights, weights[0])))
