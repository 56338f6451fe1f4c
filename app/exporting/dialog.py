"""The dialog that exports a figure. Its preview is drawn by the same code as the file."""

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtGui import QGuiApplication, QImage, QPixmap
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QLabel, QWidget

from ...graphics.drawing.figure import Range
from ...graphics.paper.export import KINDS, export, kind_of_file
from ...graphics.text.prose import sentence
from ...solver import CaseError, Result
from ...solver.base.files import write_atomically
from ...solver.case.validation import validate
from ...solver.schema.presentation import FigureSettings
from ...solver.stability.analysis import Stability
from ...solver.studies.design_forces import with_forces
from ..document.files import Files
from ..document.workspace import Workspace
from ..widgets import dialogs
from ..widgets.controls import plain_label
from ..widgets.waiting import run_with_progress
from ..widgets.worker import Worker
from .options import ExportOptions

_PREVIEW = 720, 520  # pixels
_HINT = "Drag labels, and right-click to add notes, in the window itself."
_ACTION = QDialogButtonBox.ButtonRole.ActionRole


class ExportDialog(QDialog):
    def __init__(
        self,
        parent: QWidget,
        workspace: Workspace,
        files: Files,
        solved: tuple[Result, Stability],
        zoom: tuple[Range, Range] | None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a figure")
        self._workspace, self._files, (result, self._stability) = workspace, files, solved
        self._results = {workspace.scene.name: result, **workspace.others}
        self.worker, self._refusal = Worker(self), ""
        self.options = ExportOptions(workspace, zoom)
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setFixedSize(*_PREVIEW)
        self.preview.setStyleSheet("background: #8b929b")
        self.note = plain_label(_HINT, wrap=True)

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        titles = {kind: f"Save {kind.upper()}…" for kind in KINDS} | {"copy": "Copy"}
        self.buttons = {kind: buttons.addButton(title, _ACTION) for kind, title in titles.items()}
        buttons.clicked.connect(self._on_click)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.addWidget(self.options, 0, 0, Qt.AlignmentFlag.AlignTop)
        grid.addWidget(self.note, 1, 0)
        grid.addWidget(self.preview, 0, 1, 2, 1)
        grid.addWidget(buttons, 2, 0, 1, 2)
        grid.setRowStretch(0, 1)
        self.options.changed.connect(self._refresh)
        workspace.ranges.changed.connect(self._take_design)
        self.finished.connect(lambda: workspace.ranges.changed.disconnect(self._take_design))
        self.finished.connect(self.worker.close)
        self._take_design()

    def _take_design(self) -> None:
        """The ranges may still be on their way when the dialog opens."""
        study = self._workspace.whole_study
        self._design = study and study.design
        self._refresh()

    @property
    def _settings(self) -> FigureSettings:
        return validate(self._workspace.case.draft.set(("figure",), self.options.written())).figure

    def _render(self, name: str, kind: str, settings: FigureSettings) -> bytes:
        if name == "forces":
            scenario, result = next(iter(self._results.items()))
            self._results[scenario] = result = with_forces(result)
            return export({scenario: result}, self._stability, name, kind, settings)
        return export(self._results, self._stability, name, kind, settings, self._design)

    def _render_in_full(self, name: str, *kinds: str) -> list[bytes]:
        settings = self._settings
        return run_with_progress(
            self, "Drawing the figure", lambda _: [self._render(name, k, settings) for k in kinds]
        )

    def _refresh(self) -> None:
        settings, name = self._settings, self.options.figure.currentData()
        width, height, ratio = _PREVIEW[0] - 16, _PREVIEW[1] - 16, self.devicePixelRatio()
        dots_a_metre = min(width / settings.width, height / settings.height)
        small = settings.model_copy(update={"resolution": min(dots_a_metre * 0.0254, 170) * ratio})
        self.worker.start(lambda _: self._render(name, "png", small), self._show)

    def _show(self, content: bytes | CaseError) -> None:
        if isinstance(content, CaseError):
            self._refusal = sentence(self._workspace.scales.say(content))
            self.note.setText(self._refusal)
            self.preview.clear()
            return
        if self.note.text() == self._refusal:
            self.note.setText(_HINT)
        picture = QPixmap.fromImage(QImage.fromData(content))
        picture.setDevicePixelRatio(self.devicePixelRatio())
        self.preview.setPixmap(picture)

    def _on_click(self, button: QWidget) -> None:
        kind = next((kind for kind, each in self.buttons.items() if each is button), None)
        name, document = self.options.figure.currentData(), self._workspace.document
        with dialogs.showing_errors(self):
            if done := kind and (self._copy(name) if kind == "copy" else self._save(name, kind)):
                draft = document.draft.set(("figure",), self.options.written())
                document.edit("Keep the figure's settings", draft)
                self.note.setText(f"{done} The case now keeps these settings.")

    def _save(self, name: str, kind: str) -> str | None:
        ending, filters = f"-{name}.{kind}", f"{kind.upper()} (*.{kind})"
        path = self._files.choose_target("Save the figure", ending, filters, self)
        if not path:
            return None
        (content,) = self._render_in_full(name, kind_of_file(path))
        write_atomically(path, content)
        return f"Saved {path.name}."

    def _copy(self, name: str) -> str:
        """Put both PNG and SVG on the clipboard, for a word processor to choose from."""
        png, svg = self._render_in_full(name, "png", "svg")
        content = QMimeData()
        content.setImageData(QImage.fromData(png))
        content.setData("image/png", png)
        content.setData("image/svg+xml", svg)
        QGuiApplication.clipboard().setMimeData(content)
        return "Copied."
