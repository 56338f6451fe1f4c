"""The parts of a report that may be left out."""

from collections.abc import Iterator

from ...solver import Result
from ...solver.base import Progress
from ...solver.classical.comparison import compare
from ..figures.scene import Scene
from ..text import summary, tables
from ..text.formulas import formulas_text
from ..text.prose import Heading, Paragraph
from ..text.stability import stability_text
from ..text.traces import gap_text
from .inputs import inputs
from .parts import Chapter, Illustration, Part

TITLES = {
    "inputs": "Inputs and estimates",
    "results": "Results in detail",
    "construction": "Points of the construction",
    "stability": "Stability",
    "formulas": "Classical formulas",
    "method": "Method and assumptions",
}
_MOST_POINTS = 40


def appendix(name: str, scene: Scene, result: Result, progress: Progress) -> Iterator[Part]:
    """One appendix under its title, unless it has nothing to say."""
    makers = {
        "inputs": lambda: _inputs(scene, result),
        "results": lambda: _results(scene, result),
        "construction": lambda: _points(scene),
        "stability": lambda: stability(scene),
        "formulas": lambda: _formulas(scene, result, progress),
        "method": lambda: _method(scene, result),
    }
    if parts := list(makers[name]()):
        yield Chapter(TITLES[name], is_appendix=True)
        yield from parts


def stability(scene: Scene) -> Iterator[Part]:
    assert scene.stability
    yield from stability_text(scene.stability, scene.scales)
    if scene.stability.curves:
        caption = "The operating points, and any unstable ranges."
        yield Illustration(scene.panels("stability"), caption, 0.075)


def _inputs(scene: Scene, result: Result) -> Iterator[Part]:
    yield Illustration([], "The line, not to scale.")
    if notes := [scene.scales.say(f.message) for f in result.findings if f.severity == "note"]:
        yield Heading("Estimates and notes")
        yield from map(Paragraph, notes)
    yield from inputs(result)


def _results(scene: Scene, result: Result) -> Iterator[Part]:
    scales = scene.scales
    if result.case.medium.is_liquid:
        yield tables.pipe_extremes(result, scales)
    yield tables.extremes(result, scales, digits=4)
    yield from (
        t for t in (tables.cavities(result, scales), tables.device_rows(result, scales)) if t[1:]
    )
    for trace in result.case.presentation.traces:
        yield Paragraph(f"Measured trace {gap_text(trace, result, scales)}.")


def _formulas(scene: Scene, result: Result, progress: Progress) -> Iterator[Part]:
    if result.case.medium.is_liquid:
        blocks = list(formulas_text(compare(result.case, progress), scene.scales))
        yield from blocks if any(isinstance(block, list) for block in blocks) else ()


def _method(scene: Scene, result: Result) -> Iterator[Part]:
    yield from map(Paragraph, (*summary.assumptions(result), *summary.method(result, scene.scales)))


def _points(scene: Scene) -> Iterator[Part]:
    """The points that the épure shows, and as many before and after as fit on a page."""
    chain = scene.chain
    assert chain
    first = max(chain.drawn - _MOST_POINTS, 0)
    legs = chain.legs[first : max(chain.drawn, 20)]
    if not legs:
        return
    yield Illustration(
        scene.panels("lattice"), "Where each line of the épure runs, against time.", 0.08
    )
    if len(legs) < len(chain.legs):
        yield Paragraph(
            f"Points {first + 1} to {first + len(legs)} of the {len(chain.legs)} in this chain.",
            "muted",
        )
    yield [
        tables.points_heading(scene.scales),
        *(tables.point_row(scene.plane, chain, leg) for leg in legs),
    ]
