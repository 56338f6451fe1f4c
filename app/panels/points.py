"""The points of the épure, in a distance-time lattice and in a table."""

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QSplitter, QTableView

from ...graphics.figures.epure import ChainPoint, arrival
from ...graphics.figures.lattice import lattice_point
from ...graphics.text import tables
from ...solver.base import Floats
from ...solver.base.units import typeset
from ..document.panel import Panel
from ..document.workspace import Workspace
from ..plane.annotation_tool import AnnotationTool
from ..plane.highlight_tool import HighlightTool
from ..widgets.table_views import CELL, ROOT, Index, SharedTable
from .fixed_chart import FixedChart


class PointsPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.lattice = FixedChart(workspace)
        self.lattice.set_tool(HighlightTool(self.lattice, workspace, self._point_of, time_axis=1))
        self.lattice.annotator = AnnotationTool(self.lattice, workspace, "lattice")
        self._rows = _PointRows(workspace)
        self.table = SharedTable()
        self.table.setModel(self._rows)
        self.table.setMouseTracking(True)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(21)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.entered.connect(self._point_at_row)
        self.table.doubleClicked.connect(self._step_to)
        halves = QSplitter(Qt.Orientation.Vertical)
        halves.addWidget(self.lattice)
        halves.addWidget(self.table)
        halves.setSizes([340, 300])
        self.column.addWidget(halves)
        workspace.pointed.connect(self._select_pointed_row)

    def refresh(self) -> None:
        space = self.workspace
        self.lattice.display(space.scene.lattice() if space.chain else None, space.is_outdated)
        self.table.setEnabled(not space.is_outdated)
        self._rows.reload()
        if space.chain and space.chain.highlighted:
            self.table.selectRow(space.chain.drawn - 1)

    def _point_of(self, spot: ChainPoint) -> Floats:
        assert self.workspace.chain
        return lattice_point(self.workspace.plane, self.workspace.chain, spot.node, spot.step)[0]

    def _point_at_row(self, index: QModelIndex) -> None:
        if chain := self.workspace.chain:
            self.workspace.point_at(arrival(self.workspace.plane, chain, chain.legs[index.row()]))

    def _step_to(self, index: QModelIndex) -> None:
        self.workspace.change_view(step=index.row() + 1)

    def _select_pointed_row(self) -> None:
        chain, spot = self.workspace.chain, self.workspace.spot
        if chain and spot and not self.table.underMouse():
            rows = range(chain.arrived_by(spot.step - 1), chain.arrived_by(spot.step))
            row = next((row for row in rows if chain.legs[row].target == spot.node), None)
            if row is None:
                self.table.clearSelection()
            else:
                self.table.selectRow(row)


class _PointRows(QAbstractTableModel):
    """Rows are worked out only as they come into view, since a long run has very many."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._count = workspace, 0

    def reload(self) -> None:
        chain = self._workspace.chain
        self.beginResetModel()
        self._count = len(chain.legs) if chain else 0
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return self._count

    def columnCount(self, parent: Index = ROOT) -> int:
        return 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        if role != Qt.ItemDataRole.DisplayRole or orientation != Qt.Orientation.Horizontal:
            return None
        scales = self._workspace.scales
        across = scales.flow if scales.across is scales.flow else scales.speed
        columns = scales.time, scales.at(scales.pipe.end), across
        return ["Point", *(f"{scale.name}\n({typeset(scale.unit)})" for scale in columns)][section]

    def data(self, index: Index, role: int = 0) -> object:
        chain, row = self._workspace.chain, index.row()
        if role not in (Qt.ItemDataRole.DisplayRole, CELL) or not chain or row >= len(chain.legs):
            return None
        cell = tables.point_row(self._workspace.plane, chain, chain.legs[row])[index.column()]
        return cell if role == CELL else str(cell)
