"""What to write in the case for a text typed in a field, or for numbers."""

from ...solver.base import units
from ...solver.base.arrays import Floats
from ...solver.schema.fields import Quantity
from ...solver.schema.rewriting import unit_of

_FAR = 20  # times


def as_text(written: object) -> str:
    return "" if written is None else str(written)


def typed_quantity(text: str, unit: str) -> str | float | None:
    """A bare number takes the unit that the field had. What cannot be read is kept as typed."""
    if not text.strip():
        return None
    try:
        number, own_unit = units.split(text)
    except ValueError:
        return text
    if not abs(number) < 1e300:
        return text
    number, unit = units.rounded(number, 15), own_unit or unit
    return f"{number} {unit}" if unit else number


def doubt_of_unit(label: str, shown: str, typed: str, unit: str) -> str | None:
    """A bare number far from the one that it replaces was probably meant in another unit."""
    try:
        (old, _), (new, own_unit) = units.split(shown), units.split(typed)
    except ValueError:
        return None
    if (
        own_unit
        or unit in units.RATIO.units
        or not (old and new)
        or 1 / _FAR < abs(new / old) < _FAR
    ):
        return None
    was, now = (f"{units.show(number, 9)} {units.typeset(unit)}" for number in (old, new))
    return (
        f"Check {label}: {typed.strip()} was taken as {now}, where it was {was}. "
        "If you meant another unit, type it too."
    )


def field_unit(written: object, quantity: Quantity) -> str:
    """The unit that a number typed over `written` is taken to have."""
    if written is None:
        return quantity.usual or quantity.dimension.si
    return unit_of(written) or quantity.dimension.si


def written_rows(numbers: Floats, digits: int = 9) -> list[list[float]]:
    return [[units.rounded(value, digits) for value in row] for row in numbers.tolist()]
