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
from ..widgets.state import Settings
from ..widgets.waiting import awaited
from .document import Document
from .gallery import Gallery

_PATIENCE = 0.25  # seconds
_FILTER = "Bergeron cases (*.toml);;All files (*)"
_OPENED = "Cases and EPANET models (*.toml *.inp);;All files (*)"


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
            self.open_copy(gallery.chosen, is_a_template=True)

    def open_copy(self, path: Path, is_a_template: bool = False) -> None:
        """Open a file of the program's own, which saving must not overwrite."""
        if self.may_discard():
            self._document.replace(load(path), None, is_a_template)

    def choose_and_open(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self._window, "Open a case", str(self.folder), _OPENED
        )
        if name:
            self.open(Path(name))

    def import_model(self, path: Path) -> None:
        from .epanet import imported_case

        with dialogs.attempt(self._window):
            if (case := imported_case(self._window, path)) and self.may_discard():
                self._document.replace(case, None)
                self._document.history.resetClean()

    def open(self, path: Path) -> None:
        if path.suffix.lower() == ".inp":
            self.import_model(path)
            return
        read = partial(awaited, self._window, "Reading the case", partial(read_case, path))
        with dialogs.attempt(self._window):
            case = read()  # refuse a bad file before asking about the present one
            if self.may_discard():  # which may save the present case to this very file
                self._document.replace(read() if self._is_present(path) else case, path)
                self._settings.remember_file(path)

    def list_recent(self, menu: QMenu) -> None:
        for path in self._settings.recent:
            menu.addAction(str(path).replace("&", "&&"), partial(self.open, path))

    def save(self) -> bool:
        return self._save(self._document.path) if self._document.path else self.save_as()

    def save_as(self) -> bool:
        path = self.choose_target("Save the case", ".toml", _FILTER)
        return path is not None and self._save(path)

    def choose_target(
        self, title: str, ending: str, filters: str, parent: QWidget | None = None
    ) -> Path | None:
        """Ask where to write something, suggesting the case's own name with another `ending`."""
        stem = self._document.path.stem if self._document.path else "case"
        return dialogs.choose_target(
            parent or self._window, title, self.folder / f"{stem}{ending}", filters
        )

    def may_discard(self) -> bool:
        """Whether the present case may go, having offered to save it."""
        _finish_typing()
        if not self._document.is_modified:
            return True
        buttons = Button.Save | Button.Discard | Button.Cancel
        answer = dialogs.ask(self._window, "Save the changes to this case?", buttons, Button.Save)
        return self.save() if answer == Button.Save else answer == Button.Discard

    @property
    def folder(self) -> Path:
        """That of the case, or else of the last one."""
        known = filter(None, [self._document.path, *self._settings.recent])
        return next(
            (folder for folder in dict.fromkeys(p.parent for p in known) if _answers(folder)),
            _working_folder(),
        )

    def _is_present(self, path: Path) -> bool:
        try:
            return self._document.path is not None and path.samefile(self._document.path)
        except OSError:
            return False

    def _save(self, path: Path) -> bool:
        def content_of(case: Case) -> bytes:
            return awaited(self._window, "Writing the case", partial(file_content, case))

        _finish_typing()
        with dialogs.attempt(self._window):
            self._document.save(path, content_of)
            self._settings.remember_file(path)
            return True
        return False


def _answers(folder: Path) -> bool:
    """A folder on a server that is gone may refuse to be asked, or keep silent for minutes."""
    found: list[bool] = []
    asking = threading.Thread(target=lambda: found.append(os.path.isdir(folder)), daemon=True)  # noqa: PTH112
    asking.start()
    asking.join(_PATIENCE)
    return any(found)


def _working_folder() -> Path:
    try:
        return Path.cwd()
    except OSError:
        return Path.home()


def _finish_typing() -> None:
    """A field counts once it loses focus."""
    if focused := QApplication.focusWidget():
        focused.clearFocus()
