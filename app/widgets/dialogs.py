"""Questions and messages that interrupt the user. Their text is never interpreted as markup."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFileDialog, QMenu, QMessageBox, QWidget

from ...solver.base import CaseError
from ...solver.base.progress import Cancelled

Button = QMessageBox.StandardButton
OK = QDialogButtonBox.StandardButton.Ok
_UNEXPECTED = "unexpected"


def show_error(parent: QWidget, text: str) -> None:
    _box(parent, QMessageBox.Icon.Warning, text, Button.Ok).open()


@contextmanager
def showing_errors(parent: QWidget) -> Iterator[None]:
    """Show a `CaseError` from the block in a message box, and end quietly if it is cancelled."""
    try:
        yield
    except CaseError as error:
        show_error(parent, str(error))
    except Cancelled:
        pass


def about(parent: QWidget) -> None:
    from importlib.metadata import version

    text = (
        f"Bergeron {version('bergeron')}\n"
        "Water hammer by the graphical method of Schnyder and Bergeron.\n\n"
        "It uses Qt through PySide6, under the LGPL 3. Exported PDFs embed the DejaVu fonts, "
        "whose licence allows that. Its other dependencies come with their own licences."
    )
    _box(parent, QMessageBox.Icon.NoIcon, text, Button.Ok).open()


def ask(parent: QWidget | None, text: str, buttons: Button, default: Button) -> Button:
    box = _box(parent, QMessageBox.Icon.Question, text, buttons)
    box.setDefaultButton(default)
    return Button(box.exec())


def unexpected(parent: QWidget, details: str) -> None:
    """Report a bug of the program. Only one box opens, even if it recurs at every repaint."""
    if parent.findChild(QMessageBox, _UNEXPECTED):
        return
    text = "Bergeron met an error that it did not expect. Your case is intact: save it or go on."
    box = _box(parent, QMessageBox.Icon.Critical, text, Button.Ok)
    box.setObjectName(_UNEXPECTED)
    box.setDetailedText(details)
    box.open()


def _box(parent: QWidget | None, icon: QMessageBox.Icon, text: str, buttons: Button) -> QMessageBox:
    box = QMessageBox(icon, "Bergeron", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.finished.connect(box.deleteLater)
    return box


def choose_target(parent: QWidget, title: str, suggestion: Path, filters: str) -> Path | None:
    """Ask where to write. The suffix is added before any question of overwriting."""
    dialog = QFileDialog(parent, title, str(suggestion), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix.lstrip("."))
    dialog.filterSelected.connect(
        lambda name: dialog.setDefaultSuffix(name.rpartition(".")[2][:-1] if "*." in name else "")
    )
    chosen = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return chosen


def ok_and_cancel(dialog: QDialog) -> QDialogButtonBox:
    buttons = QDialogButtonBox(OK | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def temporary_menu(parent: QWidget) -> QMenu:
    """A menu that deletes itself when it closes."""
    menu = QMenu(parent.window())
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu
