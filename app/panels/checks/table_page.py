"""The base of the pages that show the whole design as a table, with notes below it."""

from PySide6.QtCore import Qt

from ....solver.studies.whole_design import WholeDesign
from ...document.workspace import Workspace
from ...widgets.prose_view import ProseView
from ...widgets.rows_table import RowsTable
from .check_page import CheckPage


class TablePage(CheckPage):
    """While the answer is out of date the last one stays, but is grey and takes no clicks."""

    hint = "Click a row to go there."

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.table, self.notes = RowsTable(), ProseView()
        self.notes.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.notes.document().setDocumentMargin(4)
        self.table.chosen.connect(self.go_to)
        workspace.document.replaced.connect(self._clear)

    def show_design(self, design: WholeDesign) -> None:
        raise NotImplementedError

    def go_to(self, row: int, column: int) -> None:
        """Show the place of a cell. The row counts as it was given, however it is sorted."""
        raise NotImplementedError

    def refresh(self) -> None:
        study = self.workspace.whole_study
        self.table.set_colours(self.workspace.colours)
        self.setEnabled(bool(study))
        if study:
            self.show_design(study.design)
        else:
            self.table.clearSelection()

    def _clear(self) -> None:
        self.table.show_rows([[]])
        self.notes.show_blocks([], self.workspace.colours)
