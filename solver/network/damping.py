"""Quasi-steady friction, unsteady friction and wall creep, as constants for the engines."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from ..base import Floats, limits
from ..schema.materials import LAMINAR
from ..schema.pipe import Pipe
from ..schema.tables import Fluid

_TURBULENT_REYNOLDS = 4000
_POWERS = np.arange(5) / 4
_FIT_RATIO = 1.2  # between the usual flows of two fits, so that a drag seldom needs a new one
_ZIELKE_RATES = 26.3746, 70.85, 135.0207, 218.9202, 322.5551
_FADED = 100  # a term whose rate × time step is above this is lumped with the last term


class FrictionModel(NamedTuple):
    """The pipe, the liquid and the friction model, which together decide how a wave is damped."""

    pipe: Pipe
    fluid: Fluid
    gravity: float
    friction: str

    @property
    def follows_the_flow(self) -> bool:
        """Whether the friction factor is recomputed from the flow during a run."""
        return self.friction != "steady" and self.pipe.friction_factor is None

    @property
    def has_history(self) -> bool:
        """Whether the damping depends on the past, by unsteady friction or by creep."""
        return self.friction == "unsteady" or bool(self.pipe.creep)

    def secant(self, flow: float) -> float:
        """Head loss over flow (s/m²), with the friction factor of that flow."""
        square, linear = self.pipe.friction(flow, self.fluid, self.gravity)
        return square * abs(flow) + linear


@dataclass
class QuasiSteadyFriction:
    """Quasi-steady friction: a whole pipe's head loss over its flow q (s/m²), as a function of q.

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
    """The damping constants of one pipe, for a run that starts from the steady `flow`."""

    lining: FrictionModel
    flow: float

    def slope(self, flow: float) -> float:
        """The slope of the head loss against the flow (s/m²), as the friction factor follows it."""
        secant = self.lining.secant
        return (1.001 * secant(1.001 * flow) - 0.999 * secant(0.999 * flow)) / 0.002

    @cached_property
    def quasi_steady(self) -> QuasiSteadyFriction:
        """The fitted friction: exact at the starting flow, and within 0.5 % at other flows."""
        pipe, fluid, gravity, _ = self.lining
        flow, usual, secant = abs(self.flow), max(abs(self.flow), pipe.area), self.lining.secant
        per_reynolds = pipe.area / pipe.reynolds(pipe.area, fluid)
        low, high = LAMINAR * per_reynolds, _TURBULENT_REYNOLDS * per_reynolds
        if pipe.hazen_williams:
            low = high = 0.005 * pipe.area
        is_creeping = 0 < flow <= 1e-3 * pipe.area
        low, high = (max(limit, 1.01e-3 * pipe.area) for limit in (low, high))
        slow_flow = flow if is_creeping or 0 < flow <= low else 0.9999 * low
        slow = pipe.friction(slow_flow, fluid, gravity)
        first, last = (secant(1.0001 * limit) / (1.0001 * limit) for limit in (low, high))
        rise = (last - first) / (high - low) if high > low else 0.0

        fitted_velocity = _FIT_RATIO ** math.ceil(math.log(usual / pipe.area, _FIT_RATIO))
        fitted = _fitted_quartic(self.lining, high, fitted_velocity * pipe.area)
        if flow >= high:
            fitted = fitted * secant(flow) / (fitted @ flow**_POWERS)
        bridge = secant(flow) / flow - rise * flow if low < flow < high else first - rise * low
        return QuasiSteadyFriction(flow or usual, low, high, *slow, bridge, rise, *fitted.tolist())

    def shear(self, time_step: float) -> Floats:
        """Unsteady friction, as rows of a rate r (1/s) and a weight w (s/m²).

        The pipe's head loss gains Σ w ∫ exp(-r(t - u)) dQ(u). The terms add up to Zielke's
        weighting function if the flow is laminar, and otherwise to that of Vardy and Brown (2003).
        """
        pipe, fluid, gravity, friction = self.lining
        if friction != "unsteady":
            return np.zeros((0, 2))
        viscous_rate = 4 * fluid.viscosity / fluid.density / pipe.diameter**2
        reynolds, quickest = pipe.reynolds(self.flow, fluid), _FADED / (viscous_rate * time_step)
        is_laminar = reynolds <= LAMINAR
        terms = _zielke_terms(quickest) if is_laminar else _vardy_brown_terms(reynolds, quickest)
        return terms * (viscous_rate, 4 * viscous_rate * pipe.length / (gravity * pipe.area))

    @cached_property
    def creep(self) -> Floats:
        """Kelvin-Voigt elements: rows of a rate (1/s), and of creep strain over elastic strain."""
        elements = self.lining.pipe.creep_storage(self.lining.fluid.density)
        return np.array([(1 / time, share) for time, share in elements]).reshape(-1, 2)


damping_of = lru_cache(maxsize=2 * limits.PIPES)(Damping)


@lru_cache(maxsize=2 * limits.PIPES)
def _fitted_quartic(model: FrictionModel, least: float, usual: float) -> Floats:
    """The quartic's coefficients, fitted from the least turbulent flow to six times the usual."""
    flows = np.geomspace(1.0001 * least, 6 * max(usual, least), 14)
    terms = (flows[:, None] / usual) ** _POWERS
    secants = np.array([model.secant(flow) for flow in flows.tolist()])
    weights = np.sqrt(np.minimum(flows / usual, 0.3))
    return np.linalg.lstsq(terms * (weights / secants)[:, None], weights)[0] / usual**_POWERS


def _zielke_terms(quickest: float) -> Floats:
    """Rates and weights: Zielke's first five terms, then ever wider bands of the other terms."""
    count = max(math.ceil(math.log(math.sqrt(quickest) / 19.5384, 1.4)), 1)
    edges = 19.5384 * 1.4 ** np.arange(count + 1)
    weights = np.append(np.diff(edges)[:-1], edges[-1]) / math.pi
    rates = np.append(_ZIELKE_RATES, edges[:-1] * edges[1:])
    return np.column_stack((rates, np.append([1] * 5, weights)))


def _vardy_brown_terms(reynolds: float, quickest: float) -> Floats:
    """Rates and weights for exp(-Bτ) / 2√(πτ), where τ is the dimensionless time.

    1/√τ is written as an integral over rates that are a factor of 4 apart.
    """
    decay = reynolds ** math.log10(15.29 / reynolds**0.0567) / 12.86
    rates = decay / 16 * 4.0 ** np.arange(max(math.ceil(math.log(16 * quickest / decay, 4)), 1) + 1)
    weights = math.log(4) * np.sqrt(rates) / (2 * math.pi)
    weights[-1] *= 2
    return np.column_stack((decay + np.append(rates, rates[0] / 7), np.append(weights, weights[0])))
