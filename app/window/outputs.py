"""The commands that take a result out of the window."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QStatusBar, QWidget

from ...graphics.text import tables
from ...solver import CaseError, Result
from ...solver.base.files import write_atomically
from ...solver.base.progress import Progress
from ...solver.stability.analysis import Stability
from ..document.files import Files
from ..panels.study import ProgressStrip
from ..plane.panel import PlanePanel
from ..widgets import dialogs
from ..widgets.waiting import awaited
from ..widgets.worker import Worker

_MESSAGE = 6000  # milliseconds


class Outputs(QObject):
    """Only a current, cross-checked result may leave. matplotlib loads on first use."""

    def __init__(
        self, window: QWidget, files: Files, plane: PlanePanel, status: QStatusBar
    ) -> None:
        super().__init__(window)
        self._window, self._workspace = window, plane.workspace
        self._files, self._plane, self._status = files, plane, status
        self.worker = Worker(self)
        progress = ProgressStrip(self.worker)
        progress.cancel.clicked.connect(self.worker.cancel)
        status.addPermanentWidget(progress)
        progress.hide()
        self._workspace.closed.connect(self.worker.close)

    def is_ready(self) -> bool:
        space = self._workspace
        return bool(space.stability and space.result and space.result.moc)

    def export_figure(self) -> None:
        from ..exporting.dialog import ExportDialog

        dialog = ExportDialog(
            self._window, self._workspace, self._files, self._solved, self._plane.zoom
        )
        dialog.exec()
        dialog.deleteLater()

    def write_report(self) -> None:
        files, (result, _), source = self._files, self._solved, self._workspace.document.path
        path = files.choose_target("Save the report", ".pdf", "PDF (*.pdf)")
        if not path:
            return
        name = source.name if source else "not saved"
        name += ", with unsaved changes" * (
            source is not None and self._workspace.document.is_modified
        )

        def typeset(progress: Progress) -> None:
            from ...graphics.report.typesetting import report

            content = report(result, name, progress)
            progress("Report", 1)
            write_atomically(path, content)

        def tell(error: CaseError | None) -> None:
            if error:
                dialogs.complain(self._window, str(error))
            else:
                self._status.showMessage(f"Saved {path}", _MESSAGE)

        self.worker.start(typeset, tell)

    def save_histories(self) -> None:
        files, (result, _) = self._files, self._solved
        if path := files.choose_target("Save the histories", ".csv", "CSV (*.csv)"):
            text = awaited(
                self._window, "Writing the histories", partial(tables.histories_csv, result)
            )
            write_atomically(path, text.encode())

    @property
    def _solved(self) -> tuple[Result, Stability]:
        space = self._workspace
        if not (space.result and space.stability and self.is_ready()):
            raise CaseError("The result is out of date. Mend the case, or wait until it is solved.")
        return space.result, space.stability
