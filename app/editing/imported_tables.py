"""Turning imported tables into the keys of a case file."""

from ...solver.base import quantities, units
from ...solver.readers import Imported
from .text_entry import written_rows


def curve_keys(imported: Imported) -> dict[str, object]:
    columns = dict(zip(imported.names, imported.units, strict=True))
    return {**columns, "points": written_rows(imported.numbers)}


def capacity_keys(imported: Imported) -> dict[str, object]:
    """A valve's characteristic. A stroke in turns, or past 90°, becomes a share of its greatest."""
    numbers, unit = imported.numbers.copy(), imported.units[0]
    if unit not in units.RATIO.units and (unit != "deg" or numbers[:, 0].max() > 90):
        numbers[:, 0], unit = 100 * numbers[:, 0] / numbers[:, 0].max(), "%"
    if usual := {"Kv": "m3/h", "Cv": "gpm"}.get(imported.names[1]):
        numbers[:, 1] *= (
            quantities.require_size(imported.units[1], units.FLOW) / units.FLOW.units[usual]
        )
    stroke = {"stroke": unit} if unit else {}
    return {"coefficient": imported.names[1], **stroke, "points": written_rows(numbers)}


def trace_keys(imported: Imported) -> dict[str, object]:
    time, head = imported.units
    return {"time": time, "head": head, "points": written_rows(imported.numbers)}


def chart_keys(imported: Imported) -> dict[str, object]:
    """A turbine's chart. Openings in per cent become fractions."""
    scales = [0.01 if unit == "%" else 1 for unit in imported.units]
    return {"points": written_rows(imported.numbers * scales)}


WRITERS = {
    "turbine": ("chart", chart_keys),
    "pump": ("curve", curve_keys),
    "power": ("power", curve_keys),
    "efficiency": ("efficiency", curve_keys),
    "valve": ("characteristic", capacity_keys),
    "profile": ("profile", curve_keys),
    "trace": ("history", trace_keys),
}
"""For each kind of table, its key in a case file and the function that writes its value."""
