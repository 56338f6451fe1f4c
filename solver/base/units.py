"""Numbers with units, as people write them. Everything past this module is an SI float."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from .spellings import canonical, named_inertia, size_in, why_refused

_FOOT, _INCH, _GALLON, _POUND_FORCE = 0.3048, 0.0254, 3.785411784e-3, 4.4482216152605
_POUND, _STANDARD_GRAVITY = 0.45359237, 9.80665


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity, with the size of its usual units. The first is the SI unit.

    The usual units are listed because loading pint takes longer than solving most cases.
    """

    name: str
    units: dict[str, float]
    closed: bool = False
    """Whether no other unit will do. pint takes 1 Hz for 1 rad/s, and any ratio for a number."""

    @property
    def si(self) -> str:
        return next(iter(self.units))


RATIO = Dimension("plain number", {"": 1, "%": 0.01}, closed=True)
TIME = Dimension("time", {"s": 1, "ms": 1e-3, "min": 60, "h": 3600, "µs": 1e-6, "ns": 1e-9})
LENGTH = Dimension("length", {"m": 1, "mm": 1e-3, "km": 1e3, "ft": _FOOT, "in": _INCH, "cm": 0.01})
AREA = Dimension("area", {"m2": 1, "cm2": 1e-4, "mm2": 1e-6, "ft2": _FOOT**2, "in2": _INCH**2})
VELOCITY = Dimension("velocity", {"m/s": 1, "ft/s": _FOOT})
ACCELERATION = Dimension("acceleration", {"m/s2": 1, "ft/s2": _FOOT})
TEMPERATURE = Dimension("temperature", {"K": 1})
VISCOSITY = Dimension("dynamic viscosity", {"Pa s": 1, "mPa s": 1e-3, "cP": 1e-3})
VOLUME = Dimension("volume", {"m3": 1, "L": 1e-3, "ft3": _FOOT**3, "gal": _GALLON})
MASS = Dimension("mass", {"kg": 1, "g": 1e-3, "lb": _POUND})
INERTIA = Dimension("moment of inertia", {"kg m2": 1, "lb ft2": _POUND * _FOOT**2})
ROTATION = Dimension("rotational speed", {"rad/s": 1, "rpm": math.pi / 30}, closed=True)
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
    {
        "m3/s": 1,
        "L/s": 1e-3,
        "m3/h": 1 / 3600,
        "gpm": _GALLON / 60,
        "ft3/s": _FOOT**3,
        "L/min": 1e-3 / 60,
    },
)
PRESSURE = Dimension(
    "pressure",
    {"Pa": 1, "kPa": 1e3, "bar": 1e5, "psi": _POUND_FORCE / _INCH**2, "MPa": 1e6, "GPa": 1e9}
    | {"mH2O": 1e3 * _STANDARD_GRAVITY, "ftH2O": 1e3 * _STANDARD_GRAVITY * _FOOT},
)
POWER = Dimension("power", {"W": 1, "kW": 1e3, "hp": 550 * _FOOT * _POUND_FORCE, "MW": 1e6})
ANGLE = Dimension("angle", {"rad": 1, "deg": math.pi / 180})

_QUANTITY = re.compile(
    r"([-+]?(?:\d+(?:[ ',.]\d+)*?[.,]?|[.,]\d+)(?:[eE][-+]?\d{1,3})?)"
    r"(?:\s+(1 ?/ ?[a-zA-Z]+)|\s*((?![ ',.]*\d)\D.*))?",
    re.ASCII,
)
_FRACTION = re.compile(r"(?:(\d{1,3})[ -]+)?(\d{1,3})/([1-9]\d{0,2})\s*([^\d/.,].*)?", re.ASCII)
_NAMED = re.compile(r"([A-Z]{2}\^?2)\s*[=:]?\s*(.+)", re.IGNORECASE)


def parse_number(text: str) -> float:
    """A number with a decimal point or comma, and perhaps with grouped thousands."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(
            f'"{text}" could mean {text.replace(",", "")} or {text.replace(",", ".")}. '
            "Write the one you mean."
        )
    if grouped := re.fullmatch(r"([-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)([.,]\d*)?", text):
        whole, separator, decimals = grouped.groups("")
        lone_point = separator == "." and whole.count(".") == 1 and not decimals
        if not lone_point and not decimals.startswith(separator):
            text = whole.replace(separator, "") + decimals
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise ValueError(f'"{text}" is not a number. Write it like 1234.5.') from None


def split(text: str, example: str = "2 m") -> tuple[float, str]:
    """The number and the unit of `"500 mm"`. The unit is empty if there is none.

    >>> split("1 1/2 in"), split("1480 1/min"), split("GD² = 80 kg m²")
    ((1.5, 'in'), (1480.0, '1/min'), (80.0, 'kg m2 GD2'))
    """
    plain = unicodedata.normalize("NFKC", re.sub("(?=[¼-¾⅐-⅞])", " ", text[:200]))
    plain = plain.translate(str.maketrans("−’\u2044", "-'/")).strip()
    if named := _NAMED.fullmatch(plain):
        plain = f"{named[2]} {named[1]}"
    if fraction := _FRACTION.fullmatch(plain):
        whole, above, below = (int(part or 0) for part in fraction.groups()[:3])
        return whole + above / below, fraction[4] or ""
    match = _QUANTITY.fullmatch(plain) if len(text) < 100 else None
    if not match:
        raise ValueError(f'"{text[:60]}" is not a number. Write it like "{example}".')
    return parse_number(match[1]), match[2] or match[3] or ""


@lru_cache(maxsize=1024)
def size_of(unit: str, dimension: Dimension) -> float | None:
    """How many SI units one `unit` is, or None if it does not measure that dimension.

    Capitals count only where they make a difference: `MV` is not `mV`, but `KW` is `kW`.
    """
    unit = canonical(unit)
    if unit in dimension.units:
        return dimension.units[unit]
    if dimension is INERTIA and (named := named_inertia(unit)):
        share, rest = named
        weight = size_in(rest, "N m2")
        size = weight / _STANDARD_GRAVITY if weight else size_of(rest, INERTIA)
        return size and share * size
    size = None if dimension.closed else size_in(unit, dimension.si)
    alike = (size for own, size in dimension.units.items() if own.lower() == unit.lower())
    return size or (next(alike, None) if len(unit) > 1 else None)


def require_size(unit: str, dimension: Dimension) -> float:
    """Like `size_of`, but a unit that does not fit is an error."""
    size = size_of(unit, dimension)
    if size is None and dimension is RATIO:
        raise ValueError(
            f'it takes no unit, but has "{unit}". Write a plain number or a percentage.'
        )
    if size is None and (doubt := why_refused(unit, dimension.si)):
        raise ValueError(f'"{unit}" {doubt}')
    if size is None:
        usual = ", ".join(list(dimension.units)[:5])
        raise ValueError(f'"{unit}" is not a unit of {dimension.name}. Use one such as {usual}.')
    return size


def rounded(value: float, digits: int = 6) -> float:
    """A value cut to so many significant digits, as an integer where it is one."""
    value = float(f"{value:.{digits}g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def show(value: float, digits: int = 4) -> str:
    """A number for people: so many significant digits, with an exponent only at the extremes."""
    if value == 0 or not math.isfinite(value):
        return f"{abs(value) if value == 0 else value:g}"
    magnitude = math.floor(math.log10(abs(value)))
    if not -6 < magnitude < 9:
        return f"{value:.{digits}g}"
    text = f"{value:.{max(digits - 1 - magnitude, 0)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def prefixed(size: float, dimension: Dimension, choices: tuple[str, ...]) -> str:
    """Of some units, the largest of which `size` holds at least one."""
    rising = sorted(choices, key=dimension.units.__getitem__)
    return next(
        (unit for unit in reversed(rising) if size >= 0.999 * dimension.units[unit]), rising[0]
    )


def instant(time: float, digits: int = 3) -> str:
    """A time for a message: in seconds, unless it is below a millisecond."""
    unit = prefixed(time, TIME, ("ms", "µs", "ns")) if 0 < time < 1e-3 else "s"
    return f"{show(time / TIME.units[unit], digits)} {unit}"


def typeset(unit: str) -> str:
    """`m3/s` as `m³/s`."""
    return unit.translate(str.maketrans("2345", "²³⁴⁵"))
