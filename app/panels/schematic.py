"""The schematic: click a part to select it, and right-click to build on it.

A network is shown as a plan, which pans and zooms. While an instant is on show, the line moves.
"""

import html

from PySide6.QtCore import QPoint, QPointF, QRect, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)

from ...graphics.drawing.figure import Pen
from ...graphics.drawing.layout import Shape, TextShape, rectangle
from ...graphics.figures import motion
from ...graphics.figures.plan import Lens, plan
from ...graphics.figures.schematic import ROW, Region, Schematic, schematic
from ...graphics.screen.painter import measure, paint
from ..document.panel import Panel
from ..document.workspace import Selection, Workspace
from ..editing.dropped_devices import Landing, OnNode
from ..inspector.builder import Builder, fill_choices
from ..widgets.dialogs import temporary_menu
from .device_palette import SNAP, DevicePalette, on_pipe

_MAX_HEIGHT = 2.6 * ROW  # more branches than fit are drawn smaller
_PLAN_HEIGHT = 300
_EDGE = 6  # pixels on either side of the palette
_REACH = 30  # pixels from a pipe, within which a device lands on it
_HINT = "Click two nodes for a route, and Esc for the usual one. Drag to pan, and scroll to zoom."


class SchematicPanel(Panel):
    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        super().__init__(workspace)
        self._builder = builder
        self.schematic = Schematic(ROW)
        self._zoom = 1.0
        self._shown: object = None
        self.lens = Lens()
        self._pan_from: QPointF | None = None
        workspace.document.replaced.connect(lambda: setattr(self, "lens", Lens()))
        self.device_palette = DevicePalette(self, workspace, builder)
        self.device_palette.targets[self] = self._landing_at
        workspace.instant_changed.connect(self._show_instant)
        self._was_moving = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFixedHeight(round(ROW) + 2)

    @property
    def is_a_plan(self) -> bool:
        return self.workspace.plane.network.graph.is_network

    def sizeHint(self) -> QSize:
        return QSize(400, _PLAN_HEIGHT)

    @property
    def _room(self) -> QRect:
        """The place of the drawing: on the left of the palette, or in a tall panel, above it."""
        if self.is_a_plan and self.width() < 2 * self.height():
            return QRect(0, 0, self.width(), self.height() - round(ROW) - 2)
        return QRect(
            0, 0, max(self.width() - self.device_palette.width() - 2 * _EDGE, 100), self.height()
        )

    @property
    def instant(self) -> float | None:
        """The time (s) of the frame on show. The line is at rest during a drag."""
        space = self.workspace
        if space.document.in_gesture or space.is_outdated or not motion.can_move(space.scene):
            return None
        return space.instant

    @property
    def shapes(self) -> list[Shape]:
        if (time := self.instant) is None:
            return self.schematic.shapes
        return motion.frame(self.workspace.scene, self.schematic, time, measure)

    def refresh(self) -> None:
        space, case = self.workspace, self.workspace.case
        room, palette = self._room, self.device_palette
        top = room.height() if room.height() < self.height() else 0
        palette.move(self.width() - palette.width() - _EDGE, top + 1)
        if self._was_moving or self.instant is not None:
            self.update()
        if self.is_a_plan:
            self._show_plan()
            return
        devices = [(d.name, d.kind, d.at, d.start, d.end) for d in case.devices]
        line = case.medium, case.pipes, devices, space.plane.route_steps
        shown = line, space.selection, space.colours, space.scales.length, self.width()
        if shown == self._shown:
            return
        self._shown = shown
        self._zoom = min(1.0, _MAX_HEIGHT / schematic(space.plane, room.width(), measure).height)
        self.schematic = schematic(space.plane, room.width() / self._zoom, measure, "add…")
        self.setFixedHeight(round(self.schematic.height * self._zoom) + 2)
        self.update()

    def _show_plan(self) -> None:
        space, (section, name) = self.workspace, self.workspace.selection
        self.setMinimumHeight(round(ROW))
        self.setMaximumHeight(_PLAN_HEIGHT)
        size, pipe = (self._room.width(), self._room.height()), name if section == "pipe" else ""
        result = space.result if space.case.medium.is_liquid and not space.is_outdated else None
        self.schematic = plan(space.plane, result, size, measure, self.lens, pipe)
        self._shown, self._zoom = None, 1.0
        self.update()

    def _show_instant(self) -> None:
        """The palette and the key stay as they are, so only the line is painted again."""
        self.update(self._room if self._was_moving else self.rect())

    def centre_of(self, section: str, name: str) -> QPoint:
        region = next(r for r in self.schematic.regions if r[:2] == (section, name))
        left, top, right, bottom = region.box
        return (QPointF(left + right, top + bottom) * self._zoom / 2).toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, self._was_moving = self.workspace.colours, self.instant is not None
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours["paper"]))
            if not self._room.contains(event.rect()):
                painter.setPen(QColor(colours["grid"]))
                painter.drawRect(self._room.adjusted(-1, -1, 0, 0))
                paint(painter, self._below_palette(), colours)
            painter.setClipRect(self._room)
            painter.scale(self._zoom, self._zoom)
            for region in self.schematic.regions:
                if region[:2] == self.workspace.selection or region.section == "vacancy":
                    role = "muted" if region.section == "vacancy" else "accent"
                    paint(painter, [rectangle(region.box, Pen(role, opacity=0.16))], colours)
            paint(painter, self.shapes, colours)

    def _below_palette(self) -> list[Shape]:
        """The key to the colours, or while the line is at rest, what the palette is for."""
        place = self.device_palette.geometry()
        left, top = place.left() + 2, place.bottom() + 2
        if self._was_moving:
            return motion.key(self.workspace.scene, (left, top, place.right(), top + 14), measure)
        return [TextShape(left, top + 11, "Drag a device onto the line", 10.5, "muted")]

    def _landing_at(self, position: QPointF) -> tuple[Landing, QPointF] | None:
        """A device's symbol stands for its node, as does the place for a closed end's device."""
        drawing, space = self.schematic, self.workspace
        x, y = position.x() / self._zoom, position.y() / self._zoom
        if not self._room.contains(position.toPoint()) or len(drawing.strokes) != len(
            space.case.pipes
        ):
            return None
        region = drawing.region_at(x, y) or Region("", "", (x, y, x, y))
        pipe, place, gap = drawing.nearest_pipe(x, y)
        section, length = space.case.pipes[pipe], drawing.length_of(pipe)
        device = next((d for d in space.case.devices if ("device", d.name) == region[:2]), None)
        if device and device.at:
            landing = OnNode(device.at, device.name)
        elif region.section in ("node", "vacancy"):
            landing = OnNode(region.name)
        elif gap > _REACH:
            return None
        elif min(place, 1 - place) * length < min(SNAP, length / 4):
            landing = OnNode(section.end if place > 0.5 else section.start)
        else:
            landing, place = on_pipe(space.scales, pipe, place, length * self._zoom)
            return landing, QPointF(*drawing.point_on(pipe, place) * self._zoom)
        node = space.plane.network.nodes.index(landing.node)
        return landing, QPointF(*drawing.spots[node] * self._zoom)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        before, region = self.workspace.selection, self._select_at(event.position())
        self._pan_from = event.position() if self.is_a_plan else None
        if region and event.button() == Qt.MouseButton.LeftButton:
            self._pick_route(before, bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        if region and region.section == "vacancy" and event.button() == Qt.MouseButton.LeftButton:
            menu = temporary_menu(self)
            fill_choices(menu, self._builder.devices_for_node(region.name))
            menu.popup(event.globalPosition().toPoint())

    def _pick_route(self, before: Selection, with_shift: bool) -> None:
        space = self.workspace
        now, graph = space.selection, space.plane.network.graph
        are_two_nodes = before.section == now.section == "node" and before != now
        if are_two_nodes and (graph.is_meshed or with_shift):
            space.follow((before.name, now.name))

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.is_a_plan:
            about = complex(event.position().x(), event.position().y())
            self.lens = self.lens.magnified(1.3 ** (event.angleDelta().y() / 120), about)
            self.refresh()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None and event.buttons() & Qt.MouseButton.LeftButton:
            moved, self._pan_from = event.position() - self._pan_from, event.position()
            self.lens = self.lens._replace(shift=self.lens.shift + complex(moved.x(), moved.y()))
            self.refresh()
            return
        region = self._region_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if region else Qt.CursorShape.ArrowCursor)
        tip = region and f"<nobr>{html.escape(region.name)}: right-click to build on it</nobr>"
        self.setToolTip(tip or (_HINT if self.is_a_plan else ""))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._select_at(event.pos().toPointF()):
            menu = temporary_menu(self)
            self._builder.fill(menu)
            menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._builder.remove()
        elif event.key() == Qt.Key.Key_Escape and self.workspace.view.route:
            self.workspace.follow(None)
        else:
            event.ignore()

    def _select_at(self, position: QPointF) -> Region | None:
        region = self._region_at(position)
        section = region.section.replace("vacancy", "node") if region else "case"
        self.workspace.select(Selection(section, region.name if region else ""))
        return region

    def _region_at(self, position: QPointF) -> Region | None:
        if not self._room.contains(position.toPoint()):
            return None
        return self.schematic.region_at(position.x() / self._zoom, position.y() / self._zoom)
