"""Keeping the result of the case's pinned run."""

from ...solver import CaseError, Result
from ...solver.studies.pinned_run import solve_pinned
from .document import Document
from .live import LiveResult
from .live_check import LiveScenarios
from .study_controller import Request, StudyController


class LivePinned(StudyController[Result]):
    """A run that was just pinned is known already. One from a file waits for the case's own."""

    def __init__(self, document: Document, live: LiveResult, scenarios: LiveScenarios) -> None:
        super().__init__(document, document)
        self._live, self._scenarios = live, scenarios
        live.changed.connect(self._follow)

    @property
    def outcome(self) -> Result | CaseError | None:
        """No edit of the line puts it out of date, not even a bad one."""
        pinned, reply = self._document.whole.pinned, self._reply_to(self.request)
        is_its_own = pinned and self.request and self.request.key == (pinned.physics,)
        return reply.outcome if reply and is_its_own else None

    @property
    def result(self) -> Result | None:
        return outcome if isinstance(outcome := self.outcome, Result) else None

    @property
    def is_pending(self) -> bool:
        return bool(self._document.whole.pinned) and not self.outcome

    def _follow(self) -> None:
        pinned = self._document.whole.pinned
        request = pinned and Request.of(solve_pinned, pinned, known=self._scenarios.known)
        self.ask(
            pinned and request and request.depending_on(pinned.physics), not self._live.is_busy
        )
