"""A result's figures as files, by the settings in its case."""

from collections.abc import Mapping
from pathlib import Path

from ...solver import CaseError, Result
from ...solver.base import Message
from ...solver.schema.presentation import FigureSettings
from ...solver.schema.scenario import BASE
from ...solver.stability.analysis import Stability
from ...solver.studies.whole_design import WholeDesign
from ..drawing.figure import Figure
from ..drawing.monochrome import monochrome
from ..drawing.palette import BLACK, PRINT
from ..figures.scene import Scene
from ..view.choices import View
from ..view.scales import Scales
from .page import Page, compose
from .printer import print_page

KINDS = ("svg", "pdf", "png")
SIZES = {"column": (85, 70), "page": (170, 110), "slide": (254, 143)}
"""Width and height, in millimetres."""
_POINTS_A_METRE = 72 / 0.0254
_MOST_DOTS = 100_000_000


def kind_of_file(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    if kind not in KINDS:
        raise CaseError(Message("export.unknown_format", path=str(path)))
    return kind


def export(
    results: Mapping[str, Result],
    stability: Stability,
    name: str,
    kind: str,
    settings: FigureSettings,
    design: WholeDesign | None = None,
) -> bytes:
    """Draw a figure of the first result, with the others laid over it, as a file of one `kind`.

    The profile also draws the envelope of a `design`, and the tornado chart is of that alone.
    """
    (first, result), *others = results.items()
    scene = (
        Scene.of(result, View.of(settings), stability).beside(first, dict(others)).within(design)
    )
    of_design = (
        design.results if design and design.outcomes[1:] and name in ("profile", "tornado") else {}
    )
    drawn, is_alone = {**results, **of_design}, not (others or first in (BASE, *of_design))
    is_alone &= name != "tornado"  # whose axis names its scenario
    title = ": ".join(filter(None, (result.case.title, first * is_alone)))
    warnings = (_footnote(r, scene.scales, n * (len(drawn) > 1)) for n, r in drawn.items())
    page = _page(scene.panels(name), settings, title, " ".join(filter(None, warnings)))
    return render(page, kind, settings)


def page_of(result: Result, figures: list[Figure], settings: FigureSettings) -> Page:
    footnote = _footnote(result, Scales.of_case(result.case))
    return _page(figures, settings, result.case.title, footnote)


def _page(figures: list[Figure], settings: FigureSettings, title: str, footnote: str) -> Page:
    scale = _points_a_pixel(settings)
    width, height = (size * _POINTS_A_METRE / scale for size in (settings.width, settings.height))
    figures = figures if settings.colour else [monochrome(figure) for figure in figures]
    return compose(figures, width, height, title if settings.title else "", footnote)


def render(page: Page, kind: str, settings: FigureSettings, has_font: bool = False) -> bytes:
    dots = settings.width * settings.height * (settings.resolution / 0.0254) ** 2
    if kind == "png" and dots > _MOST_DOTS:
        raise CaseError(Message("export.too_many_dots", millions=round(dots / 1e6)))
    palette = PRINT if settings.colour else BLACK
    return print_page(page, palette, _points_a_pixel(settings), kind, settings.resolution, has_font)


def _points_a_pixel(settings: FigureSettings) -> float:
    """Lettering is 7 to 9 points in print, and grows with anything larger, such as a slide."""
    size = min(settings.width, 1.8 * settings.height)
    return max(0.6, min(0.6 + (size - 0.18) / 0.19, size / 0.254))


def _footnote(result: Result, scales: Scales, scenario: str = "") -> str:
    """A figure travels without its warnings, so the gravest go with it."""
    opening = f'In "{scenario}", the' if scenario else "The"
    if result.stopped:
        return f"{opening} run stops early: a line no longer meets its curve."
    if result.agreement and result.agreement.matters:
        return f"{opening} {scales.say(result.agreement.message)}."
    return ""
