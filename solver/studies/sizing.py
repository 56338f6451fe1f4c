"""The answer of a sizing: the least value that keeps a whole line within its limits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from ..base import Measure, Message, Role, ShownInNotebooks, Wording
from ..base.units import TEMPERATURE
from ..case.parameters import Parameter
from ..schema.fields import Head
from ..schema.scenario import BASE
from ..verdict.result import Result
from .design_check import DesignCheck
from .scenario_outcome import Outcome
from .search_range import SearchRange
from .sizing_bounds import Bounds
from .sizing_search import improves
from .sizing_trials import Trial
from .whole_design import WholeDesign

_AS_GOOD = 1.002  # times the least excess over the limits


@dataclass(frozen=True, eq=False)
class Sizing(ShownInNotebooks):
    span: SearchRange
    bounds: Bounds
    curve: list[Trial]
    """Every trial, by rising value."""
    has_converged: bool = True
    """Whether the search closed in on the least value that passes, to its four digits."""
    result: Result | None = None
    """The `best` trial in the scenario that governs, solved by both engines if it can be."""
    study: DesignCheck | None = None
    """The `best` trial in every design scenario."""
    failure: Message | None = None
    """Why both engines could not solve it."""
    is_needed: bool = True
    """False if the line keeps to the bounds without the protection that is being sized."""
    total_volume: float | None = None
    """The volume (m³) of the vessel to buy."""

    @property
    def parameter(self) -> Parameter:
        return self.span.parameter

    @property
    def results(self) -> list[Result]:
        """The best trial's result in each design scenario, and at each corner that must pass."""
        if self.design and (ranges := self.design.ranges) and ranges.binds:
            return [each.result for each in ranges.study.results]
        return [*self.study.results.values()] if self.study else [*filter(None, [self.result])]

    @property
    def is_unsafe(self) -> bool:
        """Whether the answer, solved in full, fails some criterion all the same."""
        return bool(self.answer and self.design and self.design.word == "fail")

    @cached_property
    def design(self) -> WholeDesign | None:
        """The verdict, the extremes and the margins of the best trial, over all its scenarios."""
        if self.study:
            return self.study.design
        return self.result and WholeDesign([Outcome(BASE, True, self.result)])

    @cached_property
    def answer(self) -> Trial | None:
        """The least value that passes."""
        return next((trial for trial in self.curve if trial.passes), None)

    @cached_property
    def best(self) -> Trial | None:
        """The answer, or else the complete run that comes nearest. Of equals, the smallest."""
        complete = [trial for trial in self.curve if trial.reach]
        if self.answer or not complete:
            return self.answer
        sound = [trial for trial in complete if not trial.fault] or complete
        least = max(min(trial.excess for trial in sound), 0)
        return next(trial for trial in sound if trial.excess <= _AS_GOOD * least)

    @property
    def smallest_will_do(self) -> bool:
        return self.curve[0].passes

    @property
    def just_below(self) -> Trial | None:
        """The greatest value under the answer, which fails."""
        return next((low for low, high in pairwise(self.curve) if high is self.answer), None)

    @property
    def failing_again(self) -> list[Trial]:
        least = self.answer.value if self.answer else math.inf
        return [trial for trial in self.curve if trial.value > least and not trial.passes]

    @property
    def reason(self) -> Message | None:
        """Why no value will do."""
        if self.answer:
            return None
        if not (best := self.best) or not best.steady_excesses:
            return Message("sizing.no_complete_run", fault=self.curve[len(self.curve) // 2].fault)
        over, under = best.steady_excesses
        if max(over, under) > 0:
            return Message("sizing.steady_too_high" if over > 0 else "sizing.steady_too_low")
        if best.fault:
            return Message("sizing.always_a_fault", fault=best.fault)
        if held := [t for t in self.curve if max(t.excesses) <= 0 < t.excess]:
            nearest = min(held, key=lambda trial: trial.excess)
            assert nearest.other
            value, other = self.measure(nearest.value), nearest.other
            if other.name == "overspeed":
                return Message("sizing.overspeeds", value=value)
            return Message("sizing.other_criterion", value=value, criterion=other.title)
        if fault := next((trial.fault for trial in self.curve if trial.excess <= 0), None):
            return Message("sizing.fault_within_limits", fault=fault)
        if best is self.curve[-1] and improves(self.curve[-2], best):
            return Message("sizing.still_improving")
        return Message("sizing.out_of_reach")

    @cached_property
    def warnings(self) -> list[Message]:
        found = self.design.distinct_findings if self.design else []
        return [*self.cautions(), *(shared.finding.message for shared in found)]

    def measure(self, value: float) -> Measure:
        """A value of the parameter, to be shown in the unit in which the case writes it."""
        quantity, unit, site = self.parameter.quantity, self.parameter.unit, self.parameter.site
        if isinstance(quantity, Head):  # a level that is written as a pressure counts from its node
            return Measure(value - quantity.conversion(unit, site)[1], Role.HEAD, 5, unit)
        is_temperature = quantity.dimension is TEMPERATURE  # its unit is more than a factor
        return Measure(value, quantity.dimension, 5, None if is_temperature else unit)

    def to_dict(self) -> dict[str, object]:
        """What `bergeron size --json` prints."""
        wording = self.parameter.case.wording
        worst = self.design and self.design.least_agreed
        check = worst and worst.result.agreement
        no_design = "verdict", "extremes", "findings"
        return {
            "parameter": self.parameter.key,
            "value": self.answer and self.answer.value,
            "unit": self.parameter.quantity.dimension.si,
            "present": self.parameter.value,
            "range": [self.curve[0].value, self.curve[-1].value],
            "smallest_will_do": self.smallest_will_do,
            "fails_again": next((trial.value for trial in self.failing_again), None),
            "reason": self.reason and wording.say(self.reason),
            "governing": self.study.governing.name if self.study else BASE,
            "best": self.best and _point(self.best, wording),
            "total_volume": self.total_volume,
            "protection_needed": self.is_needed,
            **(self.design.to_dict() if self.design else dict.fromkeys(no_design)),
            "duration": self.result and self.result.duration,
            "cross_check": check and check.to_dict(),
            "curve": [_point(trial, wording) for trial in self.curve],
            "warnings": [*map(wording.say, self.warnings)],
        }

    def cautions(self) -> Iterator[Message]:
        """The warnings about the search itself."""
        if again := self.failing_again:
            value, fault = self.measure(again[0].value), again[0].fault
            there = fault and Message("sizing.fault_there", fault=fault)
            yield Message("sizing.fails_again", value=value, count=len(again), fault=there)
        if answer := self.answer:
            value, below = self.measure(answer.value), self.just_below
            if below and not self.has_converged:
                yield Message("sizing.not_converged", low=self.measure(below.value), high=value)
            if self.bounds.must_pass and self.is_unsafe:
                yield Message("sizing.not_confirmed", value=value)
        if self.best and not self.best.is_finished:
            yield Message("sizing.unsettled")
        if self.failure:
            yield Message("sizing.one_engine", cause=self.failure)


def _point(trial: Trial, wording: Wording) -> dict[str, object]:
    highest, lowest = trial.reach or (None, None)
    verdict = {"passes": trial.passes, "fault": trial.fault and wording.say(trial.fault)}
    return {"value": trial.value, "max_head": highest, "min_head": lowest, **verdict}
