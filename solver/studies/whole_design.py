"""The answer on a design as a whole: the worst of its design scenarios, in each respect apart.

The scenario with the highest pressure is seldom the one with the lowest, so no single scenario
can speak for the design. The commands, the window and the report all quote this.
"""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from typing import Any, NamedTuple

from .. import criteria
from ..base import Measure, Message
from ..base.units import rounded
from ..case.corners import AS_ENTERED
from ..case.model import Case
from ..case.uncertain_inputs import varies
from ..criteria.criterion import Assessment, ScenarioAssessment
from ..results.finding import Finding
from ..results.margins import Margin
from ..verdict.judgement import Word
from ..verdict.result import Result
from .design_envelope import DesignEnvelope
from .range_band import RangeBand
from .range_study import CornerResult, RangeStudy
from .range_verdict import RangeVerdict
from .scenario_outcome import Outcome, as_pressure, height_of
from .site_test_pressure import SiteTestPressure, site_test_pressure

_EXTREMES = "max_pressure", "min_pressure", "max_head", "min_head"
_NOT_TRIED = Message("ranges.not_tried")


class WorstScenario(NamedTuple):
    """The design scenario that is worst in some respect."""

    scenario: str
    result: Result


class SharedFinding(NamedTuple):
    finding: Finding
    scenarios: list[str]
    """The scenarios that have this finding, with the same figures."""


class WholeDesign:
    def __init__(self, outcomes: Iterable[Outcome], study: RangeStudy | None = None) -> None:
        """The base comes first, and has a result. Scenarios for comparison never count.

        Without a `study` of its ranges, a design that has uncertain inputs is never green.
        """
        self.outcomes = [outcome for outcome in outcomes if outcome.design]
        self.results = {own.name: own.result for own in self.outcomes if own.result}
        self.ranges = study and RangeVerdict(study, self.criteria_as_entered, self.word_as_entered)

    @cached_property
    def awaits_ranges(self) -> bool:
        """Whether some inputs are uncertain, and their ranges have not been tried."""
        return not self.ranges and any(varies(result.case) for result in self.results.values())

    @property
    def governing(self) -> Outcome:
        return max(self.outcomes, key=self.ranges.most_severe if self.ranges else _severity)

    @property
    def word_as_entered(self) -> Word:
        """A criterion that adds up over the scenarios can fail although no one scenario does."""
        fails = any(assessment.status == "not_met" for assessment, _ in self.criteria_as_entered)
        return "fail" if fails else max(self.outcomes, key=_severity).verdict

    @property
    def word(self) -> Word:
        found = {self.word_as_entered, *(finding.severity for _, finding in self._of_ranges)}
        is_untried = self.awaits_ranges and self._base.case.uncertainty
        return (
            "fail" if "fail" in found else "unsure" if "unsure" in found or is_untried else "pass"
        )

    @property
    def is_marginal(self) -> bool:
        """Whether the design passes, but fails within the usual ranges or eats its reserve."""
        return self.word == "pass" and any(own.code == "marginal" for _, own in self.findings)

    @property
    def is_unqualified(self) -> bool:
        """Green: a pass within the ranges too, with each criterion checked and no caution."""
        cautions = any(finding.severity == "caution" for _, finding in self.findings)
        return self.word == "pass" and not self.unchecked and not cautions

    def extreme(self, key: str) -> WorstScenario:
        """The scenario with the `max_pressure`, `min_pressure`, `max_head` or `min_head`."""
        worst = self.worst(partial(height_of, key))
        assert worst
        return worst

    @cached_property
    def criteria_as_entered(self) -> list[ScenarioAssessment]:
        found = [(own, name) for name, result in self.results.items() for own in result.criteria]
        return criteria.over_scenarios(sorted(found, key=self._badness, reverse=True))

    @cached_property
    def criteria(self) -> list[ScenarioAssessment]:
        """Each criterion over all scenarios, and with `[uncertainty]`, at its worst corner.

        None is met if a scenario could not be solved, or binding ranges were not all tried.
        """
        unsolved = [outcome.name for outcome in self.outcomes if not outcome.result]
        caveats = [Message("study.unsolved", scenario=name) for name in unsolved]
        found, ranges = self.criteria_as_entered, self.ranges
        if ranges and ranges.binds:
            found = ranges.criteria
            caveats += [_NOT_TRIED] * (not ranges.study.is_complete)
        elif self.awaits_ranges and self._base.case.uncertainty:
            caveats.append(_NOT_TRIED)
        return [(assessment.weighed(caveats), name) for assessment, name in found]

    @property
    def _base(self) -> Result:
        return next(iter(self.results.values()))

    @property
    def _of_ranges(self) -> list[tuple[str, Finding]]:
        return self.ranges.findings if self.ranges else []

    def _badness(self, found: ScenarioAssessment) -> tuple[object, ...]:
        """Without a limit, and so a margin, the extreme pressure or the greatest value is worst."""
        assessment, scenario = found
        key, value = assessment.name, assessment.value
        is_extreme = key in _EXTREMES and self.extreme(key).scenario == scenario
        return *assessment.badness, is_extreme, value.value if value else 0.0

    @cached_property
    def envelope(self) -> DesignEnvelope:
        """A liquid's pressures in the design scenarios as they are entered, and their limits."""
        return DesignEnvelope.of(self.results)

    @cached_property
    def band(self) -> RangeBand | None:
        """How far the ranges move that envelope. None if no corner has been run."""
        study = self.ranges and self.ranges.study
        return RangeBand.of(study, self.envelope) if study and study.runs else None

    def case_of(self, assessment: Assessment, scenario: str) -> Case:
        """The case in which one of the `criteria` was found. A corner may have its own liquid."""
        if not (self.ranges and assessment.condition):
            return self.results[scenario].case
        corner = self.ranges.corner_of(scenario, assessment.name)
        return self.ranges.study.scenarios[scenario].results[corner].case

    @cached_property
    def upper(self) -> WorstScenario | None:
        """The scenario that comes nearest to a rating or `max_pressure`, or passes it furthest."""
        return self.worst(lambda result: _excess(result.judgement.upper, result))

    @cached_property
    def lower(self) -> WorstScenario | None:
        """The scenario that comes nearest to `min_pressure`, or passes it furthest."""
        return self.worst(lambda result: _excess(result.judgement.lower, result))

    @cached_property
    def test_pressure(self) -> SiteTestPressure | None:
        """That of EN 805, over all scenarios and any ranges that bind."""
        if self.ranges and self.ranges.binds:
            return site_test_pressure(self.ranges.study.results)
        runs = (CornerResult(name, AS_ENTERED, result) for name, result in self.results.items())
        return site_test_pressure(runs)

    @property
    def least_agreed(self) -> WorstScenario | None:
        """The scenario in which the two engines differ most."""

        def gap(result: Result) -> tuple[bool, bool, float] | None:
            found = result.agreement
            return found and (found.matters, not found.check.agrees, found.check.deviation)

        return self.worst(gap)

    def worst(self, badness: Callable[[Result], Any]) -> WorstScenario | None:
        """The first scenario with the greatest badness, among those for which that is not None."""
        rated = [(badness(own), WorstScenario(name, own)) for name, own in self.results.items()]
        known = [pair for pair in rated if pair[0] is not None]
        return max(known, key=lambda pair: pair[0])[1] if known else None

    @cached_property
    def unchecked(self) -> dict[Message, list[str]]:
        """Each thing that was not checked, and the scenarios in which it was not."""
        found: dict[Message, list[str]] = {}
        nothing = [Message("study.nothing_checked")]
        for outcome in self.outcomes:
            for message in outcome.result.judgement.unchecked if outcome.result else nothing:
                found.setdefault(message, []).append(outcome.name)
        for message, name in self.ranges.omissions() if self.ranges else ():
            found.setdefault(message, []).append(name)
        if self.awaits_ranges:
            found[_NOT_TRIED] = [outcome.name for outcome in self.outcomes]
        for assessment, _ in self.criteria_as_entered:
            for message in assessment.omissions:
                found.setdefault(message, [outcome.name for outcome in self.outcomes])
            for message in assessment.made_good:
                found.pop(message, None)
        return found

    @cached_property
    def findings(self) -> list[tuple[str, Finding]]:
        """Each finding after its scenario: gravest first, and of one code, the worst first."""
        ranked = sorted(self.outcomes, key=_severity, reverse=True)
        nearest = {"over_pressure": self.upper, "under_pressure": self.lower}

        def rank(found: tuple[str, Finding]) -> tuple[object, bool]:
            worst = nearest.get(found[1].code)
            return found[1].rank, not worst or worst.scenario != found[0]

        found = [(own.name, finding) for own in ranked for finding in own.findings]
        combined = ((name, f) for own, name in self.criteria_as_entered for f in own.findings)
        found = [*(each for each in combined if each not in found), *found]
        return sorted([*found, *self._of_ranges], key=rank)

    @cached_property
    def distinct_findings(self) -> list[SharedFinding]:
        """The findings, with any that several scenarios share listed once."""
        found: dict[object, SharedFinding] = {}
        for name, finding in self.findings:
            shared = found.setdefault(_to_its_digits(finding), SharedFinding(finding, []))
            if name not in shared.scenarios:
                shared.scenarios.append(name)
        return list(found.values())

    def to_dict(self) -> dict[str, object]:
        """Shaped like the answer on one scenario, with a `scenario` beside each place."""
        wording = self._base.case.wording
        sides: dict[str, Any] = {"max_pressure": self.upper, "min_pressure": self.lower}
        for key, worst in sides.items():
            margins: Any = worst and worst.result.judgement.to_dict(wording)["margins"]
            sides[key] = worst and {**margins[key], "scenario": worst.scenario}
        extremes: dict[str, Any] = {}
        for key in _EXTREMES:
            name, result = self.extreme(key)
            each: Any = result.extremes.to_dict()
            extremes[key] = {**each[key], "scenario": name}
        return {
            "verdict": self.word,
            "green": self.is_unqualified,
            "margin": min((side["margin"] for side in sides.values() if side), default=None),
            "margins": sides,
            "not_checked": [*map(wording.say, self.unchecked)],
            "criteria": [{**own.to_dict(), "scenario": name} for own, name in self.criteria],
            "extremes": extremes,
            "test_pressure": self.test_pressure and self.test_pressure.to_dict(),
            "findings": [{**own.to_dict(), "scenario": name} for name, own in self.findings],
            "uncertainty": self.ranges and self.ranges.to_dict(),
        }


def _severity(outcome: Outcome) -> tuple[float, ...]:
    return outcome.severity


def _to_its_digits(finding: Finding) -> tuple[object, ...]:
    """A key on which two findings agree if they differ only in digits that are not quoted."""
    key: list[object] = [finding.code]
    for message in finding.message.walk():
        values = (value for _, value in message.arguments)
        plain = (v for v in values if not isinstance(getattr(v, "message", v), Message))
        key += message.id, *(rounded(v.value, v.digits) if type(v) is Measure else v for v in plain)
    return tuple(key)


def _excess(margin: Margin | None, result: Result) -> float | None:
    return margin and -as_pressure(margin.room, result)
