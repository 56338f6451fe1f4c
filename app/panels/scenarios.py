"""The table of scenarios, and the strip that says which one is being edited."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QColor, QResizeEvent, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QMenu, QPushButton, QVBoxLayout, QWidget

from ...graphics.text import scenarios
from ...graphics.text.prose import sentence
from ...solver.base.units import typeset
from ...solver.case.scenarios import design_names, scenario_names
from ...solver.schema.scenario import BASE
from ..document.paced_refresh import PacedRefresh
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..editing.scenarios import with_key, with_name, with_shown, without_scenario
from ..inspector.scenario_maker import ScenarioMaker
from ..widgets import dialogs
from ..widgets.controls import (
    DropDown,
    ShrinkingLabel,
    note_label,
    plain_label,
    push_button,
    set_style,
)
from ..widgets.layouts import row_of
from ..widgets.menus import fill_on_opening
from ..widgets.table_views import CELL, TypingTable
from ..widgets.tips import as_tip
from ..widgets.waiting import ProgressStrip

NAME, SHOW, DESIGN, LOWEST, VERDICT = 0, 1, 2, 4, 6
_ROW_HEIGHT = 22  # pixels
_HINT = (
    "Click a scenario to edit it, and double-click its name to rename it. Show lays it over the "
    "figures. Every design scenario must pass."
)


class ScenariosPanel(Panel):
    def __init__(self, workspace: Workspace, maker: ScenarioMaker) -> None:
        super().__init__(workspace)
        self.rows, self.table = QStandardItemModel(self), TypingTable()
        self.table.setModel(self.rows)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setMinimumSectionSize(_ROW_HEIGHT)
        self.rows.setColumnCount(VERDICT + 2)
        self.table.horizontalHeader().moveSection(VERDICT, NAME + 1)
        self.table.setSelectionMode(self.table.SelectionMode.NoSelection)
        self.new, self.remove = QPushButton("New"), push_button("Remove", self._remove)
        self.new.setMenu(menu := QMenu(self))
        progress = ProgressStrip(workspace.scenarios.worker, workspace.scenarios.cancel)
        self.note = note_label()
        row = row_of(self.new, self.remove, progress, spacing=6)
        row.addStretch()
        self.stack(row, self.table, self.note, stretched=[self.table])
        self._is_filling = False
        fill_on_opening(menu, maker.fill)
        self.rows.itemChanged.connect(self._edited)
        self.table.clicked.connect(self._clicked)

    def refresh(self) -> None:
        space, whole = self.workspace, self.workspace.document.whole
        unit = f"\n({typeset(space.scales.gauge.unit)})" if whole.medium.is_liquid else ""
        figures = [title + unit for title in ("Highest", "Lowest", "Margin")]
        self._is_filling = True
        titles = ["Scenario", "Show", "Design", *figures, "Verdict", "Differences"]
        self.rows.setHorizontalHeaderLabels(titles)
        self.rows.setRowCount(len(names := scenario_names(whole)))
        for row, name in enumerate(names):
            self._fill(row, name)
        self._is_filling = False
        self._fit()
        outline = f"border: 1px solid {space.colours['muted']}"  # the style's is lost in the dark
        set_style(self.table, f"QTableView::indicator:unchecked {{ {outline}; }}")
        self.remove.setEnabled(space.document.scenario != BASE)
        self.note.setText(sentence(space.scales.say(space.scenarios.error)) or _HINT)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """Wrap long names over two lines, to leave room for the verdict and the extremes."""
        table = self.table
        table.resizeColumnsToContents()
        others = sum(map(table.columnWidth, (VERDICT, *range(SHOW, LOWEST + 1))))
        room, whole = table.viewport().width() - others, table.columnWidth(NAME)
        table.setColumnWidth(NAME, min(whole, max(room, whole * 3 // 5)))
        table.resizeRowsToContents()

    def _fill(self, row: int, name: str) -> None:
        space = self.workspace
        whole, study = space.document.whole, space.whole_study
        outcome = study.outcomes[row] if study else None
        word = "–" if space.live.problem else "…"
        figures = [word] * 3
        if outcome and study:
            figures = scenarios.figures(outcome, study, space.scales)
            word = scenarios.word(outcome, study)
        detail = space.scales.say(outcome and outcome.problem) or scenarios.difference(
            whole, name, space.view.axes.system
        )
        for column, cell in enumerate([name, "", "", *figures, word, detail]):
            if not (item := self.rows.item(row, column)):
                self.rows.setItem(row, column, item := QStandardItem())
            font = item.font()
            font.setBold(name == space.document.scenario)
            item.setFont(font)
            item.setText(str(cell))
            item.setData(cell, CELL)
            item.setToolTip(as_tip(detail))
            item.setEditable(column == NAME and name != BASE)
            if DESIGN < column < VERDICT:
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        ticks = {SHOW: name in space.view.scenarios, DESIGN: name in design_names(whole)}
        for column, is_on in ticks.items():
            item = self.rows.item(row, column)
            item.setCheckable(column == SHOW or name != BASE)
            item.setCheckState(Qt.CheckState.Checked if is_on else Qt.CheckState.Unchecked)
        role = scenarios.colour(outcome, study) if outcome and study else "muted"
        self.rows.item(row, VERDICT).setForeground(QColor(space.colours[role]))

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() not in (SHOW, DESIGN):
            document = self.workspace.document
            document.switch_to(scenario_names(document.whole)[index.row()])

    def _edited(self, item: QStandardItem) -> None:
        if self._is_filling:
            return
        document, is_on = self.workspace.document, item.checkState() == Qt.CheckState.Checked
        draft, name = document.whole.draft, scenario_names(document.whole)[item.row()]
        with dialogs.showing_errors(self):
            if item.column() == SHOW:
                document.edit_whole(f"Show {name}", with_shown(draft, name, is_on))
            elif item.column() == DESIGN:
                draft = with_key(draft, name, "design", None if is_on else False)
                document.edit_whole(f"Change the role of {name}", draft)
            else:
                shown = item.text() if document.scenario == name else None
                document.edit_whole(f"Rename {name}", with_name(draft, name, item.text()), shown)
        self.refresh()

    def _remove(self) -> None:
        document = self.workspace.document
        draft = without_scenario(document.whole.draft, document.scenario)
        document.edit_whole(f"Remove {document.scenario}", draft, BASE)


class ScenarioStrip(QWidget):
    """Visible if the case has scenarios, and tinted while edits reach only one of them."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setObjectName("strip")
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self._workspace, self.names, self.note = workspace, DropDown(), ShrinkingLabel(40)
        self.note.setContentsMargins(6, 0, 6, 2)
        column = QVBoxLayout(self)
        column.setContentsMargins(3, 2, 3, 2)
        column.setSpacing(0)
        column.addLayout(row_of(plain_label("Editing"), self.names, stretches=(0, 1), spacing=6))
        column.addWidget(self.note)
        self.names.textActivated.connect(workspace.document.switch_to)
        PacedRefresh(workspace, self, self._refresh)
        self.hide()

    def _refresh(self) -> None:
        document = self._workspace.document
        names, is_base = scenario_names(document.whole), document.scenario == BASE
        self.setVisible(len(names) > 1)
        self.names.offer(names)
        self.names.setCurrentText(document.scenario)
        system = self._workspace.view.axes.system
        difference = scenarios.difference(document.whole, document.scenario, system)
        alone = f"Edits reach this one alone. {difference}"
        self.note.setText("Edits reach every scenario." if is_base else alone)
        self.note.setToolTip(as_tip(self.note.text()))
        tint = "#30" + self._workspace.colours["accent"][1:]
        set_style(self, "" if is_base else f"#strip {{ background: {tint}; }}")
