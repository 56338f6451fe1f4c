"""A copy of unsaved work, which outlives a crash."""

import contextlib
import json
import secrets
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from ...solver import CaseError
from ...solver.base.files import write_atomically
from ...solver.case.draft import Draft
from ...solver.case.validation import validate
from ...solver.schema.scenario import BASE
from ..widgets import dialogs
from ..widgets.dialogs import Button
from ..widgets.settings import state_folder
from .document import Document

_DELAY = 1000  # milliseconds from an edit to its copy


class Recovery(QObject):
    """Each window locks its own copy. One whose lock is stale was left by a crash."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._folder = state_folder() / "recovery"
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
        self.file = self._folder / f"{secrets.token_hex(8)}.json"
        self._lock = _lock_of(self.file)
        self._lock.tryLock(0)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY)
        self._timer.timeout.connect(self._write)
        document.changed.connect(self._schedule)
        document.saved.connect(self._write)

    def offer(self, window: QWidget) -> None:
        """Offer each copy that a crash has left, until the user recovers one."""
        for file in sorted(self._folder.glob("*.json")):
            lock = _lock_of(file)
            if not lock.tryLock(0):
                continue
            try:
                if self._offer(window, file):
                    return
            except (OSError, ValueError, KeyError, TypeError):
                continue  # damaged, or of a newer version: leave the file alone
            finally:
                lock.unlock()

    def close(self) -> None:
        self._timer.stop()
        with contextlib.suppress(OSError):
            self.file.unlink()
        self._lock.unlock()

    def _offer(self, window: QWidget, file: Path) -> bool:
        kept = json.loads(file.read_bytes())
        case = validate(Draft(kept["valid"], kept["text"]))
        path = Path(kept["path"]) if kept["path"] else None
        name = path.name if path else case.title or "an untitled case"
        question = f"Bergeron stopped with unsaved changes to {name}. Recover them?"
        buttons = Button.Yes | Button.Discard | Button.Cancel
        answer = dialogs.ask(window, question, buttons, Button.Yes)
        if answer == Button.Yes:
            self._document.replace(case, path)
            self._document.history.resetClean()
            self._document.edit("Type", Draft(kept["typed"] or kept["valid"], kept["text"]))
            self._write()
        if answer != Button.Cancel:
            file.unlink()
        return answer == Button.Yes

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _write(self) -> None:
        document = self._document
        with contextlib.suppress(OSError, CaseError):  # a full disk must not stop the work itself
            if not document.is_modified:
                self.file.unlink(missing_ok=True)
                return
            is_invalid = document.error and document.scenario == BASE
            kept = {
                "valid": document.whole.draft.data,
                "typed": document.draft.data if is_invalid else None,
                "text": document.draft.text,
                "path": str(document.path.resolve()) if document.path else None,
            }
            write_atomically(self.file, json.dumps(kept).encode())


def _lock_of(file: Path) -> QLockFile:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock
