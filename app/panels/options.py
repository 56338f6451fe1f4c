"""The usual remedies side by side, with the envelope of each, and a button to adopt one."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QHideEvent

from ...graphics.drawing.figure import Figure
from ...graphics.figures.scene import Scene
from ...graphics.text import options
from ...graphics.text.prose import Block, Paragraph
from ...solver import Case
from ...solver.base import Message
from ...solver.protection.option import Option, Protection
from ...solver.protection.option_scenarios import without_options
from ...solver.schema.scenario import BASE
from .. import api
from ..document.study_controller import PHYSICS, Request, what_is_studied
from ..document.workspace import Workspace
from ..editing.scenarios import with_shown
from ..widgets import dialogs
from ..widgets.controls import push_button
from ..widgets.layouts import row_of
from ..widgets.prose_view import ProseView
from ..widgets.rows_table import RowsTable
from .fixed_chart import FixedChart
from .study_panel import StudyPanel

_NOTE_HEIGHT = 96  # pixels


class OptionsPanel(StudyPanel[Protection]):
    """The search is long, so it starts only when asked, and goes on behind other pages.

    Its answer holds for the case that it was asked of, and for that case with any option adopted.
    """

    is_hydraulic = True
    _found = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        say = workspace.scales.say
        self.find_button = push_button(
            say(Message("protect.find")), self.start, say(Message("protect.find_tip"))
        )
        self.adopt_button = push_button(
            say(Message("protect.adopt")), self._adopt, say(Message("protect.adopt_tip"))
        )
        self.table, self.canvas, self.note = RowsTable(), FixedChart(workspace), ProseView()
        self.table.whole_columns = 1
        self.note.setMinimumHeight(_NOTE_HEIGHT)
        buttons = row_of(self.find_button, self.adopt_button, spacing=6)
        buttons.addStretch()
        self.stack(buttons, self.table, self.note)
        self.column.addWidget(self.canvas, stretch=2)
        self.column.setStretchFactor(self.note, 1)
        self._asked: Case | None = None
        self._so_far: Protection | None = None
        self._chosen_name = ""
        self.table.chosen.connect(self._choose)
        self.table.selectionModel().currentRowChanged.connect(self._follow_the_keys)
        self._found.connect(self._take, Qt.ConnectionType.QueuedConnection)
        workspace.document.changed.connect(self._stop_if_outdated)
        workspace.document.replaced.connect(self._forget)

    @property
    def protection(self) -> Protection | None:
        """The options that have been found so far, unless the case has changed."""
        return (self.study.answer or self._so_far) if self._is_current else None

    @property
    def chosen(self) -> Option | None:
        found = self.protection.options if self.protection else []
        named = (option for option in found if option.name == self._chosen_name)
        return next(named, found[0] if found else None)

    def request(self) -> Request[Protection] | None:
        if not self._is_current:
            return None
        return Request.of(api.protect, self._asked, on_found=self._tell)

    def show_answer(self) -> None:
        space, protection, chosen = self.workspace, self.protection, self.chosen
        self.find_button.setEnabled(
            not (protection and self.study.answer) and not self.study.is_busy
        )
        self.adopt_button.setEnabled(
            bool(chosen and chosen.passes and self._adopted(chosen) is not None)
        )
        for widget in (self.table, self.canvas):
            widget.setVisible(bool(chosen))
        if protection and chosen:
            self._show_table(protection.options, chosen)
        self.canvas.display(chosen and self._envelope(chosen))
        self.note.show_blocks(self._words(protection, chosen), space.colours)

    def hideEvent(self, event: QHideEvent) -> None:
        """Leave the search running."""

    @property
    def _is_current(self) -> bool:
        if not self._asked or self.workspace.document.error:
            return False
        found = self._so_far.found if self._so_far else ()
        return any(map(self._is_in_the_document, (self._asked, *(own.case for own in found))))

    def _is_in_the_document(self, case: Case) -> bool:
        whole = self.workspace.document.whole
        is_alike = whole.physics == case.physics
        return is_alike and what_is_studied(without_options(whole)) == what_is_studied(case)

    def start(self) -> None:
        if not self._is_current:
            self._forget()
            self._asked = without_options(self.workspace.document.whole)
        self.restart()

    def _forget(self) -> None:
        self.study.forget()
        self._asked, self._so_far, self._chosen_name = None, None, ""

    def _stop_if_outdated(self) -> None:
        if self.study.is_busy and not self._is_current:
            self.study.cancel()

    def _tell(self, so_far: Protection) -> None:
        """This is called on the search's threads."""
        self._found.emit(so_far)

    def _take(self, so_far: Protection) -> None:
        """A search that starts again after Cancel first finds what is on show already."""
        known = len(self._so_far.found) if self._so_far else 0
        if so_far.case is self._asked and len(so_far.found) >= known:
            self._so_far = so_far
            self.refresh_if_visible()

    def _choose(self, row: int) -> None:
        if self.protection and (name := self.protection.options[row].name) != self._chosen_name:
            self._chosen_name = name
            self.show_answer()

    def _follow_the_keys(self, current: QModelIndex) -> None:
        if current.isValid() and self.table.hasFocus():
            self._chosen_name = current.siblingAtColumn(0).data()
            self.show_answer()

    def _adopted(self, option: Option) -> Case | None:
        """The present case with an option, or None if it is that already.

        The title, notes or figures may have been edited since the search, and those edits stay.
        """
        assert self.protection
        whole, adopted = self.workspace.document.whole, self.protection.adopt(option)
        return None if what_is_studied(adopted) == what_is_studied(whole) else adopted

    def _adopt(self) -> None:
        document, option = self.workspace.document, self.chosen
        if not (option and option.passes and (adopted := self._adopted(option))):
            return
        draft = document.whole.draft
        for section in (*PHYSICS, "load_cases", "scenario"):
            draft = draft.set((section,), adopted.draft.get((section,)))
        for gone in {own.name for own in document.whole.scenarios if own.remedy}:
            draft = with_shown(draft, gone, False)
        self._chosen_name = option.name
        label = self.workspace.scales.say(Message("protect.adopting", name=option.name))
        with dialogs.showing_errors(self):
            document.edit_whole(label, draft, BASE)

    def _show_table(self, found: list[Option], chosen: Option) -> None:
        scales, table = self.workspace.scales, self.table
        heading, *rows = options.table(found, scales)
        wrapped = [str(title).replace(", ", ",\n").replace(" (", "\n(") for title in heading]
        tips = [options.sizes(option.purchases, scales) for option in found]
        table.set_colours(self.workspace.colours)
        table.show_rows([[*wrapped], *rows], [*map(options.colour, found)], tips)
        table.fit_height()
        table.setMinimumHeight(min(table.maximumHeight(), self.height() // 3))
        model = table.model()
        names = [model.index(row, 0).data() for row in range(len(found))]
        if table.currentIndex().row() != (row := names.index(chosen.name)):
            table.selectRow(row)

    def _envelope(self, option: Option) -> Figure | None:
        """The pressures along the line: over the whole design, or in the run that fails."""
        if not option.design:
            return None
        view = replace(self.workspace.view, profile="pressure", joints=False)
        return Scene.of(option.design.results[BASE], view).within(option.design).profile()

    def _words(self, protection: Protection | None, chosen: Option | None) -> Iterator[Block]:
        scales, study = self.workspace.scales, self.study
        if chosen:
            if self._is_in_the_document(chosen.case):
                yield Paragraph(scales.say(Message("protect.is_adopted")), "good")
            yield from options.details(chosen, scales)
        if study.error:
            yield self.why_no_answer()
        elif protection and study.answer:
            yield from options.outcome(protection, scales)
        elif study.is_busy:
            yield Paragraph(scales.say(Message("protect.searching")), "muted")
        elif self._is_current:
            yield Paragraph(scales.say(Message("protect.cancelled")), "caution")
        else:
            yield from [Paragraph(scales.say(Message("protect.outdated")))] * bool(self._asked)
            yield Paragraph(scales.say(Message("protect.invitation")))
