"""Keeping a result in step with the document."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from ...solver import Case, CaseError, Result
from ...solver.base.progress import Progress
from ...solver.results.result import at_rest, with_both, with_construction, with_moc
from ...solver.stability.analysis import Stability, analyse
from ..widgets.worker import Worker
from .document import Document

_PATIENCE = 0.045  # seconds worth waiting, to paint an edit and its épure together
_REST = 150  # milliseconds for which a drag must pause before the MOC checks it
_HASTE = 0.08  # the share of its interleaved chains that the construction runs while a drag moves
_VERDICT_LAG = 0.1  # seconds
_FEW_PIPES = 4

Outcome = tuple[Result, Stability | None]
Work = Callable[[Progress], Outcome]


class _Request(NamedTuple):
    case: Case
    in_drag: bool


class LiveResult(QObject):
    """The construction answers each edit at once, and the MOC follows."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.result: Result | None = None
        """The latest, which may be out of date."""
        self.stability: Stability | None = None
        """Of the same case as the result, unless a drag is moving."""
        self.worker = Worker(self)
        self._document = document
        self._judged_at, self._was_quick = 0.0, False
        self._failure: CaseError | None = None
        self._asked: _Request | None = None
        self._check_soon = QTimer(self, singleShot=True)
        self._check_soon.timeout.connect(self._check)
        document.changed.connect(self.solve)
        document.replaced.connect(self._forget)

    @property
    def problem(self) -> CaseError | None:
        """Why there is no complete result for what is written, and none is coming."""
        return self._document.error or self._failure

    @property
    def is_current(self) -> bool:
        return bool(
            self.result and self.result.case is self._document.case and not self._document.error
        )

    @property
    def current(self) -> Result | None:
        """The result, if it is of the case as it now stands."""
        return self.result if self.is_current else None

    @property
    def is_busy(self) -> bool:
        return self.worker.is_busy or self._check_soon.isActive()

    def solve(self) -> None:
        case, dragging = self._document.case, self._document.in_gesture
        is_asked = self._asked and self._asked.case is case and self._asked.in_drag == dragging
        if is_asked or self._adopts(case):
            self.changed.emit()
            return
        self._asked, self._failure = _Request(case, dragging), None
        self._check_soon.stop()
        work = self._dragged(case) if dragging else self._edited(case)
        if not (dragging and self._was_quick and self.worker.try_here(work, self._take, _PATIENCE)):
            self.worker.start(work, self._take, _PATIENCE)
        self._was_quick = not self.worker.is_busy
        if self.worker.is_busy:
            self.changed.emit()

    def cancel(self) -> None:
        if self.is_busy:
            self._check_soon.stop()
            self.worker.cancel()
            self._asked = None
            self._failure = CaseError("Solving was cancelled. Edit the case to start again.")
            self.changed.emit()

    def close(self) -> None:
        self._check_soon.stop()
        self.worker.close()

    def _adopts(self, case: Case) -> bool:
        """Keep a finished result for a case that differs only in how it is shown."""
        result = self.result
        if self.is_busy or self._failure or not self._asked or self._asked.in_drag:
            return False
        if not (result and result.moc) or result.case.physics != case.physics:
            return False
        self.result, self._asked = result.shown_as(case), _Request(case, in_drag=False)
        return True

    def _edited(self, case: Case) -> Work:
        """A drag that is let go has its épure on show, and so waits only for the verdict."""
        judged, is_sketched = self._is_quick_to_judge(case), self.is_current

        def construct(progress: Progress) -> Outcome:
            result = at_rest(case)
            if is_sketched:
                with suppress(CaseError):  # which may be the MOC's alone, and is met again
                    result = _examined(with_both(result, progress), progress)
            if not result.construction:
                result = with_construction(result, progress)
            return result, analyse(result, progress) if judged else None

        return construct

    def _dragged(self, case: Case) -> Work:
        """A drag keeps the duration and the friction stations, and its stability may trail."""
        duration = self.result.duration if self.result else 0.0
        last = self.result.construction if self.result else None
        near = self.result.steady if self.result else None
        stations = last.stations if last and len(last.stations) == len(case.pipes) else None
        earlier = self.stability if self._is_quick_to_judge(case) else None
        is_due = time.monotonic() > self._judged_at + _VERDICT_LAG

        def construct(progress: Progress) -> Outcome:
            resting = replace(at_rest(case, near), duration=case.run.duration or duration)
            result = with_construction(resting, progress, stations, _HASTE)
            if earlier and (is_due or not earlier.could_be_of(result)):
                return result, analyse(result, progress, in_haste=True)
            return result, earlier

        return construct

    def _is_quick_to_judge(self, case: Case) -> bool:
        """The first épure does not wait for the verdict, and nor does that of a long line."""
        return self.stability is not None and len(case.pipes) <= _FEW_PIPES

    def _check(self) -> None:
        """Run the MOC, and then whatever else is missing."""
        result, stability, dragging = self.result, self.stability, self._document.in_gesture

        def check(progress: Progress) -> Outcome:
            assert result
            if result.moc:
                return result, analyse(result, progress)
            if not (dragging and result.construction):
                return _examined(with_moc(result, progress), progress), stability
            exact = replace(at_rest(result.case), duration=result.duration)
            whole = with_both(exact, progress, result.construction.stations)
            return _examined(whole, progress), stability and analyse(whole, progress)

        if result:
            self.worker.start(check, self._take)

    def _take(self, outcome: Outcome | CaseError) -> None:
        if isinstance(outcome, CaseError):
            self._failure = outcome
        else:
            if outcome[1] is not self.stability:
                self._judged_at = time.monotonic()
            self.result, self.stability = outcome
            if not (self.result.moc and self.stability):
                self._check_soon.start(_REST if self._document.in_gesture else 0)
        self.changed.emit()

    def _forget(self) -> None:
        self.result = self.stability = self._asked = None


def _examined(result: Result, progress: Progress) -> Result:
    result.examine(progress)
    return result
