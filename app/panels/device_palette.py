"""The palette of devices, from which one is dragged onto the line."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHideEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QLabel, QToolTip, QWidget

from ...graphics.drawing.figure import Dots, Pen
from ...graphics.figures.schematic import glyph
from ...graphics.screen.painter import font, paint
from ...graphics.view.scales import Scales
from ...solver import CaseError
from ...solver.base import Message, units
from ..device_kinds import device_kind
from ..document.workspace import Workspace
from ..editing.dropped_devices import DroppedDevice, Landing, OnPipe, dropped
from ..inspector.builder import Builder
from ..widgets.tips import as_tip

COLUMNS, CELL = 9, (23, 21)
SNAP = 12.0
"""The pixels within which a device lands on a node, and not on the pipe beside it."""
_SYMBOL = 0.8  # of its size in the schematic
_RING, _WIDEST_CAPTION = 32, 380  # pixels

Aim = Callable[[QPointF], tuple[Landing, QPointF] | None]
"""For a position in a view of the line: where a device would land, and where that is shown."""


class _Prospect(NamedTuple):
    """What letting go would do. Without a device, the caption says why nothing would."""

    device: DroppedDevice | None
    caption: str


def on_pipe(scales: Scales, pipe: int, place: float, pixels: float) -> tuple[OnPipe, float]:
    """The round chainage next to a fraction of one of the case's `pipes`, and its own fraction.

    `pixels` is the length of that pipe on the screen.
    """
    section = scales.case.pipes[pipe]
    least = 2 * scales.length.shown(section.span) / max(pixels, 8)
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(digit * decade for digit in (1, 2, 5, 10) if digit * decade >= least)
    shown = units.rounded(round(scales.length.shown(section.chainage_at(place)) / step) * step, 9)
    chainage = scales.length.si(shown)
    landing = OnPipe(scales.case.written_index(section), chainage)
    return landing, min(max(section.place_of(chainage), 0.0), 1.0)


class DevicePalette(QWidget):
    def __init__(self, parent: QWidget, workspace: Workspace, builder: Builder) -> None:
        super().__init__(parent)
        self._workspace, self._builder = workspace, builder
        self.targets: dict[QWidget, Aim] = {}
        """The views of the line that take a device."""
        self.caption = QLabel(self, textFormat=Qt.TextFormat.PlainText, margin=4)
        self.ring = _LandingRing(self, workspace)
        for sign in (self.caption, self.ring):
            sign.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            sign.hide()
        self._hovered = self._held = ""
        self._pressed_at = QPointF()
        self._prospects: dict[Landing, _Prospect] = {}
        self.setFixedSize(COLUMNS * CELL[0], 2 * CELL[1])
        self.setMouseTracking(True)
        self.setAccessibleName("Palette of devices")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        workspace.document.changed.connect(self._let_go)

    @property
    def kinds(self) -> list[str]:
        return list(self._workspace.case.medium.kinds)

    def cell_of(self, kind: str) -> QRectF:
        row, column = divmod(self.kinds.index(kind), COLUMNS)
        return QRectF(column * CELL[0], row * CELL[1], *CELL)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self._workspace.colours
        with QPainter(self) as painter:
            for kind in self.kinds:
                cell, is_lit = self.cell_of(kind), kind == (self._held or self._hovered)
                if is_lit:
                    painter.fillRect(cell, QColor(colours["grid"]))
                painter.save()
                painter.translate(cell.center())
                painter.scale(_SYMBOL, _SYMBOL)
                paint(painter, glyph(kind, np.zeros(2), "accent" if is_lit else "muted"), colours)
                painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._let_go()
        if event.button() == Qt.MouseButton.LeftButton:
            self._held, self._pressed_at = self._kind_at(event.position()), event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved = (event.position() - self._pressed_at).manhattanLength()
        if not self._held:
            self._hover(self._kind_at(event.position()))
        elif self.ring.isVisible() or moved >= QApplication.startDragDistance():
            self._carry_to(event.position())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._held:
            return
        aimed, space = self._aim(event.position()), self._workspace
        prospect = self._prospect(aimed[0]) if aimed else None
        self._let_go()
        if prospect and (device := prospect.device):
            if self._builder.add_device(device.draft, device.name) and device.remark:
                space.warn_of_edit(space.scales.say(device.remark))
        elif prospect or self.rect().contains(event.position().toPoint()):
            tip = as_tip(prospect.caption) if prospect else self.toolTip()
            QToolTip.showText(event.globalPosition().toPoint(), tip)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """It has the keyboard only during a drag."""
        if event.key() == Qt.Key.Key_Escape:
            self._let_go()

    def leaveEvent(self, event: QEvent) -> None:
        self._hover("")

    def hideEvent(self, event: QHideEvent) -> None:
        self._let_go()

    def _kind_at(self, position: QPointF) -> str:
        return next((kind for kind in self.kinds if self.cell_of(kind).contains(position)), "")

    def _hint(self, kind: str) -> str:
        space = self._workspace
        title = device_kind(space.case.medium.kinds[kind]).title
        return space.scales.say(Message("editing.drag_hint", kind=title))

    def _hover(self, kind: str) -> None:
        if kind != self._hovered:
            self._hovered = kind
            self.setToolTip(as_tip(self._hint(kind)) if kind else "")
            self.setCursor(Qt.CursorShape.OpenHandCursor if kind else Qt.CursorShape.ArrowCursor)
            self.update()

    def _aim(self, position: QPointF) -> tuple[Landing, QPointF] | None:
        """The landing under the pointer, and its position in the window."""
        if self.rect().contains(position.toPoint()):
            return None
        for view, aim in self.targets.items():
            inside = view.mapFromGlobal(self.mapToGlobal(position))
            if (
                view.isVisible()
                and view.rect().contains(inside.toPoint())
                and (found := aim(inside))
            ):
                return found[0], view.mapTo(self.window(), found[1])
        return None

    def _prospect(self, landing: Landing) -> _Prospect:
        if landing not in self._prospects:
            space, result = self._workspace, self._workspace.live.current
            try:
                space.document.require_valid()
                device = dropped(space.scales, result and result.steady, self._held, landing)
                self._builder.checked(device.draft)
                self._prospects[landing] = _Prospect(device, space.scales.say(device.preview))
            except CaseError as error:
                reason = Message("editing.drop_refused", cause=error)
                self._prospects[landing] = _Prospect(None, space.scales.say(reason))
        return self._prospects[landing]

    def _carry_to(self, position: QPointF) -> None:
        pointer, aimed = self.mapTo(self.window(), position), self._aim(position)
        if not self.ring.isVisible():
            self.grabKeyboard()
            for sign in (self.caption, self.ring):
                sign.setParent(self.window())
        if aimed:
            device, text = self._prospect(aimed[0])
            colour = "accent" if device else "danger"
        else:
            text, colour = self._hint(self._held), "muted"
        is_refused = colour == "danger"
        self.setCursor(Qt.CursorShape.ForbiddenCursor if is_refused else Qt.CursorShape.ArrowCursor)
        self.ring.show_at(aimed[1] if aimed else pointer, self._held, colour)
        self._show_caption(text, colour, pointer.toPoint())

    def _show_caption(self, text: str, colour: str, pointer: QPoint) -> None:
        caption, colours, room = self.caption, self._workspace.colours, self.window().size()
        look = f"background: {colours['paper']}; border: 1px solid {colours[colour]}"
        caption.setStyleSheet(f"color: {colours['ink']}; {look}")
        caption.setFont(font(12))
        caption.setText(text)
        caption.setWordWrap(caption.fontMetrics().horizontalAdvance(text) > _WIDEST_CAPTION)
        caption.adjustSize()
        left = min(pointer.x() + 14, room.width() - caption.width())
        top = min(
            max(pointer.y(), self.ring.y() + _RING // 2) + 22, room.height() - caption.height()
        )
        caption.move(max(left, 0), max(top, 0))
        caption.show()

    def _let_go(self) -> None:
        if self._held:
            self._held, self._prospects = "", {}
            self.releaseKeyboard()
            self.caption.hide()
            self.ring.hide()
            self._hover("")
            self.unsetCursor()
            self.update()


class _LandingRing(QWidget):
    """The symbol that is being dragged, at the place where it will land."""

    def __init__(self, parent: QWidget, workspace: Workspace) -> None:
        super().__init__(parent)
        self._workspace, self.kind, self.colour = workspace, "", "muted"
        self.setFixedSize(_RING, _RING)

    def show_at(self, centre: QPointF, kind: str, colour: str) -> None:
        self.kind, self.colour = kind, colour
        self.move((centre - QPointF(_RING, _RING) / 2).toPoint())
        self.show()
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        centre, size = np.full((1, 2), _RING / 2), _RING - 3
        disc = (
            Dots(centre, Pen("paper"), size),
            Dots(centre, Pen(self.colour, 2), size, filled=False),
        )
        with QPainter(self) as painter:
            shapes = (*disc, *glyph(self.kind, centre[0], self.colour))
            paint(painter, shapes, self._workspace.colours)
