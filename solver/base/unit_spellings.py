"""Units as datasheets spell them, and guards against the library pint misreading them."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pint import UnitRegistry


def by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    """Turn `{unit: "its spellings, between spaces"}` into `{spelling: unit}`."""
    return {spelling: meant for meant, listed in spellings.items() for spelling in listed.split()}


# Whole units, in lower case and without spaces.
_ALIASES = by_spelling(
    {
        "L/s": "l/s lps l/sec",
        "L/min": "l/min lpm l/mn",
        "m3/h": "m3/h m3/hr cmh cbm/h",
        "m3/s": "m3/s cms cumec cumecs",
        "gpm": "gpm usgpm",
        "gal/h": "gph usgph",
        "gal/day": "gpd usgpd",
        "imperial_gallon/min": "igpm ukgpm",
        "megagallon/day": "mgd mgal/d mgal/day",
        "ML/day": "mld ml/d ml/day",
        "bbl/day": "bpd bopd bwpd blpd bbl/d bbl/day",
        "bbl/h": "bph bbl/h bbl/hr",
        "ft3/s": "cfs cusec",
        "ft3/min": "cfm",
        "ft/s": "fps",
        "m": "mlc",
        "ft": "ft. feet",
        "in": 'in. "',
        "year": "year years yr",
        "bar": "bar barg bar(g)",
        "psi": "psi psig lb/in2",
        "kPa": "kpa kpag",
        "kgf/cm2": "kg/cm2 kgf/cm2 kp/cm2 kg/cm2g ksc",
        "mH2O": "mh2o mwc mwg mce mws mca",
        "ftH2O": "fth2o ftwc ftwg",
        "millimeter_water": "mmh2o mmwc mmwg mmce mmws mmca",
        "centimeter_water": "cmh2o",
        "inch_water": "inh2o inwc inwg",
        "hp": "hp bhp",
        "cP": "cps",
        "tonne/m3": "ton/m3 tons/m3",
        "rpm": "rpm 1/min /min min-1 tr/min u/min rev/min r/min",
        "kg m2": "kgm2",
        "lb ft2": "lbft2",
    }
)
# Factors of a unit that pint misreads or does not know.
_FACTORS = by_spelling(
    {
        "oil_barrel": "bbl bbls barrel barrels",
        "kilooil_barrel": "kbbl kilobarrel kilobarrels",
        "gram": "gr",
        "tonne": "mt mton",
        "thou": "mil mils",
        "degree": "grad",
        "metric_horsepower": "PS CV ch",
        "millimeter_H2O": "millimeter_water",
        "centimeter_H2O": "centimeter_water",
        "inch_H2O": "inch_water",
    }
)
_AMBIGUOUS = by_spelling(
    {
        "ton": "ton tons ton_force force_ton",
        "mbbl": "Mbbl mbbl",
        "mgal": "mgal",
        "cwt": "cwt",
        "VA": "VA kVA MVA",
    }
)
# Symbols that pint reads as a cup, a printer's point, the speed of light and the like.
_MISREAD = frozenset("cp pp bp px pc c b u At Bi dB dBm dBu dBW sv λ LMH".split())  # noqa: SIM905
# The prefixes that are in use with each unit. pint allows any: `Mm` would be a megametre.
_PREFIXES = {
    "meter": "nano micro milli centi deci deca hecto kilo",
    "liter": "micro milli centi deci deca hecto kilo mega giga",
    "second": "pico nano micro milli kilo",
    "gram": "micro milli kilo mega",
    "pascal": "deca hecto kilo mega giga",
    "bar": "micro milli centi deci deca hecto kilo",
    "newton": "micro milli centi deca kilo mega giga",
    "poise": "milli centi deci",
    "meter_Hg": "milli centi",
    **dict.fromkeys(("watt", "gallon", "imperial_gallon"), "kilo mega giga"),
    **dict.fromkeys(("foot", "pound", "force_pound", "force_gram", "metric_ton"), "kilo"),
    **dict.fromkeys(("pound_force_per_square_inch", "dyne"), "kilo mega"),
    **dict.fromkeys(("radian", "inch", "torr", "reyn"), "micro milli"),
    **dict.fromkeys(
        ("volt", "ampere", "ohm", "farad", "henry"), "femto pico nano micro milli kilo mega giga"
    ),
}
_INERTIAS = {"gd2": 0.25, "pd2": 0.25, "wd2": 0.25, "wr2": 1.0, "wk2": 1.0, "mr2": 1.0}
_NAME = r"(?:[^\W\d]|°)+"
_UNIT = re.compile(rf"{_NAME}(?:-?[1-9])?(?:[ /]{_NAME}(?:-?[1-9])?){{0,5}}")


@lru_cache(maxsize=1024)
def canonical(unit: str) -> str:
    """One spelling for `m³/h`, `m^3 / h` and `M3/H`."""
    plain = unicodedata.normalize("NFKC", unit).replace("μ", "µ").replace("−", "-")
    plain = re.sub(r"\^|\*\*", "", plain.strip())
    plain = re.sub(r"[\s*·⋅]+|(?<=[A-Za-z])[.-](?=[A-Za-z])", " ", plain)
    plain = re.sub(r"\s*/\s*", "/", plain)
    return _ALIASES.get(plain.lower().replace(" ", ""), plain)


def named_inertia(unit: str) -> tuple[float, str] | None:
    """Split `kg m2 GD2` into the factor that gives a moment of inertia (¼), and `kg m2`."""
    rest, _, name = unit.replace("(", " ").rstrip(")").rpartition(" ")
    return (_INERTIAS[name.lower()], canonical(rest)) if name.lower() in _INERTIAS else None


def size_in(unit: str, si: str) -> float | None:
    """The size of a canonical unit by pint. None if it has another dimension, or is in doubt."""
    exempt = ("mPa", "µPa", "uPa") if si == "Pa s" else ()  # only a viscosity is so small
    names = (name for name in re.findall(_NAME, unit) if name not in exempt)
    if not _UNIT.fullmatch(unit) or not all(map(_is_trusted, names)):
        return None
    try:
        return float(_registry().Quantity(1.0, _for_pint(unit)).to(_for_pint(si)).magnitude)
    except Exception:  # pint's parser raises many kinds, and each means the same here
        return None


def ambiguous_factor(unit: str) -> str | None:
    """The usual spelling of a factor of `unit` that could mean two things, if it has one."""
    return next((_AMBIGUOUS[name] for name in re.findall(_NAME, unit) if name in _AMBIGUOUS), None)


def _is_trusted(name: str) -> bool:
    if name in _FACTORS:
        return True
    if name in _AMBIGUOUS or name in _MISREAD:
        return False
    return any(
        not prefix or name.startswith(prefix) or prefix in _PREFIXES.get(unit, "").split()
        for prefix, unit, _ in _registry().parse_unit_name(name)
    )


def _for_pint(unit: str) -> str:
    powers = re.sub(r"(-?\d)", r"**\1", unit).replace(" ", "*")
    return re.sub(_NAME, lambda name: f"({_FACTORS.get(name[0], name[0])})", powers)


@cache
def _registry() -> "UnitRegistry":
    import pint

    return pint.UnitRegistry()
