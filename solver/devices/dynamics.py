"""What a device remembers from one instant to the next, as a law that each engine integrates."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from ..base.arrays import Floats
from ..curves.characteristic import Characteristic
from ..schema.rotor import TORQUES


class Memory(IntEnum):
    """Each has one *reading*. Q is the flow drawn, and p the head above `datum`."""

    NONE = 0
    LEVEL = 1
    """area × d(level)/dt = Q"""
    GAS = 2
    """p × volume^exponent = gas, and d(volume)/dt = -Q. Past its `shell`, Q is never negative."""
    CAVITY = 3
    """The same for a trace of gas in vapour. At a node, the construction neglects the gas."""
    POCKET = 4
    """Isothermal air that comes and goes through orifices, and d(volume)/dt = -Q"""
    LIFT = 5
    """inertia × lift'' + damping × lift' = p - load(lift), between 0 and 1"""
    SPEED = 6
    """inertia × d(speed)/dt = -torque(speed, Q), from `trip_time` on. From `restart_time` the speed
    goes evenly to `full_speed`, which it reaches `run_up` later"""
    MOMENTUM = 7
    """inertia × d(velocity)/dt = -H, where H > 0 only while there is no gap to the end"""
    PILOT = 8
    """inertia × d(opening)/dt = -p / stiffness, but never more than 1 either way"""
    RUNNER = 9
    """inertia × d(speed)/dt = speed² torque, from `trip_time` on. The torque stands in place of
    the head, on the shape that lies `gates` past the present one"""


@dataclass
class Constants:
    memory: int = Memory.NONE
    datum: float = 0.0
    area: float = 0.0
    gas: float = 0.0
    exponent: float = 1.0
    shell: float = np.inf
    atmosphere: float = 0.0
    """Its pressure, as a head."""
    inertia: float = 0.0
    damping: float = 0.0
    preload: float = 0.0
    stiffness: float = 0.0
    squeeze: float = 0.0
    """load = preload + stiffness × lift / (1 - squeeze × lift)"""
    rated_flow: float = 0.0
    trip_time: float = 0.0
    restart_time: float = np.inf
    run_up: float = 0.0
    full_speed: float = 1.0
    opening_flow: float = 0.0
    """The forward flow that fully opens a check valve that lags. While open, it has its second
    shape. Opened by less, it shuts at that share of its `slam_flow` or its `closing_time`."""
    slam_flow: float = 0.0
    """The reverse flow at which it shuts. A `chart` multiplies it, by the flow's rate of fall."""
    closing_time: float = 0.0
    """Or in reverse flow its opening τ falls evenly, and it loses seat × (1/τ - 1)² Q²."""
    seat: float = 0.0
    has_chart: bool = False
    gates: int = 0


CHART_ROWS = 48
_NO_TORQUES, _NO_CHART = np.zeros(TORQUES), np.zeros((CHART_ROWS, 2))


def chart_of(points: Floats) -> Floats:
    """Rows of rising x and y in the size that the engines take, which hold y past both ends."""
    if len(points) > CHART_ROWS:
        points = points[np.linspace(0, len(points) - 1, CHART_ROWS).round().astype(int)]
    return np.pad(points, ((0, CHART_ROWS - len(points)), (0, 0)), mode="edge")


@dataclass(frozen=True, eq=False)
class Dynamics:
    constants: Constants
    reading: float = 0.0
    """At the start."""
    characteristic: Characteristic | None = None
    """The curve that the memory moves about, if not the one that holds at rest."""
    position: float = 0.0
    """On that curve, at the start."""
    torques: Floats = field(default_factory=lambda: _NO_TORQUES)
    """Torque over (speed² + v²), by atan2(v, speed) from -π to π, with v = Q / rated_flow."""
    reverses: bool = False
    """Whether it may turn backwards, on its second shape."""
    time_constant: float = np.inf
    """The quickest change that a time step must resolve."""
    chart: Floats = field(default_factory=lambda: _NO_CHART)
    """A maker's curve, from `chart_of`. An air valve's multiplies its capacity, by the pressure."""

    @property
    def remembers(self) -> bool:
        return bool(self.constants.memory or self.constants.opening_flow)


STATIC = Dynamics(Constants())

FREE_GAS = 1e-7
"""The fraction of a liquid's volume that is gas, at atmospheric pressure."""
NEAR_VAPOUR = 0.05
"""The head above vapour pressure that counts as reaching it: free gas keeps a little."""
REJOINED = 1.0
"""The head above vapour pressure at which a cavity counts as having collapsed."""

BRAKING_HEAD, EMPTYING_STEPS = 0.1, 20
"""The last of the water that leaves a draining leg is stopped gently: by that head (m) on each
step's length of it, and at the very end over so many time steps."""

# An isentropic orifice passes most where the pressure behind it has fallen to this fraction.
CHOKING = 0.5283
