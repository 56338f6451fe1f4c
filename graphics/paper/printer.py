"""Printing a page with matplotlib."""

import copy
import io
import threading
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.patheffects import Normal
from matplotlib.text import Text as MatplotlibText
from matplotlib.transforms import Affine2D, Bbox, Transform, TransformedBbox

from ..drawing.figure import DASHES, Area, Dots, Line, Pen, Segments
from ..drawing.layout import Shape, TextShape
from ..drawing.palette import Palette
from .fonts import font, printable
from .page import Page

_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "cross": "x"}
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "bergeron",
    "pdf.fonttype": 42,
    "lines.scale_dashes": False,
    "text.hinting": "none",  # which would change a label's width with the resolution
}
# Without a date, a case always gives the same bytes.
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_ONE_AT_A_TIME = threading.Lock()


def print_page(
    page: Page, palette: Palette, points_a_pixel: float, kind: str, dpi: float, has_font: bool
) -> bytes:
    """Print a page as an `svg`, a `pdf` with its fonts, or a `png` at `dpi` dots per inch.

    An SVG cannot take its font along. Unless its reader `has_font`, the letters are drawn as
    outlines, under real text that is invisible.
    """
    style = matplotlib.rcParamsDefault | _STYLE
    with _ONE_AT_A_TIME, matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        content = io.BytesIO()
        figure = drawn(page, palette, points_a_pixel)
        if kind == "svg" and not has_font:
            _outline(figure)
        figure.savefig(content, format=kind, dpi=dpi, metadata=_UNDATED.get(kind))
        return content.getvalue()


def _outline(figure: Figure) -> None:
    for lettering in [artist for artist in figure.artists if isinstance(artist, MatplotlibText)]:
        unseen = copy.copy(lettering)
        unseen.set_alpha(0)
        lettering.set_path_effects([Normal()])
        figure.add_artist(unseen)


def drawn(page: Page, palette: Palette, points_a_pixel: float) -> Figure:
    inches = np.array((page.width, page.height)) * points_a_pixel / 72
    figure = Figure(tuple(inches), facecolor=palette["paper"])
    to_fractions = Affine2D().scale(1 / page.width, -1 / page.height).translate(0, 1)
    to_page = to_fractions + figure.transFigure
    layers: list[tuple[list[Shape], Transform, Any]] = [(page.shapes, to_page, None)]
    for left, top, frame, sheet in page.panels:
        to_panel = Affine2D().translate(left, top) + to_page
        clip = TransformedBbox(Bbox([[0, 0], [frame.width, frame.height]]), to_panel)
        layers.append((sheet.shapes, to_panel, clip))
    for shapes, transform, clip in layers:
        for shape in shapes:
            if artist := _artist(shape, palette, points_a_pixel):
                is_clipped = bool(clip) and not isinstance(shape, TextShape)
                artist.set(transform=transform, zorder=1, clip_on=is_clipped, clip_box=clip)
                figure.add_artist(artist)
    return figure


def _artist(shape: Shape, palette: Palette, scale: float) -> Artist | None:
    def stroke(pen: Pen) -> dict[str, Any]:
        dashes = tuple(scale * length for length in DASHES[pen.dash])
        line = {"linewidth": scale * pen.width, "linestyle": (0, dashes) if dashes else "solid"}
        return {"color": palette[pen.colour], "alpha": pen.opacity, **line}

    match shape:
        case Line():
            return Line2D(*shape.points.T, solid_capstyle="butt", **stroke(shape.pen))
        case Segments() if len(shape.ends):
            return LineCollection(list(shape.ends), **stroke(shape.pen))
        case Dots() if len(shape.points):
            return Line2D(
                *shape.points.T,
                linestyle="none",
                color=palette[shape.pen.colour],
                marker=_MARKERS[shape.shape],
                markersize=scale * shape.size,
                markeredgewidth=scale * shape.pen.width,
                fillstyle="full" if shape.filled else "none",
            )
        case Area():
            colour = palette[shape.pen.colour]
            return Polygon(shape.outline, facecolor=colour, alpha=shape.pen.opacity, linewidth=0)
        case TextShape() if shape.text:
            text = printable(shape.text)
            return MatplotlibText(
                shape.left,
                shape.baseline,
                text,
                color=palette[shape.colour],
                fontproperties=font(text, scale * shape.size),
                rotation=90 * shape.upright,
                rotation_mode="anchor",
                parse_math=False,
            )
    return None
