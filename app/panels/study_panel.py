"""The base of the panels that run a study."""

from typing import Generic

from PySide6.QtGui import QHideEvent

from ...graphics.text.prose import Paragraph, sentence
from ...solver import Case, CaseError
from ...solver.case.draft import Draft
from ...solver.case.scenarios import without_scenarios
from ...solver.case.validation import validate
from ..document.panel import Panel
from ..document.study_controller import PHYSICS, Answer, Request, StudyController
from ..document.workspace import Workspace
from ..widgets import dialogs
from ..widgets.waiting import ProgressStrip


class StudyPanel(Panel, Generic[Answer]):
    """A subclass says what to ask in `request`, and shows `study.answer` in `show_answer`."""

    how_to_restart = "Edit the case to start again."
    runs_during_drags = False

    def __init__(self, workspace: Workspace, floats_progress: bool = True) -> None:
        """Unless it `floats_progress` over its corner, the subclass gives that strip a place."""
        super().__init__(workspace)
        self.study: StudyController[Answer] = StudyController(workspace.document, self)
        self.progress = ProgressStrip(self.study.worker, self.study.cancel)
        if floats_progress:
            self.progress.float_over(self)
        self.study.changed.connect(self.refresh_if_visible)
        workspace.closed.connect(self.study.worker.close)

    def request(self) -> Request[Answer] | None:
        """What the case and the panel's controls now ask for. May raise `CaseError`."""
        raise NotImplementedError

    def show_answer(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        may_start = self.runs_during_drags or not self.workspace.document.in_gesture
        try:
            self.study.ask(self.request(), may_start)
        except CaseError as error:
            self.study.refuse(error)
        self.show_answer()

    def restart(self) -> None:
        """Ask again after the user has used a control, even if the study was cancelled."""
        self.study.is_cancelled = False
        self.refresh_if_visible()

    def hideEvent(self, event: QHideEvent) -> None:
        self.study.worker.cancel()  # the next `ask` starts the work again

    def why_no_answer(self, without_request: str = "") -> Paragraph:
        study = self.study
        if study.error:
            return Paragraph(sentence(self.workspace.scales.say(study.error)), "danger")
        if study.is_cancelled:
            return Paragraph(f"Cancelled. {self.how_to_restart}")
        if study.is_busy:
            return Paragraph("Computing…")
        waiting = "The calculation waits until the edit is complete."
        return Paragraph(waiting if study.request else without_request)

    def with_proposal(self, proposal: Draft) -> Case:
        """The present case with the values that a study proposes.

        The title, notes or units may have been edited since the study began, and those edits stay.
        """
        present, proposed = self.workspace.case, validate(without_scenarios(proposal))
        draft = present.draft
        for section, attribute in PHYSICS.items():
            if getattr(proposed, attribute) != getattr(present, attribute):
                draft = draft.set((section,), proposal.get((section,)))
        return self.workspace.document.check(draft)

    def apply(self, label: str, proposal: Draft) -> None:
        """Put a study's proposal into the case as one edit. The answer stays on show."""
        with dialogs.showing_errors(self):
            case = self.with_proposal(proposal)
            self.study.extend_to(case)
            self.workspace.document.edit(label, case.draft)
