"""Painting laid-out shapes with Qt."""

from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QBrush,
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPainter,
    QPen,
    QPolygonF,
    QTransform,
)

# pyqtgraph takes whichever Qt binding is already loaded.
from pyqtgraph.functions import create_qpolygonf, ndarray_from_qpolygonf  # isort: skip

from ...solver.base import Floats
from ..drawing.figure import DASHES, Area, Dots, Image, Line, Pen, Segments
from ..drawing.layout import Shape, TextShape
from ..drawing.palette import Palette

_DENSE = 6000  # pixels of line, beyond which a wide pen takes Qt too long
_FEW_POINTS = 8  # are quicker to hand to Qt one by one
_PLAIN = Pen()
_DIAMOND = np.array([(0, -0.65), (0.65, 0), (0, 0.65), (-0.65, 0)])


@cache
def font(size: float) -> QFont:
    face = QFont()
    face.setPixelSize(round(size))
    return face


@lru_cache(maxsize=4096)
def measure(text: str, size: float) -> float:
    return QFontMetricsF(font(size)).horizontalAdvance(text)


def paint(painter: QPainter, shapes: Iterable[Shape], palette: Palette) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for shape in shapes:
        match shape:
            case TextShape():
                painter.setPen(_pen(palette[shape.colour]))
                painter.setFont(font(shape.size))
                painter.drawText(QPointF(shape.left, shape.baseline), shape.text)
            case Line():
                _line(painter, shape, palette[shape.pen.colour])
            case Area():
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(_brush(palette[shape.pen.colour], shape.pen.opacity))
                painter.drawPolygon(_polygon(shape.outline))
            case Segments():
                painter.setPen(_pen(palette[shape.pen.colour], shape.pen))
                painter.drawLines([QLineF(*ends) for ends in shape.ends.reshape(-1, 4).tolist()])
            case Dots():
                _dots(painter, shape, palette[shape.pen.colour])
            case Image():
                _image(painter, shape)


def _line(painter: QPainter, line: Line, colour: str) -> None:
    points, pen = line.points, line.pen
    is_wide = len(points) > _FEW_POINTS and pen.width > 1
    if is_wide and np.abs(points[1:] - points[:-1]).sum() > _DENSE:
        pen = pen._replace(width=1)
    painter.setPen(_pen(colour, pen))
    painter.drawPolyline(_polygon(points))


def _dots(painter: QPainter, dots: Dots, colour: str) -> None:
    radius, size = dots.size / 2, dots.size
    if dots.shape == "square" and dots.filled:
        painter.setPen(QPen(_brush(colour, dots.pen.opacity), size + dots.pen.width))
        painter.drawPoints(_polygon(dots.points))
        return
    painter.setPen(_pen(colour, dots.pen))
    painter.setBrush(_brush(colour, dots.pen.opacity) if dots.filled else Qt.BrushStyle.NoBrush)
    for x, y in dots.points.tolist():
        if dots.shape == "circle":
            painter.drawEllipse(QPointF(x, y), radius, radius)
        elif dots.shape == "square":
            painter.drawRect(QRectF(x - radius, y - radius, size, size))
        elif dots.shape == "diamond":
            painter.drawPolygon(_polygon(_DIAMOND * size + (x, y)))
        else:
            painter.drawLine(QLineF(x - radius, y - radius, x + radius, y + radius))
            painter.drawLine(QLineF(x - radius, y + radius, x + radius, y - radius))


def _image(painter: QPainter, image: Image) -> None:
    origin, right, down = image.corners
    painter.save()
    painter.setOpacity(image.opacity)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.setTransform(QTransform(*(right - origin), *(down - origin), *origin), combine=True)
    painter.drawImage(0, 0, decoded(image.content))
    painter.restore()


@lru_cache(maxsize=2)
def decoded(content: bytes) -> QImage:
    return QImage.fromData(content)


def _polygon(points: Floats) -> QPolygonF:
    if len(points) <= _FEW_POINTS:
        return QPolygonF([QPointF(x, y) for x, y in points.tolist()])
    polygon = create_qpolygonf(len(points))
    ndarray_from_qpolygonf(polygon)[:] = points
    return polygon


@lru_cache(maxsize=256)
def _brush(colour: str, opacity: float) -> QBrush:
    tint = QColor(colour)
    tint.setAlphaF(opacity)
    return QBrush(tint)


@lru_cache(maxsize=256)
def _pen(colour: str, pen: Pen = _PLAIN) -> QPen:
    made = QPen(_brush(colour, pen.opacity), pen.width)
    made.setCapStyle(Qt.PenCapStyle.FlatCap)
    if pen.dash != "solid":
        made.setDashPattern([length / pen.width for length in DASHES[pen.dash]])
    return made
