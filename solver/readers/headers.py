"""What a column's header says: its words, and its unit."""

import re
import unicodedata

from ..base import units
from ..base.unit_spellings import by_spelling

_DIMENSIONS = (
    *(units.LENGTH, units.AREA, units.VELOCITY, units.FLOW),
    *(units.PRESSURE, units.TIME, units.POWER, units.ANGLE, units.ACCELERATION),
)
_SPELLINGS = {unit.lower(): unit for dimension in _DIMENSIONS for unit in dimension.units}
_SPELLINGS |= by_spelling(
    {
        "m3/h": "м3/ч м3/час m3/hod m3h m3hr m3/hour m3/std m3/heure m3h-1 m3perhour",
        "m3/s": "м3/с m3s m3/sec m3s-1",
        "m3/min": "m3/min m3/mn",
        "m3/day": "m3/d m3/day m3/j m3/jour m3/tag",
        "L/s": "л/с ls ls-1 dm3/s litres/s liters/s litre/s liter/s l/sek",
        "L/min": "л/мин lmin lmin-1 dm3/min litres/min liters/min",
        "L/h": "l/h l/hr lph",
        "gpm": "gal/min usgal/min gpm(us) gpmus",
        "igpm": "igpm impgpm imperialgpm ukgpm gpm(uk) gpm(imp) gpmuk gpmimp impgal/min ukgal/min",
        "mgd": "mgd megagallon/day",
        "mld": "mld ml/day",
        "gph": "gal/h gal/hr",
        "gpd": "gal/day gal/d",
        "cfm": "ft3/min",
        "bbl/day": "bbl/day",
        "bbl/h": "bbl/h",
        "m": "м metre metres meter meters mètre mètres mcl mfs",
        "ft": "foot",
        "in": "inch inches",
        "mbar": "mbar",
        "bar": "bars бар",
        "MPa": "мпа",
        "kW": "квт",
        "kPa": "kpa(g) кпа",
        "kgf/cm2": "кгс/см2 kg/cm2 kgf/cm2",
        "s": "с сек 秒 sec secs sek second seconds secondes sekunden",
        "min": "minutes minuten",
        "h": "hr hours heures std stunden",
        "hp": "bhp",
        "deg": "° degree degrees degré degrés grad",
        "rad": "radian radians",
        "%": "% pct percent prozent",
        "-": "- – fraction",
    }
)
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)|\{([^{}]*)\}")
_MULTIPLIER = re.compile(r"(?:(?<![^\W_])[x×*]?\s?(?:10+|10\^?-?\d|1e-?\d)|thousands?)\W*$", re.I)
_ABSOLUTE = re.compile(
    r"(?<![a-z])(?P<unit>m?bar|psi|[hkM]?Pa)"
    r"[ _.]?(?:\(a(?:bs)?\.?\)|a(?:bs\.?|bsolute?)?(?![a-z]))",
    re.I,
)
_LONGEST = 120


def known_unit(text: str) -> str | None:
    """The program's spelling of a common unit. A plain number's is "-"."""
    if len(text) == 1 and text.isupper():  # H is a head, not an hour
        return {"M": "m", "S": "s", "W": "W"}.get(text)
    plain = units.canonical(text.replace("_per_", "/").replace(".", ""))
    squeezed = plain.lower().replace(" ", "")
    spellings = (squeezed, squeezed.replace("_", "/"), text.lower())
    return next((_SPELLINGS[spelling] for spelling in spellings if spelling in _SPELLINGS), None)


def split_header(text: str) -> tuple[str, str]:
    """The words, in lower case without accents, and the unit. Either may be empty.

    What stands in brackets is returned as the unit even if it is not a known one.

    >>> split_header("Débit Q en m³/h"), split_header("head_m"), split_header("Wall [mm]")
    (('debit q', 'm3/h'), ('head', 'm'), ('wall', 'mm'))
    """
    text = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST]).split())
    if _ABSOLUTE.search(text):
        words, unit = split_header(_ABSOLUTE.sub(r"\g<unit>", text))
        return f"{words} absolute".strip(), unit
    brackets = [(found, found[0][1:-1].strip()) for found in _BRACKETS.finditer(text)]
    endings = [0, *(found.end() for found in re.finditer(r"[ _,/:]", text))]
    options = [(text[:start], text[start:], "") for start in endings]
    options += [
        (text[: found.start()], re.sub("^(in|en) ", "", inside), text[found.end() :])
        for found, inside in brackets
    ]
    for before, written, after in options:
        if unit := known_unit(written):
            if scaled := _MULTIPLIER.search(before) or _MULTIPLIER.match(after.strip()):
                unit = f"{scaled[0].strip(' ([_')} {unit}"
            return re.sub(" (in|en)$", "", _words(f"{before} {after}")), unit
    if brackets:
        found, inside = brackets[-1]
        return _words(f"{text[: found.start()]} {text[found.end() :]}"), inside
    return _words(text), ""


def _words(text: str) -> str:
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    bare = "".join(c for c in unicodedata.normalize("NFKD", parted) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", bare))
