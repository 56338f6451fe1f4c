"""Keeping the result of the scenario on show in step with the document."""

import time
from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from ...solver import Case, CaseError, Result
from ...solver.base import Progress
from ...solver.case.uncertain_inputs import guessed_keys
from ...solver.solving import Plan, solve
from ...solver.stability.analysis import Stability, analyse
from ..widgets.worker import Work, Worker
from .document import Document

_PATIENCE = 0.045  # seconds worth waiting, to paint an edit and its épure together
_DRAG_PAUSE = 150  # milliseconds for which a drag must pause before it is solved in full
_STABILITY_LAG = 0.1  # seconds by which the stability analysis may lag behind a drag
_FEW_PIPES = 4

_Solved = tuple[Result, Stability | None]


class LiveResult(QObject):
    """The construction answers each edit at once. The MOC and the verdict follow."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.result: Result | None = None
        """The latest result, which may be out of date."""
        self.stability: Stability | None = None
        """The stability of the result's case. During a drag it may be of a slightly older one."""
        self.worker = Worker(self)
        self._document = document
        self._analysed_at, self._was_quick = 0.0, False
        self._failure: CaseError | None = None
        self._asked: Case | None = None
        self._asked_in_drag = False
        self._complete_soon = QTimer(self, singleShot=True)
        self._complete_soon.timeout.connect(self._complete)
        document.changed.connect(self.solve)
        document.replaced.connect(self._forget)

    @property
    def problem(self) -> CaseError | None:
        """Why there is no complete result for the draft, and none is coming."""
        return self._document.error or self._failure

    @property
    def is_current(self) -> bool:
        document = self._document
        return bool(self.result and self.result.case is document.case and not document.error)

    @property
    def current(self) -> Result | None:
        """The result, if it is of the case as it now stands. It may be only a preview."""
        return self.result if self.is_current else None

    @property
    def final(self) -> Result | None:
        """The current result, once its duration has been checked. Only then has it a verdict."""
        return self.current if self.result and self.result.duration_check else None

    @property
    def is_busy(self) -> bool:
        return self.worker.is_busy or self._complete_soon.isActive()

    def solve(self) -> None:
        case, dragging = self._document.case, self._document.in_gesture
        if (self._asked is case and self._asked_in_drag == dragging) or self._keeps_result(case):
            self.changed.emit()
            return
        self._asked, self._asked_in_drag, self._failure = case, dragging, None
        self._complete_soon.stop()
        work = self._during_drag(case) if dragging else self._after_edit(case)
        if not (dragging and self._was_quick and self.worker.try_here(work, self._take, _PATIENCE)):
            self.worker.start(work, self._take, _PATIENCE)
        self._was_quick = not self.worker.is_busy
        if self.worker.is_busy:
            self.changed.emit()

    def cancel(self) -> None:
        if self.is_busy:
            self._complete_soon.stop()
            self.worker.cancel()
            self._asked = None
            self._failure = CaseError("Solving was cancelled. Edit the case to start again.")
            self.changed.emit()

    def close(self) -> None:
        self._complete_soon.stop()
        self.worker.close()

    def _keeps_result(self, case: Case) -> bool:
        """Keep a finished result for a case that differs only in its units or presentation."""
        result = self.result
        if self.is_busy or self._failure or not self._asked or self._asked_in_drag:
            return False
        if not (result and result.duration_check) or result.case.physics != case.physics:
            return False
        if guessed_keys(result.case) != guessed_keys(case):
            return False
        self.result, self._asked = result.shown_as(case), case
        return True

    def _after_edit(self, case: Case) -> Work[_Solved]:
        """The épure comes first, unless a drag that was just released has it on show."""
        analyses, is_release = self._is_quick_to_analyse(case), self.is_current

        def work(progress: Progress) -> _Solved:
            result = None
            if is_release:
                with suppress(CaseError):  # perhaps only the MOC refuses: `_complete` will say so
                    result = solve(case, Plan.full(), progress)
            result = result or solve(case, Plan.construction(), progress)
            return result, analyse(result, progress) if analyses else None

        return work

    def _during_drag(self, case: Case) -> Work[_Solved]:
        plan = Plan.preview(self.result)
        earlier = self.stability if self._is_quick_to_analyse(case) else None
        is_due = time.monotonic() > self._analysed_at + _STABILITY_LAG

        def work(progress: Progress) -> _Solved:
            result = solve(case, plan, progress)
            is_stale = earlier and (is_due or not earlier.matches(result))
            return result, analyse(result, progress, in_haste=True) if is_stale else earlier

        return work

    def _is_quick_to_analyse(self, case: Case) -> bool:
        """A case's first épure does not wait for its stability, nor does that of a long line."""
        return self.stability is not None and len(case.pipes) <= _FEW_PIPES

    def _complete(self) -> None:
        """Solve the result's case in full, or if that is done, analyse its stability."""
        result, stability, dragging = self.result, self.stability, self._document.in_gesture

        def work(progress: Progress) -> _Solved:
            assert result
            if result.duration_check:
                return result, analyse(result, progress)
            if not (dragging and result.construction):
                return solve(result.case, Plan.full(earlier=result), progress), stability
            plan = Plan.full(duration=result.duration, stations=result.construction.stations)
            exact = solve(result.case, plan, progress)
            return exact, stability and analyse(exact, progress)

        if result:
            self.worker.start(work, self._take)

    def _take(self, outcome: _Solved | CaseError) -> None:
        if isinstance(outcome, CaseError):
            self._failure = outcome
        else:
            if outcome[1] is not self.stability:
                self._analysed_at = time.monotonic()
            self.result, self.stability = outcome
            if not (self.result.duration_check and self.stability):
                self._complete_soon.start(_DRAG_PAUSE if self._document.in_gesture else 0)
        self.changed.emit()

    def _forget(self) -> None:
        self.result = self.stability = self._asked = None
