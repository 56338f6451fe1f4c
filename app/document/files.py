"""New, open and save, with the questions that they may need."""

import os
import threading
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QApplication, QFileDialog, QMenu, QWidget

from ...solver import Case, load
from ...solver.case.file import file_content, read_case
from ..widgets import dialogs
from ..widgets.dialogs import Button
from ..widgets.settings import Settings
from ..widgets.waiting import run_with_progress
from .document import Document
from .gallery import Gallery

_FOLDER_TIMEOUT = 0.25  # seconds
_SAVE_FILTER = "Bergeron cases (*.toml);;All files (*)"
_OPEN_FILTER = "Cases and EPANET models (*.toml *.inp);;All files (*)"


class Files:
    def __init__(self, window: QWidget, document: Document, settings: Settings) -> None:
        self._window, self._document, self._settings = window, document, settings
        if document.path:
            settings.remember_file(document.path)

    def new(self) -> None:
        gallery = Gallery(self._window)
        gallery.exec()
        gallery.deleteLater()
        if gallery.chosen:
            self.open_copy(gallery.chosen, gallery.is_a_template)

    def open_copy(self, path: Path, is_a_template: bool = False) -> None:
        """Open an example or a template without its path, so that saving cannot overwrite it."""
        if self.may_discard():
            self._document.replace(load(path), None, is_a_template)

    def choose_and_open(self) -> None:
        if path := self.choose_source("Open a case", _OPEN_FILTER):
            self.open(path)

    def open(self, path: Path) -> None:
        with dialogs.showing_errors(self._window):
            if path.suffix.lower() == ".inp":
                self._import_model(path)
            else:
                self._open_case(path)

    def _import_model(self, path: Path) -> None:
        from .epanet_import import imported_case

        if (case := imported_case(self._window, path)) and self.may_discard():
            self._document.replace(case, None)
            self._document.history.resetClean()

    def _open_case(self, path: Path) -> None:
        reading = partial(read_case, path)
        read = partial(run_with_progress, self._window, "Reading the case", reading)
        case = read()  # refuse a bad file before asking about the present one
        if self.may_discard():  # which may save the present case to this very file
            self._document.replace(read() if self._is_open(path) else case, path)
            self._settings.remember_file(path)

    def list_recent(self, menu: QMenu) -> None:
        for path in self._settings.recent:
            menu.addAction(str(path).replace("&", "&&"), partial(self.open, path))

    def save(self) -> bool:
        return self._save(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.choose_target("Save the case", ".toml", _SAVE_FILTER)
        return path is not None and self._save(path)

    def choose_source(self, title: str, filters: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self.folder), filters)
        return Path(name) if name else None

    def choose_target(
        self, title: str, ending: str, filters: str, parent: QWidget | None = None
    ) -> Path | None:
        """Ask where to write something, suggesting the case's name with another `ending`."""
        stem = self._document.path.stem if self._document.path else "case"
        suggestion = self.folder / f"{stem}{ending}"
        return dialogs.choose_target(parent or self._window, title, suggestion, filters)

    def may_discard(self) -> bool:
        """Offer to save any changes, and return whether the open case may be closed."""
        _finish_typing()
        if not self._document.is_modified:
            return True
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = dialogs.ask(self._window, "Save the changes to this case?", buttons, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    @property
    def folder(self) -> Path:
        """The folder of the open case, or else of the most recent one that can be reached."""
        known = filter(None, [self._document.path, *self._settings.recent])
        folders = dict.fromkeys(path.parent for path in known)
        return next(filter(_is_reachable, folders), _working_folder())

    def _is_open(self, path: Path) -> bool:
        try:
            return self._document.path is not None and path.samefile(self._document.path)
        except OSError:
            return False

    def _save(self, path: Path) -> bool:
        def content_of(case: Case) -> bytes:
            return run_with_progress(self._window, "Writing the case", partial(file_content, case))

        _finish_typing()
        with dialogs.showing_errors(self._window):
            self._document.save(path, content_of)
            self._settings.remember_file(path)
            return True
        return False


def _is_reachable(folder: Path) -> bool:
    """Test a folder with a timeout, since one on a dead server may hang for minutes."""
    found: list[bool] = []
    asking = threading.Thread(target=lambda: found.append(os.path.isdir(folder)), daemon=True)  # noqa: PTH112
    asking.start()
    asking.join(_FOLDER_TIMEOUT)
    return any(found)


def _working_folder() -> Path:
    try:
        return Path.cwd()
    except OSError:
        return Path.home()


def _finish_typing() -> None:
    """Commit the text being typed, which a field does when it loses the focus."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
