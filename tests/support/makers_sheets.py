"""Datasheets like those of pump makers, drawn from curves that are known exactly.

`python tests/support/makers_sheets.py` clicks every line of every sheet, and prints the errors.
"""

import io
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator
from PIL import Image, ImageFilter
from scipy.interpolate import PchipInterpolator

from bergeron.app.tracing.chart import Graduation, PrintedChart, SquaredPicture, on_the_tick
from bergeron.app.tracing.pages import open_datasheet

A4 = np.array((8.27, 11.69))
IMPELLERS = (1.0, 0.93, 0.86, 0.79)
FLOWS, TOPS = 300, {"head": 60, "power": 40}  # m³/h, m and kW
BOXES = {"head": (0.12, 0.47, 0.8, 0.4), "power": (0.12, 0.2, 0.8, 0.22)}
CROP = (0.04, 0.1), (0.97, 0.85)


class Style(NamedTuple):
    colours: tuple[str, ...] = ("black",) * 4
    width: float = 1.6
    dashes: tuple[str, ...] = ("-",) * 4
    grid: tuple[tuple[str, object], ...] = (("color", "0.75"), ("linewidth", 0.5))
    is_dense: bool = False
    has_labels_in_line: bool = False
    hump: float = 0.0
    is_a_range_chart: bool = False
    """Whether the curves are straight between a few dots, and end on a shaded field's outline."""
    scan: tuple[int, float] | None = None
    """The dots per inch and the skew in degrees, for a JPEG."""


_COLOURS, _BLACK = ("navy", "red", "green", "darkorange"), (("color", "k"), ("linewidth", 0.4))
STYLES = {
    "colour": Style(_COLOURS),
    "blue": Style(("tab:blue",) * 4, hump=0.25, has_labels_in_line=True),
    "black grid": Style(grid=_BLACK, is_dense=True, has_labels_in_line=True),
    "dashed": Style(dashes=("-", "--", "-.", ":"), grid=(*_BLACK, ("linestyle", ":"))),
    "thin": Style(width=0.7, grid=_BLACK),
    "scan": Style(grid=_BLACK, is_dense=True, hump=0.25, scan=(200, 1.3)),
    "range chart": Style(is_a_range_chart=True),
    "coarse": Style(width=1.2, has_labels_in_line=True, scan=(70, 0.0)),
    "colour scan": Style(_COLOURS, dashes=("-", "--", "-", "--"), scan=(120, -2.0)),
}


def head(flow, size, hump=0.0):
    share = flow / (200 * size)
    return 54 * size**2 * (1 + hump * share * (1 - share) - 0.2 * share**2 - 0.05 * share**4)


def power(flow, size, hump=0.0):
    share = flow / (200 * size)
    return 28 * size**2.9 * (0.42 + 0.62 * share + 0.1 * share**2 - 0.14 * share**3)


def efficiency(flow, size, hump):
    return 9.79 * flow / 3600 * head(flow, size, hump) / power(flow, size)


CURVES = {"head": head, "power": power}


def draw(style: Style) -> Figure:
    figure = Figure(A4)
    figure.text(0.12, 0.92, "End-suction pump 100-250, 2900 rpm", size=16)
    for key, curve in CURVES.items():
        axes = figure.add_axes(BOXES[key], xlim=(0, FLOWS), ylim=(0, TOPS[key]), xlabel="Q (m³/h)")
        axes.set_ylabel("H (m)" if key == "head" else "P2 (kW)")
        axes.xaxis.set_minor_locator(MultipleLocator(5 if style.is_dense else 25))
        axes.yaxis.set_minor_locator(MultipleLocator(TOPS[key] // 40 if style.is_dense else 5))
        axes.grid(which="both", **dict(style.grid))
        if style.is_dense:
            axes.grid(which="major", linewidth=0.9)
        for size, colour, dash in zip(IMPELLERS, style.colours, style.dashes, strict=True):
            flows, name = np.linspace(0, 270 * size, 200), f"Ø{round(219 * size)}"
            values = curve(flows, size, style.hump)
            dots = np.linspace(0, 199, 10).astype(int) if style.is_a_range_chart else slice(None)
            marks = dash + "o" * style.is_a_range_chart
            axes.plot(flows[dots], values[dots], marks, color=colour, lw=style.width, ms=4)
            axes.text(flows[-1] + 3, values[-1], name, size=8, va="center")
            if style.has_labels_in_line:
                box = {"color": "white", "pad": 1}
                axes.text(flows[40], values[40], name, size=8, va="center", bbox=box)
    if style.is_a_range_chart:
        sizes = np.array((1, 1, 1, 0.79, 0.79, 0.79))
        flows = sizes * (60, 165, 270, 270, 165, 60)
        figure.axes[0].fill(flows, head(flows, sizes), facecolor="lightblue")
        figure.axes[0].plot(flows[2:4], head(flows, sizes)[2:4], "k", lw=style.width)
    shares, sizes = np.meshgrid(np.linspace(0, 270, 80), np.linspace(0.77, 1.02, 40))
    flows = shares * sizes
    islands = 100 * efficiency(flows, sizes, style.hump) - 150 * (sizes - 0.97) ** 2
    lines = figure.axes[0].contour(
        *(flows, head(flows, sizes, style.hump), islands, (40, 50, 60, 70, 74, 77, 79)),
        colors="black",
        linewidths=0.7,
    )
    lines.clabel(fontsize=7, fmt="%d %%")
    return figure


def save(style: Style, folder: Path) -> Path:
    if not style.scan:
        draw(style).savefig(path := folder / "sheet.pdf")
        return path
    (dpi, skew), buffer = style.scan, io.BytesIO()
    draw(style).savefig(buffer, format="png", dpi=dpi)
    page = (
        Image.open(buffer).convert("RGB").rotate(skew, Image.Resampling.BICUBIC, fillcolor="white")
    )
    light = np.asarray(page.filter(ImageFilter.GaussianBlur(0.6))) * (0.95, 0.93, 0.86)
    light *= np.linspace(1, 0.85, page.width)[:, None]
    chance = np.random.default_rng(1)
    light += chance.normal(0, 7, (*light.shape[:2], 1))
    light[chance.random(light.shape[:2]) < 1e-3] = 40
    page = Image.fromarray(light.clip(0, 255).astype(np.uint8))
    page.save(path := folder / "sheet.jpg", quality=55)
    return path


def place_of(style: Style, size, key: str, flow: float, value: float):
    """Where a point of a chart lies, on a page of some size."""
    left, bottom, width, height = BOXES[key]
    share = np.array((left + width * flow / FLOWS, 1 - bottom - height * value / TOPS[key]))
    turn = np.radians(style.scan[1] if style.scan else 0)
    turning = np.array([(np.cos(turn), -np.sin(turn)), (np.sin(turn), np.cos(turn))])
    return size / 2 + ((share - 0.5) * size) @ turning


def errors(style: Style, folder: Path, clicks=(0.1, 0.35, 0.6, 0.9), is_cropped=True):
    """For each click near a line: the errors up and at the ends, in shares of an axis."""
    sheet, chance = open_datasheet(save(style, folder)), np.random.default_rng(2)
    picture = sheet.picture(0, 0, None)
    size = picture.corners[1]
    picture = sheet.picture(0, 0, size * CROP) if is_cropped else picture
    screen = np.ptp(picture.corners[:, 1]) / 650  # the size of a screen's pixel

    def clicked(*point, off=1.5):
        return place_of(style, size, *point) + chance.uniform(-off, off, 2) * screen

    def axis(key, last):
        ticks = [on_the_tick(picture, clicked(key, *each), 4 * screen) for each in ((0, 0), last)]
        return Graduation(np.array(ticks), np.array((0, max(last))), "")

    across, ups = axis("head", (FLOWS, 0)), {key: axis(key, (0, top)) for key, top in TOPS.items()}
    directions = np.array((across.direction, ups["head"].direction))
    squared = SquaredPicture(picture, directions)
    for key, curve in CURVES.items():
        for impeller in IMPELLERS:
            for flow in 270 * impeller * np.array(clicks):
                click = clicked(key, flow, curve(flow, impeller, style.hump))
                if (line := squared.line_at(click, 7 * screen)) is None:
                    yield (key, impeller, flow), 1.0, 1.0
                    continue
                flows, values = PrintedChart(across, ups[key], directions).values(line).T
                fine = np.linspace(flows[0], flows[-1], 100)
                error = PchipInterpolator(flows, values)(fine) - curve(fine, impeller, style.hump)
                ends = np.abs(flows[[0, -1]] - (0, 270 * impeller)).max()
                yield (key, impeller, flow), np.abs(error).max() / TOPS[key], ends / FLOWS


if __name__ == "__main__":
    import tempfile

    print("sheet, clicks, within 0.5 %, median and greatest error (%), ends within 2 %")
    for title, each in STYLES.items():
        with tempfile.TemporaryDirectory() as scratch:
            worst, ends = 100 * np.array([row[1:] for row in errors(each, Path(scratch))]).T
        figures = f"{np.median(worst):.2f}", f"{worst.max():.2f}"
        print(title, len(worst), (worst < 0.5).sum(), *figures, (ends < 2).sum(), sep=", ")
