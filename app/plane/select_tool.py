"""The tool that picks handles and drags them."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu

from ...graphics.drawing.figure import Dots, Line, Mark, Pen
from ...solver.base import Floats
from ..document.workspace import Workspace
from .handles import EditableCurve, Grip, Handles, rounded_to_pixel
from .surface import REACH, Pointer, Surface, Tool

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0)}
_ARROWS |= {Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class Hit(NamedTuple):
    """The handle or the curve under the pointer."""

    target: EditableCurve | Grip
    point: Floats
    row: int | None = None
    """The number of the point that is hit, or None for a grip or a whole curve."""


class SelectTool(Tool):
    hint = (
        "Drag a handle, a bold curve, or a thin one to change its law. Double-click a "
        "curve to add a point; Delete removes it. Scroll to zoom, and drag the background to pan."
    )

    def __init__(self, surface: Surface, workspace: Workspace) -> None:
        self.handles = Handles()
        self.elsewhere = Tool()
        """The tool that gets the events away from any handle."""
        self._surface, self._workspace = surface, workspace
        self._held: tuple[Hit, Pointer] | None = None
        self._has_moved = False
        self._trail: list[Pointer] = []
        self._draft_at_press = workspace.document.draft
        self._grip: str | None = None
        self._pointed: Grip | None = None
        self._goal: Floats | None = None

    def show(self, handles: Handles) -> None:
        self.handles = handles
        if not self._held:
            self._pointed = None  # it may be of another case
            self._surface.set_overlay("hover", [])
        curve, indices = self._picked
        marks = [Dots(curve.points[indices], Pen("accent"), 8, "square")] if curve else []
        self._surface.set_overlay("picked", marks)

    def press(self, pointer: Pointer) -> bool:
        hit = self._hit(pointer)
        self._pointed = _grip_of(hit, pointer)
        is_handle = hit and isinstance(hit.target, Grip) and hit.target.shape
        self._grip = self._pointed.label if self._pointed and is_handle else None
        if not hit:
            self._workspace.pick(None)
            return self.elsewhere.press(pointer)
        self._held, self._has_moved, self._trail = (hit, pointer), False, []
        self._draft_at_press = self._workspace.document.draft
        self._workspace.select(hit.target.owner)
        if isinstance(hit.target, Grip):
            self._workspace.pick(None)
        elif hit.row is None:
            self._workspace.pick(hit.target.place, range(len(hit.target.points)))
        else:
            curve, indices = self._picked
            indices = indices if curve and curve.place == hit.target.place else []
            if pointer.shift:
                indices = sorted({*indices} ^ {hit.row})
            elif hit.row not in indices or len(indices) == len(hit.target.points):
                indices = [hit.row]
            self._workspace.pick(hit.target.place, indices)
        return True

    def drag(self, pointer: Pointer) -> None:
        if not self._held:
            self.elsewhere.drag(pointer)
            return
        hit, start = self._held
        document = self._workspace.document
        if not document.in_gesture and document.draft != self._draft_at_press:
            self._held = None  # an undo or another edit has come in the middle of the drag
            return
        self._trail.append(pointer)
        if self.elsewhere.takes_over(start, pointer):
            self.cancel()
            self.elsewhere.press(start)
            for passed in self._trail:
                self.elsewhere.drag(passed)
            return
        self._has_moved |= pointer.has_left(start)
        if not self._has_moved:
            return
        self._surface.set_overlay("hover", [])
        grip, draft = self._pointed, None
        held = hit.point
        if grip and grip is not hit.target:  # the curve is pulled, and its points stay
            held = start.point
            self._workspace.pick(None)
        goal, pixel = self._aim(held + pointer.point - start.point)
        self._goal = goal if grip or hit.row is not None else None
        if grip:
            draft = grip.through(goal if pixel is None else rounded_to_pixel(goal, pixel))
        elif isinstance(hit.target, EditableCurve):
            indices = self._picked[1]
            draft = hit.target.moved(indices, goal - hit.point, pixel) if indices else None
        if draft:
            document.preview(draft)

    def release(self, pointer: Pointer) -> None:
        held, self._held, self._goal = self._held, None, None
        if held:
            target = self._pointed or held[0].target
            label = target.label if isinstance(target, Grip) else f"Move {target.name}"
            self._workspace.document.commit(label)
        else:
            self.elsewhere.release(pointer)

    def double_click(self, pointer: Pointer) -> bool:
        hit = self._hit(pointer)
        if hit and isinstance(hit.target, EditableCurve) and hit.row is None:
            self._add(hit.target, pointer)
            return True
        return not hit and self.elsewhere.double_click(pointer)

    def hover(self, pointer: Pointer | None) -> None:
        hit = self._hit(pointer) if pointer else None
        self._pointed = grip = _grip_of(hit, pointer) if pointer else None
        lit: list[Mark] = []
        if grip and grip.path is not None and not grip.shape:
            lit.append(Line(grip.path, Pen("accent", 2)))
        elif hit and (hit.row is not None or isinstance(hit.target, Grip)):
            lit.append(Dots(hit.point[None], Pen("accent", 1.5), 18, filled=False))
        self._surface.set_overlay("hover", lit)
        cursor = Qt.CursorShape.SizeAllCursor if hit else self.elsewhere.cursor
        self._surface.viewport().setCursor(cursor)
        self._surface.set_tip(grip.label if grip else "")
        self.elsewhere.hover(pointer)

    def aimed_at(self, pointer: Pointer) -> Floats:
        return pointer.point if self._goal is None else self._goal

    @property
    def value(self) -> str:
        grip = self._pointed
        return grip.value(self._workspace.case) if grip and grip.value else ""

    def key(self, event: QKeyEvent) -> bool:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape:
            self.cancel()
            self._workspace.pick(None)
            self.elsewhere.key(event)
        elif self._held:
            pass
        elif key in _ARROWS:
            far = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            return self._nudge(np.array(_ARROWS[key]) * (10 if far else 1), event.isAutoRepeat())
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self._picked[0]:
            self._delete(*self._picked)
        else:
            return False
        return True

    def fill_menu(self, pointer: Pointer, menu: QMenu) -> None:
        hit = self._hit(pointer)
        if hit and isinstance(curve := hit.target, EditableCurve):
            if (index := hit.row) is None:
                menu.addAction("Add a point here", lambda: self._add(curve, pointer))
            else:
                action = menu.addAction("Delete this point", lambda: self._delete(curve, [index]))
                action.setEnabled(curve.without([index]) is not None)
        if hit:
            self._workspace.select(hit.target.owner)
        self.elsewhere.fill_menu(pointer, menu)

    def cancel(self) -> None:
        self._held = self._goal = None
        self._workspace.document.cancel()
        self.elsewhere.cancel()
        self.hover(None)

    @property
    def _picked(self) -> tuple[EditableCurve | None, list[int]]:
        place, indices = self._workspace.picked
        curve = next((curve for curve in self.handles.curves if curve.place == place), None)
        return curve, [index for index in indices if curve and index < len(curve.points)]

    def _aim(self, point: Floats) -> tuple[Floats, Floats | None]:
        """The point to move to, and the pixel size to round by unless it is snapped to the grid."""
        if self._workspace.snaps:
            return self._surface.snapped(point), None
        return point, self._surface.frame.pixel

    def _nudge(self, pixels: Floats, repeated: bool) -> bool:
        step = 10 ** np.ceil(np.log10(np.abs(self._surface.frame.pixel)) - 0.3)
        by = pixels * np.sign(self._surface.frame.pixel) * step
        curve, indices = self._picked
        grip = next((grip for grip in self.handles.grips if grip.label == self._grip), None)
        if curve and indices:
            draft = curve.moved(indices, by, step / 10)
            self._workspace.document.edit(f"Nudge {curve.name}", draft, merge=repeated)
        elif grip and (draft := grip.through(grip.point + by)):
            self._workspace.document.edit(grip.label, draft, merge=repeated)
        return bool(indices or grip)

    def _add(self, curve: EditableCurve, pointer: Pointer) -> None:
        corners = self._surface.frame.to_pixels(curve.points)
        if curve.is_schedule or len(corners) == 1:
            across = (pointer.point[0] - curve.shift[0]) / curve.scale[0]
            index = int(np.searchsorted(curve.numbers[:, 0], across))
        else:
            segments = shapely.linestrings(np.stack((corners[:-1], corners[1:]), axis=1))
            index = int(shapely.distance(segments, shapely.points(pointer.pixel)).argmin()) + 1
        draft = curve.inserted(index, *self._aim(pointer.point))
        self._workspace.document.edit(f"Add a point to {curve.name}", draft)
        self._workspace.pick(curve.place, [index])

    def _delete(self, curve: EditableCurve | None, indices: list[int]) -> None:
        if curve and (draft := curve.without(indices)):
            self._workspace.pick(None)
            self._workspace.document.edit(f"Delete points of {curve.name}", draft)

    def _hit(self, pointer: Pointer) -> Hit | None:
        """The nearest handle within reach of the pointer, or else the nearest curve."""
        hit = _nearest(self._handle_hits(pointer))
        if hit or self.elsewhere.claims(pointer):
            return hit
        return _nearest(self._curve_hits(pointer))

    def _handle_hits(self, pointer: Pointer) -> Iterator[tuple[Any, Hit]]:
        for curve in self.handles.curves:
            distances = self._surface.distance(curve.points, pointer)
            index = int(distances.argmin())
            yield distances[index], Hit(curve, curve.points[index], index)
        for grip in (grip for grip in self.handles.grips if grip.shape):
            yield self._surface.distance(grip.point, pointer), Hit(grip, grip.point)

    def _curve_hits(self, pointer: Pointer) -> Iterator[tuple[Any, Hit]]:
        """Distances to curves count 1.5 times, so the pointer must be closer than to a handle."""
        for target in (*self.handles.curves, *self.handles.grips):
            if target.path is not None:
                path = shapely.linestrings(self._surface.frame.to_pixels(target.path))
                held = target.points[0] if isinstance(target, EditableCurve) else pointer.point
                yield 1.5 * shapely.distance(path, shapely.points(pointer.pixel)), Hit(target, held)


def _grip_of(hit: Hit | None, pointer: Pointer) -> Grip | None:
    """The grip that a drag would work. With Shift held, a curve moves as a whole instead."""
    if not hit:
        return None
    if isinstance(hit.target, Grip):
        return hit.target
    return hit.target.grip if hit.row is None and not pointer.shift else None


def _nearest(hits: Iterable[tuple[Any, Hit]]) -> Hit | None:
    """The hit at the least distance in pixels, if that is within reach."""
    distance, hit = min(hits, key=lambda pair: pair[0], default=(np.inf, None))
    return hit if distance <= REACH else None
