"""The table of the modes, beside the shape of the one that is picked."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QHBoxLayout

from ...graphics.figures.mode import mode_figure
from ...graphics.text.stability import modes_table
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..widgets.rows_table import RowsTable
from .fixed_chart import FixedChart

_TABLE_WIDTH = 218  # pixels, unless its columns need more


class ModeShapesPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table, self.canvas = RowsTable(), FixedChart(workspace)
        self.canvas.figure_name = "mode"
        self.table.setFixedWidth(_TABLE_WIDTH)
        self.table.setSortingEnabled(False)
        self.table.setSelectionMode(self.table.SelectionMode.SingleSelection)
        self.table.selectionModel().currentRowChanged.connect(self._pick)
        self._is_filling = False
        row = QHBoxLayout()
        row.addWidget(self.table)
        row.addWidget(self.canvas, stretch=1)
        self.stack(row)
        workspace.document.replaced.connect(self._clear)

    def refresh(self) -> None:
        space = self.workspace
        self.table.setEnabled(space.stability is not None)
        if not space.stability:
            self.canvas.why_empty = space.why_no_result
            self.canvas.display(self.canvas.figure, is_outdated=True)
            return
        duty, picked = space.stability.duty, space.view.mode
        number = picked if picked and picked <= len(duty.table) else duty.deciding_number
        grows = duty.word == "unstable"
        colours = ["danger" if grows and mode.growth_rate > 0 else "ink" for mode in duty.table]
        self._is_filling = True
        self.table.set_colours(space.colours)
        self.table.show_rows(modes_table(duty, space.scales), colours)
        needed = sum(map(self.table.horizontalHeader().sectionSizeHint, range(3)))
        needed += self.table.verticalScrollBar().sizeHint().width() + 2 * self.table.frameWidth()
        self.table.setFixedWidth(max(_TABLE_WIDTH, needed))
        if self.table.currentIndex().row() != number - 1:
            self.table.selectRow(number - 1)
        self._is_filling = False
        self.canvas.display(mode_figure(duty, number, space.scene.route))

    def _clear(self) -> None:
        self.table.show_rows([[]])
        self.canvas.display(None)

    def _pick(self, index: QModelIndex) -> None:
        if index.isValid() and not self._is_filling:
            self.workspace.change_view(mode=index.row() + 1)
