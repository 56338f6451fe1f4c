"""The dialog that puts a datasheet's picture behind the plane, scaled by two marks on each axis."""

import base64
from typing import Any

import numpy as np
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QGridLayout,
    QLineEdit,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from ...graphics.drawing.figure import Axis, Dots, Figure, Image, Label, Mark, Pen
from ...graphics.text.prose import sentence
from ...solver import CaseError
from ...solver.base import Floats
from ...solver.case.validation import validate
from ..document.workspace import Workspace
from ..editing.text_entry import typed_quantity
from ..widgets.controls import DropDown, plain_label
from ..widgets.dialogs import OK, ok_and_cancel
from .surface import ClickTool, Pointer, Surface

_LARGEST = 2400  # pixels a side
_MARKS = ("{-Flow} 1", "{-Flow} 2", "{-Head} 1", "{-Head} 2")


def encoded(image: QImage) -> bytes:
    """Encode a picture on white, no larger than tracing needs, as the smaller of PNG and JPEG."""
    if max(image.width(), image.height()) > _LARGEST:
        how = Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        image = image.scaled(_LARGEST, _LARGEST, *how)
    flat = QImage(image.size(), QImage.Format.Format_RGB32)
    flat.fill(Qt.GlobalColor.white)
    with QPainter(flat) as painter:
        painter.drawImage(flat.rect(), image)
    files = []
    for kind, quality in (("PNG", -1), ("JPEG", 88)):
        buffer: Any = QBuffer()
        if flat.save(buffer, kind, quality):  # type: ignore
            files.append(bytes(buffer.data().data()))
    return min(files, key=len)


class DatasheetDialog(QDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, image: QImage) -> None:
        super().__init__(parent)
        self.setWindowTitle("Calibrate the datasheet")
        self._workspace, self._content = workspace, encoded(image)
        self._data = base64.b64encode(self._content).decode()
        size = QImage.fromData(self._content).size()
        self._size = np.array((size.width(), size.height()))
        self._pixels: list[Floats | None] = [None] * 4

        medium = workspace.case.medium
        self._marks = [workspace.case.wording.fill(name) for name in _MARKS]
        self.canvas = Surface()
        self.canvas.hide_axes()
        self.canvas.set_tool(ClickTool(self._mark, Qt.CursorShape.CrossCursor))
        self._chosen = QButtonGroup(self)
        self.values = [QLineEdit(placeholderText="its value") for _ in _MARKS]
        heads = ["m", "ft", "bar", "kPa", "psi"] if medium.is_liquid else list(medium.head.units)
        self.units = DropDown(list(medium.flow.units)), DropDown(heads)
        grid = QGridLayout()
        for index, (name, value) in enumerate(zip(self._marks, self.values, strict=True)):
            self._chosen.addButton(QRadioButton(name), index)
            grid.addWidget(self._chosen.button(index), index // 2, 2 * (index % 2))
            grid.addWidget(value, index // 2, 2 * (index % 2) + 1)
            value.textChanged.connect(self._refresh)
        self.units[1].setCurrentText(workspace.scales.head.unit)
        self.units[0].setPlaceholderText("unit?")
        self.units[0].setCurrentIndex(-1)
        for row, menu in enumerate(self.units):
            menu.activated.connect(self._refresh)
            menu.setMinimumWidth(90)
            grid.addWidget(menu, row, 4)
        self._chosen.button(0).setChecked(True)
        self._chosen.idClicked.connect(self._refresh)

        self._advice = plain_label(wrap=True)
        self.buttons = ok_and_cancel(self)
        column = QVBoxLayout(self)
        column.addWidget(self._advice)
        column.addWidget(self.canvas, stretch=1)
        column.addLayout(grid)
        column.addWidget(self.buttons)
        self.resize(900, 660)
        self._refresh()

    @property
    def table(self) -> dict[str, object]:
        """The case file's `[picture]`."""
        marks = []
        for index, pixel in enumerate(self._pixels):
            if pixel is not None:
                text, unit = self.values[index].text(), self.units[index // 2].currentText()
                marks.append([*np.round(pixel, 1).tolist(), typed_quantity(text, unit)])
        return {"flow": marks[:2], "head": marks[2:], "data": self._data}

    def _mark(self, pointer: Pointer) -> None:
        index = self._chosen.checkedId()
        self._pixels[index] = pointer.point * (1, -1)
        unmarked = (other for other, pixel in enumerate(self._pixels) if pixel is None)
        self._chosen.button(next(unmarked, index)).setChecked(True)
        self.values[index].setFocus()
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        room = np.array((event.size().width() - 40, max(event.size().height() - 170, 50)))
        half = room * (self._size / room).max() * 0.52
        (left, top), (right, bottom) = self._size / 2 - half, self._size / 2 + half
        self.canvas.set_limits((left, right), (-bottom, -top))

    def _refresh(self) -> None:
        marks: list[Mark] = [Image(self._content, np.array([(0, 0), (1, 0), (0, -1)]))]
        for name, pixel in zip(self._marks, self._pixels, strict=True):
            if pixel is not None:
                point = pixel[None] * (1, -1)
                marks.append(Dots(point, Pen("danger", 2), 12, "cross"))
                marks.append(Label(point, name, colour="danger"))
        self.canvas.show_figure(Figure(Axis("", (0, 1)), Axis("", (0, 1)), marks), keep_limits=True)
        problem = self._problem()
        self._advice.setText(problem or "Calibrated. Press OK, and trace the curve with the pen.")
        self.buttons.button(OK).setEnabled(not problem)

    def _problem(self) -> str | None:
        wording = self._workspace.scales.wording
        if any(pixel is None for pixel in self._pixels):
            index = self._chosen.checkedId()
            which = "a second tick, far from the first," if index % 2 else "a tick"
            axis = wording.term("flow" if index < 2 else "head")
            return f"Click {which} on the {axis} axis, and type its value. Scroll to zoom."
        if not all(value.text().strip() for value in self.values):
            return "Type the value of each mark."
        if self.units[0].currentIndex() < 0:
            return wording.fill("Choose the unit of the datasheet's {-flows}.")
        try:
            validate(self._workspace.case.draft.set(("picture",), self.table))
        except CaseError as error:
            return sentence(wording.say(error))
        return None
