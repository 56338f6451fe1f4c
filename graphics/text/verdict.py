"""The verdict and the findings, in the same words for the window, the commands and the report."""

from collections.abc import Iterable, Iterator, Sequence

from ...solver import Result
from ...solver.base import Message
from ...solver.case.uncertain_inputs import varies
from ...solver.criteria.criterion import Assessment
from ...solver.results.finding import Finding
from ...solver.studies.whole_design import WholeDesign
from ...solver.verdict.judgement import Verdict
from ..view.scales import Scales
from . import criteria, summary
from .prose import Block, Paragraph, sentence

COLOURS = {"fail": "danger", "unsure": "caution", "caution": "caution", "note": "muted"}
SIGNS = {"pass": "✓", "fail": "✗", "unsure": "?", "caution": "!", "note": "·"}
_ONLY_IN_THE_CHECK = (
    " The ranges of the uncertain inputs are tried only in the check of the design."
)


def is_provisional(verdict: Verdict | WholeDesign) -> bool:
    return isinstance(verdict, WholeDesign) and verdict.awaits_ranges


def word_so_far(verdict: Verdict | WholeDesign) -> str:
    """Until the ranges are tried, only the word on the design as entered can be shown."""
    if isinstance(verdict, WholeDesign) and verdict.awaits_ranges:
        return verdict.word_as_entered
    return verdict.word


def colour(verdict: Verdict | WholeDesign) -> str:
    """Green only for a pass with nothing left to look at. A provisional pass has no colour."""
    otherwise = "ink" if is_provisional(verdict) else "caution"
    return "good" if verdict.is_unqualified else COLOURS.get(word_so_far(verdict), otherwise)


def sign(verdict: Verdict | WholeDesign) -> str:
    word = word_so_far(verdict)
    return "…" if word == "pass" and is_provisional(verdict) else SIGNS[word]


def badge(verdict: Verdict | WholeDesign) -> str:
    if is_provisional(verdict):
        word = word_so_far(verdict)
        return word.upper() + " as entered" * (word == "pass")
    if verdict.word != "pass" or verdict.is_unqualified:
        return verdict.word.upper()
    if verdict.is_marginal:
        return "PASS, but marginal"
    return "PASS, as far as checked" if verdict.unchecked else "PASS, with cautions"


def margins_and_omissions(result: Result, scales: Scales) -> str:
    """The margins, and what was not checked."""
    margins = [margin(each, scales.for_case(result.case)) for each in result.criteria]
    return as_grounds(margins, list(map(scales.say, result.judgement.unchecked)))


def as_grounds(margins: Iterable[str], unchecked: Sequence[str], title: str = "Margin") -> str:
    parts = {title: list(filter(None, margins)), "Not checked": unchecked}
    return " ".join(f"{title}: {'; '.join(texts)}." for title, texts in parts.items() if texts)


def margin(assessment: Assessment, scales: Scales) -> str:
    """Such as `1.49 bar under the rating of 16 bar`. Only a limit of pressure has one."""
    if not ((found := assessment.pressure_margin) and (bound := assessment.bound)):
        return scales.say(assessment.unseen_margin) if assessment.unseen_margin else ""
    gauge, words = scales.gauge, ("under", "over") if bound.side == "max" else ("above", "below")
    side = words[found.room < 0 and gauge.number(found.room) != "0"]
    limit = f"the {scales.say(found.allowed.name)} of {gauge.text(found.limit)}"
    return f"{gauge.text(abs(found.room), 3)} {side} {limit}"


def headline(result: Result, scales: Scales, is_alone: bool = True) -> Paragraph:
    """One run cannot be green if the case has uncertain inputs: only its check can."""
    judgement, grounds = result.judgement, margins_and_omissions(result, scales)
    word, shade = badge(judgement), colour(judgement)
    if judgement.word == "pass" and varies(result.case):
        word, shade = f"{word}, as entered", "ink" if judgement.is_unqualified else shade
        grounds += _ONLY_IN_THE_CHECK * is_alone
    return Paragraph(f"Verdict: {word}. {grounds.strip()}".strip(), shade)


def extremes(result: Result, scales: Scales) -> Paragraph:
    both = summary.both_extremes(result, scales)
    if not result.case.medium.is_liquid:
        return Paragraph(f"{sentence(both)}.")
    speed = f" Greatest {text}." if (text := summary.overspeed(result)) else ""
    return Paragraph(f"Pressure: {both}. {summary.heads(result, scales)}{speed}")


def finding_text(finding: Finding, scales: Scales, scenarios: str = "") -> Paragraph:
    severity = finding.severity
    word = severity.upper() if severity in ("fail", "unsure") else sentence(severity)
    return Paragraph(f"{word}{scenarios}: {scales.say(finding.message)}", COLOURS[severity])


def cautions(messages: Iterable[Message], scales: Scales) -> Iterator[Paragraph]:
    return (Paragraph(f"Caution: {scales.say(message)}", "caution") for message in messages)


def answer(result: Result, scales: Scales, with_criteria: bool = True) -> Iterator[Block]:
    """The verdict, the criteria, the extremes and the findings of one scenario."""
    scales = scales.for_case(result.case)
    yield headline(result, scales, is_alone=with_criteria)
    if with_criteria:
        yield from criteria.of_result(result, scales).blocks
    yield extremes(result, scales)
    yield from (finding_text(finding, scales) for finding in result.findings)
