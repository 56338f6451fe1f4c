"""Each device's boundary condition, as an equation that `moc/equations.py` solves.

Q is the flow from the node into the device (m³/s), and H is the head at the node (m above datum).
For a device within the line, H is the head at its node less that at its other one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..base import Floats
from .dynamics import ValveLoad

LEAST_SPEED = 1e-6
"""A stopped pump turns this fast, where the affinity laws still have a meaning."""
SHUT_HEAD = 100.0
"""The head (m) across a shut one-way throat, for each unit of its position."""
WIDEST_GAP = 1 - 1e-6
"""The largest ratio of a jet's area to its pipe's, at which a nozzle's law is still finite."""

OfTime = Callable[[Floats], Floats]


class Law(IntEnum):
    """Tells compiled code which equation a device has."""

    HEAD, LINEAR, FLOW, ORIFICE, NOZZLE, CURVE, RELIEF = range(7)
    TANK, VESSEL, AIR_VALVE, CAVITY, IMPACT, OUTFALL = range(7, 13)


class Equation:
    law: ClassVar[Law]
    scheduled: ClassVar[str] = ""
    """The name of the one term that follows a schedule, if any does."""

    def setting_at(self, times: Floats) -> Floats:
        return getattr(self, self.scheduled)(times) if self.scheduled else np.ones_like(times)

    def shape_at(self, times: Floats) -> Floats:
        """Which of its curves holds. A fraction blends two."""
        return np.zeros_like(times)

    @cached_property
    def at_rest(self) -> tuple[float, float]:
        """The setting and the shape before anything moves."""
        start = np.zeros(1)
        return np.ravel(self.setting_at(start)).item(), np.ravel(self.shape_at(start)).item()


@dataclass(frozen=True)
class HeadEquation(Equation):
    """A reservoir: H = head(t)."""

    law, scheduled = Law.HEAD, "head"
    head: OfTime


@dataclass(frozen=True)
class LinearEquation(HeadEquation):
    """A source behind a linear resistance: H = head(t) + unit_head × Q / unit_flow."""

    law = Law.LINEAR
    unit_flow: float
    unit_head: float


@dataclass(frozen=True)
class FlowEquation(Equation):
    """An imposed flow: Q = sense × flow(t). The sense is -1 if that flow enters the node."""

    law, scheduled = Law.FLOW, "flow"
    flow: OfTime
    sense: float = 1.0


@dataclass(frozen=True)
class OrificeEquation(Equation):
    """Q = opening(t) × rated_flow × √((H - datum) / rated_head).

    Both rated values are negative for a valve that feeds its node.
    """

    law, scheduled = Law.ORIFICE, "opening"
    rated_flow: float
    rated_head: float
    datum: float = 0.0
    opening: OfTime = np.ones_like
    two_way: bool = False
    """Whether the flow reverses with the head across it. Otherwise it then stops."""


@dataclass(frozen=True)
class NozzleEquation(Equation):
    """A free jet, with its velocity of approach: Q = pipe_flow × φ × √(p / (1 - φ²)).

    Here p = (H - datum) / rated_head, and φ = area_ratio × (opening(t) - deflection × p).
    """

    law, scheduled = Law.NOZZLE, "opening"
    opening: OfTime
    pipe_flow: float
    """The flow whose velocity head in the pipe is `rated_head`."""
    rated_head: float
    datum: float
    area_ratio: float
    """The area of the full jet, over that of the pipe."""
    deflection: float = 0.0


@dataclass(frozen=True, eq=False)
class CurveEquation(Equation):
    """A curve under the affinity laws: H = datum + speed(t)² × curve(Q / (sense × speed(t)))."""

    law, scheduled = Law.CURVE, "speed"
    coefficients: Floats
    """The cubics of a `Blend`: by shape, piece, coordinate (flow, head) and power."""
    sense: float = 1.0
    """-1 if the curve's flow enters the node, as a pump's does."""
    datum: float = 0.0
    speed: OfTime = np.ones_like
    shape: OfTime = np.zeros_like
    is_throttled: bool = False
    """Whether the `speed` is an opening instead, which scales the flow and leaves the head."""

    def shape_at(self, times: Floats) -> Floats:
        return self.shape(times)


@dataclass(frozen=True)
class ReliefEquation(Equation):
    """A relief valve without mass or damping, at the lift y whose load is p = H - datum.

    Q = y × rated_flow × √(p / rated_head)
    """

    law = Law.RELIEF
    rated_flow: float
    rated_head: float
    datum: float
    load: ValveLoad


@dataclass(frozen=True)
class TankEquation(Equation):
    """H = the level of its `TankLevel` + loss × Q|Q|, with a loss (s²/m⁵) for each way."""

    law = Law.TANK
    unit_flow: float
    """The flow at a position of 1 along its characteristic."""
    inflow_loss: float = 0.0
    outflow_loss: float = 0.0
    outflow_only: bool = False


@dataclass(frozen=True)
class VesselEquation(Equation):
    """H = the head of its `GasVolume` + loss × Q|Q|, with a loss (s²/m⁵) for each way."""

    law = Law.VESSEL
    unit_flow: float
    """The flow at a position of 1 along its characteristic."""
    inflow_loss: float
    outflow_loss: float


@dataclass(frozen=True)
class AirValveEquation(Equation):
    """The air of its `AirPocket`, and what its orifices pass, fill the room that the water leaves.

    An orifice passes capacity × r^(5/7) × √(1 - r^(2/7)) of free air (m³/s), for each atmosphere
    upstream. That is isentropic flow, at a ratio r of the absolute pressures down to `CHOKING`.
    """

    law = Law.AIR_VALVE
    inflow_capacity: float
    outflow_capacity: float
    anti_slam_capacity: float = 0.0
    """It takes the place of the outflow capacity above the pocket's `switch_head`."""


@dataclass(frozen=True)
class OutfallEquation(Equation):
    """H is the level that its `Recession` has at the end of the step. Its position is Q."""

    law = Law.OUTFALL


@dataclass(frozen=True)
class CavityEquation(Equation):
    """The gas in its `VapourCavity` keeps (H - vapour head) × volume constant."""

    law = Law.CAVITY
    admittance: float
    """1/B of the pipes at its node (m²/s), which turns a flow into a head."""


@dataclass(frozen=True)
class ImpactEquation(Equation):
    """H is the force that keeps its `RigidMass` with the end, or zero once that falls behind."""

    law = Law.IMPACT


EquationWithDatum = OrificeEquation | NozzleEquation | CurveEquation | ReliefEquation
