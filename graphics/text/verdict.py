"""The verdict and the findings, in the same words for the window, the commands and the report."""

from collections.abc import Iterator, Sequence

from ...solver import Result
from ...solver.results.finding import Finding
from ...solver.results.verdict import Verdict
from ...solver.studies.whole_design import WholeDesign
from ..view.scales import Scales
from . import summary
from .prose import Block, Paragraph, Rows, sentence

COLOURS = {"fail": "danger", "unsure": "caution", "caution": "caution", "note": "muted"}
SIGNS = {"pass": "✓", "fail": "✗", "unsure": "?", "caution": "!", "note": "·"}


def colour(verdict: Verdict | WholeDesign) -> str:
    """Green only for a pass with nothing left to look at."""
    return "good" if verdict.is_unqualified else COLOURS.get(verdict.word, "caution")


def badge(verdict: Verdict | WholeDesign) -> str:
    if verdict.word != "pass" or verdict.is_unqualified:
        return verdict.word.upper()
    return "PASS, as far as checked" if verdict.unchecked else "PASS, with cautions"


def grounds(result: Result, scales: Scales) -> str:
    """The margins, and what was not checked."""
    margins = [said for which in summary.SIDES if (said := margin(result, scales, which))]
    return as_grounds(margins, result.judgement.unchecked)


def as_grounds(margins: Sequence[str], unchecked: Sequence[str]) -> str:
    parts = {"Margin": margins, "Not checked": unchecked}
    return " ".join(f"{title}: {'; '.join(own)}." for title, own in parts.items() if own)


def margin(result: Result, scales: Scales, which: summary.Which) -> str:
    """Such as `1.49 bar under the rating of 16 bar`. It is empty if that side has no limit."""
    verdict, gauge = result.judgement, scales.for_case(result.case).gauge
    if not (own := verdict.upper if which == "max" else verdict.lower):
        return ""
    words = ("under", "over") if which == "max" else ("above", "below")
    side = words[own.room < 0 and gauge.number(own.room) != "0"]
    limit = "rating" if own.is_rating else "limit"
    return f"{gauge.text(abs(own.room), 3)} {side} the {limit} of {gauge.text(own.limit)}"


def headline(result: Result, scales: Scales) -> Paragraph:
    verdict = result.judgement
    return Paragraph(
        f"Verdict: {badge(verdict)}. {grounds(result, scales)}".strip(), colour(verdict)
    )


def extremes(result: Result, scales: Scales) -> Paragraph:
    both = "; ".join(summary.extreme(result, scales, which) for which in ("max", "min"))
    if not result.case.medium.is_liquid:
        return Paragraph(f"{sentence(both)}.")
    speed = f" Greatest {own}." if (own := summary.overspeed(result)) else ""
    return Paragraph(f"Pressure: {both}. {summary.heads(result, scales)}{speed}")


def worded(finding: Finding, scenarios: str = "") -> Paragraph:
    word = finding.severity.upper() if finding.severity in ("fail", "unsure") else finding.severity
    return Paragraph(f"{sentence(word)}{scenarios}: {finding.text}", COLOURS[finding.severity])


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
