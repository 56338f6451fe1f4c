"""The menu commands that export figures, tables and the report."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from ...graphics.drawing.figure import Figure
from ...graphics.text import tables
from ...solver import CaseError, Result
from ...solver.base import Progress
from ...solver.base.files import write_atomically
from ...solver.stability.analysis import Stability
from ...solver.studies.design_check import DesignCheck
from .. import api
from ..document.files import Files
from ..panels.notices import NoticeCard
from ..panels.verdict.status import StatusLine
from ..plane.panel import PlanePanel
from ..plane.surface import Surface
from ..widgets import dialogs
from ..widgets.table_views import decimal_mark
from ..widgets.waiting import run_with_progress
from ..widgets.worker import Worker

_FIGURE_FILTER = "SVG (*.svg);;PDF (*.pdf);;PNG (*.png)"


class Outputs(QObject):
    """Only a current, cross-checked result can be exported. matplotlib loads on first use."""

    def __init__(
        self,
        window: QWidget,
        files: Files,
        plane: PlanePanel,
        status: StatusLine,
        notices: NoticeCard,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace = window, plane.workspace
        self._files, self._plane, self._notices = files, plane, notices
        self.worker = Worker(self)
        status.add_progress(self.worker, self.worker.cancel)
        self._workspace.closed.connect(self.worker.close)

    def is_ready(self) -> bool:
        space = self._workspace
        has_overlays = space.view.scenarios and space.scenarios.latest
        others_are_known = space.scenarios.answer or not has_overlays
        is_solved = space.stability and space.live.final and not space.pinned_run.is_pending
        return bool(is_solved and others_are_known)

    def export_figure(self, name: str = "") -> None:
        from ..exporting.dialog import ExportDialog

        zoom = self._plane.zoom
        dialog = ExportDialog(self._window, self._workspace, self._files, self._solved, zoom)
        charts = self._window.findChildren(Surface)
        is_tornado = any(own.isVisible() and own.figure_name == "tornado" for own in charts)
        usual = "epure" if self._plane.isVisible() else "tornado" if is_tornado else "profile"
        dialog.options.choose_figure(name or usual)
        dialog.exec()
        dialog.deleteLater()

    def export_chart(self, figure: Figure, name: str) -> None:
        """Save any chart as it is shown, with the case's last export settings."""
        from ...graphics.paper.export import kind_of_file, page_of, render

        with dialogs.showing_errors(self._window):
            result, _ = self._solved
            if name:
                self.export_figure(name)
            elif path := self._files.choose_target("Save the chart", "-chart.svg", _FIGURE_FILTER):
                kind, settings = kind_of_file(path), result.case.figure

                def drawn(_: Progress) -> bytes:
                    return render(page_of(result, [figure], settings), kind, settings)

                write_atomically(path, run_with_progress(self._window, "Drawing the chart", drawn))

    def list_charts(self, menu: QMenu) -> None:
        for surface in self._window.findChildren(Surface):
            if surface.isVisible() and (figure := surface.figure):
                title = f"{figure.y.title} against {figure.x.title}".replace("&", "&&")
                menu.addAction(title, surface.ask_for_export)

    def write_report(self) -> None:
        """Ask for the project's details, which stay in the case even if no report is written."""
        from ..exporting.report_dialog import ReportDialog

        document = self._workspace.document
        dialog = ReportDialog(self._window, document.whole)
        is_wanted = dialog.exec()
        document.edit_whole("Describe the project", dialog.draft)
        dialog.deleteLater()
        path = is_wanted and self._files.choose_target("Save the report", ".pdf", "PDF (*.pdf)")
        name = document.path.name if document.path else "not saved"
        name += ", with unsaved changes" * (document.path is not None and document.is_modified)
        if path:
            self._write(path, name)

    def save_tables(self) -> None:
        if path := self._files.choose_target("Save the tables", ".xlsx", "Workbook (*.xlsx)"):
            self._write(path)

    def _write(self, path: Path, source: str = "") -> None:
        """Write the report or the workbook of all the scenarios, in the background."""
        space = self._workspace
        whole, known = space.document.whole, space.ranges.known
        known += filter(None, [space.pinned_run.result])

        def announce(outcome: DesignCheck | CaseError) -> None:
            if isinstance(outcome, CaseError):
                dialogs.show_error(self._window, space.scales.say(outcome))
            else:
                self._notices.announce(f"Saved {path}")

        report = partial(api.report, whole, path, source=source, known=known)
        self.worker.start(lambda progress: report(progress=progress), announce)

    def save_histories(self) -> None:
        files, (result, _) = self._files, self._solved
        if path := files.choose_target("Save the histories", ".csv", "CSV (*.csv)"):
            write = partial(tables.histories_csv, result, mark=decimal_mark())
            write_atomically(path, run_with_progress(self._window, "Writing the histories", write))

    @property
    def _solved(self) -> tuple[Result, Stability]:
        space = self._workspace
        if not (space.result and space.stability and self.is_ready()):
            raise CaseError("The result is out of date. Mend the case, or wait until it is solved.")
        return space.result, space.stability
