"""Michaud's relief valves (1878): a spring, a weight or air as the load, and formulas IV to VI.

h is the static pressure head at the valve, and a *surcharge* is a head above that. Both are gauge.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..base import Message
from ..base.units import VOLUME
from ..devices.relief_valve import ReliefValve
from .formula import Formula, constant, root_above
from .protected_main import ProtectedMain, RigidColumn
from .subject import Subject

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


def water_lost(column: RigidColumn, surcharge: float) -> float:
    """Formula VI, mV² / 2(H + loss/2): what a rigid column spills against a constant surcharge H.

    >>> water_lost(RigidColumn(vis_viva=6, static=150, loss=2), 14)
    0.2
    """
    return column.vis_viva / (2 * (surcharge + column.loss / 2))


@dataclass(frozen=True)
class Disc:
    """A plain valve of the proportions of Michaud's figure 6. Forces are over the liquid's weight.

    The water speeds up on its way out, and so presses on the disc with less than the pipe's head.
    """

    seat: float
    """The seat's diameter (m)."""
    set_head: float
    stiffness: float = 0.0
    """The head that the spring adds for a unit of lift. A weight adds none."""
    gravity: float = 9.81

    @property
    def area(self) -> float:
        return math.pi * self.seat**2 / 4

    def lift(self, head: float, flow: float) -> float:
        """The lift (m) that passes a flow under a pressure head p: Q / (0.85 πd √(2gp))."""
        return flow / (_DISCHARGE * math.pi * self.seat * math.sqrt(2 * self.gravity * head))

    def load(self, lift: float) -> float:
        return self.area * (self.set_head + self.stiffness * lift)

    def thrust(self, head: float, flow: float) -> float:
        """The force of the mean pressures on centre and rim, and of two 45° turns of the stream.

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
        """The pressure head at which thrust and load balance. The lift must be near Michaud's."""
        return root_above(
            lambda head: self.thrust(head, flow) - self.load(self.lift(head, flow)), self.set_head
        )


def formulas(subject: Subject) -> Iterator[Formula]:
    main = subject.protected
    if not main or not isinstance(valve := main.protection.device, ReliefValve):
        return
    static, surcharge = main.static_head, valve.set_head - main.static_head
    if static <= 0 or surcharge <= 0 or not main.stops or not main.is_sudden:
        return
    if valve.loading == "air_spring":
        ratio = piston_ratio(static, surcharge)
        yield constant("michaud_iv", Message("formula.michaud_iv"), "D²/d² = 1 + h/H", ratio)
    reached = subject.result.runs[0].devices[valve.name]
    if reached["max_lift"] <= 1e-6:
        return
    highest = subject.rise(main.node) - main.column.loss
    yield _surcharge(main, valve, highest)
    if head := _plain_disc_head(main, valve):
        name, note = Message("formula.michaud_disc"), Message("formula.michaud_disc_note")
        expression = Message("formula.michaud_disc_expression")
        yield Formula("michaud_disc", name, expression, head - static, highest, note)
    name, note = Message("formula.michaud_vi"), Message("formula.michaud_vi_note")
    expression, lost = Message("formula.michaud_vi_expression"), water_lost(main.column, surcharge)
    yield Formula("michaud_vi", name, expression, lost, reached["water_lost"], note, VOLUME)


def _surcharge(main: ProtectedMain, valve: ReliefValve, computed: float) -> Formula:
    """The surcharge at which the valve passes the whole flow, as a rigid column first demands."""
    static, set_head, rise = main.static_head, valve.set_head, valve.full_head - valve.set_head
    swept = rise / (valve.full_head + main.protection.site.atmosphere)  # of the air, at full lift

    def lift_needed(head: float) -> float:
        return main.flow / valve.rated_flow * math.sqrt(valve.full_head / head)

    def by_air(lift: float) -> float:
        return static + air_spring_surcharge(static, set_head - static, 1 / (1 - swept * lift) - 1)

    if valve.loading == "spring":
        key, name = "michaud_spring", Message("formula.michaud_spring")
        symbols, load = Message("formula.michaud_spring_expression"), lambda x: set_head + rise * x
    elif valve.loading == "weight":
        key, name = "michaud_weight", Message("formula.michaud_weight")
        symbols, load = Message("formula.michaud_weight_expression"), lambda _: set_head
    else:
        key, name, symbols, load = "michaud_v", Message("formula.michaud_v"), "H + δ(H + h)", by_air
    wide_open = max(valve.full_head * (main.flow / valve.rated_flow) ** 2, set_head)
    head = root_above(lambda head: head - load(min(lift_needed(head), 1)), wide_open)
    is_at_stop = lift_needed(head) > 1 - 1e-9 and head > load(1) * (1 + 1e-6)
    at_stop = Message("formula.at_stop") if is_at_stop else None
    note = Message("formula.surcharge_note", node=main.node, at_stop=at_stop)
    return Formula(key, name, symbols, head - static, computed, note)


def _plain_disc_head(main: ProtectedMain, valve: ReliefValve) -> float | None:
    if valve.loading == "air_spring" or not valve.seat_diameter or not valve.stroke:
        return None
    rise = valve.full_head - valve.set_head if valve.loading == "spring" else 0.0
    disc = Disc(valve.seat_diameter, valve.set_head, rise / valve.stroke, main.case.run.gravity)
    head = disc.head_to_pass(main.flow)
    lift, (least, most) = disc.lift(head, main.flow), _LIFTS
    return head if least * disc.seat <= lift <= min(most * disc.seat, valve.stroke) else None
