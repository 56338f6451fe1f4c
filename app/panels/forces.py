"""The page of forces: the bends and legs as tables, and the history of the one that is chosen."""

import math
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QDoubleSpinBox, QMenu, QPushButton, QSplitter, QTabBar

from ...graphics.figures.forces import force_histories
from ...graphics.text import forces as text
from ...graphics.text.prose import Paragraph
from ...solver.base import errors_in
from ...solver.base.files import write_atomically
from ...solver.case.draft import Draft
from ...solver.forces.records import BendLoad, LegLoad
from ...solver.forces.surveyed_bends import LEAST_ANGLE, MOST_FOUND
from ...solver.schema.pipe import Pipe
from ...solver.studies.design_forces import DesignForces, WorstLoad
from .. import api
from ..document.study_controller import Request, what_is_studied
from ..document.workspace import Workspace
from ..editing.bends import in_order, with_bends_of_profile, with_pasted_bends, without_bends
from ..widgets import dialogs
from ..widgets.controls import DropDown, push_button
from ..widgets.layouts import row_of
from ..widgets.prose_view import ProseView
from ..widgets.rows_table import RowsTable
from ..widgets.table_views import decimal_mark
from ..widgets.waiting import run_with_progress
from .bend_dialog import BendDialog
from .fixed_chart import FixedChart
from .study_panel import StudyPanel

_BENDS = 0
_INVITATION = (
    "Add bends to see the thrust on each, and the unbalanced force on the straight legs between "
    "them. Take them from the profile, or paste a table of chainage and angle, or of easting, "
    "northing and level."
)


class ForcesPanel(StudyPanel[DesignForces]):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.tabs = QTabBar(documentMode=True, expanding=False, drawBase=False)
        self.tabs.addTab("Bends")
        self.tabs.addTab("Legs")
        self.pipes = DropDown()
        self.pipes.setToolTip("The pipe to which bends are added")
        self.least_angle = QDoubleSpinBox(prefix="from ", suffix="°", decimals=1, maximum=180)
        self.least_angle.setValue(math.degrees(LEAST_ANGLE))
        self.least_angle.setToolTip(
            f"The least turn of a profile or a route that is a bend. At most {MOST_FOUND} are taken"
        )
        self.add_button, menu = QPushButton("Add"), QMenu(self)
        menu.addAction("One bend…", self._ask_for_bend)
        menu.addAction("The bends of the profile", self._take_from_profile)
        menu.addAction("Paste bends, or a route in plan", self._paste)
        self.add_button.setMenu(menu)
        self.remove_button = push_button("Remove", self._remove, "Remove the selected bends")
        tip = "Every history of the scenario on the chart, for a stress analysis"
        self.save_button = push_button("Save CSV…", self._save, tip)
        self.table, self.canvas, self.notes = RowsTable(), FixedChart(workspace), ProseView()
        self.table.whole_columns = 1
        self.pipes.setMinimumContentsLength(10)
        self.notes.document().setDocumentMargin(4)
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for part in (self.table, self.canvas, self.notes):
            self.splitter.addWidget(part)
        self.splitter.setSizes([340, 420, 200])
        adding = row_of(self.add_button, self.pipes, self.least_angle, self.remove_button)
        adding.insertStretch(3, 1)
        reading = row_of(self.tabs, self.save_button, stretches=(1, 0))
        self.stack(adding, reading, self.splitter, stretched=[self.splitter])
        self._row: int | None = None
        """The row whose history is drawn. Until the user chooses one, it is that of most force."""
        self.tabs.currentChanged.connect(lambda: self._choose(None))
        self.table.chosen.connect(lambda row, _: self._choose(row))
        self.table.doubleClicked.connect(lambda index: self._change(index.row()))
        self.table.selectionModel().selectionChanged.connect(self._enable_removal)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def request(self) -> Request[DesignForces] | None:
        """The forces wait for the runs of the scenarios, which the window makes anyway."""
        whole, study = self.workspace.document.whole, self.workspace.whole_study
        if not (whole.bends and study):
            return None
        earlier = self.study.latest.results.values() if self.study.latest else ()
        request = Request.of(api.forces, whole, known=[*earlier, study])
        return request.depending_on(what_is_studied(whole), whole.bends)

    def show_answer(self) -> None:
        space, found = self.workspace, self.study.answer
        case, scales = space.document.whole, space.scales
        if self.pipes.count() == 0:  # the main is the likeliest to have bends
            self.pipes.offer([max(case.written_pipes, key=lambda pipe: pipe.length).name])
        self.pipes.offer([pipe.name for pipe in case.written_pipes])
        self.pipes.setVisible(len(case.written_pipes) > 1)
        has_several = bool(found and len(found.results) > 1)
        if self.tabs.currentIndex() != _BENDS:
            rows = text.leg_rows(found.legs if found else [], scales, has_several)
        elif found:
            rows = text.bend_rows(found.bends, scales, has_several)
        else:
            rows = text.bend_places(case.bends, scales)
        loads = [load for load, _ in self._listed]
        colours = ["ink" if getattr(load, "is_resolved", True) else "caution" for load in loads]
        self.table.set_colours(space.colours)
        heading = [str(title).replace(" (", "\n(") for title in rows[0]]
        self.table.show_rows([[*heading], *rows[1:]], colours)
        if found and (shown := self._shown):
            times = found.scenarios[shown.scenario].times
            self.canvas.display(force_histories(times, [shown.load], scales))
        else:
            self.canvas.display(None)
        for part in (self.table, self.canvas):
            part.setVisible(bool(case.bends))
        waiting = self.why_no_answer("The forces follow once every scenario is solved.")
        lacking = [waiting if case.bends else Paragraph(_INVITATION, "muted")]
        self.notes.show_blocks(text.notes(found, scales) if found else lacking, space.colours)
        self.save_button.setEnabled(found is not None)
        self._enable_removal()

    def event(self, event: QEvent) -> bool:
        """On this page, pasting and Delete act on bends, and not on the part that is selected."""
        if event.type() == QEvent.Type.ShortcutOverride and _is_paste_or_delete(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste()
        elif event.matches(QKeySequence.StandardKey.Delete):
            self._remove()
        else:
            super().keyPressEvent(event)

    @property
    def _listed(self) -> list[WorstLoad[BendLoad]] | list[WorstLoad[LegLoad]]:
        if not (found := self.study.answer):
            return []
        return found.bends if self.tabs.currentIndex() == _BENDS else found.legs

    @property
    def _shown(self) -> WorstLoad[BendLoad] | WorstLoad[LegLoad] | None:
        listed = self._listed
        if self._row is not None and self._row < len(listed):
            return listed[self._row]
        return max(listed, key=lambda worst: worst.load.peak, default=None)

    @property
    def _pipe(self) -> Pipe:
        pipe = self.workspace.document.whole.written_pipes[self.pipes.currentIndex()]
        assert isinstance(pipe, Pipe)
        return pipe

    @property
    def _selected_bends(self) -> set[int]:
        is_of_bends = self.tabs.currentIndex() == _BENDS
        return {index.row() for index in self.table.selectedIndexes() if is_of_bends}

    def _choose(self, row: int | None) -> None:
        self._row = row
        self.refresh()

    def _enable_removal(self) -> None:
        self.remove_button.setEnabled(bool(self._selected_bends))

    def _change(self, row: int) -> None:
        if self.tabs.currentIndex() == _BENDS:
            self._ask_for_bend(row)

    def _ask_for_bend(self, number: int | None = None) -> None:
        document = self.workspace.document
        dialog = BendDialog(self, document.whole, self._pipe.name, number)
        if dialog.exec():
            self._edit(dialog.windowTitle(), lambda: dialog.draft)
        dialog.deleteLater()

    def _take_from_profile(self) -> None:
        case, least = self.workspace.document.whole, math.radians(self.least_angle.value())
        self._edit(
            "Add the profile's bends", partial(with_bends_of_profile, case, self._pipe, least)
        )

    def _paste(self) -> None:
        case, least = self.workspace.document.whole, math.radians(self.least_angle.value())
        table, mark = QGuiApplication.clipboard().text(), decimal_mark()
        word = "comma" if mark == "," else "point"
        self._edit("Paste bends", partial(with_pasted_bends, case, self._pipe, least, table, word))

    def _remove(self) -> None:
        if numbers := self._selected_bends:
            case = self.workspace.document.whole
            self._edit("Remove bends", partial(without_bends, case, numbers))

    def _edit(self, label: str, edited: Callable[[], Draft]) -> None:
        """Bends belong to the whole case, whichever scenario is on show."""
        document, self._row = self.workspace.document, None
        with dialogs.showing_errors(self), errors_in(document.whole.wording):
            document.require_valid()
            document.edit_whole(label, in_order(edited()))

    def _save(self) -> None:
        if not (found := self.study.answer):
            return
        scenario = self._shown.scenario if self._shown else found.governing
        path = self.workspace.document.path or Path("case")
        ending = re.sub(r"\W+", "-", f" {scenario}") * (len(found.results) > 1)
        suggestion = path.with_name(f"{path.stem}{ending}-forces.csv")
        title = f'Save the forces of "{scenario}"' if ending else "Save the forces"
        if target := dialogs.choose_target(self, title, suggestion, "CSV (*.csv)"):
            forces, scales = found.scenarios[scenario], self.workspace.scales
            write = partial(text.forces_csv, forces, scales, mark=decimal_mark())
            with dialogs.showing_errors(self):
                write_atomically(target, run_with_progress(self, "Writing the forces", write))


def _is_paste_or_delete(event: QEvent) -> bool:
    keys = QKeySequence.StandardKey.Paste, QKeySequence.StandardKey.Delete
    return isinstance(event, QKeyEvent) and any(map(event.matches, keys))
