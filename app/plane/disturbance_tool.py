"""Starting a run slightly off an operating point, to see the épure spiral in or out."""

from ...graphics.figures.characteristics import operating_point
from ...solver.base import units
from ...solver.stability.limit_cycle import small_disturbance
from ...solver.steady import SteadyState
from ..document.workspace import Workspace
from .highlight_tool import HighlightTool
from .surface import REACH, Pointer


class DisturbanceTool(HighlightTool):
    """Highlights points of the épure, and starts a disturbed run from a clicked operating point."""

    def press(self, pointer: Pointer) -> bool:
        if state := self._state_at(pointer):
            disturb(self._workspace, state)
        return state is not None

    def hover(self, pointer: Pointer | None) -> None:
        super().hover(pointer)
        if pointer and self._state_at(pointer) and not self._surface.toolTip():
            self._surface.set_tip("Click to start from here with a small disturbance")

    def claims(self, pointer: Pointer) -> bool:
        return self._state_at(pointer) is not None

    def _state_at(self, pointer: Pointer) -> SteadyState | None:
        space = self._workspace
        states = space.result.operating_points if space.result and space.live.is_current else ()
        for state in states:
            if self._surface.distance(operating_point(space.plane, state)[0], pointer) <= REACH:
                return state
        return None


def disturb(workspace: Workspace, state: SteadyState) -> None:
    scales, draft = workspace.scales, workspace.document.draft
    head = units.rounded(scales.head.shown(small_disturbance(state)), 1)
    draft = draft.set(("run", "disturbance"), f"{head} {scales.head.unit}")
    if workspace.result and state is not workspace.result.steady:
        flow = units.rounded(scales.flow.shown(state.flow))
        draft = draft.set(("run", "initial_flow"), f"{flow} {scales.flow.unit}")
    workspace.change_view(step=None, through=None, explain=None)
    workspace.document.edit("Disturb the operating point", draft)
    workspace.disturbed.emit()


def toggle_disturbance(workspace: Workspace) -> None:
    document = workspace.document
    if workspace.case.run.disturbance is not None:
        document.edit("Remove the disturbance", document.draft.set(("run", "disturbance"), None))
        workspace.reframe()
    elif workspace.result and workspace.live.is_current:
        disturb(workspace, workspace.result.steady)
