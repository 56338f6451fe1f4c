"""Turning imported tables into the keys of a case file."""

from ...solver import Case
from ...solver.base import Key, Message, Place, quantities, units
from ...solver.case.draft import Draft
from ...solver.readers import Imported
from .text_entry import written_rows


def curve_keys(imported: Imported) -> dict[str, object]:
    columns = dict(zip(imported.names, imported.units, strict=True))
    return {**columns, "points": written_rows(imported.numbers)}


def with_imported_curve(
    draft: Draft, case: Case, place: Place, imported: Imported
) -> tuple[Draft, Message | None]:
    """The draft with an imported table as a device's curve, and any remark on that.

    A pump also takes the table's power or efficiency and its NPSH, and loses its old curve's.
    """
    old, companion = draft.get(place), imported.companion
    curve = {key: old[key] for key in ("time", "shape") if key in old} | curve_keys(imported)
    draft, table, device = draft.set(place, curve), place[:2], case.devices[int(place[1])]
    if not (device.pumping and place[2:] == ("curve",)):
        unused = (Key(further.names[1]) for further in imported.further_curves)
        return draft, next((Message("editing.curve_unused", key=key) for key in unused), None)
    for key in ("power", "efficiency"):
        if companion or isinstance(draft.get((*table, key)), dict):
            draft = draft.set((*table, key), None)
    if isinstance(draft.get((*table, "npsh")), dict):
        draft = draft.set((*table, "npsh"), None)
    for further in imported.further_curves:
        shape = {} if curve.get("shape", "linear") == "linear" else {"shape": "smooth"}
        draft = draft.set((*table, further.names[1]), shape | curve_keys(further))
    given = {
        Message("editing.best_efficiency"): not companion and draft.get((*table, "efficiency")),
        Message("npsh.title"): not imported.npsh and draft.get((*table, "npsh")),
        Message("editing.quadrants"): draft.get((*table, "quadrants")),
        Message("editing.inertia"): draft.get((*table, "trip", "inertia")),
    }
    kept = [name for name, value in given.items() if value]
    return draft, Message("editing.check_kept", kept=kept, device=device.name) if kept else None


def capacity_keys(imported: Imported) -> dict[str, object]:
    """A valve's characteristic. A stroke in turns, or past 90°, becomes a share of its greatest."""
    numbers, unit = imported.numbers.copy(), imported.units[0]
    if unit not in units.RATIO.units and (unit != "deg" or numbers[:, 0].max() > 90):
        numbers[:, 0], unit = 100 * numbers[:, 0] / numbers[:, 0].max(), "%"
    if usual := {"Kv": "m3/h", "Cv": "gpm"}.get(imported.names[1]):
        size = quantities.require_size(imported.units[1], units.FLOW)
        numbers[:, 1] *= size / units.FLOW.units[usual]
    stroke = {"stroke": unit} if unit else {}
    return {"coefficient": imported.names[1], **stroke, "points": written_rows(numbers)}


def trace_keys(imported: Imported) -> dict[str, object]:
    time, head = imported.units
    return {"time": time, "head": head, "points": written_rows(imported.numbers)}


def suter_keys(imported: Imported) -> dict[str, object]:
    return {"angle": imported.units[0], "points": written_rows(imported.numbers)}


def chart_keys(imported: Imported) -> dict[str, object]:
    """A turbine's chart. Openings in per cent become fractions."""
    scales = [0.01 if unit == "%" else 1 for unit in imported.units]
    return {"points": written_rows(imported.numbers * scales)}


WRITERS = {
    "turbine": ("chart", chart_keys),
    "pump": ("curve", curve_keys),
    "power": ("power", curve_keys),
    "efficiency": ("efficiency", curve_keys),
    "npsh": ("npsh", curve_keys),
    "valve": ("characteristic", capacity_keys),
    "profile": ("profile", curve_keys),
    "trace": ("history", trace_keys),
}
"""For each kind of table, its key in a case file and the function that writes its value."""
