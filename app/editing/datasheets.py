"""Importing a device's curve, with the power or efficiency that a pump's datasheet brings."""

from ...solver import Case
from ...solver.base import Key, Message, Place
from ...solver.case.draft import Draft
from ...solver.readers import Imported
from .imported_tables import curve_keys


def with_imported_curve(
    draft: Draft, case: Case, place: Place, imported: Imported
) -> tuple[Draft, Message | None]:
    """The draft with an imported table as a device's curve, and any remark on that.

    A pump also takes the table's power or efficiency, and loses those of its old curve.
    """
    old, companion = draft.get(place), imported.companion
    curve = {key: old[key] for key in ("time", "shape") if key in old} | curve_keys(imported)
    draft, table, device = draft.set(place, curve), place[:2], case.devices[int(place[1])]
    if not (device.pumping and place[2:] == ("curve",)):
        return draft, companion and Message("editing.curve_unused", key=Key(companion.names[1]))
    for key in ("power", "efficiency"):
        if companion or isinstance(draft.get((*table, key)), dict):
            draft = draft.set((*table, key), None)
    if companion:
        shape = {} if curve.get("shape", "linear") == "linear" else {"shape": "smooth"}
        draft = draft.set((*table, companion.names[1]), shape | curve_keys(companion))
    given = {
        Message("editing.best_efficiency"): not companion and draft.get((*table, "efficiency")),
        Message("editing.quadrants"): draft.get((*table, "quadrants")),
        Message("editing.inertia"): draft.get((*table, "trip", "inertia")),
    }
    kept = [name for name, value in given.items() if value]
    return draft, Message("editing.check_kept", kept=kept, device=device.name) if kept else None
