"""What is pasted, dropped or imported into the window: a case, a datasheet or a table of points."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage
from PySide6.QtWidgets import QInputDialog, QWidget

from ...graphics.drawing.figure import padded
from ...graphics.figures.datasheet import placed
from ...graphics.screen.painter import decoded
from ...solver import CaseError
from ...solver.case.validation import validate
from ...solver.readers import PROFILE, TRACE, Imported, TableKind
from ..document.files import Files
from ..document.workspace import Selection
from ..editing.imported_tables import curve_keys
from ..editing.profiles import with_profile
from ..editing.traces import with_newest_trace_aligned, with_trace
from ..importing import import_file, import_text
from ..importing.prompts import curve_wanted
from ..plane.drawn_curves import import_curve
from ..plane.panel import PlanePanel
from ..tracing.opening import read_datasheet, trace
from ..tracing.pages import SUFFIXES, Datasheet, PictureSheet
from ..widgets import dialogs


class Importer:
    def __init__(self, window: QWidget, files: Files, plane: PlanePanel) -> None:
        self._window, self._files, self._plane = window, files, plane
        self._workspace = plane.workspace
        self._workspace.datasheet_asked.connect(self.choose_datasheet)

    def paste(self) -> None:
        self.take(QGuiApplication.clipboard().mimeData())

    def take(self, content: QMimeData | None) -> None:
        """Use pasted or dropped content. Text comes first: a spreadsheet offers a picture too."""
        with dialogs.showing_errors(self._window):
            if content and content.hasUrls() and content.urls()[0].isLocalFile():
                self.take_file(Path(content.urls()[0].toLocalFile()))
            elif content and content.hasImage() and "\n" not in content.text().strip():
                self._trace(PictureSheet(QImage(content.imageData())))
            elif content and content.text().strip():
                self._use(import_text(self._window, self._table_kinds, content.text(), self._unit))
            else:
                raise CaseError("There is nothing to paste. Copy a table of points, or a picture.")

    def take_file(self, path: Path) -> None:
        if path.suffix.lower() in (".toml", ".inp"):
            self._files.open(path)
        elif path.suffix.lower() in SUFFIXES:
            self._trace(read_datasheet(self._window, path))
        else:
            self._use(import_file(self._window, self._table_kinds, path, self._unit))

    def import_points(self) -> None:
        self._use(import_file(self._window, self._table_kinds, length=self._unit))

    def choose_datasheet(self) -> None:
        filters = f"PDFs and pictures ({' '.join(f'*{suffix}' for suffix in SUFFIXES)})"
        if path := self._files.choose_source("Trace a datasheet", filters):
            with dialogs.showing_errors(self._window):
                self._trace(read_datasheet(self._window, path))

    def overlay_trace(self) -> None:
        """Import a measured trace. Its node defaults to the selected one, or that of the peak."""
        space, (section, name) = self._workspace, self._workspace.selection
        space.document.require_valid()
        chain = space.chain
        peak = space.plane.network.nodes[chain.anchor[0]] if chain else space.case.pipes[-1].end
        nodes = list(space.case.elevations)
        usual = nodes.index(name if section == "node" else peak)
        atmosphere = space.case.fluid.atmospheric_pressure
        if imported := import_file(self._window, [TRACE], atmosphere=atmosphere):
            node, accepted = QInputDialog.getItem(
                self._window, "Measured trace", "It was measured at:", nodes, usual, False
            )
            if accepted:
                draft = with_trace(space.case, imported, f"measured at {node}", node)
                draft = with_newest_trace_aligned(validate(draft), space.duration)
                space.document.edit("Overlay a trace", validate(draft).draft)
                space.reframe()

    def remove_traces(self) -> None:
        document = self._workspace.document
        document.edit("Remove the traces", document.draft.set(("trace",), None))

    def remove_picture(self) -> None:
        document = self._workspace.document
        document.edit("Remove the picture", document.draft.set(("picture",), None))

    def _use(self, imported: Imported | None) -> None:
        space = self._workspace
        if imported and imported.names[0] == "chainage":
            space.document.require_valid()
            name = space.selection.name if space.selection.section == "pipe" else None
            pipes = space.case.written_pipes
            index = max(range(len(pipes)), key=lambda i: (pipes[i].name == name, pipes[i].length))
            draft = with_profile(space.case, index, curve_keys(imported))
            space.document.edit("Give a profile", draft)
            space.select(Selection("pipe", pipes[index].name))
            space.reframe()
        elif imported:
            import_curve(space, imported)

    @property
    def _table_kinds(self) -> list[TableKind]:
        """What a table may be, likeliest first. With a pipe selected, that is a survey."""
        space = self._workspace
        kinds = [curve_wanted(space.case.medium), *[PROFILE] * space.case.medium.is_liquid]
        return kinds[::-1] if space.selection.section == "pipe" else kinds

    @property
    def _unit(self) -> str:
        return self._workspace.scales.length.unit

    def _trace(self, sheet: Datasheet) -> None:
        space = self._workspace
        if trace(self._window, space, sheet):
            space.change_view(axes=replace(space.view.axes, across="flow"))
            assert space.case.presentation.picture
            size = decoded(space.case.presentation.picture.data).size()
            corners = np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * (size.width(), size.height())
            across, up = placed(space.plane, corners).T
            self._plane.zoom_to(padded(across, 0.01, 0.01), padded(up, 0.01, 0.01))
            space.set_tool("pen")
