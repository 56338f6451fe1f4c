"""Dimensions, the sizes of their units in SI, and the formatting of numbers."""

import math
from dataclasses import dataclass
from functools import lru_cache

from .unit_spellings import canonical, named_inertia, size_in

_FOOT, _INCH, _GALLON, _POUND_FORCE = 0.3048, 0.0254, 3.785411784e-3, 4.4482216152605
_POUND, _STANDARD_GRAVITY = 0.45359237, 9.80665


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity, with the size of its usual units. The first is the SI unit.

    The usual units are listed because loading pint takes longer than solving most cases.
    """

    name: str
    units: dict[str, float]
    only_listed: bool = False
    """Whether only the listed units are accepted, since pint takes 1 Hz for 1 rad/s."""

    @property
    def si(self) -> str:
        return next(iter(self.units))


RATIO = Dimension("plain number", {"": 1, "%": 0.01}, only_listed=True)
TIME = Dimension("time", {"s": 1, "ms": 1e-3, "min": 60, "h": 3600, "µs": 1e-6, "ns": 1e-9})
LIFETIME = Dimension("time", {"s": 1, "year": 365.25 * 86_400, "day": 86_400})
LENGTH = Dimension("length", {"m": 1, "mm": 1e-3, "km": 1e3, "ft": _FOOT, "in": _INCH, "cm": 0.01})
AREA = Dimension("area", {"m2": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2": _FOOT**2, "in2": _INCH**2})
VELOCITY = Dimension("velocity", {"m/s": 1, "ft/s": _FOOT})
ACCELERATION = Dimension("acceleration", {"m/s2": 1, "ft/s2": _FOOT})
TEMPERATURE = Dimension("temperature", {"K": 1})
VISCOSITY = Dimension("dynamic viscosity", {"Pa s": 1, "mPa s": 1e-3, "cP": 1e-3})
VOLUME = Dimension("volume", {"m3": 1, "L": 1e-3, "ft3": _FOOT**3, "gal": _GALLON})
MASS = Dimension("mass", {"kg": 1, "g": 1e-3, "lb": _POUND})
INERTIA = Dimension("moment of inertia", {"kg m2": 1, "lb ft2": _POUND * _FOOT**2})
ROTATION = Dimension("rotational speed", {"rad/s": 1, "rpm": math.pi / 30}, only_listed=True)
FREQUENCY = Dimension(
    "frequency",
    {"Hz": 1, "mHz": 1e-3, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
    | {"1/s": 1, "rpm": 1 / 60, "rad/s": 1 / math.tau},
    only_listed=True,
)
RESISTANCE = Dimension("head per flow squared", {"s2/m5": 1, "s2/ft5": _FOOT**-5})
FORCE = Dimension(
    "force", {"N": 1, "kN": 1e3, "MN": 1e6, "lbf": _POUND_FORCE, "kip": 1e3 * _POUND_FORCE}
)
DAMPING = Dimension("force per velocity", {"N s/m": 1, "kN s/m": 1e3})
VOLTAGE = Dimension("voltage", {"V": 1, "mV": 1e-3, "kV": 1e3})
CURRENT = Dimension("current", {"A": 1, "mA": 1e-3, "µA": 1e-6, "kA": 1e3})
OHMS = Dimension("resistance", {"ohm": 1, "Ω": 1, "kohm": 1e3, "kΩ": 1e3})
CAPACITANCE = Dimension("capacitance", {"F": 1, "µF": 1e-6, "nF": 1e-9, "pF": 1e-12})
CAPACITANCE_PER_LENGTH = Dimension(
    "capacitance per length", {"F/m": 1, "nF/km": 1e-12, "pF/m": 1e-12}
)
INDUCTANCE_PER_LENGTH = Dimension("inductance per length", {"H/m": 1, "mH/km": 1e-6, "nH/m": 1e-9})
DENSITY = Dimension("density", {"kg/m3": 1, "lb/ft3": _POUND / _FOOT**3})
FLOW = Dimension(
    "flow",
    {"m3/s": 1, "L/s": 1e-3, "m3/h": 1 / 3600}
    | {"gpm": _GALLON / 60, "ft3/s": _FOOT**3, "L/min": 1e-3 / 60},
)
PRESSURE = Dimension(
    "pressure",
    {"Pa": 1, "kPa": 1e3, "bar": 1e5, "psi": _POUND_FORCE / _INCH**2, "MPa": 1e6, "GPa": 1e9}
    | {"mH2O": 1e3 * _STANDARD_GRAVITY, "ftH2O": 1e3 * _STANDARD_GRAVITY * _FOOT},
)
POWER = Dimension("power", {"W": 1, "kW": 1e3, "hp": 550 * _FOOT * _POUND_FORCE, "MW": 1e6})
ANGLE = Dimension("angle", {"rad": 1, "deg": math.pi / 180, "°": math.pi / 180})


@lru_cache(maxsize=1024)
def size_of(unit: str, dimension: Dimension) -> float | None:
    """How many SI units one `unit` is, or None if it does not measure that dimension.

    Capitals count only where they make a difference: `MV` is not `mV`, but `KW` is `kW`.
    """
    unit = canonical(unit)
    if unit in dimension.units:
        return dimension.units[unit]
    if dimension is INERTIA and (named := named_inertia(unit)):
        factor, rest = named
        weight = size_in(rest, "N m2")
        size = weight / _STANDARD_GRAVITY if weight else size_of(rest, INERTIA)
        return size and factor * size
    size = None if dimension.only_listed else size_in(unit, dimension.si)
    alike = (size for known, size in dimension.units.items() if known.lower() == unit.lower())
    return size or (next(alike, None) if len(unit) > 1 else None)


def rounded(value: float, digits: int = 6) -> float:
    """Round to some significant digits, and to an `int` if the result is whole."""
    value = float(f"{value:.{digits}g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def show(value: float, digits: int = 4) -> str:
    """Format a number to some significant digits, with an exponent only at the extremes."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    magnitude = math.floor(math.log10(abs(value)))
    if not -6 < magnitude < 9:
        return f"{value:.{digits}g}"
    text = f"{value:.{max(digits - 1 - magnitude, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def prefixed(size: float, dimension: Dimension, choices: tuple[str, ...]) -> str:
    """The largest unit among `choices` that does not exceed `size` (SI), or else the smallest."""
    rising = sorted(choices, key=dimension.units.__getitem__)
    fitting = [unit for unit in rising if size >= 0.999 * dimension.units[unit]]
    return fitting[-1] if fitting else rising[0]


def typeset(unit: str) -> str:
    """Raise a unit's exponents: `m3/s` becomes `m³/s`."""
    return unit.translate(str.maketrans("2345", "²³⁴⁵"))
