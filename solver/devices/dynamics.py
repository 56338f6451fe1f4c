"""The laws by which a device's state changes in time. Each engine integrates them in its own way.

Each law names one state variable, which a run records. Throughout, Q is the flow from the node into
the device (m³/s), and H is the head at the node (m above datum).
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Annotated, Any, ClassVar, Self

import numpy as np

from ..base import Floats
from ..curves.characteristic import Characteristic
from ..schema.pump_quadrants import TORQUES

REJOINED = 1.0
"""How far (m) the head must rise past `Network.near_vapour` for a cavity to count as collapsed."""
CUSHION = 0.25
"""While free gas shrinks by ΔV in a step, the head stands above its own by this × ΔH × ΔV / V.

ΔH is the head that stops the flow into it. A cavity thus closes over some steps, and not in one."""
ZONE_SHARE, ZONE_REACHES = 0.04, 3
"""Cavities make a zone if they span this share of the line's length, and so many reaches."""
BRAKING_HEAD, EMPTYING_STEPS = 0.1, 20
"""The last water to leave a draining leg is stopped gently: by this head (m) on each reach of it,
and at the very end over this many time steps."""
CHOKING = 0.5283
"""The ratio of pressures below which air passes an orifice no faster: (2 / 2.4)^3.5."""
SLOWEST_RUNNER = 0.2
"""A load of constant power would stop a runner at once. The run holds it at this speed instead."""
POCKET_SPAN = 2.0**24
"""The free air, over the time step (m³/s), by which two shapes of an air valve's curve differ."""
_CURVE_POINTS = 48


class StateKind(IntEnum):
    """Tells compiled code which law a device follows."""

    NONE, TANK, GAS, CAVITY, POCKET, LIFT, PUMP, MASS, PILOT, TURBINE, OUTFALL = range(11)


@dataclass(frozen=True, eq=False)
class MakersCurve:
    """Straight lines between points of rising x. Past both ends y is held."""

    x: Annotated[Floats, _CURVE_POINTS]
    y: Annotated[Floats, _CURVE_POINTS]
    is_given: bool = True

    @classmethod
    def through(cls, points: Floats) -> "MakersCurve":
        """Thin or pad rows of x and y to the fixed size that compiled code takes."""
        if len(points) > _CURVE_POINTS:
            points = points[np.linspace(0, len(points) - 1, _CURVE_POINTS).round().astype(int)]
        x, y = np.pad(points, ((0, _CURVE_POINTS - len(points)), (0, 0)), mode="edge").T
        return cls(x, y)


NO_CURVE = MakersCurve(np.zeros(_CURVE_POINTS), np.zeros(_CURVE_POINTS), is_given=False)


class StateLaw:
    kind: ClassVar[StateKind]
    variable: ClassVar[str]

    def delayed(self, by: float) -> Self:
        """The law with its events put off by some time (s), which may be infinite."""
        return self


@dataclass(frozen=True)
class TankLevel(StateLaw):
    """An open tank, whose state is its level z (m above datum): area × dz/dt = Q."""

    kind, variable = StateKind.TANK, "level"
    area: float
    """The area of the water's surface (m²)."""


@dataclass(frozen=True)
class GasVolume(StateLaw):
    """An air vessel, whose state is the volume V (m³) of a polytropic gas.

    (gas head - vacuum_head) × V^exponent = gas_constant, and dV/dt = -Q.
    """

    kind, variable = StateKind.GAS, "volume"
    vacuum_head: float
    """The head (m above datum) at which the gas's absolute pressure would be zero."""
    gas_constant: float
    exponent: float
    shell_volume: float = np.inf
    """A bladder that has swollen to this volume (m³) lets no more water out."""


@dataclass(frozen=True)
class VapourCavity(StateLaw):
    """A cavity at a node, whose state is its volume V (m³): dV/dt = -Q.

    The construction holds H at the vapour head. The MOC keeps a trace of gas in the cavity, for
    which (H - vapour_head) × V is constant.
    """

    kind, variable = StateKind.CAVITY, "volume"
    vapour_head: float


@dataclass(frozen=True)
class AirPocket(StateLaw):
    """Isothermal air under an air valve, whose state is its volume V (m³): dV/dt = -Q.

    (H - vacuum_head) × V = atmospheric_head × the free air that the valve has let in.
    """

    kind, variable = StateKind.POCKET, "volume"
    vacuum_head: float
    atmospheric_head: float
    capacity_curve: MakersCurve = NO_CURVE
    """The factor on the orifices' capacity, against the absolute pressure in atmospheres."""
    switch_head: float = np.inf
    """After a step that ends above this head (m above datum), air leaves by the anti-slam stage."""


@dataclass(frozen=True)
class Recession(StateLaw):
    """The water behind an outfall, whose state is the volume V (m³) of air below the crest.

    dV/dt = -Q, until V is nil and the water spills. H = crest - min(V, riser_volume) / area. The
    air for which the riser has no room goes on into the pipes.
    """

    kind, variable = StateKind.OUTFALL, "volume"
    crest: float
    area: float
    riser_volume: float


@dataclass(frozen=True)
class ValveLoad:
    """The pressure head (m) that holds a relief valve's disc at a lift y, from 0 to 1.

    load = preload + stiffness × y / (1 - compression × y)
    """

    preload: float
    stiffness: float
    compression: float
    """The share of an air spring's volume that the full lift takes. Zero for any other load."""


@dataclass(frozen=True)
class ValveLift(StateLaw):
    """A relief valve's disc, whose state is its lift y, from 0 to 1.

    inertia × d²y/dt² + damping × dy/dt = H - elevation - load(y), in m s² and m s.
    """

    kind, variable = StateKind.LIFT, "opening"
    elevation: float
    load: ValveLoad
    inertia: float
    damping: float
    rated_flow: float
    """The flow (m³/s) at full lift, under the head that just holds it there."""


@dataclass(frozen=True, eq=False)
class PumpRundown(StateLaw):
    """A pump that trips, whose state is its speed α, as a fraction of the rated one.

    From `trip_time` on, rundown_time × dα/dt = -β, where β is the fraction of the rated torque.
    From `restart_time` the speed goes evenly to `full_speed`, which it reaches `run_up_time` later.
    """

    kind, variable = StateKind.PUMP, "speed"
    rundown_time: float
    """I ω² / P at the rated point (s)."""
    rated_flow: float
    torques: Annotated[Floats, TORQUES]
    """Suter's β / (α² + v²), by atan2(v, α) from -π to π, with v = -Q / rated_flow."""
    reverses: bool
    """Whether it may turn backwards, on the second shape of its characteristic."""
    trip_time: float
    restart_time: float = np.inf
    run_up_time: float = 0.0
    full_speed: float = 1.0

    def delayed(self, by: float) -> Self:
        return replace(self, trip_time=self.trip_time + by, restart_time=self.restart_time + by)


@dataclass(frozen=True)
class TurbineRunner(StateLaw):
    """A turbine that loses its load, whose state is its speed α, as a fraction of the rated one.

    From `rejection_time` on, starting_time × dα/dt = α² × the torque at the rated speed.
    """

    kind, variable = StateKind.TURBINE, "speed"
    starting_time: float
    """The mechanical starting time, I ω² / P (s)."""
    rejection_time: float
    gate_count: int
    """The characteristic has a shape for each gate opening, and then as many again that hold the
    torque in place of the head."""

    def delayed(self, by: float) -> Self:
        return replace(self, rejection_time=self.rejection_time + by)


@dataclass
class Pilot(StateLaw):
    """A reducing valve's pilot, whose state is the valve's opening τ, from 0 to 1.

    stroke_time × dτ/dt = (set_head - H) / band, but never more than 1 either way.
    """

    kind, variable = StateKind.PILOT, "opening"
    set_head: float
    """A control moves it out of reach, when the pilot fails."""
    band: float
    """The error in head (m) at which the valve travels at full speed."""
    stroke_time: float
    rated_flow: float
    """What the fully open valve feeds its node (m³/s), at its rated loss of head."""


@dataclass(frozen=True)
class RigidMass(StateLaw):
    """A rigid mass (kg) that strikes a bar, whose state is its velocity v (m/s).

    mass × dv/dt = -H, where H is the force (N), which acts only while there is no gap.
    """

    kind, variable = StateKind.MASS, "velocity"
    mass: float


@dataclass(frozen=True)
class CheckValveClosure:
    """A check valve that lags behind the flow. While open, it has its second shape.

    It slams at some reverse flow, or closes over some time. A valve that was only partly open
    does so at that share of the flow, or of the time.
    """

    opening_flow: float
    """The forward flow (m³/s) that opens it fully."""
    slam_flow: float = 0.0
    """The reverse flow (m³/s) at which it slams, unless it has a `slam_curve`."""
    slam_curve: MakersCurve = NO_CURVE
    """The reverse flow at closure, against the deceleration of the flow (m³/s²)."""
    closing_time: float = 0.0
    """The time (s) in which reverse flow takes its opening τ evenly from 1 to 0."""
    seat_loss: float = 0.0
    """While it closes so, it loses seat_loss × (1/τ - 1)² × Q² of head (s²/m⁵)."""


@dataclass(frozen=True)
class Threshold:
    """A trigger fires once, when sign × (H - head) first exceeds zero at the node it senses."""

    head: float
    sign: int


class Actuator(IntEnum):
    """Tells compiled code what a control moves, and what the command that is scheduled for it is.

    For a pump's SPEED or a valve's OPENING, the command is the highest setting. For a turbine's
    GATE it is the load, over `ControlLaw.power`. So it is for the LOAD of a turbine with no
    governor, but NaN while the grid holds the speed. For a PILOT it is the set head.
    """

    SPEED, OPENING, GATE, LOAD, PILOT = range(5)


@dataclass(frozen=True)
class ControlLaw:
    """A proportional and integral control of a setting u, which starts at u₀ = `setting`.

        u = r + gain × (e - droop × (u - u₀))        reset_time × dr/dt = u - r

    u keeps within its rates (1/s) and its stops. The reset r follows the u that results, so it
    cannot wind up. A regulator's error e is set_head - H, behind a first-order `lag` (s). A
    governor's is 1 - α, for the speed α of a `TurbineRunner`, whose load takes the torque load / α.
    """

    actuator: int
    setting: float = 0.0
    least: float = 0.0
    most: float = np.inf
    gain: float = 0.0
    reset_time: float = np.inf
    rising_rate: float = np.inf
    falling_rate: float = np.inf
    lag: float = 0.0
    set_head: float = 0.0
    droop: float = 0.0
    power: float = 0.0
    """A turbine's power at the start, over its rated power."""


@dataclass
class DeviceLaws:
    """A row of the engines' `sparse_table`, in which a device fills the fields of its own laws."""

    tank: TankLevel
    gas: GasVolume
    pocket: AirPocket
    recession: Recession
    lift: ValveLift
    pump: PumpRundown
    turbine: TurbineRunner
    pilot: Pilot
    striker: RigidMass
    closure: CheckValveClosure


@dataclass(frozen=True, eq=False)
class Dynamics:
    """How a device's state changes in a run, and where it starts."""

    law: StateLaw | None = None
    initial_state: float = 0.0
    characteristic: Characteristic | None = None
    """The curve that the state moves about the plane, if not the one that holds at rest."""
    position: float = 0.0
    """Where the run starts on that curve."""
    time_constant: float = np.inf
    """The time (s) of the quickest change that the time step must resolve."""
    closure: CheckValveClosure | None = None

    @property
    def kind(self) -> StateKind:
        return self.law.kind if self.law else StateKind.NONE

    @property
    def named_state(self) -> dict[str, Any]:
        """The initial state, under the name that its law gives the variable."""
        return {self.law.variable: self.initial_state} if self.law else {}


STATIC = Dynamics()
