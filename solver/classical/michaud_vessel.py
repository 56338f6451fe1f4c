"""Michaud's formulas I to III (1878): a rigid column against the gas of an air vessel.

Heads are absolute: p₁ as the water runs, pₑ at rest, p₂ at the peak and p₃ at the trough. The gas
has the volume U, with the same indices. Each formula takes the gas's curve for a straight line, and
so needs a small change of volume. Michaud's gas follows Boyle's law: the exponent 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from ..base import Measure, Message
from ..base.units import VOLUME
from ..case.validation import validate
from ..devices.air_vessel import AirVessel
from ..network.history import History
from .formula import Formula, root_above
from .protected_main import ProtectedMain, RigidColumn
from .subject import Subject


@dataclass(frozen=True)
class GasCushion:
    column: RigidColumn
    volume: float
    """The gas volume (m³) when nothing flows."""
    exponent: float = 1.0

    def volume_under(self, head: float) -> float:
        return self.volume * (self.column.static / head) ** (1 / self.exponent)

    def peak(self, left: float = 0.0, orifices: bool = True) -> float:
        """p₂ after a sudden closure that leaves the share β of the flow and cuts α = 1 - β.

        Formula II is mV² α (1 - β √(p₂/p₁)) = (U₁ - U₂)(p₂ - pₑ + β² loss), and with β = 0 it is
        formula I. The root is there because `orifices` pass more as the head rises.
        """
        column = self.column
        final = column.static - left**2 * column.loss

        def work_to_spare(peak: float) -> float:
            passed = left * (peak / column.running) ** (0.5 if orifices else 0)
            swept = self.volume_under(column.running) - self.volume_under(peak)
            return swept * (peak - final) - column.vis_viva * (1 - left) * (1 - passed)

        return root_above(work_to_spare, final)

    def volume_after_rebound(self) -> float:
        """Formula III bis, U₃ = 2Uₑ - U₂: without friction the gas swings alike both ways."""
        return 2 * self.volume - self.volume_under(self.peak())

    def volume_after_opening(self) -> float:
        """U₃ by formula III, mV² √(p₃/pₑ) = (U₃ - Uₑ)(pₑ - p₃ + loss), after a sudden opening."""
        vis_viva, static, loss = self.column

        def work_to_spare(expansion: float) -> float:
            trough = static / expansion**self.exponent
            work = self.volume * (expansion - 1) * (static - trough + loss)
            return work - vis_viva * (trough / static) ** 0.5

        return self.volume * root_above(work_to_spare, 1.0)


def vessel_volume(column: RigidColumn, peak: float, exponent: float = 1.0) -> float:
    """The gas at rest that holds a sudden stop to p₂ > pₑ, from mV² = (U₁ - U₂)(p₂ - pₑ).

    By Boyle's law that is formula I, Uₑ = p₁p₂ mV² / (pₑ (p₂ - p₁)(p₂ - pₑ)). With no loss it is
    I bis, Uₑ = p₂ mV² / (p₂ - pₑ)².

    >>> round(vessel_volume(RigidColumn(vis_viva=6.25, static=150, loss=0), peak=160), 2)
    10.0
    """
    unit = GasCushion(column, 1.0, exponent)
    swept = unit.volume_under(column.running) - unit.volume_under(peak)
    return column.vis_viva / (swept * (peak - column.static))


def formulas(subject: Subject) -> Iterator[Formula]:
    main = subject.protected
    if not main or not isinstance(vessel := main.protection.device, AirVessel):
        return
    column = main.column
    if column.running <= 0 or not column.vis_viva or not main.is_sudden:
        return
    at_rest = vessel.gas_volume or 0.0
    if not main.opens_from_shut:
        at_rest *= (column.running / column.static) ** (1 / vessel.exponent)
    cushion = GasCushion(column, at_rest, vessel.exponent)
    if main.closes and not vessel.inflow_loss:
        yield _rise(subject, main, cushion)
        if main.stops:
            yield from _volumes(subject, cushion, vessel)
    if (main.stops or main.opens_from_shut) and not vessel.outflow_loss:
        name, note = Message("formula.michaud_iii"), Message("formula.michaud_iii_note")
        words, most = Message("formula.michaud_iii_expression"), cushion.volume_after_opening()
        computed = _opening(subject, main, cushion).devices[vessel.name]["max_gas_volume"]
        yield Formula("michaud_iii", name, words, most, computed, note, VOLUME)


def _rise(subject: Subject, main: ProtectedMain, cushion: GasCushion) -> Formula:
    orifices = any(flow and not e.device.imposes_flow for e, flow in main.flows_left.items())
    rise = cushion.peak(main.share_left, orifices) - cushion.column.running
    exponent = Message("formula.own_exponent", exponent=Measure(cushion.exponent, digits=6))
    exponent = None if cushion.exponent == 1 else exponent
    note = Message("formula.vessel_rise_note", node=main.node, exponent=exponent)
    if main.stops:
        words = "michaud_i", Message("formula.michaud_i"), "mV² = (U₁ − U₂)(p₂ − pₑ)"
    else:
        passed, left = "β√(p₂/p₁)" if orifices else "β", Measure(main.share_left, digits=3)
        expression = Message("formula.michaud_ii_expression", passed=passed, left=left)
        words = "michaud_ii", Message("formula.michaud_ii"), expression
    return Formula(*words, rise, subject.rise(main.node), note)


def _volumes(subject: Subject, cushion: GasCushion, vessel: AirVessel) -> Iterator[Formula]:
    column, reached = cushion.column, subject.result.runs[0].devices[vessel.name]
    if (peak := column.running + subject.rise(vessel.node)) > (1 + 1e-9) * column.static:
        note, held = Message("formula.vessel_volume_note"), cushion.volume
        name, symbols = Message("formula.michaud_i_volume"), "p₁p₂ mV² / (pₑ (p₂ − p₁)(p₂ − pₑ))"
        needed = vessel_volume(column, peak, cushion.exponent)
        yield Formula("michaud_i_volume", name, symbols, needed, held, note, VOLUME)
        name, words = Message("formula.michaud_i_bis"), Message("formula.michaud_i_bis_expression")
        needed = vessel_volume(column._replace(loss=0.0), peak, cushion.exponent)
        yield Formula("michaud_i_bis", name, words, needed, held, note, VOLUME)
    name, note = Message("formula.michaud_least_gas"), Message("formula.michaud_least_gas_note")
    least = cushion.volume_under(cushion.peak())
    yield Formula("michaud_least_gas", name, "U₂", least, reached["min_gas_volume"], note, VOLUME)
    if not vessel.outflow_loss:
        name, note = Message("formula.michaud_iii_bis"), Message("formula.michaud_iii_bis_note")
        most, computed = cushion.volume_after_rebound(), reached["max_gas_volume"]
        yield Formula("michaud_iii_bis", name, "2Uₑ − U₂", most, computed, note, VOLUME)


def _opening(subject: Subject, main: ProtectedMain, cushion: GasCushion) -> History:
    """The run of a sudden opening from rest: the case's manoeuvre, or else its closure undone."""
    if main.opens_from_shut:
        return subject.result.runs[0]
    draft = main.with_outlets(lambda law: [[0, 0], [0, law.first]])
    draft = draft.set(("device", main.index(main.protection), "gas_volume"), cushion.volume)
    return Subject(validate(draft), subject.progress).result.runs[0]
