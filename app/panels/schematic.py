"""The schematic: click a part to select it, and right-click to build on it."""

import html

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)

from ...graphics.drawing.figure import Pen
from ...graphics.drawing.layout import rectangle
from ...graphics.figures.schematic import ROW, Region, Schematic, schematic
from ...graphics.screen.painter import measure, paint
from ..document.panel import Panel
from ..document.workspace import Selection, Workspace
from ..inspector.builder import Builder, fill_choices
from ..widgets.dialogs import passing_menu

_TALLEST = 2.6 * ROW  # more branches than fit are drawn smaller


class SchematicPanel(Panel):
    def __init__(self, workspace: Workspace, builder: Builder) -> None:
        super().__init__(workspace)
        self._builder = builder
        self.schematic = Schematic(ROW)
        self._zoom = 1.0
        self._shown: object = None
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setFixedHeight(round(ROW) + 2)

    def refresh(self) -> None:
        space, case = self.workspace, self.workspace.case
        devices = [(d.name, d.kind, d.at, d.start, d.end) for d in case.devices]
        shown = (
            case.medium,
            case.pipes,
            devices,
            space.selection,
            space.colours,
            space.scales.length,
            self.width(),
        )
        if shown == self._shown:
            return
        self._shown = shown
        self._zoom = min(1.0, _TALLEST / schematic(space.plane, self.width(), measure).height)
        self.schematic = schematic(space.plane, self.width() / self._zoom, measure, "add…")
        self.setFixedHeight(round(self.schematic.height * self._zoom) + 2)
        self.update()

    def centre_of(self, section: str, name: str) -> QPoint:
        left, top, right, bottom = next(
            r.box for r in self.schematic.regions if r[:2] == (section, name)
        )
        return (QPointF(left + right, top + bottom) * self._zoom / 2).toPoint()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self.workspace.colours
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours["paper"]))
            painter.scale(self._zoom, self._zoom)
            for region in self.schematic.regions:
                if region[:2] == self.workspace.selection or region.section == "vacancy":
                    role = "muted" if region.section == "vacancy" else "accent"
                    paint(painter, [rectangle(region.box, Pen(role, opacity=0.16))], colours)
            paint(painter, self.schematic.shapes, colours)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        region = self._select_at(event.position())
        if region and region.section == "vacancy" and event.button() == Qt.MouseButton.LeftButton:
            menu = passing_menu(self)
            fill_choices(menu, self._builder.kinds(region.name))
            menu.popup(event.globalPosition().toPoint())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        region = self._region_at(event.position())
        self.setCursor(Qt.CursorShape.PointingHandCursor if region else Qt.CursorShape.ArrowCursor)
        self.setToolTip(
            f"<nobr>{html.escape(region.name)}: right-click to build on it</nobr>" if region else ""
        )

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self._select_at(event.pos().toPointF()):
            menu = passing_menu(self)
            self._builder.fill(menu)
            menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._builder.remove()
        else:
            event.ignore()

    def _select_at(self, position: QPointF) -> Region | None:
        region = self._region_at(position)
        section = region.section.replace("vacancy", "node") if region else "case"
        self.workspace.select(Selection(section, region.name if region else ""))
        return region

    def _region_at(self, position: QPointF) -> Region | None:
        x, y = position.x() / self._zoom, position.y() / self._zoom
        hits = [
            r
            for r in self.schematic.regions
            if r.box[0] <= x <= r.box[2] and r.box[1] <= y <= r.box[3]
        ]
        return hits[-1] if hits else None
