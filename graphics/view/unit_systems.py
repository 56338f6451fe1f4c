"""The unit of one system that stands for a unit of the other."""

from ...solver.base.spellings import canonical

_US_OF = {
    "m": "ft",
    "mm": "in",
    "cm": "in",
    "km": "ft",
    "m2": "ft2",
    "mm2": "in2",
    "cm2": "in2",
    "m3": "ft3",
    "L": "gal",
    "m3/s": "ft3/s",
    "L/s": "gpm",
    "m3/h": "gpm",
    "L/min": "gpm",
    "m/s": "ft/s",
    "m/s2": "ft/s2",
    "s2/m5": "s2/ft5",
    "°C": "°F",
    "mH2O": "ftH2O",
    "kg": "lb",
    "kg m2": "lb ft2",
    "kg/m3": "lb/ft3",
    "N": "lbf",
    "kN": "kip",
    "MN": "kip",
    **dict.fromkeys(("bar", "Pa", "kPa", "MPa", "GPa"), "psi"),
    **dict.fromkeys(("kW", "W", "MW"), "hp"),
}
_SI_OF = {us: si for si, us in reversed(_US_OF.items())}


def in_system(unit: str, system: str) -> str:
    """The counterpart of a unit of the other system. Any other unit stays as it is.

    >>> in_system("in", "SI"), in_system("mm", "US"), in_system("rpm", "US")
    ('mm', 'in', 'rpm')
    """
    return (_US_OF if system == "US" else _SI_OF).get(canonical(unit), unit)
