"""The toolbar's icons, in the colour of the theme."""

import tomllib
from functools import cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from ... import resources

_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20"><path d="{}" fill="none" '
    'stroke="{}" stroke-width="1.5" stroke-linecap="round" stroke-linejoin="round"/></svg>'
)


@cache
def icon(name: str, colour: str) -> QIcon:
    drawing, made = QSvgRenderer(_SVG.format(_paths()[name], colour).encode()), QIcon()
    for size in (20, 40, 60):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            drawing.render(painter)
        made.addPixmap(pixmap)
    return made


@cache
def _paths() -> dict[str, str]:
    return tomllib.loads((resources.FOLDER / "icons.toml").read_text(encoding="utf-8"))
