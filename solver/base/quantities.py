"""Reading numbers with units, as people write them. Everything past this module is an SI float."""

import re
import unicodedata

from .errors import CaseError
from .messages import Key, Message
from .unit_spellings import ambiguous_factor, canonical, size_in
from .units import INERTIA, RATIO, Dimension, size_of

_QUANTITY = re.compile(
    r"([-+]?(?:\d+(?:[ ',.]\d+)*?[.,]?|[.,]\d+)(?:[eE][-+]?\d{1,3})?)"
    r"(?:\s+(1 ?/ ?[a-zA-Z]+)|\s*((?![ ',.]*\d)\D.*))?",
    re.ASCII,
)
_FRACTION = re.compile(r"(?:(\d{1,3})[ -]+)?(\d{1,3})/([1-9]\d{0,2})\s*([^\d/.,].*)?", re.ASCII)
_NAMED = re.compile(r"([A-Z]{2}\^?2)\s*[=:]?\s*(.+)", re.IGNORECASE)


def parse_number(text: str) -> float:
    """Read a number that has a decimal point or comma, and perhaps grouped thousands."""
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        whole, decimal = text.replace(",", ""), text.replace(",", ".")
        raise CaseError(Message("unit.ambiguous_comma", text=text, whole=whole, decimal=decimal))
    if grouped := re.fullmatch(r"([-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)([.,]\d*)?", text):
        whole, separator, decimals = grouped.groups("")
        lone_point = separator == "." and whole.count(".") == 1 and not decimals
        if not lone_point and not decimals.startswith(separator):
            text = whole.replace(separator, "") + decimals
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise CaseError(Message("unit.not_a_number", text=text)) from None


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
        raise CaseError(Message("unit.not_a_quantity", text=text[:60], example=example))
    return parse_number(match[1]), match[2] or match[3] or ""


def require_size(unit: str, dimension: Dimension) -> float:
    """The size of one `unit` in SI. Raises `CaseError` if it does not measure that dimension."""
    if (size := size_of(unit, dimension)) is None:
        raise CaseError(_why_refused(unit, dimension))
    return size


def _why_refused(unit: str, dimension: Dimension) -> Message:
    if dimension is RATIO:
        return Message("unit.none_wanted", unit=unit)
    if dimension is INERTIA and size_in(canonical(unit), "N m2"):
        return Message("unit.ambiguous_inertia", unit=unit)
    ambiguities = {
        "ton": Message("unit.ambiguous_ton", unit=unit),
        "mbbl": Message("unit.ambiguous_barrels", unit=unit),
        "mgal": Message("unit.ambiguous_gallons", unit=unit),
        "cwt": Message("unit.ambiguous_hundredweight", unit=unit),
        "VA": Message("unit.apparent_power", unit=unit),
    }
    if factor := ambiguous_factor(unit):
        return ambiguities[factor]
    usual, name = list(dimension.units)[:5], Key(dimension.name)
    return Message("unit.wrong_dimension", unit=unit, dimension=name, usual=usual)
