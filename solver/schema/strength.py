"""What a pipe's wall bears: its rating, its allowance for surge, a vacuum, and cycles of pressure.

The figures are in `resources/strength.toml`, all quoted at second hand. Pressures are in Pa.
"""

from functools import cache, lru_cache
from typing import Any, NamedTuple

import numpy as np

from ... import resources
from ..base import units

EN_805 = "EN 805"
"""The code that has figures of its own for flanges, and for the test pressure."""
FATIGUE_CYCLES = 1e6
"""The number of cycles at which a fatigue strength is stated."""
_READING = 0.05  # °C past the end of a table, which a conversion from °F may give


class Allowance(NamedTuple):
    """What a design code allows with surge: the rating times a factor, plus some pressure."""

    standard: str
    recurring: float
    occasional: float
    plus: float = 0.0


class Derating(NamedTuple):
    share: float
    """The fraction of its rating at 20 °C that a pipe keeps."""
    is_past_the_table: bool = False
    """Whether the liquid is hotter than the table goes. The true share is then less than this."""


def quoted(group: str) -> dict[str, Any]:
    """A table of strength.toml."""
    return resources.table("strength")[group]


def family(material: str | None) -> str | None:
    """The name under which a material's figures stand. All grades of PE share theirs."""
    return "pe" if material and material.startswith("pe") else material


def nominal_rating(material: str | None, outer_diameter: float, wall: float) -> float | None:
    """A plastic pipe's nominal pressure: 2σ / (SDR - 1), with the design stress σ at 20 °C.

    >>> round(nominal_rating("pe100", 0.25, 0.25 / 17) / 1e5, 6)
    10.0
    """
    if not (stresses := quoted("stresses").get(material or "")):
        return None
    stress = stresses["small" if outer_diameter < 0.1 else "large"]
    return 2 * stress / (outer_diameter / wall - 1)


@lru_cache(maxsize=256)
def derating(material: str | None, kelvins: float) -> Derating:
    """How much of its rating a pipe keeps in a warm liquid. Only plastics lose any.

    >>> derating("pe100", 303.15).share, derating("pe100", 333.15)
    (0.87, Derating(share=0.74, is_past_the_table=True))
    """
    if not (table := quoted("derating").get(family(material) or "")):
        return Derating(1.0)
    celsius, temperatures = round(kelvins - 273.15, 6), [float(degrees) for degrees in table]
    share = float(np.interp(celsius, temperatures, list(table.values())))
    return Derating(share, celsius > temperatures[-1] + _READING)


@cache
def allowance(code: str | None, material: str | None) -> Allowance | None:
    """None without a code, or if that has no figure for the material."""
    figures = quoted("codes").get(code or "", {})
    found = figures.get(family(material)) or figures.get("any")
    return Allowance(**found) if found else None


def collapse_pressure(modulus: float, poisson_ratio: float, sdr: float, ovality: float) -> float:
    """The vacuum that a long pipe may bear with no help from soil, for its short-term modulus E.

    It is 2E / ((1 - ν²)(SDR - 1)³), times ((1 - δ)/(1 + δ)²)³ for the ovality δ, over a safety
    factor.

    >>> round(collapse_pressure(900e6, 0.45, 17, 0.03) / 1e5, 3)
    2.106
    """
    round_ring = 2 * modulus / ((1 - poisson_ratio**2) * (sdr - 1) ** 3)
    oval_ring = round_ring * ((1 - ovality) / (1 + ovality) ** 2) ** 3
    return oval_ring / quoted("buckling")["safety_factor"]


def fatigue_curve(material: str | None) -> dict[str, float]:
    """A material's `fatigue_strength` and `fatigue_exponent`, or nothing if it has no curve."""
    if not (curve := quoted("fatigue").get(material or "")):
        return {}
    psi = (10 ** curve["intercept"] / FATIGUE_CYCLES) ** (1 / curve["exponent"])
    strength = psi * units.PRESSURE.units["psi"]
    return {"fatigue_strength": strength, "fatigue_exponent": curve["exponent"]}
