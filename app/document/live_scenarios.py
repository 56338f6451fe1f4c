"""Keeping all the scenarios solved, in the background."""

from ...solver import Result
from ...solver.studies.design_check import DesignCheck
from .. import api
from .document import Document
from .live import LiveResult
from .study_controller import Request, StudyController


class LiveScenarios(StudyController[DesignCheck]):
    """The scenarios wait until the one being edited is solved. Only changed ones run again."""

    def __init__(self, document: Document, live: LiveResult) -> None:
        super().__init__(document, document, remembered=1)
        self._live = live
        live.changed.connect(self._follow)

    @property
    def known(self) -> list[Result]:
        """Every finished result at hand."""
        shown = None if self._document.in_gesture else self._live.result
        finished = [shown] if shown and shown.duration_check else []
        return [*finished, *self.latest.results.values()] if self.latest else finished

    def _follow(self) -> None:
        whole = self._document.whole
        if whole.scenarios:
            request = Request.of(api.check, whole, known=self.known).depending_on(whole.draft)
            self.ask(request, may_start=not (self._live.is_busy or self._document.in_gesture))
        else:
            self.forget()
