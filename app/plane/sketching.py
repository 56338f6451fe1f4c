"""Leading a sketch: guides on a bare pipe, and the offer of a stroke's other meanings."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ...graphics.drawing.figure import Label, Line, Mark, Pen
from ...graphics.figures.characteristics import along
from ...graphics.view.plane import typical_state
from ...solver.case.draft import Draft
from ..document.workspace import Workspace
from .drawn_curves import PlaneStroke, apply_curve
from .interpretations import Interpretation, bare_ends, interpretations, line_ends
from .offer_bar import OfferBar
from .surface import Surface

_MOST_OFFERS = 3


class Sketching:
    def __init__(self, surface: Surface, workspace: Workspace) -> None:
        self._surface, self._workspace = surface, workspace
        self.bar = OfferBar(surface)
        self.bar.dismissed.connect(self.withdraw)
        self._chosen: Interpretation | None = None
        self._others: list[Interpretation] = []
        self._draft: Draft | None = None
        workspace.reframed.connect(self.withdraw)

    @property
    def is_unfinished(self) -> bool:
        """Whether one end is bare and nothing yet makes a surge, so that a drag should draw."""
        space = self._workspace
        if len(nodes := {device.node for device in space.case.devices}) > 1:
            return False
        keys = {operation.key for device in space.case.devices for operation in device.operations}
        is_idle = keys <= {"opening", "flow"} and nodes <= set(line_ends(space))
        return is_idle and not space.document.error and bool(bare_ends(space))

    @property
    def next_step(self) -> str:
        space = self._workspace
        if not space.case.medium.is_liquid:
            return "Draw the curve of an end, or click that end in the schematic."
        if len(bare := bare_ends(space)) > 1:
            return "Draw a falling stroke for the pump, and a rising one for the outlet."
        if bare[0] == line_ends(space)[0]:
            return "Now draw a falling stroke for the pump, or a level one for a reservoir."
        return "Now draw a rising stroke for the outlet."

    def take(self, stroke: PlaneStroke) -> None:
        likeliest, *others = interpretations(self._workspace, stroke)
        others[:0] = self._earlier_fits(likeliest.draft)
        self._choose([likeliest, *others[:_MOST_OFFERS]], likeliest)

    def _earlier_fits(self, draft: Draft) -> Iterator[Interpretation]:
        """An outlet that was drawn first keeps its fit on offer, once the other end is drawn."""
        before, nodes = self._workspace.case.draft, {d.get("at") for d in draft.get(("device",))}
        is_other_end = self.is_unfinished and len(nodes) > 1
        for fit in (other for other in self._others if other.ghost is not None):
            place = fit.draft.find("device", fit.device) or ()
            if is_other_end and draft.get(place) == before.get(place):
                fitted = draft.set(place, fit.draft.get(place))
                yield fit._replace(title=f"Outlet: {fit.title}", draft=fitted)

    def withdraw(self) -> None:
        self._chosen, self._others = None, []
        self.bar.hide()

    def refresh(self) -> None:
        """The offer stands until the next edit."""
        if self._chosen and self._workspace.document.draft is not self._draft:
            self.withdraw()
        if self._chosen:
            self.bar.say(f"{self._chosen.note} {self.advice}".strip())

    def marks(self) -> Iterator[Mark]:
        """The ghost of a fitted device, and a guide for each stroke that is still to be drawn."""
        limits = self._surface.limits
        for other in self._others:
            if other.ghost is not None:
                yield Line(other.ghost, Pen("accent", 2, "dotted", 0.8))
                yield Label(along(other.ghost, *limits), other.title, colour="accent", size=12)
        if not (self.is_unfinished and self._workspace.case.medium.is_liquid):
            return
        (_, right), (low, high) = limits
        share = np.linspace(0, 1, 20)
        guides = {"draw the pump": 0.72 - 0.4 * share**2, "draw the outlet": 0.06 + 0.8 * share**2}
        for end, (text, heights) in zip(line_ends(self._workspace), guides.items(), strict=True):
            if end in bare_ends(self._workspace):
                guide = np.column_stack((0.8 * right * share, low + (high - low) * heights))
                yield Line(guide, Pen("muted", 5, opacity=0.14))
                yield Label(guide[[-1, -3, -5]], text, colour="muted", size=12, required=True)

    def _choose(self, found: list[Interpretation], chosen: Interpretation) -> None:
        space = self._workspace
        apply_curve(space, f"Draw: {chosen.title}", chosen.draft, chosen.device)
        self._chosen, self._draft = chosen, space.document.draft
        self._others = [other for other in found if other is not chosen]
        self.bar.offer({other.title: partial(self._choose, found, other) for other in self._others})
        space.changed.emit()

    @property
    def advice(self) -> str:
        """What to draw next, or what to do if the curves do not cross where they were drawn."""
        if self.is_unfinished:
            return self.next_step
        space, remedy = self._workspace, "Drag one towards the other, or draw it again."
        if problem := space.live.problem:
            never_cross = problem.message.id == "steady.never_cross"
            return f"The curves do not cross. {remedy}" if never_cross else ""
        if not (space.case.medium.is_liquid and (result := space.live.current)):
            return ""
        steady = result.steady
        starts = (law.first for d in space.case.devices for law in d.schedules.values())
        if np.abs(steady.flows).max() < 1e-6 * typical_state(space.case)[0]:
            return f"The curves do not cross, so nothing flows. {remedy}" if all(starts) else ""
        ranges = (element.characteristic.drawn for element in steady.network.elements)
        pairs = zip(ranges, steady.positions, strict=True)
        is_drawn = all(low - 1e-6 <= position <= high + 1e-6 for (low, high), position in pairs)
        return "" if is_drawn else f"The curves cross only on a dashed extension. {remedy}"
