"""What the ranges mean for a design: its criteria at their worst, and what must be said of them.

With `[uncertainty]` the ranges bind, and a failure within them fails the design. Without that
table it is the caution `marginal`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from ..base import Message, Wording
from ..case.corners import AS_ENTERED, Corner
from ..case.model import Case
from ..case.uncertain_inputs import UncertainInput, UnvariedGuess, unvaried_guesses
from ..criteria import over_scenarios
from ..criteria.criterion import Assessment, ScenarioAssessment
from ..results.finding import Finding
from ..schema.scenario import BASE
from ..verdict.judgement import Word
from .corner_search import ScenarioRanges
from .range_study import CornerResult, RangeStudy
from .scenario_outcome import Outcome, height_of

_OTHER_ENGINE = Message("unchecked.other_engine")


class InputEffect(NamedTuple):
    """One criterion with one input at each end of its range. An end without a run is None."""

    input: UncertainInput
    low: Assessment | None
    high: Assessment | None


class Sensitivity(NamedTuple):
    """What each input does to one criterion, in the scenario that is worst for it.

    `entered` and the effects are all by the MOC alone, so that they can be compared.
    """

    scenario: str
    entered: Assessment
    effects: list[InputEffect]
    worst: Assessment
    worst_corner: Corner


class CornerFailure(NamedTuple):
    """A criterion that is met as entered, and not within the ranges."""

    scenario: str
    worst: Assessment
    worst_corner: Corner
    simplest_corner: Corner
    """One input that fails it alone, or else the worst corner."""


@dataclass(frozen=True, eq=False)
class RangeVerdict:
    study: RangeStudy
    criteria_as_entered: Sequence[ScenarioAssessment]
    word_as_entered: Word

    @property
    def case(self) -> Case:
        return self.study.results[0].result.case

    @property
    def binds(self) -> bool:
        """Whether the design must pass throughout the ranges."""
        return self.case.uncertainty is not None

    @cached_property
    def criteria(self) -> list[ScenarioAssessment]:
        """Each criterion over all scenarios, each at its own worst corner."""
        return over_scenarios((own, name) for (name, _), (own, _) in self._worst.items())

    @cached_property
    def unvaried(self) -> list[UnvariedGuess]:
        cases = (ranges.entered.case for ranges in self.study.scenarios.values())
        return list({own.key: own for case in cases for own in unvaried_guesses(case)}.values())

    def extreme(self, key: str) -> CornerResult:
        """The run with the `max_pressure`, `min_pressure`, `max_head` or `min_head` of them all."""
        return max(self.study.results, key=lambda own: height_of(key, own.result))

    def corner_of(self, scenario: str, criterion: str) -> Corner:
        """The corner of a scenario that is worst for a criterion."""
        return self._worst[scenario, criterion][1]

    @cached_property
    def failures(self) -> list[CornerFailure]:
        failed = {own.name for own, _ in self.criteria_as_entered if own.status == "not_met"}
        found = []
        for own, name in self.criteria:
            if own.status == "not_met" and own.name not in failed:
                corner = self.corner_of(name, own.name)
                alone = self._fails_alone(self.study.scenarios[name], own.name)
                found.append(CornerFailure(name, own, corner, alone or corner))
        return found

    def sensitivity(self, criterion: str) -> Sensitivity | None:
        scenario = next((name for own, name in self.criteria if own.name == criterion), None)
        ranges = self.study.scenarios[scenario] if scenario else None
        if not (ranges and (entered := ranges.samples[AS_ENTERED].criteria.get(criterion))):
            return None
        effects = [
            InputEffect(each, *(own and own.criteria.get(criterion) for own in ranges.alone(each)))
            for each in ranges.inputs
        ]
        return Sensitivity(ranges.name, entered, effects, *self._worst[ranges.name, criterion])

    @cached_property
    def findings(self) -> list[tuple[str, Finding]]:
        """What only a corner shows, after its scenario. A design that fails needs no cautions."""
        if self.word_as_entered == "fail" and not self.binds:
            return []
        doubts = filter(None, (each.doubt for each in self.study.inputs))
        found = [*self._failures(), *((BASE, Finding("implausible", own)) for own in doubts)]
        if self.word_as_entered != "fail":
            found += [pair for own in self.study.scenarios.values() for pair in self._doubts(own)]
        return [(name, finding.worded(self._wording_in(name))) for name, finding in found]

    def omissions(self) -> Iterator[tuple[Message, str]]:
        """What was not checked within the ranges, and in which scenario."""
        yield from self.study.omissions()
        for name, ranges in self.study.scenarios.items():
            known = {_OTHER_ENGINE, *ranges.entered.judgement.unchecked}
            for corner, result in ranges.results.items():
                for what in (own for own in result.judgement.unchecked if own not in known):
                    known.add(what)
                    yield Message("ranges.unchecked_if", what=what, corner=corner), name
        said = {what for own in self.study.results for what in own.result.judgement.unchecked}
        said |= {what for own, _ in self.criteria_as_entered for what in own.omissions}
        for own, name in self.criteria:  # what is open only once the scenarios are put together
            yield from ((what, name) for what in own.omissions if what not in said)

    def to_dict(self) -> dict[str, object]:
        extremes = {}
        for key in ("max_pressure", "min_pressure", "max_head", "min_head"):
            scenario, corner, result = self.extreme(key)
            where = {"scenario": scenario, "corner": corner.to_dict()}
            extremes[key] = {**result.extremes.to_dict()[key], **where}  # pyright: ignore
        criteria = []
        for own, name in self.criteria:
            corner = self._worst[name, own.name][1].to_dict()
            criteria.append({**own.to_dict(), "scenario": name, "corner": corner})
        say, left_out = self.case.wording.say, self.study.left_out
        return {
            "binds": self.binds,
            "runs": self.study.runs,
            "extremes": extremes,
            "criteria": criteria,
            "inputs": [
                {**each.to_dict(), "basis": say(each.basis), "effect": self._effect(each)}
                for each in self.study.inputs
            ],
            "not_varied": [
                {"key": each.key, "source": each.source, "basis": say(each.basis)}
                for each in self.unvaried
            ],
            "left_out": [{"key": e.key, "scenario": n} for n in left_out for e in left_out[n]],
        }

    @cached_property
    def _worst(self) -> dict[tuple[str, str], tuple[Assessment, Corner]]:
        """By scenario and criterion, the worst assessment and its corner."""
        found: dict[tuple[str, str], tuple[Assessment, Corner]] = {}
        for scenario, corner, result in self.study.results:
            for own in result.criteria:
                if not (known := found.get((scenario, own.name))) or _is_worse(own, known[0]):
                    placed = replace(own, condition=corner.message if corner else None)
                    found[scenario, own.name] = placed.worded(self.case.wording), corner
        return found

    def _effect(self, varied: UncertainInput) -> dict[str, object]:
        """By criterion, its value as entered and with this input alone at each end."""
        found = {}
        for own, _ in self.criteria:
            if own.value and (known := self.sensitivity(own.name)):
                for _, *ends in (each for each in known.effects if each.input.key == varied.key):
                    values = (
                        a and a.value and float(a.value.value) for a in (known.entered, *ends)
                    )
                    found[own.name] = dict(zip(("entered", "low", "high"), values, strict=True))
                    found[own.name]["scenario"] = known.scenario
        return found

    def _failures(self) -> Iterator[tuple[str, Finding]]:
        """A finding for each criterion that is met as entered, and not at some corner."""
        for number, (name, own, corner, alone) in enumerate(self.failures):
            finding = next(each for each in own.findings if each.severity == "fail")
            is_one = alone == corner
            message = Message(
                "ranges.fails_if" if is_one else "ranges.fails_if_alone",
                opening=Message(
                    "ranges.passes_but_fails"
                    if self.word_as_entered == "pass" and not number
                    else "ranges.fails_too"
                ),
                corner=corner or Message("ranges.within"),
                alone=alone,
                finding=self._in_entered_liquid(finding, name, corner),
            )
            if self.binds:
                yield name, replace(finding, message=message)
            else:
                message = message if number else Message("ranges.marginal", failure=message)
                yield name, Finding("marginal", message, finding.spot, finding.device)

    def _wording_in(self, scenario: str) -> Wording:
        return self.study.scenarios[scenario].entered.case.wording

    def _in_entered_liquid(self, finding: Finding, scenario: str, corner: Corner) -> Message:
        """A corner may change the density, but its findings are shown beside those as entered."""
        results = self.study.scenarios[scenario].results
        there, entered = results.get(corner, results[AS_ENTERED]), results[AS_ENTERED]
        return finding.message.with_heads_times(there.case.weight / entered.case.weight)

    def _fails_alone(self, ranges: ScenarioRanges, criterion: str) -> Corner | None:
        """Of the inputs that fail a criterion by themselves, the one that fails it most."""
        alone = (sample for sample in ranges.samples.values() if len(sample.corner.ends) == 1)
        failing = [sample for sample in alone if criterion in sample.failures]
        worst = max(failing, key=lambda sample: sample.criteria[criterion].badness, default=None)
        return worst and worst.corner

    def _doubts(self, ranges: ScenarioRanges) -> Iterator[tuple[str, Finding]]:
        """Corners that cannot be judged, and cautions that the case as entered does not get."""
        known = {(finding.code, finding.device) for finding in ranges.entered.findings}
        solved = sorted(ranges.solved.items(), key=lambda pair: pair[1].severity, reverse=True)
        for corner, outcome in (pair for pair in solved if pair[1].verdict != "fail"):
            for finding in outcome.findings:
                if (finding.code, finding.device) not in known:
                    known.add((finding.code, finding.device))
                    restated = self._restated(finding, ranges.name, corner)
                    yield from ((ranges.name, own) for own in restated)

    def _restated(self, finding: Finding, scenario: str, corner: Corner) -> Iterator[Finding]:
        said = {"corner": corner, "finding": self._in_entered_liquid(finding, scenario, corner)}
        if finding.severity == "unsure":
            message, code = Message("ranges.cannot_tell", **said), finding.code
            yield Finding(code if self.binds else "marginal", message, device=finding.device)
        elif finding.severity == "caution" and (self.binds or finding.undermines):
            yield replace(finding, message=Message("ranges.only_if", **said))

    def most_severe(self, outcome: Outcome) -> tuple[float, ...]:
        """A scenario's severity at its worst corner, if the ranges bind."""
        ranges = self.study.scenarios.get(outcome.name) if self.binds else None
        return max(own.severity for own in (outcome, *(ranges.solved.values() if ranges else ())))


def _is_worse(one: Assessment, other: Assessment) -> bool:
    """By more than round-off, so that what no input moves stays as entered."""
    (grade, *mine), (other_grade, *theirs) = one.badness, other.badness
    if grade != other_grade:
        return grade > other_grade
    return [round(value, 6) for value in mine] > [round(value, 6) for value in theirs]
