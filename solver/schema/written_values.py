"""Changing written values, in the units in which they were written."""

from collections.abc import Callable
from typing import Any

from ..base import CaseError, units
from ..base.quantities import split
from .fields import Quantity, Site
from .schedule import ScheduleOf


def unit_of(written: object) -> str:
    """The unit of a written value. It is empty for a bare number, and for what is no quantity."""
    try:
        return split(written)[1] if isinstance(written, str) else ""
    except CaseError:
        return ""


def value_unit(written: object) -> str:
    """The unit of a schedule's bare numbers, or else the unit of its first value."""
    if isinstance(written, dict):
        return written.get("unit", "") or unit_of(written.get("from", written.get("mean")))
    return unit_of(written)


def rewritten(
    old: object, value: float, quantity: Quantity, unit: str, site: Site, digits: int = 6
) -> Any:
    """Write an SI value like the `old` one: with that one's unit, or as a bare number in `unit`."""
    if unit_of(old):
        return quantity.write(value, old, site, digits)
    return units.rounded(quantity.number(value, unit, site), digits)


def with_values(
    written: object,
    quantity: Quantity,
    site: Site,
    change: Callable[[float], float],
    digits: int = 6,
) -> Any:
    """A written schedule in the same form and units, with `change` applied to each SI value."""
    unit = written.get("unit", "") if isinstance(written, dict) else ""

    def changed(old: object) -> Any:
        return rewritten(old, change(quantity.read(old, site, unit)), quantity, unit, site, digits)

    if isinstance(written, list):
        return [[time, changed(value)] for time, value in written]
    if not isinstance(written, dict):
        return changed(written)
    if "points" in written:
        return {**written, "points": [[time, changed(value)] for time, value in written["points"]]}
    if "mean" in written:
        swing = ScheduleOf(quantity).quantity_of("amplitude")
        mean, old = quantity.read(written["mean"], site, unit), written["amplitude"]
        size = abs(change(mean + swing.read(old, site, unit)) - change(mean))
        amplitude = rewritten(old, size, swing, unit, site, digits)
        return {**written, "mean": changed(written["mean"]), "amplitude": amplitude}
    return {**written, "from": changed(written["from"]), "to": changed(written["to"])}
