"""Imported tables, as a case file writes them."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from ...solver.base import units
from ...solver.media import Medium
from ...solver.readers import PROFILE, PUMP_CURVE, Imported, Wanted, curve_of
from ..editing.typed import written_rows
from . import import_file, import_text


def ask_for_table(
    parent: QWidget, wanted: Wanted, paste: bool = False, length: str = ""
) -> Imported | None:
    """From a file that the user chooses, or from the clipboard."""
    window = parent.window()  # the form that asks may be rebuilt while the dialog is open
    if paste:
        return import_text(window, wanted, QGuiApplication.clipboard().text(), length)
    return import_file(window, wanted, length=length)


def ask_for_profile(parent: QWidget, unit: str, paste: bool = False) -> dict[str, object] | None:
    imported = ask_for_table(parent, PROFILE, paste, unit)
    return imported and curve_keys(imported)


def curve_wanted(medium: Medium) -> Wanted:
    if medium.is_liquid:
        return PUMP_CURVE
    return curve_of((medium.reword("flow"), medium.flow), (medium.reword("head"), medium.head))


def curve_keys(imported: Imported) -> dict[str, object]:
    columns = dict(zip(imported.names, imported.units, strict=True))
    return {**columns, "points": written_rows(imported.numbers)}


def capacity_keys(imported: Imported) -> dict[str, object]:
    """A stroke past a quarter turn counts from shut to the widest angle in the table."""
    numbers, unit = imported.numbers.copy(), imported.units[0]
    if unit not in units.RATIO.units and (unit != "deg" or numbers[:, 0].max() > 90):
        numbers[:, 0], unit = 100 * numbers[:, 0] / numbers[:, 0].max(), "%"
    if usual := {"Kv": "m3/h", "Cv": "gpm"}.get(imported.names[1]):
        numbers[:, 1] *= units.require_size(imported.units[1], units.FLOW) / units.FLOW.units[usual]
    stroke = {"stroke": unit} if unit else {}
    return {"coefficient": imported.names[1], **stroke, "points": written_rows(numbers)}
