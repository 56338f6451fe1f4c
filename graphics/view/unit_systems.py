"""The unit of one system that stands for a unit of the other."""

from ...solver.base.unit_spellings import canonical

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
    "°F": ("°C",),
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
