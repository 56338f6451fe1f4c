"""Carey's (1920) coefficients: the worst surges at a given rate, in sections of equal round trip.

For m sections the surges are N and S times 2m l′V′/gT, in which l′ and V′ belong to the section
at the outlet and T is the time of a full stroke.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base import Measure, Message
from ..base.units import RATIO, TIME
from ..solving.duration import PERIODS_WATCHED
from .formula import Formula, constant
from .sparre import MOST_LINEAR_SURGE, gradual
from .subject import Rate, Subject


class Setting(NamedTuple):
    """The dimensionless numbers on which Carey's coefficients depend."""

    reflections: tuple[float, ...]
    """μ = (1 - α)/(1 + α) and, with three sections, ν = (1 - β)/(1 + β)."""
    load: float
    """Carey's r′v′ = m l′V′/gTH."""

    @classmethod
    def of(cls, rate: Rate | None) -> "Setting | None":
        if not rate or not rate.penstock.has_equal_sections:
            return None
        reflections = tuple(map(reflection, rate.penstock.ratios))
        return cls(reflections, unit_surge(rate) / (2 * rate.static_head))

    @property
    def sections(self) -> int:
        return len(self.reflections) + 1

    @property
    def ratios(self) -> list[float]:
        return [reflection(factor) for factor in self.reflections]


def reflection(ratio: float) -> float:
    """A joint's reflection μ from its ratio of impedances α. It equally gives α from μ."""
    return (1 - ratio) / (1 + ratio)


def unit_surge(rate: Rate) -> float:
    """2m l′V′/gT: Michaud's head for a line that is all like its lowest section."""
    return float(rate.penstock.impedances[0]) * rate.flow * rate.penstock.round_trip / rate.time


def closing_coefficient(setting: Setting, periods: int) -> float:
    """N for the closure that lasts so many θ and ends shut, by de Sparre's linearised sum."""
    left = periods - np.arange(periods + 2 * PERIODS_WATCHED * setting.sections + 1)
    stops = left.clip(min=0) / setting.sections
    return float(gradual(stops, 1 / (2 * setting.load), setting.ratios).max())


def opening_coefficient(setting: Setting) -> float:
    """S for an opening from shut: the least of Carey's (69), (71) and (73), at θ, 2θ and 3θ."""
    stops = np.linspace(0, 1, setting.sections + 1)
    return float(gradual(stops, 1 / (2 * setting.load), setting.ratios).min())


def formulas(subject: Subject) -> Iterator[Formula]:
    line = subject.penstock
    if not line or not line.has_equal_sections:
        return
    theta = line.section_round_trip
    yield constant("carey_theta", Message("formula.carey_theta"), "θ = 2l/a", theta, TIME)
    alpha, *upper = line.ratios
    expression = Message("formula.carey_mu_expression", ratio=Measure(alpha, digits=3))
    yield constant("carey_mu", Message("formula.carey_mu"), expression, reflection(alpha))
    for beta in upper:
        expression = Message("formula.carey_nu_expression", ratio=Measure(beta, digits=3))
        yield constant("carey_nu", Message("formula.carey_nu"), expression, reflection(beta))
    if subject.rate and (setting := Setting.of(subject.rate)):
        yield from _coefficients(subject, setting, unit_surge(subject.rate))


def _coefficients(subject: Subject, setting: Setting, unit: float) -> Iterator[Formula]:
    count, load = setting.sections, setting.load
    yield constant("carey_load", Message("formula.carey_load"), f"r′v′ = {count}l′V′/gTH", load)
    if load > MOST_LINEAR_SURGE:
        return

    def pair(
        key: str, name: Message, symbol: str, factor: float, computed: float, note: Message
    ) -> Iterator[Formula]:
        yield Formula(key, name, f"{symbol} × {2 * count}l′V′/gT", factor * unit, computed, note)
        name = Message("formula.carey_coefficient", symbol=symbol)
        yield Formula(f"{key}_coefficient", name, "", factor, computed / unit, dimension=RATIO)

    closing, periods = max((closing_coefficient(setting, n), n) for n in range(1, count + 1))
    rise, drop = subject.worst_closure.surge, subject.drop_from_shut
    note = Message("formula.carey_closing_note", count=periods)
    yield from pair("carey_closing", Message("formula.worst_closure"), "N", closing, rise, note)
    name, note = Message("formula.opening_from_shut"), Message("formula.carey_opening_note")
    yield from pair("carey_opening", name, "S", opening_coefficient(setting), drop, note)
