"""Asking the user for a table, from a file or the clipboard. None means cancelled or refused."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFileDialog, QWidget

from ...solver.base import CaseError, Message
from ...solver.base.progress import Cancelled, Progress
from ...solver.media import Medium
from ...solver.readers import (
    PROFILE,
    PUMP_CURVE,
    Choices,
    Imported,
    Sheet,
    TableKind,
    TableReading,
    curve_of,
    interpret,
    is_headed_as,
    read_sheets,
    sheet_of_text,
)
from ..widgets import dialogs
from ..widgets.waiting import run_with_progress
from .dialog import WORDING, ImportDialog

_FILTER = "Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.ods);;All files (*)"


def ask_for_table(
    parent: QWidget, wanted: TableKind, paste: bool = False, length: str = ""
) -> Imported | None:
    """Import from a file that the user chooses, or from the clipboard."""
    window = parent.window()  # the form that asks may be rebuilt while the dialog is open
    if paste:
        return import_text(window, [wanted], QGuiApplication.clipboard().text(), length)
    return import_file(window, [wanted], length=length)


def curve_wanted(medium: Medium) -> TableKind:
    if medium.is_liquid:
        return PUMP_CURVE
    return curve_of((medium.words["flow"], medium.flow), (medium.words["head"], medium.head))


def import_file(
    parent: QWidget,
    kinds: Sequence[TableKind],
    path: Path | None = None,
    length: str = "",
    atmosphere: float = Choices.atmosphere,
) -> Imported | None:
    """`length` is the unit to offer for a survey that states none."""
    if path is None:
        title = f"Import a {WORDING.say(kinds[0].title)}"
        name, _ = QFileDialog.getOpenFileName(parent, title, "", _FILTER)
        if not name:
            return None
        path = Path(name)
    given = Choices(assumed_unit=length, atmosphere=atmosphere)
    return _preview(parent, kinds, path.name, lambda: read_sheets(path), given)


def import_text(
    parent: QWidget, kinds: Sequence[TableKind], text: str, length: str = ""
) -> Imported | None:
    given = Choices(assumed_unit=length)
    return _preview(parent, kinds, "Pasted text", lambda: [sheet_of_text(text)], given)


def _preview(
    parent: QWidget,
    kinds: Sequence[TableKind],
    source: str,
    read: Callable[[], list[Sheet]],
    given: Choices,
) -> Imported | None:
    """The first of the `kinds` that the headers match is read, or else the first."""

    def first_reading(_: Progress) -> tuple[list[Sheet], TableReading, Choices]:
        sheets = read()
        named = (kind for kind in kinds if kinds[1:] and is_headed_as(sheets, kind))
        wanted = next(named, kinds[0])
        choices = given if wanted is PROFILE else replace(given, assumed_unit="")
        reading = interpret(sheets, wanted, choices)
        if reading.fault and not reading.tables:  # no choice could mend it
            raise CaseError(reading.fault)
        return sheets, reading, choices

    try:
        first = run_with_progress(parent, "Reading the table", first_reading)
    except Cancelled:
        return None
    except CaseError as error:
        dialogs.show_error(parent, WORDING.say(Message("file.blamed", path=source, cause=error)))
        return None
    dialog = ImportDialog(parent, *first)
    dialog.setWindowTitle(f"Import a {WORDING.say(dialog.reading.wanted.title)}: {source}")
    imported = dialog.reading.imported() if dialog.exec() else None
    dialog.deleteLater()
    return imported
