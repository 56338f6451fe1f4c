"""The two ways into the preview. Each returns None if the user cancels or the input is bad."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from ...solver.base.errors import CaseError
from ...solver.base.progress import Cancelled, Progress
from ...solver.readers import (
    Imported,
    Reading,
    Sheet,
    Wanted,
    interpret,
    read_sheets,
    sheet_of_text,
)
from ..widgets import dialogs
from ..widgets.waiting import awaited
from .dialog import ImportDialog

_FILTER = "Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xls *.ods);;All files (*)"


def import_file(parent: QWidget, wanted: Wanted, path: Path | None = None) -> Imported | None:
    if path is None:
        name, _ = QFileDialog.getOpenFileName(parent, f"Import a {wanted.title}", "", _FILTER)
        if not name:
            return None
        path = Path(name)
    return _preview(parent, wanted, path.name, lambda: read_sheets(path))


def import_text(parent: QWidget, wanted: Wanted, text: str) -> Imported | None:
    return _preview(parent, wanted, "Pasted text", lambda: [sheet_of_text(text)])


def _preview(
    parent: QWidget, wanted: Wanted, source: str, read: Callable[[], list[Sheet]]
) -> Imported | None:
    def first_reading(_: Progress) -> tuple[list[Sheet], Reading]:
        sheets = read()
        reading = interpret(sheets, wanted)
        if reading.fault and not reading.tables:  # no choice could mend it
            raise CaseError(reading.fault)
        return sheets, reading

    try:
        sheets, reading = awaited(parent, "Reading the table", first_reading)
    except Cancelled:
        return None
    except CaseError as error:
        dialogs.complain(parent, f"{source}: {error}")
        return None
    dialog = ImportDialog(parent, source, sheets, reading)
    imported = dialog.reading.imported() if dialog.exec() else None
    dialog.deleteLater()
    return imported
