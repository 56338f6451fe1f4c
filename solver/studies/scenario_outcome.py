"""The result of one scenario, or the reason why it has none."""

import math
from typing import NamedTuple

from ..base import Message, Wording
from ..results.finding import Finding
from ..verdict.judgement import Word
from ..verdict.result import Result

_RISING_SEVERITY = ("pass", "unsure", "fail")


def as_pressure(head: float, result: Result) -> float:
    """Heads of different liquids cannot be compared, and a scenario may change the liquid."""
    return head * result.case.weight if result.case.medium.is_liquid else head


def height_of(key: str, result: Result) -> float:
    """How extreme a result's `max_pressure`, `min_pressure`, `max_head` or `min_head` is."""
    head = getattr(result.extremes, key).head
    value = as_pressure(head, result) if key.endswith("pressure") else head
    return value if key.startswith("max") else -value


class Outcome(NamedTuple):
    name: str
    design: bool
    """Whether the scenario must pass, and is not only for comparison."""
    result: Result | None
    problem: Message | None = None
    """Why there is no result."""
    wording: Wording = Wording()

    @property
    def verdict(self) -> Word:
        return self.result.judgement.word if self.result else "unsure"

    @property
    def findings(self) -> list[Finding]:
        if self.problem:
            return [Finding("stopped", self.problem).worded(self.wording)]
        return self.result.findings if self.result else []

    @property
    def severity(self) -> tuple[float, ...]:
        """The gravest verdict ranks highest, then the least margin, then the highest pressure.

        Margins within a centimetre tie, as they do wherever the line reaches vapour.
        """
        grade, result = _RISING_SEVERITY.index(self.verdict), self.result
        if not result:
            return grade, math.inf
        margin = result.judgement.margin
        room = math.inf if margin is None else round(margin, 2)
        return grade, -room, result.extremes.max_pressure.head

    def to_dict(self) -> dict[str, object]:
        findings = [finding.to_dict() for finding in self.findings]
        unsolved = {"verdict": self.verdict, "extremes": None, "findings": findings}
        answer = self.result.answer() if self.result else unsolved
        return {"name": self.name, "design": self.design, **answer}
