"""Carey's (1920) coefficients: the worst surges at a given rate, in sections of equal round trip.

For m sections the surges are N and S times 2m l′V′/gT, in which l′ and V′ belong to the section
at the outlet and T is the time of a full stroke.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..base.units import RATIO, TIME, show
from ..studies.manoeuvres import PERIODS_WATCHED
from .comparison_runs import Rate, Subject
from .formula import Formula, constant
from .sparre import LINEAR, gradual


class Setting(NamedTuple):
    """All that the coefficients depend on."""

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
    """μ from α, and equally α from μ."""
    return (1 - ratio) / (1 + ratio)


def unit_surge(rate: Rate) -> float:
    """2m l′V′/gT: Michaud's head for a line that is all like its lowest section."""
    return float(rate.penstock.impedances[0]) * rate.flow * rate.penstock.round_trip / rate.time


def closing_coefficient(setting: Setting, periods: int) -> float:
    """For the closure that lasts so many θ and ends shut, by de Sparre's linearised sum."""
    left = periods - np.arange(periods + 2 * PERIODS_WATCHED * setting.sections + 1)
    stops = left.clip(min=0) / setting.sections
    return float(gradual(stops, 1 / (2 * setting.load), setting.ratios).max())


def opening_coefficient(setting: Setting) -> float:
    """For an opening from shut: the least of Carey's (69), (71) and (73), at θ, 2θ and 3θ."""
    stops = np.linspace(0, 1, setting.sections + 1)
    return float(gradual(stops, 1 / (2 * setting.load), setting.ratios).min())


def formulas(subject: Subject) -> Iterator[Formula]:
    line = subject.penstock
    if not line or not line.has_equal_sections:
        return
    yield constant("carey_theta", "Round trip", "θ = 2l/a", line.section_round_trip, TIME)
    names = ("mu", "Lower joint", "μ", "α"), ("nu", "Upper joint", "ν", "β")
    for (key, name, symbol, letter), ratio in zip(names, line.ratios, strict=False):
        expression = f"{symbol} = (1 − {letter})/(1 + {letter}), with {letter} = {show(ratio, 3)}"
        yield constant(f"carey_{key}", f"{name}, {symbol}", expression, reflection(ratio))
    if subject.rate and (setting := Setting.of(subject.rate)):
        yield from _coefficients(subject, setting, unit_surge(subject.rate))


def _coefficients(subject: Subject, setting: Setting, unit: float) -> Iterator[Formula]:
    count = setting.sections
    yield constant("carey_load", "Rate, r′v′", f"r′v′ = {count}l′V′/gTH", setting.load)
    if setting.load > LINEAR:
        return
    closing, periods = max((closing_coefficient(setting, n), n) for n in range(1, count + 1))
    opening = opening_coefficient(setting)
    for key, name, symbol, coefficient, computed, note in (
        (
            "closing",
            "Worst closure",
            "N",
            closing,
            subject.worst_closure.surge,
            f"It lasts {periods}θ. Against the worst start at this rate.",
        ),
        (
            "opening",
            "Opening from shut",
            "S",
            opening,
            subject.drop_from_shut,
            "Against the greatest drop, if it opened at this rate.",
        ),
    ):
        expression = f"{symbol} × {2 * count}l′V′/gT"
        yield Formula(f"carey_{key}", name, expression, coefficient * unit, computed, note=note)
        yield Formula(
            f"carey_{key}_coefficient",
            f"Its coefficient {symbol}",
            "",
            coefficient,
            computed / unit,
            RATIO,
        )
