"""Dragging a figure's labels, and adding notes and arrows to it."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QInputDialog, QMenu

from ...graphics.drawing.figure import Label
from ...graphics.drawing.labelling import LabelPosition
from ...graphics.figures.annotation import axis_scales, note_of
from ...solver.base import Floats, units
from ...solver.case.draft import Draft
from ..document.workspace import Workspace
from .surface import REACH, Pointer, Surface, Tool


class AnnotationTool(Tool):
    """A `Surface` offers each press to this tool before its current one."""

    def __init__(self, surface: Surface, workspace: Workspace, figure: str) -> None:
        self._surface, self._workspace, self._figure = surface, workspace, figure
        surface.figure_name = figure
        self._held: tuple[Label, LabelPosition, Pointer, bool] | None = None

    def claims(self, pointer: Pointer) -> bool:
        return self._hit(pointer) is not None

    def press(self, pointer: Pointer) -> bool:
        hit = self._hit(pointer)
        self._held = (*hit[:2], pointer, hit[2]) if hit else None
        return hit is not None

    def drag(self, pointer: Pointer) -> None:
        document = self._workspace.document
        if not self._held:
            return
        label, placed, start, by_tip = self._held
        if not document.in_gesture and not pointer.has_left(start):
            return
        anchor = self._surface.frame.to_pixels(label.anchors[placed.anchor])
        travel = 0 if by_tip else pointer.pixel - start.pixel
        offset = np.rint(placed.middle - anchor + travel).astype(int).tolist()
        if (note := note_of(label)) is None:
            named = {"figure": self._figure, "text": label.name}
            moved = named | {"anchor": placed.anchor + 1, "offset": offset}
            document.preview(self._without_move(label).append("label", moved))
        elif note < len(document.case.presentation.notes):
            draft = document.draft.set(("note", note, "offset"), offset)
            if by_tip:
                draft = draft.set(("note", note, "at"), self._in_si(pointer.point))
            document.preview(draft)

    def release(self, pointer: Pointer) -> None:
        self._held = None
        self._workspace.document.commit("Move a label")

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        document, hit = self._workspace.document, self._hit(pointer)
        if not self._is_enabled or not self._surface.figure:
            return
        if hit and (note := note_of(hit[0])) is not None:
            menu.addAction("Edit this note…", lambda: self._edit(note))
            removed = partial(document.draft.set, ("note", note), None)
            menu.addAction("Remove this note", lambda: document.edit("Remove a note", removed()))
        elif hit and hit[0].offset:
            freed = self._without_move(hit[0])
            menu.addAction("Place this label for me", lambda: document.edit("Free a label", freed))
        else:
            menu.addAction("Add a note here…", lambda: self._add(pointer, self._ask("")))
            menu.addAction("Add an arrow here", lambda: self._add(pointer, ""))

    @property
    def _is_enabled(self) -> bool:
        return self._workspace.tool == "select" and not self._workspace.document.error

    def _hit(self, pointer: Pointer) -> tuple[Label, LabelPosition, bool] | None:
        """The label under the pointer, its placement, and whether the pointer is on its tip."""
        for label, placed in self._surface.sheet.labels if self._is_enabled else ():
            reach = 0 if label.text else REACH
            (left, top, right, bottom), (x, y) = placed.box, pointer.pixel
            if left - reach <= x <= right + reach and top - reach <= y <= bottom + reach:
                return label, placed, False
            if label.is_note and self._surface.distance(label.anchors[0], pointer) < REACH / 2:
                return label, placed, True
        return None

    def _without_move(self, label: Label) -> Draft:
        """The draft in which a label is placed automatically again."""
        document = self._workspace.document
        tables, moves = document.draft.get(("label",), []), document.case.presentation.labels
        pairs = zip(tables, moves, strict=True)
        kept = [t for t, move in pairs if (move.figure, move.text) != (self._figure, label.name)]
        return document.draft.set(("label",), kept or None)

    def _in_si(self, point: Floats) -> list[float]:
        scales = axis_scales(self._figure, self._workspace.scales)
        return [units.rounded(scale.si(float(at))) for scale, at in zip(scales, point, strict=True)]

    def _ask(self, text: str) -> str | None:
        answer, accepted = QInputDialog.getText(self._surface, "Note", "Text:", text=text)
        return answer if accepted else None

    def _add(self, pointer: Pointer, text: str | None) -> None:
        if text is not None:
            document, at = self._workspace.document, self._in_si(pointer.point)
            note: dict[str, object] = {"figure": self._figure, "text": text, "at": at}
            document.edit("Add a note", document.draft.append("note", note))

    def _edit(self, note: int) -> None:
        document = self._workspace.document
        if (text := self._ask(document.case.presentation.notes[note].text)) is not None:
            document.edit("Edit a note", document.draft.set(("note", note, "text"), text))
