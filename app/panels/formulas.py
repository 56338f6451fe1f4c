"""The classical formulas beside the computed values, and Carey's charts where they apply."""

from typing import Any

from PySide6.QtWidgets import QTabBar

from ...graphics.figures.carey import carey_caption, carey_figure
from ...graphics.text.formulas import formulas_text
from ...solver.classical.carey_chart import CareyChart, carey_chart
from ...solver.classical.comparison import Comparison
from .. import api
from ..document.study_controller import Request
from ..document.workspace import Workspace
from ..widgets.controls import note_label
from ..widgets.prose_view import ProseView
from .fixed_chart import FixedChart
from .study_panel import StudyPanel

_TABLE, _CLOSING = 0, 1


class FormulasPanel(StudyPanel[Comparison | CareyChart]):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.text, self.canvas, self.caption = ProseView(), FixedChart(workspace), note_label()
        self.pages = QTabBar(shape=QTabBar.Shape.RoundedSouth, documentMode=True, expanding=False)
        for title in ("Table", "Carey's closing chart", "Carey's opening chart"):
            self.pages.addTab(title)
        pages = self.text, self.canvas
        self.stack(*pages, self.caption, self.pages, stretched=pages)
        self.comparison: Comparison | None = None
        self.pages.hide()
        self.pages.currentChanged.connect(self.refresh)

    def request(self) -> Request[Any]:
        """The table comes first, since it tells where the case lies on Carey's charts."""
        table, page = Request.of(api.formulas, self.workspace.case), self.pages.currentIndex()
        self.comparison = self.study.answer_to(table)
        if self.comparison and self.comparison.setting and page != _TABLE:
            return Request.of(carey_chart, self.comparison.setting, page == _CLOSING)
        return table

    def show_answer(self) -> None:
        space, comparison, answer = self.workspace, self.comparison, self.study.answer
        if comparison or self.study.error:
            self.pages.setVisible(bool(comparison and comparison.setting))
        if self.pages.isHidden():
            self.pages.setCurrentIndex(_TABLE)
        is_table = self.pages.currentIndex() == _TABLE
        self.text.setVisible(is_table)
        self.canvas.setVisible(not is_table)
        self.caption.setVisible(not is_table)
        # The last table stays, greyed, until the next comes, so that the reader keeps the place.
        waits = not comparison and (self.study.is_busy or space.document.in_gesture)
        self.text.setEnabled(not waits)
        if comparison:
            self.text.show_blocks(formulas_text(comparison, space.scales), space.colours)
        elif not waits or self.text.document().isEmpty():
            self.text.show_blocks([self.why_no_answer()], space.colours)
        chart = answer if isinstance(answer, CareyChart) else None
        self.canvas.display(chart and carey_figure(chart))
        self.caption.setText(carey_caption(chart) if chart else self.why_no_answer().text)
