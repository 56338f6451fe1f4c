"""The starting points and the examples that File > New offers."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QLabel,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ... import resources
from ...graphics.drawing.figure import Line, Pen
from ...graphics.drawing.palette import DARK, LIGHT, Palette
from ...graphics.figures.schematic import glyph
from ...graphics.screen.painter import paint

_SCALE, _SIZE, _COLUMNS = 1.7, QSize(170, 102), 3


class Gallery(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.chosen: Path | None = None
        self.is_a_template = False
        self.setWindowTitle("Start from")
        colours = DARK if self.palette().window().color().lightness() < 128 else LIGHT
        grid = QGridLayout(self)
        starts = resources.table("starts")["start"]
        for number, start in enumerate(starts):
            button = QToolButton()
            button.setObjectName(start["title"])
            button.setText(f"{start['title']}\n{start['about']}")
            button.setIcon(QIcon(_picture(start, colours)))
            button.setIconSize(_SIZE)
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
            button.clicked.connect(partial(self._choose, resources.FOLDER / start["file"], True))
            grid.addWidget(button, *divmod(number, _COLUMNS))
        grid.addLayout(self._examples(), 0, _COLUMNS, -1, 1)

    def _examples(self) -> QVBoxLayout:
        column = QVBoxLayout()
        column.setSpacing(0)
        column.setContentsMargins(12, 0, 0, 0)
        for heading, paths in resources.example_groups().items():
            column.addWidget(QLabel(f"<b>Examples: {heading.lower()}</b>"))
            for path in paths:
                button = QToolButton(autoRaise=True)
                button.setText(resources.title_of(path))
                button.setObjectName(path.stem)
                button.clicked.connect(partial(self._choose, path, False))
                column.addWidget(button)
            column.addSpacing(6)
        return column

    def _choose(self, path: Path, is_a_template: bool, _checked: bool = False) -> None:
        self.chosen, self.is_a_template = path, is_a_template
        self.accept()


def _picture(start: dict[str, Any], colours: Palette) -> QPixmap:
    picture = QPixmap(_SIZE * 2)
    picture.setDevicePixelRatio(2)
    picture.fill(QColor(colours["paper"]))
    pens = {"grade": Pen("series0", 1.2, "dashed"), "pipe": Pen("ink", 3)}
    paths = {key: _SCALE * np.reshape(start[key], (-1, 2)) for key in pens if key in start}
    lines = [Line(points, pens[key]) for key, points in paths.items()]
    for kind, *centre in start["symbols"]:
        lines += glyph(kind, _SCALE * np.array(centre), "series1")
    with QPainter(picture) as painter:
        paint(painter, lines, colours)
    return picture
