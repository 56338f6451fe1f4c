"""Michaud's formulas I to III (1878): a rigid column against the gas of an air vessel.

Heads are absolute: p₁ as the water runs, pₑ at rest, p₂ at the peak and p₃ at the trough. The gas
has the volume U, with the same indices. Each formula takes the gas's curve for a straight line, and
so needs a small change of volume. Michaud's gas follows Boyle's law: the exponent 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from ..base.units import VOLUME
from ..case.validation import validate
from ..devices.air_vessel import AirVessel
from ..network.history import History
from .balance import balance
from .comparison_runs import Subject
from .formula import Formula
from .protected_main import Column, ProtectedMain


@dataclass(frozen=True)
class Cushion:
    column: Column
    volume: float
    """Of the gas at rest."""
    exponent: float = 1.0

    def volume_under(self, head: float) -> float:
        return self.volume * (self.column.static / head) ** (1 / self.exponent)

    def peak(self, left: float = 0.0, orifices: bool = True) -> float:
        """p₂ after a sudden closure that leaves the share β of the flow and cuts α = 1 - β.

        Formula II is mV² α (1 - β √(p₂/p₁)) = (U₁ - U₂)(p₂ - pₑ + β² loss), and with β = 0 it is
        formula I. The root is what `orifices` pass more as the head rises; imposed flows have none.
        """
        column = self.column
        final = column.static - left**2 * column.loss

        def work_to_spare(peak: float) -> float:
            passed = left * (peak / column.running) ** (0.5 if orifices else 0)
            swept = self.volume_under(column.running) - self.volume_under(peak)
            return swept * (peak - final) - column.vis_viva * (1 - left) * (1 - passed)

        return balance(work_to_spare, final)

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

        return self.volume * balance(work_to_spare, 1.0)


def vessel_volume(column: Column, peak: float, exponent: float = 1.0) -> float:
    """The gas at rest that holds a sudden stop to p₂ > pₑ, from mV² = (U₁ - U₂)(p₂ - pₑ).

    By Boyle's law that is formula I, Uₑ = p₁p₂ mV² / (pₑ (p₂ - p₁)(p₂ - pₑ)). With no loss it is
    I bis, Uₑ = p₂ mV² / (p₂ - pₑ)².

    >>> round(vessel_volume(Column(vis_viva=6.25, static=150, loss=0), peak=160), 2)
    10.0
    """
    unit = Cushion(column, 1.0, exponent)
    swept = unit.volume_under(column.running) - unit.volume_under(peak)
    return column.vis_viva / (swept * (peak - column.static))


def formulas(subject: Subject) -> Iterator[Formula]:
    main = subject.protected
    if not main or not isinstance(vessel := main.guard.device, AirVessel):
        return
    column = main.column
    if column.running <= 0 or not column.vis_viva or not main.is_sudden:
        return
    at_rest = vessel.gas_volume or 0.0
    if not main.opens_from_shut:
        at_rest *= (column.running / column.static) ** (1 / vessel.exponent)
    cushion = Cushion(column, at_rest, vessel.exponent)
    if main.closes and not vessel.inflow_loss:
        yield _rise(subject, main, cushion)
        if main.stops:
            yield from _volumes(subject, main, cushion, vessel)
    if (main.stops or main.opens_from_shut) and not vessel.outflow_loss:
        yield Formula(
            "michaud_iii",
            "III, greatest gas volume",
            "mV² √(p₃/pₑ) = (U₃ − Uₑ)(pₑ − p₃ + loss)",
            cushion.volume_after_opening(),
            _opening(subject, main, cushion).devices[vessel.name]["max_gas_volume"],
            VOLUME,
            "Against a sudden opening from rest.",
        )


def _rise(subject: Subject, main: ProtectedMain, cushion: Cushion) -> Formula:
    orifices = any(flow and not e.device.imposes_flow for e, flow in main.flows_left.items())
    rise = cushion.peak(main.share_left, orifices) - cushion.column.running
    note = (
        f"Against the greatest rise at {main.node}. U is the gas volume and p its absolute "
        "pressure. The column is rigid, so a very small vessel does better than this."
    )
    if cushion.exponent != 1:
        note += f" The exponent {cushion.exponent:g} replaces Michaud's 1."
    if main.stops:
        words = "michaud_i", "I, rise", "mV² = (U₁ − U₂)(p₂ − pₑ)"
    else:
        passed = "β√(p₂/p₁)" if orifices else "β"
        words = (
            "michaud_ii",
            "II, rise on a partial closure",
            f"mV² (1 − β)(1 − {passed}) = (U₁ − U₂)(p₂ − pₑ + β² loss), "
            f"with β = {main.share_left:.3g} of the flow left",
        )
    return Formula(*words, rise, subject.rise(main.node), note=note)


def _volumes(
    subject: Subject, main: ProtectedMain, cushion: Cushion, vessel: AirVessel
) -> Iterator[Formula]:
    column, reached = cushion.column, subject.result.runs[0].devices[vessel.name]
    if (peak := column.running + subject.rise(main.node)) > (1 + 1e-9) * column.static:
        for key, numeral, expression, loss in (
            ("michaud_i_volume", "I", "p₁p₂ mV² / (pₑ (p₂ − p₁)(p₂ − pₑ))", column.loss),
            ("michaud_i_bis", "I bis", "p₂ mV² / (p₂ − pₑ)², without friction", 0.0),
        ):
            yield Formula(
                key,
                f"{numeral}, gas volume at rest",
                expression,
                vessel_volume(column._replace(loss=loss), peak, cushion.exponent),
                cushion.volume,
                VOLUME,
                "What the computed peak calls for, against what the vessel holds.",
            )
    yield Formula(
        "michaud_least_gas",
        "I, least gas volume",
        "U₂",
        cushion.volume_under(cushion.peak()),
        reached["min_gas_volume"],
        VOLUME,
        "Against the least of the run.",
    )
    if not vessel.outflow_loss:
        yield Formula(
            "michaud_iii_bis",
            "III bis, greatest gas volume",
            "2Uₑ − U₂",
            cushion.volume_after_rebound(),
            reached["max_gas_volume"],
            VOLUME,
            "Against the rebound after the stop.",
        )


def _opening(subject: Subject, main: ProtectedMain, cushion: Cushion) -> History:
    """The case's own, or else its closure undone at once."""
    if main.opens_from_shut:
        return subject.result.runs[0]
    draft = main.with_outlets(lambda law: [[0, 0], [0, law.first]])
    draft = draft.set(("device", main.index(main.guard), "gas_volume"), cushion.volume)
    return Subject(validate(draft), subject.progress).result.runs[0]
