"""Keeping all the scenarios solved, in the background."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from ...solver import Case, CaseError, Result
from ...solver.studies.scenarios import Study, solve_scenarios
from ..widgets.worker import Worker
from .document import Document
from .live import LiveResult


class LiveStudy(QObject):
    """They wait until the one being edited is solved, and only those that changed run again."""

    changed = Signal()

    def __init__(self, document: Document, live: LiveResult) -> None:
        super().__init__(document)
        self.latest: Study | None = None
        """It may be out of date."""
        self.problem: str | None = None
        self.worker = Worker(self)
        self._document, self._live = document, live
        self._asked: Case | None = None
        live.changed.connect(self._follow)
        document.replaced.connect(lambda: setattr(self, "latest", None))

    @property
    def current(self) -> Study | None:
        document, study = self._document, self.latest
        return study if study and study.case is document.whole and not document.error else None

    @property
    def known(self) -> list[Result]:
        """Every finished result at hand."""
        own = self._live.result
        finished = [own] if own and own.moc and not self._document.in_gesture else []
        return [*finished, *self.latest.results.values()] if self.latest else finished

    def _follow(self) -> None:
        whole = self._document.whole
        if whole is self._asked:
            return
        self.worker.cancel()
        self._asked = self.problem = None
        if not whole.scenarios:
            self.latest = None
        elif not (self._live.is_busy or self._document.in_gesture):
            self._asked = whole
            self.worker.start(partial(solve_scenarios, whole, known=self.known), self._take)

    def _take(self, outcome: Study | CaseError) -> None:
        if isinstance(outcome, CaseError):
            self.latest, self.problem = None, str(outcome)
        else:
            self.latest = outcome
        self.changed.emit()
