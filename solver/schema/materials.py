"""Properties of liquids, air and pipe walls, and formulas for wave speed and friction."""

import math
from typing import TypeVar, cast

from numpy.polynomial.polynomial import polyval

from ... import resources
from ..base import Floats

_Altitude = TypeVar("_Altitude", float, Floats)
Properties = dict[str, float]
LAMINAR = 2000
"""The greatest Reynolds number of a laminar flow."""
ANCHORINGS = ("expansion_joints", "anchored", "anchored_upstream")
SEA_LEVEL = 101_325
"""The standard atmospheric pressure at sea level (Pa)."""
TROPOPAUSE = 11_000.0
"""The altitude (m) up to which `standard_atmosphere` holds."""


def tabulated(group: str) -> dict[str, Properties]:
    """A table of materials.toml."""
    return resources.table("materials")[group]


def water(celsius: float) -> Properties:
    """The properties of water from 0 to 100 °C, in SI units.

    The fits are Kell's (density), Marczak's (sound), Vogel's (viscosity) and Buck's (vapour).

    >>> round(water(20)["density"], 1), round(water(20)["bulk_modulus"] / 1e9, 2)
    (998.2, 2.19)
    """
    kell = (999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12)
    marczak = (1402.385, 5.038813, -5.799136e-2, 3.287156e-4, -1.398845e-6, 2.78786e-9)
    buck = (18.678 - celsius / 234.5) * celsius / (257.14 + celsius)
    density = float(polyval(celsius, kell)) / (1 + 16.87985e-3 * celsius)
    return {
        "density": density,
        "bulk_modulus": density * float(polyval(celsius, marczak)) ** 2,
        "viscosity": 2.414e-5 * 10 ** (247.8 / (celsius + 133.15)),
        "vapour_pressure": 611.21 * math.exp(buck),
    }


def standard_atmosphere(altitude: _Altitude) -> _Altitude:
    """The pressure (Pa) of the International Standard Atmosphere at an altitude z (m).

    It is p = 101 325 (1 - 0.0065 z / 288.15)^5.25588, up to 11 km.

    >>> round(standard_atmosphere(3000) / 1000, 1)
    70.1
    """
    return cast("_Altitude", SEA_LEVEL * (1 - 0.0065 * altitude / 288.15) ** 5.25588)


def wave_speed(
    density: float,
    bulk_modulus: float,
    slenderness: float,
    modulus: float,
    poisson_ratio: float,
    anchoring: str,
) -> float:
    """Korteweg's wave speed a = √(K/ρ) / √(1 + c K D / E e) in m/s, for any wall thickness e.

    K is the liquid's bulk modulus and E the wall's (Pa). `slenderness` is the bore over e, D/e.

    >>> round(wave_speed(998.2, 2.19e9, 100, 207e9, 0.3, "expansion_joints"))
    1028
    """
    factor = anchoring_factor(slenderness, poisson_ratio, anchoring)
    return math.sqrt(bulk_modulus / density / (1 + factor * bulk_modulus * slenderness / modulus))


def anchoring_factor(slenderness: float, poisson_ratio: float, anchoring: str) -> float:
    """Korteweg's factor c = 2(1 + ν) e/D + c₀ D/(D + e), for Poisson's ratio ν.

    c₀ is 1 with expansion joints, 1 - ν² if anchored throughout, and 1 - ν/2 if only upstream.
    """
    thin_wall = (1, 1 - poisson_ratio**2, 1 - poisson_ratio / 2)[ANCHORINGS.index(anchoring)]
    return 2 * (1 + poisson_ratio) / slenderness + thin_wall * slenderness / (slenderness + 1)


def darcy_factor(reynolds: float, relative_roughness: float) -> float:
    """Darcy's friction factor: 64/Re up to Re = 2000, Colebrook's from 4000, linear between.

    >>> round(darcy_factor(1e5, 1e-4), 4)
    0.0185
    """
    from fluids.friction import Clamond

    if reynolds <= LAMINAR:
        return 64 / reynolds
    turbulent = Clamond(max(reynolds, 4000), relative_roughness)
    return 0.032 + (turbulent - 0.032) * min((reynolds - LAMINAR) / (4000 - LAMINAR), 1)


def hazen_williams(flow: float, diameter: float, coefficient: float) -> float:
    """The head loss per length 10.667 (Q/C)^1.852 / D^4.871, in SI, of water in turbulent flow.

    >>> round(1000 * hazen_williams(0.1, 0.3, 130), 1)
    6.4
    """
    return 10.667 * (flow / coefficient) ** 1.852 / diameter**4.871
