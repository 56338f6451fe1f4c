import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np

from ..base import units
from ..base.arrays import Floats
from ..base.errors import CaseError
from ..curves.characteristic import Characteristic, Motion, spreading, square_law
from ..schema.fields import Choice, Head, Quantity, Site
from .base import Cure, Device, Duty, Reading, Record, Remark, Starter
from .dynamics import STATIC, Constants, Dynamics, Memory
from .equation import Equation, Law

_Millimetres = Annotated[float | None, Quantity(units.LENGTH, "positive", usual="mm")]


class ReliefValve(Device):
    """Lifts from the set head on: Q = lift × rated flow × √(p / full head)."""

    is_protection = True

    kind: str = "relief_valve"
    set_head: Annotated[float, Head(sign="positive")]
    """The pressure head at which it starts to lift."""
    full_head: Annotated[float, Head(sign="positive")]
    """That at which it is fully open. A weight needs no more than the set head."""
    rated_flow: Annotated[float, Quantity(units.FLOW, "positive", usual="L/s")]
    """What it passes when fully open under the full head."""
    loading: Annotated[str, Choice(("spring", "weight", "air_spring"))] = "spring"
    """With the lift, a spring's load rises evenly, air's by Boyle's law, a weight's not at all."""
    stroke: _Millimetres = None
    """The full lift. A weight or a mass needs it."""
    mass: Annotated[float | None, Quantity(units.MASS, "positive")] = None
    """Of what moves, besides a weight. If empty, the lift follows the pressure at once."""
    seat_diameter: _Millimetres = None
    """On which the pressure acts. A mass needs it."""
    damping_time: Annotated[float, Quantity(units.TIME, "not negative")] = 0.0
    """The time for a full stroke against its dashpot alone, under twice the set head."""

    @property
    def size_key(self) -> str:
        return "rated_flow"

    @property
    def reading(self) -> Reading:
        return Reading("lift", units.RATIO)

    @property
    def cure(self) -> Cure | None:
        has_inertia = self.mass or self.loading == "weight"
        return Cure("damping_time", self.damping_time or 0.01) if has_inertia else None

    def check(self, site: Site) -> None:
        if self.full_head < self.set_head:
            raise CaseError("it must be at least the set head. Raise it.", ("full_head",))
        needed = {"stroke": self.mass or self.loading == "weight", "seat_diameter": self.mass}
        for key, is_needed in needed.items():
            if is_needed and getattr(self, key) is None:
                raise CaseError(
                    "it is missing, and the valve's inertia depends on it. Give it.", (key,)
                )

    def swing_time(self, inertance: float, flow: float, static: float, running: float) -> float:
        return inertance * flow / (self.set_head - static) if self.set_head > static else 0.0

    @classmethod
    def starter(cls, duty: Duty) -> Starter:
        lifts = units.rounded(1.2 * duty.pressure_head, 2)
        return {"set_head": lifts, "full_head": 1.1 * lifts, "rated_flow": duty.line_flow}

    def characteristic(self, site: Site) -> Characteristic:
        """Positions from 0 to 1 are the lift. Below, it is shut; above, fully open."""
        load = self._constants(site)

        def trace(positions: Floats, _: float) -> tuple[Floats, Floats]:
            lift = positions.clip(0, 1)
            beyond = np.where(
                positions > 1, np.maximum(positions, 1) ** 2 - 1, np.minimum(positions, 0)
            )
            pressure = (
                load.preload
                + load.stiffness * lift / (1 - load.squeeze * lift)
                + beyond * self.full_head
            )
            return lift * self.rated_flow * np.sqrt(pressure.clip(0) / self.full_head), pressure

        def knots(spacing: float) -> Floats:
            return np.concatenate(
                ([-1], np.linspace(0, 1, int(1 / spacing)), 1 + spreading(spacing)[1:])
            )

        return Characteristic(trace, knots, lambda _: Motion(head_shift=site.elevation))

    def dynamics(self, site: Site, draw: float, head: float) -> Dynamics:
        constants, pressure = self._constants(site), head - site.elevation
        if not constants.memory:
            return replace(STATIC, constants=constants)
        seat = square_law(
            self.full_head, lambda _: Motion(head_shift=site.elevation), two_way=False
        )
        root = math.sqrt(pressure / self.full_head) if pressure > 0 else pressure / self.full_head
        stiffness = constants.stiffness + site.impedance * self.rated_flow
        quickest = max(math.sqrt(constants.inertia / stiffness), constants.damping / stiffness)
        lift = draw / (self.rated_flow * root) if root > 0 else 0.0
        return Dynamics(constants, lift, seat, root, time_constant=quickest)

    def equation(self, site: Site) -> Equation:
        law = Law.OUTFALL if self._constants(site).memory else Law.RELIEF
        return Equation(law, flow=self.rated_flow, head=self.full_head, datum=site.elevation)

    def response(self, site: Site, draw: float, head: float) -> Floats | None:
        """Part open, the valve is an oscillator: dQ = (Q/2p + (Q/lift) / (Is² + cs + k)) dH."""
        moving = self.dynamics(site, draw, head)
        load, lift = moving.constants, moving.reading
        if not load.memory or not 1e-9 < lift < 1 - 1e-9:
            return None
        spring = np.array(
            [load.stiffness / (1 - load.squeeze * lift) ** 2, load.damping, load.inertia]
        )
        return np.array(
            [spring * draw / (2 * (head - site.elevation)) + (draw / lift, 0, 0), spring]
        )

    def readings(self, site: Site, kept: Floats, draws: Floats, heads: Floats) -> Floats:
        if self._constants(site).memory:
            return kept
        full = self.rated_flow * np.sqrt(
            (heads - site.elevation).clip(self.set_head) / self.full_head
        )
        return (draws / full).clip(0, 1)

    def figures(self, record: Record) -> dict[str, float]:
        is_open = record.readings > 1e-6
        closings = record.times[1:][is_open[:-1] & ~is_open[1:]]
        quick = closings[2:] - closings[:-2] < max(1, 1.01 * record.round_trip)
        lost = float(np.trapezoid(record.draws, record.times))
        return super().figures(record) | {
            "water_lost": lost,
            "closings": len(closings),
            "chatters": bool(quick.any()),
        }

    def remarks(self, record: Record) -> Iterator[Remark]:
        if (figures := self.figures(record))["chatters"]:
            yield Remark(
                "chatter",
                f'"{self.name}" chatters: it strikes its seat {figures["closings"]} times. '
                "Give it a dashpot, or choose a smaller valve.",
            )

    def _constants(self, site: Site) -> Constants:
        rise = 0.0 if self.loading == "weight" else self.full_head - self.set_head
        squeeze = rise / (self.full_head + site.atmosphere) if self.loading == "air_spring" else 0.0
        column = self.set_head if self.loading == "weight" else 0.0  # of liquid that is as heavy
        if self.mass and self.seat_diameter:
            column += self.mass * site.gravity / (site.weight * math.pi * self.seat_diameter**2 / 4)
        inertia = column * (self.stroke or 0) / site.gravity
        damping = self.set_head * self.damping_time
        return Constants(
            Memory.LIFT if inertia or damping else Memory.NONE,
            datum=site.elevation,
            inertia=inertia,
            damping=damping,
            preload=self.set_head,
            stiffness=rise * (1 - squeeze),
            squeeze=squeeze,
            rated_flow=self.rated_flow,
        )
