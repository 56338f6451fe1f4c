"""The answer on a design as a whole: the worst of its design scenarios, in each respect apart.

The scenario with the highest pressure is seldom the one with the lowest, so no single scenario
can speak for the design. The commands, the window and the report all quote this.
"""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any, NamedTuple

from ..results.finding import Finding
from ..results.margins import Margin
from ..results.result import Result
from ..results.verdict import Word
from .outcome import Outcome


class Worst(NamedTuple):
    """The design scenario that is worst in some respect."""

    scenario: str
    result: Result


class SharedFinding(NamedTuple):
    finding: Finding
    scenarios: list[str]
    """Those that have it, word for word."""


class WholeDesign:
    def __init__(self, outcomes: Iterable[Outcome]) -> None:
        """The base comes first, and has a result. Those for comparison never count."""
        self.outcomes = [outcome for outcome in outcomes if outcome.design]
        self.results = {own.name: own.result for own in self.outcomes if own.result}

    @property
    def governing(self) -> Outcome:
        return max(self.outcomes, key=lambda outcome: outcome.severity)

    @property
    def word(self) -> Word:
        return self.governing.verdict

    @property
    def is_unqualified(self) -> bool:
        """Green: every design scenario passes, with each criterion checked and no caution."""
        return all(own.result and own.result.judgement.is_unqualified for own in self.outcomes)

    def extreme(self, key: str) -> Worst:
        """Of `max_pressure`, `min_pressure`, `max_head` or `min_head`."""

        def height(result: Result) -> float:
            head = getattr(result.extremes, key).head
            value = _as_pressure(head, result) if key.endswith("pressure") else head
            return value if key.startswith("max") else -value

        worst = self.worst(height)
        assert worst
        return worst

    @cached_property
    def upper(self) -> Worst | None:
        """The one that comes nearest to a rating or to `max_pressure`, or passes it furthest."""
        return self.worst(lambda result: _excess(result.judgement.upper, result))

    @cached_property
    def lower(self) -> Worst | None:
        """The same for `min_pressure`."""
        return self.worst(lambda result: _excess(result.judgement.lower, result))

    @property
    def least_agreed(self) -> Worst | None:
        """The one in which the two engines differ most."""

        def gap(result: Result) -> tuple[bool, float] | None:
            check = result.cross_check
            return check and (not check.agrees, check.deviation)

        return self.worst(gap)

    def worst(self, badness: Callable[[Result], Any]) -> Worst | None:
        """Of the scenarios whose badness is not None. Of equals, the first."""
        rated = [(badness(own), Worst(name, own)) for name, own in self.results.items()]
        known = [pair for pair in rated if pair[0] is not None]
        return max(known, key=lambda pair: pair[0])[1] if known else None

    @cached_property
    def unchecked(self) -> dict[str, list[str]]:
        """Each thing that was not checked, and the scenarios in which it was not."""
        found: dict[str, list[str]] = {}
        for name, _, result, _ in self.outcomes:
            phrases = result.judgement.unchecked if result else ["anything, for want of a solution"]
            for phrase in phrases:
                found.setdefault(phrase, []).append(name)
        return found

    @cached_property
    def findings(self) -> list[tuple[str, Finding]]:
        """Each with its scenario: gravest first, and of one kind, the worst scenario's first."""
        ranked = sorted(self.outcomes, key=lambda outcome: outcome.severity, reverse=True)
        nearest = {"over_pressure": self.upper, "under_pressure": self.lower}

        def rank(found: tuple[str, Finding]) -> tuple[int, bool]:
            worst = nearest.get(found[1].code)
            return found[1].rank, not worst or worst.scenario != found[0]

        return sorted(((own.name, f) for own in ranked for f in own.findings), key=rank)

    @cached_property
    def distinct_findings(self) -> list[SharedFinding]:
        """The same, with one that several scenarios have given once."""
        found: dict[tuple[str, str], SharedFinding] = {}
        for name, finding in self.findings:
            shared = found.setdefault((finding.code, finding.text), SharedFinding(finding, []))
            if name not in shared.scenarios:
                shared.scenarios.append(name)
        return list(found.values())

    def to_dict(self) -> dict[str, object]:
        """Shaped like the answer on one scenario, with a `scenario` beside each place."""

        def quoted(worst: Worst | None, part: str, key: str) -> dict[str, Any] | None:
            if not worst:
                return None
            answer: Any = worst.result.answer()
            return {**answer[part][key], "scenario": worst.scenario}

        sides = {"max_pressure": self.upper, "min_pressure": self.lower}
        margins = {key: quoted(worst, "margins", key) for key, worst in sides.items()}
        extremes = "max_pressure", "min_pressure", "max_head", "min_head"
        return {
            "verdict": self.word,
            "green": self.is_unqualified,
            "margin": min((side["margin"] for side in margins.values() if side), default=None),
            "margins": margins,
            "not_checked": list(self.unchecked),
            "extremes": {key: quoted(self.extreme(key), "extremes", key) for key in extremes},
            "findings": [{**own.to_dict(), "scenario": name} for name, own in self.findings],
        }


def _excess(margin: Margin | None, result: Result) -> float | None:
    return margin and -_as_pressure(margin.room, result)


def _as_pressure(head: float, result: Result) -> float:
    """Heads of different liquids cannot be compared, and a scenario may have its own."""
    return head * result.case.weight if result.case.medium.is_liquid else head
