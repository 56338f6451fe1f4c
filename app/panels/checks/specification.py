"""The page that specifies what the design has chosen, for a supplier."""

from ....graphics.figures.operating_law import operating_laws
from ....graphics.text import specification
from ....graphics.text.prose import Rows
from ...document.workspace import Workspace
from ...widgets.controls import push_button
from ...widgets.layouts import row_of
from ...widgets.prose_view import ProseView
from ...widgets.table_views import copy_rows, save_rows
from ..fixed_chart import FixedChart
from .check_page import CheckPage

_CHART_HEIGHT = 180  # pixels


class SpecificationPage(CheckPage):
    """While the answer is out of date the last one stays, but cannot be copied or saved."""

    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.text, self.chart = ProseView(), FixedChart(workspace)
        self._rows: Rows = []
        self.copy = push_button("Copy", lambda: copy_rows(self._rows), "Copy it for a spreadsheet")
        self.save = push_button(
            "Save as CSV…", lambda: save_rows(self, self._rows, "specification")
        )
        self.stack(self.text, self.chart, stretched=[self.text])
        self.chart.setFixedHeight(_CHART_HEIGHT)
        self.stack(row_of(self.copy, self.save, spacing=6))
        self.chart.hide()
        workspace.document.replaced.connect(self._clear)

    def refresh(self) -> None:
        space = self.workspace
        self.setEnabled(bool(study := space.whole_study))
        if not study:
            return
        found, scales = study.specification, space.scales.for_case(study.case)
        self._rows = specification.for_spreadsheet(found, scales)
        self.text.show_blocks(specification.blocks(found, scales), space.colours)
        operated = [item for item in found.items if item.law]
        self.chart.setVisible(bool(operated))
        self.chart.display(operating_laws(operated, scales) if operated else None)
        for button in (self.copy, self.save):
            button.setEnabled(bool(found.items))

    def _clear(self) -> None:
        self.text.show_blocks([], self.workspace.colours)
        self.chart.hide()
