"""The page that lists the pressures by node and chainage, over all the design scenarios."""

from ....graphics.text.pressures import PressureTable
from ....solver.studies.whole_design import WholeDesign
from ...document.workspace import Workspace
from .table_page import TablePage


class PressuresPage(TablePage):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._pressures: PressureTable | None = None
        self._made_from: object = None
        self.table.setSortingEnabled(True)
        self.notes.fit_height()
        self.stack(self.table, self.notes, stretched=[self.table])

    def show_design(self, design: WholeDesign) -> None:
        space = self.workspace
        units = space.scales.gauge.unit, space.scales.length, space.scales.head
        made_from = design.outcomes, design.is_marginal, units
        if made_from != self._made_from or not self._pressures:  # a network's table takes a while
            self._made_from, self._pressures = made_from, PressureTable(design, space.scales)
            colours = [
                "danger" if is_breached else "ink" for is_breached in self._pressures.breaches
            ]
            self.table.show_rows(self._pressures.rows, colours)
        self.notes.show_blocks(self._pressures.notes, space.colours)

    def go_to(self, row: int, column: int) -> None:
        assert self._pressures
        spot, scenario = self._pressures.place(row, self._pressures.columns[column].side)
        self.workspace.reveal(spot, scenario=scenario)
