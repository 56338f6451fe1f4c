"""Fitting the case to its measured traces, and asking whether to keep the fitted values."""

from PySide6.QtWidgets import QMainWindow

from ...graphics.text.calibration import calibration_text
from ...solver.studies.calibration import Calibration
from .. import api
from ..document.study_controller import Request, StudyController
from ..document.workspace import Workspace
from ..panels.verdict.status import StatusLine
from ..widgets import dialogs
from ..widgets.dialogs import Button


class TraceFit(StudyController[Calibration]):
    """The fit runs in the background, and any edit of the case stops it."""

    def __init__(self, window: QMainWindow, workspace: Workspace, status: StatusLine) -> None:
        super().__init__(workspace.document, window)
        self._window, self._workspace = window, workspace
        status.add_progress(self.worker, self.cancel)
        self.changed.connect(self._offer_answer)
        workspace.document.changed.connect(self.forget)
        workspace.closed.connect(self.worker.close)

    def start(self) -> None:
        self._document.require_valid()
        self.ask(Request.of(api.fit, self._document.case))

    def _offer_answer(self) -> None:
        found, error, scales = self.answer, self.error, self._workspace.scales
        self.forget()
        if error:
            dialogs.show_error(self._window, scales.say(error))
        elif found:
            paragraphs = [paragraph.text for paragraph in calibration_text(found, scales)]
            question = "\n\n".join([*paragraphs, "Use these values?"])
            reply = dialogs.ask(self._window, question, Button.Yes | Button.No, Button.Yes)
            if reply == Button.Yes:
                self._document.edit("Fit to the trace", found.case.draft)
