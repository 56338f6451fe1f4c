"""Turning typed text and computed numbers into values of a case file."""

from ...solver.base import CaseError, Floats, quantities, units
from ...solver.schema.fields import Quantity
from ...solver.schema.written_values import unit_of

_SUSPECT_RATIO = 20
_CONVERTED_DIGITS = 5


def as_text(written: object) -> str:
    return "" if written is None else str(written)


def typed_quantity(text: str, unit: str) -> str | float | None:
    """The value for typed text. A bare number takes `unit`; unreadable text stays as it is."""
    if not text.strip():
        return None
    try:
        number, typed_unit = quantities.split(text)
    except CaseError:
        return text
    if not abs(number) < 1e300:
        return text
    number, unit = units.rounded(number, 15), typed_unit or unit
    return f"{number} {unit}" if unit else number


def unit_warning(label: str, shown: str, typed: str, unit: str) -> str | None:
    """A warning, if a bare number is so far from the old one that it may be in another unit."""
    try:
        (old, _), (new, typed_unit) = quantities.split(shown), quantities.split(typed)
    except CaseError:
        return None
    is_near = not (old and new) or 1 / _SUSPECT_RATIO < abs(new / old) < _SUSPECT_RATIO
    if is_near or typed_unit or unit in units.RATIO.units:
        return None
    was, now = (f"{units.show(number, 9)} {units.typeset(unit)}" for number in (old, new))
    return (
        f"Check {label}: {typed.strip()} was taken as {now}, where it was {was}. "
        "If you meant another unit, type it too."
    )


def converted(number: float) -> float:
    """A number that shows in another unit than it was written in, without the noise of that."""
    return units.rounded(number, _CONVERTED_DIGITS)


def field_unit(written: object, quantity: Quantity) -> str:
    """The unit that a number typed over `written` is taken to have."""
    if written is None:
        return quantity.usual or quantity.dimension.si
    return unit_of(written) or quantity.dimension.si


def written_rows(numbers: Floats, digits: int = 9) -> list[list[float]]:
    return [[units.rounded(value, digits) for value in row] for row in numbers.tolist()]
