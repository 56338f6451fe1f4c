"""The least protection that keeps the line within its limits, and a button to apply it."""

from collections.abc import Iterator
from contextlib import suppress

from PySide6.QtWidgets import QCheckBox

from ...graphics.figures.sizing import has_a_close_view, sizing_curve
from ...graphics.text.prose import Block, Paragraph
from ...graphics.text.sizing import checks, findings
from ...graphics.view.scales import unit_on_show
from ...solver import CaseError
from ...solver.case.scenarios import design_names
from ...solver.case.uncertain_inputs import varies
from ...solver.case.validation import validate
from ...solver.schema.fields import Head
from ...solver.schema.scenario import BASE
from ...solver.schema.written_values import unit_of
from ...solver.studies.sizing import Sizing
from ...solver.studies.sizing_bounds import has_limits
from .. import api
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..editing.ranges import BIND, with_binding
from ..editing.text_entry import as_text, converted, typed_quantity
from ..widgets.controls import TextBox, plain_label, push_button
from ..widgets.layouts import row_of
from ..widgets.prose_view import ProseView
from .choosers import SpanChooser
from .fixed_chart import FixedChart
from .study_panel import StudyPanel

_NOTE_HEIGHT = 120
_LIMIT = Head(usual="bar")
_INVITATION = (
    "Type the highest pressure that the line may bear, the lowest, or both. The search "
    "finds the least value with which the case passes."
)


class SizingPanel(StudyPanel[Sizing]):
    is_hydraulic = True
    how_to_restart = "Press Enter in a field to start again."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.chooser, self.highest, self.lowest = SpanChooser("Vary"), TextBox(), TextBox()
        tip = "Put this value into the case, with the limits it was sized for"
        self.button = push_button("Apply", self._apply_size, tip)
        self.whole = QCheckBox("Whole range")
        self.everywhere = QCheckBox("In every design scenario")
        self.everywhere.setChecked(True)
        tip = "Size for the worst of the uncertain inputs. The design must then pass throughout"
        self.for_ranges = push_button(BIND, self._bind_ranges, tip)
        self.canvas, self.note = FixedChart(workspace), ProseView()
        self.note.setFixedHeight(_NOTE_HEIGHT)
        self._arrange()
        self._limits: dict[str, str] = {}
        self._fields = {"max_pressure": self.highest, "min_pressure": self.lowest}
        self.chooser.changed.connect(self.restart)
        self.everywhere.toggled.connect(self.restart)
        for field in (self.highest, self.lowest):
            field.editingFinished.connect(self._read_limits)
        self.whole.toggled.connect(self.show_answer)
        workspace.document.replaced.connect(self._reset)

    def request(self) -> Request[Sizing] | None:
        case = self.workspace.case
        self.chooser.offer(case, self.workspace.view.axes.system)
        if not (self._limits or has_limits(case)):
            return None
        key, (low, high) = self.chooser.parameter.key, self.chooser.ends
        only = None if self.everywhere.isChecked() else BASE
        return Request.of(api.size, case, key, low=low, high=high, scenario=only, **self._limits)

    def show_answer(self) -> None:
        sizing, space = self.study.answer, self.workspace
        self._show_limits_of_case()
        self._show_typed_limits()
        self.everywhere.setVisible(len(design_names(space.case)) > 1)
        self.for_ranges.setVisible(not space.case.uncertainty and varies(space.case))
        size = sizing and sizing.is_needed and sizing.answer
        self.button.setEnabled(bool(size and validate(size.draft).physics != space.case.physics))
        self.whole.setEnabled(bool(sizing and has_a_close_view(sizing)))
        self.canvas.display(sizing and sizing_curve(sizing, space.scales, self.whole.isChecked()))
        blocks = self._words(sizing) if sizing else [self.why_no_answer(_INVITATION)]
        self.note.show_blocks(blocks, space.colours)

    def _apply_size(self) -> None:
        if (sizing := self.study.answer) and sizing.answer:
            self.canvas.setFocus()  # in a field, Ctrl+Z would undo the typing instead
            self.apply("Apply the size", sizing.answer.draft)

    def _bind_ranges(self) -> None:
        document = self.workspace.document
        self.canvas.setFocus()
        document.edit_whole(BIND, with_binding(document.whole.draft))

    def _arrange(self) -> None:
        for field, word in ((self.highest, "highest"), (self.lowest, "lowest")):
            field.setAccessibleName(f"The {word} pressure")
            field.setToolTip("A gauge pressure for every point. If empty, the case's own limit")
        below, above = plain_label("Below"), plain_label("above")
        below.setMinimumWidth(44)
        row = row_of(below, self.highest, above, self.lowest, self.button, spacing=6)
        scope = row_of(self.everywhere, self.for_ranges, spacing=6)
        scope.addStretch()
        scope.addWidget(self.whole)
        self.stack(self.chooser, row, scope, self.canvas, stretched=[self.canvas])
        self.stack(self.note)

    def _read_limits(self) -> None:
        """A bare number gets the unit on show written after it, so a change of units keeps it."""
        for name, field in self._fields.items():
            if field.isModified():
                field.setModified(False)
                typed = as_text(typed_quantity(field.text(), self.workspace.scales.gauge.unit))
                self._limits = {
                    key: own for key, own in (self._limits | {name: typed}).items() if own
                }
        self.restart()

    def _show_typed_limits(self) -> None:
        """They are kept as typed, and shown in the system that the user has chosen."""
        space, site = self.workspace, self.workspace.case.site()
        for name, field in self._fields.items():
            text = self._limits.get(name, "")
            unit = unit_on_show(unit_of(text), _LIMIT, site, space.view.axes.system)
            with suppress(CaseError):  # the answer says what is wrong with it
                if unit != unit_of(text):
                    text = f"{converted(_LIMIT.number(_LIMIT.read(text, site), unit, site))} {unit}"
            if not field.isModified() and text != field.text():
                field.setText(text)

    def _show_limits_of_case(self) -> None:
        case, gauge = self.workspace.case, self.workspace.scales.gauge
        highest, lowest = case.limits.max_pressure, case.limits.min_pressure
        is_rated = any(pipe.rating for pipe in case.liquid_pipes)
        otherwise = "the ratings" if is_rated else "highest pressure"
        self.highest.setPlaceholderText(otherwise if highest is None else gauge.text(highest))
        self.lowest.setPlaceholderText("lowest pressure" if lowest is None else gauge.text(lowest))

    def _reset(self) -> None:
        self.chooser.forget_choice()
        self._limits = {}
        self.highest.clear()
        self.lowest.clear()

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
