"""The page that shows every criterion, where its margin is least."""

from ....graphics.text import criteria, whole_design
from ....graphics.text.prose import Paragraph
from ....solver.studies.whole_design import ScenarioAssessment, WholeDesign
from ...document.workspace import Workspace
from ...widgets import dialogs
from .table_page import TablePage

_COLOURS = {"met": "ink", "not_met": "danger", "not_checked": "caution"}


class CriteriaPage(TablePage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._assessed: list[ScenarioAssessment] = []
        self.table.whole_columns = 2
        self.notes.setMinimumHeight(40)
        self.column.addWidget(self.table, stretch=100)
        self.column.addWidget(self.notes, stretch=1)

    def show_design(self, design: WholeDesign) -> None:
        space = self.workspace
        table = criteria.of_design(design, space.scales)
        self._assessed = design.criteria
        colours = [_COLOURS[each.assessment.status] for each in table.criteria]
        if space.ranges.is_pending:  # what only awaits the ranges is no warning
            colours = [own.replace("caution", "muted") for own in colours]
        tips = [" ".join(each.notes).strip() for each in table.criteria]
        self.table.show_rows(table.rows, colours, tips, table.for_spreadsheet)
        self.table.fit_height()
        remarks = Paragraph(" ".join(criteria.remarks(design, space.scales)), "muted")
        test = whole_design.site_test_paragraph(design, space.scales)
        self.notes.show_blocks([*test, *table.notes, remarks], space.colours)

    def go_to(self, row: int, column: int) -> None:
        found, scenario = self._assessed[row]
        if found.spot or found.status != "met":
            space, study = self.workspace, self.workspace.whole_study
            with dialogs.showing_errors(self):
                if found.condition and study and (ranges := study.design.ranges):
                    scenario = space.corners.load(scenario, ranges.corner_of(scenario, found.name))
                space.reveal(found.spot, found.device, scenario)
