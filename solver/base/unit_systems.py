"""The unit of one system that stands for a unit of the other."""

from .unit_spellings import canonical

_SI_UNITS = {
    "ft": ("m", "km"),
    "in": ("mm", "cm"),
    "ft2": ("m2",),
    "in2": ("mm2", "cm2"),
    "ft3": ("m3",),
    "gal": ("L",),
    "ft3/s": ("m3/s",),
    "gpm": ("L/s", "m3/h", "L/min"),
    "ft/s": ("m/s",),
    "ft/s2": ("m/s2",),
    "s2/ft5": ("s2/m5",),
    "°F": ("°C", "C", "degC", "K"),
    "lb": ("kg",),
    "lb ft2": ("kg m2",),
    "lb/ft3": ("kg/m3",),
    "lbf": ("N",),
    "kip": ("kN", "MN"),
    "psi": ("bar", "Pa", "kPa", "MPa", "GPa"),
    "ftH2O": ("mH2O",),
    "hp": ("kW", "W", "MW"),
}
"""The SI units that each US unit stands for. The first stands for it in turn."""
_SI_OF = {us: metric[0] for us, metric in _SI_UNITS.items()}
_US_OF = {si: us for us, metric in _SI_UNITS.items() for si in metric}


def in_system(unit: str, system: str) -> str:
    """The counterpart of a unit of the other system. Any other unit stays as it is.

    >>> in_system("in", "SI"), in_system("mm", "US"), in_system("rpm", "US")
    ('mm', 'in', 'rpm')
    """
    return (_US_OF if system == "US" else _SI_OF).get(canonical(unit), unit)


def counterpart(unit: str, system: str | None, usual: str = "") -> str:
    """The unit in which a written one shows, once the user has chosen a system.

    `usual` is the SI unit that suits the quantity. It also stands for any rare unit.

    >>> counterpart("psi", "SI", "GPa"), counterpart("mile", "SI", "m"), counterpart("in", None)
    ('GPa', 'm', 'in')
    """
    if system not in ("SI", "US"):
        return unit
    known = canonical(unit)
    if known not in _SI_OF and known not in _US_OF:
        return in_system(usual, system) if usual in _US_OF else unit
    is_usual = system == "SI" and usual in _SI_UNITS.get(known, ())
    return usual if is_usual else in_system(unit, system)
