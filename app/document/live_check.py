"""Keeping the check of the whole design in step with the document: as entered, then the ranges."""

from dataclasses import replace

from ...solver import Case, Result
from ...solver.base import Progress
from ...solver.schema.scenario import BASE
from ...solver.studies.design_check import DesignCheck, solve_scenarios
from ...solver.studies.scenario_outcome import Outcome
from .. import api
from .document import Document
from .live import LiveResult
from .study_controller import Request, StudyController, what_is_studied


class LiveScenarios(StudyController[DesignCheck]):
    """The scenarios wait until the one being edited is solved. Only changed ones run again."""

    def __init__(self, document: Document, live: LiveResult) -> None:
        super().__init__(document, document, remembered=1)
        self._live = live
        self._sole: DesignCheck | None = None
        live.changed.connect(self._follow)

    @property
    def as_entered(self) -> DesignCheck | None:
        """The outcome of every scenario, or None until they are all solved for the present case."""
        if self._document.whole.scenarios:
            return self.answer
        result = self._live.final
        if not (self._sole and self._sole.outcomes[0].result is result):
            self._sole = result and DesignCheck(result.case, [Outcome(BASE, True, result)])
        return self._sole

    @property
    def known(self) -> list[Result | DesignCheck]:
        """The finished result on show, and the last check."""
        shown = None if self._document.in_gesture else self._live.result
        finished = [shown] if shown and shown.duration_check else []
        return [*finished, *filter(None, [self.latest])]

    @property
    def may_start(self) -> bool:
        return not (self._live.is_busy or self._document.in_gesture)

    def _follow(self) -> None:
        whole = self._document.whole
        if whole.scenarios:
            request = Request.of(_judged_as_entered, whole, known=self.known)
            self.ask(request.depending_on(whole.draft), self.may_start)
        else:
            self.forget()


class LiveRanges(StudyController[DesignCheck]):
    """The ranges wait for the verdict as entered, and run again only if the design changes."""

    def __init__(self, document: Document, live: LiveResult, scenarios: LiveScenarios) -> None:
        super().__init__(document, document, remembered=2)
        self._scenarios = scenarios
        self._joined: tuple[DesignCheck, DesignCheck, DesignCheck] | None = None
        live.changed.connect(self._follow)
        scenarios.changed.connect(self._follow)

    @property
    def check(self) -> DesignCheck | None:
        """The check of the present case as far as it has come. Only a complete one can be green."""
        entered, answer = self._scenarios.as_entered, self.answer
        if not (entered and _has_ranges(entered)):
            return entered
        if not (answer and answer.ranges):
            return entered if entered.design.awaits_ranges else None
        if answer.case is entered.case:
            return answer
        if not (self._joined and self._joined[:2] == (entered, answer)):  # a new title, say
            ranges = answer.ranges.shown_as(entered.results)
            self._joined = entered, answer, replace(entered, ranges=ranges)
        return self._joined[2]

    @property
    def is_pending(self) -> bool:
        """Whether the verdict as entered stands, and that within the ranges is on its way."""
        entered = self._scenarios.as_entered
        is_over = self.answer or self.error or self.is_cancelled
        return bool(entered and _has_ranges(entered) and not is_over)

    @property
    def known(self) -> list[Result | DesignCheck]:
        """All that need not be solved again."""
        return [*self._scenarios.known, *filter(None, [self.answer or self.latest])]

    def restart(self) -> None:
        self.is_cancelled = False
        self._follow()
        self.changed.emit()

    def _follow(self) -> None:
        whole, scenarios = self._document.whole, self._scenarios
        design = replace(whole, scenarios=tuple(own for own in whole.scenarios if own.design))
        request = Request.of(api.check, whole, known=self.known)
        entered = scenarios.as_entered if scenarios.may_start else None
        may_start = bool(entered and _has_ranges(entered))
        self.ask(request.depending_on(what_is_studied(design)), may_start)


def _has_ranges(entered: DesignCheck) -> bool:
    """A given range that varies nothing must be tried too, for it may be refused."""
    table = entered.case.uncertainty
    return entered.design.awaits_ranges or bool(table and (table.values or table.factors))


def _judged_as_entered(
    case: Case, known: list[Result | DesignCheck], progress: Progress
) -> DesignCheck:
    check = solve_scenarios(case, progress, known)
    _ = check.design.is_unqualified  # judged on this thread, so that the window need not wait
    return check
