"""The verdict and the findings, in the same words for the window, the commands and the report."""

from collections.abc import Iterator

from ...solver import Result
from ...solver.results.finding import Finding
from ...solver.results.verdict import Verdict
from ..view.scales import Scales
from . import summary
from .prose import Block, Paragraph, Rows, sentence

COLOURS = {"fail": "danger", "unsure": "caution", "caution": "caution", "note": "muted"}
SIGNS = {"pass": "✓", "fail": "✗", "unsure": "?", "caution": "!", "note": "·"}


def colour(verdict: Verdict) -> str:
    """Green only for a pass with nothing left to look at."""
    return "good" if verdict.is_unqualified else COLOURS.get(verdict.word, "caution")


def badge(verdict: Verdict) -> str:
    if verdict.word != "pass" or verdict.is_unqualified:
        return verdict.word.upper()
    return "PASS, as far as checked" if verdict.unchecked else "PASS, with cautions"


def grounds(verdict: Verdict, scales: Scales) -> str:
    """The margins, and what was not checked."""
    gauge, sentences = scales.gauge, []
    for margin, words in ((verdict.upper, ("under", "over")), (verdict.lower, ("above", "below"))):
        if margin:
            room = gauge.text(abs(margin.room), 3)
            side = words[margin.room < 0 and gauge.number(margin.room) != "0"]
            limit = "rating" if margin.is_rating else "limit"
            sentences.append(f"{room} {side} the {limit} of {gauge.text(margin.limit)}")
    said = [f"Margin: {'; '.join(sentences)}."] if sentences else []
    if verdict.unchecked:
        said.append(f"Not checked: {'; '.join(verdict.unchecked)}.")
    return " ".join(said)


def headline(result: Result, scales: Scales) -> Paragraph:
    verdict = result.judgement
    return Paragraph(
        f"Verdict: {badge(verdict)}. {grounds(verdict, scales)}".strip(), colour(verdict)
    )


def extremes(result: Result, scales: Scales) -> Paragraph:
    both = "; ".join(summary.extreme(result, scales, which) for which in ("max", "min"))
    if not result.case.medium.is_liquid:
        return Paragraph(f"{sentence(both)}.")
    speed = f" Greatest {own}." if (own := summary.overspeed(result)) else ""
    return Paragraph(f"Pressure: {both}. {summary.heads(result, scales)}{speed}")


def worded(finding: Finding) -> Paragraph:
    word = finding.severity.upper() if finding.severity in ("fail", "unsure") else finding.severity
    return Paragraph(f"{sentence(word)}: {finding.text}", COLOURS[finding.severity])


def answer(result: Result, scales: Scales) -> Iterator[Block]:
    yield headline(result, scales)
    yield extremes(result, scales)
    yield from map(worded, result.findings)


def partings(result: Result, scales: Scales) -> Rows:
    """Each cavity, and the air at each air valve. There is only a heading if there are none."""
    rows = [["Where the column parts", "From", "Largest"]]
    for cavity in result.cavities:
        size = scales.volume(cavity.volume) if cavity.volume else "not modelled"
        within = (
            "" if cavity.pipe is None else f"within {result.case.pipes[cavity.pipe].whole}, most "
        )
        where = f"vapour {within}{summary.place(cavity.spot, scales)}"
        rows.append([where, scales.time.text(cavity.spot.time, 3), size])
    run = result.leading
    for index, air in run.pockets.items():
        since = scales.time.text(run.times[(air > 0).argmax()], 3)
        name = run.network.elements[index].device.name
        rows.append([f"air at {name}", since, scales.volume(air.max())])
    return rows
