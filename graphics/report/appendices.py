"""The parts of a report that may be left out."""

from collections.abc import Iterator

from ...solver import Result
from ...solver.base import Progress
from ...solver.classical.comparison import compare
from ..figures.scene import Scene
from ..text import summary, tables
from ..text.calibration import gap_text
from ..text.formulas import formulas_text
from ..text.prose import Heading, Paragraph
from ..text.stability import stability_text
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
    generators = {  # only the one that is asked for is run
        "inputs": _inputs(scene, result),
        "results": _results(scene, result),
        "construction": _points(scene),
        "stability": stability(scene),
        "formulas": _formulas(scene, result, progress),
        "method": _method(scene, result),
    }
    if parts := list(generators[name]):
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
    optional = tables.cavities(result, scales), tables.device_rows(result, scales)
    yield from (table for table in optional if table[1:])
    for trace in result.case.presentation.traces:
        yield Paragraph(f"Measured trace {gap_text(trace, result, scales)}.")


def _formulas(scene: Scene, result: Result, progress: Progress) -> Iterator[Part]:
    if result.case.medium.is_liquid:
        blocks = list(formulas_text(compare(result.case, progress), scene.scales))
        yield from blocks if any(isinstance(block, list) for block in blocks) else ()


def _method(scene: Scene, result: Result) -> Iterator[Part]:
    yield from (Paragraph(scene.scales.say(message)) for message in summary.assumptions(result))
    yield from map(Paragraph, summary.method(result, scene.scales))


def _points(scene: Scene) -> Iterator[Part]:
    """The points that the épure shows, from its first, and as many others as fit on a page."""
    chain = scene.chain
    assert chain
    first = max(min(chain.drawn - _MOST_POINTS, chain.in_full.start), 0)
    legs = chain.legs[first : max(chain.drawn, 20)][:_MOST_POINTS]
    if not legs:
        return
    caption = "Where each line of the épure runs, against time."
    yield Illustration(scene.panels("lattice"), caption, 0.08)
    if len(legs) < (total := len(chain.legs)):
        text = f"Points {first + 1} to {first + len(legs)} of the {total} in this chain."
        yield Paragraph(text, "muted")
    yield tables.points(scene.plane, chain, legs)
