"""Pass, fail or unsure: with the margin, and what was not checked."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from .finding import Finding
from .horizon import is_at_rest
from .margins import Margin, allowed, lower_margin, upper_margins
from .runs import Runs

Word = Literal["pass", "fail", "unsure"]


class Verdict(NamedTuple):
    word: Word
    upper: Margin | None
    lower: Margin | None
    unchecked: list[str]
    cautions: int

    @property
    def is_unqualified(self) -> bool:
        """Whether a designer may rely on it with nothing more to look at."""
        return self.word == "pass" and not self.unchecked and not self.cautions

    @property
    def margin(self) -> float | None:
        """The least room to any limit, as a head."""
        return min((side.room for side in (self.upper, self.lower) if side), default=None)

    def to_dict(self) -> dict[str, object]:
        sides = {"max_pressure": self.upper, "min_pressure": self.lower}
        return {
            "verdict": self.word,
            "margin": self.margin,
            "margins": {key: side and side.to_dict() for key, side in sides.items()},
            "not_checked": self.unchecked,
        }


def judge(result: Runs, findings: Sequence[Finding], also_unchecked: Sequence[str]) -> Verdict:
    grades = [finding.severity for finding in findings]
    word = "fail" if "fail" in grades else "unsure" if "unsure" in grades else "pass"
    upper = next(iter(upper_margins(result.case, result.line_envelopes, result.tie)), None)
    unchecked = [*_unchecked(result), *also_unchecked]
    return Verdict(word, upper, lower_margin(result), unchecked, grades.count("caution"))


def _unchecked(result: Runs) -> Iterator[str]:
    case = result.case
    if all(map(is_at_rest, result.runs)):
        yield "any surge, since nothing happens in this case"
    if not case.medium.is_liquid:
        yield f"the strength of the {case.medium.name}"
    if free := sum(allowed(case, envelope) is None for envelope in result.envelopes):
        where = "" if free == len(case.pipes) else f" in {free} of the {len(case.pipes)} pipes"
        yield f"the highest pressure{where}, for want of a rating or a limit"
    in_suction = result.extremes.min_pressure.head < -result.tie and not result.cavities
    if case.medium.is_liquid and case.limits.min_pressure is None and in_suction:
        yield "the pressure below atmospheric, for want of a limit"
    for device in case.devices:
        yield from device.unchecked()
    if not result.cross_check:
        yield "the result against the other engine"
