"""An imported curve, and what else a pump's datasheet brings or makes stale."""

from ...solver import Case
from ...solver.base.errors import Place
from ...solver.case.draft import Draft
from ...solver.readers import Imported
from .imported import curve_keys


def with_imported_curve(
    draft: Draft, case: Case, place: Place, imported: Imported
) -> tuple[Draft, str | None]:
    """The draft with a table in place of a device's curve, and anything to tell of that.

    A pump takes the power or the efficiency too, and loses those that went with its old curve.
    """
    old, companion = draft.get(place), imported.companion
    curve = {key: old[key] for key in ("time", "shape") if key in old} | curve_keys(imported)
    draft, table, device = draft.set(place, curve), place[:2], case.devices[int(place[1])]
    if not (device.delivers and place[2:] == ("curve",)):
        lost = companion and companion.names[1]
        return draft, lost and f"The {lost} is not used: it goes only with a pump's first curve."
    for key in ("power", "efficiency"):
        if companion or isinstance(draft.get((*table, key)), dict):
            draft = draft.set((*table, key), None)
    if companion:
        shape = {} if curve.get("shape", "linear") == "linear" else {"shape": "smooth"}
        draft = draft.set((*table, companion.names[1]), shape | curve_keys(companion))
    given = {
        "best efficiency": not companion and draft.get((*table, "efficiency")),
        "four-quadrant table": draft.get((*table, "quadrants")),
        "inertia": draft.get((*table, "trip", "inertia")),
    }
    kept = " and ".join(name for name, value in given.items() if value)
    return (
        draft,
        kept and f'Check the {kept} of "{device.name}", which the new curve leaves as before.',
    )
