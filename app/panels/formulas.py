"""The classical formulas beside the computed values, and Carey's charts where they apply."""

from PySide6.QtWidgets import QTabBar

from ...graphics.figures.carey import carey_caption, carey_figure
from ...graphics.text.formulas import formulas_text
from ...graphics.text.prose import Paragraph, sentence
from ...solver import Case, CaseError
from ...solver.base.progress import Progress
from ...solver.classical.carey_chart import CareyChart, carey_chart
from ...solver.classical.comparison import Comparison, compare
from ..document.workspace import Workspace
from ..plane.surface import Surface
from ..widgets.controls import plain_label
from .study import ProseView, StudyPanel

_TABLE, _CLOSING = 0, 1

Outcome = tuple[Comparison, CareyChart | None]


class FormulasPanel(StudyPanel):
    is_hydraulic = True

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.text, self.canvas, self.caption = ProseView(), Surface(), plain_label(wrap=True)
        self.canvas.set_movable(False, False)
        self.caption.setContentsMargins(6, 2, 6, 2)
        self.pages = QTabBar(shape=QTabBar.Shape.RoundedSouth, documentMode=True, expanding=False)
        for title in ("Table", "Carey's closing chart", "Carey's opening chart"):
            self.pages.addTab(title)
        for widget in (self.text, self.canvas, self.caption, self.progress, self.pages):
            self.column.addWidget(widget, stretch=int(widget in (self.text, self.canvas)))
        self.comparison: Comparison | None = None
        self.chart: CareyChart | None = None
        self._asked: tuple[Case, int] | None = None
        self._message = ""
        self.pages.hide()
        self.pages.currentChanged.connect(self.refresh)
        self.progress.cancel.clicked.connect(self._cancelled)

    def refresh(self) -> None:
        document, page = self.workspace.document, self.pages.currentIndex()
        if document.error or document.in_gesture:
            self.worker.cancel()
            self._asked = self.comparison = self.chart = None
            self._message = "The formulas wait until the edit is complete."
        elif self._asked != (document.case, page):
            self._ask(document.case, page)
        self._show()

    def forget_study(self) -> None:
        self._asked = None

    def _ask(self, case: Case, page: int) -> None:
        known = self.comparison if self.comparison and self.comparison.case == case else None

        def work(progress: Progress) -> Outcome:
            comparison = known or compare(case, progress)
            if page == _TABLE or not comparison.setting:
                return comparison, None
            return comparison, carey_chart(comparison.setting, page == _CLOSING, progress)

        self._asked, self._message = (case, page), "Computing…"
        self.comparison, self.chart = known, None
        self.worker.start(work, self._take)

    def _take(self, outcome: Outcome | CaseError) -> None:
        if isinstance(outcome, CaseError):
            self._message = sentence(str(outcome))
        else:
            self.comparison, self.chart = outcome
        self.pages.setVisible(bool(self.comparison and self.comparison.setting))
        if self.pages.isHidden():
            self.pages.setCurrentIndex(_TABLE)
        self._show()

    def _cancelled(self) -> None:
        self._message = "Cancelled. Edit the case to start again."
        self._show()

    def _show(self) -> None:
        space, chart, is_table = self.workspace, self.chart, self.pages.currentIndex() == _TABLE
        self.text.setVisible(is_table)
        self.canvas.setVisible(not is_table)
        self.caption.setVisible(not is_table)
        # The last table stays, greyed, until the next comes, so that the reader keeps the place.
        waits = not self.comparison and (self.worker.is_busy or space.document.in_gesture)
        self.text.setEnabled(not waits)
        if self.comparison:
            self.text.show_blocks(formulas_text(self.comparison, space.scales), space.colours)
        elif not waits or self.text.document().isEmpty():
            self.text.show_blocks([Paragraph(self._message, "muted")], space.colours)
        self.canvas.set_colours(space.colours)
        self.canvas.show_figure(chart and carey_figure(chart))
        self.caption.setText(carey_caption(chart) if chart else self._message)
