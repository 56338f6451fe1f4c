"""Pass, fail or unsure, with the margins and what was not checked."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from ..base import Message, Wording
from ..criteria.criterion import Assessment
from ..results.finding import Finding
from ..results.margins import Margin
from ..results.runs import Runs, is_at_rest

Word = Literal["pass", "fail", "unsure"]

_NO_EVENT = Message("unchecked.no_event")
_NOT_FOLLOWED = Message("unchecked.not_followed")


class Verdict(NamedTuple):
    word: Word
    upper: Margin | None
    """The margin of the criterion `max_pressure`."""
    lower: Margin | None
    """The margin of the criterion `min_pressure`."""
    unchecked: list[Message]
    cautions: int
    is_marginal: bool = False
    """Whether the result eats its reserve, or is close to a limit of stability."""

    @property
    def is_unqualified(self) -> bool:
        """Whether a designer may rely on the verdict with nothing more to look at."""
        return self.word == "pass" and not self.unchecked and not self.cautions

    @property
    def margin(self) -> float | None:
        """The least room to either limit on the pressure, as a head (m)."""
        return min((side.room for side in (self.upper, self.lower) if side), default=None)

    def to_dict(self, wording: Wording) -> dict[str, object]:
        sides = {"max_pressure": self.upper, "min_pressure": self.lower}
        return {
            "verdict": self.word,
            "margin": self.margin,
            "margins": {key: side and side.to_dict() for key, side in sides.items()},
            "not_checked": [wording.say(message) for message in self.unchecked],
        }


def judge(runs: Runs, criteria: Sequence[Assessment], findings: Sequence[Finding]) -> Verdict:
    severities = [finding.severity for finding in findings]
    if any(assessment.status == "not_met" for assessment in criteria):
        word = "fail"
    else:
        is_sure = runs.duration_check and {"caution", "note"}.issuperset(severities)
        word = "pass" if is_sure else "unsure"
    margins = {assessment.name: assessment.pressure_margin for assessment in criteria}
    upper, lower = margins.get("max_pressure"), margins.get("min_pressure")
    unchecked = list(_unchecked(runs, criteria))
    is_marginal = any(finding.code == "marginal" for finding in findings)
    return Verdict(word, upper, lower, unchecked, severities.count("caution"), is_marginal)


def weigh(
    runs: Runs, criteria: Sequence[Assessment], findings: Sequence[Finding]
) -> Iterator[Assessment]:
    """Add to each assessment the reasons why these runs cannot show that it is met."""
    caveats = [] if runs.duration_check else [_NOT_FOLLOWED]
    if any(finding.severity == "unsure" for finding in findings):
        caveats.append(Message("unchecked.unsure_run"))
    no_event = [_NO_EVENT] if all(map(is_at_rest, runs.runs)) else []
    for assessment in criteria:
        doubts = [*caveats, *(no_event if assessment.criterion.needs_an_event else ())]
        if any(other.spoils_the_run for other in criteria if other is not assessment):
            doubts.append(Message("unchecked.after_a_failure"))
        if any(assessment.name in finding.undermines for finding in findings):
            doubts.append(Message("unchecked.under_a_caution"))
        yield assessment.weighed(doubts)


def _unchecked(runs: Runs, criteria: Sequence[Assessment]) -> Iterator[Message]:
    """The criteria's omissions, with devices in the order of the case, and the run's end last."""
    if all(map(is_at_rest, runs.runs)):
        yield _NO_EVENT
    last = [limit.unchecked for d in runs.case.devices for limit in d.limits if limit.unchecked]
    last += () if runs.cross_check else (Message("unchecked.other_engine"),)
    last += runs.duration_check.unchecked if runs.duration_check else (_NOT_FOLLOWED,)
    yield from (message for each in criteria for message in each.omissions if message not in last)
    yield from last
