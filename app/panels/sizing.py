"""The least protection that keeps the line within given heads, and a button to apply it."""

from collections.abc import Iterator

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QPushButton

from ...graphics.figures.sizing import has_a_close_view, sizing_curve
from ...graphics.screen.canvas import Canvas
from ...graphics.text.prose import Block, Paragraph, sentence
from ...graphics.text.sizing import findings
from ...solver import CaseError
from ...solver.base.units import LENGTH
from ...solver.case.draft import Draft
from ...solver.studies.bounds import Bounds, Limit
from ...solver.studies.sizing import Sizing, find_size
from ..document.workspace import Workspace
from ..widgets.controls import plain_label
from .ranges import SpanChooser
from .study import ProseView, StudyPanel

_NOTE_HEIGHT = 92


class SizingPanel(StudyPanel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.chooser, self.highest, self.lowest = SpanChooser("Vary"), QLineEdit(), QLineEdit()
        self.whole, self.button = QCheckBox("Whole range"), QPushButton("Apply")
        self.button.setToolTip("Put this value into the case, with a run long enough for its peak")
        self.canvas, self.note = Canvas(), ProseView()
        self.canvas.set_movable(False, False)
        self.note.setFixedHeight(_NOTE_HEIGHT)
        self._arrange()

        self.sizing: Sizing | None = None
        self._asked: object = None
        self._family: list[Draft] = []
        """The case that was sized, and the same with the answer applied."""
        self._message = Paragraph("")
        self._is_fresh = True
        for signal in (
            self.chooser.changed,
            self.highest.editingFinished,
            self.lowest.editingFinished,
        ):
            signal.connect(self._chosen)
        self.whole.toggled.connect(self._show)
        self.button.clicked.connect(self.apply)
        self.progress.cancel.clicked.connect(self._cancelled)
        workspace.document.replaced.connect(self._start_afresh)

    def refresh(self) -> None:
        self.chooser.offer(self.workspace.case, afresh=self._is_fresh)
        self._is_fresh = False
        fields = self.chooser.low, self.chooser.high, self.highest, self.lowest
        asked = self.chooser.keys.currentText(), *(field.text() for field in fields)
        if asked != self._asked or self.workspace.document.draft not in self._family:
            self.worker.cancel()
            self.sizing = self._asked = None
            try:
                self._search(asked)
            except CaseError as error:
                self._message = Paragraph(sentence(str(error)), "danger")
        self._show()

    def forget_study(self) -> None:
        self._asked = None

    def apply(self) -> None:
        if self.sizing and (answer := self.sizing.answer):
            self.canvas.setFocus()  # in a field, Ctrl+Z would undo the typing instead
            self._family.append(answer.draft)
            self.workspace.document.edit(f"Size {self.sizing.parameter.key}", answer.draft)

    def _arrange(self) -> None:
        row, title = QHBoxLayout(), plain_label("Below")
        row.setContentsMargins(6, 2, 6, 2)
        row.setSpacing(6)
        title.setMinimumWidth(44)
        for field, word in ((self.highest, "highest"), (self.lowest, "lowest")):
            field.setPlaceholderText(f"{word} head")
            field.setAccessibleName(f"The {word} head")
            field.setToolTip(
                "A head above the datum, or a gauge pressure that holds at every point"
            )
        for widget in (
            title,
            self.highest,
            plain_label("above"),
            self.lowest,
            self.whole,
            self.button,
        ):
            row.addWidget(widget)
        self.column.addWidget(self.chooser)
        self.column.addLayout(row)
        for widget in (self.canvas, self.note, self.progress):
            self.column.addWidget(widget, stretch=int(widget is self.canvas))

    def _search(self, asked: object) -> None:
        document = self.workspace.document
        limits = self._limit(self.highest), self._limit(self.lowest)
        if document.error or document.in_gesture:
            self._message = Paragraph("The search waits until the edit is complete.")
        elif not any(limits):
            self._message = Paragraph(
                'Type the highest head that the line may bear, the lowest, or both, like "150 m" '
                'or "16 bar". The search finds the least value that keeps the line within them.'
            )
        else:
            span, bounds = self.chooser.span, Bounds(*limits)
            self._asked, self._family = asked, [document.draft]
            self._message = Paragraph("Searching…")
            self.worker.start(lambda progress: find_size(span, bounds, progress), self._take)

    def _limit(self, field: QLineEdit) -> Limit | None:
        if not field.text().strip():
            return None
        unit = self.workspace.scales.of("Head", LENGTH).unit
        return Limit.read(field.text(), self.workspace.case, field.accessibleName(), unit)

    def _chosen(self) -> None:
        if not self.sizing and not self.worker.is_busy:
            self._asked = None
        self.refresh()

    def _take(self, outcome: Sizing | CaseError) -> None:
        if isinstance(outcome, CaseError):
            self._message = Paragraph(sentence(str(outcome)), "danger")
        else:
            self.sizing = outcome
        self._show()

    def _cancelled(self) -> None:
        self._message = Paragraph("Cancelled. Press Enter in a field to start again.")
        self._show()

    def _start_afresh(self) -> None:
        self._is_fresh = True
        self.highest.clear()
        self.lowest.clear()

    def _show(self) -> None:
        sizing, space = self.sizing, self.workspace
        answer = sizing and sizing.answer
        self.button.setEnabled(bool(answer and answer.draft != space.document.draft))
        self.whole.setEnabled(bool(sizing and has_a_close_view(sizing)))
        self.canvas.set_colours(space.colours)
        self.canvas.show_figure(
            sizing and sizing_curve(sizing, space.scales, self.whole.isChecked())
        )
        self.note.show_blocks(self._words(sizing) if sizing else [self._message], space.colours)

    def _words(self, sizing: Sizing) -> Iterator[Block]:
        yield Paragraph(" ".join(findings(sizing, self.workspace.scales)))
        yield from (Paragraph(warning, "caution") for warning in sizing.warnings)
