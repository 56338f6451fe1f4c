"""Starting the window."""

import signal
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from ... import resources
from ...solver import Case
from ..widgets import dialogs
from .main_window import Window


def launch(case: Case, path: Path | None) -> None:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    application.setOrganizationName("Bergeron")
    application.setApplicationName("Bergeron")
    QApplication.setWindowIcon(QIcon(str(resources.ICON)))
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = Window(case, path)

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        sys.__excepthook__(kind, error, trace)
        dialogs.unexpected(window, "".join(traceback.format_exception(kind, error, trace)))

    sys.excepthook = report
    window.show()
    window.recovery.offer(window)
    application.exec()


def apologise(text: str) -> None:
    """Show a message box that says why the window cannot open."""
    application = QApplication.instance() or QApplication(sys.argv[:1])
    dialogs.ask(None, text, dialogs.Button.Close, dialogs.Button.Close)
    application.quit()
