"""A figure for print without colour: black lines, told apart by weight and dash."""

from dataclasses import replace

from .figure import Area, Dash, Dots, Figure, Image, Inset, Label, Mark, Pen, Tag
from .palette import series

_SERIES_DASHES: tuple[Dash, ...] = "solid", "long", "dash-dot", "dotted", "dashed", "long"
_DASHES: dict[str, Dash] = {series(index): dash for index, dash in enumerate(_SERIES_DASHES)}
_SHAPES = {series(2): "square", series(3): "diamond", series(4): "square", series(5): "diamond"}
_HOLLOW = series(1), series(4), series(5)
_HAIR, _BAND = 0.45, 5.0


def monochrome(figure: Figure) -> Figure:
    marks = [shown for mark in figure.marks for shown in _marks(mark)]
    return replace(figure, marks=marks, legend=[(text, _pen(pen)) for text, pen in figure.legend])


def _marks(mark: Mark) -> list[Mark]:
    if isinstance(mark, Inset):
        return [Inset(monochrome(mark.figure))]
    if isinstance(mark, Label | Tag | Image):
        return [mark]
    if isinstance(mark, Area):
        return [replace(mark, pen=_tint(mark.pen))]
    if not isinstance(mark, Dots):
        return [replace(mark, pen=_pen(mark.pen))]
    colour = mark.pen.colour
    if not mark.filled or mark.shape != "circle":
        return [mark]
    dots = replace(mark, shape=_SHAPES.get(colour, "circle"), size=0.85 * mark.size)
    if colour not in _HOLLOW:
        return [dots]
    return [replace(dots, pen=Pen("paper")), replace(dots, filled=False)]


def _pen(pen: Pen) -> Pen:
    """A faint line becomes a hairline. The thin curves of a moving device stay unbroken."""
    if pen.width > _BAND:
        return _tint(pen)
    if pen.opacity < 0.6:
        return pen._replace(width=_HAIR, opacity=1.0)
    if pen.colour in _DASHES and pen.width <= 1:
        return pen._replace(width=0.6, opacity=1.0)
    dash = _DASHES.get(pen.colour, "solid") if pen.dash == "solid" else pen.dash
    return pen._replace(dash=dash, opacity=1.0)


def _tint(pen: Pen) -> Pen:
    return pen._replace(opacity=0.6 * pen.opacity) if pen.opacity < 0.5 else pen
