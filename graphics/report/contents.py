"""What the report says, in order: the verdict first."""

from collections.abc import Iterator
from typing import NamedTuple

from ...solver import Result
from ...solver.classical.comparison import Comparison
from ...solver.stability.analysis import Stability
from ..drawing.figure import Figure
from ..drawing.palette import VERDICT_COLOURS
from ..figures.devices import device_histories
from ..figures.scene import Scene
from ..figures.traces import gap_text
from ..text import summary, tables, verdict
from ..text.formulas import formulas_text
from ..text.prose import Block, Heading, Paragraph
from ..text.stability import headline, stability_text
from .inputs import inputs

_MOST_POINTS = 90
_MOST_DEVICES = 8


class Chapter(NamedTuple):
    text: str


class Finding(NamedTuple):
    """One line of the verdict."""

    subject: str
    outcome: str
    colour: str
    text: str


class Illustration(NamedTuple):
    """With no panels, it is the schematic."""

    panels: list[Figure]
    caption: str
    height: float = 0.085


Part = Block | Chapter | Finding | Illustration


def contents(
    scene: Scene, result: Result, stability: Stability, comparison: Comparison | None
) -> Iterator[Part]:
    scales, is_liquid = scene.scales, result.case.medium.is_liquid
    yield Chapter("Verdict")
    yield from _findings(scene, result, stability)
    if result.findings:
        yield Heading("Findings")
        yield from map(verdict.worded, result.findings)
    yield Chapter("The line")
    yield Illustration([], "The line, not to scale.")
    yield Chapter("Inputs")
    yield from inputs(result)

    yield Chapter("Results")
    yield Illustration(
        scene.panels("plate"), "The épure, and the history on the same vertical axis.", 0.11
    )
    yield from (
        Paragraph(f"Measured trace {gap_text(t, result, scales)}.")
        for t in result.case.presentation.traces
    )
    if is_liquid:
        yield Illustration(scene.panels("profile"), "The extremes along the line.")
        yield tables.pipe_extremes(result, scales)
        if (partings := verdict.partings(result, scales))[1:]:
            yield partings
    yield tables.extremes(result, scales)
    if (devices := tables.device_rows(result, scales))[1:]:
        yield devices
    for title, figure in list(device_histories(result, scales))[:_MOST_DEVICES]:
        yield Illustration([figure], f"{title}.", 0.055)

    yield Chapter("Stability")
    yield from stability_text(stability, scales)
    if stability.curves:
        yield Illustration(
            scene.panels("stability"), "The operating points, and any unstable stretches."
        )
    yield Chapter("The construction")
    yield from _points(scene)
    if comparison:
        yield Chapter("Classical formulas")
        yield from formulas_text(comparison, scales)
    yield Chapter("Method and assumptions")
    yield from map(Paragraph, (*summary.assumptions(result), *summary.method(result, scales)))


def _findings(scene: Scene, result: Result, stability: Stability) -> Iterator[Finding]:
    scales, check = scene.scales, result.cross_check
    judgement = result.judgement
    grounds = verdict.grounds(judgement, scales)
    yield Finding("Verdict", verdict.badge(judgement), verdict.colour(judgement), grounds)
    yield Finding("Extremes", "", "ink", verdict.extremes(result, scales).text)
    duty = stability.duty
    yield Finding(
        "Stability",
        duty.word,
        "ink" if duty.word == "stable" else VERDICT_COLOURS[duty.word],
        headline(duty, scales),
    )
    if check:
        cause = f" Likely cause: {check.cause}." if check.cause else ""
        text = (
            f"The {check.verdict}, with an RMS gap of {check.rms_gap * 100:.2f} % of the "
            f"surge.{cause}"
        )
        yield Finding(
            "Cross-check", *(("agrees", "ink") if check.agrees else ("DISAGREES", "danger")), text
        )


def _points(scene: Scene) -> Iterator[Part]:
    """Those that the épure shows, and as many before and after as fit on a page or two."""
    chain = scene.chain
    assert chain
    first = max(chain.drawn - _MOST_POINTS, 0)
    legs = chain.legs[first : max(chain.drawn, 40)]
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
