"""The least protection that keeps the line within its limits, and a button to apply it."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QPushButton

from ...graphics.figures.sizing import has_a_close_view, sizing_curve
from ...graphics.text.prose import Block, Paragraph, sentence
from ...graphics.text.sizing import checks, findings
from ...solver import CaseError
from ...solver.case.draft import Draft
from ...solver.case.scenarios import alone, design_names
from ...solver.case.validation import validate
from ...solver.studies.bounds import Bounds, has_limits, with_limits
from ...solver.studies.design import design_parameter
from ...solver.studies.sizing import Sizing, find_size
from ..document.workspace import Workspace
from ..editing.typed import typed_quantity
from ..plane.surface import Surface
from ..widgets.controls import TextBox, plain_label
from .ranges import SpanChooser
from .study import ProseView, StudyPanel

_NOTE_HEIGHT = 120


class SizingPanel(StudyPanel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.chooser, self.highest, self.lowest = SpanChooser("Vary"), TextBox(), TextBox()
        self.whole, self.button = QCheckBox("Whole range"), QPushButton("Apply")
        self.everywhere = QCheckBox("In every design scenario")
        self.everywhere.setChecked(True)
        self.button.setToolTip(
            "Put this value into the case, with the limits that it was sized for"
        )
        self.canvas, self.note = Surface(), ProseView()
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
            self.everywhere.toggled,
        ):
            signal.connect(self._chosen)
        self.whole.toggled.connect(self._show)
        self.button.clicked.connect(self.apply)
        self.progress.cancel.clicked.connect(self._cancelled)
        workspace.document.replaced.connect(self._start_afresh)

    def refresh(self) -> None:
        self.chooser.offer(self.workspace.case, afresh=self._is_fresh)
        self._is_fresh = False
        self._show_own_limits()
        fields = self.chooser.low, self.chooser.high, self.highest, self.lowest
        asked = self.chooser.keys.currentText(), *(field.text() for field in fields)
        asked = *asked, self.everywhere.isChecked()
        self.everywhere.setVisible(len(design_names(self.workspace.case)) > 1)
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
            self._family.append(self._applied(answer.draft))
            self.workspace.document.edit("Apply the size", self._family[-1])

    def _applied(self, answer: Draft) -> Draft:
        return answer.set(("scenario",), self.workspace.document.draft.get(("scenario",)))

    def _arrange(self) -> None:
        row, title = QHBoxLayout(), plain_label("Below")
        row.setContentsMargins(6, 2, 6, 2)
        row.setSpacing(6)
        title.setMinimumWidth(44)
        for field, word in ((self.highest, "highest"), (self.lowest, "lowest")):
            field.setAccessibleName(f"The {word} pressure")
            field.setToolTip(
                "A gauge pressure that holds at every point. If empty, the case's own limit"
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
        for widget in (self.everywhere, self.canvas, self.note, self.progress):
            self.column.addWidget(widget, stretch=int(widget is self.canvas))

    def _search(self, asked: object) -> None:
        document, unit = self.workspace.document, self.workspace.scales.gauge.unit
        typed = (field.text().strip() for field in (self.highest, self.lowest))
        case = with_limits(
            document.case, *(str(typed_quantity(t, unit)) if t else None for t in typed)
        )
        if not self.everywhere.isChecked():
            case = validate(alone(case.draft))
        if document.error or document.in_gesture:
            self._message = Paragraph("The search waits until the edit is complete.")
        elif not has_limits(case):
            self._message = Paragraph(
                "Type the highest pressure that the line may bear, the lowest, or both, like "
                '"16 bar" and "0 bar". The search finds the least value with which the case passes.'
            )
        else:
            span, bounds = self.chooser.span, Bounds.of(case)
            span = replace(span, parameter=design_parameter(case, span.parameter.key))
            self._asked, self._family = asked, [document.draft]
            self._message = Paragraph("Searching…")
            self.worker.start(lambda progress: find_size(span, bounds, progress), self._take)

    def _show_own_limits(self) -> None:
        case, gauge = self.workspace.case, self.workspace.scales.gauge
        highest, lowest = case.limits.max_pressure, case.limits.min_pressure
        is_rated = any(pipe.rating for pipe in case.liquid_pipes)
        otherwise = "the ratings" if is_rated else "highest pressure"
        self.highest.setPlaceholderText(otherwise if highest is None else gauge.text(highest))
        self.lowest.setPlaceholderText("lowest pressure" if lowest is None else gauge.text(lowest))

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
        answer = sizing and sizing.is_needed and sizing.answer
        self.button.setEnabled(bool(answer and self._applied(answer.draft) != space.document.draft))
        self.whole.setEnabled(bool(sizing and has_a_close_view(sizing)))
        self.canvas.set_colours(space.colours)
        self.canvas.show_figure(
            sizing and sizing_curve(sizing, space.scales, self.whole.isChecked())
        )
        self.note.show_blocks(self._words(sizing) if sizing else [self._message], space.colours)

    def _words(self, sizing: Sizing) -> Iterator[Block]:
        yield Paragraph(" ".join(findings(sizing, self.workspace.scales)))
        document = self.workspace.document
        designs, sized = design_names(document.whole), design_names(sizing.parameter.case)
        if designs[1:] and not sized[1:]:
            yield Paragraph(
                f'This holds for "{document.scenario}" alone, and not for the design, which has '
                f"{len(designs)} scenarios.",
                "caution",
            )
        yield from checks(sizing, self.workspace.scales)
