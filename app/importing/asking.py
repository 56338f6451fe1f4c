"""Asking the user for a table."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from ...solver.media import Medium
from ...solver.readers import PROFILE, PUMP_CURVE, Imported, Wanted, curve_of
from ..editing.imported import curve_keys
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
