"""Michaud's relief valves (1878): a spring, a weight or air as the load, and formulas IV to VI.

h is the static pressure head at the valve, and a *surcharge* is a head above that. Both are gauge.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..base.units import VOLUME
from ..devices.relief_valve import ReliefValve
from .balance import balance
from .comparison_runs import Subject
from .formula import Formula, constant
from .protected_main import Column, ProtectedMain

_DISCHARGE = 0.85  # Michaud's coefficient for the gap under a disc
_THROAT, _CENTRE = 11 / 13, 9 / 13  # diameters of the Lausanne valve, over that of its seat
_LIFTS = 0.02, 0.09  # over the same: from half to twice the lift of his calculation


def piston_ratio(static: float, surcharge: float) -> float:
    """Formula IV, D²/d² = 1 + h/H: the piston that lifts a valve of diameter d at a surcharge H.

    Air at the static pressure stands behind the piston. Friction and weight are left out.

    >>> piston_ratio(140, 20)
    8.0
    """
    return 1 + static / surcharge


def air_spring_surcharge(static: float, surcharge: float, compression: float) -> float:
    """Formula V, H' = H + δ(H + h), once that air has lost δ times the volume that it keeps.

    It applies Boyle's law to the gauge pressure, so h must be well above an atmosphere.

    >>> round(air_spring_surcharge(140, 15, 1 / 77))
    17
    """
    return surcharge + compression * (surcharge + static)


def water_lost(column: Column, surcharge: float) -> float:
    """Formula VI, mV² / 2(H + loss/2): what a rigid column spills against a constant surcharge H.

    >>> water_lost(Column(vis_viva=6, static=150, loss=2), 14)
    0.2
    """
    return column.vis_viva / (2 * (surcharge + column.loss / 2))


@dataclass(frozen=True)
class Disc:
    """A plain valve of the proportions of Michaud's figure 6. Forces are over the liquid's weight.

    The water speeds up on its way out, and so presses on the disc with less than the pipe's head.
    """

    seat: float
    """Its diameter."""
    set_head: float
    stiffness: float = 0.0
    """The head that its spring adds for a unit of lift. A weight adds none."""
    gravity: float = 9.81

    @property
    def area(self) -> float:
        return math.pi * self.seat**2 / 4

    def lift(self, head: float, flow: float) -> float:
        """Q / (0.85 πd √(2gp))"""
        return flow / (_DISCHARGE * math.pi * self.seat * math.sqrt(2 * self.gravity * head))

    def load(self, lift: float) -> float:
        return self.area * (self.set_head + self.stiffness * lift)

    def thrust(self, head: float, flow: float) -> float:
        """The mean pressures on the centre and on the rim, and two turns of the stream by 45°.

        The velocity doubles from the throat to the edge of the centre, and ends as a free jet.
        """
        throat = flow / (self.area * _THROAT**2)
        edge, jet = 2 * throat, math.sqrt(2 * self.gravity * head)
        at_throat, at_edge = (head - speed**2 / (2 * self.gravity) for speed in (throat, edge))
        pressing = _CENTRE**2 * (at_throat + at_edge) / 2 + (1 - _CENTRE**2) * at_edge / 2
        turn = math.cos(math.pi / 4)
        turning = (throat + edge) / 2 * (1 - turn) + (edge + jet) / 2 * turn
        return self.area * pressing + flow / self.gravity * turning

    def head_to_pass(self, flow: float) -> float:
        """The pressure head at which thrust and load balance. It needs a lift near his own."""
        return balance(
            lambda head: self.thrust(head, flow) - self.load(self.lift(head, flow)), self.set_head
        )


def formulas(subject: Subject) -> Iterator[Formula]:
    main = subject.protected
    if not main or not isinstance(valve := main.guard.device, ReliefValve):
        return
    static, surcharge = main.static_head, valve.set_head - main.static_head
    if static <= 0 or surcharge <= 0 or not main.stops or not main.is_sudden:
        return
    if valve.loading == "air_spring":
        ratio = piston_ratio(static, surcharge)
        yield constant("michaud_iv", "IV, piston over valve area", "D²/d² = 1 + h/H", ratio)
    reached = subject.result.runs[0].devices[valve.name]
    if reached["max_lift"] <= 1e-6:
        return
    highest = subject.rise(main.node) - main.column.loss
    yield _surcharge(main, valve, highest)
    if head := _plain_disc_head(main, valve):
        yield Formula(
            "michaud_disc",
            "Plain disc, surcharge",
            "the stream's thrust equals the load",
            head - static,
            highest,
            note="For a disc like Michaud's, under which the pressure falls as the water speeds "
            "up. The run knows nothing of that: take the full head from the maker's test.",
        )
    yield Formula(
        "michaud_vi",
        "VI, water lost",
        "mV² / 2(H + loss/2), with H the set surcharge",
        water_lost(main.column, surcharge),
        reached["water_lost"],
        VOLUME,
        "Against what the valve passes in the run.",
    )


def _surcharge(main: ProtectedMain, valve: ReliefValve, computed: float) -> Formula:
    """That under which the valve passes the whole flow, as a rigid column demands at first."""
    static, set_head, rise = main.static_head, valve.set_head, valve.full_head - valve.set_head
    swept = rise / (valve.full_head + main.guard.site.atmosphere)  # of the air, at full lift

    def lift_needed(head: float) -> float:
        return main.flow / valve.rated_flow * math.sqrt(valve.full_head / head)

    def by_air(lift: float) -> float:
        return static + air_spring_surcharge(static, set_head - static, 1 / (1 - swept * lift) - 1)

    key, name, expression, load = {
        "spring": ("spring", "Spring", "H + stiffness × lift", lambda lift: set_head + rise * lift),
        "weight": ("weight", "Weight", "H, without the weight's inertia", lambda _: set_head),
        "air_spring": ("v", "V, air spring", "H + δ(H + h)", by_air),
    }[valve.loading]
    wide_open = max(valve.full_head * (main.flow / valve.rated_flow) ** 2, set_head)
    head = balance(lambda head: head - load(min(lift_needed(head), 1)), wide_open)
    note = (
        f"To pass the whole flow, against the greatest head over the static one at {main.node}. "
        "An elastic pipe sends the valve less."
    )
    if lift_needed(head) > 1 - 1e-9 and head > load(1) * (1 + 1e-6):
        note += " The valve is at its stop, so its bore sets this head, and not its load."
    return Formula(
        f"michaud_{key}", f"{name}, surcharge", expression, head - static, computed, note=note
    )


def _plain_disc_head(main: ProtectedMain, valve: ReliefValve) -> float | None:
    if valve.loading == "air_spring" or not valve.seat_diameter or not valve.stroke:
        return None
    rise = valve.full_head - valve.set_head if valve.loading == "spring" else 0.0
    disc = Disc(valve.seat_diameter, valve.set_head, rise / valve.stroke, main.case.run.gravity)
    head = disc.head_to_pass(main.flow)
    lift, (least, most) = disc.lift(head, main.flow), _LIFTS
    return head if least * disc.seat <= lift <= min(most * disc.seat, valve.stroke) else None
